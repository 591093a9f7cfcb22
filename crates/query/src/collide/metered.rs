//! Collision with counters, a budget and SAT-lite. It is a traversal of its own, so `collide` pays for none of them.

use crate::TrianglePair;
use crate::traversal::pair::overlap::{Meter, Visit, for_each_meeting};
use obbtree_bvh::ObbTree;
use obbtree_geom::Xform;
use std::ops::ControlFlow;

/// Options of [`collide_with`]. Start from the default, and change fields.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CollideOptions {
    /// Tests boxes on their face axes alone. The answers are the same, from cheaper tests and more of them.
    pub sat_lite: bool,
    /// Gives up after this many box and triangle tests, and at most 128 more.
    pub budget: Option<u64>,
}

obbtree_geom::builders!(CollideOptions { with_sat_lite => sat_lite: bool, with_budget => budget: u64 });

/// Whether two meshes collide, as far as a budget allowed to tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// They do not.
    Apart,
    /// They do.
    Colliding,
    /// The budget ran out first.
    Undecided,
}

impl Verdict {
    /// The cautious reading, in which undecided is a hit.
    pub fn may_collide(self) -> bool {
        self != Self::Apart
    }
}

/// What a traversal found, and the work that it took. The counts may differ slightly between machines, and so may
/// whether a budget lasts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The answer.
    pub verdict: Verdict,
    /// Whether the budget ended the traversal, so that pairs may be missing.
    pub ran_out: bool,
    /// Tests of a bounding volume against another or against a triangle: Nv in the cost equation.
    pub volume_tests: u64,
    /// Tests of a triangle against a triangle: Np in the cost equation.
    pub triangle_tests: u64,
}

impl Report {
    pub(crate) const NOTHING: Self =
        Self { verdict: Verdict::Apart, ran_out: false, volume_tests: 0, triangle_tests: 0 };
}

struct Counter {
    options: CollideOptions,
    report: Report,
}

impl Meter for Counter {
    const MAY_BE_LITE: bool = true;

    #[inline(always)]
    fn is_lite(&self) -> bool {
        self.options.sat_lite
    }

    #[inline(always)]
    fn count(&mut self, box_tests: u32, triangle_tests: u32) {
        self.report.volume_tests += u64::from(box_tests);
        self.report.triangle_tests += u64::from(triangle_tests);
    }

    #[inline(always)]
    fn is_spent(&mut self) -> bool {
        let tests = self.report.volume_tests + self.report.triangle_tests;
        self.report.ran_out = self.options.budget.is_some_and(|budget| tests >= budget);
        self.report.ran_out
    }
}

/// [`collide`](crate::collide) with options and counters; or [`collide_all`](crate::collide_all), if there is a
/// list to append `pairs` to.
///
/// ```
/// # use obbtree::{CollideOptions, ObbTree, Xform, collide_with};
/// # let a = ObbTree::new(&[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], &[[0, 1, 2]])?;
/// # let b = a.clone();
/// let mut options = CollideOptions::default();
/// options.budget = Some(10_000);
/// assert!(collide_with(&a, &b, &Xform::IDENTITY, options, None).verdict.may_collide());
/// # Ok::<(), obbtree::Error>(())
/// ```
#[inline] // So its copy of the traverse is compiled only in programs that call it.
pub fn collide_with(
    a: &ObbTree,
    b: &ObbTree,
    xform: &Xform,
    options: CollideOptions,
    mut pairs: Option<&mut Vec<TrianglePair>>,
) -> Report {
    let (mut counter, wants_one, mut is_hit) = (Counter { options, report: Report::NOTHING }, pairs.is_none(), false);
    let visit: Visit<'_> = &mut |a, b| {
        is_hit = true;
        let Some(pairs) = &mut pairs else { return ControlFlow::Break(()) };
        pairs.push(TrianglePair { a, b });
        ControlFlow::Continue(())
    };
    for_each_meeting(a, b, xform, wants_one, &mut counter, visit);
    let verdict = match (is_hit, counter.report.ran_out) {
        (true, _) => Verdict::Colliding,
        (false, true) => Verdict::Undecided,
        (false, false) => Verdict::Apart,
    };
    Report { verdict, ..counter.report }
}
