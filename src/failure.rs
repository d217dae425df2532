//! Errors with their exit codes.

use aeolia_study::results::{ChoiceError, FolderError};
use tonic::Code;

pub(crate) type Result<T> = std::result::Result<T, Failure>;

pub(crate) struct Failure {
    pub(crate) code: u8,
    pub(crate) message: String,
}

impl Failure {
    pub(crate) fn other(message: impl ToString) -> Self {
        Self { code: 1, message: message.to_string() }
    }

    pub(crate) fn input(message: impl ToString) -> Self {
        Self { code: 2, message: message.to_string() }
    }

    pub(crate) fn infeasible(message: impl ToString) -> Self {
        Self { code: 3, message: message.to_string() }
    }
}

impl From<aeolia_study::Error> for Failure {
    fn from(error: aeolia_study::Error) -> Self {
        Self::input(error)
    }
}

impl From<aeolia_proto::AccessError> for Failure {
    fn from(error: aeolia_proto::AccessError) -> Self {
        Self::input(error)
    }
}

impl From<FolderError> for Failure {
    fn from(error: FolderError) -> Self {
        if matches!(error, FolderError::Io(..)) { Self::other(error) } else { Self::input(error) }
    }
}

impl From<ChoiceError> for Failure {
    fn from(error: ChoiceError) -> Self {
        if matches!(error, ChoiceError::Unmet(_)) {
            Self::infeasible(error)
        } else {
            Self::input(error)
        }
    }
}

impl From<aeolia_coordinator::Error> for Failure {
    fn from(error: aeolia_coordinator::Error) -> Self {
        if matches!(error, aeolia_coordinator::Error::Config(_)) {
            Self::input(error)
        } else {
            Self::other(error)
        }
    }
}

impl From<aeolia_worker::Error> for Failure {
    fn from(error: aeolia_worker::Error) -> Self {
        if matches!(error, aeolia_worker::Error::Access(_)) {
            Self::input(error)
        } else {
            Self::other(error)
        }
    }
}

impl From<tonic::Status> for Failure {
    fn from(status: tonic::Status) -> Self {
        match status.code() {
            Code::InvalidArgument | Code::NotFound | Code::OutOfRange => {
                Self::input(status.message())
            }
            Code::FailedPrecondition => Self::input(format!(
                "the folder {}\n  help: use another folder, or delete this one to start afresh",
                status.message()
            )),
            Code::Unknown | Code::Cancelled => Self::other(format!(
                "the connection to the coordinator broke ({})\n  help: try again once it is back",
                status.message()
            )),
            _ => Self::other(status.message()),
        }
    }
}
