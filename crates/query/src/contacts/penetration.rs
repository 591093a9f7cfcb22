//! Turns the loops in which the surfaces cross into patches.

use super::escape::{Escape, Plan, Slider};
use super::loops::{Crossing, Loop, Scratch, dominant_face, sort_into_loops, surrounds, way_out_of_corner};
use super::patches::Patches;
use super::{Bodies, Contact};
use glam::DVec3;

/// One depth is clearly more than another by this factor.
const CLEARLY_MORE: f64 = 1.1;
/// Points that reach this share of the greatest depth may span the patch, beside those at its rim.
const NEARLY_AS_DEEP: f64 = 0.98;

#[derive(Clone, Debug, Default)]
pub(super) struct Penetration {
    /// In the order of their ids, at first.
    pub crossings: Vec<Crossing>,
    loops: Vec<Loop>,
    scratch: Scratch,
    slider: Slider,
    best: Escape,
    rival: Escape,
}

impl Penetration {
    pub fn add_patches(&mut self, bodies: &Bodies<'_>, patches: &mut Patches) {
        sort_into_loops(
            &mut self.crossings,
            bodies.grain,
            &mut self.slider.table,
            &mut self.slider.sets,
            &mut self.scratch,
        );
        self.loops.clear();
        for crossings in self.crossings.chunk_by(|x, y| x.label == y.label) {
            self.loops.push(Loop::new(self.loops.last().map_or(0, |last| last.range.end), crossings));
        }
        // An outer loop comes first, and takes in the holes within it.
        self.loops.sort_unstable_by(|x, y| y.radius.total_cmp(&x.radius).then(x.range.start.cmp(&y.range.start)));
        for index in 0..self.loops.len() {
            let curve = self.loops[index].clone();
            if curve.is_done {
                continue;
            }
            if !self.add_loop(bodies, &curve, patches) {
                self.crossings[curve.range].iter().for_each(|crossing| add_lone_pair(crossing, bodies, patches));
                continue;
            }
            for later in &mut self.loops[index + 1..] {
                let is_passed = |crossing: &Crossing| self.best.passed.binary_search(&crossing.pair.ids).is_ok();
                later.is_done = later.is_done || self.crossings[later.range.clone()].iter().any(is_passed);
            }
        }
    }

    /// Tells whether the loop has a way out.
    fn add_loop(&mut self, bodies: &Bodies<'_>, curve: &Loop, patches: &mut Patches) -> bool {
        let Self { slider, best, rival, loops, .. } = self;
        let crossings = &self.crossings[curve.range.clone()];
        let corner = (0..2).find_map(|side| Some((side, way_out_of_corner(crossings, side)?)));
        // A hole in the loop may be gone before a late start, and an open loop has no inside.
        let late_share = |normal: DVec3| {
            let is_hole = |other: &Loop| {
                other.range != curve.range && surrounds(crossings, normal, self.crossings[other.range.start].ends[0])
            };
            match corner {
                _ if !curve.is_closed || loops.iter().any(is_hole) => 0.0,
                Some(_) => 1.0 / CLEARLY_MORE,
                None => NEARLY_AS_DEEP,
            }
        };
        let mut measure = |normal: DVec3, most: f64, escape: &mut Escape| {
            let plan = Plan { share: late_share(normal), most, may_grow: corner.is_none() };
            slider.run(bodies, (curve, crossings), plan, escape.begin(crossings, normal, bodies.grain))
        };
        let (farthest, is_same) = (0.7 * bodies.size, |x: DVec3, y: DVec3| x.dot(y) > 1.0 - 1e-9);
        let faces = [0, 1].map(|side| dominant_face(crossings, side, curve.normal?, curve.length));
        let own = curve
            .normal
            .map(|own| faces.into_iter().flatten().map(|face| face.0).find(|&face| is_same(face, own)).unwrap_or(own));
        let mut depth = own.filter(|&own| measure(own, farthest, best)).map(|_| best.depth);

        // Between flat faces the loop's own normal leans a little. A face's is tried if it promises less depth.
        let are_parallel = faces[0].zip(faces[1]).is_some_and(|(a, b)| a.0.dot(b.0) > 0.9999);
        for (side, (normal, on_face)) in (0..2).filter_map(|side| Some((side, faces[side]?))) {
            let below = |(point, _): &(Contact, _)| {
                normal.dot(if side == 0 { on_face - point.point_b } else { point.point_a - on_face })
            };
            let is_promising = depth.is_none_or(|depth| {
                !is_same(normal, best.normal)
                    && (are_parallel || best.points.iter().all(|point| below(point) < 0.9 * depth))
            });
            let most = depth.unwrap_or(farthest);
            if is_promising && measure(normal, most, rival) && rival.depth <= most {
                std::mem::swap(best, rival);
                depth = Some(best.depth);
            }
        }

        // In an inner corner each wall needs a patch, unless one normal leads out as soon: it would let B slide
        // into either.
        let walls_are_nearer = |escape: &Escape, side: usize| {
            depth.is_none_or(|depth| by_wall(escape, side).all(|(_, point)| depth > CLEARLY_MORE * point.depth))
        };
        let mut try_walls = |side: usize, way_out: DVec3, share: f64| {
            let plan = Plan { share, most: farthest, may_grow: true };
            walls_are_nearer(rival.begin(crossings, way_out, bodies.grain), side)
                && slider.run(bodies, (curve, crossings), plan, rival)
                && walls_are_nearer(rival, side)
        };
        // A late start is the quicker to rule the walls out, but would miss a shallow one.
        if let Some((side, way_out)) = corner
            && walls_are_nearer(best, side)
            && let Some(way_out) = way_out.try_normalize()
            && let share = late_share(way_out)
            && (depth.is_none() || share == 0.0 || try_walls(side, way_out, share))
            && try_walls(side, way_out, 0.0)
        {
            std::mem::swap(best, rival);
            by_wall(best, side).for_each(|(normal, point)| patches.add(normal, [point]));
            return true;
        }
        depth.inspect(|_| patches.add(best.normal, best.points.iter().map(|&(point, _)| point))).is_some()
    }
}

/// Each point of an escape, with the normal of its wall on one side and its depth along that.
fn by_wall(escape: &Escape, side: usize) -> impl Iterator<Item = (DVec3, Contact)> {
    escape.points.iter().filter_map(move |&(point, normals)| {
        let (normal, cosine) = (normals[side], normals[side].dot(escape.normal));
        let depth = point.depth * cosine;
        let point_a = if side == 0 { point.point_b + normal * depth } else { point.point_a };
        (cosine > 0.05).then_some((normal, Contact { point_a, point_b: point_a - normal * depth, depth, ..point }))
    })
}

/// The last resort, for bodies that are wedged or sunk too deep: the pair leaves by the nearer of its planes.
fn add_lone_pair(Crossing { pair, ends, .. }: &Crossing, bodies: &Bodies<'_>, patches: &mut Patches) {
    let below = |side: usize| {
        let depths = pair.corners[1 - side].map(|corner| pair.normals[side].dot(pair.corners[side][0] - corner));
        DVec3::from_array(depths).max_element()
    };
    let side = usize::from(below(1) < below(0));
    let (normal, depth) = (pair.onward(side), below(side).min(0.1 * bodies.size));
    patches
        .add(normal, ends.map(|end| pair.contact([end + normal * (0.5 * depth), end - normal * (0.5 * depth)], depth)));
}
