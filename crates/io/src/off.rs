//! The Object File Format, as text.
//!
//! By its definition it is a stream of words. Most files have one record on each line, and may add colours that their
//! keyword does not announce. So a file is first read by its lines, and then as a stream.

use crate::error::malformed;
use crate::soup::{Soup, vertex_index};
use crate::text::{Line, lines, number, whole_number};
use crate::{Cause, FileError};
use std::iter::Peekable;

/// What the keyword `[ST][C][N][4][n]OFF` says.
#[derive(Default)]
struct Keyword<'t> {
    /// How many numbers follow each vertex's coordinates.
    extras: usize,
    is_homogeneous: bool,
    has_dimension: bool,
    /// Some writers put the first count here, with no space.
    rest: &'t str,
}

fn keyword(word: &str) -> Option<Keyword<'_>> {
    let at = word.to_ascii_lowercase().find("off")?;
    let (prefix, rest) = (word[..at].to_ascii_lowercase(), &word[at + 3..]);
    let has_dimension = word[..at + 3].ends_with("nOFF") || prefix.ends_with("4n") || prefix.ends_with("nn");
    let flags = &prefix[..prefix.len() - usize::from(has_dimension)];
    let extras = [('s', 2), ('c', 4), ('n', 3)].iter().filter(|flag| flags.contains(flag.0)).map(|flag| flag.1).sum();
    let is_known = flags.chars().all(|flag| "stcn4".contains(flag)) && rest.bytes().all(|byte| byte.is_ascii_digit());
    is_known.then_some(Keyword { extras, is_homogeneous: flags.contains('4'), has_dimension, rest })
}

pub(crate) fn is_keyword(word: &str) -> bool {
    keyword(word).is_some()
}

struct Words<'t, I: Iterator<Item = Line<'t>>> {
    lines: Peekable<I>,
    line: Option<Line<'t>>,
    number: usize,
    /// Whether a record ends with its line.
    by_lines: bool,
}

impl<'t, I: Iterator<Item = Line<'t>>> Iterator for Words<'t, I> {
    type Item = &'t str;

    fn next(&mut self) -> Option<&'t str> {
        self.line.as_mut().and_then(Iterator::next).or_else(|| {
            let line = self.line.insert(self.lines.next()?);
            self.number = line.number;
            line.next()
        })
    }
}

impl<'t, I: Iterator<Item = Line<'t>>> Words<'t, I> {
    fn take_as<T>(&mut self, parse: fn(&str) -> Result<T, Cause>) -> Result<T, FileError> {
        self.next().ok_or(Cause::CutOff).and_then(parse).map_err(|cause| cause.at(self.number))
    }

    fn end_record(&mut self, extras: usize) {
        if self.by_lines { self.line = None } else { self.by_ref().take(extras).for_each(drop) }
    }
}

pub(crate) fn parse(text: &str) -> Result<Soup, FileError> {
    read(text, true).or_else(|error| read(text, false).map_err(|_| error))
}

fn read(text: &str, by_lines: bool) -> Result<Soup, FileError> {
    let lines = lines(text).filter(|line| line.clone().next().is_some()).peekable();
    let mut words = Words { lines, line: None, number: 1, by_lines };
    let first = words.next().ok_or(Cause::CutOff)?;
    let Keyword { extras, is_homogeneous, has_dimension, rest } =
        keyword(first).unwrap_or(Keyword { rest: first, ..Keyword::default() });
    if words.line.clone().and_then(|mut line| line.next()).is_some_and(|word| word.eq_ignore_ascii_case("binary")) {
        return Err(Cause::Unsupported("binary OFF".into()).into());
    }
    let mut joined = Some(rest).filter(|rest| !rest.is_empty());
    let mut count = || match joined.take() {
        Some(word) => whole_number(word).map_err(|cause| cause.at(words.number)),
        None => words.take_as(whole_number),
    };
    let dimension = if has_dimension { count()? } else { 3 };
    let (vertex_count, face_count) = (count()?, count()?);
    if !(2..=3).contains(&dimension) {
        return Err(Cause::Unsupported(format!("a space of {dimension} dimensions")).into());
    } else if vertex_count.saturating_add(face_count) > text.len() as u64 {
        return Err(Cause::CutOff.at(words.number));
    }
    // The count of edges is not used, and may be missing or stand alone.
    if by_lines && words.line.clone().is_some_and(|line| line.count() == 0) {
        words.lines.next_if(|line| line.clone().count() == 1);
    }
    words.end_record(1);

    let (mut soup, mut corners) = (Soup::default(), Vec::new());
    for index in 0..vertex_count as usize {
        let x = words.next().ok_or(Cause::CutOff.at(words.number))?;
        let line = words.number;
        soup.add_vertex(
            &mut [x]
                .into_iter()
                .chain(words.by_ref().take(dimension as usize - 1))
                .chain((dimension == 2).then_some("0")),
            line,
        )?;
        if is_homogeneous {
            soup.vertices[index] /= words.take_as(number)?;
        }
        words.end_record(extras);
    }
    for _ in 0..face_count {
        corners.clear();
        for _ in 0..words.take_as(whole_number)? {
            corners.push(
                vertex_index(words.take_as(whole_number)? as f64, vertex_count)
                    .map_err(|cause| cause.at(words.number))?,
            );
        }
        soup.add_face(&corners)?;
        words.end_record(0);
    }
    // Edges may follow, on lines that are too short to be faces.
    let is_face = |line: &Line<'_>| line.clone().take_while(|word| number(word).is_ok()).count() > 3;
    let has_more = if by_lines { words.lines.any(|line| is_face(&line)) } else { words.next().is_some() };
    if has_more { Err(malformed("it holds more faces than it counts").at(words.number + 1)) } else { Ok(soup) }
}
