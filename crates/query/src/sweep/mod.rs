//! The first time of contact along a motion.
//!
//! Time is cut into slices in which the motion is nearly straight. A swept walk finds the pairs of triangles that
//! may touch in a slice, earliest first, and each pair then advances by safe steps.

mod advance;

use crate::Shape;
use crate::shape::{Core, Stub};
use crate::walk::swept::{Flow, Visit, for_each_swept};
use advance::Advance;
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_bvh::local::LocalFrame;
use obbtree_geom::{Error, Motion, Triangle, Xform, check};
use std::ops::ControlFlow;

/// Where a motion first brings two bodies together.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Impact {
    /// From 0 to 1, and never later than the true time. The bodies are then within the tolerance.
    pub time: f64,
    /// The point of contact, on the body that stands still.
    pub point: DVec3,
    /// The unit normal from A to B. For bodies that start in contact it is that of a face.
    pub normal: DVec3,
    /// The triangle of A; 0 if A is a shape.
    pub triangle_a: u32,
    /// The triangle of B.
    pub triangle_b: u32,
    /// The bodies grazed for so long that the search gave up. Nothing touches before `time`, but they may be
    /// farther apart than the tolerance, and the other fields tell of the last pair that was tried.
    pub ran_out: bool,
}

/// The first contact of A with B, as B follows `motion`. Bodies that start in contact give time 0.
///
/// It never misses a contact and is never late. It may be early, or report a near miss, by the distance
/// `tolerance`; less than about 1e-7 of the bodies' size cannot be kept to.
///
/// # Errors
/// A tolerance that is negative or not finite.
///
/// ```
/// # use obbtree::{Motion, ObbTree, Xform, sweep};
/// # let a = ObbTree::new(&[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], &[[0, 1, 2]])?;
/// # let b = a.clone();
/// let fall = Motion::new(&Xform::from_translation([0.0, 0.0, 3.0])?, &Xform::from_translation([0.0, 0.0, -1.0])?)?;
/// let impact = sweep(&a, &b, &fall, 1e-4)?.expect("B falls through A");
/// assert!(0.7499 < impact.time && impact.time <= 0.75 && impact.normal.z > 0.999);
/// # Ok::<(), obbtree::Error>(())
/// ```
pub fn sweep(a: &ObbTree, b: &ObbTree, motion: &Motion, tolerance: f64) -> Result<Option<Impact>, Error> {
    Ok(sweep_meshes(a, b, motion, 0.0, check::length(tolerance, "tolerance")?))
}

/// [`sweep`], with B thickened by `radius`.
pub(crate) fn sweep_meshes(a: &ObbTree, b: &ObbTree, motion: &Motion, radius: f64, tolerance: f64) -> Option<Impact> {
    let (trees, triangles) = ([a.view(), b.view()], a.triangle_count() + b.triangle_count());
    let sweeper = Sweeper {
        still: (*trees[0].frame, &|index| a.corners(index)),
        moving: (*trees[1].frame, &|index| b.corners(index)),
        max_turn: 0.1,
    };
    let advance = Advance::new(motion, radius, tolerance, triangles);
    sweeper.run(advance, &|pose, flow, visit| for_each_swept(trees, pose, flow, true, visit))
}

impl Shape {
    /// As [`sweep`], where the shape follows `motion` and the mesh stands still at the pose `xform`.
    ///
    /// # Errors
    /// A bad tolerance, a motion that scales, or a plane.
    pub fn sweep(
        &self,
        mesh: &ObbTree,
        xform: &Xform,
        motion: &Motion,
        tolerance: f64,
    ) -> Result<Option<Impact>, Error> {
        let is_rigid = |time: f64| motion.at(time).uniform_scale().is_some_and(|scale| (scale - 1.0).abs() < 1e-5);
        if !is_rigid(0.0) || !is_rigid(1.0) {
            return Err(Error::BadArgument { what: "scale of a shape's motion" });
        } else if matches!(self.core, Core::Plane { .. }) {
            return Err(Error::BadArgument { what: "shape to sweep" });
        }
        let advance = Advance::new(motion, self.radius, check::length(tolerance, "tolerance")?, mesh.triangle_count());
        let (tree, ball) = (mesh.view(), self.core.ball(DVec3::ZERO));
        let bounds =
            LocalFrame::of_ball(xform.transform_point(tree.frame.center), tree.frame.radius * xform.max_scale());
        let sweeper = Sweeper {
            still: (bounds, &|index| xform.transform_triangle(mesh.corners(index))),
            moving: (ball, &|index| self.core.triangle(index)),
            max_turn: 0.03,
        };
        let impact = self.buried_cuboid(mesh, xform, motion).or_else(|| {
            sweeper.run(advance, &|pose, flow, visit| {
                // The walk moves the mesh the opposite way, and the shape's turning goes into the margin.
                let stub = Stub::new(&self.core.moved(pose), bounds.radius / 256.0);
                let margin = flow.margin + (flow.spin() + 2e-5) * ball.radius * 1.0001;
                let flow = Flow { velocity: -flow.velocity, gradient: None, margin, ..*flow };
                for_each_swept([stub.view(tree), tree], xform, &flow, true, &mut |own, other, times| {
                    visit(other, own, times)
                });
            })
        });
        Ok(impact.map(|impact| Impact {
            normal: -impact.normal,
            triangle_a: 0,
            triangle_b: impact.triangle_a,
            ..impact
        }))
    }

    /// A box is solid, so it may start around triangles that its faces do not touch.
    fn buried_cuboid(&self, mesh: &ObbTree, xform: &Xform, motion: &Motion) -> Option<Impact> {
        let start = Self { core: self.core.moved(&motion.at(0.0)), ..*self };
        (matches!(self.core, Core::Cuboid(_)) && start.collide(mesh, xform)).then(|| {
            let touch = start.distance_up_to(mesh, xform, 0.0);
            let normal = advance::face_normal(&xform.transform_triangle(mesh.corners(touch.triangle_b)), motion);
            Impact {
                time: 0.0,
                point: touch.point_b,
                normal,
                triangle_a: touch.triangle_b,
                triangle_b: 0,
                ran_out: false,
            }
        })
    }
}

/// A bounding ball, and the triangles by index.
type Body<'b> = (LocalFrame, &'b dyn Fn(u32) -> Triangle);

struct Sweeper<'s> {
    still: Body<'s>,
    /// In its own frame.
    moving: Body<'s>,
    /// The angle from the middle of a slice to either end.
    max_turn: f64,
}

impl Sweeper<'_> {
    /// `walk` gets the pose in the middle of a slice and the flow about it.
    fn run(&self, mut advance: Advance<'_>, walk: &dyn Fn(&Xform, &Flow, Visit<'_>)) -> Option<Impact> {
        let (motion, still, moving) = (advance.motion, self.still.0, self.moving.0);
        let [scale, turning, bending] = motion.bounds();
        let (own_radius, lever) = (moving.radius * scale + advance.radius, moving.center.length());
        let (radii, speed) = (still.radius + own_radius, motion.shift().length() + turning * lever);
        // Within a slice, a point strays from its tangent by at most a hundredth of the smaller body.
        let (acceleration, stray) =
            (bending * (lever + moving.radius), 0.01 * still.radius.min(own_radius).max(1e-3 * radii));
        let most = (radii / speed).min(self.max_turn * scale / turning).min((2.0 * stray / acceleration).sqrt());
        let (mut start, mut first): (f64, Option<Impact>) = (0.0, None);
        while start < 1.0 && first.is_none() {
            if !advance.spend(8) {
                return Some(advance.give_up(start));
            }
            let gap = motion.at(start).transform_point(moving.center).distance(still.center) * (1.0 - 1e-9) - radii;
            if gap > radii {
                start += (gap - 0.5 * radii) / speed;
                continue;
            }
            let end = (start + 2.0 * most).min(1.0);
            let (half, (pose, rate)) = (0.5 * (end - start), motion.state(0.5 * (start + end)));
            let flow = Flow {
                start: -1.0,
                center: pose.transform_point(moving.center),
                velocity: (rate * moving.center + motion.shift()) * half,
                gradient: (turning > 0.0).then(|| rate * pose.matrix().inverse() * half),
                margin: advance.radius + 0.5 * acceleration * half * half + 1e-15 * speed,
                radius: None,
            };
            walk(&pose, &flow, &mut |i, j, times| {
                let [enter, exit] = times.map(|time| start + (time + 1.0) * half);
                let until = first.map_or(end, |first| first.time).min(exit);
                let found = advance.pair([i, j], &self.still.1(i), &self.moving.1(j), enter, until);
                first = if advance.spend(0) { found.or(first) } else { Some(advance.give_up(start)) };
                match first {
                    Some(first) if first.time <= start => ControlFlow::Break(()),
                    Some(first) => ControlFlow::Continue((first.time - start) / half - 1.0),
                    None => ControlFlow::Continue(1.0),
                }
            });
            start = end;
        }
        first
    }
}
