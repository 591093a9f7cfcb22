//! The header of a PLY file.

use crate::error::malformed;
use crate::text::{Line, lines, quoted, whole_number};
use crate::{Cause, FileError};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

/// A type of number, with its size in bytes.
#[derive(Clone, Copy)]
pub(super) enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

impl Scalar {
    fn named(name: &str) -> Result<Self, Cause> {
        Ok(match name {
            "char" | "int8" => Self::Signed(1),
            "uchar" | "uint8" => Self::Unsigned(1),
            "short" | "int16" => Self::Signed(2),
            "ushort" | "uint16" => Self::Unsigned(2),
            "int" | "int32" => Self::Signed(4),
            "uint" | "uint32" => Self::Unsigned(4),
            "int64" => Self::Signed(8),
            "uint64" => Self::Unsigned(8),
            "float" | "float32" => Self::Float(4),
            "double" | "float64" => Self::Float(8),
            _ => return Err(malformed(format!("{} is no type of a PLY file", quoted(name)))),
        })
    }

    pub fn size(self) -> usize {
        let (Self::Signed(size) | Self::Unsigned(size) | Self::Float(size)) = self;
        size
    }
}

pub(super) struct Property {
    pub name: String,
    /// The type of a list's length.
    pub length: Option<Scalar>,
    pub value: Scalar,
}

pub(super) struct Element {
    pub name: String,
    pub count: u64,
    pub properties: Vec<Property>,
}

pub(super) struct Header {
    pub encoding: Encoding,
    pub elements: Vec<Element>,
    pub line_count: usize,
}

impl Header {
    pub fn parse(text: &str) -> Result<Self, FileError> {
        let mut header = Self { encoding: Encoding::Text, elements: Vec::new(), line_count: 0 };
        for line in lines(text) {
            header.line_count = line.number;
            header.add(line).map_err(|cause| cause.at(header.line_count))?;
        }
        Ok(header)
    }

    fn add(&mut self, line: Line<'_>) -> Result<(), Cause> {
        let words: Vec<String> = line.map(str::to_ascii_lowercase).collect();
        let property = match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            ["format", encoding, ..] => {
                let known = [
                    ("ascii", Encoding::Text),
                    ("binary_little_endian", Encoding::LittleEndian),
                    ("binary_big_endian", Encoding::BigEndian),
                ];
                let found = known.iter().find(|(name, _)| *name == encoding);
                self.encoding =
                    found.ok_or_else(|| Cause::Unsupported(format!("the encoding {}", quoted(encoding))))?.1;
                return Ok(());
            }
            ["element", name, count, ..] => {
                self.elements.push(Element { name: name.into(), count: whole_number(count)?, properties: Vec::new() });
                return Ok(());
            }
            ["property", "list", length, value, name, ..] => {
                Property { name: name.into(), length: Some(Scalar::named(length)?), value: Scalar::named(value)? }
            }
            ["property", value, name, ..] => Property { name: name.into(), length: None, value: Scalar::named(value)? },
            ["format" | "element" | "property", ..] => return Err(malformed("a line of the header is incomplete")),
            _ => return Ok(()),
        };
        self.elements
            .last_mut()
            .ok_or_else(|| malformed("a property comes before any element"))?
            .properties
            .push(property);
        Ok(())
    }

    /// The fewest bytes that the elements can take.
    pub fn least_length(&self) -> u64 {
        let size = |property: &Property| {
            if self.encoding == Encoding::Text { 1 } else { property.length.unwrap_or(property.value).size() as u64 }
        };
        let lengths =
            self.elements.iter().map(|element| element.count.saturating_mul(element.properties.iter().map(size).sum()));
        lengths.fold(0, u64::saturating_add)
    }
}
