//! What is wrong with an input, where, and a hint on how to correct it.

use std::fmt;
use std::sync::Arc;

pub type Result<T> = std::result::Result<T, Error>;

/// Where a value was written.
#[derive(Clone, Debug, PartialEq)]
pub enum Place {
    /// In a file, at a line counted from 1 if it has one.
    File(Arc<str>, Option<usize>),
    /// In this command-line argument.
    Argument(Arc<str>),
}

impl Place {
    pub fn file(name: &str) -> Self {
        Self::File(name.into(), None)
    }

    pub fn at_line(&self, line: usize) -> Self {
        match self {
            Self::File(name, _) => Self::File(name.clone(), Some(line)),
            Self::Argument(_) => self.clone(),
        }
    }

    pub fn error(&self, cause: impl fmt::Display, hint: impl fmt::Display) -> Error {
        let [place, cause, hint] = [self.to_string(), cause.to_string(), hint.to_string()];
        Error { place: abridged(place), cause: abridged(cause), hint: abridged(hint) }
    }
}

/// An error quotes its input, which can be of any length. It must still fit a terminal, and the
/// header that carries a gRPC status.
fn abridged(text: String) -> String {
    const END_BYTES: usize = 700;
    let is_boundary = |at: &usize| text.is_char_boundary(*at);
    let head = (0..=END_BYTES).rfind(is_boundary).unwrap_or(0);
    match (text.len().saturating_sub(END_BYTES)..).find(is_boundary) {
        Some(tail) if tail > END_BYTES => format!("{}[...]{}", &text[..head], &text[tail..]),
        _ => text,
    }
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(name, Some(line)) => write!(formatter, "{name}:{line}"),
            Self::File(name, None) | Self::Argument(name) => formatter.write_str(name),
        }
    }
}

/// Bad input: where it is, what is wrong with it, and how to correct it.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{place}: {cause}\n  help: {hint}")]
pub struct Error {
    place: String,
    cause: String,
    hint: String,
}

impl Error {
    /// The file, with `:line` if that is known, or the command-line argument.
    pub fn place(&self) -> &str {
        &self.place
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// How to correct it.
    pub fn hint(&self) -> &str {
        &self.hint
    }

    /// The same error, said to have arisen in a case of a sweep.
    #[doc(hidden)]
    pub fn in_case(mut self, case: &str) -> Self {
        self.cause = abridged(format!("{} (in {case})", self.cause));
        self
    }
}

/// "`a`, `b`, `c`".
pub fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    names.into_iter().map(|name| format!("`{name}`")).collect::<Vec<String>>().join(", ")
}

/// A hint for a name that is not among `known`: the nearest if it is near, and all of them.
pub fn suggest(name: &str, known: &[&str]) -> String {
    let likeness = |other: &str| strsim::jaro_winkler(&name.to_lowercase(), other);
    let all = listed(known.iter().copied());
    match known.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(nearest) if likeness(nearest) > 0.75 => {
            format!("did you mean `{nearest}`? The choices are {all}")
        }
        _ => format!("use one of {all}"),
    }
}
