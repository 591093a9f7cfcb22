//! STL, as text and binary. Each may hold several solids.

use crate::error::malformed;
use crate::soup::{Group, Soup};
use crate::text::{lines, numbered_words, quoted};
use crate::{Cause, FileError};
use obbtree::glam::Vec3;

const HEADER: usize = 84;
const FACET: usize = 50;

/// Turns four bytes into a word, in one byte order.
type Order = fn([u8; 4]) -> u32;

fn claimed_length(bytes: &[u8], order: Order) -> Option<u64> {
    Some(HEADER as u64 + FACET as u64 * u64::from(order(*bytes.get(HEADER - 4..)?.first_chunk()?)))
}

fn exact_order(bytes: &[u8]) -> Option<Order> {
    [u32::from_le_bytes as Order, u32::from_be_bytes]
        .into_iter()
        .find(|&order| claimed_length(bytes, order) == Some(bytes.len() as u64))
}

/// The length is what tells a binary file, since its header may well start with "solid".
pub(crate) fn has_binary_length(bytes: &[u8]) -> bool {
    exact_order(bytes).is_some()
}

pub(crate) fn parse_binary(mut bytes: &[u8]) -> Result<Soup, Cause> {
    let (mut soup, order) = (Soup::default(), exact_order(bytes).unwrap_or(u32::from_le_bytes));
    // Whatever follows a solid is another one, or padding.
    while soup.vertices.is_empty() && !bytes.is_empty() || bytes.len() >= FACET && bytes.iter().any(|&byte| byte != 0) {
        let length = match claimed_length(bytes, order).filter(|&length| length <= bytes.len() as u64) {
            // Writers that stream leave the count at zero.
            Some(length)
                if length == HEADER as u64
                    && soup.vertices.is_empty()
                    && (bytes.len() - HEADER).is_multiple_of(FACET) =>
            {
                bytes.len()
            }
            Some(length) if length > HEADER as u64 => length as usize,
            _ if soup.vertices.is_empty() => return Err(Cause::CutOff),
            _ => return Err(malformed("it holds more than the triangles that its header counts")),
        };
        soup.vertices.reserve(3 * (length / FACET));
        for facet in bytes[HEADER..length].as_chunks::<FACET>().0 {
            let (words, first) = (facet[12..48].as_chunks::<4>().0, soup.vertices.len() as u32);
            soup.vertices.extend(
                words
                    .as_chunks::<3>()
                    .0
                    .iter()
                    .map(|corner| Vec3::from(corner.map(|word| f32::from_bits(order(word)))).as_dvec3()),
            );
            soup.add_face(&[first, first + 1, first + 2])?;
        }
        bytes = &bytes[length..];
    }
    Ok(soup)
}

pub(crate) fn parse_text(text: &str) -> Result<Soup, FileError> {
    let (mut soup, mut corners) = (Soup::default(), Vec::new());
    // A name may be any words, and lasts until the end of its line or the first facet.
    let (mut name_line, mut is_open, mut last_line) = (0, false, 1);
    let (mut words, mut whole_lines) = (numbered_words(text).peekable(), lines(text));
    while let Some((line, word)) = words.next() {
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
        last_line = line;
        if is("facet") && words.peek().is_some_and(|next| next.1.eq_ignore_ascii_case("normal")) {
            // The normal is not used, and is often not a number.
            while words
                .next_if(|next| !["outer", "vertex"].iter().any(|stop| next.1.eq_ignore_ascii_case(stop)))
                .is_some()
            {}
            (name_line, is_open) = (0, true);
        } else if is("endsolid") || is("end") && words.next_if(|next| next.1.eq_ignore_ascii_case("solid")).is_some() {
            (name_line, is_open) = (line, !corners.is_empty());
        } else if line == name_line {
        } else if is("solid") {
            let name = whole_lines.find(|whole| whole.number == line).map(|whole| whole.name()).unwrap_or_default();
            let name = name.split("facet normal").next().unwrap_or_default().trim().into();
            soup.groups.push(Group { name, start: soup.triangle_count(), may_resume: false });
            (name_line, is_open) = (line, true);
        } else if is("vertex") {
            corners.push(soup.vertices.len() as u32);
            soup.add_vertex(&mut words.by_ref().map(|(_, word)| word), line)?;
        } else if is("endloop") || is("endfacet") || is("end") {
            if matches!(corners.len(), 1 | 2) {
                return Err(malformed("a facet has fewer than three vertices").at(line));
            }
            soup.add_face(&corners)?;
            corners.clear();
        } else if is("color") {
            name_line = line;
        } else if !(is("facet") || is("outer") || is("loop")) {
            let cause = if words.peek().is_none() && is_open {
                Cause::CutOff
            } else {
                malformed(format!("{} is no word of an STL file", quoted(word)))
            };
            return Err(cause.at(line));
        }
    }
    if is_open { Err(Cause::CutOff.at(last_line)) } else { Ok(soup) }
}
