//! A case with a built-in model, in memory: where each island is, and which may go on.
//!
//! An island stays on the worker that evolved it last, its *home*. A task's report is a summary of
//! it, and only now and then its whole state.
//!
//! - A `slot` holds what has been reported of one island.
//! - `queue` keeps the islands whose immigrants exist. `take_work` leases one, and `accept` or
//!   `hand_back` ends the lease.
//! - `merge` folds complete epochs into the global archive, and `deadline` lowers the generation
//!   limit when time is up.
//! - `checkpoints` decides when states are asked for, and what is stored.
//! - `recovery` recalls an island from its home, and goes back to checkpoints when a home is lost.

mod checkpoints;
mod deadline;
mod merge;
mod queue;
mod recovery;
mod slot;

use std::collections::{BTreeMap, BTreeSet};

use aeolia_evolve::codec::encode;
use aeolia_plan::Plan;
use aeolia_proto::api;
use aeolia_results::RenderingTime;
use bytes::Bytes;
pub(super) use checkpoints::Conditions;
use checkpoints::Schedule;
use queue::Queue;
pub(super) use slot::{Reached, read_island};
use slot::{Row, Slot};

use super::faults::Faults;
use super::{Effect, WorkerId};
use crate::record::{CaseKey, CheckpointKey, GlobalArchive, Stored};

/// Evolving one island from one generation towards another.
#[derive(Clone, Copy)]
pub(super) struct EpochSlice {
    pub(super) island: u32,
    pub(super) from: u64,
    until: u64,
    slice_seconds: f64,
    checkpoint_at: u64,
}

pub(crate) struct IslandCase {
    key: CaseKey,
    /// Names this load of the case, and its plan on the workers.
    pub(super) load_id: u64,
    plan: Plan,
    plan_bytes: Bytes,
    /// The workers that have the plan.
    pub(super) workers_with_plan: BTreeSet<WorkerId>,
    global: GlobalArchive,
    /// Whether the stop rules have been tested on the global archive as it is.
    stop_rules_tested: bool,
    /// A generation, and how many of the first islands are known to have reported it.
    complete: (u64, usize),
    slots: Vec<Slot>,
    /// How many islands go on from each generation.
    heads: BTreeMap<u64, u32>,
    /// No island is evolved past this generation.
    limit: u64,
    /// Whether its time is up, and `limit` is where it will end.
    closing: bool,
    queue: Queue,
    running: usize,
    /// The islands whose states have been asked for.
    recalled: BTreeSet<u32>,
    /// Tasks whose results can no longer be used, for the scheduler to withdraw.
    pub(super) obsolete: Vec<u64>,
    schedule: Schedule,
    /// How long its tasks have lately taken at most, and one generation on average.
    pub(super) task_seconds: Option<f64>,
    generation_seconds: f64,
    pub(crate) rendering: RenderingTime,
    pub(super) faults: Faults,
}

impl IslandCase {
    pub(super) fn new(key: CaseKey, load_id: u64, stored: Stored) -> Result<Self, String> {
        let Stored { case, global, checkpoints, summaries, has_run } = stored;
        let (plan, limit) = (case.plan, case.stop.generations.unwrap_or(u64::MAX));
        let mut slots =
            Vec::from_iter((0..plan.evolution.migration.islands).map(|_| Slot::default()));
        for (CheckpointKey { island, generation }, summary) in summaries {
            let slot = slots.get_mut(island as usize).ok_or("a summary is of no island")?;
            slot.reached.insert(generation, Reached { summary, state: None, row: Row::Summary });
        }
        for (CheckpointKey { island, generation }, state) in checkpoints {
            let reached = Reached { row: Row::State, ..Reached::from_state(&plan, island, state)? };
            slots[island as usize].reached.insert(generation, reached);
        }
        slots.iter_mut().for_each(|slot| slot.head = slot.last_state(limit));
        let mut loaded = Self {
            key,
            load_id,
            plan_bytes: encode(&plan).into(),
            plan,
            workers_with_plan: BTreeSet::new(),
            global,
            stop_rules_tested: false,
            complete: (0, 0),
            slots,
            heads: BTreeMap::new(),
            limit,
            closing: false,
            queue: Queue::default(),
            running: 0,
            recalled: BTreeSet::new(),
            obsolete: Vec::new(),
            schedule: Schedule::new(has_run),
            task_seconds: None,
            generation_seconds: 0.0,
            rendering: RenderingTime::default(),
            faults: Faults::default(),
        };
        loaded.recover();
        Ok(loaded)
    }

    pub(super) fn islands(&self) -> usize {
        self.slots.len()
    }

    pub(super) fn running(&self) -> usize {
        self.running
    }

    pub(super) fn tasks(&self) -> impl Iterator<Item = u64> {
        self.slots.iter().filter_map(|slot| slot.task)
    }

    fn interval(&self) -> u64 {
        self.plan.evolution.migration.interval
    }

    /// The generations that migrants are on their way.
    fn transit(&self) -> u64 {
        self.plan.evolution.migration.delay * self.interval()
    }

    /// The generation that an island goes on from.
    pub(super) fn head(&self, island: u32) -> u64 {
        self.slots[island as usize].head
    }

    fn lowest_head(&self) -> u64 {
        self.heads.first_key_value().map_or(0, |(generation, _)| *generation)
    }

    /// The end of the last epoch that has been merged, and that no island has to repeat.
    fn floor(&self) -> u64 {
        self.global.merged.generation.min(self.lowest_head() / self.interval() * self.interval())
    }

    /// The generation of the global archive, if islands are repeating epochs that it has already.
    pub(super) fn replays_to(&self) -> Option<u64> {
        Some(self.global.merged.generation).filter(|merged| self.lowest_head() < *merged)
    }

    /// Gives a ready island to `task`.
    pub(super) fn take_work(&mut self, island: u32, task: u64, now: Conditions) -> EpochSlice {
        self.dequeue(island);
        self.slots[island as usize].task = Some(task);
        self.running += 1;
        let from = self.head(island);
        let until = (from + 1).next_multiple_of(self.interval()).min(self.limit);
        let checkpoint_at = self.checkpoint_at(island, until, now);
        EpochSlice { island, from, until, slice_seconds: now.slice_seconds, checkpoint_at }
    }

    /// Whether a worker other than an island's home could go on with it.
    pub(super) fn is_portable(&self, island: u32) -> bool {
        self.slots[island as usize].is_portable()
    }

    pub(super) fn message(&mut self, id: u64, task: &EpochSlice, worker: WorkerId) -> api::Task {
        let EpochSlice { island, from, until, slice_seconds, checkpoint_at } = *task;
        let (immigrants, slot) = (self.immigrants(island, from), &self.slots[island as usize]);
        let state = slot.state(from).filter(|_| slot.home != Some(worker));
        let is_new = self.workers_with_plan.insert(worker);
        api::Task {
            id,
            case: self.load_id,
            plan: if is_new { self.plan_bytes.clone() } else { Bytes::new() },
            island,
            state: state.cloned().unwrap_or_default(),
            immigrants: if immigrants.is_empty() {
                Bytes::new()
            } else {
                encode(&immigrants).into()
            },
            until,
            slice_seconds,
            from,
            checkpoint_at,
        }
    }

    /// Puts an island whose task came to nothing first in line.
    pub(super) fn hand_back(&mut self, island: u32) {
        self.slots[island as usize].task = None;
        self.running -= 1;
        self.enqueue(island, false);
    }

    /// A worker's result, if it is sound and is what `task` asked for.
    pub(super) fn check(
        &self,
        task: &EpochSlice,
        bytes: &[u8],
        is_state: bool,
    ) -> Result<Reached, String> {
        let reached = match is_state {
            // The copy frees the network buffer, which is larger than the state that it holds.
            true => Reached::from_state(&self.plan, task.island, Bytes::copy_from_slice(bytes))?,
            false => Reached::from_summary(&self.plan, bytes)?,
        };
        let (generation, EpochSlice { from, until, .. }) = (reached.summary.generation, *task);
        if !(from + 1..=until).contains(&generation) {
            return Err(format!(
                "it is at generation {generation}, not past {from} and up to {until}"
            ));
        } else if !is_state && generation >= task.checkpoint_at {
            return Err("it lacks the island's state".into());
        }
        Ok(reached)
    }

    /// Records a task's result, and gives the evaluations that it took.
    pub(super) fn accept(
        &mut self,
        task: &EpochSlice,
        worker: WorkerId,
        reached: Reached,
        seconds: f64,
        effects: &mut Vec<Effect>,
    ) -> u64 {
        let (island, generation) = (task.island, reached.summary.generation);
        let pace = seconds / (generation - task.from) as f64;
        self.generation_seconds = match self.task_seconds {
            Some(_) => 0.8 * self.generation_seconds + 0.2 * pace,
            None => pace,
        };
        self.task_seconds = Some(seconds.max(0.9 * self.task_seconds.unwrap_or(0.0)));
        self.schedule.note(&reached, seconds / self.slots.len() as f64);
        self.faults.note_success(worker, island.into());

        let slot = &mut self.slots[island as usize];
        let before = slot.reached.get(&task.from).map_or(0, |start| start.summary.evaluations);
        let evaluations = reached.summary.evaluations.saturating_sub(before);
        slot.unsaved_seconds =
            if reached.state.is_some() { 0.0 } else { slot.unsaved_seconds + seconds };
        slot.task = None;
        self.running -= 1;
        self.recalled.remove(&island);
        if let Some(earlier) = slot.home.replace(worker).filter(|earlier| *earlier != worker) {
            effects.push(self.release(island, earlier));
        }
        if generation <= self.limit {
            self.record(island, reached, effects);
            self.move_head(island, generation);
            self.wake_receivers(island);
        }
        self.enqueue(island, true);
        evaluations
    }

    fn move_head(&mut self, island: u32, generation: u64) {
        let before = std::mem::replace(&mut self.slots[island as usize].head, generation);
        *self.heads.entry(generation).or_default() += 1;
        if *self.heads.entry(before).and_modify(|count| *count -= 1).or_default() == 0 {
            self.heads.remove(&before);
        }
    }
}
