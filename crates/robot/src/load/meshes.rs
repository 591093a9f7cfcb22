//! Finds and reads the meshes that a URDF names, each once.

use crate::Cause;
use obbtree::glam::DVec3;
use obbtree::{BuildOptions, Error, ObbTree};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(super) struct Meshes<'m> {
    folder: PathBuf,
    packages: &'m [PathBuf],
    read: &'m mut BTreeMap<String, Arc<ObbTree>>,
    /// By name, and the bits of the scale.
    scaled: BTreeMap<(String, [u64; 3]), Result<Arc<ObbTree>, Error>>,
}

impl<'m> Meshes<'m> {
    pub fn new(urdf: &Path, packages: &'m [PathBuf], read: &'m mut BTreeMap<String, Arc<ObbTree>>) -> Self {
        let urdf = std::path::absolute(urdf).unwrap_or_else(|_| urdf.to_owned());
        Self { folder: urdf.parent().unwrap_or(&urdf).to_owned(), packages, read, scaled: BTreeMap::new() }
    }

    /// Where a mesh may be. A folder may hold the package, or be it.
    fn places(&self, name: &str) -> Vec<PathBuf> {
        let Some(rest) = name.strip_prefix("package://").or(name.strip_prefix("model://")) else {
            return vec![self.folder.join(name.strip_prefix("file://").unwrap_or(name))];
        };
        let (package, within) = rest.split_once('/').unwrap_or((rest, ""));
        let (within, mut places) = (within.trim_start_matches('/'), Vec::new());
        let above = self.folder.canonicalize().unwrap_or_else(|_| self.folder.clone());
        for folder in self.packages.iter().map(PathBuf::as_path).chain(above.ancestors()) {
            let is_package = folder.ends_with(package);
            for place in is_package.then(|| folder.join(within)).into_iter().chain([folder.join(package).join(within)])
            {
                if !places.contains(&place) {
                    places.push(place);
                }
            }
        }
        places
    }

    fn unscaled(&mut self, name: &str) -> Result<Arc<ObbTree>, Cause> {
        if let Some(tree) = self.read.get(name) {
            return Ok(tree.clone());
        } else if name.contains("$(") || name.contains("${") {
            return Err(Cause::Xacro);
        }
        let sought = self.places(name);
        let Some(path) = sought.iter().find(|path| path.is_file()) else {
            return Err(Cause::MissingMesh { mesh: name.into(), sought });
        };
        let tree = Arc::new(obbtree_io::read_tree(path).map_err(Cause::Mesh)?);
        self.read.insert(name.into(), tree.clone());
        Ok(tree)
    }

    /// The scale is baked into the vertices, so that every pose stays rigid. The inner error is that of the scale.
    pub fn scaled(&mut self, name: &str, scale: [f64; 3]) -> Result<Result<Arc<ObbTree>, Error>, Cause> {
        let tree = self.unscaled(name.trim())?;
        if scale == [1.0; 3] {
            return Ok(Ok(tree));
        }
        let bake = || {
            let vertices: Vec<DVec3> = tree.positions().into_iter().map(|vertex| vertex * DVec3::from(scale)).collect();
            ObbTree::from_f64(&vertices, tree.triangles(), BuildOptions::default()).map(Arc::new)
        };
        Ok(self.scaled.entry((name.into(), scale.map(f64::to_bits))).or_insert_with(bake).clone())
    }
}
