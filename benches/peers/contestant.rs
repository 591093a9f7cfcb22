//! What every library is asked, and how it answers. `cpp/runner.h` is the same for C++.

use crate::Result;
use crate::scene::{Input, Scene};
use std::hint::black_box;

/// Each answer is one number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Query {
    /// 1 or 0.
    Collide,
    /// The same, with B stretched by its pose. A library that cannot do that gets B ready stretched.
    Stretched,
    /// A [`digest`].
    Pairs,
    Distance,
    /// From a ray's origin to A.
    Nearest,
    /// The parameter of the first hit on A, or -1.
    Ray,
    /// The same, in batches. The peers cast them one by one.
    Rays,
    /// How many triangles both trees hold.
    Build,
}

pub struct Job<'s> {
    pub scene: &'s Scene,
    pub query: Query,
    pub inputs: &'s [Input],
    /// For how long to repeat the inputs.
    pub seconds: f64,
}

pub struct Run {
    /// For each input, in the quickest pass over them all.
    pub seconds: f64,
    pub answers: Vec<f64>,
}

pub trait Contestant {
    fn name(&self) -> &'static str;
    /// `None` if the library lacks the query.
    fn run(&self, job: &Job<'_>) -> Result<Option<Run>>;
}

impl Job<'_> {
    /// Times passes over `inputs`, which are the job's own or made from them.
    pub fn time<T>(&self, inputs: &[T], mut answer: impl FnMut(&T) -> f64) -> Run {
        self.time_passes(|answers| answers.extend(inputs.iter().map(|input| answer(black_box(input)))))
    }

    pub fn time_passes(&self, mut pass: impl FnMut(&mut Vec<f64>)) -> Run {
        let mut answers = Vec::with_capacity(self.inputs.len());
        let seconds = obbtree_benches::seconds(self.seconds, || {
            answers.clear();
            pass(&mut answers);
        });
        Run { seconds: seconds / answers.len() as f64, answers }
    }
}

/// A hash of pairs of triangles that does not depend on their order.
pub fn digest(pairs: impl Iterator<Item = (u32, u32)>) -> f64 {
    let mix = |index: u32, factor: u32, offset: u32| index.wrapping_mul(factor).wrapping_add(offset);
    pairs
        .map(|(a, b)| mix(a, 2_654_435_761, 1).wrapping_mul(mix(b, 2_246_822_519, 3)))
        .fold(0, u32::wrapping_add)
        .into()
}
