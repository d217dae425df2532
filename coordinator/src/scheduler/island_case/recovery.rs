//! Getting an island back from its home, and going on without it.

use std::collections::BTreeSet;

use aeolia_evolve::Topology;
use aeolia_proto::api::IslandState;
use aeolia_proto::api::coordinator_message::Kind;
use bytes::Bytes;

use super::{IslandCase, Reached};
use crate::scheduler::{Effect, WorkerId};

impl IslandCase {
    fn reference(&self, island: u32) -> IslandState {
        IslandState {
            case: self.load_id,
            island,
            generation: self.head(island),
            state: Bytes::new(),
        }
    }

    pub(crate) fn release(&self, island: u32, worker: WorkerId) -> Effect {
        Effect::Send(worker, Kind::Release(self.reference(island)))
    }

    pub(crate) fn home(&self, island: u32) -> Option<WorkerId> {
        self.slots[island as usize].home
    }

    /// How many states have been asked for, and have not come.
    pub(crate) fn recalls(&self) -> usize {
        self.recalled.len()
    }

    /// Asks an island's home for its state, unless that is here.
    pub(crate) fn recall(&mut self, island: u32, effects: &mut Vec<Effect>) {
        if let Some(home) = self.home(island).filter(|_| !self.is_portable(island))
            && self.recalled.insert(island)
        {
            self.dequeue(island);
            effects.push(Effect::Send(home, Kind::Recall(self.reference(island))));
        }
    }

    pub(crate) fn recall_from(&mut self, worker: WorkerId, effects: &mut Vec<Effect>) {
        for island in self.islands_on(worker) {
            self.recall(island, effects);
        }
    }

    /// Stores every island where it is, so that the case can be loaded again with no work repeated.
    /// That is done once no recall is open.
    pub(crate) fn park(&mut self, effects: &mut Vec<Effect>) {
        for island in 0..self.islands() as u32 {
            self.save_head(island, effects);
            self.recall(island, effects);
        }
    }

    /// Takes the answer to a recall. With `saves`, it also goes into the store.
    pub(crate) fn on_state(
        &mut self,
        worker: WorkerId,
        IslandState { island, generation, state, .. }: IslandState,
        saves: bool,
        effects: &mut Vec<Effect>,
    ) {
        if !self.recalled.contains(&island)
            || (self.home(island), self.head(island)) != (Some(worker), generation)
        {
            return;
        }
        let read = Reached::from_state(&self.plan, island, Bytes::copy_from_slice(&state));
        let slot = &mut self.slots[island as usize];
        match (read, slot.reached.get_mut(&generation)) {
            (Ok(read), Some(own)) if read.summary.generation == generation => {
                own.state = read.state
            }
            _ => return self.lose(&BTreeSet::from([island])),
        }
        self.recalled.remove(&island);
        if slot.task.is_none() {
            slot.home = None;
            effects.push(self.release(island, worker));
        }
        if saves {
            self.save_head(island, effects);
        }
        self.enqueue(island, true);
    }

    pub(crate) fn islands_on(&self, worker: WorkerId) -> BTreeSet<u32> {
        let slots = (0..).zip(&self.slots);
        slots.filter(|(_, slot)| slot.home == Some(worker)).map(|(island, _)| island).collect()
    }

    /// Goes on without what the homes of these islands hold.
    pub(crate) fn lose(&mut self, islands: &BTreeSet<u32>) {
        for &island in islands {
            self.slots[island as usize].home = None;
            self.recalled.remove(&island);
            if !self.is_portable(island) {
                self.schedule.note_fault();
                self.go_back(island, self.head(island));
            }
        }
        self.recover_after(islands);
    }

    pub(crate) fn note_fault(&mut self) {
        self.schedule.note_fault();
    }

    /// Has an island go on from its last checkpoint up to `generation`.
    fn go_back(&mut self, island: u32, generation: u64) {
        let slot = &mut self.slots[island as usize];
        (slot.head, slot.home, slot.unsaved_seconds) = (slot.last_state(generation), None, 0.0);
        self.recalled.remove(&island);
        if let Some(task) = slot.task.take() {
            self.obsolete.push(task);
            self.running -= 1;
        }
    }

    /// The first departure whose emigrants an island needs to go on from `generation`.
    pub(super) fn first_departure(&self, generation: u64) -> u64 {
        let migration = &self.plan.evolution.migration;
        if migration.fraction == 0.0
            || migration.islands == 1
            || migration.topology == Topology::None
        {
            return u64::MAX;
        }
        let arrival = generation.next_multiple_of(self.interval());
        arrival.saturating_sub(self.transit()).max(self.interval())
    }

    pub(super) fn recover(&mut self) {
        self.recover_after(&BTreeSet::new());
    }

    /// Finds the latest generations from which the islands can go on together. One that lacks a
    /// summary which another island or the archive needs must make it again, and may then need
    /// earlier emigrants itself. That ends at the cut, at the latest.
    fn recover_after(&mut self, lost: &BTreeSet<u32>) {
        let (interval, limit) = (self.interval(), self.limit);
        let unmerged = self.global.merged.generation + interval;
        let mut is_settled = false;
        while !std::mem::replace(&mut is_settled, true) {
            let lowest = self.slots.iter().map(|slot| slot.head).min().unwrap_or(0);
            let first = self.first_departure(lowest).min(unmerged);
            for island in 0..self.islands() as u32 {
                let slot = &self.slots[island as usize];
                let ends = (first..=slot.head.min(limit)).step_by(interval as usize);
                let last =
                    (slot.head > limit && limit > self.global.latest().generation).then_some(limit);
                if let Some(missing) = ends.chain(last).find(|own| !slot.reached.contains_key(own))
                {
                    self.go_back(island, missing);
                    is_settled = false;
                }
            }
        }
        self.heads.clear();
        self.slots.iter().for_each(|slot| *self.heads.entry(slot.head).or_default() += 1);
        let highest = self.heads.last_key_value().map_or(0, |(generation, _)| *generation);
        self.schedule.go_back(self.floor(), highest);
        self.complete = (0, 0);
        self.requeue(lost);
    }
}
