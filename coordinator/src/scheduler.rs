//! Deciding who computes what. Events and the time go in, and [`Effect`]s come out.
//!
//! An island's state at a generation is the same whoever computes it, so the scheduler is free to
//! repeat, duplicate and drop work. Only the order of merging must be kept.

mod admission;
mod deadline;
mod dispatch;
mod faults;
mod lease;
mod ledger;
mod rate;
mod run;
#[cfg(test)]
mod simulation;
mod status;
mod voyage;

use std::collections::{BTreeMap, VecDeque};

use aeolia_proto::v1::coordinator_message::Kind;
use aeolia_proto::v1::report::Outcome;
use aeolia_proto::v1::{Report, Totals};
use lease::{Event, Task, Worker};
pub(crate) use ledger::epoch;
use run::Run;
pub(crate) use status::Detail;
pub(crate) use voyage::Voyage;

use crate::record::{CaseKey, CaseRecord, Catalogue, Ending, Write};

pub(crate) type WorkerId = u64;

/// What the scheduler asks of the world, in order.
#[derive(Debug)]
pub(crate) enum Effect {
    Send(WorkerId, Kind),
    /// Close this worker's stream.
    Expel(WorkerId),
    Write(Write),
    /// Read a case as all earlier writes leave it, and answer with [`Scheduler::on_loaded`].
    Load {
        key: CaseKey,
        ticket: u64,
        record: Box<CaseRecord>,
    },
}

pub(crate) struct Scheduler {
    /// Seconds since it started.
    now: f64,
    lease_seconds: f64,
    /// Whether every submission must be the same study.
    one_study: bool,
    runs: BTreeMap<u64, Run>,
    /// The cases that are in memory, and the tickets of those on their way.
    voyages: BTreeMap<CaseKey, Voyage>,
    loading: BTreeMap<CaseKey, u64>,
    workers: BTreeMap<WorkerId, Worker>,
    tasks: BTreeMap<u64, Task>,
    last_worker: WorkerId,
    /// The latest comings and goings of workers, each with its time.
    events: VecDeque<(f64, Event)>,
    /// The last id of a task, ticket of a load or mark of a change.
    serial: u64,
    totals: Totals,
    effects: Vec<Effect>,
}

impl Scheduler {
    pub(crate) fn new(catalogue: Catalogue, lease_seconds: f64, one_study: bool) -> Self {
        let runs = catalogue.into_iter().map(|(record, cases)| Run::new(record, cases));
        Self {
            now: 0.0,
            lease_seconds,
            one_study,
            runs: (1..).zip(runs).collect(),
            voyages: BTreeMap::new(),
            loading: BTreeMap::new(),
            workers: BTreeMap::new(),
            tasks: BTreeMap::new(),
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

    /// Moves the clock on. A case's own clock runs at the share of the busy threads that it has,
    /// out of as many as it could use: at full speed when it is alone, and not at all when idle.
    pub(crate) fn advance(&mut self, seconds: f64) {
        self.now += seconds;
        for (key, voyage) in self.voyages.iter().filter(|(_, voyage)| voyage.running() > 0) {
            let share = voyage.running() as f64 / voyage.islands().min(self.tasks.len()) as f64;
            run::case_mut(&mut self.runs, *key).progress.seconds += seconds * share;
        }
    }

    /// Does what is due by the clock. Call it several times a second.
    pub(crate) fn on_tick(&mut self) {
        self.expire_leases();
        let due = self
            .voyages
            .iter()
            .filter(|(key, voyage)| voyage.is_overdue(run::case(&self.runs, **key)));
        for key in due.map(|(key, _)| *key).collect::<Vec<CaseKey>>() {
            self.settle(key);
        }
        let rates = self.runs.values_mut().map(|run| &mut run.rate);
        rates
            .chain(self.workers.values_mut().map(|worker| &mut worker.rate))
            .for_each(|rate| rate.update(self.now));
        self.dispatch();
        self.duplicate_stragglers();
    }

    pub(crate) fn on_loaded(&mut self, key: CaseKey, voyage: Voyage) {
        if self.loading.get(&key) == Some(&voyage.ticket) {
            self.loading.remove(&key);
            self.voyages.insert(key, voyage);
            self.settle(key);
            self.dispatch();
        }
    }

    pub(crate) fn on_report(&mut self, worker: WorkerId, report: Report) {
        self.on_heartbeat(worker);
        let task =
            self.tasks.get(&report.task).filter(|task| task.holders.contains(&worker)).cloned();
        let Some(task) = task else {
            self.totals.results_dropped += 1;
            return;
        };
        let step = match report.outcome {
            Some(Outcome::State(state)) => self.voyages[&task.key]
                .check(&task, state)
                .map_err(|cause| format!("its result is malformed: {cause}")),
            Some(Outcome::Fault(cause)) => Err(cause),
            Some(Outcome::Infeasible(cause)) => {
                self.end(task.key, Ending::Infeasible(cause));
                return self.dispatch();
            }
            None => Err("its report is empty".to_owned()),
        };
        match step {
            Ok(step) => {
                let seconds =
                    if (0.0..1e9).contains(&report.seconds) { report.seconds } else { 0.0 };
                self.close_task(report.task, Some(worker));
                let voyage = self.voyages.get_mut(&task.key).expect("a task's case is loaded");
                let evaluations = voyage.accept(&task, worker, step, seconds, &mut self.effects);
                self.credit(worker, task.key.run, evaluations, seconds);
                self.settle(task.key);
            }
            Err(cause) => self.on_fault(worker, report.task, cause),
        }
        self.dispatch();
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

    /// Merges the epochs of a case that are complete, and ends it if a stop rule says so.
    fn settle(&mut self, key: CaseKey) {
        let threads = self.threads();
        let (Some(voyage), record) =
            (self.voyages.get_mut(&key), run::case_mut(&mut self.runs, key))
        else {
            return;
        };
        match voyage.settle(record, threads, &mut self.effects) {
            Some(ending) => self.end(key, ending),
            None => self.save(key),
        }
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
        let Some(voyage) = self.voyages.remove(&key) else { return };
        voyage.tasks().for_each(|task| self.close_task(task, None));
        for worker in voyage.briefed.into_iter().filter(|worker| self.workers.contains_key(worker))
        {
            self.effects.push(Effect::Send(worker, Kind::Forget(voyage.ticket)));
        }
    }

    fn save(&mut self, key: CaseKey) {
        self.serial += 1;
        self.runs
            .entry(key.run)
            .and_modify(|run| run.changed[key.number as usize - 1] = self.serial);
        self.effects
            .push(Effect::Write(Write::Case(key, Box::new(run::case(&self.runs, key).clone()))));
    }

    fn threads(&self) -> usize {
        self.workers.values().map(|worker| worker.threads).sum()
    }
}
