//! Finds the pairs of bodies whose boxes overlap.
//!
//! Still bodies are in one tree, which lasts, as do the pairs among them and their answers. The others are in a
//! tree that is built whenever one changes. Bodies that have stopped join the still ones once keeping them apart
//! has cost about as much as rebuilding.

use super::Body;
use super::bounds_tree::{BoundsTree, Entry};
use crate::{ContactMemory, Manifold};
use obbtree_bvh::parallel;
use obbtree_sat::Aabb;
use std::sync::OnceLock;

/// A pair of still bodies, with the answers that have been asked for.
#[derive(Clone, Debug, Default)]
pub(super) struct Resting {
    pub slots: [u32; 2],
    pub collides: OnceLock<bool>,
    pub contacts: OnceLock<(Vec<Manifold>, ContactMemory)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum State {
    #[default]
    Vacant,
    Still,
    /// Active, and unchanged since the last update.
    Idle,
    Changed,
}

#[derive(Clone, Debug, Default)]
pub(super) struct BroadPhase {
    states: Vec<State>,
    /// The idle and changed slots.
    active: Vec<u32>,
    still_tree: BoundsTree,
    active_tree: BoundsTree,
    /// In the order of their slots.
    pub resting: Vec<Resting>,
    /// The pairs with an active body.
    pub moving: Vec<[u32; 2]>,
    /// Entries of the still tree whose bodies have woken, and how many of them `resting` has yet to hear of.
    stale: usize,
    newly_stale: usize,
    /// The work that idle bodies and stale entries have caused.
    debt: usize,
}

/// The box of a body in the world, with room for half the margin and for rounding in relative poses.
pub(super) fn world_bounds((tree, pose): super::metric::Posed<'_>, margin: f64) -> Aabb {
    let (root, matrix) = (tree.bounds(), pose.matrix());
    let ([x, y, z], half) = (root.axes().map(|axis| (matrix * axis).abs()), root.half_extents());
    let (center, reach) = (pose.transform_point(root.center()), x * half.x + y * half.y + z * half.z);
    let reach = reach
        + (0.5 * margin + 1e-7 * reach.element_sum() + 1e-10 * (center.abs() + pose.translation().abs()).element_sum());
    Aabb { min: center - reach, max: center + reach }
}

impl BroadPhase {
    /// Notes that a body was added, changed or is being removed.
    pub fn wake(&mut self, slot: u32) {
        self.states.resize(self.states.len().max(slot as usize + 1), State::Vacant);
        let before = std::mem::replace(&mut self.states[slot as usize], State::Changed);
        self.active.extend(matches!(before, State::Vacant | State::Still).then_some(slot));
        self.newly_stale += usize::from(before == State::Still);
    }

    /// The resting pairs that the next update will drop, since one of their bodies has changed.
    pub fn waking(&self) -> impl Iterator<Item = &Resting> {
        let pairs = if self.newly_stale > 0 { &self.resting[..] } else { &[] };
        pairs.iter().filter(|pair| !pair.slots.iter().all(|&slot| self.is_still(slot)))
    }

    pub fn update(&mut self, bodies: &[Option<Body>], margin: f64) {
        parallel::on_pool(self.active.len() >= 256, || {
            let states = &mut self.states;
            let changed = self.active.iter().filter(|&&slot| states[slot as usize] == State::Changed).count();
            if self.newly_stale > 0 {
                self.resting.retain(|pair| pair.slots.iter().all(|&slot| states[slot as usize] == State::Still));
                self.stale += std::mem::take(&mut self.newly_stale);
            }
            self.debt += self.active.len() - changed + self.stale.min(changed);
            let is_settling = 2 * self.debt > self.states.len();
            if is_settling {
                self.settle(bodies, margin);
            }
            if is_settling || changed > 0 {
                let states = &mut self.states;
                self.active.retain(|&slot| {
                    let state = &mut states[slot as usize];
                    *state = bodies[slot as usize]
                        .as_ref()
                        .map_or(State::Vacant, |_| if *state == State::Still { *state } else { State::Idle });
                    *state == State::Idle
                });
                self.active_tree = tree_of(&self.active, bodies, margin);
                self.moving = self.pairs_of(&self.active_tree, true, bodies);
            }
        });
    }

    /// Rebuilds the still tree, with the idle bodies in it.
    fn settle(&mut self, bodies: &[Option<Body>], margin: f64) {
        self.states.iter_mut().filter(|state| **state == State::Idle).for_each(|state| *state = State::Still);
        let still: Vec<u32> =
            (0..self.states.len() as u32).filter(|&slot| self.states[slot as usize] == State::Still).collect();
        (self.still_tree, self.stale, self.debt) = (tree_of(&still, bodies, margin), 0, 0);
        let mut pairs = self.pairs_of(&self.still_tree, false, bodies);
        pairs.sort_unstable();
        let mut known = std::mem::take(&mut self.resting).into_iter().peekable();
        let with_answers = |slots: [u32; 2]| {
            known.next_if(|old| old.slots == slots).unwrap_or(Resting { slots, ..Resting::default() })
        };
        self.resting = pairs.into_iter().map(with_answers).collect();
    }

    /// The pairs within `tree`, and perhaps those between it and the still bodies.
    fn pairs_of(&self, tree: &BoundsTree, with_still: bool, bodies: &[Option<Body>]) -> Vec<[u32; 2]> {
        const CHUNK: usize = 64;
        let chunks = parallel::map(tree.entries.len().div_ceil(CHUNK), 1, |chunk| {
            let mut pairs = Vec::with_capacity(2 * CHUNK);
            for (index, (bounds, own)) in tree.entries.iter().enumerate().skip(chunk * CHUNK).take(CHUNK) {
                let mut add = |other: u32| {
                    let both = bodies[*own as usize].as_ref().zip(bodies[other as usize].as_ref());
                    pairs
                        .extend(both.is_some_and(|(x, y)| x.may_meet(y)).then_some([other.min(*own), other.max(*own)]));
                };
                tree.for_each_overlap(bounds, index + 1, &mut add);
                if with_still {
                    self.still_tree.for_each_overlap(bounds, 0, &mut |other| {
                        if self.is_still(other) {
                            add(other);
                        }
                    });
                }
            }
            pairs
        });
        chunks.concat()
    }

    fn is_still(&self, slot: u32) -> bool {
        self.states[slot as usize] == State::Still
    }

    /// As [`BoundsTree::search`], over all bodies.
    pub fn search(&self, bound: impl Fn(&Aabb) -> f64, mut visit: impl FnMut(u32, &mut f64)) {
        let mut limit = f64::MAX;
        self.active_tree.search(&bound, &mut limit, &mut visit);
        self.still_tree.search(&bound, &mut limit, &mut |slot, limit| {
            if self.is_still(slot) {
                visit(slot, limit);
            }
        });
    }
}

fn tree_of(slots: &[u32], bodies: &[Option<Body>], margin: f64) -> BoundsTree {
    let entry = |index: usize| -> Entry {
        let bounds =
            bodies[slots[index] as usize].as_ref().map_or(Aabb::around([]), |body| world_bounds(body.posed(), margin));
        (bounds, slots[index])
    };
    BoundsTree::new(parallel::map(slots.len(), 64, entry))
}
