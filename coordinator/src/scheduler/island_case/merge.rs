//! Merging the islands' new members into the global archive, in order of epoch and island.

use aeolia_evolve::{HypervolumeBox, StopReason};

use super::IslandCase;
use crate::record::{CaseRecord, Ending, Snapshot, Write};
use crate::scheduler::Effect;

impl IslandCase {
    /// Merges what is complete, and says whether that or the clock ends the case.
    pub(crate) fn merge_and_stop(
        &mut self,
        record: &mut CaseRecord,
        threads: usize,
        effects: &mut Vec<Effect>,
    ) -> Option<Ending> {
        let before = self.global.latest().generation;
        let mut reason = self.merge_epochs(record, effects);
        if reason.is_none() && self.is_overdue(record) {
            self.close(record, threads);
            reason = self.merge_epochs(record, effects);
        }
        self.prune(effects);
        if self.global.latest().generation != before {
            record.update(self.global.latest(), &self.plan.goal);
            effects
                .push(Effect::Write(Write::GlobalArchive(self.key, Box::new(self.global.clone()))));
        }
        reason.map(|reason| self.global.ending(reason, &self.plan.goal))
    }

    fn merge_epochs(
        &mut self,
        record: &CaseRecord,
        effects: &mut Vec<Effect>,
    ) -> Option<StopReason> {
        loop {
            if !std::mem::replace(&mut self.stop_rules_tested, true)
                && self.global.merged.generation > 0
                && let Some(reason) =
                    self.global.test_stop_rules(&record.stop, record.progress.seconds)
            {
                return Some(reason);
            } else if self.global.latest().generation >= self.limit {
                return Some(if record.stop.generations == Some(self.limit) {
                    StopReason::Generations
                } else {
                    StopReason::Time
                });
            }
            let end = self.global.merged.generation + self.interval();
            let (snapshot, frame) = self.snapshot_at(end.min(self.limit))?;
            if snapshot.generation < end {
                self.global.tail = Some(snapshot);
                continue;
            }
            let row = snapshot.history_row(&self.plan.goal);
            effects.push(Effect::Write(Write::History(self.key, row)));
            (self.global.merged, self.global.tail, self.global.frame) = (snapshot, None, frame);
            self.stop_rules_tested = false;
        }
    }

    /// The global archive with the islands' members at `generation` added, if all have reported it.
    fn snapshot_at(&mut self, generation: u64) -> Option<(Snapshot, Option<HypervolumeBox>)> {
        let known = if self.complete.0 == generation { self.complete.1 } else { 0 };
        let later = self.slots[known..].iter();
        let count = known + later.take_while(|slot| slot.reached.contains_key(&generation)).count();
        // A summary from within an epoch gives way to the next, so it must be looked for again.
        self.complete =
            (generation, if generation.is_multiple_of(self.interval()) { count } else { 0 });
        if count < self.islands() {
            return None;
        }
        let summaries = || self.slots.iter().map(|slot| &slot.reached[&generation].summary);
        let at = Snapshot {
            generation,
            evaluations: summaries().map(|summary| summary.evaluations).sum(),
            failures: summaries().map(|summary| summary.failures).sum(),
            ..Snapshot::default()
        };
        let members = summaries().flat_map(|summary| &summary.new_members);
        Some(self.global.with_members(&self.plan, at, members))
    }
}
