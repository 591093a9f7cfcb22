//! The first time of contact along a motion.
//!
//! Time is cut into slices in which the motion is nearly straight. A swept walk finds the pairs of triangles that
//! may touch in a slice, earliest first, and each pair then advances by safe steps.

mod advance;
mod barrier;
mod slices;

pub(crate) use slices::{Focus, Movers, Sweep};

use crate::convex::Core;
use crate::shape::{Convex, Form, Shape};
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::{Error, Motion, Xform, check};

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
    sweep_to_clearance(a, b, motion, 0.0, tolerance)
}

/// As [`sweep`], until the bodies are `clearance` apart.
#[doc(hidden)]
pub fn sweep_to_clearance(
    a: &ObbTree,
    b: &ObbTree,
    motion: &Motion,
    clearance: f64,
    tolerance: f64,
) -> Result<Option<Impact>, Error> {
    let (clearance, tolerance) = (check::length(clearance, "clearance")?, check::length(tolerance, "tolerance")?);
    Ok(Sweep { movers: Movers::Meshes(a, b, clearance), motion, tolerance, focus: None }.first_impact())
}

impl<F: Form> Shape<F> {
    /// As [`sweep`], where the shape follows `motion` and the mesh stands still at the pose `xform`. The shape keeps
    /// its size under poses that have drifted from rigid by up to about 0.3%.
    ///
    /// # Errors
    /// A bad tolerance, a motion that scales by more than that, or a plane.
    pub fn sweep(
        &self,
        mesh: &ObbTree,
        xform: &Xform,
        motion: &Motion,
        tolerance: f64,
    ) -> Result<Option<Impact>, Error> {
        let motion = &motion.rigid().ok_or(Error::BadArgument { what: "scale of a shape's motion" })?;
        if matches!(self.convex().core, Core::Plane { .. }) {
            return Err(Error::BadArgument { what: "shape to sweep" });
        }
        let (movers, tolerance) = (Movers::Shape(mesh, xform, self.convex()), check::length(tolerance, "tolerance")?);
        Ok(Sweep { movers, motion, tolerance, focus: None }.first_impact().map(|impact| Impact {
            normal: -impact.normal,
            triangle_a: 0,
            triangle_b: impact.triangle_a,
            ..impact
        }))
    }

    /// As [`sweep`], where the shape is A and the mesh follows `motion`. A plane is solid behind its front.
    #[doc(hidden)]
    pub fn swept_by(&self, mesh: &ObbTree, motion: &Motion, tolerance: f64) -> Result<Option<Impact>, Error> {
        let (Convex { core, radius }, start) = (self.convex(), motion.at(0.0));
        let (center, own_radius) = mesh.ball(&start);
        let lever = center.distance(start.transform_point(motion.pivot()));
        let core = core.bounded((center, own_radius + 2.0 * lever + motion.shift().length()));
        let (movers, tolerance) = (Movers::Mesh(Convex { core, radius }, mesh), check::length(tolerance, "tolerance")?);
        let impact = Sweep { movers, motion, tolerance, focus: None }.first_impact();
        Ok(impact.map(|impact| Impact { point: impact.point + impact.normal * radius, ..impact }))
    }
}
