//! The plain description of a layout problem.

use aeolia_evolve::{Crossover, Evolution, Genome, Goal, Mutation};
use serde::{Deserialize, Serialize};

use crate::layout::Lattice;
use crate::{Cost, Finance, Fleet, Grid, Network, Point, Site, Turbine, Wake, Wind};

/// How many turbines a layout may have, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Count {
    /// At least 1.
    pub min: usize,
    /// At least `min`.
    pub max: usize,
}

impl Count {
    pub(crate) fn allows(self, turbines: usize) -> bool {
        (self.min..=self.max).contains(&turbines)
    }
}

/// Where on the site turbines may stand.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Placement {
    /// Anywhere. A genome lists x and y for each turbine.
    Free,
    /// At the centres of cells. A genome lists the occupied cells in ascending order.
    Grid(Grid),
    /// In aligned rows. A genome has the figures of a lattice, and then x and y for each turbine.
    Regular,
}

impl Placement {
    /// The crossovers that fit, the default first.
    pub fn crossovers(&self) -> &'static [Crossover] {
        use Crossover::{BlockSwap, Directional, OnePoint, Scattered, TwoPoint};
        match self {
            Self::Regular => &[Scattered, OnePoint, TwoPoint],
            _ => &[BlockSwap, OnePoint, TwoPoint, Scattered, Directional],
        }
    }

    /// The mutations that fit, the default first.
    pub fn mutations(&self) -> &'static [Mutation] {
        use Mutation::{BitFlip, Gaussian, Movement, Relocate, Uniform};
        match self {
            Self::Free => &[Relocate, Movement, Uniform, Gaussian],
            Self::Grid(_) => &[Relocate, Movement, Uniform, Gaussian, BitFlip],
            Self::Regular => &[Relocate],
        }
    }
}

/// Everything that decides which layouts are allowed and what each is worth.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Farm {
    /// The land. Without parcels it is unbounded, which only a grid allows.
    pub site: Site,
    /// The main type of turbine.
    pub turbine: Turbine,
    /// The wind at its hub.
    pub wind: Wind,
    /// The wake model.
    pub wake: Wake,
    /// The cost model.
    pub cost: Option<Cost>,
    /// How many turbines.
    pub turbines: Count,
    /// The least distance between two, in metres.
    pub spacing: f64,
    /// Free positions or a grid.
    pub placement: Placement,
    /// A layout to start from, as the user gave it.
    pub initial: Option<Vec<Point>>,
    /// Other types of turbine, and the neighbours.
    #[serde(default, skip_serializing_if = "crate::is_default")]
    pub fleet: Fleet,
    /// The rules for array cables.
    #[serde(default, skip_serializing_if = "crate::is_default")]
    pub network: Option<Network>,
    /// What the cost of energy needs besides `cost`.
    #[serde(default, skip_serializing_if = "crate::is_default")]
    pub finance: Option<Finance>,
}

impl Farm {
    /// Sets the defaults that suit `auto` on layouts. A population is then a pool of polished
    /// finds, of which a few are enough, and a small one travels light.
    pub fn tune(&self, goal: &Goal, evolution: &mut Evolution) {
        let is_one_design = goal.objectives.len() == 1 && self.turbines.min == self.turbines.max;
        evolution.search.population = if is_one_design { 20 } else { 30 };
    }

    /// Whether `genes` has the shape of one of its genomes.
    pub fn has_shape(&self, genes: &[f64]) -> bool {
        let are_points = |count: usize| count.is_multiple_of(2) && self.turbines.allows(count / 2);
        match &self.placement {
            Placement::Free => are_points(genes.len()),
            Placement::Regular => genes.len().checked_sub(Lattice::GENES).is_some_and(are_points),
            Placement::Grid(grid) => {
                let cells = 0.0..grid.cells() as f64;
                self.turbines.allows(genes.len()) && genes.iter().all(|cell| cells.contains(cell))
            }
        }
    }

    /// The layout that a genome stands for.
    pub fn layout(&self, genome: &[f64]) -> Vec<Point> {
        match &self.placement {
            Placement::Free => points(genome),
            Placement::Regular => points(&genome[Lattice::GENES..]),
            Placement::Grid(grid) => {
                genome.iter().map(|&cell| grid.centre(cell as usize)).collect()
            }
        }
    }
}

pub(crate) fn points(genes: &[f64]) -> Vec<Point> {
    genes.as_chunks::<2>().0.iter().map(|&pair| pair.into()).collect()
}

pub(crate) fn genome(layout: &[Point]) -> Genome {
    layout.iter().flat_map(|point| [point.x, point.y]).collect()
}
