use glam::DVec3;

/// The coordinate axes, the diagonals of the faces, and those of the cube.
#[rustfmt::skip]
const DIRECTIONS: [[i8; 3]; 13] = [
    [1, 0, 0], [0, 1, 0], [0, 0, 1],
    [1, 1, 0], [1, -1, 0], [1, 0, 1], [1, 0, -1], [0, 1, 1], [0, 1, -1],
    [1, 1, 1], [1, 1, -1], [1, -1, 1], [1, -1, -1],
];

/// A polytope with `K` faces in fixed directions: a box with its corners cut off (14), its edges (18), or both (26).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Kdop<const K: usize> {
    heights: [f64; K],
}

impl<const K: usize> Kdop<K> {
    /// The outward direction of each face, with coordinates of -1, 0 or 1. The second half is opposite the first.
    pub const DIRECTIONS: [DVec3; K] = {
        assert!(K == 14 || K == 18 || K == 26, "a k-DOP has 14, 18 or 26 faces");
        let (mut directions, mut face) = ([DVec3::ZERO; K], 0);
        while face < K {
            let (slab, sign) = (face % (K / 2), if face < K / 2 { 1 } else { -1 });
            let [x, y, z] = DIRECTIONS[if K == 14 && slab >= 3 { slab + 6 } else { slab }];
            directions[face] = DVec3::new((x * sign) as f64, (y * sign) as f64, (z * sign) as f64);
            face += 1;
        }
        directions
    };

    /// The least polytope around points.
    pub fn around(points: impl IntoIterator<Item = DVec3>) -> Self {
        let mut heights = [f64::MIN; K];
        for point in points {
            heights
                .iter_mut()
                .zip(Self::DIRECTIONS)
                .for_each(|(height, direction)| *height = height.max(direction.dot(point)));
        }
        Self { heights }
    }

    /// For each of [`Kdop::DIRECTIONS`], the greatest dot product of a point with it.
    #[inline]
    pub fn heights(&self) -> &[f64; K] {
        &self.heights
    }

    /// Whether the point is on or inside it.
    pub fn contains(&self, point: DVec3) -> bool {
        self.overlaps(&Self::around([point]))
    }

    /// For two in one frame: false if any slab separates them.
    #[inline]
    pub fn overlaps(&self, other: &Self) -> bool {
        (0..K).all(|face| self.heights[face] + other.heights[(face + K / 2) % K] >= 0.0)
    }

    /// Writes a direction as a sum of three faces' directions, with weights that are not negative. The same sum of
    /// their heights bounds the polytope along it.
    pub(crate) fn split(direction: DVec3) -> [(usize, f64); 3] {
        let mut order = [0, 1, 2];
        order.sort_unstable_by(|&i, &j| direction[j].abs().total_cmp(&direction[i].abs()));
        let ([x, y, z], [u, v, w]) =
            (order.map(|i| direction[i].abs()), order.map(|i| DVec3::AXES[i] * direction[i].signum()));
        let terms = match K {
            14 => [(u, x - z), (v, y - z), (u + v + w, z)],
            18 if x >= y + z => [(u, x - (y + z)), (u + v, y), (u + w, z)],
            18 => [(u + v, (x + y - z) / 2.0), (u + w, (x - y + z) / 2.0), (v + w, (y + z - x) / 2.0)],
            _ => [(u, x - y), (u + v, y - z), (u + v + w, z)],
        };
        terms.map(|(face, weight)| (Self::DIRECTIONS.iter().position(|&known| known == face).unwrap_or(0), weight))
    }
}
