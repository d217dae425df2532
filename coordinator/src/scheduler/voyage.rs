//! A case in memory: where each island is, and which may go on.

use std::collections::{BTreeMap, BTreeSet};

use aeolia_evolve::codec::{decode, encode};
use aeolia_evolve::{Individual, Island};
use aeolia_proto::v1;
use aeolia_study::Plan;
use bytes::Bytes;

use super::faults::Faults;
use super::lease::Task;
use super::{Effect, WorkerId};
use crate::record::{CaseKey, Ledger, StepKey, Stored, Write};

/// Epochs, beyond the migrants' delay, by which an island may lead the merged ones.
const LEAD: u64 = 2;

/// An island's state at one generation, and what the coordinator reads of it.
pub(super) struct Step {
    generation: u64,
    state: Bytes,
    emigrants: Vec<Individual>,
    /// The members of its archive that were born in this epoch.
    pub(super) finds: Vec<Individual>,
    pub(super) evaluations: u64,
    pub(super) failures: u64,
}

#[derive(Default)]
pub(super) struct Lane {
    /// The latest state, and those at the ends of the epochs that are still needed.
    pub(super) steps: BTreeMap<u64, Step>,
    pub(super) task: Option<u64>,
}

pub(crate) struct Voyage {
    pub(super) key: CaseKey,
    /// Names this stay in memory, and the plan on the workers.
    pub(super) ticket: u64,
    pub(super) plan: Plan,
    plan_bytes: Bytes,
    /// The workers that have the plan.
    pub(super) briefed: BTreeSet<WorkerId>,
    pub(super) ledger: Ledger,
    /// Whether the stop rules have been tested on the ledger as it is.
    pub(super) judged: bool,
    pub(super) lanes: Vec<Lane>,
    /// No island is evolved past this generation, and any state past it is overlooked.
    pub(super) limit: u64,
    /// Whether its time is up, and `limit` is where it will end.
    pub(super) closing: bool,
    /// Islands that can go on: those whose task was lost first, then those furthest behind.
    ready: BTreeSet<(bool, u64, u32)>,
    /// Islands that wait for migrants or for a merge.
    blocked: BTreeSet<u32>,
    running: usize,
    /// Each island's sources, by the generation of departure.
    routes: BTreeMap<u64, Vec<Vec<u32>>>,
    /// How long its tasks have lately taken at most, and one generation on average.
    pub(super) task_seconds: Option<f64>,
    pub(super) generation_seconds: f64,
    pub(super) faults: Faults,
}

impl Voyage {
    pub(crate) fn new(key: CaseKey, ticket: u64, stored: Stored) -> Result<Self, String> {
        let Stored { case, ledger, steps } = stored;
        let mut voyage = Self {
            key,
            ticket,
            plan_bytes: encode(&case.plan).into(),
            lanes: (0..case.plan.evolution.migration.islands).map(|_| Lane::default()).collect(),
            plan: case.plan,
            briefed: BTreeSet::new(),
            ledger,
            judged: false,
            limit: 0,
            closing: false,
            ready: BTreeSet::new(),
            blocked: BTreeSet::new(),
            running: 0,
            routes: BTreeMap::new(),
            task_seconds: None,
            generation_seconds: 0.0,
            faults: Faults::default(),
        };
        for (StepKey { island, generation }, state) in steps {
            let step = voyage.read(island, state)?;
            voyage
                .lanes
                .get_mut(island as usize)
                .ok_or("a state has no island")?
                .steps
                .insert(generation, step);
        }
        voyage.set_limit(case.stop.generations.unwrap_or(u64::MAX));
        Ok(voyage)
    }

    pub(super) fn islands(&self) -> usize {
        self.lanes.len()
    }

    pub(super) fn running(&self) -> usize {
        self.running
    }

    pub(super) fn tasks(&self) -> impl Iterator<Item = u64> {
        self.lanes.iter().filter_map(|lane| lane.task)
    }

    pub(super) fn evaluator(&self) -> Option<&String> {
        self.plan.external.as_ref().map(|external| &external.name)
    }

    pub(super) fn interval(&self) -> u64 {
        self.plan.evolution.migration.interval
    }

    /// The generation that an island goes on from.
    pub(super) fn head(&self, island: u32) -> u64 {
        self.lanes[island as usize]
            .steps
            .range(..=self.limit)
            .next_back()
            .map_or(0, |(generation, _)| *generation)
    }

    pub(super) fn has_work(&self) -> bool {
        !self.ready.is_empty()
    }

    pub(super) fn has_lost_work(&self) -> bool {
        self.ready.first().is_some_and(|(in_turn, ..)| !in_turn)
    }

    pub(super) fn set_limit(&mut self, limit: u64) {
        self.limit = limit;
        self.ready.clear();
        self.blocked = (0..)
            .zip(&self.lanes)
            .filter(|(_, lane)| lane.task.is_none())
            .map(|(island, _)| island)
            .collect();
        self.unblock();
    }

    pub(super) fn unblock(&mut self) {
        std::mem::take(&mut self.blocked).into_iter().for_each(|island| self.queue(island, true));
    }

    fn queue(&mut self, island: u32, in_turn: bool) {
        let head = self.head(island);
        let horizon = self.ledger.merged.generation
            + (self.plan.evolution.migration.delay + LEAD) * self.interval();
        if head < self.limit.min(horizon) && self.parties(island, head).is_some() {
            self.ready.insert((in_turn, head, island));
        } else {
            self.blocked.insert(island);
        }
    }

    /// The migrants that reach an island at `generation`, unless some have yet to leave.
    fn parties(&mut self, island: u32, generation: u64) -> Option<Vec<&[Individual]>> {
        let evolution = &self.plan.evolution;
        let Some(departure) = evolution.migration.departure(generation) else {
            return Some(Vec::new());
        };
        let sources = &self.routes.entry(departure).or_insert_with(|| evolution.routes(departure))
            [island as usize];
        sources
            .iter()
            .map(|&source| Some(&self.lanes[source as usize].steps.get(&departure)?.emigrants[..]))
            .collect()
    }

    /// Gives the next island to `task`, with the generations that it starts and ends at.
    pub(super) fn take_work(&mut self, task: u64) -> Option<(u32, u64, u64)> {
        let (_, head, island) = self.ready.pop_first()?;
        self.lanes[island as usize].task = Some(task);
        self.running += 1;
        Some((island, head, (head + 1).next_multiple_of(self.interval()).min(self.limit)))
    }

    pub(super) fn message(&mut self, task: &Task, worker: WorkerId) -> v1::Task {
        let evolution = self.plan.evolution.clone();
        let immigrants = evolution
            .arrivals(task.island, &self.parties(task.island, task.from).unwrap_or_default());
        v1::Task {
            case: self.ticket,
            plan: if self.briefed.insert(worker) { self.plan_bytes.clone() } else { Bytes::new() },
            island: task.island,
            state: self.lanes[task.island as usize]
                .steps
                .get(&task.from)
                .map(|step| step.state.clone())
                .unwrap_or_default(),
            immigrants: if immigrants.is_empty() {
                Bytes::new()
            } else {
                encode(&immigrants).into()
            },
            until: task.until,
            ..v1::Task::default()
        }
    }

    /// Puts an island whose task came to nothing first in line.
    pub(super) fn hand_back(&mut self, island: u32) {
        self.lanes[island as usize].task = None;
        self.running -= 1;
        self.queue(island, false);
    }

    /// The step in a worker's result, if that is what `task` asked for.
    pub(super) fn check(&self, task: &Task, state: Bytes) -> Result<Step, String> {
        // The copy frees the network buffer, which is larger than the state that it holds.
        match self.read(task.island, Bytes::copy_from_slice(&state))? {
            step if (task.from + 1..=task.until).contains(&step.generation) => Ok(step),
            step => Err(format!(
                "it is at generation {}, not past {} and up to {}",
                step.generation, task.from, task.until
            )),
        }
    }

    fn read(&self, index: u32, state: Bytes) -> Result<Step, String> {
        let island: Island = decode(&state).map_err(|error| error.to_string())?;
        let is_sound = |member: &Individual| {
            member.is_sound(self.plan.goal.objectives.len())
                && self.plan.subject.has_shape(&member.genome)
        };
        if island.index() != index
            || island.population().is_empty()
            || island.evaluations().max(island.failures()) > 1 << 48
        {
            return Err(format!("it is not a state of island {index}"));
        } else if !island.population().iter().chain(island.archive().members()).all(is_sound) {
            return Err("a member has the wrong shape, or a number that is not finite".into());
        }
        let epoch_start = island.generation().saturating_sub(1) / self.interval() * self.interval();
        Ok(Step {
            generation: island.generation(),
            emigrants: island.emigrants(&self.plan.evolution).to_vec(),
            finds: island
                .archive()
                .members()
                .iter()
                .filter(|member| member.born > epoch_start)
                .cloned()
                .collect(),
            evaluations: island.evaluations(),
            failures: island.failures(),
            state,
        })
    }

    /// Records a task's result, and gives the evaluations that it took.
    pub(super) fn accept(
        &mut self,
        task: &Task,
        worker: WorkerId,
        step: Step,
        seconds: f64,
        effects: &mut Vec<Effect>,
    ) -> u64 {
        let (island, generation, interval) = (task.island, step.generation, self.interval());
        let pace = seconds / (generation - task.from) as f64;
        self.generation_seconds = if self.task_seconds.is_some() {
            0.8 * self.generation_seconds + 0.2 * pace
        } else {
            pace
        };
        self.task_seconds = Some(seconds.max(0.9 * self.task_seconds.unwrap_or(0.0)));
        self.faults.note_success(worker, island);

        let lane = &mut self.lanes[island as usize];
        let evaluations = step
            .evaluations
            .saturating_sub(lane.steps.get(&task.from).map_or(0, |start| start.evaluations));
        let write = |generation: u64, state: Option<Bytes>| {
            Effect::Write(Write::Step(self.key, StepKey { island, generation }, state))
        };
        effects.push(write(generation, Some(step.state.clone())));
        lane.steps.insert(generation, step);
        if !task.from.is_multiple_of(interval) && generation <= self.limit {
            lane.steps.remove(&task.from);
            effects.push(write(task.from, None));
        }
        lane.task = None;
        self.running -= 1;
        self.queue(island, true);
        if generation.is_multiple_of(interval) {
            self.unblock();
        }
        evaluations
    }

    /// Drops the states that no island starts from and no migrant leaves from any more.
    pub(super) fn prune(&mut self, effects: &mut Vec<Effect>) {
        let (merged, interval) = (self.ledger.merged.generation, self.interval());
        let oldest = merged.saturating_sub(self.plan.evolution.migration.delay * interval);
        self.routes = self.routes.split_off(&oldest);
        for (lane, island) in self.lanes.iter_mut().zip(0..) {
            lane.steps.retain(|&generation, _| {
                let is_needed = generation >= merged
                    || generation >= oldest && generation.is_multiple_of(interval);
                effects.extend((!is_needed).then_some(Effect::Write(Write::Step(
                    self.key,
                    StepKey { island, generation },
                    None,
                ))));
                is_needed
            });
        }
    }
}
