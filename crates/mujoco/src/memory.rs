//! The contact memory of each pair, in each simulation of a model.

use obbtree::ContactMemory;
use obbtree::glam::DVec3;
use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// MuJoCo does not tell when an `mjData` is freed, so only those that were used last are kept.
const MAX_SIMULATIONS: usize = 1024;
/// In time steps: a longer pause is a jump to another state. The half covers the rounding of the time.
const MAX_PAUSE: f64 = 1.5;

/// Of the smaller radius: a move this short always continues the last pose.
const SHORT_MOVE: f64 = 0.25;
/// Of the last move: by how much the next may differ from it. A body that was followed may have been stopped dead, but
/// else only steady motion tells a fast body from the states of several runs, which take turns on one `mjData`.
const MAX_CHANGE: f64 = 1.2;
const STEADY_CHANGE: f64 = 0.1;

/// What a pair remembers.
#[derive(Default)]
pub(crate) struct PairMemory {
    pub contacts: ContactMemory,
    /// The last place of a convex geom's centre that was not behind the sheet under it.
    pub in_front: Option<DVec3>,
    /// Where the smaller geom was in the frame of the other, and the move that led there.
    place: Option<DVec3>,
    last_move: DVec3,
    was_followed: bool,
}

impl PairMemory {
    /// Forgets the contacts, unless the smaller geom's place continues its motion.
    pub fn advance(&mut self, place: DVec3, radius: f64) {
        let last_move = self.place.map_or(DVec3::ZERO, |last| place - last);
        let change = if self.was_followed { MAX_CHANGE } else { STEADY_CHANGE } * self.last_move.length();
        let was_followed = last_move.length().min(last_move.distance(self.last_move) - change) <= SHORT_MOVE * radius;
        let kept = if was_followed { std::mem::take(self) } else { Self::default() };
        *self = Self { place: Some(place), last_move, was_followed, ..kept };
    }
}

/// Which simulation asks, and when.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    /// Tells the simulations of one model apart: the address of the `mjData`.
    pub simulation: usize,
    /// The simulation's time.
    pub time: f64,
    /// The model's time step.
    pub length: f64,
}

impl Step {
    /// At time 0 nothing came before, whatever was asked at that time already.
    fn follows(&self, time: f64) -> bool {
        self.time > 0.0 && (0.0..=MAX_PAUSE * self.length).contains(&(self.time - time))
    }
}

#[derive(Default)]
struct Simulation {
    time: f64,
    last_use: u64,
    /// With the time at which each was written.
    pairs: HashMap<[usize; 2], (f64, PairMemory)>,
}

#[derive(Default)]
struct Simulations {
    all: HashMap<usize, Simulation>,
    uses: u64,
}

#[derive(Default)]
pub(crate) struct Memories(Mutex<Simulations>);

impl Simulations {
    /// The simulation, without what it remembers from before a reset or of pairs that have parted.
    fn at(&mut self, step: &Step) -> &mut Simulation {
        if self.all.len() >= MAX_SIMULATIONS && !self.all.contains_key(&step.simulation) {
            let oldest = self.all.values().map(|simulation| simulation.last_use).min();
            self.all.retain(|_, simulation| Some(simulation.last_use) != oldest);
        }
        self.uses += 1;
        let simulation = self.all.entry(step.simulation).or_default();
        if step.time != simulation.time {
            let goes_on = step.follows(simulation.time);
            simulation.pairs.retain(|_, (time, _)| goes_on && step.follows(*time));
        }
        (simulation.time, simulation.last_use) = (step.time, self.uses);
        simulation
    }
}

impl Memories {
    fn lock(&self) -> MutexGuard<'_, Simulations> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Lends a pair's memory. No lock is held meanwhile, so threads do not wait for each other's queries.
    pub fn with<T>(&self, step: &Step, pair: [usize; 2], work: impl FnOnce(&mut PairMemory) -> T) -> T {
        let kept = self.lock().at(step).pairs.remove(&pair).filter(|(time, _)| step.follows(*time));
        let mut memory = kept.map(|(_, memory)| memory).unwrap_or_default();
        let answer = work(&mut memory);
        self.lock().at(step).pairs.insert(pair, (step.time, memory));
        answer
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_can_still_be_used_is_kept() {
        let memories = Memories::default();
        let visit = |simulation, time, pair| {
            memories.with(&Step { simulation, time, length: 1.0 }, pair, |_| ());
            memories.lock().all[&simulation].pairs.len()
        };
        assert_eq!([visit(7, 1.0, [0, 1]), visit(7, 2.0, [0, 2]), visit(8, 2.0, [0, 3])], [1, 2, 1]);
        assert_eq!(visit(7, 3.0, [0, 2]), 1, "the first pair has parted");
        assert_eq!(visit(7, 2.5, [0, 4]), 1, "time went back");
        (0..3 * MAX_SIMULATIONS).for_each(|simulation| _ = visit(simulation, 1.0, [0, 1]));
        assert_eq!(memories.lock().all.len(), MAX_SIMULATIONS);
    }
}
