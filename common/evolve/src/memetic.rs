//! `auto` on a problem with a [`Refiner`]: each island takes one walk after another.
//!
//! A walk is a local search that cools over one or many stints. It starts from nothing, from a
//! member, or from a child of two. The population is the pool of what the walks have found.

mod credit;
mod ranking;

use credit::Credit;
pub(crate) use ranking::survivors;
use serde::{Deserialize, Serialize};

use crate::{
    Aim, Genome, Individual, Mates, Origin, Random, Refined, Refiner, Score, Search, Space, Stint,
};

/// The share of walks that start from nothing. Credit does not decide this, since improving a
/// member always pays sooner, and would starve the search of new designs.
const FRESH: f64 = 0.4;
/// The share of the other walks that start from a child of two members.
const CROSSED: f64 = 0.3;
/// The longest walk, as a share of the stints that the island has already done.
const PATIENCE: f64 = 0.5;
/// The same with several objectives, where walks have a whole front to cover.
const FRONT_PATIENCE: f64 = 0.03;
/// The share of walks whose length is uniform in its logarithm, which favours long ones.
const LONG: f64 = 0.5;
/// The members of a front of which a walk takes the newest.
const RIVALS: f64 = 3.0;
/// The range of heat for a walk from a known genome.
const LEAST_HEAT: f64 = 0.2;
const MOST_HEAT: f64 = 0.9;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Walk {
    /// Where it is, once it has been anywhere.
    genome: Option<Genome>,
    /// Which of the refiner's starts it took, if it began from nothing.
    start: Option<usize>,
    method: usize,
    aim: Aim,
    heat: f64,
    stints: u64,
    done: u64,
    /// The worth of its best find.
    reward: f64,
}

/// An island's walk in progress, and what it has learnt from the earlier ones.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Walker {
    walk: Option<Walk>,
    stints: u64,
    starts: Credit,
    methods: Credit,
}

/// What a new walk is chosen from.
pub(crate) struct Pool<'a> {
    pub(crate) search: &'a Search,
    pub(crate) space: &'a dyn Space,
    /// Best first, and never empty.
    pub(crate) population: &'a [Individual],
    pub(crate) front: &'a [Individual],
}

impl<'a> Pool<'a> {
    fn has_trade_offs(&self) -> bool {
        self.population[0].score.objectives.len() > 1
    }

    /// For one objective, a member with a chance that falls as 1/rank. For several, the newest of
    /// a few, since a front is still moving where it has lately moved.
    fn draw(&self, random: &mut Random) -> &'a Individual {
        let size = self.population.len();
        if !self.has_trade_offs() {
            return &self.population
                [(random.log_between(1.0, size as f64 + 1.0) as usize - 1).min(size - 1)];
        }
        let draw = |_| {
            let index = random.below(size + self.front.len());
            self.population.get(index).unwrap_or_else(|| &self.front[index - size])
        };
        (0..RIVALS as usize)
            .map(draw)
            .max_by_key(|member| member.born)
            .unwrap_or(&self.population[0])
    }

    /// The member that best serves `aim`.
    fn champion(&self, aim: &Aim) -> &'a Individual {
        let key =
            |m: &Individual| (m.score.violation, aim.cost(m.score.objectives.iter().copied()));
        let members = self.population.iter().chain(self.front);
        members.fold(&self.population[0], |best, m| if key(m) < key(best) { m } else { best })
    }

    /// The worth of a find, from 0 to 1.
    fn reward(&self, refiner: &dyn Refiner, genome: &Genome, score: &Score) -> f64 {
        if self.has_trade_offs() {
            let beats =
                |member: &Individual| member.score == *score || member.score.dominates(score);
            return f64::from(!self.front.iter().any(beats));
        }
        let (value, margin) = (score.objectives[0], 1e-6 * score.objectives[0].abs());
        let as_good = |m: &&Individual| {
            (m.score.violation, m.score.objectives[0]) <= (score.violation, value + margin)
        };
        let rivals: Vec<&Individual> = self.population.iter().filter(as_good).collect();
        let is_known = rivals.iter().any(|rival| refiner.resembles(&rival.genome, genome));
        if is_known || rivals.len() == self.population.len() {
            0.0
        } else {
            1.0 / (1.0 + rivals.len() as f64)
        }
    }
}

impl Walker {
    /// Does one stint, of the walk in progress or else of a new one.
    pub(crate) fn step(
        &mut self,
        refiner: &dyn Refiner,
        pool: &Pool<'_>,
        random: &mut Random,
    ) -> Refined {
        if let Some(walk) = self.walk.take_if(|walk| walk.done == walk.stints) {
            self.methods.record(walk.method, walk.reward, walk.stints);
            if let Some(start) = walk.start {
                self.starts.record(start, walk.reward, walk.stints);
            }
        }
        let mut walk = self.walk.take().unwrap_or_else(|| self.plan(refiner, pool, random));
        let origin = match &walk.genome {
            None => Origin::Fresh(walk.start.unwrap_or(0)),
            Some(genome) if walk.done == 0 => Origin::Known(genome),
            Some(genome) => Origin::Resumed(genome),
        };
        let heat =
            [0, 1].map(|end| walk.heat * (1.0 - (walk.done + end) as f64 / walk.stints as f64));
        let refined =
            refiner.refine(Stint { origin, method: walk.method, aim: &walk.aim, heat }, random);
        walk.genome = Some(refined.genome.clone());
        walk.done += 1;
        self.stints += 1;
        self.walk = Some(walk);
        refined
    }

    /// Credits the walk with the find of its last stint, before that joins the pool.
    pub(crate) fn credit(
        &mut self,
        refiner: &dyn Refiner,
        pool: &Pool<'_>,
        genome: &Genome,
        score: &Score,
    ) {
        if let Some(walk) = &mut self.walk {
            walk.reward = walk.reward.max(pool.reward(refiner, genome, score));
        }
    }

    fn plan(&self, refiner: &dyn Refiner, pool: &Pool<'_>, random: &mut Random) -> Walk {
        let repertoire = refiner.repertoire();
        let mut member = pool.draw(random);
        let aim = Aim::draw(pool.front, member, random);
        if pool.has_trade_offs() && !aim.is_anchored() {
            member = pool.champion(&aim);
        }
        // Nobody knows how long a walk should be, so each doubling of length gets an equal share:
        // for some walks of their number, and for the others of their time.
        let patience = if pool.has_trade_offs() { FRONT_PATIENCE } else { PATIENCE };
        let longest = 2.0 + patience * self.stints as f64;
        let stints = if random.chance(LONG) {
            random.log_between(1.0, longest)
        } else {
            1.0 / random.between(1.0 / longest, 1.0)
        } as u64;
        let (mut genome, mut start) = (None, None);
        let mut heat = random.between(LEAST_HEAT, MOST_HEAT);
        if self.stints == 0 {
            start = Some(0);
        } else if self.stints == 1
            && let Some(given) = pool.space.start()
        {
            genome = Some(given);
        } else if random.chance(FRESH) {
            start = Some(self.starts.choose(repertoire.starts.len(), random));
        } else if random.chance(CROSSED) {
            let (first, second) = (&member.genome, &pool.draw(random).genome);
            let mates = Mates { first, second, third: second, signs: [1.0; 2] };
            genome = pool.space.cross(pool.search, mates, random).into_iter().next();
        } else {
            genome = Some(member.genome.clone());
        }
        if let Some(start) = start {
            heat = repertoire.starts[start];
        }
        let method = self.methods.choose(repertoire.methods, random);
        Walk { genome, start, method, aim, heat, stints: stints.max(1), done: 0, reward: 0.0 }
    }
}
