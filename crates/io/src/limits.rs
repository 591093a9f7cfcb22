//! What a small file may ask for. Each limit is checked before the work that it bounds.

use crate::Cause;

#[derive(Clone, Copy)]
pub(crate) struct Limit(u64, &'static str);

pub(crate) const PLACED_TRIANGLES: Limit = Limit(1 << 25, "triangles in a scene, with every instance counted");
pub(crate) const INSTANCES: Limit = Limit(1 << 22, "instances in a scene");
pub(crate) const NESTING: Limit = Limit(512, "levels of nesting");
pub(crate) const UNPACKED_BYTES: Limit = Limit(1 << 32, "unpacked bytes");
/// Meshes pack to about a tenth. This holds for archives that unpack to more than [`SMALL_ARCHIVE`] bytes.
pub(crate) const PACKING_RATIO: Limit = Limit(200, "unpacked bytes for each packed one");
pub(crate) const SMALL_ARCHIVE: u64 = 1 << 26;
/// Of glTF's morph targets and sets of joints, which each cost a pass over their vertices.
pub(crate) const DEFORMED_CORNERS: Limit = Limit(1 << 28, "corners to deform");

impl Limit {
    pub fn check(self, count: u64) -> Result<(), Cause> {
        if count <= self.0 { Ok(()) } else { Err(Cause::OverLimit(format!("{} {}", self.0, self.1))) }
    }
}
