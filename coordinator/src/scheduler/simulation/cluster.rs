//! Everything round the scheduler, in memory and under a test's control.

use std::collections::{BTreeMap, HashSet};

use aeolia_evolve::{Island, Random};
use aeolia_plan::Plan;
use aeolia_proto::api::coordinator_message::Kind;
use aeolia_proto::api::report::Outcome;
use aeolia_proto::api::{File, Hello, IslandState, Report, ScoringReport, SubmitRequest, Task};
use bytes::Bytes;

use super::disk::Disk;
use super::evaluator::Model;
use super::worker::Worker;
use crate::record::{CaseKey, Ending, Snapshot, Stored, Write};
use crate::scheduler::scoring::COSTLY_SECONDS;
use crate::scheduler::{ActiveCase, Effect, Options, Scheduler, WorkerId};
use crate::submission::Submission;

const OPTIONS: Options = Options {
    lease_seconds: 8.0,
    one_study: false,
    fails_fast: false,
    checkpoint_seconds: 60.0,
    checkpoint_bytes: 500.0,
};

pub(super) fn submission(text: &str) -> Submission {
    let files = vec![File { name: "study.toml".into(), content: text.to_owned().into() }];
    Submission::resolve(SubmitRequest { study: "study.toml".into(), files, ..Default::default() })
        .unwrap()
}

#[derive(Clone)]
enum Message {
    Epoch(Report),
    State(IslandState),
    /// With the candidates that it is of.
    Scoring(ScoringReport, Vec<Bytes>),
}

type Event = Box<dyn FnOnce(&mut Scheduler)>;

pub(super) struct SimulatedCluster {
    pub(super) scheduler: Scheduler,
    pub(super) restarts: u64,
    pub(super) disk: Disk,
    pub(super) model: Model,
    /// Every candidate that has gone to a worker, and those whose scores the scheduler has taken.
    pub(super) leased: HashSet<Bytes>,
    scored: HashSet<Bytes>,
    pub(super) leased_after_scored: u64,
    workers: BTreeMap<WorkerId, Worker>,
    /// Reports on their way, which arrive in any order and perhaps twice.
    network: Vec<(WorkerId, Message)>,
    /// What the coordinator's other threads have done. With faults, it comes late and in any order.
    background: Vec<Event>,
    has_faults: bool,
    /// The share of the faults that [`Self::run_with_faults`] draws which strike.
    pub(super) fault_rate: f64,
    /// The generations that workers have made, repeated ones included.
    pub(super) generations: u64,
}

impl SimulatedCluster {
    pub(super) fn new() -> Self {
        Self {
            scheduler: Scheduler::new(Default::default(), OPTIONS),
            restarts: 0,
            disk: Disk::default(),
            model: Model { limit: 0.9 },
            leased: HashSet::new(),
            scored: HashSet::new(),
            leased_after_scored: 0,
            workers: BTreeMap::new(),
            network: Vec::new(),
            background: Vec::new(),
            has_faults: false,
            fault_rate: 1.0,
            generations: 0,
        }
    }

    pub(super) fn apply_effects(&mut self) {
        let (mut later, mut commits) = (Vec::new(), false);
        for effect in self.scheduler.take_effects() {
            match effect {
                Effect::Send(id, kind) => self.send(id, kind),
                Effect::Disconnect(id) => drop(self.workers.remove(&id)),
                Effect::Write(write) => {
                    commits |= write.is_urgent();
                    self.disk.uncommitted.push(write);
                }
                other => later.push(other),
            }
        }
        self.disk.commit_only(|_| commits);
        later.into_iter().for_each(|effect| self.start(effect));
        while !self.has_faults && !self.network.is_empty() {
            let (from, message) = self.network.remove(0);
            self.deliver(from, message);
            self.apply_effects();
        }
        while !self.has_faults && !self.background.is_empty() {
            self.background.remove(0)(&mut self.scheduler);
            self.apply_effects();
        }
    }

    fn start(&mut self, effect: Effect) {
        let event: Event = match effect {
            Effect::Load { key, load_id, record } => {
                let case = ActiveCase::new(key, load_id, self.disk.load(key, &record)).unwrap();
                Box::new(move |scheduler| scheduler.on_loaded(key, case))
            }
            Effect::LookUp { key, load_id, keys, .. } => {
                let answers =
                    keys.into_iter().map(|own| (own, self.disk.look_up(key, own))).collect();
                Box::new(move |scheduler| scheduler.on_looked_up(key, load_id, answers))
            }
            Effect::Advance { key, load_id, job } => {
                let (search, advanced) = job.run();
                Box::new(move |scheduler| scheduler.on_advanced(key, load_id, search, advanced))
            }
            _ => return self.disk.commit_only(|write| matches!(write, Write::Evaluation(..))),
        };
        self.background.push(event);
    }

    fn send(&mut self, id: WorkerId, kind: Kind) {
        if matches!(kind, Kind::Welcome(_)) {
            self.workers.insert(id, Worker::default());
        }
        let Some(worker) = self.workers.get_mut(&id) else { return };
        match kind {
            Kind::Task(task) => worker.begin(task),
            Kind::Scoring(task) => {
                for candidate in task.candidates.iter().flat_map(|own| &own.candidates) {
                    self.leased.insert(candidate.clone());
                    self.leased_after_scored += u64::from(self.scored.contains(candidate));
                }
                worker.scoring.push_back(task);
            }
            Kind::Withdraw(id) => {
                worker.tasks.retain(|task| task.id != id);
                worker.scoring.retain(|task| task.id != id);
            }
            Kind::Recall(wanted) => self.network.push((id, Message::State(worker.recall(wanted)))),
            Kind::Release(own) => drop(worker.islands.remove(&(own.case, own.island))),
            Kind::Forget(case) => {
                worker.plans.remove(&case);
                worker.islands.retain(|own, _| own.0 != case);
            }
            Kind::Welcome(_) | Kind::Dismiss(_) | Kind::Render(_) => {}
        }
    }

    fn deliver(&mut self, from: WorkerId, message: Message) {
        match message {
            Message::Epoch(report) => self.scheduler.on_reports(from, [report]),
            Message::State(state) => self.scheduler.on_state(from, state),
            Message::Scoring(report, candidates) => {
                let task = self.scheduler.tasks.get(&report.task);
                // A crash may lose a score that is cheaper than its commit.
                let is_costly = report.request_seconds > COSTLY_SECONDS * candidates.len() as f64;
                if is_costly && task.is_some_and(|task| task.holders.contains(&from)) {
                    let scored = candidates
                        .into_iter()
                        .zip(&report.results)
                        .filter(|own| own.1.cause.is_empty());
                    self.scored.extend(scored.map(|own| own.0));
                }
                self.scheduler.on_scoring_report(from, report);
            }
        }
    }

    /// Stops the coordinator as SIGTERM does, and starts it again.
    pub(super) fn stop_and_start(&mut self) {
        self.scheduler.on_stop();
        self.apply_effects();
        for (from, message) in std::mem::take(&mut self.network) {
            self.deliver(from, message);
        }
        self.apply_effects();
        self.disk.commit();
        self.restart();
    }

    /// Has a worker hand back its islands, and go.
    pub(super) fn leave(&mut self, worker: WorkerId) {
        self.scheduler.on_leaving(worker);
        self.apply_effects();
        self.scheduler.on_remove_worker(worker);
        self.apply_effects();
    }

    /// How many islands each worker holds.
    pub(super) fn held(&self) -> Vec<usize> {
        self.workers.values().map(|worker| worker.islands.len()).collect()
    }

    pub(super) fn restart(&mut self) {
        let Scheduler { totals, options, .. } = self.scheduler;
        self.scheduler = Scheduler { totals, ..Scheduler::new(self.disk.catalogue(), options) };
        self.restarts += 1;
        (self.disk.uncommitted, self.workers, self.network, self.background) = Default::default();
    }

    pub(super) fn stored(&mut self, run: u64, number: u32) -> Stored {
        self.disk.commit();
        let record = &self.scheduler.runs[&run].cases[number as usize - 1];
        self.disk.load(CaseKey { run, number }, record)
    }

    /// The results of a run's first case, and the counts at which its history has rows.
    pub(super) fn results(&mut self, run: u64) -> (Snapshot, [Vec<u64>; 2]) {
        (self.stored(run, 1).global.latest().clone(), self.disk.history(CaseKey { run, number: 1 }))
    }

    pub(super) fn ending(&self, run: u64, number: u32) -> Option<Ending> {
        self.scheduler.runs[&run].cases[number as usize - 1].ending.clone()
    }

    pub(super) fn submit(&mut self, text: &str) -> u64 {
        let run = self.scheduler.on_submit(submission(text)).unwrap().run;
        self.apply_effects();
        run
    }

    pub(super) fn join(&mut self, threads: u32) -> WorkerId {
        let id = self.scheduler.on_new_worker(Hello {
            threads,
            evaluators: vec!["dtlz1".into()],
            ..Hello::default()
        });
        self.apply_effects();
        id
    }

    /// Lets time pass, in which only the workers that are `alive` are heard from.
    pub(super) fn pass(&mut self, seconds: f64, alive: &[WorkerId]) {
        self.scheduler.advance(seconds);
        alive.iter().for_each(|&id| self.scheduler.on_heartbeat(id));
        self.scheduler.on_tick();
        self.apply_effects();
    }

    pub(super) fn take(&mut self, worker: WorkerId) -> Option<Task> {
        self.workers.get_mut(&worker)?.tasks.pop_front()
    }

    pub(super) fn plan(&self, worker: WorkerId, task: &Task) -> &Plan {
        &self.workers[&worker].plans[&task.case]
    }

    /// Evolves a task's island for at most this many generations.
    pub(super) fn compute(&mut self, worker: WorkerId, task: &Task, generations: u64) -> Island {
        self.workers.get_mut(&worker).unwrap().compute(task, generations)
    }

    fn evolve(&mut self, worker: WorkerId, task: &Task, generations: u64) -> Outcome {
        self.generations += generations.min(task.until - task.from);
        self.workers.get_mut(&worker).unwrap().evolve(task, generations)
    }

    pub(super) fn report(&mut self, worker: WorkerId, task: &Task, outcome: Outcome) {
        let report = Report { task: task.id, seconds: 0.1, outcome: Some(outcome) };
        self.scheduler.on_reports(worker, [report]);
        self.apply_effects();
    }

    /// Does a worker's next task, if it has one.
    pub(super) fn finish_one(&mut self, worker: WorkerId) -> bool {
        self.finish_after(worker, 0.1)
    }

    pub(super) fn finish_after(&mut self, worker: WorkerId, seconds: f64) -> bool {
        let Some(task) = self.take(worker) else { return false };
        self.scheduler.advance(seconds);
        let outcome = self.evolve(worker, &task, u64::MAX);
        self.report(worker, &task, outcome);
        true
    }

    pub(super) fn set_broken(&mut self, worker: WorkerId, is_broken: bool) {
        self.workers.get_mut(&worker).unwrap().broken = is_broken;
    }

    fn score(&mut self, id: WorkerId, seconds: f64) -> Option<Message> {
        let worker = self.workers.get_mut(&id)?;
        let task = worker.scoring.pop_front()?;
        let report = self.model.report(&task, worker.broken, seconds);
        Some(Message::Scoring(report, task.candidates.unwrap_or_default().candidates))
    }

    /// Does a worker's next scoring task, if it has one.
    pub(super) fn score_one(&mut self, worker: WorkerId) -> bool {
        let Some(message) = self.score(worker, 0.1) else { return false };
        self.deliver(worker, message);
        self.apply_effects();
        true
    }

    /// Scores candidates until run 1 has ended.
    pub(super) fn work_until_idle(&mut self, workers: &[WorkerId]) {
        for _ in 0..100_000 {
            if !self.scheduler.is_open(1) {
                return;
            }
            workers.iter().for_each(|&worker| _ = self.score_one(worker));
            self.pass(0.1, workers);
        }
        panic!("the run is stuck");
    }

    /// Works until run 1 has ended, while everything that can go wrong does.
    pub(super) fn run_with_faults(&mut self, random: &mut Random) {
        self.has_faults = true;
        for _ in 0..100_000 {
            if !self.scheduler.is_open(1) {
                return;
            }
            let Some(id) = self.workers.keys().nth(random.below(self.workers.len())).copied()
            else {
                self.join(2);
                continue;
            };
            match random.below(if self.background.is_empty() { 204 } else { 400 }) {
                0..=4 | 200..=203 if !random.chance(self.fault_rate) => {}
                0 => self.restart(),
                1..=2 => self.scheduler.on_remove_worker(id),
                3..=4 => self.workers.get_mut(&id).unwrap().frozen ^= true,
                5..=10 if self.workers.len() < 5 => drop(self.join(1 + random.below(4) as u32)),
                11..=20 => self.disk.commit(),
                200 => self.set_broken(id, true),
                201 => self.workers.values_mut().for_each(|worker| worker.broken ^= true),
                202 => self.stop_and_start(),
                203 if self.workers[&id].leaving => self.scheduler.on_remove_worker(id),
                203 => {
                    self.workers.get_mut(&id).unwrap().leaving = true;
                    self.scheduler.on_leaving(id);
                }
                204.. => self.background.swap_remove(random.below(self.background.len()))(
                    &mut self.scheduler,
                ),
                21..=35 => {
                    let alive: Vec<WorkerId> = self
                        .workers
                        .iter()
                        .filter(|(_, worker)| !worker.frozen)
                        .map(|(id, _)| *id)
                        .collect();
                    self.pass(random.between(0.0, 2.0), &alive);
                }
                36..=120 if !self.network.is_empty() => {
                    let place = random.below(self.network.len());
                    let (from, report) = if random.chance(0.1) {
                        self.network[place].clone()
                    } else {
                        self.network.swap_remove(place)
                    };
                    self.deliver(from, report);
                }
                _ if self.workers[&id].frozen => {}
                _ if self.workers[&id].leaving && random.chance(0.1) => {
                    self.scheduler.on_remove_worker(id)
                }
                _ => {
                    let seconds = random.log_between(0.005, 0.3);
                    let message = self.take(id).map(|task| {
                        let outcome = Some(self.evolve(id, &task, 1 + random.below(4) as u64));
                        Message::Epoch(Report { task: task.id, seconds, outcome })
                    });
                    let message = message.or_else(|| self.score(id, seconds));
                    self.network.extend(message.map(|message| (id, message)));
                }
            }
            self.apply_effects();
        }
        panic!("the run is stuck");
    }
}
