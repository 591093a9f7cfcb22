//! Finds the parts that clash.

use super::overlap::{Erosions, Overlap, overlap};
use crate::bounds;
use crate::bounds_tree::{BoundsTree, Entry};
use glam::DVec3;
use obbtree_bvh::parallel;
use obbtree_geom::{Error, check, power_of_two_below, sort_quickly};
use obbtree_query::Posed;
use obbtree_sat::Aabb;
use std::sync::atomic::{AtomicUsize, Ordering};

/// As a fraction of the diagonal of a pair: faces that were flush stay within this, when stored with six digits.
const DIGITS: f64 = 2e-5;
/// As a fraction of their coordinates: the same for parts that are stored in `f32`, and far from the origin.
const F32_ROUNDING: f64 = 4.0 * f32::EPSILON as f64;
/// As a fraction of the smaller part's diagonal: no default tolerance is more, however large or far the other is.
const MAX_TOLERANCE: f64 = 1e-3;

/// Options of [`clashes`].
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub struct ClashOptions<'o> {
    /// An overlap up to this deep is no clash. By default each pair has its own, which just covers the rounding of
    /// faces that were flush: about 1e-5 of the pair's size, and at most 1e-3 of the smaller part's.
    pub tolerance: Option<f64>,
    /// Parts that are nearer than this clash too.
    pub clearance: f64,
    /// Is told how many pairs are done, and how many there are. Any thread may call it.
    pub progress: Option<&'o (dyn Fn(usize, usize) + Sync)>,
}

obbtree_geom::builders!(ClashOptions<'o> {
    with_tolerance => tolerance: impl Into<Option<f64>>,
    with_clearance => clearance: f64,
    with_progress => progress: &'o (dyn Fn(usize, usize) + Sync),
});

/// Two parts that overlap, or are too near.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Clash {
    /// Their indices. The second is among the `others`, if there are any.
    pub parts: [usize; 2],
    /// Their gap, or minus the depth of the overlap's deepest point inside either part.
    pub distance: f64,
    /// That point, or the middle of the gap.
    pub point: DVec3,
}

/// The answer of [`clashes`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ClashReport {
    /// Sorted by their parts.
    pub clashes: Vec<Clash>,
    /// The tolerance that was given, or else the largest that a pair had.
    pub tolerance: f64,
}

/// The pairs of `parts` that clash, or with `others` the pairs of one from each list. It uses all cores.
///
/// Two parts clash if some point of both is deeper than the tolerance inside one of them. So flush faces, slivers and
/// light press fits pass. Sheets and thin plates that pass right through each other clash too.
///
/// # Errors
/// A tolerance or clearance that is negative or not finite.
///
/// ```
/// # use obbtree::{ClashOptions, Collider, ObbTree, Posed, Xform, clashes};
/// let corners = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
/// let part = Collider::mesh(ObbTree::new(&corners, &[[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]])?);
/// let at = |x: f64| Posed::new(part.clone(), &Xform::from_translation([x, 0.0, 0.0])?);
/// let report = clashes(&[at(0.0)?, at(1.0)?, at(1.5)?], None, &ClashOptions::default())?;
/// assert_eq!(Vec::from_iter(report.clashes.iter().map(|clash| clash.parts)), [[1, 2]]);
/// # Ok::<(), obbtree::Error>(())
/// ```
pub fn clashes(parts: &[Posed], others: Option<&[Posed]>, options: &ClashOptions<'_>) -> Result<ClashReport, Error> {
    let given = options.tolerance.map(|tolerance| check::length(tolerance, "tolerance")).transpose()?;
    let clearance = check::length(options.clearance, "clearance")?;
    let pairs = near_pairs(parts, others, clearance);
    let (erosions, done) = (Erosions::default(), AtomicUsize::new(0));
    let found = parallel::map(pairs.len(), 1, |at| {
        let [a, b] = [&parts[pairs[at][0]], &others.unwrap_or(parts)[pairs[at][1]]];
        let tolerance = given.unwrap_or_else(|| default_tolerance([a, b]));
        let found = overlap([a, b], tolerance, &erosions).map(|Overlap { depth, point }| (-depth, point));
        let found = found.or_else(|| gap_under(a, b, clearance));
        options.progress.inspect(|progress| progress(done.fetch_add(1, Ordering::Relaxed) + 1, pairs.len()));
        (found.map(|(distance, point)| Clash { parts: pairs[at], distance, point }), tolerance)
    });
    let tolerance = found.iter().fold(given.unwrap_or(0.0), |most, own| most.max(own.1));
    Ok(ClashReport { clashes: found.into_iter().filter_map(|own| own.0).collect(), tolerance })
}

/// The pairs whose boxes are within `reach`, sorted.
fn near_pairs(parts: &[Posed], others: Option<&[Posed]>, reach: f64) -> Vec<[usize; 2]> {
    let (mut tree, mut pairs) = (BoundsTree::default(), Vec::new());
    let mut entries: Vec<Entry> = others.unwrap_or(parts).iter().map(Posed::bounds).zip(0..).collect();
    tree.rebuild(&mut entries);
    for (own, part) in parts.iter().enumerate() {
        tree.for_each_overlap(&bounds::grown(&part.bounds(), reach), &mut |other| {
            pairs.extend(Some([own, other as usize]).filter(|pair| others.is_some() || pair[0] < pair[1]));
        });
    }
    sort_quickly(&mut pairs, Ord::cmp);
    pairs
}

/// It is a power of two, so that a part needs few eroded copies.
fn default_tolerance(pair: [&Posed; 2]) -> f64 {
    let diagonal = |bounds: &Aabb| 2.0 * bounds.half_extents().length();
    let [a, b] = pair.map(Posed::bounds);
    let around = a.union(&b);
    let is_f32 = pair.iter().any(|part| part.collider().tree().is_some_and(|tree| !tree.is_precise()));
    let rounding = if is_f32 { F32_ROUNDING * around.min.abs().max(around.max.abs()).max_element() } else { 0.0 };
    power_of_two_below((DIGITS * diagonal(&around)).max(rounding).min(MAX_TOLERANCE * diagonal(&a).min(diagonal(&b))))
}

/// The gap and its middle.
fn gap_under(a: &Posed, b: &Posed, clearance: f64) -> Option<(f64, DVec3)> {
    let gap = (clearance > 0.0).then(|| a.body().distance(&b.body(), clearance))?;
    (gap.distance < clearance).then(|| (gap.distance, gap.point_a.midpoint(gap.point_b)))
}
