//! The two bodies of a traversal.

use std::ops::{Index, IndexMut};

/// It indexes a pair that has A's first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    A,
    B,
}

impl Side {
    #[inline(always)]
    pub fn b_if(is_b: bool) -> Self {
        if is_b { Self::B } else { Self::A }
    }

    #[inline(always)]
    pub fn other(self) -> Self {
        Self::b_if(self == Self::A)
    }
}

impl<T> Index<Side> for [T] {
    type Output = T;

    #[inline(always)]
    fn index(&self, side: Side) -> &T {
        &self[side as usize]
    }
}

impl<T> IndexMut<Side> for [T] {
    #[inline(always)]
    fn index_mut(&mut self, side: Side) -> &mut T {
        &mut self[side as usize]
    }
}
