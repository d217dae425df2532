//! Island-model evolutionary search, for any problem.
//!
//! A [`Problem`] makes, varies and scores genomes. An [`Island`] evolves a population of them, one
//! generation at a time, as a pure function of its state and the [`Evolution`] settings. Nothing
//! here does I/O or reads a clock.

mod aim;
mod algorithm;
mod archive;
mod benchmark;
mod breeding;
pub mod codec;
mod crowding;
mod genome;
mod goal;
mod indicator;
mod individual;
mod island;
mod memetic;
mod migration;
mod named;
mod operator;
mod problem;
mod random;
mod refiner;
mod settings;
mod sorting;
mod stop;
mod topology;
mod variables;

pub use aim::Aim;
pub use algorithm::Algorithm;
pub use archive::Archive;
pub use benchmark::Benchmark;
pub use genome::Genome;
pub use goal::{Constraint, Goal, Objective, Sense};
pub use indicator::{Frame, hypervolume, knee};
pub use individual::{Individual, Objectives, Score};
pub use island::Island;
pub use migration::Migration;
pub use named::Named;
pub use operator::{Crossover, Mutation, Selection};
pub use problem::{Evaluator, Failure, Mates, Problem, Space};
pub use random::Random;
pub use refiner::{Origin, Refined, Refiner, Repertoire, Stint};
pub use settings::{Crowding, Evolution, Search};
pub use sorting::non_dominated;
pub use stop::{Progress, Stall, StallMeasure, StallWatch, Stop, StopReason};
pub use topology::Topology;
pub use variables::{Variable, Variables};
