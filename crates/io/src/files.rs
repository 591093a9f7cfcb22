//! Everything that touches the file system by a caller's path.

use crate::{Cause, FileError, Mesh, Parts, Skin, Summary, parse_mesh};
use obbtree::ObbTree;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};

fn read(path: &Path) -> Result<Vec<u8>, FileError> {
    fs::read(path).map_err(|error| FileError::from(Cause::Io(error)).in_file(path))
}

/// Reads a mesh file, or the mesh of a saved tree. See [`parse_mesh`] for what becomes of its contents.
pub fn read_mesh(path: impl AsRef<Path>) -> Result<Mesh, FileError> {
    parse_mesh(&read(path.as_ref())?, path)
}

/// Opens a saved tree, or reads a mesh file and builds its tree.
pub fn read_tree(path: impl AsRef<Path>) -> Result<ObbTree, FileError> {
    Ok(read_tree_and_summary(path.as_ref())?.0)
}

/// The same, with what else the file says.
pub fn read_tree_and_summary(path: &Path) -> Result<(ObbTree, Summary), FileError> {
    crate::format::parse_tree(read(path)?, path)
}

/// Reads a file as its named parts, with their poses and the meshes that they share.
///
/// ```no_run
/// let (level, mut scene) = (obbtree_io::read_parts("level.glb")?, obbtree::Scene::new());
/// for (part, body) in level.parts.iter().zip(level.insert_into(&mut scene)?) {
///     scene.set_trigger(body, part.name.starts_with("trigger"))?;
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn read_parts(path: impl AsRef<Path>) -> Result<Parts, FileError> {
    crate::format::parse_parts(&read(path.as_ref())?, path.as_ref())
}

/// The file itself, and the buffers that it names if it is a glTF.
pub fn files_read_for(path: &Path) -> Vec<PathBuf> {
    // A pipe can be read only once.
    let bytes = if path.is_file() { fs::read(path).unwrap_or_default() } else { Vec::new() };
    [vec![path.to_owned()], crate::gltf::buffer_files(&bytes, path)].concat()
}

/// Reads the first skin of a glTF or GLB file, with the rigid meshes that hang on its bones.
pub fn read_skin(path: impl AsRef<Path>) -> Result<Skin, FileError> {
    let path = path.as_ref();
    crate::gltf::parse_skin(&read(path)?, path).map_err(|error| error.in_file(path))
}

/// Saves a tree. The file at `path` is replaced whole or not at all.
pub fn save_tree(tree: &ObbTree, path: impl AsRef<Path>) -> Result<(), FileError> {
    write_whole(path.as_ref(), &tree.to_bytes())
}

/// Writes beside the target, and renames once the bytes are on disk.
pub fn write_whole(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    static NEXT_DRAFT: AtomicU32 = AtomicU32::new(0);
    let write = || -> io::Result<()> {
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            // A pipe or device cannot be replaced.
            return fs::write(path, bytes);
        }
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let draft = target.with_file_name(format!(
            ".obbtree-{}-{}",
            std::process::id(),
            NEXT_DRAFT.fetch_add(1, Ordering::Relaxed)
        ));
        let mut file = File::create(&draft)?;
        let written =
            old.map_or(Ok(()), |old| file.set_permissions(old.permissions())).and_then(|()| file.write_all(bytes));
        written
            .and_then(|()| file.sync_all())
            .and_then(|()| fs::rename(&draft, &target))
            .inspect_err(|_| drop(fs::remove_file(&draft)))
    };
    write().map_err(|error| FileError::from(Cause::Io(error)).in_file(path))
}
