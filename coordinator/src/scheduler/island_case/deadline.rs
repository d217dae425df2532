//! Choosing the generation at which a case ends when its time is up.
//!
//! Results are of one generation on every island, so that `--generations` repeats them. The
//! islands are at different ones, and those behind may take a moment to catch up.

use std::collections::BTreeSet;

use super::{IslandCase, Slot};
use crate::record::CaseRecord;

/// Catching up may take this share of the time limit, or else this many seconds.
const GRACE_SHARE: f64 = 0.02;
const GRACE_SECONDS: f64 = 0.3;
/// Making the results may take this share of the time limit beyond it. Any more is taken from the
/// search, up to this share.
const FREE_SHARE: f64 = 0.02;
const MAX_RESERVE: f64 = 0.8;

impl IslandCase {
    pub(crate) fn is_overdue(&self, record: &CaseRecord) -> bool {
        !self.closing && self.seconds_left(record) <= 0.0
    }

    /// Until its search must end, which may be never.
    pub(crate) fn seconds_left(&self, record: &CaseRecord) -> f64 {
        let Some(limit) = record.stop.seconds else { return f64::INFINITY };
        let left = |members: &dyn Fn() -> usize| {
            let reserve = self.rendering.seconds(members) - FREE_SHARE * limit;
            limit - reserve.clamp(0.0, MAX_RESERVE * limit) - record.progress.seconds
        };
        // Finding the front's size takes time, so a full archive stands in while that leaves any.
        match left(&|| self.plan.evolution.search.archive) {
            least if least > 0.0 => least,
            _ => left(&|| self.front_size()),
        }
    }

    /// The size of the front if the case ended now, with what the islands have found in this epoch.
    fn front_size(&self) -> usize {
        let latest = self.slots.iter().filter_map(|slot| slot.reached.values().next_back());
        let mut archive = self.global.latest().archive.clone();
        archive.merge(
            latest.flat_map(|own| &own.summary.new_members),
            self.plan.evolution.search.archive,
        );
        archive.members().len()
    }

    /// Sets the limit to the latest generation that is within reach. Without any result so far,
    /// the nearest is taken, however far it is.
    pub(super) fn close(&mut self, record: &CaseRecord, threads: usize) {
        let (merged, reached) = (self.global.merged.generation, self.global.latest().generation);
        let end = (merged + self.interval()).min(self.limit);
        let heads: Vec<u64> = (0..self.islands() as u32).map(|island| self.head(island)).collect();
        // An island that is past a generation has to make it again, from its last checkpoint. If
        // that is before this epoch, the others may have to go back as well.
        let work = |goal: u64| -> f64 {
            let start = |slot: &Slot| match slot.last_state(goal) {
                _ if slot.head < goal => Some(slot.head),
                generation => (generation >= merged).then_some(generation),
            };
            let missing = self.slots.iter().filter(|slot| !slot.reached.contains_key(&goal));
            missing.map(|slot| start(slot).map_or(f64::INFINITY, |own| (goal - own) as f64)).sum()
        };
        let goals: BTreeSet<u64> = heads
            .iter()
            .map(|&head| head.clamp(merged + 1, end))
            .filter(|&goal| goal > reached)
            .collect();
        let grace = GRACE_SECONDS.max(GRACE_SHARE * record.stop.seconds.unwrap_or(0.0));
        let seconds =
            |goal: u64| work(goal) * self.generation_seconds / threads.clamp(1, heads.len()) as f64;
        let within_reach = goals
            .iter()
            .copied()
            .rfind(|&goal| self.task_seconds.is_some() && seconds(goal) <= grace);
        let fallback = || {
            if reached > 0 {
                reached
            } else {
                goals.iter().copied().min_by(|&a, &b| work(a).total_cmp(&work(b))).unwrap_or(1)
            }
        };
        let limit = within_reach.unwrap_or_else(fallback);
        (self.closing, self.limit) = (true, limit);
        for slot in self.slots.iter_mut().filter(|slot| slot.head >= limit) {
            self.running -= usize::from(slot.task.is_some());
            self.obsolete.extend(slot.task.take());
        }
        self.recover();
    }
}
