//! The time, and each case's own share of it.

use super::{ActiveCase, Scheduler, run};

/// The time between ticks: usually, and while only islands with time to spare are being evolved.
const TICK_SECONDS: [f64; 2] = [0.05, 0.9];
/// Cases' clocks may lag by this much for each case in memory, which bounds the cost of moving them.
const LAG_SECONDS: f64 = 20e-6;

impl Scheduler {
    /// Moves the clock on. A case's own clock runs at the share of the busy threads that it has,
    /// out of as many as it could use: at full speed when it is alone, and not at all when it is
    /// idle or repeats lost work.
    pub(crate) fn advance(&mut self, seconds: f64) {
        self.now += seconds;
        let seconds = self.now - self.clocked;
        if seconds < LAG_SECONDS * self.active.len().saturating_sub(1) as f64 {
            return;
        }
        self.clocked = self.now;
        let busy = self.tasks.len().min(self.threads);
        for (key, case) in &self.active {
            let share = match case.running() {
                0 if self.tasks.is_empty()
                    && case.scoring().is_some_and(|own| own.is_breeding()) =>
                {
                    1.0
                }
                0 => continue,
                _ if case.islands().is_some_and(|own| own.replays_to().is_some()) => continue,
                running => {
                    let threads = (running * busy) as f64 / self.tasks.len() as f64;
                    (threads / case.capacity().min(busy).max(1) as f64).min(1.0)
                }
            };
            run::case_mut(&mut self.runs, *key).progress.seconds += seconds * share;
        }
    }

    /// Does what is due by the clock, and gives the seconds until it should be called again.
    pub(crate) fn on_tick(&mut self) -> f64 {
        self.expire_leases();
        let mut is_urgent = self.active.is_empty();
        for key in Vec::from_iter(self.active.keys().copied()) {
            let seconds_left = match self.active.get(&key) {
                Some(ActiveCase::Islands(case)) => case.seconds_left(run::case(&self.runs, key)),
                _ => 0.0,
            };
            is_urgent |= seconds_left < 2.0 * TICK_SECONDS[1];
            if seconds_left <= 0.0 {
                self.step(key);
            }
        }
        let last = std::mem::replace(&mut self.ticked, self.now);
        self.watch_idle_threads(self.now - last);
        let rates = self.runs.values_mut().map(|run| &mut run.rate);
        rates
            .chain(self.workers.values_mut().map(|worker| &mut worker.rate))
            .for_each(|rate| rate.update(self.now));
        self.find_overloaded();
        self.dispatch();
        self.duplicate_stragglers();
        TICK_SECONDS[usize::from(!is_urgent)]
            .min(self.options.lease_seconds / 8.0)
            .max(TICK_SECONDS[0])
    }
}
