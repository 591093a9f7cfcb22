//! Turns the loops in which the surfaces cross into patches.

use super::escape::{Escape, Slider, least_depth};
use super::loops::{Crossing, Loop, dominant_face, sort_into_loops, way_out_of_corner};
use super::patches::Patches;
use super::{Bodies, Contact};
use glam::DVec3;

#[derive(Clone, Debug, Default)]
pub(super) struct Penetration {
    pub crossings: Vec<Crossing>,
    loops: Vec<Loop>,
    slider: Slider,
    best: Escape,
    rival: Escape,
}

impl Penetration {
    pub fn add_patches(&mut self, bodies: &Bodies<'_>, patches: &mut Patches) {
        sort_into_loops(&mut self.crossings, bodies.grain, &mut self.slider.table, &mut self.slider.sets);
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
                later.is_done |= self.best.crossed.binary_search(&self.crossings[later.range.start].pair.ids).is_ok();
            }
        }
    }

    /// Tells whether the loop has a way out.
    fn add_loop(&mut self, bodies: &Bodies<'_>, curve: &Loop, patches: &mut Patches) -> bool {
        let Self { slider, best, rival, .. } = self;
        let crossings = &self.crossings[curve.range.clone()];
        let mut measure = |normal: DVec3, most: f64, escape: &mut Escape| {
            escape.normal = normal;
            let least = least_depth(crossings, normal);
            let reach = (2.0 * least + 0.1 * curve.radius + bodies.least_slide).min(most);
            least < most && normal != DVec3::ZERO && slider.run(bodies, (curve, crossings), reach, most, escape)
        };
        let farthest = 2.0 * bodies.size + bodies.least_slide;

        // In an inner corner each wall is a patch: one normal between them would let B slide into either.
        if let Some((side, way_out)) = (0..2).find_map(|side| Some((side, way_out_of_corner(crossings, side)?))) {
            if !measure(way_out, farthest, best) {
                return false;
            }
            for &(point, normals) in &best.points {
                let (normal, depth) = (normals[side], point.depth * normals[side].dot(way_out));
                let point_a = if side == 0 { point.point_b + normal * depth } else { point.point_a };
                if normal.dot(way_out) > 0.05 {
                    patches.add(normal, Contact { point_a, point_b: point_a - normal * depth, depth, ..point });
                }
            }
            return true;
        }

        // Between flat faces the loop's own normal leans a little, so theirs are tried too. The least depth wins.
        let Some(own) = curve.normal else { return false };
        let faces = [0, 1].map(|side| dominant_face(crossings, side, own, curve.length));
        let is_same = |x: DVec3, y: DVec3| x.dot(y) > 1.0 - 1e-9;
        let first = faces.into_iter().flatten().find(|&face| is_same(face, own)).unwrap_or(own);
        let mut has_way_out = measure(first, farthest, best);
        for face in faces.into_iter().flatten() {
            let most = if has_way_out { best.depth + bodies.least_slide } else { farthest };
            let is_worth_trying = !is_same(face, first) && !is_same(face, best.normal);
            if is_worth_trying && measure(face, most, rival) && (!has_way_out || rival.depth <= best.depth) {
                std::mem::swap(best, rival);
                has_way_out = true;
            }
        }
        if has_way_out {
            best.points.iter().for_each(|&(point, _)| patches.add(best.normal, point));
        }
        has_way_out
    }
}

/// The last resort, for bodies that are wedged or sunk too deep: the pair leaves by the nearer of its planes.
fn add_lone_pair(Crossing { pair, ends, .. }: &Crossing, bodies: &Bodies<'_>, patches: &mut Patches) {
    let below = |side: usize| {
        let depths = pair.corners[1 - side].map(|corner| pair.normals[side].dot(pair.corners[side][0] - corner));
        DVec3::from_array(depths).max_element()
    };
    let side = usize::from(below(1) < below(0));
    let (normal, depth) = (pair.onward(side), below(side).min(0.1 * bodies.size));
    for &end in ends {
        patches.add(normal, pair.contact([end + normal * (0.5 * depth), end - normal * (0.5 * depth)], depth));
    }
}
