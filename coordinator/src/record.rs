//! What outlives the coordinator, and the writes that change it.
//!
//! These types are the stored format: a new field needs a serde default, and none may be renamed.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use aeolia_evolve::{
    Archive, Genome, HypervolumeBox, IslandSummary, Progress, StallMeasure, StallWatch, Stop,
    StopReason,
};
use aeolia_plan::{Case, Digest};
use aeolia_results::HistoryRow;
use bytes::Bytes;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct CaseKey {
    pub(crate) run: u64,
    /// Counted from 1.
    pub(crate) number: u32,
}

impl CaseKey {
    pub(crate) fn all_of(run: u64) -> RangeInclusive<Self> {
        Self { run, number: 0 }..=Self { run, number: u32::MAX }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct RunRecord {
    pub(crate) name: String,
    pub(crate) sweep: bool,
    pub(crate) fingerprint: Digest,
    /// By the evaluator's name, if it has declared one.
    #[serde(default)]
    pub(crate) evaluator_versions: BTreeMap<String, String>,
    #[serde(default)]
    pub(crate) priority: i32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Ending {
    Done(StopReason),
    Infeasible(String),
    Failed(String),
    Cancelled,
}

/// The little of a case that stays in memory when it is not running.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct CaseRecord {
    pub(crate) identity: Digest,
    pub(crate) parts: [Digest; 5],
    pub(crate) swept: Vec<(String, String)>,
    pub(crate) evaluator: Option<String>,
    pub(crate) stop: Stop,
    /// False once its sweep has been submitted without it. It is kept, in case it comes back.
    pub(crate) listed: bool,
    pub(crate) ending: Option<Ending>,
    pub(crate) progress: Progress,
    pub(crate) best: Vec<(String, f64)>,
    pub(crate) front_size: u32,
    pub(crate) hypervolume: f64,
    /// The evaluations that gave no score.
    #[serde(default)]
    pub(crate) failures: u64,
    /// How often it has been submitted again to retry them.
    #[serde(default)]
    pub(crate) attempt: u32,
    /// False if release 0.1.0 stored it, whose `auto` had other defaults.
    #[serde(default)]
    pub(crate) has_current_defaults: bool,
}

impl CaseRecord {
    pub(crate) fn is_open(&self) -> bool {
        self.listed && self.ending.is_none()
    }

    /// Changes whenever the case's result files would.
    pub(crate) fn revision(&self) -> String {
        Digest::of_value(&(&self.parts, &self.ending, self.progress, aeolia_proto::VERSION))
            .to_string()
    }
}

/// The global Pareto set at one generation.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Snapshot {
    pub(crate) generation: u64,
    pub(crate) evaluations: u64,
    pub(crate) failures: u64,
    pub(crate) archive: Archive,
    pub(crate) hypervolume: f64,
}

/// What the complete epochs of a case add up to.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct GlobalArchive {
    pub(crate) merged: Snapshot,
    /// The same with an epoch that was cut short. A larger budget goes on from `merged`, and so
    /// gives what one long run would.
    pub(crate) tail: Option<Snapshot>,
    pub(crate) frame: Option<HypervolumeBox>,
    pub(crate) watch: StallWatch,
    /// The tolerance and the measure that `watch` has followed.
    pub(crate) watched: Option<(f64, StallMeasure)>,
}

/// One island's state at one generation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct CheckpointKey {
    pub(crate) island: u32,
    pub(crate) generation: u64,
}

/// An external evaluator's numbers for one candidate, sorted by name.
pub(crate) type Metrics = Vec<(String, f64)>;

/// Why a candidate has no metrics.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Unscored {
    pub(crate) cause: String,
    pub(crate) stderr: String,
    /// The case's attempt in which it last failed.
    pub(crate) attempt: u32,
}

/// What an evaluator made of one candidate.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Response {
    /// Empty if the evaluator declared none.
    pub(crate) version: String,
    pub(crate) metrics: Metrics,
    pub(crate) failure: Option<Unscored>,
}

/// A candidate of a case, where it was first proposed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Evaluation {
    pub(crate) position: u64,
    pub(crate) generation: u64,
    pub(crate) island: u32,
    pub(crate) genome: Genome,
    pub(crate) response: Response,
}

/// What the store has for a candidate.
pub(crate) enum Found {
    Own(Response),
    /// Another case of the run has scored it.
    Shared(Response),
}

/// A row of the history within an epoch.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct TraceRow {
    pub(crate) row: HistoryRow,
    /// The Pareto set's objectives, if its hypervolume must be measured again once the box is
    /// fixed.
    pub(crate) front: Option<Vec<Vec<f64>>>,
}

/// All that is stored of a case, but for its history and its evaluations.
pub(crate) struct Stored {
    pub(crate) case: Case,
    pub(crate) global: GlobalArchive,
    pub(crate) checkpoints: Vec<(CheckpointKey, Bytes)>,
    pub(crate) summaries: Vec<(CheckpointKey, IslandSummary)>,
    /// Whether any worker has worked on it.
    pub(crate) has_run: bool,
}

#[derive(Default)]
pub(crate) struct Catalogue {
    /// By number, each with its cases in order.
    pub(crate) runs: BTreeMap<u64, (RunRecord, Vec<CaseRecord>)>,
    /// The highest number, which may be that of a run that has been removed.
    pub(crate) last_run: u64,
}

#[derive(Clone, Debug)]
pub(crate) enum Write {
    Run(u64, RunRecord),
    Part(Digest, Vec<u8>),
    Case(CaseKey, Box<CaseRecord>),
    GlobalArchive(CaseKey, Box<GlobalArchive>),
    History(CaseKey, HistoryRow),
    /// Without a state, the checkpoint is deleted.
    Checkpoint(CaseKey, CheckpointKey, Option<Bytes>),
    /// The same for what is kept of an island in place of its state.
    Summary(CaseKey, CheckpointKey, Option<Box<IslandSummary>>),
    Trace(CaseKey, Box<TraceRow>),
    /// With the candidate's key.
    Evaluation(CaseKey, Digest, Box<Evaluation>),
    /// Deletes a case's archive, its history and its failures, and keeps its scores.
    Restart(CaseKey),
    /// Deletes all of a run.
    Remove(u64),
}

/// The row that a write touches. Of two writes to one row, only the later needs to be made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Row {
    Run(u64),
    Part(Digest),
    Case(CaseKey),
    GlobalArchive(CaseKey),
    History(CaseKey, u64),
    Checkpoint(CaseKey, CheckpointKey),
    Summary(CaseKey, CheckpointKey),
    Trace(CaseKey, u64),
    Evaluation(u64, Digest, u32),
}

impl Write {
    /// A restart and a removal have no one row.
    pub(crate) fn row(&self) -> Option<Row> {
        Some(match self {
            Self::Run(run, _) => Row::Run(*run),
            Self::Part(digest, _) => Row::Part(*digest),
            Self::Case(key, _) => Row::Case(*key),
            Self::GlobalArchive(key, _) => Row::GlobalArchive(*key),
            Self::History(key, epoch) => Row::History(*key, epoch.generation),
            Self::Checkpoint(key, checkpoint, _) => Row::Checkpoint(*key, *checkpoint),
            Self::Summary(key, at, _) => Row::Summary(*key, *at),
            Self::Trace(key, trace) => Row::Trace(*key, trace.row.evaluations),
            Self::Evaluation(case, key, _) => Row::Evaluation(case.run, *key, case.number),
            Self::Restart(_) | Self::Remove(_) => return None,
        })
    }

    /// Whether it changes a case that is not in memory, which may then be loaded at once.
    pub(crate) fn is_urgent(&self) -> bool {
        matches!(self, Self::Run(..) | Self::Restart(_) | Self::Remove(_))
    }
}
