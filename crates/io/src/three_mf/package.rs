//! The zip archive of a 3MF file.

use crate::error::malformed;
use crate::limits::{PACKING_RATIO, SMALL_ARCHIVE, UNPACKED_BYTES};
use crate::text::{decode, quoted};
use crate::xml::{self, Item};
use crate::{Cause, FileError};
use std::io::{Cursor, Read};
use zip::ZipArchive;

pub(super) struct Package<'p> {
    archive: ZipArchive<Cursor<&'p [u8]>>,
    indices: foldhash::HashMap<String, usize>,
    packed: u64,
    unpacked: u64,
}

/// Names of parts are the same whatever their letter case and escapes.
pub(super) fn plain_name(name: &str) -> String {
    percent_encoding::percent_decode_str(name)
        .decode_utf8_lossy()
        .replace('\\', "/")
        .trim_start_matches('/')
        .to_lowercase()
}

fn damaged(error: impl std::fmt::Display) -> Cause {
    malformed(format!("its zip archive is damaged or cut off: {error}"))
}

impl<'p> Package<'p> {
    pub fn open(bytes: &'p [u8]) -> Result<Self, Cause> {
        let archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let indices = archive
            .file_names()
            .enumerate()
            .filter_map(|(index, name)| Some((plain_name(&name.ok()?), index)))
            .collect();
        Ok(Self { archive, indices, packed: bytes.len() as u64, unpacked: 0 })
    }

    pub fn unpack(&mut self, name: &str) -> Result<Vec<u8>, Cause> {
        let index = self.indices.get(name).ok_or_else(|| malformed(format!("it has no part {}", quoted(name))))?;
        let (part, mut bytes) = (self.archive.by_index(*index).map_err(damaged)?, Vec::new());
        let size = part.size();
        self.unpacked = self.unpacked.saturating_add(size);
        UNPACKED_BYTES.check(self.unpacked)?;
        PACKING_RATIO.check(self.unpacked.saturating_sub(SMALL_ARCHIVE) / self.packed)?;
        part.take(size + 1).read_to_end(&mut bytes).map_err(damaged)?;
        if bytes.len() as u64 == size { Ok(bytes) } else { Err(damaged("a part is not of the size that it claims")) }
    }

    /// The name of the model that has the build.
    pub fn root(&mut self) -> Result<String, FileError> {
        let mut root = Some("3d/3dmodel.model".to_owned()).filter(|usual| self.indices.contains_key(usual));
        if self.indices.contains_key("_rels/.rels") {
            xml::read(&decode(&self.unpack("_rels/.rels")?), |item| {
                if let Item::Start(tag) = item
                    && tag.get("Type").is_some_and(|kind| kind.ends_with("/3dmodel"))
                {
                    root = Some(plain_name(&tag.require("Target")?));
                }
                Ok(())
            })?;
        }
        root.ok_or_else(|| Cause::Unsupported("zip compression, other than that of a 3MF file,".into()).into())
    }
}
