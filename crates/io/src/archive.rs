//! The zip archive of a 3MF or ZAE file.

use crate::Cause;
use crate::error::malformed;
use crate::limits::Unpacking;
use crate::text::quoted;
use std::io::{Cursor, Read};
use zip::ZipArchive;

pub(crate) struct Archive<'p> {
    archive: ZipArchive<Cursor<&'p [u8]>>,
    indices: foldhash::HashMap<String, usize>,
    unpacking: Unpacking,
}

/// Names of parts are the same whatever their letter case and escapes.
pub(crate) fn plain_name(name: &str) -> String {
    percent_encoding::percent_decode_str(name)
        .decode_utf8_lossy()
        .replace('\\', "/")
        .trim_start_matches('/')
        .to_lowercase()
}

fn damaged(error: impl std::fmt::Display) -> Cause {
    malformed(format!("its zip archive is damaged or cut off: {error}"))
}

impl<'p> Archive<'p> {
    pub fn open(bytes: &'p [u8]) -> Result<Self, Cause> {
        let archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let indices = archive
            .file_names()
            .enumerate()
            .filter_map(|(index, name)| Some((plain_name(&name.ok()?), index)))
            .collect();
        Ok(Self { archive, indices, unpacking: Unpacking::of(bytes) })
    }

    pub fn unpack(&mut self, name: &str) -> Result<Vec<u8>, Cause> {
        let index = self.indices.get(name).ok_or_else(|| malformed(format!("it has no part {}", quoted(name))))?;
        let (part, mut bytes) = (self.archive.by_index(*index).map_err(damaged)?, Vec::new());
        let size = part.size();
        self.unpacking.add(size)?;
        part.take(size + 1).read_to_end(&mut bytes).map_err(damaged)?;
        if bytes.len() as u64 == size { Ok(bytes) } else { Err(damaged("a part is not of the size that it claims")) }
    }

    pub fn has(&self, name: &str) -> bool {
        self.indices.contains_key(name)
    }

    /// The first part whose name ends so.
    pub fn first_ending_in(&self, endings: &[&str]) -> Option<String> {
        let names = self.indices.iter().filter(|(name, _)| endings.iter().any(|ending| name.ends_with(ending)));
        names.min_by_key(|entry| entry.1).map(|entry| entry.0.clone())
    }
}
