//! Seeded poses, and timers.

use criterion::Criterion;
use obbtree::glam::{DQuat, DVec3};
use obbtree::{Motion, ObbTree, Xform, sweep};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use std::hint::black_box;
use std::time::{Duration, Instant};

/// Criterion with short runs, which its flags can lengthen.
pub fn criterion() -> Criterion {
    let short = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(200));
    short.measurement_time(Duration::from_secs(1)).configure_from_args()
}

/// The least time of as many runs as fit in `budget` seconds, and of at least one.
pub fn seconds<T>(budget: f64, mut work: impl FnMut() -> T) -> f64 {
    let (start, mut least) = (Instant::now(), f64::MAX);
    while least == f64::MAX || start.elapsed().as_secs_f64() < budget {
        let run = Instant::now();
        black_box(work());
        least = least.min(run.elapsed().as_secs_f64());
    }
    least
}

/// A pool of so many threads.
pub fn threads(count: usize) -> rayon::ThreadPool {
    rayon::ThreadPoolBuilder::new().num_threads(count).build().expect("threads can be started")
}

/// The same numbers on every run.
pub struct Dice(Xoshiro256PlusPlus);

impl Default for Dice {
    fn default() -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(1))
    }
}

impl Dice {
    /// Within the cube of half-size 1.
    pub fn point(&mut self) -> DVec3 {
        DVec3::from_array(std::array::from_fn(|_| self.0.random_range(-1.0..1.0)))
    }

    /// Any index into so many things.
    pub fn below(&mut self, count: usize) -> usize {
        self.0.random_range(0..count)
    }

    /// Any rotation.
    pub fn rotation(&mut self) -> DQuat {
        DQuat::from_vec4(self.point().extend(self.0.random_range(-1.0..1.0))).normalize()
    }
}

/// Poses in which B has come at A from afar, and gone `push` beyond the first touch.
pub fn approaches(a: &ObbTree, b: &ObbTree, count: usize, push: f64) -> Vec<Xform> {
    let mut dice = Dice::default();
    let mut approach = || {
        let (turn, heading, target) = (dice.rotation(), dice.point().normalize(), dice.point() * 0.3);
        let at = |travel: f64| Xform::from_rotation_translation(turn, target + heading * (travel - 9.0)).ok();
        let impact = sweep(a, b, &Motion::new(&at(0.0)?, &at(9.0)?).ok()?, 1e-6).ok()??;
        at(9.0 * impact.time + push)
    };
    std::iter::repeat_with(&mut approach).flatten().take(count).collect()
}
