//! The files that a verb reads and writes.

use crate::answer::{Outcome, number};
use crate::progress::during;
use crate::terminal;
use obbtree::ObbTree;
use obbtree_io::{Parts, Reader, Summary};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

static READER: OnceLock<Reader> = OnceLock::new();

/// Lets a glTF's buffers be in these folders too. It comes before any reading.
pub fn allow_folders(folders: &[PathBuf]) {
    _ = READER.set(Reader::default().with_folders(folders));
}

/// All reading goes through it, so it knows every input.
pub fn reader() -> &'static Reader {
    READER.get_or_init(Reader::default)
}

/// All writing goes through this.
pub fn write(path: &Path, bytes: &[u8]) -> Outcome<()> {
    if reader().has_read(path) {
        return Err(format!("{}: the output would replace the input", path.display()).into());
    }
    Ok(obbtree_io::write_whole(path, bytes)?)
}

pub fn warn(path: &Path, notes: &[String]) {
    notes.iter().for_each(|note| terminal::complain(&format!("{}: {note}", path.display())));
}

pub fn open(path: &Path) -> Outcome<(ObbTree, Summary)> {
    let what = format!("reading {} and building its tree", path.display());
    let (tree, summary) = during(&what, || reader().read_tree_and_summary(path))?;
    warn(path, &summary.notes);
    Ok((tree, summary))
}

pub fn open_parts(path: &Path) -> Outcome<Parts> {
    let parts = during(&format!("reading {}", path.display()), || reader().read_parts(path))?;
    warn(path, &parts.notes);
    Ok(parts)
}

/// The factor that takes a file's lengths into another's unit, if both state one. Each is the metres in a length of 1.
pub fn scale_into(unit: Option<f64>, path: &Path, own_unit: Option<f64>) -> f64 {
    let scale = unit.zip(own_unit).map_or(1.0, |(unit, own)| own / unit);
    if scale != 1.0 {
        warn(path, &[format!("it is scaled by {}, to the unit of the first file", number(scale))]);
    }
    scale
}
