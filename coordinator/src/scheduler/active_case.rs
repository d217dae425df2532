//! A case in memory, of either kind.

use super::faults::Faults;
use super::island_case::IslandCase;
use super::scoring_case::ScoringCase;
use crate::record::{CaseKey, Stored};

pub(crate) enum ActiveCase {
    /// A built-in model scores it, and a task is a part of one island's epoch.
    Islands(Box<IslandCase>),
    /// An external evaluator scores it, and a task is one candidate, or a few.
    Scoring(Box<ScoringCase>),
}

impl ActiveCase {
    /// Fails if a stored state is malformed.
    pub(crate) fn new(key: CaseKey, load_id: u64, stored: Stored) -> Result<Self, String> {
        Ok(match stored.case.plan.external {
            None => Self::Islands(Box::new(IslandCase::new(key, load_id, stored)?)),
            Some(_) => Self::Scoring(Box::new(ScoringCase::new(key, load_id, stored)?)),
        })
    }

    pub(super) fn islands(&self) -> Option<&IslandCase> {
        if let Self::Islands(case) = self { Some(case) } else { None }
    }

    pub(super) fn islands_mut(&mut self) -> Option<&mut IslandCase> {
        if let Self::Islands(case) = self { Some(case) } else { None }
    }

    pub(super) fn scoring(&self) -> Option<&ScoringCase> {
        if let Self::Scoring(case) = self { Some(case) } else { None }
    }

    pub(super) fn scoring_mut(&mut self) -> Option<&mut ScoringCase> {
        if let Self::Scoring(case) = self { Some(case) } else { None }
    }

    pub(super) fn load_id(&self) -> u64 {
        match self {
            Self::Islands(case) => case.load_id,
            Self::Scoring(case) => case.load_id,
        }
    }

    pub(super) fn evaluator(&self) -> Option<&String> {
        self.scoring().map(|case| &case.evaluator)
    }

    /// How many of its tasks workers hold.
    pub(super) fn running(&self) -> usize {
        match self {
            Self::Islands(case) => case.running(),
            Self::Scoring(case) => case.tasks.len(),
        }
    }

    /// The most threads that it can use.
    pub(super) fn capacity(&self) -> usize {
        match self {
            Self::Islands(case) => case.islands(),
            Self::Scoring(case) => case.in_flight,
        }
    }

    pub(super) fn tasks(&self) -> Vec<u64> {
        match self {
            Self::Islands(case) => case.tasks().collect(),
            Self::Scoring(case) => case.tasks.iter().copied().collect(),
        }
    }

    pub(super) fn faults(&mut self) -> &mut Faults {
        match self {
            Self::Islands(case) => &mut case.faults,
            Self::Scoring(case) => &mut case.faults,
        }
    }
}
