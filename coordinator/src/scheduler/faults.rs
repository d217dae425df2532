//! Telling a bad worker from a bad case, when a task fails or its worker is lost.

use std::collections::BTreeMap;

use super::task::Work;
use super::{Scheduler, WorkerId};
use crate::record::Ending;

/// Faults in a row after which a worker gets no more of a case's tasks.
const FAULTS_PER_WORKER: u32 = 2;
/// Workers that a case may use up before it is at fault itself.
const WORKERS: usize = 3;
/// Workers in a row that may vanish with one task. Past this, it is the task that kills them.
const LOSSES: u32 = 50;

/// What has gone wrong with one case since it last went right.
#[derive(Default)]
pub(super) struct Faults {
    in_a_row: BTreeMap<WorkerId, u32>,
    /// By island, or by the position of a candidate.
    losses: BTreeMap<u64, u32>,
}

impl Faults {
    pub(super) fn excludes(&self, worker: WorkerId) -> bool {
        self.in_a_row.get(&worker).is_some_and(|in_a_row| *in_a_row >= FAULTS_PER_WORKER)
    }

    pub(super) fn note_success(&mut self, worker: WorkerId, unit: u64) {
        self.in_a_row.remove(&worker);
        self.losses.remove(&unit);
    }

    /// Gives the cause if the case must fail.
    pub(super) fn note_loss(&mut self, unit: u64) -> Option<String> {
        let losses = self.losses.entry(unit).or_default();
        *losses += 1;
        (*losses >= LOSSES).then(|| format!("{LOSSES} workers in a row were lost on one task; it may need more memory than they have"))
    }
}

impl Scheduler {
    pub(super) fn on_fault(&mut self, worker: WorkerId, task: u64, cause: String) {
        let key = self.tasks[&task].key;
        let name = &self.workers[&worker].name;
        tracing::warn!(run = key.run, case = key.number, worker = name, "task failed: {cause}");
        self.totals.tasks_failed += 1;
        let work = self.tasks[&task].work.clone();
        self.take_back(task, worker);
        if let Work::Epoch(slice) = work {
            self.lose_island(key, slice.island, worker);
        }
        let Some(case) = self.active.get_mut(&key) else { return };
        *case.faults().in_a_row.entry(worker).or_default() += 1;
        let (running, faults) = (case.running(), &*case.faults());
        let able = self.workers.iter().filter(|(_, worker)| worker.offers(None));
        let (excluded, trusted): (Vec<WorkerId>, Vec<WorkerId>) =
            able.map(|(id, _)| *id).partition(|id| faults.excludes(*id));
        // It has failed on every worker that could run it, or on several with none still trying.
        if !excluded.is_empty() && trusted.is_empty() || excluded.len() >= WORKERS && running == 0 {
            let workers = match faults.in_a_row.len() {
                1 => "its worker".to_owned(),
                count => format!("{count} workers"),
            };
            self.end(key, Ending::Failed(format!("tasks kept failing on {workers}: {cause}")));
        }
    }
}
