//! Finds and reads the meshes that a URDF names, each once.

use super::LoadOptions;
use crate::Cause;
use crate::error::malformed;
use obbtree::glam::{DMat3, DVec3};
use obbtree::{BuildOptions, Collider, ObbTree};
use obbtree_io::Reader;
use obbtree_io::xml::{self, Item};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// From a glTF's axes, with y up, to a URDF's.
const Y_UP_TO_Z_UP: DMat3 = DMat3::from_cols(DVec3::X, DVec3::Z, DVec3::NEG_Y);

pub(super) struct Meshes<'m> {
    folder: PathBuf,
    options: &'m LoadOptions,
    reader: &'m Reader,
    read: &'m mut BTreeMap<String, Arc<ObbTree>>,
    /// By name, and the bits of the scale.
    colliders: BTreeMap<(String, [u64; 3]), Collider>,
    /// The folders that may be each package.
    packages: BTreeMap<String, Vec<PathBuf>>,
}

impl<'m> Meshes<'m> {
    pub fn new(
        urdf: &Path,
        options: &'m LoadOptions,
        reader: &'m Reader,
        read: &'m mut BTreeMap<String, Arc<ObbTree>>,
    ) -> Self {
        let urdf = std::path::absolute(urdf).unwrap_or_else(|_| urdf.to_owned());
        let folder = urdf.parent().unwrap_or(&urdf).to_owned();
        Self { folder, options, reader, read, colliders: BTreeMap::new(), packages: BTreeMap::new() }
    }

    /// The name in a folder's `package.xml`.
    fn name_in_manifest(&self, folder: &Path) -> Option<String> {
        let path = Some(folder.join("package.xml")).filter(|path| path.is_file())?;
        let (bytes, mut open, mut name) = (self.reader.read(&path).ok()?, Vec::new(), String::new());
        let outcome = xml::read(&xml::decode(&bytes).ok()?, |item| {
            match item {
                Item::Start(tag) => open.push(tag.name() == "name"),
                Item::End => _ = open.pop(),
                Item::Text(text) => name += if open == [false, true] { text.trim() } else { "" },
            }
            Ok(())
        });
        outcome.ok().map(|()| name)
    }

    /// A folder may be the package, by its manifest or its own name, or may hold it.
    fn find_package(&self, package: &str) -> Vec<PathBuf> {
        let is_package =
            |folder: &&Path| folder.ends_with(package) || self.name_in_manifest(folder).as_deref() == Some(package);
        let (above, mut roots) = (self.folder.canonicalize().unwrap_or_else(|_| self.folder.clone()), Vec::new());
        for folder in &self.options.packages {
            roots.extend(
                Some(&**folder).filter(is_package).map(Path::to_owned).into_iter().chain([folder.join(package)]),
            );
            let mut within: Vec<PathBuf> =
                folder.read_dir().into_iter().flatten().flatten().map(|own| own.path()).collect();
            within.sort();
            roots.extend(within.into_iter().filter(|own| !own.ends_with(package) && is_package(&&**own)));
        }
        for folder in above.ancestors() {
            let own = Some(folder).filter(is_package).map(Path::to_owned).into_iter().chain([folder.join(package)]);
            roots.extend(own.filter(|root| !roots.contains(root)).collect::<Vec<_>>());
        }
        roots
    }

    /// The folders where a mesh may be, and its path within them.
    fn places<'n>(&mut self, name: &'n str) -> (Vec<PathBuf>, &'n str) {
        let Some(rest) = name.strip_prefix("package://").or(name.strip_prefix("model://")) else {
            let path = name.strip_prefix("file://").unwrap_or(name);
            let others = self.options.packages.iter().filter(|_| Path::new(path).is_relative());
            return ([&self.folder].into_iter().chain(others).cloned().collect(), path);
        };
        let (package, within) = rest.split_once('/').unwrap_or((rest, ""));
        if !self.packages.contains_key(package) {
            self.packages.insert(package.into(), self.find_package(package));
        }
        (self.packages[package].clone(), within.trim_start_matches('/'))
    }

    fn tree(&mut self, name: &str, link: &str) -> Result<Arc<ObbTree>, Cause> {
        if let Some(tree) = self.read.get(name) {
            return Ok(tree.clone());
        }
        let (roots, within) = self.places(name);
        let Some(root) = roots.iter().find(|root| root.join(within).is_file()) else {
            let sought = roots.iter().map(|root| root.join(within)).collect();
            return Err(Cause::MissingMesh { link: link.into(), mesh: name.into(), sought });
        };
        // Only a plain name gives a package: one such as `..` would open any folder above to a glTF's buffers.
        let own =
            Some(root).filter(|root| root.file_name().is_some() && !name.contains("://.") && !name.contains(":///"));
        let reader = self.reader.clone().with_folders(self.options.packages.iter().chain(own));
        let tree = reader
            .read_tree(root.join(within))
            .map_err(|error| Cause::Mesh { link: link.into(), error: Box::new(error) })?;
        Ok(self.read.entry(name.into()).or_insert(Arc::new(tree)).clone())
    }

    /// The scale is baked into the vertices, so that every pose stays rigid.
    pub fn collider(&mut self, name: &str, scale: DVec3, link: &str) -> Result<Collider, Cause> {
        let key = (name.to_owned(), scale.to_array().map(f64::to_bits));
        if let Some(known) = self.colliders.get(&key) {
            return Ok(known.clone());
        }
        let is_gltf = [".gltf", ".glb"].iter().any(|ending| name.to_ascii_lowercase().ends_with(ending));
        let turn = if is_gltf && !self.options.keep_gltf_axes { Y_UP_TO_Z_UP } else { DMat3::IDENTITY };
        let (mut tree, matrix) = (self.tree(name, link)?, DMat3::from_diagonal(scale) * turn);
        if matrix != DMat3::IDENTITY {
            let vertices: Vec<DVec3> = tree.positions().into_iter().map(|vertex| matrix * vertex).collect();
            // A mirror would turn the mesh inside out.
            let wound = |&[a, b, c]: &[u32; 3]| if matrix.determinant() < 0.0 { [a, c, b] } else { [a, b, c] };
            let triangles: Vec<[u32; 3]> = tree.triangles().iter().map(wound).collect();
            tree = Arc::new(ObbTree::from_f64(&vertices, &triangles, BuildOptions::default()).map_err(malformed)?);
        }
        Ok(self.colliders.entry(key).or_insert(Collider::mesh(tree)).clone())
    }
}
