//! Why something could not be done.

use std::error::Error as _;
use std::path::Path;

use aeolia_proto::{cause_of, is_transient};
use aeolia_results::{FolderError, SelectionError};
use tonic::Code;

/// A result whose error is Aeolia's.
pub type Result<T> = std::result::Result<T, Error>;

/// What a caller can do about an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A study, a data file, a folder or an argument must be corrected.
    Input,
    /// No layout meets the constraints.
    Infeasible,
    /// Anything else, such as a full disk or a broken connection. Another attempt may succeed.
    Other,
}

impl ErrorKind {
    /// What the command line exits with.
    pub fn exit_code(self) -> u8 {
        match self {
            Self::Other => 1,
            Self::Input => 2,
            Self::Infeasible => 3,
        }
    }
}

/// An error of any part of Aeolia. It displays as the command line prints it: the place, the cause,
/// and a hint on a line of its own.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl Error {
    /// What kind it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    #[doc(hidden)]
    pub fn other(message: impl ToString) -> Self {
        Self { kind: ErrorKind::Other, message: message.to_string() }
    }

    #[doc(hidden)]
    pub fn input(message: impl ToString) -> Self {
        Self { kind: ErrorKind::Input, message: message.to_string() }
    }

    pub(crate) fn infeasible(message: impl ToString) -> Self {
        Self { kind: ErrorKind::Infeasible, message: message.to_string() }
    }

    pub(crate) fn at(self, path: &Path) -> Self {
        Self { message: format!("{}: {self}", path.display()), ..self }
    }
}

impl From<aeolia_formats::Error> for Error {
    fn from(error: aeolia_formats::Error) -> Self {
        Self::input(error)
    }
}

impl From<aeolia_proto::AccessError> for Error {
    fn from(error: aeolia_proto::AccessError) -> Self {
        Self::input(error)
    }
}

impl From<FolderError> for Error {
    fn from(error: FolderError) -> Self {
        if matches!(error, FolderError::Io(..)) { Self::other(error) } else { Self::input(error) }
    }
}

impl From<SelectionError> for Error {
    fn from(error: SelectionError) -> Self {
        if matches!(error, SelectionError::Unmet(_)) {
            Self::infeasible(error)
        } else {
            Self::input(error)
        }
    }
}

impl From<aeolia_coordinator::Error> for Error {
    fn from(error: aeolia_coordinator::Error) -> Self {
        if matches!(error, aeolia_coordinator::Error::Config(_)) {
            Self::input(error)
        } else {
            Self::other(error)
        }
    }
}

impl From<aeolia_worker::Error> for Error {
    fn from(error: aeolia_worker::Error) -> Self {
        if matches!(error, aeolia_worker::Error::Access(_)) {
            Self::input(error)
        } else {
            Self::other(error)
        }
    }
}

impl From<tonic::Status> for Error {
    fn from(status: tonic::Status) -> Self {
        match status.code() {
            Code::InvalidArgument | Code::NotFound | Code::OutOfRange => {
                Self::input(status.message())
            }
            Code::FailedPrecondition if status.message().contains("\n  help: ") => {
                Self::input(status.message())
            }
            Code::FailedPrecondition => Self::input(format!(
                "the folder {}\n  help: use another folder, or delete this one to start afresh",
                status.message()
            )),
            _ if is_transient(&status) && status.source().is_some()
                || status.code() == Code::Cancelled =>
            {
                Self::other(format!(
                    "the connection to the coordinator broke ({})\n  help: try again once it is back",
                    cause_of(&status)
                ))
            }
            _ => Self::other(status.message()),
        }
    }
}
