//! A glTF's JSON and buffers. Only what geometry needs is looked at, so a broken material is no error.

use crate::error::malformed;
use crate::text::{decode, is_lfs_pointer};
use crate::{Cause, FileError};
use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use obbtree::glam::{DMat4, DQuat, DVec3, DVec4};
use serde_json::Value;
use std::borrow::Cow;
use std::cell::{OnceCell, RefCell};
use std::io::Read;
use std::path::{Path, PathBuf};

/// Words in the names of extensions that leave the geometry as it is read here.
const HARMLESS: [&str; 9] = [
    "_materials_",
    "_texture_",
    "_lights_",
    "_techniques_",
    "_animation_",
    "_xmp",
    "_audio",
    "_image_",
    "KHR_mesh_quantization",
];

pub(super) struct Document<'d> {
    pub json: Value,
    /// Buffers are looked for beside this path. Without one, no file is opened.
    beside: Option<&'d Path>,
    binary_chunk: Option<&'d [u8]>,
    buffers: Vec<OnceCell<Cow<'d, [u8]>>>,
    /// The accessors whose sparse indices have been found in order.
    pub checked: RefCell<foldhash::HashSet<usize>>,
}

/// The items of an array, or none.
pub(super) fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// A count or offset, which is 0 if absent.
pub(super) fn size(value: &Value) -> Result<usize, Cause> {
    let size = if value.is_null() {
        Some(0)
    } else {
        value.as_f64().filter(|size| size.fract() == 0.0 && (0.0..4e9).contains(size)).map(|size| size as usize)
    };
    size.ok_or_else(|| malformed(format!("{value} is no count, offset or index")))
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
    if word(4)? != 2 {
        return Err(Cause::Unsupported(format!("glTF version {}", word(4)?)));
    } else if word(8)? > bytes.len() {
        return Err(Cause::CutOff);
    }
    let json = chunk(12)?;
    Ok((json, (20 + json.len() < word(8)?).then(|| chunk(20 + json.len())).transpose()?))
}

impl<'d> Document<'d> {
    pub fn parse(bytes: &'d [u8], beside: Option<&'d Path>) -> Result<Self, FileError> {
        let (text, binary_chunk) = if bytes.starts_with(b"glTF") { chunks(bytes)? } else { (bytes, None) };
        let json: Value = serde_json::from_str(decode(text).trim_matches(['\u{feff}', '\0'])).map_err(|error| {
            match error.is_eof() {
                true => Cause::CutOff.at(error.line()),
                false => malformed(format!("its JSON is invalid: {error}")).at(error.line()),
            }
        })?;
        match json["asset"]["version"].as_str() {
            Some(version) if version.starts_with('2') => {}
            Some(version) => return Err(Cause::Unsupported(format!("glTF version {version}")).into()),
            None => return Err(Cause::UnknownFormat.into()),
        }
        let required = items(&json["extensionsRequired"]).iter().filter_map(Value::as_str);
        if let Some(name) = required.into_iter().find(|name| !HARMLESS.iter().any(|word| name.contains(word))) {
            let what = match name {
                _ if name.contains("draco") => "Draco compression",
                _ if name.contains("meshopt") => "meshopt compression",
                _ => "a required extension",
            };
            return Err(Cause::Unsupported(format!("{what} ({name})")).into());
        }
        Ok(Self {
            buffers: vec![OnceCell::new(); items(&json["buffers"]).len()],
            json,
            beside,
            binary_chunk,
            checked: RefCell::default(),
        })
    }

    /// The entry of a top-level list that `index` names.
    pub fn entry(&self, list: &str, index: &Value) -> Result<&Value, Cause> {
        let entry = items(&self.json[list]).get(size(index)?).filter(|_| !index.is_null());
        entry.ok_or_else(|| malformed(format!("there is no entry {index} in its {list}")))
    }

    /// A buffer view's bytes, and its stride or 0.
    pub fn view(&self, index: &Value) -> Result<(&[u8], usize), Cause> {
        let view = self.entry("bufferViews", index)?;
        let (buffer, cell) = (self.entry("buffers", &view["buffer"])?, &self.buffers[size(&view["buffer"])?]);
        let bytes = match cell.get() {
            Some(bytes) => bytes,
            None => self.load(buffer).map(|bytes| cell.get_or_init(|| bytes))?,
        };
        let (offset, length) = (size(&view["byteOffset"])?, size(&view["byteLength"])?);
        Ok((bytes.get(offset..).and_then(|rest| rest.get(..length)).ok_or(Cause::CutOff)?, size(&view["byteStride"])?))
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
            Ok(bytes) => Ok(Cow::Owned(bytes)),
        }
    }

    /// The file that a buffer's URI names.
    pub fn file_of(&self, uri: &str) -> Result<PathBuf, Cause> {
        let name = percent_encoding::percent_decode_str(uri).decode_utf8_lossy();
        if name.contains(':') || name.starts_with(['/', '\\']) {
            return Err(Cause::Unsupported("a buffer at a URL or an absolute path".into()));
        }
        let beside = self.beside.ok_or_else(|| Cause::Unsupported(format!("a buffer in another file ({name})")))?;
        Ok(beside.with_file_name(&*name))
    }

    /// The nodes that have no parent.
    fn orphans(&self) -> Vec<Value> {
        let nodes = items(&self.json["nodes"]);
        let children: foldhash::HashSet<u64> =
            nodes.iter().flat_map(|node| items(&node["children"])).filter_map(Value::as_u64).collect();
        (0..nodes.len() as u64).filter(|index| !children.contains(index)).map(Value::from).collect()
    }

    /// Each node's global transform, whether it is in the scene or not.
    pub fn global_transforms(&self) -> Result<foldhash::HashMap<usize, DMat4>, Cause> {
        Ok(self.nodes_below(&self.orphans())?.into_iter().map(|(index, _, transform)| (index, transform)).collect())
    }

    /// The nodes of the default scene in the file's order, parents first, each with its index and global transform.
    pub fn placed_nodes(&self) -> Result<Vec<(usize, &Value, DMat4)>, Cause> {
        if items(&self.json["scenes"]).is_empty() && size(&self.json["scene"])? == 0 {
            return self.nodes_below(&self.orphans());
        }
        self.nodes_below(items(&self.entry("scenes", &size(&self.json["scene"])?.into())?["nodes"]))
    }

    fn nodes_below(&self, roots: &[Value]) -> Result<Vec<(usize, &Value, DMat4)>, Cause> {
        let nodes = items(&self.json["nodes"]);
        let mut open: Vec<(&Value, DMat4)> = roots.iter().rev().map(|root| (root, DMat4::IDENTITY)).collect();
        let (mut placed, mut is_seen) = (Vec::new(), vec![false; nodes.len()]);
        while let Some((index, parent)) = open.pop() {
            let (node, index) = (self.entry("nodes", index)?, size(index)?);
            if std::mem::replace(&mut is_seen[index], true) {
                return Err(malformed(format!("node {index} has two parents, or is its own ancestor")));
            }
            let transform = parent * local_transform(node)?;
            placed.push((index, node, transform));
            open.extend(items(&node["children"]).iter().rev().map(|child| (child, transform)));
        }
        Ok(placed)
    }
}

fn numbers<const N: usize>(value: &Value, absent: [f64; N]) -> Result<[f64; N], Cause> {
    let numbers = items(value)
        .iter()
        .map(Value::as_f64)
        .collect::<Option<Vec<f64>>>()
        .and_then(|numbers| numbers.try_into().ok());
    if value.is_null() {
        Ok(absent)
    } else {
        numbers.ok_or_else(|| malformed(format!("a node's transform is not {N} numbers")))
    }
}

fn local_transform(node: &Value) -> Result<DMat4, Cause> {
    let rotation =
        DQuat::from_vec4(DVec4::from(numbers(&node["rotation"], [0.0, 0.0, 0.0, 1.0])?).normalize_or(DVec4::W));
    let (scale, translation) =
        (DVec3::from(numbers(&node["scale"], [1.0; 3])?), numbers(&node["translation"], [0.0; 3])?);
    let parts = DMat4::from_scale_rotation_translation(scale, rotation, translation.into());
    Ok(DMat4::from_cols_array(&numbers(&node["matrix"], parts.to_cols_array())?))
}
