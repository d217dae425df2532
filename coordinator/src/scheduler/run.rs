//! A submitted study and its cases.

use std::collections::{BTreeMap, BTreeSet};

use super::WorkerId;
use super::rate::Rate;
use crate::record::{CaseKey, CaseRecord, Ending, RunRecord};

pub(super) struct Run {
    pub(super) record: RunRecord,
    pub(super) cases: Vec<CaseRecord>,
    /// For each case, the scheduler's serial at its last change.
    pub(super) changed: Vec<u64>,
    /// The open cases that are not in memory, by the evaluator that they need.
    pub(super) queues: BTreeMap<Option<String>, BTreeSet<u32>>,
    pub(super) open: usize,
    /// Its tasks that workers hold.
    pub(super) running: usize,
    /// Thread time that it has had, which decides whose turn it is.
    pub(super) served_seconds: f64,
    /// How long its recent tasks took.
    pub(super) task_seconds: Option<f64>,
    pub(super) rate: Rate,
    /// By evaluator, the workers that have another version than the run: which, and when they said
    /// so.
    pub(super) other_versions: BTreeMap<String, BTreeMap<WorkerId, (String, f64)>>,
    /// Whether no worker has had the run's version since it was last submitted.
    pub(super) is_resuming: bool,
    /// The share of threads that have lately waited for candidates, and how many threads there were
    /// when that became too much.
    pub(super) idle_share: f64,
    pub(super) idle_with: Option<usize>,
}

pub(super) fn case(runs: &BTreeMap<u64, Run>, key: CaseKey) -> &CaseRecord {
    &runs[&key.run].cases[key.number as usize - 1]
}

pub(super) fn case_mut(runs: &mut BTreeMap<u64, Run>, key: CaseKey) -> &mut CaseRecord {
    &mut runs.get_mut(&key.run).expect("a case has a run").cases[key.number as usize - 1]
}

impl Run {
    pub(super) fn new(record: RunRecord, cases: Vec<CaseRecord>) -> Self {
        let (changed, queues, rate) = (Vec::new(), BTreeMap::new(), Rate::default());
        let mut run = Self {
            record,
            cases,
            changed,
            queues,
            open: 0,
            running: 0,
            served_seconds: 0.0,
            task_seconds: None,
            rate,
            other_versions: BTreeMap::new(),
            is_resuming: false,
            idle_share: 0.0,
            idle_with: None,
        };
        run.requeue(|_| false);
        run
    }

    pub(super) fn open_numbers(&self) -> Vec<u32> {
        self.cases
            .iter()
            .zip(1..)
            .filter(|(case, _)| case.is_open())
            .map(|(_, number)| number)
            .collect()
    }

    /// Queues each open case that is not `in_memory`, after cases were added or changed.
    pub(super) fn requeue(&mut self, in_memory: impl Fn(u32) -> bool) {
        let open = self.open_numbers();
        self.changed.resize(self.cases.len(), 0);
        self.open = open.len();
        self.queues.clear();
        open.into_iter().filter(|&number| !in_memory(number)).for_each(|number| self.queue(number));
    }

    pub(super) fn queue(&mut self, number: u32) {
        let evaluator = self.cases[number as usize - 1].evaluator.clone();
        self.queues.entry(evaluator).or_default().insert(number);
    }

    /// Ends a case that is open.
    pub(super) fn end(&mut self, number: u32, ending: Ending) {
        let case = &mut self.cases[number as usize - 1];
        self.queues.get_mut(&case.evaluator).map(|queue| queue.remove(&number));
        case.ending = Some(ending);
        self.open -= 1;
    }

    pub(super) fn credit(&mut self, evaluations: u64, seconds: f64) {
        self.served_seconds += seconds;
        self.task_seconds =
            Some(self.task_seconds.map_or(seconds, |before| 0.8 * before + 0.2 * seconds));
        self.rate.add(evaluations);
    }
}
