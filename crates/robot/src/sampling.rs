//! What sampled configurations tell about the pairs of links.

use crate::{Robot, RobotError};
use std::collections::BTreeMap;
use std::fmt::Write;

/// A pair that collides in so many configurations, and in all that were tried, is worth a note.
const NOTED_SAMPLES: usize = 12;
/// A pair that collides in this share of the samples counts as always colliding, as in MoveIt's set-up.
const ALWAYS: f64 = 0.95;
/// A note names so many pairs.
const MOST_NAMED: usize = 3;

/// An even spread of numbers from 0 to 1, by SplitMix64, so that all machines take the same samples.
fn share(index: u64) -> f64 {
    let mixed = index.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ mixed >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    ((mixed ^ mixed >> 31) >> 11) as f64 / (1_u64 << 53) as f64
}

fn escaped(name: &str) -> String {
    name.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;")
}

impl Robot {
    fn sample(&self, index: usize) -> Vec<f64> {
        let first = (index * self.limits().len()) as u64;
        (first..).zip(self.limits()).map(|(at, [low, high])| low + (high - low) * share(at)).collect()
    }

    /// For a robot without an SRDF, if some links collide in every pose that is tried.
    pub(crate) fn note_on_constant_collisions(&self) -> Result<Option<String>, RobotError> {
        let mut pairs: Vec<_> = self.pairs().iter().collect();
        for index in 0..NOTED_SAMPLES {
            let frames = self.frames(&self.sample(index))?;
            let near = self.candidates(pairs.iter().copied(), &frames, 0.0).into_iter().map(|own| own.1);
            pairs = near.filter(|pair| self.is_within(pair, &frames, 0.0) == Ok(true)).collect();
        }
        let names =
            pairs.iter().take(MOST_NAMED).map(|pair| self.names_of(pair)).map(|[a, b]| format!("{a:?} and {b:?}"));
        let names = names.collect::<Vec<_>>().join(", ");
        Ok((!pairs.is_empty()).then(|| {
            format!("some links collide in every pose that was tried, such as {names}: give an SRDF, which `obbtree robot --write-srdf` makes")
        }))
    }

    /// The text of an SRDF that leaves out the pairs of links that are left out now, and those that always or never collide
    /// in so many samples. A pair that never did may still collide in some rare pose.
    ///
    /// # Errors
    /// No samples.
    pub fn sampled_srdf(&self, samples: usize) -> Result<String, RobotError> {
        if samples == 0 {
            return Err(obbtree::Error::BadArgument { what: "number of samples" }.into());
        }
        let mut links: Vec<&str> = self.bodies[..self.link_bodies].iter().map(|body| &*body.name).collect();
        links.dedup();
        let mut hits: BTreeMap<[&str; 2], usize> = self.tested_pairs().into_iter().map(|pair| (pair, 0)).collect();
        for index in 0..samples {
            self.colliding_pairs(&self.sample(index), 0.0)?
                .into_iter()
                .for_each(|pair| *hits.entry(pair).or_default() += 1);
        }
        let mut text = String::from("<?xml version=\"1.0\"?>\n<robot name=\"sampled\">\n");
        for (a, b) in links.iter().enumerate().flat_map(|(at, a)| links[at + 1..].iter().map(move |b| (*a, *b))) {
            let reason = match hits.get(&[a, b]) {
                None => "Adjacent",
                Some(0) => "Never",
                Some(&count) if count as f64 >= ALWAYS * samples as f64 => "Always",
                Some(_) => continue,
            };
            let [a, b] = [a, b].map(escaped);
            _ = writeln!(text, "  <disable_collisions link1=\"{a}\" link2=\"{b}\" reason=\"{reason}\"/>");
        }
        Ok(text + "</robot>\n")
    }
}
