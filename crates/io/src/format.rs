//! Tells the formats apart.

use crate::archive::Archive;
use crate::files::{Origin, Reader};
use crate::layout::{Layout, Summary};
use crate::text::{decode, is_lfs_pointer, lines};
use crate::{Cause, FileError, Mesh, Parts, collada, gltf, obj, off, ply, stl, three_mf, xml};
use obbtree::ObbTree;
use std::path::Path;

/// Reads a mesh from a file's bytes. Their content decides the format, and then the extension of `path`, which
/// also names the file in errors. A glTF's buffers are looked for in its folder.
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
    parse(bytes, path.as_ref(), Some(Origin { path: path.as_ref(), reader: &Reader::default() }))
}

/// [`parse_mesh`] for bytes from a stranger. It opens no file, so a glTF must hold its own buffers.
pub fn parse_untrusted(bytes: &[u8], name: impl AsRef<Path>) -> Result<Mesh, FileError> {
    parse(bytes, name.as_ref(), None)
}

/// Opens a saved tree, or builds that of any other file.
pub(crate) fn parse_tree(bytes: Vec<u8>, origin: Origin<'_>) -> Result<(ObbTree, Summary), FileError> {
    let name = origin.path;
    let parse = || {
        if ObbTree::is_saved_tree(&bytes) {
            let tree = ObbTree::from_bytes(&bytes).map_err(Cause::SavedTree)?;
            let parts = vec![("".into(), tree.triangle_count())];
            return Ok((tree, Summary { parts, ..Summary::default() }));
        }
        let layout = parse_layout(&bytes, name, Some(origin))?;
        drop(bytes);
        let summary = layout.summary();
        Ok((layout.merged()?.tree().map_err(Cause::Mesh)?, summary))
    };
    parse().map_err(|error: FileError| error.in_file(name))
}

pub(crate) fn parse_parts(bytes: &[u8], origin: Origin<'_>) -> Result<Parts, FileError> {
    let name = origin.path;
    if ObbTree::is_saved_tree(bytes) {
        return parse(bytes, name, None).map(Parts::of_mesh);
    }
    parse_layout(bytes, name, Some(origin)).and_then(Parts::of).map_err(|error| error.in_file(name))
}

/// Other files are looked for `beside` this one, if that is given.
pub(crate) fn parse(bytes: &[u8], name: &Path, beside: Option<Origin<'_>>) -> Result<Mesh, FileError> {
    let mesh = if ObbTree::is_saved_tree(bytes) {
        ObbTree::from_bytes(bytes).map(|tree| Mesh::of_tree(&tree)).map_err(|error| Cause::SavedTree(error).into())
    } else {
        parse_layout(bytes, name, beside).and_then(Layout::merged)
    };
    mesh.map_err(|error| error.in_file(name))
}

const FBX: Cause = Cause::OtherFormat { format: "FBX", instead: "glTF 2 or GLB" };
const USD: Cause = Cause::OtherFormat { format: "USD", instead: "glTF 2 or GLB" };
const STEP: Cause = Cause::OtherFormat { format: "STEP, which holds no triangles,", instead: "STL or 3MF" };

/// A format that users often bring, by how it starts or else by its extension.
fn other_format(head: &str, extension: &str) -> Option<Cause> {
    let starts = |words: &[&str]| {
        words.iter().any(|word| head.trim_start_matches(['\u{feff}', ' ', '\r', '\n']).starts_with(word))
    };
    match extension {
        _ if starts(&["Kaydara FBX", "; FBX"]) => Some(FBX),
        _ if starts(&["PXR-USDC", "#usda"]) => Some(USD),
        _ if starts(&["ISO-10303-21"]) => Some(STEP),
        "fbx" => Some(FBX),
        "usd" | "usda" | "usdc" | "usdz" => Some(USD),
        "step" | "stp" => Some(STEP),
        _ => None,
    }
}

fn parse_archive(bytes: &[u8]) -> Result<Layout, FileError> {
    let mut archive = Archive::open(bytes)?;
    if let Some(root) = three_mf::root_of(&mut archive)? {
        three_mf::parse(archive, root)
    } else if let Some(root) = collada::root_of(&mut archive)? {
        collada::parse(&xml::decode(&archive.unpack(&root)?)?)
    } else if archive.first_ending_in(&[".usd", ".usda", ".usdc"]).is_some() {
        Err(USD.into())
    } else {
        Err(Cause::Unsupported("zip compression, other than that of a 3MF or ZAE file,".into()).into())
    }
}

fn parse_layout(bytes: &[u8], name: &Path, beside: Option<Origin<'_>>) -> Result<Layout, FileError> {
    let extension = name.extension().unwrap_or_default().to_ascii_lowercase();
    let extension = extension.to_str().unwrap_or_default();
    // The header of a binary STL may start with any words.
    if bytes.starts_with(b"glTF\x02\0\0\0") {
        return gltf::parse(bytes, beside);
    } else if stl::has_binary_length(bytes) {
        return Layout::of(stl::parse_binary(bytes)?);
    } else if bytes.starts_with(b"glTF") && extension != "stl" {
        return gltf::parse(bytes, beside);
    } else if bytes.starts_with(b"PK\x03\x04") {
        return parse_archive(bytes);
    } else if bytes.starts_with(b"\x1f\x8b") {
        return Err(Cause::Unsupported("gzip compression".into()).into());
    } else if is_lfs_pointer(bytes) {
        return Err(Cause::LfsPointer.into());
    }
    let head = decode(&bytes[..bytes.len().min(4096)]);
    let first_word = lines(&head).find_map(|mut line| line.next()).unwrap_or_default().to_ascii_lowercase();
    let is_text = !head.trim_end_matches('\0').contains('\0');
    if let Some(other) = other_format(&head, "") {
        return Err(other.into());
    }
    Layout::of(match (first_word.as_str(), extension) {
        ("", _) if bytes.len() < 4096 && is_text => return Err(Cause::NoFaces.into()),
        ("ply", _) => ply::parse(bytes)?,
        ("solid", _) if is_text => stl::parse_text(&decode(bytes))?,
        (_, "stl") if !is_text => stl::parse_binary(bytes)?,
        (word, _) if off::is_keyword(word) => off::parse(&decode(bytes))?,
        (word, _) if word.starts_with('{') && is_text => return gltf::parse(bytes, beside),
        (word, _) if word.starts_with('<') && is_text => return collada::parse(&xml::decode(bytes)?),
        ("v" | "o" | "g" | "mtllib", _) | (_, "obj") => obj::parse(&decode(bytes))?,
        (_, "off") => off::parse(&decode(bytes))?,
        (_, "stl") => stl::parse_text(&decode(bytes))?,
        _ => return Err(other_format("", extension).unwrap_or(Cause::UnknownFormat).into()),
    })
}
