//! The little of an island's state that the other islands and the global archive need.

use serde::{Deserialize, Serialize};

use super::{Island, message};
use crate::{Evolution, Individual};

/// An island at one generation, without its population and its older archive members.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct IslandSummary {
    pub generation: u64,
    pub evaluations: u64,
    pub failures: u64,
    /// The genes in its whole state.
    pub genes: u64,
    /// There are none within an epoch.
    pub emigrants: Vec<Individual>,
    /// The members of its archive that were born in this epoch.
    pub new_members: Vec<Individual>,
}

impl IslandSummary {
    /// Whether `is_member` holds for each member, and the emigrants are well formed.
    pub fn is_sound(&self, is_member: impl Fn(&Individual) -> bool) -> bool {
        self.new_members.iter().all(&is_member)
            && match message::are_messages(&self.emigrants) {
                true => message::is_sound(&self.emigrants, is_member),
                false => self.emigrants.iter().all(is_member),
            }
    }
}

impl Island {
    #[doc(hidden)]
    pub fn summary(&self, evolution: &Evolution) -> IslandSummary {
        let (interval, archive) = (evolution.migration.interval, self.archive.members());
        let epoch_start = self.generation.saturating_sub(1) / interval * interval;
        let ends_epoch = self.generation.is_multiple_of(interval);
        let members = self.population.iter().chain(archive);
        IslandSummary {
            generation: self.generation,
            evaluations: self.evaluations,
            failures: self.failures,
            genes: members.map(|member| member.genome.len() as u64).sum(),
            emigrants: if ends_epoch { self.emigrants(evolution).to_vec() } else { Vec::new() },
            new_members: archive.iter().filter(|own| own.born > epoch_start).cloned().collect(),
        }
    }
}
