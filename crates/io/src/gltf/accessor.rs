//! The numbers behind an accessor. Each item is read when it is asked for, so sharing a large one costs nothing.

use super::document::Document;
use super::fields::size;
use crate::Cause;
use crate::error::malformed;
use serde_json::Value;

/// An accessor with no data is zeros. More of them than this is a false count.
const MAX_ZEROS: usize = 1 << 22;

/// Reads one component from the front.
type Reader = fn(&[u8]) -> f64;

/// Items of `N` components in a buffer.
struct Items<'i, const N: usize> {
    bytes: &'i [u8],
    count: usize,
    stride: usize,
    width: usize,
    read: Reader,
    /// What stands for 1, if they are normalized integers.
    unit: Option<f64>,
}

impl<const N: usize> Items<'_, N> {
    fn get(&self, index: usize) -> [f64; N] {
        let scaled = |value: f64| self.unit.map_or(value, |unit| (value / unit).max(-1.0));
        std::array::from_fn(|part| scaled((self.read)(&self.bytes[index * self.stride + part * self.width..])))
    }
}

pub(super) struct Accessor<'a, const N: usize> {
    pub count: usize,
    dense: Option<Items<'a, N>>,
    /// Rising places, and the items that replace those there.
    sparse: Option<(Items<'a, 1>, Items<'a, N>)>,
}

impl<'a, const N: usize> Accessor<'a, N> {
    /// Over numbers that a decoder gave.
    pub fn of_floats(numbers: &'a [f32], unit: Option<f64>) -> Self {
        let (bytes, count) = (bytemuck::cast_slice(numbers), numbers.len() / N);
        let read: Reader = |b| f32::from_ne_bytes([b[0], b[1], b[2], b[3]]).into();
        Self { count, dense: Some(Items { bytes, count, stride: 4 * N, width: 4, read, unit }), sparse: None }
    }

    /// The index must be below the count.
    pub fn get(&self, index: usize) -> [f64; N] {
        if let Some((places, values)) = &self.sparse {
            let (mut low, mut high) = (0, places.count);
            while low < high {
                let middle = low.midpoint(high);
                match (places.get(middle)[0] as usize).cmp(&index) {
                    std::cmp::Ordering::Less => low = middle + 1,
                    std::cmp::Ordering::Equal => return values.get(middle),
                    std::cmp::Ordering::Greater => high = middle,
                }
            }
        }
        self.dense.as_ref().map_or([0.0; N], |dense| dense.get(index))
    }

    pub fn of_count(self, count: usize) -> Result<Self, Cause> {
        Some(self)
            .filter(|own| own.count == count)
            .ok_or_else(|| malformed("attributes that go together differ in number"))
    }

    pub fn iter(&self) -> impl Iterator<Item = [f64; N]> {
        (0..self.count).map(|index| self.get(index))
    }
}

impl Document<'_> {
    /// An accessor of items with `N` components. Sparse changes are applied, and normalized integers scaled.
    pub fn accessor<const N: usize>(&self, index: &Value) -> Result<Accessor<'_, N>, Cause> {
        let accessor = self.entry("accessors", index)?;
        let expected = match N {
            1 => "SCALAR".to_owned(),
            16 => "MAT4".to_owned(),
            _ => format!("VEC{N}"),
        };
        if accessor["type"] != expected {
            return Err(malformed(format!("accessor {index} is not a {expected}")));
        }
        let (count, changes) = (size(&accessor["count"])?, &accessor["sparse"]);
        let dense = match accessor["bufferView"] {
            Value::Null if count > MAX_ZEROS => return Err(Cause::CutOff),
            Value::Null => None,
            _ => Some(self.items(accessor, accessor, count)?),
        };
        if changes.is_null() {
            return Ok(Accessor { count, dense, sparse: None });
        }
        let places: Items<'_, 1> = self.items(&changes["indices"], &changes["indices"], size(&changes["count"])?)?;
        let next_place = |at: usize| if at < places.count { places.get(at)[0] } else { count as f64 };
        if self.checked.borrow_mut().insert(size(index)?)
            && !(0..places.count).all(|at| (0.0..next_place(at + 1)).contains(&next_place(at)))
        {
            return Err(malformed("a sparse index is out of range, or out of order"));
        }
        let values = self.items(&changes["values"], accessor, places.count)?;
        Ok(Accessor { count, dense, sparse: Some((places, values)) })
    }

    /// An attribute that must have an item for each of `count` vertices.
    pub fn attribute<const N: usize>(&self, index: &Value, count: usize) -> Result<Accessor<'_, N>, Cause> {
        self.accessor(index)?.of_count(count)
    }

    /// `source` says where they are, and `kind` of what type.
    fn items<const N: usize>(&self, source: &Value, kind: &Value, count: usize) -> Result<Items<'_, N>, Cause> {
        let (width, unit, read) = component_of(kind)?;
        let (bytes, stride) = self.view(&source["bufferView"])?;
        let (bytes, stride) = (bytes.get(size(&source["byteOffset"])?..).ok_or(Cause::CutOff)?, stride.max(N * width));
        if count > 0 && (count as u64 - 1) * stride as u64 + (N * width) as u64 > bytes.len() as u64 {
            return Err(Cause::CutOff);
        }
        Ok(Items { bytes, count, stride, width, read, unit })
    }
}

/// The bytes of a component, what stands for 1 if it is a normalized integer, and how it is read.
pub(super) fn component_of(kind: &Value) -> Result<(usize, Option<f64>, Reader), Cause> {
    let (width, most, read): (usize, f64, Reader) = match size(&kind["componentType"])? {
        5120 => (1, 127.0, |b| (b[0] as i8).into()),
        5121 => (1, 255.0, |b| b[0].into()),
        5122 => (2, 32767.0, |b| i16::from_le_bytes([b[0], b[1]]).into()),
        5123 => (2, 65535.0, |b| u16::from_le_bytes([b[0], b[1]]).into()),
        5125 => (4, 1.0, |b| u32::from_le_bytes([b[0], b[1], b[2], b[3]]).into()),
        5126 => (4, 1.0, |b| f32::from_le_bytes([b[0], b[1], b[2], b[3]]).into()),
        other => return Err(malformed(format!("{other} is no component type"))),
    };
    Ok((width, (kind["normalized"] == true && width < 4).then_some(most), read))
}
