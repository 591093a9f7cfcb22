//! Wavefront OBJ: its `v` and `f` statements, and the names of its objects or groups.

use crate::error::malformed;
use crate::soup::{Group, Soup, no_such_vertex};
use crate::text::{lines, quoted};
use crate::{Cause, FileError};

pub(crate) fn parse(text: &str) -> Result<Soup, FileError> {
    let (mut soup, mut lines, mut words, mut corners) =
        (Soup::default(), lines(text).peekable(), Vec::new(), Vec::new());
    // The highest vertex that a face names, and where: it may come later in the file.
    let mut highest = (0, 0);
    let (mut objects, mut groups) = (Vec::new(), Vec::new());
    while let Some(mut line) = lines.next() {
        let (number, keyword) = (line.number, line.next().unwrap_or_default());
        if keyword.eq_ignore_ascii_case("surf") {
            return Err(Cause::Unsupported("a free-form surface".into()).at(number));
        } else if matches!(keyword, "o" | "g" | "O" | "G") {
            let (name, is_object) = (line.name(), matches!(keyword, "o" | "O"));
            // Two names in an unknown code page may differ only in the letters that were lost.
            let may_resume = !is_object && !name.contains(char::REPLACEMENT_CHARACTER);
            let group = Group { name: name.into(), start: soup.triangle_count(), may_resume };
            if is_object { &mut objects } else { &mut groups }.push(group);
            continue;
        } else if !matches!(keyword, "v" | "V" | "f" | "F" | "fo" | "FO") {
            continue;
        }
        words.clear();
        words.extend(line);
        while let Some(word) = words.pop_if(|word| word.ends_with('\\')) {
            words.extend(Some(word.trim_end_matches('\\')).filter(|word| !word.is_empty()));
            words.extend(lines.next().into_iter().flatten());
        }
        if matches!(keyword, "v" | "V") {
            // trimesh writes a bare `v` for an empty mesh.
            if !words.is_empty() {
                soup.add_vertex(&mut words.iter().copied(), number)?;
            }
            continue;
        }
        corners.clear();
        for word in &words {
            let index = corner(word, soup.vertices.len()).map_err(|cause| cause.at(number))?;
            highest = if index >= highest.0 { (index + 1, number) } else { highest };
            corners.push(index);
        }
        if corners.len() < 3 && !text.ends_with(['\n', '\r']) && lines.peek().is_none() {
            return Err(malformed("a face has fewer than three corners; is the file cut off?").at(number));
        }
        soup.add_face(&corners)?;
    }
    // Within objects, groups mostly stand for materials.
    soup.groups = if objects.is_empty() { groups } else { objects };
    match highest {
        (index, line) if index as usize > soup.vertices.len() => {
            Err(no_such_vertex(index.into(), soup.vertices.len() as u64).at(line))
        }
        _ => Ok(soup),
    }
}

/// Indices count from 1, or back from the last vertex so far.
fn corner(word: &str, count: usize) -> Result<u32, Cause> {
    let index = word.split('/').next().and_then(|index| index.parse::<i64>().ok());
    let index = index.ok_or_else(|| malformed(format!("expected a vertex's number, found {}", quoted(word))))?;
    let from_zero = u32::try_from(if index < 0 { count as i64 + index } else { index - 1 });
    from_zero.ok().filter(|&index| index < u32::MAX).ok_or_else(|| no_such_vertex(index.into(), count as u64))
}
