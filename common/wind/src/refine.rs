//! The local search that `auto` runs on layouts.
//!
//! It steers by the kernel's guide, and counts its work by a price list instead of a clock.

mod align;
mod anneal;
mod contact;
mod curvature;
mod draft;
mod hop;
mod judge;
mod lattice;
mod mix;
mod polish;
mod resize;
mod shift;
mod sketch;

use aeolia_evolve::{Genome, Goal, Named, Origin, Random, Refined, Refiner, Repertoire, Stint};
use judge::Judge;
use shift::{Shift, Tariff};
use sketch::Sketch;

use crate::layout::is_clear;
use crate::metric::Needs;
use crate::{Kernel, LayoutSpace, Metric, Model, Placement, Point};

/// A generation's work, in nanoseconds of a nominal core.
const GENERATION: f64 = 20e6;
/// A stint is long enough to try this many places for each turbine, if a generation is.
const TRIES: f64 = 150.0;
/// Two layouts are one design if this share of their turbines stand in about the same places:
/// less than `NEAR` pitches apart.
const ALIKE: f64 = 0.7;
const NEAR: f64 = 0.15;

/// The places of two methods. Hopping is between them, and only mixed types trade.
const ANNEAL: usize = 0;
const TRADE: usize = 2;

#[derive(Clone, Copy)]
pub(crate) struct LayoutRefiner<'a> {
    model: &'a Model,
    kernel: &'a Kernel,
    layouts: &'a LayoutSpace,
    goal: &'a Goal,
    needs: Needs,
    /// The most turbines that are known to fit.
    most: usize,
    repertoire: Repertoire,
}

impl<'a> LayoutRefiner<'a> {
    /// A refiner, unless the goal names a metric that is not built in.
    pub(crate) fn new(
        model: &'a Model,
        kernel: &'a Kernel,
        layouts: &'a LayoutSpace,
        goal: &'a Goal,
        needs: Needs,
    ) -> Option<Self> {
        if !goal
            .metrics()
            .all(|name| Metric::from_name(name).is_some_and(|m| m.applies_to(model.farm())))
        {
            return None;
        }
        let is_free = model.farm().placement == Placement::Free;
        let packed = layouts.packed();
        let tariff = Tariff::new(model, kernel, needs, &packed);
        let repertoire = Repertoire {
            // A lattice, then a scatter. The first has an order worth keeping, so it gets less heat.
            starts: if is_free { &[0.6, 1.0] } else { &[1.0] },
            methods: if layouts.regular().is_some() {
                1
            } else {
                2 + usize::from(model.farm().fleet.is_mixed())
            },
            stints: ((GENERATION / (TRIES * packed.len() as f64 * tariff.trial)) as usize)
                .clamp(1, 8),
            scores: (GENERATION / tariff.score) as usize,
        };
        Some(Self { model, kernel, layouts, goal, needs, most: packed.len(), repertoire })
    }

    fn is_free(&self) -> bool {
        self.model.farm().placement == Placement::Free
    }

    /// The number of turbines for a walk from a layout of `count`. A walk then keeps to it, since
    /// comparing numbers is the population's work.
    fn recount(&self, count: usize, random: &mut Random) -> usize {
        let least = self.model.farm().turbines.min;
        let change = random.log_between(1.0, 2.0 + (self.most - least) as f64 / 8.0) as usize;
        [count, count + change, count.saturating_sub(change)][random.below(3)]
            .clamp(least, self.most.max(count))
    }
}

/// The typical distance between neighbours in a layout.
fn pitch(layout: &[Point]) -> f64 {
    let [low, high] = Point::bounds(layout.iter().copied());
    (high - low).length() / (2.0 * layout.len() as f64).sqrt()
}

impl Refiner for LayoutRefiner<'_> {
    fn repertoire(&self) -> Repertoire {
        self.repertoire
    }

    fn refine(&self, stint: Stint<'_>, random: &mut Random) -> Refined {
        let farm = self.model.farm();
        let genome = match stint.origin {
            Origin::Known(genome) | Origin::Resumed(genome) => genome.clone(),
            Origin::Fresh(_) => self.layouts.space().create(random),
        };
        let mut layout = farm.layout(&genome);
        let count = self.recount(layout.len(), random);
        let judge = Judge::new(self.model, self.goal, stint.aim);
        let mut shift = Shift::new(self, judge, &layout, random);
        if let Some(rows) = self.layouts.regular() {
            let count = if matches!(stint.origin, Origin::Known(_)) { count } else { layout.len() };
            let [genome, find] = shift.align(rows, genome, count, stint);
            return Refined { genome, find: Some(find), evaluations: shift.evaluations() };
        } else if matches!(stint.origin, Origin::Known(_)) && count != layout.len() {
            layout = shift.resize(&layout, count);
        }
        let mut find = if matches!(stint.origin, Origin::Fresh(0)) && self.is_free() {
            shift.sow(&mut layout);
            Some(layout.clone())
        } else if stint.method == TRADE {
            shift.trade(&mut layout);
            Some(layout.clone())
        } else if stint.method == ANNEAL {
            shift.anneal(&mut layout, stint.heat)
        } else {
            shift.hop(&mut layout, stint.heat, matches!(stint.origin, Origin::Resumed(_)))
        };
        let has_traded = stint.method == TRADE && !matches!(stint.origin, Origin::Fresh(0));
        if let Some(find) = find.as_mut().filter(|_| farm.fleet.is_mixed() && !has_traded) {
            shift.deal(find);
        }
        Refined {
            genome: self.layouts.genome(&layout),
            find: find.map(|layout| self.layouts.genome(&layout)),
            evaluations: shift.evaluations(),
        }
    }

    fn remix(&self, genome: &Genome, random: &mut Random) -> Option<Genome> {
        if !matches!(self.model.farm().placement, Placement::Grid(_)) {
            return None;
        }
        let layout = self.model.farm().layout(genome);
        let copied =
            self.layouts.copy_block(&layout, self.recount(layout.len(), random), random)?;
        Some(self.layouts.genome(&copied))
    }

    fn resembles(&self, a: &Genome, b: &Genome) -> bool {
        if a.len() != b.len() {
            return false;
        }
        let [a, b] = [a, b].map(|genome| self.model.farm().layout(genome));
        let (near, sample) = (NEAR * pitch(&a), a.iter().step_by(a.len().div_ceil(32)));
        let allowed = ((1.0 - ALIKE) * sample.len() as f64) as usize;
        sample.filter(|&&point| is_clear(&b, point, near)).nth(allowed).is_none()
    }
}
