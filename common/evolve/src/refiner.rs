//! The local search that a problem may offer to `auto`.

use crate::{Aim, Genome, Random};

/// What a refiner can do, and how much of it fits in one generation.
#[derive(Clone, Copy, Debug)]
pub struct Repertoire {
    /// For each way of making a genome from nothing, the heat that such a genome should get.
    pub starts: &'static [f64],
    /// How many methods of improvement there are.
    pub methods: usize,
    /// The stints that take about one generation's time.
    pub stints: usize,
    /// The genomes that can be scored in that time.
    pub scores: usize,
}

/// Where a stint begins.
#[derive(Clone, Copy, Debug)]
pub enum Origin<'a> {
    /// A new walk, from one of [`Repertoire::starts`].
    Fresh(usize),
    /// A new walk, from a known genome.
    Known(&'a Genome),
    /// Where the last stint of this walk ended.
    Resumed(&'a Genome),
}

/// One short stretch of a walk.
#[derive(Clone, Copy, Debug)]
pub struct Stint<'a> {
    /// Where it begins.
    pub origin: Origin<'a>,
    /// Which of [`Repertoire::methods`] to use.
    pub method: usize,
    /// What to minimize.
    pub aim: &'a Aim,
    /// How readily a change for the worse is taken, at the start and at the end: from 1, which
    /// forgets the origin, to 0, which ends the walk.
    pub heat: [f64; 2],
}

/// What a stint came to.
#[derive(Clone, Debug)]
pub struct Refined {
    /// Where the walk now is.
    pub genome: Genome,
    /// A genome that is worth scoring.
    pub find: Option<Genome>,
    /// The work done, as a number of whole evaluations.
    pub evaluations: u64,
}

/// Improves genomes by knowledge of the problem. Results depend on the arguments alone, and every
/// genome is one that the problem's space allows.
pub trait Refiner {
    /// What it can do.
    fn repertoire(&self) -> Repertoire;

    /// Does one stint's worth of work.
    fn refine(&self, stint: Stint<'_>, random: &mut Random) -> Refined;

    /// A genome that is made from `genome` at next to no cost, and may belong elsewhere on a front.
    fn remix(&self, genome: &Genome, random: &mut Random) -> Option<Genome>;

    /// Whether two genomes are variants of one design, of which a population needs only the better.
    fn resembles(&self, a: &Genome, b: &Genome) -> bool;
}
