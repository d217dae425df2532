//! Choosing which case a free thread works on.

use std::cmp::Reverse;

use super::active_case::ActiveCase;
use super::{Effect, Scheduler, WorkerId, run};
use crate::record::CaseKey;

/// Cases of one run that are kept ready, so that no thread waits for the store: if its tasks are
/// long, and if they are short.
const READY_CASES: [usize; 2] = [8, 64];
/// Tasks shorter than this are always queued on the worker, which hides the round trip.
const SHORT_SECONDS: f64 = 0.05;
/// While many islands wait for each thread, it is given up to this much work in up to this many
/// tasks. Its reports then come together, which costs the coordinator less.
const QUEUE_SECONDS: f64 = 1.5;
const QUEUE_TASKS: f64 = 15.0;
/// What a run's first tasks are taken to last.
const UNKNOWN_SECONDS: f64 = 0.5;
/// An island moves to another worker for a run that is this far behind, for each thread.
const MOVE_SECONDS: f64 = 1.0;
/// An island waits for a thread of its home if that takes at most a task's time divided by this.
const PATIENCE: usize = 4;

impl Scheduler {
    pub(super) fn dispatch(&mut self) {
        if self.is_stopping {
            return;
        }
        let (mut lively, mut ready) = (std::mem::take(&mut self.lively), Vec::new());
        lively.retain(|key| {
            let Some(case) = self.active.get(key) else { return false };
            let has_work = self.is_ready(*key, case);
            ready.extend(has_work.then_some(*key));
            // A candidate that one case hands back may be another's too, so those always stay.
            has_work || case.scoring().is_some()
        });
        self.lively = lively;
        let mut relieved = std::mem::take(&mut self.relieved);
        self.fill_free_threads(&mut ready, &mut relieved);
        if ready.iter().any(|key| self.has_short_tasks(key.run)) {
            relieved = self.workers.keys().copied().collect();
        }
        if ready.iter().any(|key| self.may_queue(*key)) {
            self.fill_queues(&mut ready, relieved);
        }
        self.load_ahead();
    }

    /// Adds the workers that it gives a task to `served`.
    fn fill_free_threads(&mut self, ready: &mut Vec<CaseKey>, served: &mut Vec<WorkerId>) {
        // Homes go first, so that no island is taken from one that could go on with it.
        let cases = ready.iter().filter_map(|key| self.active[key].islands());
        let mut homes = Vec::new();
        if self.free.len() > 1 {
            cases.for_each(|case| case.homes_among(&self.free, &mut homes));
        }
        homes.sort_unstable();
        homes.dedup();
        let mut idle = 0;
        for id in homes {
            self.fill_worker(id, ready, &mut idle);
        }
        if ready.is_empty() {
            return;
        }
        let mut free = Vec::from_iter(self.free.iter().map(|id| (self.workers[id].slowness, *id)));
        free.sort_by(|a, b| a.0.total_cmp(&b.0));
        idle = 0;
        for (_, id) in free {
            if ready.is_empty() {
                break;
            }
            self.fill_worker(id, ready, &mut idle);
            served.extend((!self.free.contains(&id)).then_some(id));
        }
    }

    /// `idle` counts the threads that wait for an island to be recalled.
    fn fill_worker(&mut self, id: WorkerId, ready: &mut Vec<CaseKey>, idle: &mut usize) {
        let mut passed = Vec::new();
        while self.free.contains(&id)
            && let Some(key) = self.next_case(id, ready, &passed)
        {
            if !self.start_here(key, id) && !self.start_elsewhere(key, id, idle) {
                passed.push(key);
            }
            self.drop_exhausted(ready, key);
        }
    }

    /// Queues tasks on workers in turn, for as long as the case whose turn it is allows that.
    fn fill_queues(&mut self, ready: &mut Vec<CaseKey>, mut workers: Vec<WorkerId>) {
        workers.sort_unstable();
        workers.dedup();
        while !workers.is_empty() && !ready.is_empty() {
            workers.retain(|&id| {
                let Some(worker) = self.workers.get(&id) else { return false };
                let (held, threads) = (worker.tasks.len(), worker.threads);
                let next = self.next_case(id, ready, &[]);
                let Some(key) = next.filter(|key| held < self.depth(*key) * threads) else {
                    return false;
                };
                let has_started = self.start_here(key, id);
                self.drop_exhausted(ready, key);
                has_started
            });
        }
    }

    fn drop_exhausted(&self, ready: &mut Vec<CaseKey>, served: CaseKey) {
        // The cases of a run may share candidates.
        let is_shared = self.active[&served].scoring().is_some();
        let is_affected = |key: &CaseKey| *key == served || is_shared && key.run == served.run;
        ready.retain(|key| !is_affected(key) || self.has_work(*key));
    }

    /// A quick test, which is true of every case whose depth is more than one.
    fn may_queue(&self, key: CaseKey) -> bool {
        self.has_short_tasks(key.run)
            || self.active[&key].islands().is_some_and(|case| case.ready() >= 2 * self.threads)
    }

    /// How many tasks a thread may hold when it is given one of this case.
    fn depth(&self, key: CaseKey) -> usize {
        let (run, is_short) = (&self.runs[&key.run], self.has_short_tasks(key.run));
        let least = 1 + usize::from(is_short);
        let (Some(case), Some(seconds)) = (self.active[&key].islands(), run.task_seconds) else {
            return least;
        };
        let seconds_left = case.seconds_left(run::case(&self.runs, key));
        if seconds_left < 3.0 * QUEUE_SECONDS {
            return least;
        }
        let counts_cases = is_short && seconds_left.is_infinite();
        let waiting = case.ready() + if counts_cases { run.open - 1 } else { 0 };
        let most = (QUEUE_SECONDS / seconds).min(QUEUE_TASKS) as usize;
        least.max(1 + most.min(waiting / (2 * self.threads)))
    }

    fn has_short_tasks(&self, run: u64) -> bool {
        self.runs[&run].task_seconds.is_some_and(|seconds| seconds < SHORT_SECONDS)
    }

    /// Starts a task of a case on a worker, unless that would take an island from another.
    fn start_here(&mut self, key: CaseKey, worker: WorkerId) -> bool {
        match self.active[&key].islands().map(|case| case.next_for(worker)) {
            Some(None) => return false,
            Some(Some(island)) => self.start_epoch(key, island, worker),
            None => self.start_scoring(key, worker),
        }
        true
    }

    /// Starts an island whose home cannot go on with it. If its state must come first, recalls one
    /// for each free thread.
    fn start_elsewhere(&mut self, key: CaseKey, worker: WorkerId, idle: &mut usize) -> bool {
        let own = &self.workers[&worker];
        let wanted = *idle + own.threads - own.tasks.len();
        while let Some(case) = self.active[&key].islands()
            && let Some(island) =
                case.next_elsewhere(|home| !self.free.contains(&home) || !self.can_take(home, key))
        {
            if let Some(home) = case.home(island).filter(|home| self.is_worth_waiting(*home, key)) {
                self.start_epoch(key, island, home);
                continue;
            } else if case.is_portable(island) {
                self.start_epoch(key, island, worker);
                return true;
            } else if case.recalls() >= wanted {
                break;
            }
            self.with_islands(key, |case, effects| case.recall(island, effects));
        }
        *idle = wanted;
        false
    }

    /// Whether a busy home will soon have a thread, so that moving an island would cost more. With
    /// few more islands than threads, the move would only make its new home the busy one.
    fn is_worth_waiting(&self, home: WorkerId, key: CaseKey) -> bool {
        self.workers.get(&home).is_some_and(|own| {
            !own.is_overloaded
                && (own.threads..own.threads + own.threads / PATIENCE).contains(&own.tasks.len())
                && !own.leaving
                && self.can_take(home, key)
        })
    }

    fn has_work(&self, key: CaseKey) -> bool {
        self.is_ready(key, &self.active[&key])
    }

    fn is_ready(&self, key: CaseKey, case: &ActiveCase) -> bool {
        match case {
            ActiveCase::Islands(case) => case.ready() > 0,
            ActiveCase::Scoring(case) => self.unleased(key, case).next().is_some(),
        }
    }

    pub(super) fn can_take(&self, id: WorkerId, key: CaseKey) -> bool {
        let worker = &self.workers[&id];
        match &self.active[&key] {
            ActiveCase::Islands(case) => worker.offers(None) && !case.faults.excludes(id),
            ActiveCase::Scoring(case) => {
                worker.offers(Some(&case.evaluator))
                    && worker.admits(&case.evaluator, self.now)
                    && !case.unexplained.excludes(id)
                    && self.runs[&key.run].admits_version_of(id, &case.evaluator, self.now)
            }
        }
    }

    /// How far a case stands back for having failed while its evaluator has never worked. A case
    /// whose parameters are at fault must not keep the others from showing that.
    fn setback(&self, case: &ActiveCase) -> u64 {
        let case = case.scoring().filter(|case| !self.has_worked.contains(&case.evaluator));
        case.filter(|_| !self.options.fails_fast).map_or(0, |case| case.unexplained.rank())
    }

    /// The runs of the highest priority go first, and among those lost work. Then it is the turn of
    /// the run that has had the least, and within a run of its earliest case.
    fn next_case(
        &self,
        worker: WorkerId,
        ready: &[CaseKey],
        passed: &[CaseKey],
    ) -> Option<CaseKey> {
        let turn = |key: &CaseKey| {
            let (run, case) = (&self.runs[&key.run], &self.active[key]);
            let is_lost = case.islands().is_some_and(|case| case.has_lost_work());
            let must_move = case.islands().is_some_and(|case| case.next_for(worker).is_none());
            let seconds = run.served_seconds
                + run.running as f64 * run.task_seconds.unwrap_or(UNKNOWN_SECONDS)
                + if must_move { MOVE_SECONDS * self.threads as f64 } else { 0.0 };
            (self.setback(case), Reverse(run.record.priority), !is_lost, seconds.to_bits(), *key)
        };
        let open = ready.iter().filter(|key| !passed.contains(key));
        let mut turns = Vec::from_iter(open.map(turn));
        // The first nearly always can be taken, so the others need not be asked.
        while let Some((place, &(.., key))) = turns.iter().enumerate().min_by_key(|own| own.1) {
            if self.can_take(worker, key) {
                return Some(key);
            }
            turns.swap_remove(place);
        }
        None
    }

    /// Whether a case has work, or will have once it is bred or another case has scored it.
    fn is_at_hand(&self, key: CaseKey, case: &ActiveCase) -> bool {
        let is_preparing = case.scoring().is_some_and(|case| case.tasks.is_empty());
        (is_preparing || self.is_ready(key, case)) && self.setback(case) == 0
    }

    fn load_ahead(&mut self) {
        let mut wanted = Vec::new();
        for (&id, run) in self.runs.iter().filter(|(_, run)| run.open > 0) {
            for (evaluator, _) in run.queues.iter().filter(|(_, queue)| !queue.is_empty()) {
                if !self.workers.values().any(|worker| worker.offers(evaluator.as_ref())) {
                    continue;
                }
                let ready = self.lively.range(CaseKey::all_of(id)).filter(|key| {
                    let case = &self.active[key];
                    case.evaluator() == evaluator.as_ref() && self.is_at_hand(**key, case)
                });
                let most =
                    READY_CASES[usize::from(evaluator.is_none() && self.has_short_tasks(id))];
                let at_hand =
                    ready.take(most).count() + self.loading.range(CaseKey::all_of(id)).count();
                wanted.extend((at_hand < most).then(|| (id, evaluator.clone(), most - at_hand)));
            }
        }
        for (id, evaluator, count) in wanted {
            let Some(run) = self.runs.get_mut(&id) else { continue };
            let queue = run.queues.entry(evaluator).or_default();
            for number in std::iter::from_fn(|| queue.pop_first()).take(count) {
                self.serial += 1;
                let key = CaseKey { run: id, number };
                let record = Box::new(run.cases[number as usize - 1].clone());
                self.loading.insert(key, self.serial);
                self.effects.push(Effect::Load { key, load_id: self.serial, record });
            }
        }
    }
}
