//! Box against box: the 15 axes.

use super::{Real, V3};

/// An oriented box in each lane. The axes are orthonormal, of either hand.
#[derive(Clone, Copy, Debug)]
pub struct Boxes<T> {
    pub axes: [V3<T>; 3],
    pub center: V3<T>,
    pub half: V3<T>,
}

impl<T: Real> Boxes<T> {
    /// How far the box reaches from its centre along `direction`, in units of that vector's length.
    #[inline(always)]
    pub fn reach(&self, direction: V3<T>) -> T {
        direction.along(&self.axes).abs().dot(self.half)
    }

    /// Takes the axes as the edges of a parallelepiped, and gives a box around that. It keeps the direction of the
    /// first edge and the plane of the first two, which must not be parallel.
    #[inline(always)]
    pub fn around_parallelepiped(&self) -> Self {
        let (x, z) = (self.axes[0] * self.axes[0].inverse_length(), self.axes[0].cross(self.axes[1]));
        let y = (z * z.inverse_length()).cross(x);
        let y = y * y.inverse_length();
        let z = x.cross(y);
        Self { axes: [x, y, z], center: self.center, half: V3([self.reach(x), self.reach(y), self.reach(z)]) }
    }

    /// An eighth of the surface.
    #[inline(always)]
    pub fn area(&self) -> T {
        let [x, y, z] = self.half.0;
        x.mul_add(y + z, y * z)
    }
}

/// Box B as box A sees it. Each method is the gap between their projections on one axis.
pub(crate) struct Relative<T> {
    /// `rotation[i].0[j]` is `A_i . B_j`.
    pub rotation: [V3<T>; 3],
    /// B's centre on A's axes.
    pub translation: V3<T>,
    pub a: V3<T>,
    pub b: V3<T>,
}

impl<T: Real> Relative<T> {
    #[inline(always)]
    pub fn new(a: &Boxes<T>, b: &Boxes<T>) -> Self {
        let rotation = [a.axes[0].along(&b.axes), a.axes[1].along(&b.axes), a.axes[2].along(&b.axes)];
        Self { rotation, translation: (b.center - a.center).along(&a.axes), a: a.half, b: b.half }
    }

    /// The axis `A_i`.
    #[inline(always)]
    pub fn face_of_a(&self, i: usize) -> T {
        self.translation.0[i].abs() - self.rotation[i].abs().dot_add(self.b, self.a.0[i])
    }

    /// The offset along `A_i`, as a share of that at which the projections separate.
    #[inline(always)]
    fn share_of_a(&self, i: usize) -> T {
        self.translation.0[i] / self.rotation[i].abs().dot_add(self.b, self.a.0[i])
    }

    /// The axis `B_j`.
    #[inline(always)]
    pub fn face_of_b(&self, j: usize) -> T {
        let axis = V3([self.rotation[0].0[j], self.rotation[1].0[j], self.rotation[2].0[j]]);
        self.translation.dot(axis).abs() - axis.abs().dot_add(self.a, self.b.0[j])
    }

    /// The axis `A_i x B_j`, at its own length, which is at most 1. Parallel edges give 0.
    #[inline(always)]
    pub fn edges(&self, i: usize, j: usize) -> T {
        let (i1, i2, j1, j2) = ((i + 1) % 3, (i + 2) % 3, (j + 1) % 3, (j + 2) % 3);
        let (r, t, a, b) = (&self.rotation, self.translation.0, self.a.0, self.b.0);
        let centers = t[i2].mul_add(r[i1].0[j], -(t[i1] * r[i2].0[j])).abs();
        let past_a = (-a[i1]).mul_add(r[i2].0[j].abs(), (-a[i2]).mul_add(r[i1].0[j].abs(), centers));
        (-b[j1]).mul_add(r[i].0[j2].abs(), (-b[j2]).mul_add(r[i].0[j1].abs(), past_a))
    }

    #[inline(always)]
    fn faces(&self) -> [V3<T>; 2] {
        [
            V3([self.face_of_a(0), self.face_of_a(1), self.face_of_a(2)]),
            V3([self.face_of_b(0), self.face_of_b(1), self.face_of_b(2)]),
        ]
    }

    #[inline(always)]
    pub fn edges_of_a(&self, i: usize) -> T {
        self.edges(i, 0).max(self.edges(i, 1)).max(self.edges(i, 2))
    }
}

/// Positive where the boxes are apart, by the six face axes and the cross products of each box's first `EDGES` axes.
/// So 3 gives all 15 axes, and 0 gives SAT-lite. A tree's boxes are thinnest along their last axis, and with 2 they
/// let through about 1% more pairs than with 3.
#[inline(always)]
pub fn boxes_apart<T: Real, const EDGES: usize>(a: &Boxes<T>, b: &Boxes<T>, slack: T) -> T {
    let pair = Relative::new(a, b);
    let [of_a, of_b] = pair.faces();
    let mut gap = of_a.greatest().max(of_b.greatest());
    for i in 0..EDGES {
        for j in 0..EDGES {
            gap = gap.max(pair.edges(i, j));
        }
    }
    gap - slack
}

/// Like [`boxes_apart`], by the eight axes that rule out most in a tree, where a box's first axis is its longest.
#[inline(always)]
pub fn boxes_roughly_apart<T: Real>(a: &Boxes<T>, b: &Boxes<T>, slack: T) -> T {
    shared!(slack, {
        let pair = Relative::new(a, b);
        let of_a = pair.face_of_a(0).max(pair.face_of_a(1)).max(pair.face_of_a(2));
        let edges = pair.edges(0, 0).max(pair.edges(0, 1)).max(pair.edges(1, 0));
        of_a.max(pair.face_of_b(1).max(pair.face_of_b(2))).max(edges) - slack
    })
}

/// The priority of a pair in a best-first search, lowest first. It is how shallow their overlap is:
/// 0 where the centres coincide, and up to 3 where only the corners touch.
#[inline(always)]
pub fn boxes_priority<T: Real>(a: &Boxes<T>, b: &Boxes<T>) -> T {
    let pair = Relative::new(a, b);
    V3([pair.share_of_a(0), pair.share_of_a(1), pair.share_of_a(2)]).square()
}

/// The gap along the direction in which B lies from A, as far as A's axes tell. Far apart it is much tighter
/// than any of the 15 axes.
#[inline(always)]
fn gap_toward<T: Real>(pair: &Relative<T>, faces: V3<T>) -> T {
    let (zero, lengths) = (pair.a.0[0].constant(0.0), faces.positive_part());
    let signed = |i: usize| pair.translation.0[i].if_less(zero, -lengths.0[i], lengths.0[i]);
    let on_b = pair.rotation[0].mul_add(signed(0), pair.rotation[1].mul_add(signed(1), pair.rotation[2] * signed(2)));
    (lengths.dot(pair.translation.abs() - pair.a) - on_b.abs().dot(pair.b)) * lengths.inverse_length()
}

/// The largest of some lower bounds on the distance. The edge axes are left short of unit length, which only lowers
/// theirs.
#[inline(always)]
pub fn boxes_gap<T: Real>(a: &Boxes<T>, b: &Boxes<T>) -> T {
    shared!(a.half.0[0], {
        let pair = Relative::new(a, b);
        let of_a = V3([pair.face_of_a(0), pair.face_of_a(1), pair.face_of_a(2)]);
        let edges = pair.edges(0, 0).max(pair.edges(0, 1)).max(pair.edges(1, 0));
        gap_toward(&pair, of_a).max(pair.face_of_b(1).max(pair.face_of_b(2))).max(edges)
    })
}
