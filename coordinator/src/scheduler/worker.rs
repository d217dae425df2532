//! A connected worker, and how many of its threads may have work.

use std::collections::{BTreeMap, BTreeSet};

use aeolia_proto::api::Hello;

use super::rate::Rate;

/// More threads than this on one worker are taken as this many.
const MOST_THREADS: u32 = 4096;
/// The first pause before a suspended thread is tried again, and the longest.
const PAUSE_SECONDS: [f64; 2] = [0.25, 8.0];

/// The threads of one worker that get no work for one evaluator.
pub(super) struct Suspension {
    threads: usize,
    pub(super) cause: String,
    pause_seconds: f64,
    /// When one of them is next given a task, and the last that was.
    probe_at: f64,
    probe: Option<u64>,
}

pub(super) struct Worker {
    pub(super) name: String,
    pub(super) threads: usize,
    pub(super) evaluators: Vec<String>,
    pub(super) tasks: BTreeSet<u64>,
    pub(super) leaving: bool,
    /// When it was last heard from.
    pub(super) heard: f64,
    pub(super) done: u64,
    pub(super) rate: Rate,
    /// Its time for a candidate, over that of all workers.
    pub(super) slowness: f64,
    /// Whether it had more than its threads' share of the islands at the last tick.
    pub(super) is_overloaded: bool,
    /// By evaluator: the size of request that it has asked for, and its threads that get no work.
    pub(super) batches: BTreeMap<String, usize>,
    pub(super) suspensions: BTreeMap<String, Suspension>,
}

impl Worker {
    pub(super) fn new(hello: Hello, now: f64) -> Self {
        let mut rate = Rate::default();
        rate.update(now);
        Self {
            name: hello.name,
            threads: hello.threads.clamp(1, MOST_THREADS) as usize,
            evaluators: hello.evaluators,
            tasks: BTreeSet::new(),
            leaving: false,
            heard: now,
            done: 0,
            rate,
            slowness: 1.0,
            is_overloaded: false,
            batches: BTreeMap::new(),
            suspensions: BTreeMap::new(),
        }
    }

    /// Whether it takes tasks that need this evaluator, or none.
    pub(super) fn offers(&self, evaluator: Option<&String>) -> bool {
        !self.leaving && evaluator.is_none_or(|name| self.evaluators.contains(name))
    }

    /// Whether every thread is suspended for this evaluator.
    pub(super) fn is_suspended(&self, evaluator: &str) -> bool {
        self.suspensions.get(evaluator).is_some_and(|own| own.threads >= self.threads)
    }

    /// Whether its suspensions leave room for another task of this evaluator.
    pub(super) fn admits(&self, evaluator: &str, now: f64) -> bool {
        self.suspensions.get(evaluator).is_none_or(|own| {
            let is_probed = own.probe.is_some_and(|task| self.tasks.contains(&task));
            self.tasks.len() + own.threads < self.threads || now >= own.probe_at && !is_probed
        })
    }

    /// Call it as the worker is given `task`.
    pub(super) fn note_probe(&mut self, evaluator: &str, task: u64) {
        let own = self.suspensions.get_mut(evaluator);
        if let Some(own) = own.filter(|own| self.tasks.len() + own.threads >= self.threads) {
            own.probe = Some(task);
        }
    }

    pub(super) fn suspend(&mut self, evaluator: &str, task: u64, cause: String, now: f64) {
        let own = self.suspensions.entry(evaluator.into()).or_insert_with(|| {
            tracing::warn!(worker = self.name, "work is held back: {cause}");
            let pause_seconds = PAUSE_SECONDS[0];
            Suspension { threads: 0, cause, pause_seconds, probe_at: 0.0, probe: None }
        });
        if own.probe == Some(task) {
            own.pause_seconds = (1.5 * own.pause_seconds).min(PAUSE_SECONDS[1]);
        }
        (own.threads, own.probe_at) = (self.threads.min(own.threads + 1), now + own.pause_seconds);
    }
}
