//! Volume, centroid and inertia of a solid.
//!
//! The capped surface gives them in closed form. That counts an overlap twice, and takes a hole's cap for the end of
//! the inside, so rays measure the difference. On a clean mesh they find none. Where the closed form says little, as
//! among loose sheets, the same rays measure the inside itself.

use super::crossings::{crossing_x, for_each_near_ray, line_crossing};
use super::interior::{Interior, Rule};
use glam::{DVec2, DVec3, Vec3Swizzles};
use obbtree_bvh::ObbTree;
use obbtree_geom::{Triangle, Xform, area_normal, sort_plainly};
use obbtree_moments::{MassProperties, MomentsError, VolumeSums};
use obbtree_sat::Aabb;
use std::ops::ControlFlow;

const MIN_RAYS: usize = 512;
const RAYS_A_ROUND: usize = 32;
/// The work that may be spent on any mesh, and for each triangle if that is more. A unit is one group of caps, and
/// takes a few nanoseconds. A triangle near a ray counts as so many, and so does each ray.
const BASE_WORK: usize = 2_200_000;
const WORK_PER_TRIANGLE: usize = 600;
const CROSSING_WORK: usize = 25;
const RAY_WORK: usize = 120;
/// As a fraction of the volume: the standard error at which to stop, were the rays random. They are spread evenly, and
/// err less.
const STANDARD_ERROR: f64 = 0.002;
/// While the standard error is above this, so many times the work may be spent.
const WORST_ERROR: f64 = 0.015;
const MAX_OVERRUN: usize = 40;
/// The inside of an open mesh may reach where a ray meets no triangle. So one ray in so many goes anywhere in its box.
const FREE_RAY_STRIDE: usize = 4;
/// Each step of this sequence lands far from all before it (the powers of the root of `x^5 = x + 1`).
const EVEN_STEPS: [f64; 4] =
    [0.856_674_883_854_503, 0.733_891_856_627_126, 0.628_706_721_037_809, 0.538_597_257_223_61];

/// What rays found, each weighted by the area that it stands for.
struct Tally {
    inside: VolumeSums,
    /// The inside, less what the closed form counts.
    correction: VolumeSums,
    /// The sums of the squares of what each ray added to those two.
    squares: DVec2,
    work: usize,
}

pub(super) fn mass_properties(mesh: &ObbTree, interior: &Interior) -> Result<MassProperties, MomentsError> {
    let faces = (0..mesh.triangle_count() as u32).filter_map(|triangle| {
        let [a, b, c] = interior.corners(mesh, triangle);
        match interior.signs[triangle as usize] {
            0 => None,
            1 => Some([a, b, c]),
            _ => Some([a, c, b]),
        }
    });
    let surface: Vec<Triangle> = faces.clone().chain(interior.caps.triangles.iter().copied()).collect();
    // About the middle of the area, which a stray triangle far away hardly moves.
    let area_of = |triangle: &Triangle| area_normal(triangle).length();
    let weighted = surface.iter().map(|triangle| (triangle[0] - surface[0][0]) * area_of(triangle));
    let middle = weighted.sum::<DVec3>() / (surface.iter().map(area_of).sum::<f64>() + f64::MIN_POSITIVE);
    let empty = VolumeSums::about(surface.first().ok_or(MomentsError::Massless)?[0] + middle);
    let mut closed_form = empty;
    surface.iter().for_each(|triangle| closed_form.add_cone(triangle, 1.0));

    // Rays are aimed at triangles in proportion to their shadows, so that thin and far-flung parts get their share.
    let shadows: Vec<f64> = (surface.iter().map(|triangle| 0.5 * area_normal(triangle).x.abs()))
        .scan(0.0, |sum, shadow| Some(std::mem::replace(sum, *sum + shadow) + shadow))
        .collect();
    let Some(&all_shadows) = shadows.last().filter(|&&sum| sum > 0.0) else { return Err(MomentsError::Massless) };
    let around = Aabb::around(surface.as_flattened().iter().copied());
    let size = around.max - around.min;
    let is_open = !interior.caps.triangles.is_empty();
    let free_share = if is_open { 1.0 / FREE_RAY_STRIDE as f64 } else { 0.0 };
    let budget = BASE_WORK.max(WORK_PER_TRIANGLE * mesh.triangle_count());
    let mut tally = Tally { inside: empty, correction: empty, squares: DVec2::ZERO, work: 0 };
    let (mut crossings, mut rays) = (Vec::new(), 0);
    loop {
        for _ in 0..RAYS_A_ROUND {
            rays += 1;
            let [pick, u, v, place] = EVEN_STEPS.map(|step| (step * rays as f64).fract());
            let target = if is_open && rays % FREE_RAY_STRIDE == 0 {
                around.min + size * DVec3::new(0.0, u, v)
            } else {
                let [a, b, c] = surface[shadows.partition_point(|&sum| sum < pick * all_shadows)];
                let weights = if u + v > 1.0 { 1.0 - DVec2::new(u, v) } else { DVec2::new(u, v) };
                a + (b - a) * weights.x + (c - a) * weights.y
            };
            tally.work += RAY_WORK + CROSSING_WORK * find_crossings(mesh, interior, target, &mut crossings);
            let density =
                (1.0 - free_share) * crossings.len() as f64 / all_shadows + free_share / size.yz().element_product();
            tally.add_ray(mesh, interior, target, &crossings, 1.0 / density, place);
        }
        let (inside, correction) = (tally.inside.scaled(1.0 / rays as f64), tally.correction.scaled(1.0 / rays as f64));
        let means = DVec2::new(inside.volume(), correction.volume());
        let variances = (tally.squares / rays as f64 - means * means).max(DVec2::ZERO);
        let sums = if variances.x < variances.y { inside } else { closed_form.plus(&correction) };
        let error = (variances.min_element() / rays as f64).sqrt() / sums.volume().abs();
        let allowed = if tally.work < budget { STANDARD_ERROR } else { WORST_ERROR };
        if error <= allowed && (rays >= MIN_RAYS || tally.work >= budget) || tally.work >= MAX_OVERRUN * budget {
            return sums.properties();
        }
    }
}

/// The x and sign of each crossing of the capped surface by the line through `target`, in order. It gives how many
/// triangles it tested.
fn find_crossings(mesh: &ObbTree, interior: &Interior, target: DVec3, crossings: &mut Vec<(f64, i8)>) -> usize {
    let (frame, mut tested) = (mesh.view().frame, 0);
    let start = target.with_x(frame.center.x - 2.0 * frame.radius);
    crossings.clear();
    for_each_near_ray(start, f64::INFINITY, mesh, &Xform::IDENTITY, interior.welding_error, |triangle| {
        tested += 1;
        let corners = interior.corners(mesh, triangle);
        let sign = interior.signs[triangle as usize] * line_crossing(start, &corners);
        crossings.extend((sign != 0).then(|| (crossing_x(target, &corners), sign)));
        ControlFlow::Continue(())
    });
    interior.caps.for_each_crossed(start, |cap, sign| crossings.push((crossing_x(target, cap), sign)));
    sort_plainly(crossings, |x, y| x.0.total_cmp(&y.0));
    tested + crossings.len()
}

impl Tally {
    /// `place` says where, between two crossings, the inside is tested.
    fn add_ray(
        &mut self,
        mesh: &ObbTree,
        interior: &Interior,
        target: DVec3,
        crossings: &[(f64, i8)],
        area: f64,
        place: f64,
    ) {
        let (before, mut winding) = (self.volumes(), 0);
        let is_plain = interior.rule == Rule::Winding && interior.caps.triangles.is_empty();
        // Past a hole the inside may bulge beyond the cap, as far as the mesh's own bounds.
        let mut from = interior.extent.min.x;
        for &(to, sign) in crossings.iter().chain(&[(interior.extent.max.x, 0)]).filter(|_| area.is_finite()) {
            let probe = target.with_x(from + (to - from) * place);
            let (is_inside, work) = match interior.rule {
                _ if is_plain => (winding != 0, 0),
                Rule::Winding if interior.is_in_bounds(mesh, probe) => {
                    let (share, work) = interior.caps.rough_share_of_view(probe);
                    ((f64::from(winding) - share).abs() > 0.5, work)
                }
                Rule::Winding => (false, 0),
                _ => (interior.contains(mesh, probe, &Xform::IDENTITY), RAY_WORK + CROSSING_WORK * crossings.len()),
            };
            self.work += work;
            let (ends, counts) = (if is_plain { [from, to] } else { [probe.x; 2] }, i32::from(is_inside));
            let (ends, volume) = (ends.map(|x| target.with_x(x)), area * (to - from).max(0.0));
            self.inside.add_rod(ends, volume * f64::from(counts));
            self.correction.add_rod(ends, volume * f64::from(counts - winding));
            (from, winding) = (to, winding - i32::from(sign));
        }
        self.squares += (self.volumes() - before) * (self.volumes() - before);
    }

    fn volumes(&self) -> DVec2 {
        DVec2::new(self.inside.volume(), self.correction.volume())
    }
}
