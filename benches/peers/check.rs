//! Holds our answers against CGAL's.

use crate::Result;
use crate::contestant::{Contestant, Job, Query, Run};
use crate::cpp_runner::CppRunner;

/// The poses are rounded to `f32`, so they are rigid to about this fraction, and lengths agree no better.
const LENGTH_TOLERANCE: f64 = 1e-6;
/// CGAL finds these by brute force or nearly so, and gets only the first few.
const MAX_DISTANCES: usize = 10;
const MAX_RAYS: usize = 250;

pub struct Check {
    cgal: CppRunner,
    compared: usize,
    wrong: usize,
}

impl Check {
    pub fn new(cgal: CppRunner) -> Self {
        Self { cgal, compared: 0, wrong: 0 }
    }

    pub fn compare(&mut self, mut job: Job<'_>, ours: &Run) -> Result<()> {
        let (count, tolerance) = match job.query {
            Query::Distance => (MAX_DISTANCES, LENGTH_TOLERANCE * job.scene.size),
            Query::Nearest => (MAX_RAYS, LENGTH_TOLERANCE * job.scene.size),
            Query::Ray | Query::Rays => (MAX_RAYS, LENGTH_TOLERANCE),
            Query::Collide | Query::Stretched | Query::Pairs | Query::Build => (usize::MAX, 0.0),
        };
        job.inputs = &job.inputs[..count.min(job.inputs.len())];
        let Some(exact) = self.cgal.run(&job)? else { return Ok(()) };
        for ((ours, exact), input) in ours.answers.iter().zip(&exact.answers).zip(job.inputs) {
            let agrees = (ours - exact).abs() <= tolerance;
            if !agrees {
                eprintln!("{}, {:?} of {input:?}: {ours}, where CGAL has {exact}", job.scene.name, job.query);
            }
            self.wrong += usize::from(!agrees);
        }
        self.compared += exact.answers.len();
        Ok(())
    }

    pub fn verdict(self) -> Result<()> {
        let verdict = format!("{} of {} answers differ from CGAL's.", self.wrong, self.compared);
        if self.wrong > 0 {
            return Err(verdict.into());
        }
        println!("\n{verdict}");
        Ok(())
    }
}
