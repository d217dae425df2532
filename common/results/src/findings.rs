//! What a search has found, from which its result files are made.

use aeolia_evolve::{Individual, Progress};
use serde::{Deserialize, Serialize};

use crate::Status;

/// The global Pareto set at the end of one epoch, as the search scored it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct HistoryRow {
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

impl HistoryRow {
    /// The row of an epoch at whose end nothing is feasible.
    pub fn new(generation: u64, evaluations: u64) -> Self {
        Self { generation, evaluations, best: Vec::new(), hypervolume: 0.0, members: 0 }
    }
}

/// What a search has found.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Findings {
    /// The global Pareto set, or else the least infeasible candidate.
    pub members: Vec<Individual>,
    /// One row for each epoch.
    pub history: Vec<HistoryRow>,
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

impl Findings {
    /// Findings with no members, history or failures.
    pub fn new(status: Status, stop_reason: impl Into<String>, progress: Progress) -> Self {
        Self {
            members: Vec::new(),
            history: Vec::new(),
            progress,
            failures: 0,
            status,
            stop_reason: stop_reason.into(),
            cause: None,
            revision: String::new(),
        }
    }
}
