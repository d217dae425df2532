//! A worker that holds islands as a real one does.

use std::collections::{BTreeMap, VecDeque};

use aeolia_evolve::codec::{decode, encode};
use aeolia_evolve::{Benchmark, Individual, Island, Problem};
use aeolia_plan::Plan;
use aeolia_proto::api::report::Outcome;
use aeolia_proto::api::{IslandState, ScoringTask, Task};

#[derive(Default)]
pub(super) struct Worker {
    pub(super) plans: BTreeMap<u64, Plan>,
    /// By the case and the island: where its last task started, and where that ended.
    pub(super) islands: BTreeMap<(u64, u32), Vec<Island>>,
    pub(super) tasks: VecDeque<Task>,
    pub(super) scoring: VecDeque<ScoringTask>,
    pub(super) frozen: bool,
    pub(super) leaving: bool,
    /// Whether its evaluator gives `null` for everything.
    pub(super) broken: bool,
}

impl Worker {
    pub(super) fn begin(&mut self, task: Task) {
        self.plans.entry(task.case).or_insert_with(|| decode(&task.plan).unwrap());
        let held = self.islands.entry((task.case, task.island)).or_default();
        held.retain(|island| island.generation() == task.from);
        if task.from == 0 || !task.state.is_empty() {
            *held = vec![decode(&task.state).unwrap_or(Island::new(task.island))];
        }
        assert!(!held.is_empty(), "a task is of an island that its worker lacks");
        self.tasks.push_back(task);
    }

    /// Evolves a task's island for at most this many generations.
    pub(super) fn compute(&mut self, task: &Task, generations: u64) -> Island {
        let evolution = &self.plans[&task.case].evolution;
        let mut problem =
            Problem { space: &Benchmark::Dtlz1.space(), evaluator: &mut Benchmark::Dtlz1 };
        let held = self.islands.get_mut(&(task.case, task.island)).unwrap();
        let mut island = held[0].clone();
        let immigrants: Vec<Individual> = decode(&task.immigrants).unwrap_or_default();
        island.admit(evolution, &problem, &immigrants);
        (0..generations.min(task.until - task.from))
            .for_each(|_| island.evolve(evolution, &mut problem).unwrap());
        held.push(island.clone());
        island
    }

    /// The same, as it is reported.
    pub(super) fn evolve(&mut self, task: &Task, generations: u64) -> Outcome {
        let island = self.compute(task, generations);
        match island.generation() >= task.checkpoint_at || self.leaving {
            true => Outcome::State(encode(&island).into()),
            false => {
                Outcome::Summary(encode(&island.summary(&self.plans[&task.case].evolution)).into())
            }
        }
    }

    pub(super) fn recall(&self, wanted: IslandState) -> IslandState {
        let mut held = self.islands[&(wanted.case, wanted.island)].iter();
        let island = held.find(|island| island.generation() == wanted.generation).unwrap();
        IslandState { state: encode(island).into(), ..wanted }
    }
}
