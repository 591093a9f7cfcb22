//! Tells the formats apart.

use crate::soup::Soup;
use crate::text::{decode, is_lfs_pointer, lines};
use crate::{Cause, FileError, Mesh, collada, gltf, obj, off, ply, stl, three_mf};
use obbtree::ObbTree;
use std::path::Path;

/// Reads a mesh from a file's bytes. Their content decides the format, and then the extension of `path`, which
/// also names the file in errors and is where a glTF's buffers are looked for.
///
/// Node transforms are applied, polygons and strips become triangles in the file's order, equal vertices are
/// merged and unused ones dropped. Materials and textures are never opened.
///
/// ```
/// let mesh = obbtree_io::parse_mesh(b"v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n", "square.obj")?;
/// assert_eq!(mesh.triangles, [[0, 1, 2], [0, 2, 3]]);
/// # Ok::<(), obbtree_io::FileError>(())
/// ```
pub fn parse_mesh(bytes: &[u8], path: impl AsRef<Path>) -> Result<Mesh, FileError> {
    parse(bytes, path.as_ref(), Some(path.as_ref()))
}

/// [`parse_mesh`] for bytes from a stranger. It opens no file, so a glTF must hold its own buffers.
pub fn parse_untrusted(bytes: &[u8], name: impl AsRef<Path>) -> Result<Mesh, FileError> {
    parse(bytes, name.as_ref(), None)
}

/// Opens a saved tree, or builds that of any other file.
pub(crate) fn parse_tree(bytes: Vec<u8>, name: &Path) -> Result<ObbTree, FileError> {
    let tree = if ObbTree::is_saved_tree(&bytes) {
        ObbTree::from_bytes(&bytes).map_err(Cause::SavedTree)
    } else {
        let mesh = parse(&bytes, name, Some(name))?;
        drop(bytes);
        mesh.tree().map_err(Cause::Mesh)
    };
    tree.map_err(|cause| FileError::from(cause).in_file(name))
}

/// Other files are looked for `beside` a path, if there is one.
fn parse(bytes: &[u8], name: &Path, beside: Option<&Path>) -> Result<Mesh, FileError> {
    let mesh = if ObbTree::is_saved_tree(bytes) {
        ObbTree::from_bytes(bytes).map(|tree| Mesh::of_tree(&tree)).map_err(|error| Cause::SavedTree(error).into())
    } else {
        parse_soup(bytes, name, beside).and_then(Soup::weld)
    };
    mesh.map_err(|error| error.in_file(name))
}

fn parse_soup(bytes: &[u8], name: &Path, beside: Option<&Path>) -> Result<Soup, FileError> {
    let extension = name.extension().unwrap_or_default().to_ascii_lowercase();
    // The header of a binary STL may start with any words.
    if bytes.starts_with(b"glTF\x02\0\0\0") {
        return gltf::parse(bytes, beside);
    } else if stl::has_binary_length(bytes) {
        return Ok(stl::parse_binary(bytes)?);
    } else if bytes.starts_with(b"glTF") && extension != "stl" {
        return gltf::parse(bytes, beside);
    } else if bytes.starts_with(b"PK\x03\x04") {
        return three_mf::parse(bytes);
    } else if bytes.starts_with(b"\x1f\x8b") {
        return Err(Cause::Unsupported("gzip compression".into()).into());
    } else if is_lfs_pointer(bytes) {
        return Err(Cause::LfsPointer.into());
    }
    let head = decode(&bytes[..bytes.len().min(4096)]);
    let first_word = lines(&head).find_map(|mut line| line.next()).unwrap_or_default().to_ascii_lowercase();
    let is_text = !head.trim_end_matches('\0').contains('\0');
    match (first_word.as_str(), extension.to_str().unwrap_or_default()) {
        ("", _) if bytes.len() < 4096 && is_text => Err(Cause::NoFaces.into()),
        ("ply", _) => ply::parse(bytes),
        ("solid", _) if is_text => stl::parse_text(&decode(bytes)),
        (_, "stl") if !is_text => Ok(stl::parse_binary(bytes)?),
        (word, _) if off::is_keyword(word) => off::parse(&decode(bytes)),
        (word, _) if word.starts_with('{') && is_text => gltf::parse(bytes, beside),
        (word, _) if word.starts_with('<') && is_text => collada::parse(&decode(bytes)),
        ("v" | "o" | "g" | "mtllib", _) | (_, "obj") => obj::parse(&decode(bytes)),
        (_, "off") => off::parse(&decode(bytes)),
        (_, "stl") => stl::parse_text(&decode(bytes)),
        _ => Err(Cause::UnknownFormat.into()),
    }
}
