//! The traversal that takes pairs strictly nearest first, so that those already found can rule out others.
//!
//! Among pairs that are equally near it takes the outermost first, which finds the corners of a flat contact.

use super::extent::{Extents, Handle, NormalizedFrame, Pieces, Placed};
use super::queue::{Batch, Queue, TAKEN};
use crate::traversal::dispatch::{self, Job, part};
use crate::traversal::rank::Ranks;
use crate::traversal::space::frame::Frame;
use crate::traversal::space::placement::Placement;
use crate::traversal::space::side::Side;
use fearless_simd::{Bytes, Select, Simd, SimdBase, SimdMask, f32x8, mask32x8, u32x8};
use obbtree_bvh::TreeView;
use obbtree_bvh::node::Child;
use obbtree_geom::Xform;
use obbtree_sat::kernel::{self, Boxes, Corners, Lanes, Real, Unfused, V3};

/// Lying one unit farther out counts as being this much nearer.
const OUTWARD_BIAS: f64 = 2e-3;
/// A traversal ends after so many steps, which bounds its cost.
const MAX_STEPS: u32 = 1500;

/// Eight pairs of pieces in the normalized frame.
pub(crate) struct Pairs<'p, L: Lanes> {
    pub simd: L::Simd,
    /// Each is at least this far apart.
    pub gaps: L,
    /// Gaps that differ by less than this cannot be told apart.
    pub error_bound: L,
    pub a: Extents<'p, L>,
    pub b: Extents<'p, L>,
}

/// The pruning callback of the traversal.
pub(crate) trait Pruner {
    /// Grows whenever fewer pairs may matter than before. While it is 0, all do.
    fn revision(&self) -> usize;
    /// Those of `lanes` that still matter.
    fn admitted<L: Lanes<Scalar = f32>>(&self, pairs: &Pairs<'_, L>, lanes: u32) -> u32;
    fn visit(&mut self, triangles: [u32; 2]);
}

pub(crate) struct Ordered<'o> {
    pub trees: [TreeView<'o>; 2],
    pub xform: &'o Xform,
    /// Pairs farther apart do not matter.
    pub reach: f64,
    /// Outermost is measured from its origin.
    pub normalized: NormalizedFrame,
}

impl Ordered<'_> {
    /// Tells whether it got through all pairs.
    pub fn traverse(&self, queue: &mut Queue, pruner: &mut impl Pruner) -> bool {
        let placement = &Placement::new(self.trees[0].frame, self.trees[1].frame, self.xform);
        if placement.is_beyond(self.reach) {
            return true;
        }
        queue.clear();
        let is_fast = placement.is_fast(true);
        let sides = [
            Placed::new(self.trees[0], &Xform::IDENTITY, self.normalized),
            Placed::new(self.trees[1], self.xform, self.normalized),
        ];
        let lengths = [placement.length(0.0), placement.length(1.0), placement.resolution(is_fast)];
        let lengths = lengths.map(|length| length * self.normalized.per_unit);
        let mut traversal = Traversal { query: self, placement, sides, lengths, queue, pruner, is_finished: false };
        dispatch::run(self.trees[1].level, is_fast, &mut traversal);
        traversal.is_finished
    }
}

struct Traversal<'w, G> {
    query: &'w Ordered<'w>,
    placement: &'w Placement<'w>,
    sides: [Placed<'w>; 2],
    /// In the normalized frame: those of the lower bounds 0 and 1, and the resolution.
    lengths: [f64; 3],
    queue: &'w mut Queue,
    pruner: &'w mut G,
    is_finished: bool,
}

impl<G: Pruner> Job for &mut Traversal<'_, G> {
    type Fast<S: Simd> = Unfused<S>;

    #[inline(always)]
    fn run<L: Lanes>(self, simd: L::Simd) {
        let ((frames, poses), query) = (self.placement.frames::<L>(simd), self.query);
        let trees = query.trees;
        let middles = poses.map(|frame_pose| frame_pose.point(query.normalized.origin));
        let limit = f32x8::splat(simd, self.placement.bound_of(query.reach));
        let mut pair = [Handle::ROOT; 2];
        for _ in 0..MAX_STEPS {
            let side = self.side_to_open(pair);
            let (frame, other, (index, lane)) = (&frames[side], &trees[side.other()], pair[side.other()].place());
            let probe = match pair[side.other()].is_triangle() {
                true => Pieces::Triangles(frame.move_triangle(&other.leaves[index], lane).as_triangle(simd)),
                false => Pieces::Boxes(frame.move_box(&other.nodes[index], lane).as_box(simd)),
            };
            let (index, lane) = pair[side].place();
            let (child, middle) = (trees[side].nodes[index].children[lane], V3::rounded(simd, middles[side]));
            let (gaps, far, used) = part!(simd, probe.against(frame, &trees[side], child, middle, limit));
            let gaps = gaps.positive_part();
            let (lower_bounds, scores) =
                (frame.at_least(gaps), frame.at_least(gaps - far * far.constant(OUTWARD_BIAS)));
            let lanes = used & lower_bounds.at_most(limit);
            if lanes != 0 {
                let ranks = keep(ranks_of(scores), lanes);
                let (probe, lower_bounds) = (pair[side.other()], lower_bounds.to_array());
                self.queue.push(Batch { probe, side, child, lower_bounds, ranks, revision: 0 });
            }
            let Some(next) = self.next_to_open(simd) else { return self.is_finished = true };
            pair = next;
        }
    }
}

/// Unsigned ranks of the scores.
#[inline(always)]
fn ranks_of<S: Simd>(scores: f32x8<S>) -> u32x8<S> {
    let signed = Ranks::<S, 3>::new(scores + 0.0, 0, mask32x8::from_bitmask(scores.simd, 0xFF)).0;
    let order = signed.bitcast::<u32x8<S>>() ^ 1 << 31;
    order & !7 | u32x8::load_array(scores.simd, [0, 1, 2, 3, 4, 5, 6, 7])
}

#[inline(always)]
fn keep<S: Simd>(ranks: u32x8<S>, lanes: u32) -> [u32; 8] {
    mask32x8::from_bitmask(ranks.simd, lanes.into()).select(ranks, u32x8::splat(ranks.simd, TAKEN)).to_array()
}

impl<G: Pruner> Traversal<'_, G> {
    /// That of the pair's larger box.
    #[inline(always)]
    fn side_to_open(&self, [a, b]: [Handle; 2]) -> Side {
        let is_larger = || b.is_triangle() || self.sides[0].squared_radius(a) > self.sides[1].squared_radius(b);
        Side::b_if(a.is_triangle() || !is_larger())
    }

    /// Visits pairs of triangles until a pair with a box comes up.
    #[inline(never)]
    fn next_to_open<S: Simd>(&mut self, simd: S) -> Option<[Handle; 2]> {
        part!(
            simd,
            loop {
                let (batch, rank) = self.queue.first()?;
                if std::mem::replace(&mut batch.revision, self.pruner.revision()) != batch.revision {
                    part!(simd, prune(simd, batch, &self.sides, self.lengths, self.pruner));
                }
                let pair = batch.take(rank);
                self.queue.reorder();
                let Some([a, b]) = pair else { continue };
                if !b.is_triangle() || !a.is_triangle() {
                    return pair;
                }
                let id = |placed: &Placed<'_>, (index, lane): (usize, usize)| placed.tree.leaves[index].ids[lane];
                self.pruner.visit([id(&self.sides[0], a.place()), id(&self.sides[1], b.place())]);
            }
        )
    }
}

/// Drops the pairs that the pruner no longer admits.
#[inline(always)]
fn prune<S: Simd>(
    simd: S,
    batch: &mut Batch,
    sides: &[Placed<'_>; 2],
    [start, end, error_bound]: [f64; 3],
    pruner: &impl Pruner,
) {
    let children = sides[batch.side].children::<Unfused<S>>(simd, batch.child);
    let probe = sides[batch.side.other()].piece(simd, batch.probe);
    let (of_a, of_b) = if batch.side == Side::A { (&children, &probe) } else { (&probe, &children) };
    let lower_bounds = Unfused::load(simd, &batch.lower_bounds);
    let (gaps, error_bound) = (
        lower_bounds * lower_bounds.constant(end - start) + lower_bounds.constant(start),
        lower_bounds.constant(error_bound),
    );
    let pairs = Pairs { simd, gaps, error_bound, a: sides[0].extents(simd, of_a), b: sides[1].extents(simd, of_b) };
    let ranks = u32x8::load_array(simd, batch.ranks);
    batch.ranks = keep(ranks, pruner.admitted(&pairs, ranks.simd_ne(TAKEN).to_bitmask() as u32));
}

#[inline(always)]
fn far_of_boxes<L: Lanes>(boxes: &Boxes<L>, middle: V3<L>) -> L {
    ((middle - boxes.center).along(&boxes.axes).abs() + boxes.half).square()
}

#[inline(always)]
fn far_of_triangles<L: Lanes>(&[p, q, r]: &Corners<L>, middle: V3<L>) -> L {
    (p - middle).square().max((q - middle).square()).max((r - middle).square())
}

impl<L: Lanes> Pieces<L> {
    /// For the lanes that `child` leads to: the gaps, how far from `middle` both reach, and which are in use.
    #[inline(always)]
    fn against(
        &self,
        frame: &Frame<L>,
        tree: &TreeView<'_>,
        child: Child,
        middle: V3<L>,
        limit: f32x8<L::Simd>,
    ) -> (L, L, u32) {
        let own_far = match self {
            Self::Boxes(probe) => far_of_boxes(probe, middle),
            Self::Triangles(probe) => far_of_triangles(probe, middle),
        };
        if !child.is_leaf() {
            let node = &tree.nodes[child.index()];
            let lanes = frame.boxes(node);
            let gaps = match self {
                Self::Boxes(probe) => kernel::boxes_gap(probe, &lanes),
                Self::Triangles(probe) => kernel::triangle_box_gap(probe, &lanes),
            };
            return (gaps, own_far.min(far_of_boxes(&lanes, middle)).sqrt(), node.used(frame.simd));
        }
        let leaf = &tree.leaves[child.index()];
        let lanes = frame.triangles(leaf);
        let gaps = match self {
            Self::Boxes(probe) => kernel::triangle_box_gap(&lanes, probe),
            Self::Triangles(probe) => {
                let rough = kernel::triangles_rough_gap(probe, &lanes);
                if frame.at_least(rough).at_most(limit) & leaf.used(frame.simd) == 0 {
                    return (rough, own_far, 0);
                }
                kernel::gap_along(kernel::triangles_offset(probe, &lanes), probe, &lanes).max(rough)
            }
        };
        (gaps, own_far.min(far_of_triangles(&lanes, middle)).sqrt(), leaf.used(frame.simd))
    }
}
