//! The islands that workers hold: taking them back, and doing without them.

use std::collections::{BTreeMap, BTreeSet};

use aeolia_proto::api::IslandState;
use aeolia_proto::api::coordinator_message::Kind;

use super::island_case::IslandCase;
use super::{Effect, Scheduler, WorkerId};
use crate::record::CaseKey;

impl Scheduler {
    fn cases_on(&self, worker: WorkerId) -> Vec<CaseKey> {
        let cases = self.active.iter().filter_map(|(key, case)| Some((*key, case.islands()?)));
        cases
            .filter(|(_, case)| case.workers_with_plan.contains(&worker))
            .map(|own| own.0)
            .collect()
    }

    /// Notes which workers hold more than their share of the islands. The more islands there are to
    /// spare, the less that matters.
    pub(super) fn find_overloaded(&mut self) {
        let mut held = BTreeMap::<WorkerId, usize>::new();
        for case in self.active.values().filter_map(|case| case.islands()) {
            let homes = (0..case.islands() as u32).filter_map(|island| case.home(island));
            homes.for_each(|home| *held.entry(home).or_default() += 1);
        }
        let total: usize = held.values().sum();
        for (id, worker) in &mut self.workers {
            let share = (total * worker.threads).div_ceil(self.threads.max(1));
            let most = share + share.saturating_sub(worker.threads) / 2;
            worker.is_overloaded = held.get(id).is_some_and(|held| *held > most);
        }
    }

    /// Recalls the islands of a worker that is leaving.
    pub(super) fn recall_islands(&mut self, worker: WorkerId) {
        for key in self.cases_on(worker) {
            self.with_islands(key, |case, effects| case.recall_from(worker, effects));
        }
    }

    /// Goes on without what a worker held.
    pub(super) fn lose_islands(&mut self, worker: WorkerId) {
        let lose = |case: &mut IslandCase| {
            let islands = case.islands_on(worker);
            case.workers_with_plan.remove(&worker);
            if !islands.is_empty() {
                case.lose(&islands);
            }
        };
        for key in self.cases_on(worker) {
            self.with_islands(key, |case, _| lose(case));
        }
        self.parked.values_mut().for_each(|(_, case)| lose(case));
        self.parked.retain(|_, (_, case)| case.recalls() > 0);
    }

    /// Goes on without one island, if this worker is its home.
    pub(super) fn lose_island(&mut self, key: CaseKey, island: u32, worker: WorkerId) {
        self.with_islands(key, |case, _| {
            case.note_fault();
            if case.home(island) == Some(worker) {
                case.lose(&BTreeSet::from([island]));
            }
        });
    }

    /// Keeps a case that has left memory until its workers have sent its islands.
    pub(super) fn park(&mut self, key: CaseKey, mut case: Box<IslandCase>) {
        case.park(&mut self.effects);
        let workers = case.workers_with_plan.iter();
        self.effects.extend(workers.map(|&id| Effect::Send(id, Kind::Forget(case.load_id))));
        if case.recalls() > 0 {
            self.parked.insert(case.load_id, (key, case));
        }
    }

    /// Takes the answer to a recall.
    pub(crate) fn on_state(&mut self, worker: WorkerId, state: IslandState) {
        self.on_heartbeat(worker);
        self.totals.checkpoints += 1;
        let load_id = state.case;
        if let Some((_, case)) = self.parked.get_mut(&load_id) {
            case.on_state(worker, state, true, &mut self.effects);
            if case.recalls() == 0 {
                self.parked.remove(&load_id);
            }
        } else if let Some(&key) = self.loads.get(&load_id) {
            let is_leaving = self.workers.get(&worker).is_some_and(|own| own.leaving);
            self.with_islands(key, |case, effects| {
                case.on_state(worker, state, is_leaving, effects)
            });
            self.dispatch();
        }
    }

    /// Hands out nothing more, and recalls every island.
    pub(crate) fn on_stop(&mut self) {
        self.is_stopping = true;
        let cases = self.active.iter().filter(|(_, case)| case.islands().is_some());
        for key in Vec::from_iter(cases.map(|(key, _)| *key)) {
            self.unload(key);
            self.save(key);
        }
    }

    /// How many islands of cases that have left memory are still on their way to the store.
    pub(crate) fn awaited_islands(&self) -> usize {
        self.parked.values().map(|(_, case)| case.recalls()).sum()
    }
}
