//! Eigenvectors of a symmetric 3x3 matrix, without trigonometry, so that every platform gets the same bits.

use glam::{DMat3, DVec3};

/// The eigenvalues and eigenvectors of a symmetric matrix.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Eigen {
    /// Largest first.
    pub values: [f64; 3],
    /// A right-handed orthonormal frame, also where values repeat or are zero.
    pub vectors: [DVec3; 3],
}

impl Eigen {
    /// Solves a symmetric matrix, to within rounding of its largest entry. A matrix that is not finite gives
    /// values that are not finite.
    #[inline]
    pub fn of_symmetric(matrix: DMat3) -> Self {
        let diagonal = matrix.diagonal();
        let mean = diagonal.element_sum() / 3.0;
        let shifted = matrix - DMat3::from_diagonal(DVec3::splat(mean));
        let size = shifted.x_axis.abs().max(shifted.y_axis.abs()).max(shifted.z_axis.abs()).max_element();
        if size <= (mean.abs() * 1e-15).max(f64::MIN_POSITIVE) {
            return Self { values: [mean; 3], vectors: DVec3::AXES };
        }
        let scaled = shifted * (1.0 / size);
        // The first shift leaves a trace of rounding errors, which matters when the matrix is nearly isotropic.
        let scaled = scaled - DMat3::from_diagonal(DVec3::splat(scaled.diagonal().element_sum() / 3.0));
        let (lone, is_largest) = most_distinct_vector(scaled);
        let (major, minor) = solve_plane(scaled, lone);
        let [x, y] = if is_largest { [lone, major] } else { [major, minor] };
        let vectors = [x, y, x.cross(y)];
        let [first, second, third] = vectors.map(|v| v.dot(matrix * v));
        Self { values: [first.max(second), second, third.min(second)], vectors }
    }
}

/// For a traceless matrix: the eigenvector whose value lies farthest from the other two, which is always well
/// conditioned, and whether that value is the largest.
#[inline]
fn most_distinct_vector(m: DMat3) -> (DVec3, bool) {
    let p2 = (m.x_axis.length_squared() + m.y_axis.length_squared() + m.z_axis.length_squared()) / 6.0;
    let (p, det) = (p2.sqrt(), m.determinant());
    // Eigenvalues are p * root, where root^3 - 3 root = det / p^3; the outer root is in [sqrt 3, 2].
    let c = det.abs() / (p2 * p);
    let mut root = 1.732_2 + c * (0.162_3 - 0.014_25 * c);
    for _ in 0..3 {
        root -= (root * (root * root - 3.0) - c) / (3.0 * (root * root - 1.0));
    }
    let flat = m - DMat3::from_diagonal(DVec3::splat((p * root).copysign(det)));
    let longer = |a: DVec3, b: DVec3| if a.length_squared() > b.length_squared() { a } else { b };
    let (x, y, z) = (flat.x_axis, flat.y_axis, flat.z_axis);
    (longer(longer(x.cross(y), y.cross(z)), z.cross(x)).normalize_or(DVec3::X), det.is_sign_positive())
}

/// The two eigenvectors across `normal`, the one of larger value first.
#[inline]
fn solve_plane(m: DMat3, normal: DVec3) -> (DVec3, DVec3) {
    let (u, v) = normal.any_orthonormal_pair();
    let (half_gap, skew) = (0.5 * (u.dot(m * u) - v.dot(m * v)), u.dot(m * v));
    let long = half_gap.abs() + (half_gap * half_gap + skew * skew).sqrt() + 1e-100;
    let (cos, sin) = if half_gap >= 0.0 { (long, skew) } else { (skew, long) };
    let scale = 1.0 / (cos * cos + sin * sin).sqrt();
    ((u * cos + v * sin) * scale, (v * cos - u * sin) * scale)
}
