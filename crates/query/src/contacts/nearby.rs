//! Finds the pairs within the margin, and picks the few that are worth measuring in `f64`.

use super::Bodies;
use super::links::{Table, mix, sort_key};
use crate::walk::near::{Goal, for_each_near};
use obbtree_geom::Triangle;
use std::ops::ControlFlow;

/// With no more pairs than this, all are measured.
const FEW: usize = 48;
/// Keys that differ by less are ties.
const TIE: f32 = 2e-5;

/// Of the smaller body's radius: the size of a small triangle.
const SMALL: f64 = 0.2;

/// Two triangles, and their key.
type Entry = ([u32; 2], f32);

#[derive(Clone, Debug, Default)]
pub(super) struct Nearby {
    entries: Vec<Entry>,
    /// The bits of each triangle's least key.
    least_keys: Table,
}

impl Nearby {
    /// The pairs that may cross or hold a least gap, in the order of their ids, and then the others. A small triangle
    /// has one least gap that matters, and a large one may have several.
    pub fn find(&mut self, bodies: &Bodies<'_>, reach: f64) -> (&[Entry], &[Entry]) {
        let Self { entries, least_keys } = self;
        entries.clear();
        for_each_near(bodies.trees, &bodies.xform, reach, Goal::All, &mut |a, b, key| {
            entries.push(([a, b], if key > 0.0 { key } else { 0.0 }));
            ControlFlow::Continue(reach)
        });
        entries.sort_unstable_by_key(|&(ids, _)| sort_key(ids));
        if entries.len() <= FEW {
            return (entries, &[]);
        }
        least_keys.reset(2 * entries.len());
        let triangle = |ids: [u32; 2], side: usize| mix(u64::from(ids[side]), (side as u64 + 1) << 32);
        for (&(ids, key), side) in entries.iter().flat_map(|entry| [(entry, 0), (entry, 1)]) {
            let least = least_keys.entry(triangle(ids, side));
            *least = key.to_bits().min(*least);
        }
        let mut kept = 0;
        for at in 0..entries.len() {
            let (ids, key) = entries[at];
            let is_large = |[p, q, r]: Triangle| ((q - p).abs().max((r - p).abs())).max_element() > SMALL * bodies.size;
            let may_be_least = |side: usize| {
                key <= TIE
                    || key <= f32::from_bits(*least_keys.entry(triangle(ids, side))) + TIE
                    || is_large(bodies.corners(side, ids[side]))
            };
            if (0..2).all(may_be_least) {
                entries.swap(kept, at);
                kept += 1;
            }
        }
        entries.split_at(kept)
    }
}
