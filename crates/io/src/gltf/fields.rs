//! Plain values of a glTF's JSON.

use crate::Cause;
use crate::error::malformed;
use serde_json::Value;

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
