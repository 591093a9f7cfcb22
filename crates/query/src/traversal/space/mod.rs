//! The coordinate frames of a traversal.
//!
//! | Type | Is |
//! |---|---|
//! | [`LocalFrame`](obbtree_bvh::local::LocalFrame) | The frame in which a tree is stored: centred, and of about unit radius |
//! | [`Placement`](placement::Placement) | Two local frames and the pose between them. It makes the others |
//! | [`Frame`](frame::Frame) | The frame in which a step compares, with its slack and the [`map`]s into it |
//! | [`FramePose`](placement::FramePose) | Where that frame lies in A's, for bringing a query's own data into it |

pub(crate) mod flow;
pub(crate) mod frame;
#[cfg(test)]
mod grazing;
pub(crate) mod layers;
pub(crate) mod map;
pub(crate) mod part;
pub(crate) mod placement;
pub(crate) mod side;
