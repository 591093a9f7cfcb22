//! Groups contacts into manifolds, by their normals.

use super::pair::{Candidate, Pair};
use super::tuning::{ALIKE_IN_FIT, MOST_FORMED, ON_SURFACE, SAME_IN_FIT, SPREADS};
use crate::contacts::manifold::{Contact, MAX_PATCHES, Manifold, SAME_NORMAL};
use arrayvec::ArrayVec;
use glam::DVec3;

/// What is done to the contacts as they are grouped.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Finish {
    None,
    /// The deepest of each patch is refined, at this free shift.
    Refine(DVec3),
    /// All get their points on both surfaces, and only equal normals are shared.
    Fit,
}

impl Finish {
    /// For a contact that would be the deepest of its patch, and may be the deepest of all.
    fn refined(self, pair: &Pair<'_>, own: Candidate, is_deepest: bool) -> Candidate {
        match self {
            // A point against a face is a true contact as it is. Refined, all those in a hollow would become one.
            Self::Refine(shift) if is_deepest || !pair.is_on_face(&own) => pair.refined(own, shift),
            Self::Fit if own.depth > -pair.skin() => pair.deepened(own).unwrap_or(own),
            _ => own,
        }
    }
}

#[derive(Default)]
pub(super) struct Patches {
    /// Each contact, after the index of its patch.
    members: Vec<(usize, Contact)>,
}

impl Patches {
    /// Replaces `manifolds` with those of the candidates within `margin`, the deepest first.
    pub fn group(
        &mut self,
        pair: &Pair<'_>,
        candidates: &mut [Candidate],
        margin: f64,
        finish: Finish,
        manifolds: &mut Vec<Manifold>,
    ) {
        let is_fit = finish == Finish::Fit;
        let (same, alike) = if is_fit { (SAME_IN_FIT, ALIKE_IN_FIT) } else { (SAME_NORMAL, SAME_NORMAL) };
        // The normal of each patch, and its depth.
        let (mut normals, mut depths) = (ArrayVec::<DVec3, MOST_FORMED>::new(), ArrayVec::<f64, MOST_FORMED>::new());
        candidates.sort_unstable_by(|x, y| y.depth.total_cmp(&x.depth));
        self.members.clear();
        for own in candidates {
            let patch_of = |own: &Candidate| normals.iter().position(|normal| normal.dot(own.normal) > alike);
            let mut patch = patch_of(own);
            if !own.is_refined && patch.map_or(!normals.is_full(), |patch| own.depth > depths[patch] + pair.noise()) {
                *own = finish.refined(pair, *own, depths.iter().all(|&depth| own.depth > depth));
                patch = patch_of(own);
            }
            let mut own = *own;
            if is_fit && patch.is_none_or(|patch| normals[patch].dot(own.normal) > same) {
                let Some(measured) = pair.on_surfaces(own) else { continue };
                (own, patch) = (measured, patch_of(&measured));
            }
            if own.depth < -margin || patch.is_none() && normals.is_full() {
                continue;
            }
            let patch = patch.unwrap_or_else(|| {
                normals.push(own.normal);
                depths.push(own.depth);
                normals.len() - 1
            });
            let normal = normals[patch];
            let leaves_surface = is_fit && normal.distance(own.normal) * own.depth > pair.length(ON_SURFACE);
            if normal.dot(own.normal) > same && !leaves_surface {
                depths[patch] = depths[patch].max(own.depth);
                self.members.push((patch, Candidate { normal, ..own }.to_contact()));
            }
        }

        let mut kept = ArrayVec::<usize, MAX_PATCHES>::new();
        for spread in SPREADS.into_iter().filter(|_| normals.len() > MAX_PATCHES).chain([alike]) {
            for (patch, normal) in normals.iter().enumerate() {
                if kept.iter().all(|&other| normals[other].dot(*normal) <= spread) {
                    _ = kept.try_push(patch);
                }
            }
        }
        manifolds.clear();
        manifolds.extend(kept.iter().filter_map(|&patch| {
            let members = self.members.iter().filter(|own| own.0 == patch).map(|own| &own.1);
            Manifold::spanning(normals[patch], members, pair.noise())
        }));
        obbtree_geom::sort_few(manifolds, |manifold| -manifold.depth());
    }
}
