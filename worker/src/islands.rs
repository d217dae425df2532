//! The islands that a worker holds between their tasks.

use std::collections::HashMap;
use std::sync::Arc;

use aeolia_evolve::Island;
use aeolia_evolve::codec::encode;
use aeolia_proto::api::{IslandState, Task};
use bytes::Bytes;

use crate::epoch::CaseSlot;

/// An island, as it was sent or as it was evolved here.
#[derive(Clone)]
pub(crate) enum Held {
    Encoded(Bytes),
    Evolved(Arc<Island>),
}

struct Case {
    slot: Arc<CaseSlot>,
    /// Each island with its generation: where its last task started, and where that ended. The
    /// coordinator may have withdrawn the task, and then goes on from the first.
    islands: HashMap<u32, Vec<(u64, Held)>>,
}

#[derive(Default)]
pub(crate) struct Islands(HashMap<u64, Case>);

impl Islands {
    /// A task's plan, and the island that it starts from if that is here.
    pub(crate) fn begin(&mut self, task: &mut Task) -> (Arc<CaseSlot>, Option<Held>) {
        let plan = std::mem::take(&mut task.plan);
        let new = || Case { slot: CaseSlot::new(plan), islands: HashMap::new() };
        let case = self.0.entry(task.case).or_insert_with(new);
        let held = case.islands.entry(task.island).or_default();
        held.retain(|(generation, _)| *generation == task.from);
        if task.from == 0 {
            *held = vec![(0, Held::Evolved(Island::new(task.island).into()))];
        } else if !task.state.is_empty() {
            *held = vec![(task.from, Held::Encoded(std::mem::take(&mut task.state)))];
        }
        (Arc::clone(&case.slot), held.first().map(|(_, island)| island.clone()))
    }

    pub(crate) fn keep(&mut self, case: u64, island: Arc<Island>) {
        let held = self.0.get_mut(&case).and_then(|case| case.islands.get_mut(&island.index()));
        held.into_iter()
            .for_each(|held| held.push((island.generation(), Held::Evolved(Arc::clone(&island)))));
    }

    pub(crate) fn recall(&self, wanted: IslandState) -> IslandState {
        let held = self.0.get(&wanted.case).and_then(|case| case.islands.get(&wanted.island));
        let state = match held.into_iter().flatten().find(|own| own.0 == wanted.generation) {
            Some((_, Held::Encoded(state))) => state.clone(),
            Some((_, Held::Evolved(island))) => encode(&**island).into(),
            None => Bytes::new(),
        };
        IslandState { state, ..wanted }
    }

    pub(crate) fn release(&mut self, island: &IslandState) {
        self.0.get_mut(&island.case).map(|case| case.islands.remove(&island.island));
    }

    pub(crate) fn forget(&mut self, case: u64) {
        self.0.remove(&case);
    }
}
