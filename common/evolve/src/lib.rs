//! Island-model evolutionary search, for any problem.
//!
//! A [`Problem`] pairs a [`Space`], which creates and varies genomes, with an [`Evaluator`], which
//! scores them. An [`Island`] evolves one population, a generation at a time, as a pure function of
//! its state and the [`Evolution`] settings: it breeds offspring, scores them, merges them into its
//! [`Archive`], and lets its [`Algorithm`] select the survivors. If the evaluator offers a
//! [`LocalSearch`], `auto` runs a memetic algorithm instead, and if it offers a [`RegionSearch`],
//! the islands improve one genome together. With an external evaluator, a [`Strategy`] may propose
//! the candidates in place of the islands.
//!
//! The caller moves migrants between islands as [`Migration`] prescribes, and tests the [`Stop`]
//! rules. Nothing here does I/O or reads a clock.
//!
//! ```
//! use aeolia_evolve::{Benchmark, Crossover, Evolution, Island, Migration, Mutation};
//! use aeolia_evolve::{Problem, Search, hypervolume};
//!
//! let search = Search::new(Crossover::Sbx, Mutation::Polynomial);
//! let evolution = Evolution { seed: 1, search, migration: Migration::default() };
//! let mut problem = Problem { space: &Benchmark::Zdt1.space(), evaluator: &mut Benchmark::Zdt1 };
//! let mut island = Island::new(0);
//! for _ in 0..200 {
//!     island.evolve(&evolution, &mut problem)?;
//! }
//! assert!(hypervolume(&island.archive().front(), &[1.1, 1.1]) > 0.8);
//! # Ok::<(), aeolia_evolve::Failure>(())
//! ```

mod algorithm;
mod archive;
mod ask_tell;
mod benchmark;
mod breeding;
pub mod codec;
mod crowding;
mod evolution;
mod genome;
mod goal;
mod indicator;
mod individual;
mod island;
mod local_search;
mod memetic;
mod migration;
mod named;
mod operator;
mod problem;
mod proposer;
mod random;
mod region_search;
mod released;
mod scalarization;
mod settings;
mod sorting;
mod stop;
mod survival;
mod topology;
mod variables;

pub use algorithm::Algorithm;
pub use archive::Archive;
pub use benchmark::Benchmark;
pub use evolution::Evolution;
pub use genome::Genome;
pub use goal::{Constraint, Goal, Objective, Sense};
pub use indicator::{HypervolumeBox, hypervolume, knee};
pub use individual::{Individual, Objectives, Score};
pub use island::Island;
pub use local_search::{LocalSearch, LocalSearchOptions, Origin, SearchSlice, SliceResult};
pub use migration::Migration;
pub use named::Named;
pub use operator::{Crossover, Mates, Mutation, Selection};
pub use problem::{Evaluator, Failure, Problem, Space};
pub use proposer::Strategy;
pub use random::Random;
pub use region_search::{Region, RegionSearch};
pub use released::{Aim, Frame, Refined, Refiner, Repertoire, Stint};
pub use scalarization::Scalarization;
pub use settings::{Crowding, Search};
pub use sorting::non_dominated;
pub use stop::{Progress, Stall, StallMeasure, StallWatch, Stop, StopReason};
pub use topology::Topology;
pub use variables::{Variable, Variables};
#[doc(hidden)]
pub use {
    ask_tell::{AskTell, Proposal},
    island::{Archipelago, IslandSummary},
    proposer::{Pipeline, Population, Portfolio, Proposer},
};
