//! The files that a run leaves behind.
//!
//! [`render`] scores what a search found again by the f64 definition, and makes one case's files.
//! A [`Folder`] writes them, and a [`SweepTable`] gathers the cases of a sweep. A [`Choice`] reads
//! them back, and finds one member.

mod assessment;
mod choice;
mod fine_rose;
mod folder;
mod front;
mod merged;
mod plant;
mod render;
mod rows;
mod saved;
mod seeds;
pub(crate) mod sheet;
mod summary;
mod sweep_table;

use aeolia_evolve::{Individual, Progress};
pub use assessment::{Assessment, Figures, Placed};
pub use choice::{Choice, ChoiceError, Chosen, Design, Rule};
pub use folder::{Folder, FolderError};
pub(crate) use plant::Plant;
pub use render::render;
pub(crate) use rows::Rows;
pub(crate) use saved::{Held, Saved};
use serde::{Deserialize, Serialize};
pub use summary::{Extreme, FineRose, Gain, Status, Summary};
pub use sweep_table::SweepTable;

pub use crate::wish::Bound;

/// A file's name and its contents.
pub type File = (String, Vec<u8>);

/// The global Pareto set at the end of one epoch, as the search scored it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Epoch {
    /// The generation that ended it.
    pub generation: u64,
    /// The evaluations up to then.
    pub evaluations: u64,
    /// The best value of each objective, in the user's sense. Empty while nothing is feasible.
    pub best: Vec<f64>,
    /// The set's hypervolume.
    pub hypervolume: f64,
    /// Its size.
    pub members: usize,
}

/// What a search has found.
#[derive(Clone, Debug)]
pub struct Findings {
    /// The global Pareto set, or else the least infeasible candidate.
    pub members: Vec<Individual>,
    /// One row for each epoch.
    pub history: Vec<Epoch>,
    /// How far it came.
    pub progress: Progress,
    /// Candidates that could not be scored.
    pub failures: u64,
    /// Whether it is over, and how.
    pub status: Status,
    /// The name of the rule that ended it.
    pub stop_reason: String,
    /// Why it failed, if it did.
    pub cause: Option<String>,
    /// Changes whenever the results would.
    pub revision: String,
}
