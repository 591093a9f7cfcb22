//! Text as people save it: any encoding and line ending, as lines of words.

use crate::Cause;
use crate::error::malformed;
use std::borrow::Cow;

/// UTF-8, or UTF-16 with its mark. Other bytes, as in a Latin-1 comment, become a placeholder.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    encoding_rs::UTF_8.decode(bytes).0
}

/// The words that remain on a line.
#[derive(Clone)]
pub(crate) struct Line<'t> {
    pub number: usize,
    rest: &'t str,
    whole: &'t str,
}

/// The lines, without what follows a `#`.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    let lines = text.split('\n').flat_map(|line| line.trim_end_matches('\r').split('\r'));
    (1..).zip(lines).map(|(number, line)| Line { number, rest: without_comment(line), whole: line })
}

impl Line<'_> {
    /// All after its first word. A `#` is part of a name.
    pub fn name(&self) -> String {
        Line { rest: self.whole, ..*self }.skip(1).collect::<Vec<_>>().join(" ")
    }
}

/// Windows prints what is not a number as `1.#IND00` and the like, which starts no comment.
fn without_comment(line: &str) -> &str {
    let is_comment = |&(at, _): &(usize, &str)| {
        !(line[..at].ends_with("1.") && line[at + 1..].starts_with(['I', 'Q', 'S', 'J', 'R', 'i', 'q', 's', 'j', 'r']))
    };
    line.match_indices('#').find(is_comment).map_or(line, |(at, _)| &line[..at])
}

/// Every word, after the number of its line.
pub(crate) fn numbered_words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    lines(text).flat_map(|line| std::iter::repeat(line.number).zip(line))
}

fn is_blank(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}' | '\0' | '\x1a')
}

impl<'t> Iterator for Line<'t> {
    type Item = &'t str;

    fn next(&mut self) -> Option<&'t str> {
        let start = self.rest.trim_start_matches(is_blank);
        let (word, rest) = start.split_at(start.find(is_blank).unwrap_or(start.len()));
        self.rest = rest;
        Some(word).filter(|word| !word.is_empty())
    }
}

/// A word, short enough for a message.
pub(crate) fn quoted(word: &str) -> String {
    format!("{:?}", word.chars().take(40).collect::<String>())
}

pub(crate) fn number(word: &str) -> Result<f64, Cause> {
    word.parse().or_else(|_| match word.replacen(',', ".", 1).parse::<f64>() {
        Ok(_) if !word.ends_with(',') => Err(Cause::DecimalComma(word.to_owned())),
        _ if word.contains("1.#") || word.to_ascii_lowercase().trim_start_matches(['-', '+']).starts_with("nan(") => {
            Ok(f64::NAN)
        }
        _ => Err(malformed(format!("expected a number, found {}", quoted(word)))),
    })
}

pub(crate) fn whole_number(word: &str) -> Result<u64, Cause> {
    word.parse().map_err(|_| malformed(format!("expected a whole number, found {}", quoted(word))))
}

/// The numbers between blanks.
pub(crate) fn numbers(text: &str) -> Result<Vec<f64>, Cause> {
    text.split_whitespace().map(number).collect()
}

/// Exactly `N` numbers, of which a message says `what` they are.
pub(crate) fn exactly<const N: usize>(text: &str, what: &str) -> Result<[f64; N], Cause> {
    numbers(text)?.try_into().map_err(|_| malformed(format!("{what} is not {N} numbers")))
}

pub(crate) fn is_lfs_pointer(bytes: &[u8]) -> bool {
    let text = decode(&bytes[..bytes.len().min(200)]).to_ascii_lowercase();
    text.trim_start_matches(is_blank).starts_with("version ") && text.contains("git-lfs")
}
