//! The walk that takes pairs strictly nearest first, so that those already found can rule out others.
//!
//! Among pairs that are equally near it takes the outermost first, which finds the corners of a flat contact.

use super::dispatch::{self, Job, part};
use super::each_lane;
use super::extent::{Extent, Handle, Placed};
use super::frame::{Frame, Moved};
use super::placement::Placement;
use super::side::Side;
use fearless_simd::{Simd, SimdBase, f32x8};
use glam::DVec3;
use obbtree_bvh::TreeView;
use obbtree_bvh::local::LocalFrame;
use obbtree_bvh::node::PACKET;
use obbtree_geom::Xform;
use obbtree_sat::Obb;
use obbtree_sat::kernel::{self, Boxes, Corners, Lanes, Unfused, V3};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Lying one unit farther out counts as being this much nearer.
const OUTWARD_BIAS: f64 = 2e-3;
/// A walk ends after so many steps, which bounds its cost.
const MOST_STEPS: u32 = 1500;

/// What steers the walk.
pub(crate) trait Guide {
    /// Whether a pair that is at least `gap` apart, as far as `f32` can tell, still matters. A has no extent if it is a box.
    fn admits(&self, gap: f64, a: Option<&Extent<'_>>, b: &Extent<'_>) -> bool;
    fn visit(&mut self, triangles: [u32; 2]);
}

/// The body on side A.
#[derive(Clone, Copy)]
pub(crate) enum First<'f> {
    Tree(TreeView<'f>),
    /// It counts as triangle 0.
    Box(&'f Obb),
}

/// The rank, both parts and the key, as one number. So it compares quickly, and in the same way everywhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Waiting(u128);

impl Waiting {
    /// In a walk that goes `depth_first`, the pairs of a later step come sooner.
    #[inline(always)]
    fn new(rank: f32, depth_first: Option<u32>, [a, b]: [Handle; 2], key: f32) -> Self {
        let order = if rank < 0.0 { !rank.to_bits() } else { rank.to_bits() | 1 << 31 };
        let order = depth_first.map_or(order, |step| (MOST_STEPS - step) << 20 | order >> 12);
        Self([order, a.0, b.0, key.to_bits()].into_iter().fold(0, |bits, word| bits << 32 | u128::from(word)))
    }

    fn parts_and_key(self) -> ([Handle; 2], f32) {
        ([Handle((self.0 >> 64) as u32), Handle((self.0 >> 32) as u32)], f32::from_bits(self.0 as u32))
    }
}

/// A walk's working memory.
#[derive(Clone, Debug, Default)]
pub(crate) struct Queue(BinaryHeap<Reverse<Waiting>>);

pub(crate) struct Ordered<'o> {
    pub a: First<'o>,
    pub b: TreeView<'o>,
    pub xform: &'o Xform,
    /// Pairs farther apart do not matter.
    pub reach: f64,
    /// What outermost is measured from.
    pub middle: DVec3,
    /// Gives up the order, to reach triangles soon where thousands of boxes overlap.
    pub is_depth_first: bool,
}

impl Ordered<'_> {
    /// Tells whether it got through all pairs.
    pub fn walk(&self, queue: &mut Queue, guide: &mut dyn Guide) -> bool {
        let ball = match self.a {
            First::Tree(tree) => *tree.frame,
            First::Box(bounds) => LocalFrame::of_ball(bounds.center(), bounds.half_extents().length()),
        };
        let placement = &Placement::new(&ball, self.b.frame, self.xform);
        queue.0.clear();
        if !placement.is_beyond(self.reach) {
            let is_fast = placement.is_fast(matches!(self.a, First::Tree(_)));
            dispatch::run(
                self.b.level,
                is_fast,
                Walk { query: self, placement, resolution: placement.resolution(is_fast), queue, guide },
            );
        }
        queue.0.is_empty()
    }
}

struct Walk<'w> {
    query: &'w Ordered<'w>,
    placement: &'w Placement<'w>,
    resolution: f64,
    queue: &'w mut Queue,
    guide: &'w mut dyn Guide,
}

impl Job for Walk<'_> {
    type Fast<S: Simd> = Unfused<S>;

    #[inline(always)]
    fn run<L: Lanes>(mut self, simd: L::Simd) {
        let ((frames, sites), query) = (self.placement.frames::<L>(simd), self.query);
        let (a, a_box) = match query.a {
            First::Tree(tree) => (Some(Placed::new(tree, &Xform::IDENTITY)), None),
            First::Box(bounds) => (None, Some(sites[1].boxes::<L>(simd, bounds))),
        };
        let (b, limit) = (Placed::new(query.b, query.xform), f32x8::splat(simd, self.placement.key(query.reach)));
        let (trees, middles) = ([a.map_or(b.tree, |a| a.tree), b.tree], sites.map(|site| site.point(query.middle)));
        let mut moved = Moved::<L>::zero();
        self.queue.0.push(Reverse(Waiting::new(0.0, None, [Handle::ROOT; 2], f32::MIN)));
        for step in 0..MOST_STEPS {
            let Some((parts, side)) = self.next_to_open(a.as_ref(), &b) else { return };
            let (frame, other, (index, lane)) = (&frames[side], &trees[side.other()], parts[side.other()].place());
            let probe = match a_box {
                Some(boxes) => Probe::Box(boxes),
                None if parts[side.other()].is_triangle() => {
                    frame.move_triangle(&other.packets[index], lane, &mut moved);
                    Probe::Triangle(moved.as_triangle(simd))
                }
                None => {
                    frame.move_box(&other.nodes[index], lane, &mut moved);
                    Probe::Box(moved.as_box(simd))
                }
            };
            let (index, lane) = parts[side].place();
            let (link, middle) = (trees[side].nodes[index].links[lane], V3::rounded(simd, middles[side]));
            let (gaps, far, used) = part!(simd, probe.against(frame, &trees[side], link, middle, limit));
            let gaps = gaps.positive_part();
            let (keys, ranks) = (frame.at_least(gaps), frame.at_least(gaps - far * far.constant(OUTWARD_BIAS)));
            for lane in each_lane(used & keys.at_most(limit)) {
                let mut parts = parts;
                parts[side] = Handle::new(link, lane);
                self.queue.0.push(Reverse(Waiting::new(
                    ranks[lane],
                    query.is_depth_first.then_some(step),
                    parts,
                    keys[lane],
                )));
            }
        }
    }
}

impl Walk<'_> {
    /// Visits pairs of triangles until a pair with a box comes up. Gives that, and the side of its larger box.
    #[inline(never)]
    fn next_to_open(&mut self, a: Option<&Placed<'_>>, b: &Placed<'_>) -> Option<([Handle; 2], Side)> {
        loop {
            let (parts, key) = self.queue.0.pop()?.0.parts_and_key();
            let (a_extent, b_extent) = (a.map(|a| a.extent(parts[0])), b.extent(parts[1]));
            if !self.guide.admits(self.placement.length(key) + self.resolution, a_extent.as_ref(), &b_extent) {
                continue;
            }
            match (a_extent.filter(|_| !parts[0].is_triangle()), parts[1].is_triangle()) {
                (Some(own), is_triangle) if is_triangle || own.radius > b_extent.radius => {
                    return Some((parts, Side::A));
                }
                (_, false) => return Some((parts, Side::B)),
                _ => {
                    let id = |placed: &Placed<'_>, (index, lane): (usize, usize)| placed.tree.packets[index].ids[lane];
                    self.guide.visit([a.map_or(0, |a| id(a, parts[0].place())), id(b, parts[1].place())]);
                }
            }
        }
    }
}

enum Probe<L> {
    Box(Boxes<L>),
    Triangle(Corners<L>),
}

#[inline(always)]
fn far_of_boxes<L: Lanes>(boxes: &Boxes<L>, middle: V3<L>) -> L {
    ((middle - boxes.center).along(&boxes.axes).abs() + boxes.half).square()
}

#[inline(always)]
fn far_of_triangles<L: Lanes>(&[p, q, r]: &Corners<L>, middle: V3<L>) -> L {
    (p - middle).square().max((q - middle).square()).max((r - middle).square())
}

impl<L: Lanes> Probe<L> {
    /// For the lanes that `link` leads to: the gaps, how far from `middle` both reach, and which are in use.
    #[inline(always)]
    fn against(
        &self,
        frame: &Frame<L>,
        tree: &TreeView<'_>,
        link: u32,
        middle: V3<L>,
        limit: f32x8<L::Simd>,
    ) -> (L, L, u32) {
        let own_far = match self {
            Self::Box(probe) => far_of_boxes(probe, middle),
            Self::Triangle(probe) => far_of_triangles(probe, middle),
        };
        if link & PACKET == 0 {
            let node = &tree.nodes[link as usize];
            let lanes = frame.boxes(node);
            let gaps = match self {
                Self::Box(probe) => kernel::boxes_gap(probe, &lanes),
                Self::Triangle(probe) => kernel::triangle_box_gap(probe, &lanes),
            };
            return (gaps, own_far.min(far_of_boxes(&lanes, middle)).sqrt(), node.used(frame.simd));
        }
        let packet = &tree.packets[(link & !PACKET) as usize];
        let lanes = frame.triangles(packet);
        let gaps = match self {
            Self::Box(probe) => kernel::triangle_box_gap(&lanes, probe),
            Self::Triangle(probe) => {
                let rough = kernel::triangles_rough_gap(probe, &lanes);
                if frame.at_least(rough).at_most(limit) & packet.used(frame.simd) == 0 {
                    return (rough, own_far, 0);
                }
                kernel::gap_along(kernel::triangles_offset(probe, &lanes), probe, &lanes).max(rough)
            }
        };
        (gaps, own_far.min(far_of_triangles(&lanes, middle)).sqrt(), packet.used(frame.simd))
    }
}
