//! What has been reported of one island.

use std::collections::BTreeMap;

use aeolia_evolve::codec::decode;
use aeolia_evolve::{Individual, Island, IslandSummary};
use aeolia_plan::Plan;
use bytes::Bytes;

use crate::scheduler::WorkerId;

const MOST_EVALUATIONS: u64 = 1 << 48;
const UNSOUND: &str = "a member has the wrong shape, or a number that is not finite";

fn is_member(plan: &Plan, member: &Individual) -> bool {
    member.is_sound(plan.goal.objectives.len()) && plan.space.has_shape(&member.genome)
}

/// A state of the island with this `index`, if it is a sound one.
pub(crate) fn read_island(plan: &Plan, index: u32, state: &[u8]) -> Result<Island, String> {
    let island: Island = decode(state).map_err(|error| error.to_string())?;
    if island.index() != index
        || index >= plan.evolution.migration.islands
        || island.population().is_empty()
        || island.evaluations().max(island.failures()) > MOST_EVALUATIONS
    {
        return Err(format!("it is not a state of island {index}"));
    } else if !island.is_sound(|member| is_member(plan, member)) {
        return Err(UNSOUND.into());
    }
    Ok(island)
}

/// What the store has of an island at one generation.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Row {
    None,
    Summary,
    State,
}

/// An island at one generation. With its state, it is a checkpoint.
pub(crate) struct Reached {
    pub(super) summary: IslandSummary,
    pub(super) state: Option<Bytes>,
    pub(super) row: Row,
}

impl Reached {
    pub(super) fn from_state(plan: &Plan, index: u32, state: Bytes) -> Result<Self, String> {
        let summary = read_island(plan, index, &state)?.summary(&plan.evolution);
        Ok(Self { summary, state: Some(state), row: Row::None })
    }

    pub(super) fn from_summary(plan: &Plan, bytes: &[u8]) -> Result<Self, String> {
        let summary: IslandSummary = decode(bytes).map_err(|error| error.to_string())?;
        let is_sound = summary.evaluations.max(summary.failures) <= MOST_EVALUATIONS
            && summary.is_sound(|member| is_member(plan, member));
        is_sound.then_some(Self { summary, state: None, row: Row::None }).ok_or(UNSOUND.into())
    }
}

#[derive(Default)]
pub(super) struct Slot {
    /// By generation: the latest, the last checkpoints, and the ends of epochs that are still
    /// needed. After a lost home, some are past `head`.
    pub(super) reached: BTreeMap<u64, Reached>,
    /// The generation that it goes on from.
    pub(super) head: u64,
    /// The worker that holds it at `head`.
    pub(super) home: Option<WorkerId>,
    pub(super) task: Option<u64>,
    /// The work since its last checkpoint.
    pub(super) unsaved_seconds: f64,
}

impl Slot {
    pub(super) fn state(&self, generation: u64) -> Option<&Bytes> {
        self.reached.get(&generation)?.state.as_ref()
    }

    pub(super) fn is_portable(&self) -> bool {
        self.head == 0 || self.state(self.head).is_some()
    }

    /// The generation of its last checkpoint up to `limit`. It can always begin again at 0.
    pub(super) fn last_state(&self, limit: u64) -> u64 {
        let mut earlier = self.reached.range(..=limit);
        earlier.rfind(|(_, own)| own.state.is_some()).map_or(0, |(generation, _)| *generation)
    }
}
