//! Keys, and a table of who came before with the same key.

use crate::sets::Sets;
use glam::DVec3;

const NOBODY: u32 = u32::MAX;

/// Maps well-mixed keys to indices.
#[derive(Clone, Debug, Default)]
pub(super) struct Table(Vec<(u64, u32)>);

impl Table {
    pub fn reset(&mut self, most_keys: usize) {
        self.0.clear();
        self.0.resize((most_keys + most_keys / 4 + 1).next_power_of_two(), (0, NOBODY));
    }

    /// The key's index, which is `NOBODY` at first.
    pub fn entry(&mut self, key: u64) -> &mut u32 {
        let mask = self.0.len() - 1;
        let mut at = (key >> 32) as usize & mask;
        while self.0[at].1 != NOBODY && self.0[at].0 != key {
            at = (at + 1) & mask;
        }
        self.0[at].0 = key;
        &mut self.0[at].1
    }

    /// Joins `index` to the last one that had this key.
    pub fn link(&mut self, key: u64, index: u32, sets: &mut Sets) {
        match std::mem::replace(self.entry(key), index) {
            NOBODY => {}
            earlier => sets.join(earlier, index),
        }
    }
}

pub(super) fn mix(key: u64, word: u64) -> u64 {
    let product = u128::from(key ^ word) * 0x9E37_79B9_7F4A_7C15;
    product as u64 ^ (product >> 64) as u64
}

/// Equal for equal positions.
pub(super) fn position_key(point: DVec3) -> u64 {
    let DVec3 { x, y, z } = point + 0.0;
    mix(mix(x.to_bits(), 1).rotate_left(21) ^ mix(y.to_bits(), 2).rotate_left(42), z.to_bits())
}

/// Sorts as the two numbers do, and faster.
pub(super) fn sort_key([a, b]: [u32; 2]) -> u64 {
    u64::from(a) << 32 | u64::from(b)
}
