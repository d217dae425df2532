//! When workers send their islands' whole states, and what of their reports is stored.
//!
//! The store always has a *cut*: every island's state at the end of one merged epoch, with the
//! emigrants that were then on their way. Everything after it can be repeated from there. The global
//! archive is stored with every epoch, so results never go back.

use std::collections::BTreeSet;

use super::{IslandCase, Reached, Row};
use crate::record::{CaseKey, CheckpointKey, Write};
use crate::scheduler::Effect;

/// The most bytes of checkpoints a second from all threads together: usually, and after a fault.
const BYTES_PER_SECOND: [f64; 2] = [4e6, 100e6];
/// After a fault, at most this share of the work since then is at stake. So a case advances however
/// often faults strike.
const SHARE_AFTER_FAULT: f64 = 0.25;
/// With no more genes than this in them, all emigrants since the cut are kept in memory. A lost
/// island is then repeated alone. Cases that run at once share this by their threads.
const KEPT_GENES: f64 = 8e6;
/// So many epochs before a time limit, epochs that take several tasks each end with a checkpoint.
/// The case can then end within one.
const LAST_EPOCHS: f64 = 5.0;

/// What the scheduler knows as it hands out a task.
#[derive(Clone, Copy)]
pub(crate) struct Conditions {
    pub(crate) threads: usize,
    pub(crate) slice_seconds: f64,
    /// Until the case's time limit, which may be infinite.
    pub(crate) seconds_left: f64,
    /// The longest time between cuts, and the bytes of checkpoints for a second of a thread's work.
    pub(crate) checkpoint_seconds: f64,
    pub(crate) checkpoint_bytes: f64,
    /// Whether the store is behind with its writes.
    pub(crate) is_congested: bool,
}

pub(super) struct Schedule {
    /// The generation of the cut.
    cut: u64,
    /// The ends of the later epochs that are to become cuts, and the last that has been decided.
    planned: BTreeSet<u64>,
    decided: u64,
    /// The floor when checkpoints were last pruned.
    floor: u64,
    state_bytes: f64,
    emigrant_genes: usize,
    kept_genes: f64,
    /// Each island's work since the last fault.
    calm_seconds: f64,
}

impl Schedule {
    /// A case that `has_run` before may have been stopped by a fault.
    pub(super) fn new(has_run: bool) -> Self {
        Self {
            cut: 0,
            planned: BTreeSet::new(),
            decided: 0,
            floor: 0,
            state_bytes: 0.0,
            emigrant_genes: 0,
            kept_genes: KEPT_GENES,
            calm_seconds: if has_run { 0.0 } else { f64::INFINITY },
        }
    }

    pub(super) fn note(&mut self, reached: &Reached, seconds_per_island: f64) {
        let genes = reached.summary.emigrants.iter().map(|own| own.genome.len()).sum();
        self.emigrant_genes = self.emigrant_genes.max(genes);
        self.state_bytes = 8.0 * reached.summary.genes as f64;
        self.calm_seconds += seconds_per_island;
    }

    pub(super) fn note_fault(&mut self) {
        self.calm_seconds = 0.0;
    }

    /// Epochs from this generation on are handed out anew.
    pub(super) fn go_back(&mut self, generation: u64, highest_head: u64) {
        (self.floor, self.decided) = (self.floor.min(generation), highest_head);
        self.cut = self.cut.min(generation);
    }

    /// An island's work between two checkpoints, if it has a thread for this `share` of the time.
    fn spacing(&self, share: f64, now: Conditions) -> f64 {
        let least = BYTES_PER_SECOND.map(|rate| now.threads as f64 * self.state_bytes / rate);
        let usual = (self.state_bytes / now.checkpoint_bytes).min(now.checkpoint_seconds * share);
        usual.max(least[0]).min((SHARE_AFTER_FAULT * self.calm_seconds).max(least[1]))
    }
}

impl Reached {
    /// Stores its state if that is `wanted` and here, and otherwise its summary.
    fn save(&mut self, key: CaseKey, island: u32, wanted: Row, effects: &mut Vec<Effect>) {
        let at = CheckpointKey { island, generation: self.summary.generation };
        let (row, write) = match (self.state.as_ref().filter(|_| wanted == Row::State), self.row) {
            (_, Row::State) | (None, Row::Summary) => return,
            (Some(state), _) => (Row::State, Write::Checkpoint(key, at, Some(state.clone()))),
            (None, _) => (Row::Summary, Write::Summary(key, at, Some(self.summary.clone().into()))),
        };
        self.delete(key, island, effects);
        self.row = row;
        effects.push(Effect::Write(write));
    }

    fn delete(&self, key: CaseKey, island: u32, effects: &mut Vec<Effect>) {
        let at = CheckpointKey { island, generation: self.summary.generation };
        effects.extend(match self.row {
            Row::None => None,
            Row::Summary => Some(Effect::Write(Write::Summary(key, at, None))),
            Row::State => Some(Effect::Write(Write::Checkpoint(key, at, None))),
        });
    }
}

impl IslandCase {
    /// The generation from which a task that goes on to `until` must report its island's state.
    pub(super) fn checkpoint_at(&mut self, island: u32, until: u64, now: Conditions) -> u64 {
        let share = (now.threads as f64 / self.islands() as f64).min(1.0);
        let epoch_seconds = self.generation_seconds * self.interval() as f64;
        let (schedule, interval) = (&mut self.schedule, self.plan.evolution.migration.interval);
        let spacing = if now.is_congested { f64::INFINITY } else { schedule.spacing(share, now) };
        schedule.kept_genes = KEPT_GENES * (self.slots.len() as f64 / now.threads as f64).min(1.0);
        let is_after_fault = schedule.calm_seconds.is_finite();
        if until > schedule.decided && until.is_multiple_of(interval) {
            schedule.decided = until;
            let last = schedule.planned.range(..until).next_back().copied().unwrap_or(schedule.cut);
            let at_stake = until.saturating_sub(last) as f64 * self.generation_seconds;
            if at_stake >= spacing && (is_after_fault || self.task_seconds.is_some()) {
                schedule.planned.insert(until);
            }
        }
        let is_sliced = epoch_seconds > now.slice_seconds;
        let unsaved = self.slots[island as usize].unsaved_seconds + now.slice_seconds;
        if spacing == 0.0 && is_after_fault || epoch_seconds > spacing && unsaved >= spacing {
            0
        } else if until == self.limit
            || schedule.planned.contains(&until)
            || epoch_seconds > spacing
            || is_sliced && now.seconds_left < LAST_EPOCHS * epoch_seconds / share
        {
            until
        } else {
            u64::MAX
        }
    }

    /// Takes what an island has reached from its head, and drops what that makes needless.
    pub(super) fn record(&mut self, island: u32, mut reached: Reached, effects: &mut Vec<Effect>) {
        let (key, interval, generation) = (self.key, self.interval(), reached.summary.generation);
        let slot = &mut self.slots[island as usize];
        if let Some(earlier) = slot.reached.remove(&generation) {
            (reached.row, reached.state) = (earlier.row, reached.state.or(earlier.state));
        }
        // Until an epoch is complete, the results so far are made of the islands' own members.
        if reached.state.is_some() || self.global.merged.generation == 0 && generation <= interval {
            reached.save(key, island, Row::State, effects);
        }
        let is_checkpoint = reached.state.is_some();
        let epoch = (generation - 1) / interval * interval + 1..generation;
        let within =
            slot.reached.range(epoch).filter(|own| is_checkpoint || own.1.row != Row::State);
        for earlier in Vec::from_iter(within.map(|own| *own.0)) {
            slot.reached.remove(&earlier).inspect(|own| own.delete(key, island, effects));
        }
        // A state that was recalled, and not stored, was only needed to move the island.
        if let Some(start) = slot.reached.get_mut(&slot.head).filter(|own| own.row != Row::State) {
            start.state = None;
        }
        slot.reached.insert(generation, reached);
    }

    /// If the floor has risen, moves the cut up to it if it can, and drops what is below both.
    pub(super) fn prune(&mut self, effects: &mut Vec<Effect>) {
        let (floor, interval, transit) = (self.floor(), self.interval(), self.transit());
        let last_floor = std::mem::replace(&mut self.schedule.floor, floor);
        if last_floor == floor {
            return;
        }
        let is_stored = |slot: &super::Slot, generation: u64| {
            slot.reached.get(&generation).is_some_and(|own| own.row == Row::State)
        };
        let is_cut = |&generation: &u64| {
            generation.is_multiple_of(interval)
                && self.slots.iter().all(|slot| is_stored(slot, generation))
                && self.has_emigrants_for(generation)
        };
        let earlier = self.schedule.cut.min(floor);
        let candidates = self.slots[0].reached.range(earlier..=floor).map(|own| *own.0);
        let cut = candidates.rev().find(is_cut).unwrap_or(earlier);
        let schedule = &mut self.schedule;
        (schedule.cut, schedule.planned) = (cut, schedule.planned.split_off(&(cut + 1)));

        let summaries = ((floor - cut) / interval) as f64 * self.slots.len() as f64;
        let keeps_all = summaries * schedule.emigrant_genes.max(100) as f64 <= schedule.kept_genes;
        let of_cut = cut.saturating_sub(transit)..=cut;
        let first_kept = floor.saturating_sub(transit);
        // What lies further back has been through this already.
        let first_new =
            if keeps_all && cut == earlier { last_floor.saturating_sub(transit) } else { 0 };
        for (slot, island) in self.slots.iter_mut().zip(0..) {
            let mut needless = Vec::new();
            for (&generation, own) in slot.reached.range_mut(first_new..=floor) {
                let is_needed = of_cut.contains(&generation)
                    || generation >= first_kept
                    || keeps_all && generation > cut;
                if !is_needed || !generation.is_multiple_of(interval) {
                    own.delete(self.key, island, effects);
                    needless.push(generation);
                    continue;
                }
                own.summary.new_members = Vec::new();
                if generation < cut {
                    own.save(self.key, island, Row::Summary, effects);
                    own.state = None;
                }
            }
            needless.iter().for_each(|generation| drop(slot.reached.remove(generation)));
        }
        self.move_horizon();
    }

    /// Whether all the emigrants are here that are on their way at `generation`.
    fn has_emigrants_for(&self, generation: u64) -> bool {
        let first = self.first_departure(generation);
        let mut departures = (first..generation).step_by(self.interval() as usize);
        departures.all(|own| self.slots.iter().all(|slot| slot.reached.contains_key(&own)))
    }

    /// Stores what an island needs to go on from its head, with its state if that is here.
    pub(super) fn save_head(&mut self, island: u32, effects: &mut Vec<Effect>) {
        let first = self.floor().saturating_sub(self.transit());
        let slot = &mut self.slots[island as usize];
        for (&generation, own) in slot.reached.range_mut(first.min(slot.head)..=slot.head) {
            let wanted = if generation == slot.head { Row::State } else { Row::Summary };
            own.save(self.key, island, wanted, effects);
        }
    }
}
