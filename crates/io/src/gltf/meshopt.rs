//! Buffer views that meshopt has packed.

use crate::Cause;
use crate::limits::Unpacking;
use serde_json::Value;

pub(super) const EXTENSIONS: [&str; 2] = ["EXT_meshopt_compression", "KHR_meshopt_compression"];

pub(super) fn not_built_in() -> Cause {
    Cause::Unsupported("meshopt compression, without the feature `meshopt` of obbtree-io,".into())
}

/// Without the decoder, a view falls back on its plain buffer.
pub(super) fn extension_of(view: &Value) -> Option<&Value> {
    EXTENSIONS.iter().map(|name| &view["extensions"][name]).find(|own| cfg!(feature = "meshopt") && !own.is_null())
}

#[cfg(not(feature = "meshopt"))]
pub(super) fn decode(_: &Value, _: &[u8], _: &Unpacking) -> Result<Vec<u8>, Cause> {
    Err(not_built_in())
}

#[cfg(feature = "meshopt")]
pub(super) fn decode(packed: &Value, source: &[u8], unpacking: &Unpacking) -> Result<Vec<u8>, Cause> {
    use super::fields::size;
    use crate::error::malformed;
    use meshoptimizer_rs::{Workspace, codec};

    let (count, stride) = (size(&packed["count"])?, size(&packed["byteStride"])?);
    unpacking.add(count as u64 * stride as u64)?;
    let unknown = |what: &str| malformed(format!("{} is no {what} of meshopt", packed[what]));
    let invalid = |error: meshoptimizer_rs::Error| malformed(format!("its meshopt data is invalid: {error}"));
    let workspace = &mut Workspace::default();
    let decode = match packed["mode"].as_str() {
        Some("ATTRIBUTES") => codec::decode_vertex_buffer,
        Some("TRIANGLES") => codec::decode_index_buffer,
        Some("INDICES") => codec::decode_index_sequence,
        _ => return Err(unknown("mode")),
    };
    let mut bytes = decode(count, stride, source, workspace).map_err(invalid)?;
    let filter = match packed["filter"].as_str() {
        None | Some("NONE") => return Ok(bytes),
        Some("OCTAHEDRAL") => codec::decode_filter_oct,
        Some("QUATERNION") => codec::decode_filter_quat,
        Some("EXPONENTIAL") => codec::decode_filter_exp,
        _ => return Err(unknown("filter")),
    };
    filter(&mut bytes, count, stride, workspace).map_err(invalid)?;
    Ok(bytes)
}
