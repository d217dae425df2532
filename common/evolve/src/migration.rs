//! When migrants leave and arrive, and how many.

use serde::{Deserialize, Serialize};

use crate::{Evolution, Individual, Random, Topology};

/// The islands and the traffic between them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Migration {
    /// The number of islands.
    pub islands: u32,
    /// The routes between them.
    pub topology: Topology,
    /// Generations in an epoch. Migrants leave at the end of each.
    pub interval: u64,
    /// The share of a population that is sent along each route.
    pub fraction: f64,
    /// Epochs that migrants spend on the way, during which nobody waits for them.
    pub delay: u64,
}

impl Default for Migration {
    fn default() -> Self {
        Self { islands: 8, topology: Topology::Ring, interval: 10, fraction: 0.1, delay: 1 }
    }
}

impl Migration {
    /// The generation at which the migrants left who arrive at `generation`, if any arrive then.
    pub fn departure(&self, generation: u64) -> Option<u64> {
        let departure = generation.checked_sub(self.delay * self.interval)?;
        (self.fraction > 0.0 && departure > 0 && generation.is_multiple_of(self.interval))
            .then_some(departure)
    }
}

impl Evolution {
    /// How many members travel along each route: at least one unless the fraction is zero.
    pub fn migrants(&self) -> usize {
        let share = self.migration.fraction * self.search.population as f64;
        (share.round() as usize).max(usize::from(share > 0.0))
    }

    /// For each island, the islands whose emigrants of generation `departure` it receives.
    pub fn routes(&self, departure: u64) -> Vec<Vec<u32>> {
        let mut random = Random::keyed(&[self.seed, u64::MAX, departure]);
        self.migration.topology.sources(self.migration.islands, &mut random)
    }

    /// Joins the parties that arrive at `island`, each best first, into at most one population.
    /// They take turns, starting at a different party for each island.
    pub fn arrivals(&self, island: u32, parties: &[&[Individual]]) -> Vec<Individual> {
        let longest = parties.iter().map(|party| party.len()).max().unwrap_or(0);
        (0..longest)
            .flat_map(|place| {
                let turns = parties.iter().cycle().skip(island as usize % parties.len());
                turns.take(parties.len()).filter_map(move |party| party.get(place))
            })
            .take(self.search.population)
            .cloned()
            .collect()
    }
}
