//! Finds the triangles that have the same corners.

use super::sorted_by_vertex;

/// What is stored at one set of corners. Only the first triangle there has it; the others have zeros.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Face {
    pub copies: u32,
    /// The copies that wind as the first does, less those that wind against it. A two-sided face has 0.
    pub lean: i32,
}

/// A triangle with two equal corners is no face.
pub(super) fn count(corners: &[[u32; 3]], vertex_count: usize) -> Vec<Face> {
    let keyed = (0_u32..).zip(corners).filter_map(|(triangle, &[a, b, c])| {
        let (low, high) = (a.min(b).min(c), a.max(b).max(c));
        (a != b && b != c && c != a).then_some((
            low,
            u64::from(a ^ b ^ c ^ low ^ high) << 32 | u64::from(high),
            triangle,
        ))
    });
    let rises = |triangle: u32| {
        let [a, b, c] = corners[triangle as usize];
        (a < b) ^ (b < c) ^ (c < a)
    };
    let mut faces = vec![Face::default(); corners.len()];
    for copies in sorted_by_vertex(keyed, |key| key.0, vertex_count).chunk_by(|x, y| (x.0, x.1) == (y.0, y.1)) {
        let first = copies[0].2;
        let lean = copies.iter().map(|copy| if rises(copy.2) == rises(first) { 1 } else { -1 }).sum();
        faces[first as usize] = Face { copies: copies.len() as u32, lean };
    }
    faces
}
