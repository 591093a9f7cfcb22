//! Everything that touches the file system by a caller's path.

use crate::{Cause, FileError, Mesh, Parts, Skin, Summary};
use obbtree::ObbTree;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

/// Reads files. By default a glTF's buffers must be in its own folder or below, so that a file from a stranger cannot
/// read another into its vertices. The free functions of this crate use that default.
///
/// ```no_run
/// let tree = obbtree_io::Reader::default().with_folder("assets").read_tree("assets/models/crate.gltf")?;
/// # Ok::<(), obbtree_io::FileError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Reader {
    folders: Vec<PathBuf>,
    /// Clones share it.
    opened: Arc<Mutex<Vec<PathBuf>>>,
}

/// A file that is being read, beside which others may be sought.
#[derive(Clone, Copy)]
pub(crate) struct Origin<'o> {
    pub path: &'o Path,
    pub reader: &'o Reader,
}

impl Reader {
    /// Lets buffers be in this folder or below it too.
    #[must_use]
    pub fn with_folder(mut self, folder: impl Into<PathBuf>) -> Self {
        self.folders.push(folder.into());
        self
    }

    /// The same for several.
    #[must_use]
    pub fn with_folders(self, folders: impl IntoIterator<Item: Into<PathBuf>>) -> Self {
        folders.into_iter().fold(self, Self::with_folder)
    }

    /// As [`read_mesh`].
    pub fn read_mesh(&self, path: impl AsRef<Path>) -> Result<Mesh, FileError> {
        let path = path.as_ref();
        crate::format::parse(&self.read(path)?, path, Some(Origin { path, reader: self }))
    }

    /// As [`read_tree`].
    pub fn read_tree(&self, path: impl AsRef<Path>) -> Result<ObbTree, FileError> {
        Ok(self.read_tree_and_summary(path.as_ref())?.0)
    }

    #[doc(hidden)]
    pub fn read_tree_and_summary(&self, path: &Path) -> Result<(ObbTree, Summary), FileError> {
        crate::format::parse_tree(self.read(path)?, Origin { path, reader: self })
    }

    /// As [`read_parts`].
    pub fn read_parts(&self, path: impl AsRef<Path>) -> Result<Parts, FileError> {
        let path = path.as_ref();
        crate::format::parse_parts(&self.read(path)?, Origin { path, reader: self })
    }

    /// As [`read_skin`].
    pub fn read_skin(&self, path: impl AsRef<Path>) -> Result<Skin, FileError> {
        let path = path.as_ref();
        crate::gltf::parse_skin(&self.read(path)?, Origin { path, reader: self }).map_err(|error| error.in_file(path))
    }

    /// Whether this reader or a clone has read the file, under any name.
    pub fn has_read(&self, path: &Path) -> bool {
        let opened = self.opened.lock().unwrap_or_else(PoisonError::into_inner);
        path.canonicalize().is_ok_and(|path| opened.iter().any(|own| own.canonicalize().is_ok_and(|own| own == path)))
    }

    #[doc(hidden)]
    pub fn read(&self, path: &Path) -> Result<Vec<u8>, FileError> {
        self.remember(path);
        fs::read(path).map_err(|error| FileError::from(Cause::Io(error)).in_file(path))
    }

    fn remember(&self, path: &Path) {
        self.opened.lock().unwrap_or_else(PoisonError::into_inner).push(path.to_owned());
    }
}

impl Origin<'_> {
    /// The file that a relative name stands for, if it may be read. Links are followed before that is judged.
    pub fn resolve(&self, name: &str) -> Result<PathBuf, Cause> {
        let (file, own_folder) = (self.path.with_file_name(name), self.path.with_file_name("."));
        // For a file that is missing the nearest folder decides, so that no error tells what exists elsewhere.
        let real = own_folder.join(name).ancestors().find_map(|path| path.canonicalize().ok()).unwrap_or_default();
        let mut folders = self.reader.folders.iter().chain([&own_folder]).filter_map(|own| own.canonicalize().ok());
        if !folders.any(|folder| real.starts_with(folder)) {
            return Err(Cause::OutsideFolder(name.into()));
        }
        self.reader.remember(&file);
        Ok(file)
    }
}

/// Reads a mesh file, or the mesh of a saved tree. See [`parse_mesh`](crate::parse_mesh) for what becomes of its
/// contents.
pub fn read_mesh(path: impl AsRef<Path>) -> Result<Mesh, FileError> {
    Reader::default().read_mesh(path)
}

/// Opens a saved tree, or reads a mesh file and builds its tree.
pub fn read_tree(path: impl AsRef<Path>) -> Result<ObbTree, FileError> {
    Reader::default().read_tree(path)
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
    Reader::default().read_parts(path)
}

/// Reads the first skin of a glTF or GLB file, with the rigid meshes that hang on its bones.
pub fn read_skin(path: impl AsRef<Path>) -> Result<Skin, FileError> {
    Reader::default().read_skin(path)
}

/// Saves a tree. The file at `path` is replaced whole or not at all.
pub fn save_tree(tree: &ObbTree, path: impl AsRef<Path>) -> Result<(), FileError> {
    write_whole(path.as_ref(), &tree.to_bytes())
}

/// Replaces a file whole or not at all. It keeps its permissions, and a link to it stays one.
pub fn write_whole(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    let write = || -> io::Result<()> {
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            // A pipe or device cannot be replaced.
            return fs::write(path, bytes);
        }
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let mut draft = tempfile::Builder::new().make_in(target.with_file_name("."), |path| File::create_new(path))?;
        old.map_or(Ok(()), |old| draft.as_file().set_permissions(old.permissions()))?;
        draft.write_all(bytes).and_then(|()| draft.as_file().sync_all())?;
        Ok(draft.persist(target).map(drop)?)
    };
    write().map_err(|error| FileError::from(Cause::Io(error)).in_file(path))
}
