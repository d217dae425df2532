//! What is wrong with an input, where, and how to mend it.

use std::fmt;
use std::sync::Arc;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Where a value was written.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Place {
    /// In a file, at a line counted from 1 if it has one.
    File(Arc<str>, Option<usize>),
    /// In this command-line argument.
    Argument(Arc<str>),
}

impl Place {
    pub(crate) fn file(name: &str) -> Self {
        Self::File(name.into(), None)
    }

    pub(crate) fn at_line(&self, line: usize) -> Self {
        match self {
            Self::File(name, _) => Self::File(name.clone(), Some(line)),
            Self::Argument(_) => self.clone(),
        }
    }

    pub(crate) fn error(&self, cause: impl fmt::Display, mend: impl fmt::Display) -> Error {
        Error { place: self.to_string(), cause: cause.to_string(), mend: mend.to_string() }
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

/// Bad input.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{place}: {cause}\n  help: {mend}")]
pub struct Error {
    place: String,
    cause: String,
    mend: String,
}

impl Error {
    /// The same error, said to have arisen in a case of a sweep.
    pub(crate) fn in_case(mut self, case: &str) -> Self {
        self.cause = format!("{} (in {case})", self.cause);
        self
    }
}

/// "`a`, `b`, `c`".
pub(crate) fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    names.into_iter().map(|name| format!("`{name}`")).collect::<Vec<String>>().join(", ")
}

/// Advice for a name that is not among `known`: the nearest if it is near, and all of them.
pub(crate) fn suggest(name: &str, known: &[&str]) -> String {
    let likeness = |other: &str| strsim::jaro_winkler(&name.to_lowercase(), other);
    let all = listed(known.iter().copied());
    match known.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(nearest) if likeness(nearest) > 0.75 => {
            format!("did you mean `{nearest}`? The choices are {all}")
        }
        _ => format!("use one of {all}"),
    }
}
