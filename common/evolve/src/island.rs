//! One subpopulation, and the step that evolves it.

mod archipelago;
mod cooperation;
pub(crate) mod message;
mod summary;

use std::collections::BTreeSet;

pub use archipelago::Archipelago;
use cooperation::Cooperation;
use serde::{Deserialize, Serialize};
pub use summary::IslandSummary;

use crate::memetic::{self, MemeticContext, MemeticState};
use crate::survival::{self, SurvivalContext};
use crate::{
    Algorithm, Archive, Evolution, Failure, Genome, Individual, LocalSearch, Problem, Random,
    Search, breeding,
};

/// The most perturbed archive members in a generation of the memetic algorithm.
const MAX_PERTURBATIONS: usize = 200;

/// The whole state of an island.
///
/// An epoch is [`admit`](Self::admit), some generations of [`evolve`](Self::evolve), and then
/// [`emigrants`](Self::emigrants). Each generation draws from its own random stream, so the state
/// can be checkpointed after any of them, and resumed anywhere with the same result.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Island {
    index: u32,
    generation: u64,
    evaluations: u64,
    failures: u64,
    /// Best first.
    population: Vec<Individual>,
    archive: Archive,
    /// What the algorithm carries from one generation to the next.
    #[serde(rename = "memory")]
    algorithm_state: Vec<f64>,
    #[serde(default, rename = "walker")]
    memetic: MemeticState,
    #[serde(default, skip_serializing_if = "is_default")]
    cooperation: Cooperation,
}

fn is_default(cooperation: &Cooperation) -> bool {
    *cooperation == Cooperation::default()
}

impl Island {
    /// An empty island. Its first generation also creates its population.
    pub fn new(index: u32) -> Self {
        Self { index, ..Self::default() }
    }

    /// Which island this is.
    pub fn index(&self) -> u32 {
        self.index
    }

    /// Generations completed.
    pub fn generation(&self) -> u64 {
        self.generation
    }

    /// Genomes scored, plus the work of local search as an equivalent number of evaluations.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// Genomes that could not be scored.
    pub fn failures(&self) -> u64 {
        self.failures
    }

    /// The members, best first.
    pub fn population(&self) -> &[Individual] {
        &self.population
    }

    /// The non-dominated members that this island has found.
    pub fn archive(&self) -> &Archive {
        &self.archive
    }

    /// Whether `is_member` holds for each member, and what it would send is well formed.
    #[doc(hidden)]
    pub fn is_sound(&self, is_member: impl Fn(&Individual) -> bool) -> bool {
        self.population.iter().chain(self.archive.members()).all(&is_member)
            && message::is_sound(&self.cooperation.outbox, is_member)
    }

    /// Copies of these members leave at the end of an epoch. From an island that shares a genome
    /// with the others, they are a message that only [`Evolution::arrivals`] and [`Self::admit`]
    /// can read.
    pub fn emigrants(&self, evolution: &Evolution) -> &[Individual] {
        if !self.cooperation.outbox.is_empty() {
            return &self.cooperation.outbox;
        }
        &self.population[..evolution.migrants().min(self.population.len())]
    }

    /// Puts `immigrants` in place of the worst members, but never of the very best.
    /// Duplicates of present members are skipped.
    pub fn admit(
        &mut self,
        evolution: &Evolution,
        problem: &Problem<'_>,
        immigrants: &[Individual],
    ) {
        if message::are_messages(immigrants) {
            self.cooperation.inbox = immigrants.to_vec();
            return;
        }
        let mut known: BTreeSet<u64> = self.population.iter().map(|m| m.genome.digest()).collect();
        let newcomers: Vec<Individual> =
            immigrants.iter().filter(|m| known.insert(m.genome.digest())).cloned().collect();
        if !newcomers.is_empty() {
            let room = evolution.search.population.saturating_sub(newcomers.len());
            self.population.truncate(room.max(1));
            self.population.extend(newcomers);
            let mut random = self.stream(evolution, 1);
            self.survive(evolution, problem, Vec::new(), &mut random);
        }
    }

    /// Runs one generation. After an error the island must be thrown away.
    pub fn evolve(
        &mut self,
        evolution: &Evolution,
        problem: &mut Problem<'_>,
    ) -> Result<(), Failure> {
        let search = &evolution.search;
        let mut random = self.stream(evolution, 0);
        self.generation += 1;
        if self.local_search(search, problem).is_some() {
            if problem.evaluator.region_search().is_some() {
                return self.cooperative_generation(evolution, problem, &mut random);
            }
            return self.memetic_generation(evolution, problem, &mut random);
        }
        if self.population.is_empty() {
            let initial = breeding::initial(search, problem.space, &mut random);
            self.population = self.score(evolution, problem, initial)?;
            self.survive(evolution, problem, Vec::new(), &mut random);
        }
        let algorithm = search.algorithm(self.index);
        let genomes =
            breeding::children(search, algorithm, problem.space, &self.population, &mut random);
        let children = self.score(evolution, problem, genomes)?;
        self.survive(evolution, problem, children, &mut random);
        Ok(())
    }

    fn local_search<'a>(
        &self,
        search: &Search,
        problem: &'a Problem<'_>,
    ) -> Option<Box<dyn LocalSearch + 'a>> {
        problem.evaluator.local_search().filter(|_| search.algorithm(self.index) == Algorithm::Auto)
    }

    fn memetic_generation(
        &mut self,
        evolution: &Evolution,
        problem: &mut Problem<'_>,
        random: &mut Random,
    ) -> Result<(), Failure> {
        let (search, space) = (&evolution.search, problem.space);
        let Some(options) = problem.evaluator.local_search().map(|local| local.options()) else {
            return Ok(());
        };
        // When evaluations are expensive, the population starts small and local search fills it.
        let capped =
            |size: usize| Search { population: size.min(search.population), ..search.clone() };
        if self.population.is_empty() {
            let initial = breeding::initial(&capped(1 + options.evaluations), space, random);
            self.population = self.score(evolution, problem, initial)?;
            self.survive(evolution, problem, Vec::new(), random);
        }
        let mut children = Vec::new();
        for _ in 0..options.slices {
            let before = self.archive.clone();
            let front = before.members();
            let context = MemeticContext { search, space, population: &self.population, front };
            let result = match problem.evaluator.local_search() {
                Some(local) => self.memetic.run_slice(&*local, &context, random),
                None => break,
            };
            self.evaluations += result.evaluations;
            let is_new =
                |new: &Genome| self.population.iter().chain(&children).all(|m| m.genome != *new);
            let Some(candidate) = result.candidate.filter(is_new) else { continue };
            let scored = self.score(evolution, problem, vec![candidate])?;
            let context = MemeticContext { search, space, population: &self.population, front };
            if let (Some(local), [scored]) = (problem.evaluator.local_search(), &scored[..]) {
                self.memetic.credit(&*local, &context, &scored.genome, &scored.score);
            }
            children.extend(scored);
        }
        // Crossover and mutation cannot match local search, but quickly fill the gaps in a front.
        if self.population[0].score.objectives.len() > 1 {
            let capped = capped(options.evaluations / 10);
            let genomes =
                breeding::children(&capped, Algorithm::Auto, space, &self.population, random);
            children.extend(self.score(evolution, problem, genomes)?);

            // Local search favours the newest members, so perturbations go to all alike. Only the
            // archive sees them.
            let perturbed = {
                let (front, local) = (self.archive.members(), problem.evaluator.local_search());
                let perturb =
                    |_| local.as_ref()?.perturb(&front[random.below(front.len())].genome, random);
                (0..(options.evaluations / 5).min(MAX_PERTURBATIONS)).filter_map(perturb).collect()
            };
            self.score(evolution, problem, perturbed)?;
        }
        if !children.is_empty() {
            self.survive(evolution, problem, children, random);
        }
        Ok(())
    }

    fn stream(&self, evolution: &Evolution, purpose: u64) -> Random {
        Random::keyed(&[evolution.seed, self.index.into(), self.generation, purpose])
    }

    fn score(
        &mut self,
        evolution: &Evolution,
        problem: &mut Problem<'_>,
        genomes: Vec<Genome>,
    ) -> Result<Vec<Individual>, Failure> {
        let scores = problem.evaluator.score(&genomes)?;
        self.evaluations += scores.len() as u64;
        self.failures += scores.iter().filter(|score| score.has_failed()).count() as u64;
        let (born, home) = (self.generation, self.index);
        let pairs = genomes.into_iter().zip(scores);
        let members: Vec<Individual> =
            pairs.map(|(genome, score)| Individual { genome, score, born, home }).collect();
        self.archive.merge(&members, evolution.search.archive);
        Ok(members)
    }

    fn survive(
        &mut self,
        evolution: &Evolution,
        problem: &Problem<'_>,
        children: Vec<Individual>,
        random: &mut Random,
    ) {
        let search = &evolution.search;
        let mut combined = std::mem::take(&mut self.population);
        let parents = combined.len();
        combined.extend(children);
        let order = match self.local_search(search, problem) {
            Some(local) => memetic::survivors(&*local, &combined, search.population),
            None => {
                let (space, state) = (problem.space, &mut self.algorithm_state);
                let context =
                    SurvivalContext { combined: &combined, parents, search, space, state, random };
                survival::survivors(search.algorithm(self.index), context)
            }
        };
        self.population = crate::individual::take(combined, &order);
    }
}
