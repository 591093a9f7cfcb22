//! The numbers behind an accessor.

use super::document::{Document, size};
use crate::Cause;
use crate::error::malformed;
use serde_json::Value;

/// An accessor with no data is zeros. More of them than this is a false count.
const MOST_ZEROS: usize = 1 << 22;

/// Reads one component from the front.
type Reader = fn(&[u8]) -> f64;

impl Document<'_> {
    /// The `N`-component items of an accessor, with sparse changes applied and normalized integers scaled.
    pub fn accessor<const N: usize>(&self, index: &Value) -> Result<Vec<[f64; N]>, Cause> {
        let accessor = self.entry("accessors", index)?;
        let expected = match N {
            1 => "SCALAR".to_owned(),
            16 => "MAT4".to_owned(),
            _ => format!("VEC{N}"),
        };
        if accessor["type"] != expected {
            return Err(malformed(format!("accessor {index} is not a {expected}")));
        }
        let (count, sparse) = (size(&accessor["count"])?, &accessor["sparse"]);
        let mut items = match accessor["bufferView"] {
            Value::Null if count > MOST_ZEROS => return Err(Cause::CutOff),
            Value::Null => vec![[0.0; N]; count],
            _ => self.items(accessor, accessor, count)?,
        };
        if !sparse.is_null() {
            let (count, places) = (size(&sparse["count"])?, &sparse["indices"]);
            for ([place], item) in
                self.items(places, places, count)?.into_iter().zip(self.items(&sparse["values"], accessor, count)?)
            {
                *items.get_mut(place as usize).ok_or_else(|| malformed("a sparse index is out of range"))? = item;
            }
        }
        Ok(items)
    }

    /// `source` says where they are, and `kind` of what type.
    fn items<const N: usize>(&self, source: &Value, kind: &Value, count: usize) -> Result<Vec<[f64; N]>, Cause> {
        let (width, most, read): (usize, f64, Reader) = match size(&kind["componentType"])? {
            5120 => (1, 127.0, |b| (b[0] as i8).into()),
            5121 => (1, 255.0, |b| b[0].into()),
            5122 => (2, 32767.0, |b| i16::from_le_bytes([b[0], b[1]]).into()),
            5123 => (2, 65535.0, |b| u16::from_le_bytes([b[0], b[1]]).into()),
            5125 => (4, 1.0, |b| u32::from_le_bytes([b[0], b[1], b[2], b[3]]).into()),
            5126 => (4, 1.0, |b| f32::from_le_bytes([b[0], b[1], b[2], b[3]]).into()),
            other => return Err(malformed(format!("{other} is no component type"))),
        };
        let (bytes, stride) = self.view(&source["bufferView"])?;
        let (bytes, stride) = (bytes.get(size(&source["byteOffset"])?..).ok_or(Cause::CutOff)?, stride.max(N * width));
        if count > 0 && (count as u64 - 1) * stride as u64 + (N * width) as u64 > bytes.len() as u64 {
            return Err(Cause::CutOff);
        }
        let is_normalized = kind["normalized"] == true && width < 4;
        let scaled = |value: f64| if is_normalized { (value / most).max(-1.0) } else { value };
        Ok((0..count)
            .map(|item| std::array::from_fn(|part| scaled(read(&bytes[item * stride + part * width..]))))
            .collect())
    }
}
