//! A glTF's JSON and buffers. Only what geometry needs is looked at, so a broken material is no error.

use super::fields::{items, size};
use super::{draco, meshopt};
use crate::error::malformed;
use crate::files::Origin;
use crate::limits::Unpacking;
use crate::text::{decode, is_lfs_pointer};
use crate::{Cause, FileError};
use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use serde_json::Value;
use std::borrow::Cow;
use std::cell::{OnceCell, RefCell};
use std::io::Read;
use std::path::PathBuf;

/// Words in the names of extensions that leave the geometry as it is read here.
const HARMLESS: [&str; 14] = [
    "_materials_",
    "_texture_",
    "_lights_",
    "_techniques_",
    "_animation_",
    "_xmp",
    "_audio",
    "_image_",
    "KHR_mesh_quantization",
    "EXT_mesh_gpu_instancing",
    // A hidden node still counts, since collision meshes are often hidden.
    "KHR_node_visibility",
    "KHR_node_hoverability",
    "KHR_node_selectability",
    "KHR_interactivity",
];
const GLTF_1: Cause = Cause::OtherFormat { format: "glTF 1", instead: "glTF 2" };

pub(super) struct Document<'d> {
    pub json: Value,
    /// Buffers are looked for beside this path. Without one, no file is opened.
    beside: Option<Origin<'d>>,
    binary_chunk: Option<&'d [u8]>,
    buffers: Vec<OnceCell<Cow<'d, [u8]>>>,
    /// The buffer views that meshopt has packed, once they are unpacked.
    views: Vec<OnceCell<Vec<u8>>>,
    pub unpacking: Unpacking,
    /// The accessors whose sparse indices have been found in order.
    pub checked: RefCell<foldhash::HashSet<usize>>,
}

/// The JSON and the binary chunk of a GLB.
fn chunks(bytes: &[u8]) -> Result<(&[u8], Option<&[u8]>), Cause> {
    let word = |at: usize| {
        bytes
            .get(at..)
            .and_then(<[u8]>::first_chunk)
            .map(|word| u32::from_le_bytes(*word) as usize)
            .ok_or(Cause::CutOff)
    };
    let chunk = |at: usize| bytes.get(at + 8..).and_then(|rest| rest.get(..word(at).ok()?)).ok_or(Cause::CutOff);
    if word(4)? == 1 {
        return Err(GLTF_1);
    } else if word(4)? != 2 {
        return Err(Cause::Unsupported(format!("glTF version {}", word(4)?)));
    } else if word(8)? > bytes.len() {
        return Err(Cause::CutOff);
    }
    let json = chunk(12)?;
    Ok((json, (20 + json.len() < word(8)?).then(|| chunk(20 + json.len())).transpose()?))
}

impl<'d> Document<'d> {
    pub fn parse(bytes: &'d [u8], beside: Option<Origin<'d>>) -> Result<Self, FileError> {
        let (text, binary_chunk) = if bytes.starts_with(b"glTF") { chunks(bytes)? } else { (bytes, None) };
        let json: Value = serde_json::from_str(decode(text).trim_matches(['\u{feff}', '\0'])).map_err(|error| {
            match error.is_eof() {
                true => Cause::CutOff.at(error.line()),
                false => malformed(format!("its JSON is invalid: {error}")).at(error.line()),
            }
        })?;
        match json["asset"]["version"].as_str() {
            Some(version) if version.starts_with('2') => {}
            Some(version) if version.starts_with('1') => return Err(GLTF_1.into()),
            // Its lists were objects, and its version could be left out.
            None if json["meshes"].is_object() => return Err(GLTF_1.into()),
            Some(version) => return Err(Cause::Unsupported(format!("glTF version {version}")).into()),
            None => return Err(Cause::UnknownFormat.into()),
        }
        check_extensions(&json)?;
        let document = Self {
            buffers: vec![OnceCell::new(); items(&json["buffers"]).len()],
            views: vec![OnceCell::new(); items(&json["bufferViews"]).len()],
            unpacking: Unpacking::of(bytes),
            json,
            beside,
            binary_chunk,
            checked: RefCell::default(),
        };
        // A buffer that holds no geometry is never opened, but it is an input all the same, and must not be written over.
        let uris = items(&document.json["buffers"]).iter().filter_map(|buffer| buffer["uri"].as_str());
        uris.filter(|uri| !uri.starts_with("data:")).for_each(|uri| _ = document.file_of(uri));
        Ok(document)
    }

    /// The entry of a top-level list that `index` names.
    pub fn entry(&self, list: &str, index: &Value) -> Result<&Value, Cause> {
        let entry = items(&self.json[list]).get(size(index)?).filter(|_| !index.is_null());
        entry.ok_or_else(|| malformed(format!("there is no entry {index} in its {list}")))
    }

    /// A buffer view's bytes, and its stride or 0.
    pub fn view(&self, index: &Value) -> Result<(&[u8], usize), Cause> {
        let view = self.entry("bufferViews", index)?;
        let (cell, stride) = (&self.views[size(index)?], size(&view["byteStride"])?);
        let bytes = match (cell.get(), meshopt::extension_of(view)) {
            (Some(unpacked), _) => unpacked,
            (None, Some(packed)) => meshopt::decode(packed, self.bytes_of(packed)?, &self.unpacking)
                .map(|bytes| cell.get_or_init(|| bytes))?,
            (None, None) => self.bytes_of(view)?,
        };
        Ok((bytes, stride))
    }

    /// The range of a buffer that a view, or its extension, names.
    pub fn bytes_of(&self, view: &Value) -> Result<&[u8], Cause> {
        let (buffer, cell) = (self.entry("buffers", &view["buffer"])?, &self.buffers[size(&view["buffer"])?]);
        let bytes = match cell.get() {
            Some(bytes) => bytes,
            None => self.load(buffer).map(|bytes| cell.get_or_init(|| bytes))?,
        };
        let (offset, length) = (size(&view["byteOffset"])?, size(&view["byteLength"])?);
        bytes.get(offset..).and_then(|rest| rest.get(..length)).ok_or(Cause::CutOff)
    }

    fn load(&self, buffer: &Value) -> Result<Cow<'d, [u8]>, Cause> {
        let Some(uri) = buffer["uri"].as_str() else {
            return self.binary_chunk.map(Cow::Borrowed).ok_or(Cause::CutOff);
        };
        if let Some((_, data)) = uri.strip_prefix("data:").and_then(|rest| rest.split_once(";base64,")) {
            return STANDARD_NO_PAD
                .decode(data.trim_end_matches('='))
                .map(Cow::Owned)
                .map_err(|_| malformed("a buffer's base64 is invalid"));
        }
        let (file, length) = (self.file_of(uri)?, size(&buffer["byteLength"])?);
        let name = file.file_name().unwrap_or_default().display();
        let read = |found: std::fs::Metadata| {
            if !found.is_file() {
                return Err(std::io::Error::other("not a regular file"));
            }
            let (mut bytes, most) = (Vec::new(), if length > 0 { length.max(200) as u64 } else { found.len() });
            std::fs::File::open(&file)?.take(most).read_to_end(&mut bytes).map(|_| bytes)
        };
        match std::fs::metadata(&file).and_then(read) {
            Err(error) => Err(Cause::Io(std::io::Error::new(error.kind(), format!("its buffer {name}: {error}")))),
            Ok(bytes) if is_lfs_pointer(&bytes) => Err(malformed(format!("its buffer {name}: {}", Cause::LfsPointer))),
            // Writers leave out the padding that they count.
            Ok(bytes) if bytes.len() + 3 < length => Err(malformed(format!(
                "its buffer {name} is cut off: it is short, with {} bytes of {length}",
                bytes.len()
            ))),
            Ok(bytes) => {
                self.unpacking.packed.update(|sum| sum + bytes.len() as u64);
                Ok(Cow::Owned(bytes))
            }
        }
    }

    /// The file that a buffer's URI names.
    fn file_of(&self, uri: &str) -> Result<PathBuf, Cause> {
        let name = percent_encoding::percent_decode_str(uri).decode_utf8_lossy();
        if name.contains(':') || name.starts_with(['/', '\\']) {
            return Err(Cause::Unsupported("a buffer at a URL or an absolute path".into()));
        }
        let beside = self.beside.ok_or_else(|| Cause::Unsupported(format!("a buffer in another file ({name})")))?;
        beside.resolve(&name)
    }
}

fn check_extensions(json: &Value) -> Result<(), Cause> {
    let has_draco = || {
        let mut primitives = items(&json["meshes"]).iter().flat_map(|mesh| items(&mesh["primitives"]));
        items(&json["extensionsUsed"]).iter().any(|name| name == draco::EXTENSION)
            || primitives.any(|primitive| !primitive["extensions"][draco::EXTENSION].is_null())
    };
    for name in items(&json["extensionsRequired"]).iter().filter_map(Value::as_str) {
        match name {
            draco::EXTENSION if !cfg!(feature = "draco") => return Err(draco::not_built_in()),
            draco::EXTENSION if !has_draco() => return Err(malformed("it requires Draco compression, but uses none")),
            draco::EXTENSION => {}
            _ if meshopt::EXTENSIONS.contains(&name) && cfg!(feature = "meshopt") => {}
            _ if meshopt::EXTENSIONS.contains(&name) => return Err(meshopt::not_built_in()),
            _ if HARMLESS.iter().any(|word| name.contains(word)) => {}
            _ => return Err(Cause::Unsupported(format!("a required extension ({name})"))),
        }
    }
    Ok(())
}
