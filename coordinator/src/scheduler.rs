//! Deciding who computes what. Events and the time go in, and [`Effect`]s come out.
//!
//! A task's result is the same whoever computes it, so the scheduler is free to repeat and drop
//! work. Only the order of merging must be kept.
//!
//! [`Scheduler`] has an `on_…` method for each event, and its methods are grouped by the stage of a
//! case that they serve:
//!
//! 1. `admission` turns a submission into a [`Run`], whose open cases wait in a queue.
//! 2. `dispatch` asks for a few of them to be loaded, and chooses a case for each free thread.
//! 3. `lease` tracks who holds each task, and takes back those of a worker that falls silent.
//! 4. With a built-in model, `epochs` hands out islands and takes their reports, and `homes` takes
//!    islands back from the workers that hold them. A failed task goes to `faults`.
//! 5. With an external evaluator, `scoring` hands out candidates and takes their metrics. A failed
//!    one goes to `health`, and `versions` keeps a run to one version of the evaluator.
//! 6. `status` and `notice` answer questions, and `removal` deletes a run.

mod active_case;
mod admission;
mod clock;
mod dispatch;
mod epochs;
mod faults;
mod health;
mod homes;
mod island_case;
mod lease;
mod notice;
mod rate;
mod removal;
mod run;
mod scoring;
mod scoring_case;
#[cfg(test)]
mod simulation;
mod status;
mod task;
mod versions;
mod worker;

use std::collections::{BTreeMap, BTreeSet, VecDeque};

pub(crate) use active_case::ActiveCase;
use aeolia_plan::Digest;
use aeolia_proto::api::coordinator_message::Kind;
use aeolia_proto::api::{Candidates, Totals};
use island_case::IslandCase;
use lease::Event;
pub(crate) use removal::Refusal;
use run::Run;
pub(crate) use status::Detail;
use task::Task;
pub use versions::version_conflict;
use worker::Worker;

use crate::record::{CaseKey, CaseRecord, Catalogue, Ending, Write};
use crate::search::Job;

pub(crate) type WorkerId = u64;

/// What the scheduler asks of its caller, in order.
pub(crate) enum Effect {
    Send(WorkerId, Kind),
    /// Close this worker's stream.
    Disconnect(WorkerId),
    Write(Write),
    /// Read a case as all earlier writes leave it, and answer with [`Scheduler::on_loaded`].
    Load {
        key: CaseKey,
        load_id: u64,
        record: Box<CaseRecord>,
    },
    /// Run a search's job, and answer with [`Scheduler::on_advanced`].
    Advance {
        key: CaseKey,
        load_id: u64,
        job: Job,
    },
    /// Look for candidates among all the evaluations written so far, and answer with
    /// [`Scheduler::on_looked_up`].
    LookUp {
        key: CaseKey,
        load_id: u64,
        keys: Vec<Digest>,
        version: String,
    },
    /// The evaluations written so far were costly, so commit them now.
    CommitEvaluations,
}

#[derive(Clone, Copy)]
pub(crate) struct Options {
    pub(crate) lease_seconds: f64,
    /// Whether every submission must be the same study.
    pub(crate) one_study: bool,
    /// Whether a case fails, and does not wait, if its evaluator has never worked.
    pub(crate) fails_fast: bool,
    /// The longest time between a case's checkpoints, and otherwise the bytes of them that a second
    /// of a thread's work is worth.
    pub(crate) checkpoint_seconds: f64,
    pub(crate) checkpoint_bytes: f64,
}

pub(crate) struct Scheduler {
    /// Seconds since it started.
    now: f64,
    /// The time of the last tick, and that which the cases' own clocks have come to.
    ticked: f64,
    clocked: f64,
    options: Options,
    runs: BTreeMap<u64, Run>,
    /// The highest number that a run has had.
    last_run: u64,
    /// The cases that are in memory, and the ids of those on their way.
    active: BTreeMap<CaseKey, ActiveCase>,
    loading: BTreeMap<CaseKey, u64>,
    /// The cases in memory by their load's id, and those of them that may have work.
    loads: BTreeMap<u64, CaseKey>,
    lively: BTreeSet<CaseKey>,
    /// By their load's id, the cases that wait for their islands before they leave memory.
    parked: BTreeMap<u64, (CaseKey, Box<IslandCase>)>,
    workers: BTreeMap<WorkerId, Worker>,
    /// All their threads.
    threads: usize,
    /// The workers with a free thread, and those that have ended a task since the last dispatch.
    free: BTreeSet<WorkerId>,
    relieved: Vec<WorkerId>,
    /// Whether the store is behind with its writes.
    pub(crate) is_congested: bool,
    is_stopping: bool,
    tasks: BTreeMap<u64, Task>,
    /// The candidates that workers hold, each with its run.
    leased: foldhash::HashSet<(u64, Digest)>,
    /// For each evaluator, a candidate that it has scored lately.
    controls: BTreeMap<String, Candidates>,
    /// The evaluators that have worked since the scheduler started.
    has_worked: BTreeSet<String>,
    last_worker: WorkerId,
    /// The latest comings and goings of workers, each with its time.
    events: VecDeque<(f64, Event)>,
    /// The last id of a task, of a load or of a change.
    serial: u64,
    totals: Totals,
    effects: Vec<Effect>,
}

impl Scheduler {
    pub(crate) fn new(catalogue: Catalogue, options: Options) -> Self {
        let runs =
            catalogue.runs.into_iter().map(|(id, (record, cases))| (id, Run::new(record, cases)));
        Self {
            now: 0.0,
            ticked: 0.0,
            clocked: 0.0,
            options,
            runs: runs.collect(),
            last_run: catalogue.last_run,
            active: BTreeMap::new(),
            loading: BTreeMap::new(),
            loads: BTreeMap::new(),
            lively: BTreeSet::new(),
            parked: BTreeMap::new(),
            workers: BTreeMap::new(),
            threads: 0,
            free: BTreeSet::new(),
            relieved: Vec::new(),
            is_congested: false,
            is_stopping: false,
            tasks: BTreeMap::new(),
            leased: foldhash::HashSet::default(),
            controls: BTreeMap::new(),
            has_worked: BTreeSet::new(),
            last_worker: 0,
            events: VecDeque::new(),
            serial: 0,
            totals: Totals::default(),
            effects: Vec::new(),
        }
    }

    pub(crate) fn take_effects(&mut self) -> Vec<Effect> {
        std::mem::take(&mut self.effects)
    }

    pub(crate) fn on_loaded(&mut self, key: CaseKey, case: ActiveCase) {
        if self.loading.get(&key) == Some(&case.load_id()) {
            self.loading.remove(&key);
            self.loads.insert(case.load_id(), key);
            self.lively.insert(key);
            self.active.insert(key, case);
            self.step(key);
            self.dispatch();
        }
    }

    /// Takes a case as far as it can go without a worker.
    fn step(&mut self, key: CaseKey) {
        self.merge_and_stop(key);
        self.advance_search(key);
        self.fail_if_unscorable(key);
    }

    /// Stops a run's open cases. Says whether there is such a run.
    pub(crate) fn on_cancel(&mut self, run: u64) -> bool {
        let Some(open) = self.runs.get(&run).map(Run::open_numbers) else { return false };
        open.into_iter().for_each(|number| self.end(CaseKey { run, number }, Ending::Cancelled));
        self.dispatch();
        true
    }

    fn credit(&mut self, worker: WorkerId, run: u64, evaluations: u64, seconds: f64) {
        self.totals.tasks_done += 1;
        self.totals.evaluations += evaluations;
        self.totals.busy_seconds += seconds;
        self.runs.entry(run).and_modify(|run| run.credit(evaluations, seconds));
        self.workers.entry(worker).and_modify(|worker| {
            worker.done += 1;
            worker.rate.add(evaluations);
        });
    }

    fn end(&mut self, key: CaseKey, ending: Ending) {
        self.unload(key);
        match &ending {
            Ending::Failed(cause) => {
                tracing::warn!(run = key.run, case = key.number, "case failed: {cause}")
            }
            ending => tracing::debug!(run = key.run, case = key.number, ?ending, "case ended"),
        }
        self.runs.entry(key.run).and_modify(|run| run.end(key.number, ending));
        if self.runs[&key.run].open == 0 {
            tracing::info!(run = key.run, "run ended");
        }
        self.save(key);
    }

    /// Takes a case out of memory, and its tasks from the workers.
    fn unload(&mut self, key: CaseKey) {
        self.loading.remove(&key);
        let Some(case) = self.active.remove(&key) else { return };
        case.tasks().into_iter().for_each(|task| self.close_task(task, None));
        self.loads.remove(&case.load_id());
        self.lively.remove(&key);
        if let ActiveCase::Islands(case) = case {
            self.park(key, case);
        }
    }

    fn active_cases_of(&self, run: u64) -> impl Iterator<Item = (CaseKey, &ActiveCase)> {
        self.active.range(CaseKey::all_of(run)).map(|(key, case)| (*key, case))
    }

    fn save(&mut self, key: CaseKey) {
        self.serial += 1;
        self.runs
            .entry(key.run)
            .and_modify(|run| run.changed[key.number as usize - 1] = self.serial);
        self.effects
            .push(Effect::Write(Write::Case(key, Box::new(run::case(&self.runs, key).clone()))));
    }
}
