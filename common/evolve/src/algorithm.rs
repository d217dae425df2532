//! The algorithms. Each decides who survives and in what order of merit; breeding, archiving and
//! migration are shared.

mod ga;
mod moga;
pub(crate) mod nsga2;
mod nsga3;
mod spea2;

use crate::{Individual, Random, Search, Space, named_enum};

named_enum! {
    /// A rule of survival.
    pub enum Algorithm {
        /// The default: a memetic search where the problem has a refiner, and otherwise NSGA-II.
        Auto = "auto",
        /// NSGA-II (Deb et al. 2002).
        Nsga2 = "nsga2",
        /// NSGA-III (Deb and Jain 2014).
        Nsga3 = "nsga3",
        /// SPEA2 (Zitzler et al. 2001).
        Spea2 = "spea2",
        /// Controlled elitism (Deb and Goel 2001).
        Moga = "moga",
        /// A generational genetic algorithm with elites, for one objective.
        Ga = "ga",
    }
}

/// Those who compete for a place in the next generation.
pub(crate) struct Arena<'a> {
    /// The parents, then their children.
    pub(crate) pool: &'a [Individual],
    pub(crate) parents: usize,
    pub(crate) search: &'a Search,
    pub(crate) space: &'a dyn Space,
    pub(crate) memory: &'a mut Vec<f64>,
    pub(crate) random: &'a mut Random,
}

impl Algorithm {
    /// The places in the pool of the next population, best first.
    pub(crate) fn survivors(self, arena: Arena<'_>) -> Vec<usize> {
        let Arena { pool, parents, search, space, memory, random } = arena;
        let size = search.population.min(pool.len());
        match self {
            Self::Auto | Self::Nsga2 => nsga2::survivors(pool, size),
            Self::Nsga3 => nsga3::survivors(pool, size, memory, random),
            Self::Spea2 => spea2::survivors(pool, size),
            Self::Moga => moga::survivors(pool, size, search, space),
            Self::Ga => ga::survivors(pool, parents, size, search.elites),
        }
    }

    /// `ga` and `moga` make each child by crossover or by mutation, never both.
    pub(crate) fn mutates_after_crossover(self) -> bool {
        !matches!(self, Self::Ga | Self::Moga)
    }

    /// NSGA-III prefers one parent to another only while some member is infeasible.
    pub(crate) fn mates_at_random(self, parents: &[Individual]) -> bool {
        self == Self::Nsga3 && parents.iter().all(|parent| parent.score.is_feasible())
    }
}
