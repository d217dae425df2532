//! One subpopulation, and the step that evolves it.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::algorithm::Arena;
use crate::memetic::{self, Pool, Walker};
use crate::{
    Algorithm, Archive, Evolution, Failure, Genome, Individual, Problem, Random, Refiner, Search,
    breeding,
};

/// The most remixes in a generation of the memetic search.
const REMIXES: usize = 200;

/// The whole state of an island. Each generation draws from its own random stream, so the state
/// can be saved after any of them, and go on anywhere with the same result.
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
    memory: Vec<f64>,
    #[serde(default)]
    walker: Walker,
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

    /// Genomes scored, plus the work of local search as a number of whole evaluations.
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

    /// The best trade-offs that this island has made.
    pub fn archive(&self) -> &Archive {
        &self.archive
    }

    /// Copies of these members leave at the end of an epoch.
    pub fn emigrants(&self, evolution: &Evolution) -> &[Individual] {
        &self.population[..evolution.migrants().min(self.population.len())]
    }

    /// Puts `immigrants` in place of the worst members, but never of the very best.
    /// Those that are here already are passed over.
    pub fn admit(
        &mut self,
        evolution: &Evolution,
        problem: &Problem<'_>,
        immigrants: &[Individual],
    ) {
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
        if self.refiner(search, problem).is_some() {
            return self.walk(evolution, problem, &mut random);
        }
        if self.population.is_empty() {
            let founders = breeding::founders(search, problem.space, &mut random);
            self.population = self.score(evolution, problem, founders)?;
            self.survive(evolution, problem, Vec::new(), &mut random);
        }
        let algorithm = search.algorithm(self.index);
        let genomes =
            breeding::children(search, algorithm, problem.space, &self.population, &mut random);
        let children = self.score(evolution, problem, genomes)?;
        self.survive(evolution, problem, children, &mut random);
        Ok(())
    }

    fn refiner<'a>(&self, search: &Search, problem: &'a Problem<'_>) -> Option<&'a dyn Refiner> {
        problem.evaluator.refiner().filter(|_| search.algorithm(self.index) == Algorithm::Auto)
    }

    /// A generation of the memetic search.
    fn walk(
        &mut self,
        evolution: &Evolution,
        problem: &mut Problem<'_>,
        random: &mut Random,
    ) -> Result<(), Failure> {
        let (search, space) = (&evolution.search, problem.space);
        let Some(repertoire) = problem.evaluator.refiner().map(Refiner::repertoire) else {
            return Ok(());
        };
        // Where scores are dear, the population starts small and the walks fill it.
        let brood =
            |size: usize| Search { population: size.min(search.population), ..search.clone() };
        if self.population.is_empty() {
            let founders = breeding::founders(&brood(1 + repertoire.scores), space, random);
            self.population = self.score(evolution, problem, founders)?;
            self.survive(evolution, problem, Vec::new(), random);
        }
        let mut children = Vec::new();
        for _ in 0..repertoire.stints {
            let Some(refiner) = problem.evaluator.refiner() else { break };
            let before = self.archive.clone();
            let pool =
                Pool { search, space, population: &self.population, front: before.members() };
            let refined = self.walker.step(refiner, &pool, random);
            self.evaluations += refined.evaluations;
            let is_new =
                |find: &Genome| self.population.iter().chain(&children).all(|m| m.genome != *find);
            let Some(find) = refined.find.filter(is_new) else { continue };
            let finds = self.score(evolution, problem, vec![find])?;
            let pool =
                Pool { search, space, population: &self.population, front: before.members() };
            if let (Some(refiner), [find]) = (problem.evaluator.refiner(), &finds[..]) {
                self.walker.credit(refiner, &pool, &find.genome, &find.score);
            }
            children.extend(finds);
        }
        // Plain breeding cannot match the walks' finds, but it cheaply fills the gaps in a front.
        if self.population[0].score.objectives.len() > 1 {
            let brood = brood(repertoire.scores / 10);
            let genomes =
                breeding::children(&brood, Algorithm::Auto, space, &self.population, random);
            children.extend(self.score(evolution, problem, genomes)?);

            // Walks favour the newest members, so remixes go to all alike. Only the archive sees them.
            let (front, refiner) = (self.archive.members(), problem.evaluator.refiner());
            let remix = |_| refiner?.remix(&front[random.below(front.len())].genome, random);
            let remixes = (0..(repertoire.scores / 5).min(REMIXES)).filter_map(remix).collect();
            self.score(evolution, problem, remixes)?;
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
        let mut pool = std::mem::take(&mut self.population);
        let parents = pool.len();
        pool.extend(children);
        let order = match self.refiner(search, problem) {
            Some(refiner) => memetic::survivors(refiner, &pool, search.population),
            None => {
                let (space, memory) = (problem.space, &mut self.memory);
                search.algorithm(self.index).survivors(Arena {
                    pool: &pool,
                    parents,
                    search,
                    space,
                    memory,
                    random,
                })
            }
        };
        self.population = crate::individual::take(pool, &order);
    }
}
