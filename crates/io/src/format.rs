//! Tells the formats apart.

use crate::mesh::Soup;
use crate::text::{decode, lines};
use crate::{Cause, FileError, Mesh, gltf, obj, off, ply, stl};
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
    let path = path.as_ref();
    let mesh = if ObbTree::is_saved_tree(bytes) {
        ObbTree::from_bytes(bytes).map(|tree| Mesh::of_tree(&tree)).map_err(|error| Cause::SavedTree(error).into())
    } else {
        parse_soup(bytes, path).and_then(|soup| Ok(soup.weld()?))
    };
    mesh.map_err(|error| error.in_file(path))
}

fn parse_soup(bytes: &[u8], path: &Path) -> Result<Soup, FileError> {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    if bytes.starts_with(b"glTF") {
        return gltf::parse(bytes, path);
    } else if stl::has_binary_length(bytes) {
        return Ok(stl::parse_binary(bytes)?);
    } else if let Some(archive) =
        [(&b"\x1f\x8b"[..], "gzip"), (b"PK\x03\x04", "zip")].iter().find(|(magic, _)| bytes.starts_with(magic))
    {
        return Err(Cause::Unsupported(format!("{} compression", archive.1)).into());
    }
    let head = decode(&bytes[..bytes.len().min(4096)]);
    let first_word = lines(&head).find_map(|mut line| line.next()).unwrap_or_default().to_ascii_lowercase();
    let is_text = !head.trim_end_matches('\0').contains('\0');
    match (first_word.as_str(), extension.to_str().unwrap_or_default()) {
        ("ply", _) => ply::parse(bytes),
        ("solid", _) if is_text => stl::parse_text(&decode(bytes)),
        ("", _) if bytes.len() < 4096 && is_text => Err(Cause::NoFaces.into()),
        (_, "stl") if !is_text => Ok(stl::parse_binary(bytes)?),
        ("version", _) if head.contains("git-lfs") => {
            Err(Cause::Unsupported("a Git LFS pointer in place of the file".into()).into())
        }
        (word, _) if off::is_keyword(word) => off::parse(&decode(bytes)),
        (word, _) if word.starts_with('{') && is_text => gltf::parse(bytes, path),
        ("v" | "o" | "g" | "mtllib", _) | (_, "obj") => obj::parse(&decode(bytes)),
        (_, "off") => off::parse(&decode(bytes)),
        (_, "stl") => stl::parse_text(&decode(bytes)),
        _ => Err(Cause::UnknownFormat.into()),
    }
}
