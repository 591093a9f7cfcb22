//! The Object File Format, as text.

use crate::error::malformed;
use crate::mesh::{Soup, vertex_index};
use crate::text::{Line, lines, point, whole_number};
use crate::{Cause, FileError};

/// What follows the keyword in a lower-case word. Some writers put the first count there, with no space.
fn after_keyword(word: &str) -> Option<&str> {
    word.trim_start_matches(['s', 't', 'c', 'n'])
        .strip_prefix("off")
        .filter(|rest| rest.bytes().all(|byte| byte.is_ascii_digit()))
}

pub(crate) fn is_keyword(word: &str) -> bool {
    after_keyword(word).is_some()
}

pub(crate) fn parse(text: &str) -> Result<Soup, FileError> {
    let mut lines = lines(text).filter(|line| line.clone().next().is_some());
    let mut next_line = || lines.next().ok_or(Cause::CutOff);
    let first = next_line()?;
    let (mut number, mut header) = (first.number, first.map(str::to_ascii_lowercase).collect::<Vec<_>>());
    header[0] = after_keyword(&header[0]).unwrap_or(&header[0]).to_owned();
    header.retain(|word| !word.is_empty());
    if header.first().is_some_and(|word| word == "binary") {
        return Err(Cause::Unsupported("binary OFF".into()).into());
    }
    while header.len() < 2 {
        let line = next_line()?;
        number = line.number;
        header.extend(line.map(str::to_owned));
    }
    let count = |index: usize| whole_number(&header[index]).map_err(|cause| cause.at(number));
    let (vertex_count, face_count) = (count(0)?, count(1)?);
    if vertex_count.saturating_add(face_count) > text.len() as u64 {
        return Err(Cause::CutOff.at(number));
    }
    let (mut soup, mut corners) = (Soup::default(), Vec::new());
    for _ in 0..vertex_count {
        let mut line = next_line()?;
        let number = line.number;
        soup.vertices.push(point(&mut line, number)?);
    }
    for _ in 0..face_count {
        let line = next_line()?;
        let number = line.number;
        face(line, vertex_count, &mut corners)
            .and_then(|()| soup.add_face(&corners))
            .map_err(|cause| cause.at(number))?;
    }
    Ok(soup)
}

fn face(mut line: Line<'_>, vertex_count: u64, corners: &mut Vec<u32>) -> Result<(), Cause> {
    let mut next =
        || whole_number(line.next().ok_or_else(|| malformed("a face has too few corners; is the file cut off?"))?);
    corners.clear();
    for _ in 0..next()? {
        corners.push(vertex_index(next()? as f64, vertex_count)?);
    }
    Ok(())
}
