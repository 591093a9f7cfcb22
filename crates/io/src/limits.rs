//! What a small file may ask for. Each limit is checked before the work that it bounds.

use crate::Cause;
use std::cell::Cell;

#[derive(Clone, Copy)]
pub(crate) struct Limit(u64, &'static str);

pub(crate) const PLACED_TRIANGLES: Limit =
    Limit(1 << 25, "triangles in a scene, with every instance counted that is copied");
pub(crate) const INSTANCES: Limit = Limit(1 << 22, "instances in a scene");
pub(crate) const NESTING: Limit = Limit(512, "levels of nesting");
const UNPACKED_BYTES: Limit = Limit(1 << 32, "unpacked bytes");
/// Meshes pack to about a tenth. This holds for files that unpack to more than [`SMALL_ARCHIVE`] bytes.
const PACKING_RATIO: Limit = Limit(200, "unpacked bytes for each packed one");
const SMALL_ARCHIVE: u64 = 1 << 26;
/// Of morph targets and sets of joints, which each cost a pass over their vertices.
pub(crate) const DEFORMED_CORNERS: Limit = Limit(1 << 28, "corners to deform");

impl Limit {
    pub fn check(self, count: u64) -> Result<(), Cause> {
        if count <= self.0 { Ok(()) } else { Err(Cause::OverLimit(format!("{} {}", self.0, self.1))) }
    }
}

/// Counts what a file has unpacked, by zip, Draco or meshopt.
pub(crate) struct Unpacking {
    /// The bytes of the file, and of those that it names.
    pub packed: Cell<u64>,
    unpacked: Cell<u64>,
}

impl Unpacking {
    pub fn of(file: &[u8]) -> Self {
        Self { packed: Cell::new(file.len() as u64), unpacked: Cell::new(0) }
    }

    pub fn add(&self, bytes: u64) -> Result<(), Cause> {
        self.unpacked.update(|sum| sum.saturating_add(bytes));
        UNPACKED_BYTES.check(self.unpacked.get())?;
        PACKING_RATIO.check(self.unpacked.get().saturating_sub(SMALL_ARCHIVE) / self.packed.get().max(1))
    }

    /// How many more bytes may be unpacked.
    #[cfg(feature = "draco")]
    pub fn room(&self) -> u64 {
        (SMALL_ARCHIVE + PACKING_RATIO.0 * self.packed.get()).min(UNPACKED_BYTES.0).saturating_sub(self.unpacked.get())
    }
}
