//! PLY, as text and in either byte order.

mod header;

use crate::error::malformed;
use crate::soup::{Soup, vertex_index};
use crate::text::{decode, number, numbered_words};
use crate::{Cause, FileError};
use header::{Element, Encoding, Header, Scalar};
use obbtree::glam::DVec3;

const UNDERCOUNTED: &str = "it holds more than its header counts";

pub(crate) fn parse(bytes: &[u8]) -> Result<Soup, FileError> {
    let narrowed =
        encoding_rs::Encoding::for_bom(bytes).filter(|mark| mark.0 != encoding_rs::UTF_8).map(|_| decode(bytes));
    let (head, body) = split_header(narrowed.as_deref().map_or(bytes, str::as_bytes)).ok_or(Cause::CutOff)?;
    let header = Header::parse(&String::from_utf8_lossy(head))?;
    if header.least_length() > body.len() as u64 {
        return Err(Cause::CutOff.into());
    }
    if header.encoding != Encoding::Text {
        let mut rest = body;
        let soup = read_elements(&header, &mut |scalar| take(&mut rest, scalar, header.encoding))?;
        return if holds_another(&header, rest) { Err(malformed(UNDERCOUNTED).into()) } else { Ok(soup) };
    }
    let (text, mut line) = (String::from_utf8_lossy(body), 1);
    let mut words = numbered_words(&text);
    let soup = read_elements(&header, &mut |_| {
        let word;
        (line, word) = words.next().ok_or(Cause::CutOff)?;
        number(word)
    });
    match (soup, words.next()) {
        (Err(cause), _) => Err(cause.at(header.line_count + line)),
        (_, Some((line, word))) if number(word).is_ok() => Err(malformed(UNDERCOUNTED).at(header.line_count + line)),
        (Ok(soup), _) => Ok(soup),
    }
}

/// Whether the bytes that are left over hold one more of the last element. Padding does not.
fn holds_another(header: &Header, mut rest: &[u8]) -> bool {
    let is_padding = rest.iter().all(|byte| byte.is_ascii_whitespace() || matches!(byte, 0 | 0x1a));
    let mut next = |scalar: Scalar| take(&mut rest, scalar, header.encoding).ok();
    let mut is_there = |property: &header::Property| {
        property
            .length
            .map_or(Some(1.0), &mut next)
            .is_some_and(|length| (0..length as u64).all(|_| next(property.value).is_some()))
    };
    !is_padding && header.elements.last().is_some_and(|element| element.properties.iter().all(&mut is_there))
}

/// The header up to its last word, and the data. A binary file's first byte may look like a line break.
fn split_header(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    const END: &[u8] = b"end_header";
    let is_break = |byte: &u8| matches!(byte, b'\r' | b'\n');
    let starts_line = |at: usize| bytes[..at].iter().rfind(|byte| !matches!(byte, b' ' | b'\t')).is_some_and(is_break);
    let at = (0..bytes.len()).find(|&at| {
        bytes[at..].get(..END.len()).is_some_and(|word| word.eq_ignore_ascii_case(END)) && starts_line(at)
    })?;
    let (head, rest) = bytes.split_at(at + END.len());
    let rest = &rest[rest.iter().position(is_break).unwrap_or(rest.len())..];
    let length = if rest.starts_with(b"\r\n") && head.contains(&b'\n') { 2 } else { 1 };
    Some((head, rest.get(length..).unwrap_or_default()))
}

fn take(bytes: &mut &[u8], scalar: Scalar, encoding: Encoding) -> Result<f64, Cause> {
    let own = bytes.split_off(..scalar.size()).ok_or(Cause::CutOff)?.iter();
    let shift_in = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
    let bits = if encoding == Encoding::BigEndian { own.fold(0, shift_in) } else { own.rev().fold(0, shift_in) };
    Ok(match scalar {
        Scalar::Unsigned(_) => bits as f64,
        Scalar::Signed(size) => ((bits << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
        Scalar::Float(4) => f32::from_bits(bits as u32).into(),
        Scalar::Float(_) => f64::from_bits(bits),
    })
}

/// What a property is to the mesh.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Coordinate(usize),
    Polygon,
    Strips,
    Unused,
}

fn roles(element: &Element) -> Result<Vec<Role>, Cause> {
    let role = |property: &header::Property| match (
        element.name.as_str(),
        property.name.as_str(),
        property.length.is_some(),
    ) {
        ("vertex", axis @ ("x" | "y" | "z"), false) => Role::Coordinate(usize::from(axis.as_bytes()[0] - b'x')),
        ("face", "vertex_indices" | "vertex_index", true) => Role::Polygon,
        ("tristrips", "vertex_indices" | "vertex_index", true) => Role::Strips,
        _ => Role::Unused,
    };
    let roles: Vec<Role> = element.properties.iter().map(role).collect();
    match element.name.as_str() {
        "vertex" if !(0..3).all(|axis| roles.contains(&Role::Coordinate(axis))) => {
            Err(malformed("its vertices lack x, y or z"))
        }
        "face" if element.count > 0 && !roles.contains(&Role::Polygon) => {
            Err(malformed("its faces lack vertex_indices"))
        }
        _ => Ok(roles),
    }
}

fn read_elements(header: &Header, next: &mut impl FnMut(Scalar) -> Result<f64, Cause>) -> Result<Soup, Cause> {
    let vertex_count =
        header.elements.iter().find(|element| element.name == "vertex").map_or(0, |element| element.count);
    let (mut soup, mut corners) = (Soup::default(), Vec::new());
    for element in &header.elements {
        let (roles, is_vertex) = (roles(element)?, element.name == "vertex");
        for _ in 0..if roles.is_empty() { 0 } else { element.count } {
            let mut position = DVec3::ZERO;
            for (property, &role) in element.properties.iter().zip(&roles) {
                let length = property.length.map_or(Ok(1.0), &mut *next)?;
                if length < 0.0 || length.fract() != 0.0 {
                    return Err(malformed(format!("a list has the length {length}")));
                }
                for _ in 0..length as u64 {
                    match (role, next(property.value)?) {
                        (Role::Coordinate(axis), value) => position[axis] = value,
                        (Role::Strips, -1.0) => soup.add_strip(&std::mem::take(&mut corners))?,
                        (Role::Polygon | Role::Strips, index) => corners.push(vertex_index(index, vertex_count)?),
                        (Role::Unused, _) => {}
                    }
                }
                if role == Role::Strips {
                    soup.add_strip(&corners)?
                } else {
                    soup.add_face(&corners)?
                }
                corners.clear();
            }
            soup.vertices.extend(is_vertex.then_some(position));
        }
    }
    Ok(soup)
}
