//! What the scheduler can tell of its runs and workers.

use std::collections::BTreeSet;

use aeolia_proto::api::{
    CaseStatus, IslandStatus, Metric, RunStatus, Setting, State, StatusResponse, WorkerStatus,
};

use super::island_case::EpochSlice;
use super::task::Work;
use super::{ActiveCase, Scheduler};
use crate::record::{CaseKey, CaseRecord, Ending};

/// Which of a sweep's cases a status lists, besides those that are running.
#[derive(Clone, Copy)]
pub(crate) enum Detail {
    None,
    All,
    /// Those that have changed since [`Scheduler::mark`] gave this.
    Since(u64),
}

impl Scheduler {
    pub(crate) fn mark(&self) -> u64 {
        self.serial
    }

    /// Whether a run has a case that is waiting or running.
    pub(crate) fn is_open(&self, run: u64) -> bool {
        self.runs.get(&run).is_some_and(|run| run.open > 0)
    }

    /// The workers and the totals, with no runs.
    pub(crate) fn status(&self) -> StatusResponse {
        let workers = self.workers.iter().map(|(&id, worker)| WorkerStatus {
            id,
            name: worker.name.clone(),
            threads: worker.threads as u32,
            tasks: worker.tasks.len() as u32,
            tasks_done: worker.done,
            evaluators: worker.evaluators.clone(),
            evaluations_per_second: worker.rate.per_second(),
            notice: self.worker_notice(id, worker).unwrap_or_default(),
        });
        StatusResponse {
            version: aeolia_proto::VERSION.into(),
            runs: Vec::new(),
            workers: workers.collect(),
            totals: Some(self.totals),
        }
    }

    pub(crate) fn all_runs(&self) -> Vec<RunStatus> {
        self.runs.keys().filter_map(|&id| self.run_status(id, Detail::None)).collect()
    }

    /// A test of whether a run lists the case with some number, if there is such a run.
    pub(crate) fn is_listed(&self, run: u64) -> Option<impl Fn(u32) -> bool> {
        let cases = &self.runs.get(&run)?.cases;
        Some(|number: u32| {
            cases.get((number as usize).wrapping_sub(1)).is_some_and(|own| own.listed)
        })
    }

    /// The numbers of a run's listed cases.
    pub(crate) fn case_numbers(&self, run: u64) -> Option<BTreeSet<u32>> {
        Some(
            self.runs
                .get(&run)?
                .cases
                .iter()
                .zip(1..)
                .filter(|(case, _)| case.listed)
                .map(|(_, number)| number)
                .collect(),
        )
    }

    pub(crate) fn run_status(&self, id: u64, detail: Detail) -> Option<RunStatus> {
        let run = self.runs.get(&id)?;
        let listed = || run.cases.iter().zip(1..).filter(|(case, _)| case.listed);
        let running: BTreeSet<u32> = self
            .active_cases_of(id)
            .filter(|(_, case)| is_running(case))
            .map(|(key, _)| key.number)
            .collect();
        let is_shown = |number: u32| match detail {
            _ if !run.record.sweep || running.contains(&number) => true,
            Detail::None => false,
            Detail::All => true,
            Detail::Since(mark) => run.changed[number as usize - 1] > mark,
        };
        let count = |state: State| {
            listed().filter(|(case, _)| state_of(case, false) == state).count() as u32
        };
        let state = if run.open == 0 {
            let any = |state: &State| count(*state) > 0;
            [State::Cancelled, State::Done, State::Failed]
                .into_iter()
                .find(any)
                .unwrap_or(State::Infeasible)
        } else if running.is_empty() {
            State::Waiting
        } else {
            State::Running
        };
        let cases = listed().filter(|(_, number)| is_shown(*number));
        Some(RunStatus {
            run: id,
            name: run.record.name.clone(),
            state: state.into(),
            sweep: run.record.sweep,
            fingerprint: run.record.fingerprint.to_string(),
            case_count: listed().count() as u32,
            ended_count: (listed().count() - run.open) as u32,
            evaluations_per_second: if run.open > 0 { run.rate.per_second() } else { 0.0 },
            failed_count: count(State::Failed),
            infeasible_count: count(State::Infeasible),
            failed_evaluations: listed().map(|(case, _)| case.failures).sum(),
            evaluator_versions: (run.record.evaluator_versions.clone().into_iter())
                .map(|(key, value)| Setting { key, value })
                .collect(),
            priority: run.record.priority,
            notice: self.notice(id, run).unwrap_or_default(),
            cases: cases
                .map(|(case, number)| self.case_status(CaseKey { run: id, number }, case))
                .collect(),
        })
    }

    fn island_statuses(&self, case: &ActiveCase, generation: u64) -> Vec<IslandStatus> {
        let mut islands: Vec<IslandStatus> = match case {
            ActiveCase::Islands(case) => (0..case.islands() as u32)
                .map(|island| IslandStatus { generation: case.head(island), worker: 0 })
                .collect(),
            ActiveCase::Scoring(case) => {
                vec![IslandStatus { generation, worker: 0 }; case.islands as usize]
            }
        };
        for task in case.tasks().iter().map(|task| &self.tasks[task]) {
            let (Work::Epoch(EpochSlice { island, .. }) | Work::Scoring { island, .. }) = task.work;
            islands
                .get_mut(island as usize)
                .into_iter()
                .for_each(|own| own.worker = task.holders[0]);
        }
        islands
    }

    fn case_status(&self, key: CaseKey, case: &CaseRecord) -> CaseStatus {
        let running = self.active.get(&key).filter(|case| is_running(case));
        let islands = running.map(|own| self.island_statuses(own, case.progress.generation));
        CaseStatus {
            number: key.number,
            swept: case.swept.iter().cloned().map(|(key, value)| Setting { key, value }).collect(),
            state: state_of(case, running.is_some()).into(),
            cause: match &case.ending {
                Some(Ending::Infeasible(cause) | Ending::Failed(cause)) => cause.clone(),
                _ => String::new(),
            },
            generation: case.progress.generation,
            evaluations: case.progress.evaluations,
            seconds: case.progress.seconds,
            share: case.stop.share_used(case.progress),
            best: case.best.iter().cloned().map(|(name, value)| Metric { name, value }).collect(),
            front_size: case.front_size,
            hypervolume: case.hypervolume,
            islands: islands.unwrap_or_default(),
            failed_evaluations: case.failures,
            evaluator: case.evaluator.clone().unwrap_or_default(),
            revision: case.revision(),
        }
    }
}

fn is_running(case: &ActiveCase) -> bool {
    case.running() > 0 || case.scoring().is_some_and(|case| case.is_breeding())
}

fn state_of(case: &CaseRecord, is_running: bool) -> State {
    match case.ending {
        None if is_running => State::Running,
        None => State::Waiting,
        Some(Ending::Done(_)) => State::Done,
        Some(Ending::Infeasible(_)) => State::Infeasible,
        Some(Ending::Failed(_)) => State::Failed,
        Some(Ending::Cancelled) => State::Cancelled,
    }
}
