//! What the first release offered on this crate's types, and the workspace no longer uses.

use aeolia_formats::Error;

use crate::{Choice, Chosen, Folder, SelectionError};

/// Why no member is chosen.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ChoiceError {
    /// The folder or the choice is at fault.
    #[error(transparent)]
    Input(#[from] Error),
    /// No member meets the bounds.
    #[error("{0}")]
    Unmet(String),
}

impl From<SelectionError> for ChoiceError {
    fn from(error: SelectionError) -> Self {
        match error {
            SelectionError::Input(error) | SelectionError::LeftOut(_, error) => Self::Input(error),
            SelectionError::Unmet(error) => Self::Unmet(error.to_string()),
        }
    }
}

impl Choice {
    /// As [`Choice::select`], with unmet bounds as text.
    pub fn make(&self, folder: &Folder) -> Result<Chosen, ChoiceError> {
        Ok(self.select(folder)?)
    }
}

impl Folder {
    /// The earlier name of [`Folder::has_result_file`].
    pub fn guards(&self, name: &str) -> bool {
        self.has_result_file(name)
    }
}
