//! The first hits of many lines, a step of each in turn.
//!
//! The steps of one line wait for each other, and its branches cannot be predicted. Those of different lines overlap.
//! So each round sorts the lines by their next step, and runs all steps of a kind in a loop that has no branches.
//! Sets of lines are bits in a register: a store whose address waits for one step's result may hold up the next's loads.

use super::kernels::LineLanes;
use super::local::{FARTHEST, Local, Rounded};
use super::{Crossed, Line};
use crate::traversal::dispatch::{self, Job, part};
use crate::traversal::lanes::each_lane;
use crate::traversal::prefetch::prefetch;
use crate::traversal::rank::Ranks;
use fearless_simd::{Simd, SimdBase, SimdMask, f32x8, i32x8};
use obbtree_bvh::TreeView;
use obbtree_bvh::node::Child;
use obbtree_geom::Xform;
use obbtree_sat::kernel::{Lanes, Real};

/// Lines that take turns. Their state stays in the first-level cache.
pub(crate) const GROUP: usize = u64::BITS as usize;
/// A line is given up if it has so many nodes to come back to, or once the group has hits in so many leaves. Few are.
const MAX_LEVELS: usize = 8;
const MAX_LEAVES: usize = 5 * GROUP;
/// A step asks for the node or leaf of the one that comes so many later.
const LOOKAHEAD: u32 = 4;

type LaneRanks<S> = Ranks<S, 3>;

/// The children of a node that are yet to be entered.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Level {
    ranks: [i32; 8],
    children: [u32; 8],
}

/// The triangles of a leaf that a line may hit, and those that it surely does, a bit for each.
#[derive(Clone, Copy, Default)]
struct LeafHits {
    line: u32,
    leaf: u32,
    possible: u32,
    sure: u32,
    least_depth: f32,
}

#[derive(Clone, Copy, Default)]
struct State {
    line: Rounded,
    limit: f32,
    /// The index of the node or leaf that it enters next.
    next: u32,
    level_count: usize,
    levels: [Level; MAX_LEVELS],
}

struct HitList {
    items: [LeafHits; MAX_LEAVES],
    count: usize,
}

impl HitList {
    /// Drops the unwanted ones from `start` on, without a branch.
    #[inline(always)]
    fn retain(&mut self, start: usize, is_wanted: impl Fn(&LeafHits) -> bool) {
        for index in start..std::mem::replace(&mut self.count, start) {
            let own = self.items[index];
            self.items[self.count] = own;
            self.count += usize::from(is_wanted(&own));
        }
    }
}

/// The places of the lines in a set, each with that of the line which comes [`LOOKAHEAD`] later, or else of any.
#[inline(always)]
fn each_line(mut lines: u64) -> impl Iterator<Item = (usize, usize)> {
    let take = |set: &mut u64| std::mem::replace(set, *set & set.wrapping_sub(1)).trailing_zeros() as usize % GROUP;
    let mut later = lines;
    (0..LOOKAHEAD).for_each(|_| _ = take(&mut later));
    std::iter::from_fn(move || (lines != 0).then(|| (take(&mut lines), take(&mut later))))
}

/// Which of a line's hits is sought.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Wanted {
    First,
    Any,
}

/// The working memory of up to [`GROUP`] lines.
pub(crate) struct Group {
    states: Box<[State; GROUP]>,
    hits: Box<HitList>,
}

impl Default for Group {
    fn default() -> Self {
        let states = vec![State::default(); GROUP].try_into().ok().expect("they are as many");
        Self { states, hits: Box::new(HitList { items: [LeafHits::default(); MAX_LEAVES], count: 0 }) }
    }
}

impl Group {
    /// Visits each triangle that can be a line's wanted hit, with the line's place. It gives a bit for each line that
    /// it gave up, which must be cast by itself.
    #[inline]
    pub fn traverse(
        &mut self,
        tree: TreeView<'_>,
        lines: impl Iterator<Item = Line>,
        xform: &Xform,
        wanted: Wanted,
        mut visit: impl FnMut(usize, Crossed),
    ) -> u64 {
        let (Self { states, hits }, mut starts) = (self, 0_u64);
        for ((state, line), at) in states.iter_mut().zip(lines).zip(0..) {
            if let Some(local) = Local::new(&line, tree.frame, xform) {
                (state.line, state.limit) = (local.rounded(), local.bound_of(line.max_t));
                state.next = tree.root().index() as u32;
                starts |= 1 << at;
            }
        }
        let mut given_up = 0;
        dispatch::run_in_f32(tree.level, Rounds { tree, states, starts, wanted, hits, given_up: &mut given_up });
        hits.retain(0, |own| own.least_depth <= states[own.line as usize % GROUP].limit);
        for own in &hits.items[..hits.count] {
            let ids = &tree.leaves[own.leaf as usize].ids;
            for lane in each_lane(own.possible) {
                visit(own.line as usize, Crossed { triangle: ids[lane], is_sure: own.sure >> lane & 1 == 1 });
            }
        }
        hits.count = 0;
        given_up
    }
}

struct Rounds<'r> {
    tree: TreeView<'r>,
    states: &'r mut [State; GROUP],
    starts: u64,
    wanted: Wanted,
    hits: &'r mut HitList,
    given_up: &'r mut u64,
}

impl Job for Rounds<'_> {
    type Fast<S: Simd> = f32x8<S>;
    const IS_HOT: bool = true;

    #[inline(always)]
    fn run<L: Lanes>(self, simd: L::Simd) {
        let Self { tree, states, starts, wanted, hits, given_up } = self;
        let (mut nodes, mut leaves) = if tree.root().is_leaf() { (0, starts) } else { (starts, 0) };
        // The lines that have a node to come back to.
        let mut active = 0_u64;
        let mut give_up = |state: &mut State, at: usize| {
            std::hint::cold_path();
            (state.level_count, *given_up) = (0, *given_up | 1 << at);
        };
        loop {
            for (at, later) in each_line(std::mem::take(&mut nodes)) {
                prefetch(simd, tree.nodes, states[later].next as usize);
                let state = &mut states[at];
                part!(simd, state.enter_node(simd, tree));
                if state.level_count == MAX_LEVELS {
                    give_up(state, at);
                }
                active |= u64::from(state.level_count > 0) << at;
            }
            let (first_new, mut crossing) = (hits.count, 0);
            for (at, later) in each_line(std::mem::take(&mut leaves)) {
                prefetch(simd, tree.leaves, states[later].next as usize);
                let (state, leaf) = (&states[at], &tree.leaves[states[at].next as usize]);
                crossing |= u64::from(!part!(simd, LineLanes::new(simd, &state.line).project(leaf).misses_all())) << at;
                active |= u64::from(state.level_count > 0) << at;
            }
            for (at, _) in each_line(crossing) {
                let state = &mut states[at];
                if hits.count < MAX_LEAVES {
                    let limit = state.limit;
                    hits.items[hits.count] = part!(simd, state.enter_leaf(simd, tree, at));
                    // A sure hit before the line's end is what lowers the limit.
                    let is_done = (wanted == Wanted::Any) & (state.limit < limit);
                    state.level_count &= usize::from(is_done).wrapping_sub(1);
                    active &= !(u64::from(is_done) << at);
                    hits.count += 1;
                } else {
                    give_up(state, at);
                    active &= !(1 << at);
                }
            }
            hits.retain(first_new, |own| own.possible != 0);
            if active == 0 {
                return;
            }
            for (at, _) in each_line(std::mem::take(&mut active)) {
                let state = &mut states[at];
                let (child, is_open) = state.take_nearest(simd);
                state.next = child.index() as u32;
                nodes |= u64::from(is_open & !child.is_leaf()) << at;
                leaves |= u64::from(is_open & child.is_leaf()) << at;
                active |= u64::from(!is_open & (state.level_count > 0)) << at;
            }
        }
    }
}

impl State {
    #[inline(always)]
    fn enter_node<S: Simd>(&mut self, simd: S, tree: TreeView<'_>) {
        let node = &tree.nodes[self.next as usize];
        let [enter, exit] = LineLanes::new(simd, &self.line).spans(node, f32x8::splat(simd, self.limit));
        let open = node.in_use(simd) & enter.simd_le(exit);
        let ranks = LaneRanks::new(enter, 0, open).0.into();
        self.levels[self.level_count % MAX_LEVELS] = Level { ranks, children: node.child_lanes(simd).into() };
        self.level_count += usize::from(open.any_true());
    }

    #[inline(always)]
    fn enter_leaf<S: Simd>(&mut self, simd: S, tree: TreeView<'_>, at: usize) -> LeafHits {
        let (leaf, line) = (&tree.leaves[self.next as usize], LineLanes::new(simd, &self.line));
        let [depths, sure_depths] = line.hits(line.project(leaf));
        let nearest = sure_depths.reduce_min();
        self.limit = if nearest < self.limit { nearest } else { self.limit };
        let possible = leaf.used(simd) & depths.at_most(f32x8::splat(simd, self.limit));
        let sure = sure_depths.at_most(sure_depths.constant(FARTHEST));
        LeafHits { line: at as u32, leaf: self.next, possible, sure, least_depth: depths.reduce_min() }
    }

    /// The nearest child of the last level, and whether it is within the limit. A level is dropped with its last such.
    #[inline(always)]
    fn take_nearest<S: Simd>(&mut self, simd: S) -> (Child, bool) {
        let level = &mut self.levels[self.level_count.wrapping_sub(1) % MAX_LEVELS];
        let (ranks, last) = (Ranks::<S, 3>(i32x8::load_array(simd, level.ranks)), LaneRanks::<S>::highest(self.limit));
        let least = ranks.least();
        let others = ranks.without(least).0;
        level.ranks = others.into();
        self.level_count -= usize::from(!others.simd_le(last).any_true());
        (Child(level.children[LaneRanks::<S>::position(least)]), least <= last)
    }
}
