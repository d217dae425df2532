//! Which islands can go on, and where they are.

use std::collections::{BTreeMap, BTreeSet};

use aeolia_evolve::Individual;

use super::IslandCase;
use crate::scheduler::WorkerId;

/// Epochs, beyond the migrants' delay, by which an island may lead the slowest while others wait
/// for a thread.
const LEAD_EPOCHS: u64 = 2;

/// Islands whose task was lost come first, and then those furthest behind.
type Turn = (bool, u64, u32);

#[derive(Default)]
pub(super) struct Queue {
    /// The islands that can go on, by their home.
    ready: BTreeMap<Option<WorkerId>, BTreeSet<Turn>>,
    /// Where each of them is in `ready`.
    places: foldhash::HashMap<u32, (Option<WorkerId>, Turn)>,
    /// The islands that wait for another's emigrants, by that one.
    receivers: foldhash::HashMap<u32, Vec<u32>>,
    /// No island starts from this generation or a later one, and these wait for that to change.
    horizon: u64,
    leading: Vec<u32>,
    /// Each island's sources, by the generation of departure.
    routes: BTreeMap<u64, Vec<Vec<u32>>>,
}

impl IslandCase {
    /// How many islands can go on.
    pub(crate) fn ready(&self) -> usize {
        self.queue.places.len()
    }

    pub(crate) fn has_lost_work(&self) -> bool {
        let homeless = self.queue.ready.get(&None).and_then(BTreeSet::first);
        homeless.is_some_and(|(in_turn, ..)| !in_turn)
    }

    /// Adds to `found` those of these workers that hold islands which can go on.
    pub(crate) fn homes_among(&self, workers: &BTreeSet<WorkerId>, found: &mut Vec<WorkerId>) {
        let ready = &self.queue.ready;
        match workers.len() < ready.len() {
            true => found.extend(workers.iter().filter(|id| ready.contains_key(&Some(**id)))),
            false => found.extend(ready.keys().flatten().filter(|id| workers.contains(id))),
        }
    }

    /// The next island of those that `worker` holds, or that have no home.
    pub(crate) fn next_for(&self, worker: WorkerId) -> Option<u32> {
        let first = |home: Option<WorkerId>| self.queue.ready.get(&home)?.first();
        [first(None), first(Some(worker))].into_iter().flatten().min().map(|turn| turn.2)
    }

    /// The next island of those whose home `is_busy`.
    pub(crate) fn next_elsewhere(&self, is_busy: impl Fn(WorkerId) -> bool) -> Option<u32> {
        let busy = self.queue.ready.iter().filter(|(home, _)| home.is_some_and(&is_busy));
        busy.filter_map(|(_, turns)| turns.first()).min().map(|turn| turn.2)
    }

    /// Makes an island ready, or has it wait for what it lacks.
    pub(super) fn enqueue(&mut self, island: u32, in_turn: bool) {
        let slot = &self.slots[island as usize];
        let (head, home) = (slot.head, slot.home);
        if slot.task.is_some()
            || head >= self.limit
            || self.recalled.contains(&island)
            || self.queue.places.contains_key(&island)
        {
            return;
        } else if head >= self.queue.horizon {
            return self.queue.leading.push(island);
        }
        // Islands are handed out in order, so the last source is likely the last to report.
        let missing = self.sources(island, head).and_then(|(departure, sources)| {
            let has_left = |own: &u32| self.slots[*own as usize].reached.contains_key(&departure);
            sources.into_iter().rfind(|source| !has_left(source))
        });
        match missing {
            Some(source) => self.queue.receivers.entry(source).or_default().push(island),
            None => {
                self.queue.ready.entry(home).or_default().insert((in_turn, head, island));
                self.queue.places.insert(island, (home, (in_turn, head, island)));
            }
        }
    }

    pub(super) fn dequeue(&mut self, island: u32) {
        let Some((home, turn)) = self.queue.places.remove(&island) else { return };
        let turns = self.queue.ready.entry(home).or_default();
        turns.remove(&turn);
        if turns.is_empty() {
            self.queue.ready.remove(&home);
        }
    }

    pub(super) fn wake_receivers(&mut self, source: u32) {
        let receivers = self.queue.receivers.remove(&source).unwrap_or_default();
        receivers.into_iter().for_each(|island| self.enqueue(island, true));
    }

    /// Call it when the floor has moved. Where no island waits for a thread, a longer lead costs
    /// nothing, and the more islands there are, the further the slowest falls behind by chance.
    pub(super) fn move_horizon(&mut self) {
        let more = if self.ready() == 0 { self.islands().ilog2() / 2 } else { 0 };
        let lead = (LEAD_EPOCHS + u64::from(more)) * self.interval();
        self.queue.horizon = self.floor() + self.transit() + lead;
        self.queue.routes =
            self.queue.routes.split_off(&self.floor().saturating_sub(self.transit()));
        for island in std::mem::take(&mut self.queue.leading) {
            self.enqueue(island, true);
        }
    }

    /// Queues every island anew. Those whose task was `lost` go first.
    pub(super) fn requeue(&mut self, lost: &BTreeSet<u32>) {
        let before = std::mem::take(&mut self.queue).places;
        self.queue.horizon = self.floor() + self.transit() + LEAD_EPOCHS * self.interval();
        for island in 0..self.islands() as u32 {
            let was_in_turn = before.get(&island).is_none_or(|(_, turn)| turn.0);
            self.enqueue(island, was_in_turn && !lost.contains(&island));
        }
    }

    /// When and where the migrants left who reach an island at `generation`, if any do.
    fn sources(&mut self, island: u32, generation: u64) -> Option<(u64, Vec<u32>)> {
        let evolution = &self.plan.evolution;
        let departure = evolution.migration.departure(generation)?;
        let routes =
            self.queue.routes.entry(departure).or_insert_with(|| evolution.routes(departure));
        Some((departure, routes[island as usize].clone()))
    }

    /// Those who join a ready island at `generation`.
    pub(super) fn immigrants(&mut self, island: u32, generation: u64) -> Vec<Individual> {
        let Some((departure, sources)) = self.sources(island, generation) else {
            return Vec::new();
        };
        let emigrants =
            |source: u32| &self.slots[source as usize].reached[&departure].summary.emigrants[..];
        self.plan.evolution.arrivals(island, &Vec::from_iter(sources.into_iter().map(emigrants)))
    }
}
