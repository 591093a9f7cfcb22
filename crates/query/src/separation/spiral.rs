//! Directions that cover the sphere evenly.

use glam::{DVec2, DVec3};

/// The cosine and sine of the golden angle.
const GOLDEN_TURN: DVec2 = DVec2::new(-0.737_368_878_078_319_7, 0.675_490_294_261_523_8);
/// The cosine and sine of one radian, by which each variant is turned from the last.
const VARIANT_TURN: DVec2 = DVec2::new(0.540_302_305_868_139_8, 0.841_470_984_807_896_5);

/// A Fibonacci spiral. No direction is more than `2.73 / sqrt(count)` radians from one of its unit vectors.
#[derive(Clone)]
pub(crate) struct Spiral {
    heading: DVec2,
    index: usize,
    count: usize,
    variant: usize,
}

impl Spiral {
    /// Each `variant` has other directions.
    pub fn new(count: usize, variant: usize) -> Self {
        let heading = (0..=variant).fold(DVec2::X, |heading, _| VARIANT_TURN.rotate(heading));
        Self { heading, index: 0, count, variant }
    }
}

impl Iterator for Spiral {
    type Item = DVec3;

    fn next(&mut self) -> Option<DVec3> {
        (self.index < self.count).then(|| {
            let height = 1.0 - (2 * self.index + 1) as f64 / self.count as f64;
            let DVec2 { x, y } = self.heading * (1.0 - height * height).sqrt();
            (self.heading, self.index) = (GOLDEN_TURN.rotate(self.heading), self.index + 1);
            DVec3::from_array([[x, y, height], [height, x, y], [y, height, x]][self.variant % 3])
        })
    }
}
