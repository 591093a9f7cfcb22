//! A stretched box against a box, by the axes of [`boxes_roughly_apart`](super::boxes_roughly_apart).

use super::{Boxes, Real, Relative, V3};

/// The points whose offset from the centre, along each normal, is within that half-extent.
#[derive(Clone, Copy, Debug)]
pub struct Parallelepiped<T> {
    /// Its axes are the normals of the faces, and no longer than 1. A triangle can be tested against it as it is.
    pub slabs: Boxes<T>,
    /// No longer than 1. Edge `i` is at right angles to the other two normals.
    pub edges: [V3<T>; 3],
    /// It reaches this times a half-extent along that edge.
    pub edge_scale: T,
    /// This times a normal is the cross product of the other two edges, times the `edge_scale`.
    pub cross_scale: T,
}

/// Positive where they are apart.
#[inline(always)]
pub fn parallelepiped_roughly_apart<T: Real>(a: &Parallelepiped<T>, b: &Boxes<T>, slack: T) -> T {
    shared!(slack, {
        let by_normals = Relative::new(&a.slabs, b);
        let of_a = by_normals.face_of_a(0).max(by_normals.face_of_a(1)).max(by_normals.face_of_a(2));
        // `n[i].0[j]` is normal i on B's axis j, and `e[i].0[j]` the same for edge i.
        let (n, e) =
            (by_normals.rotation, [a.edges[0].along(&b.axes), a.edges[1].along(&b.axes), a.edges[2].along(&b.axes)]);
        let t = (b.center - a.slabs.center).along(&b.axes).0;
        let (along_edges, across_edges) = (a.slabs.half * a.edge_scale, (a.slabs.half * a.cross_scale).0);
        let mut gap = of_a;
        for j in [1, 2] {
            gap = gap.max(t[j].abs() - V3([e[0].0[j], e[1].0[j], e[2].0[j]]).abs().dot_add(along_edges, b.half.0[j]));
        }
        for (i, j) in [(0, 0), (0, 1), (1, 0)] {
            let (i1, i2, j1, j2) = ((i + 1) % 3, (i + 2) % 3, (j + 1) % 3, (j + 2) % 3);
            let centers = t[j1].mul_add(e[i].0[j2], -(t[j2] * e[i].0[j1])).abs();
            let past_a =
                (-across_edges[i1]).mul_add(n[i2].0[j].abs(), (-across_edges[i2]).mul_add(n[i1].0[j].abs(), centers));
            gap = gap.max((-b.half.0[j1]).mul_add(e[i].0[j2].abs(), (-b.half.0[j2]).mul_add(e[i].0[j1].abs(), past_a)));
        }
        gap - slack
    })
}
