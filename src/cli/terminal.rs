//! Keeping control characters away from the terminal. Names, causes and evaluators' output come from
//! whoever wrote a study or runs a worker.

use std::fmt::Write;

/// Whether a terminal would obey it, or reorder the text round it.
fn is_active(character: char) -> bool {
    character.is_control() || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` with each such character written as in JSON, unless it is one to `keep`.
fn escaped(text: &str, keep: &[char]) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        match is_active(character) && !keep.contains(&character) {
            true => drop(write!(safe, "\\u{:04x}", u32::from(character))),
            false => safe.push(character),
        }
    }
    safe
}

/// Text of several lines. JSON keeps its meaning.
pub(crate) fn printable(text: &str) -> String {
    escaped(text, &['\n', '\t'])
}

/// A name or a cell, which must not start a line of its own.
pub(crate) fn in_one_line(text: &str) -> String {
    escaped(text, &[])
}
