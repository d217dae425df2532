//! What a command prints on stdout, for people or as JSON.

use std::io::Write;

use aeolia::Error;
use serde_json::{Value as Json, json};

use crate::cli::terminal::{in_one_line, printable};

pub(crate) struct Output {
    pub(crate) text: String,
    pub(crate) json: Json,
    /// A command can have results and still not be done.
    pub(crate) failure: Option<Error>,
}

impl Output {
    pub(crate) fn new(text: String, json: Json) -> Self {
        Self { text, json, failure: None }
    }
}

/// A closed pipe is the reader's choice, and no error.
pub(crate) fn print(output: Option<&Output>, failure: Option<&Error>, as_json: bool) {
    if as_json {
        let mut object = output.map_or_else(|| json!({}), |output| output.json.clone());
        if let Some(failure) = failure {
            (object["error"], object["exit_code"]) =
                (json!(failure.to_string()), json!(failure.kind().exit_code()));
        }
        writeln!(std::io::stdout(), "{}", printable(&format!("{object:#}"))).ok();
    } else if let Some(output) = output.filter(|output| !output.text.is_empty()) {
        writeln!(std::io::stdout(), "{}", printable(output.text.trim_end())).ok();
    }
    if let Some(failure) = failure {
        writeln!(std::io::stderr(), "error: {}", printable(&failure.to_string())).ok();
    }
}

/// About six significant digits.
pub(crate) fn figure(value: f64) -> String {
    match value.abs() {
        size if size < 1e12 && value.fract() == 0.0 => format!("{value}"),
        size if (1e-4..1e12).contains(&size) => {
            format!("{value:.*}", (5.0 - size.log10().floor()).max(0.0) as usize)
        }
        _ => format!("{value:.5e}"),
    }
}

/// A count per second, which for a costly model may be far below one.
pub(crate) fn rate(value: f64) -> String {
    let places = if value > 0.0 { (1.0 - value.log10().floor()).clamp(0.0, 4.0) } else { 0.0 };
    format!("{value:.*}", places as usize)
}

/// "1 case", or "2 cases".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Rows as columns of text, with no blanks at the ends of lines.
pub(crate) fn table(rows: &[Vec<String>]) -> String {
    let safe = |row: &Vec<String>| Vec::from_iter(row.iter().map(|cell| in_one_line(cell)));
    let rows = Vec::from_iter(rows.iter().map(safe));
    let width = |column: usize| {
        rows.iter()
            .filter_map(|row| row.get(column))
            .map(|cell| cell.chars().count())
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells: Vec<String> =
            row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}")).collect();
        cells.join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// A row of a [`table`] from values of any types.
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($cell.to_string()),*] };
}
pub(crate) use row;
