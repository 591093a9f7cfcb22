//! All that reaches the terminal passes here, so that no name in a file can forge a line or send a control code.

use std::io::{self, Write};

/// Control characters, and those that break a line or reorder it.
fn is_unsafe(letter: char) -> bool {
    letter.is_control()
        || matches!(letter, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// One line of plain text. The escapes are JSON's, so JSON stays what it was.
pub fn escaped(text: &str) -> String {
    let mut line = String::with_capacity(text.len());
    for letter in text.chars() {
        if is_unsafe(letter) { line += &format!("\\u{:04x}", u32::from(letter)) } else { line.push(letter) }
    }
    line
}

pub fn print(lines: &[String]) -> io::Result<()> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    lines.iter().try_for_each(|line| writeln!(out, "{}", escaped(line)))?;
    out.flush()
}

/// An error or a warning.
pub fn complain(message: &str) {
    _ = writeln!(io::stderr(), "obbtree: {}", escaped(message));
}
