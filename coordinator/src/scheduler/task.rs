//! Work that has been leased.

use aeolia_plan::Digest;

use super::WorkerId;
use super::island_case::EpochSlice;
use crate::record::CaseKey;

/// Whose control a task was given.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Control {
    None,
    OtherCase,
    Own,
}

#[derive(Clone)]
pub(super) enum Work {
    Epoch(EpochSlice),
    /// With the position and the island of the first candidate.
    Scoring {
        keys: Vec<Digest>,
        position: u64,
        island: u32,
        control: Control,
    },
}

#[derive(Clone)]
pub(super) struct Task {
    pub(super) key: CaseKey,
    pub(super) work: Work,
    pub(super) holders: Vec<WorkerId>,
    /// When it was last handed out, and how many tasks each of that worker's threads then had.
    pub(super) since: f64,
    pub(super) turns: usize,
}
