//! The walks that queries share: [`pair`] over two trees, and [`single`] over one.
//!
//! A walk orders and prunes by keys: `f32` lower bounds on a distance or a time, eight at once. It hands the
//! triangles that remain to a visitor, which decides in `f64` or exactly.

mod batch;
mod candidates;
mod deferred;
mod dispatch;
mod excerpt;
pub(crate) mod extent;
pub(crate) mod flow;
pub(crate) mod frame;
mod gaps;
mod gauge;
mod leaves;
pub(crate) mod line;
mod map;
pub(crate) mod near;
pub(crate) mod ordered;
pub(crate) mod overlap;
pub(crate) mod own;
pub(crate) mod pair;
pub(crate) mod placement;
mod point;
pub(crate) mod precise;
pub(crate) mod probe;
pub(crate) mod queue;
mod shortlist;
pub(crate) mod side;
pub(crate) mod single;
mod stacks;
pub(crate) mod swept;
pub(crate) mod swept_box;

/// The lanes whose bits are set.
#[inline(always)]
pub(crate) fn each_lane(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then_some(bits.trailing_zeros() as usize % 8);
        bits &= bits.wrapping_sub(1);
        lane
    })
}
