//! Starting from a lattice, whose rows can miss all the main winds at once. No sequence of single
//! moves finds such an order.

use super::Shift;
use super::polish::ROUGH;
use crate::Point;
use crate::layout::{Lattice, settle};
use crate::wake::HAIR;

/// The range of the number of lattices from which the best is polished.
const FEWEST: f64 = 20.0;
const MOST: f64 = 200.0;
/// The share of the lattices that are variants of the best so far.
const VARIED: f64 = 0.5;

impl Shift<'_> {
    /// Replaces `layout` with the best polished lattice of as many turbines that a stint finds.
    pub(super) fn sow(&mut self, layout: &mut Vec<Point>) {
        let mut least = f64::INFINITY;
        while self.has_time() {
            if let Some(mut seed) = self.screen(layout.len()) {
                let cost = self.polish(&mut seed, least, ROUGH);
                if cost < least {
                    (*layout, least) = (seed, cost);
                }
            }
        }
        self.finish(layout);
    }

    /// The best of some lattices, unpolished.
    fn screen(&mut self, count: usize) -> Option<Vec<Point>> {
        let needs = self.refiner.needs;
        let draws =
            self.random.log_between(FEWEST, MOST).min(0.5 * self.budget / self.tariff.survey);
        let mut best: Option<(f64, Lattice, bool, Vec<Point>)> = None;
        for draw in 0..draws as usize {
            if draw > 0 && !self.has_time() {
                break;
            }
            self.spent += self.tariff.settle;
            let (lattice, tight) = match &best {
                Some((_, lattice, tight, _)) if draw as f64 > (1.0 - VARIED) * draws => {
                    (lattice.vary(count, self.random), *tight)
                }
                _ => {
                    let tight = (needs.hull || needs.cable) && self.random.chance(0.7);
                    (Lattice::draw(self.refiner.model, count, tight, self.random)?, tight)
                }
            };
            let Some(layout) = self.plant(&lattice, count, tight) else { continue };
            let cost = self.cost(&layout);
            if best.as_ref().is_none_or(|best| cost < best.0) {
                best = Some((cost, lattice, tight, layout));
            }
        }
        best.map(|best| best.3)
    }

    /// A feasible layout from the `count` points of a lattice that are least outside the site.
    fn plant(&mut self, lattice: &Lattice, count: usize, tight: bool) -> Option<Vec<Point>> {
        let (model, land) = (self.refiner.model, self.refiner.model.land());
        let rank = |point: Point| {
            let inside = || -1.0 / (1.0 + lattice.remoteness(point));
            (land.miss(point).map_or_else(inside, |miss| miss.metres), point)
        };
        let mut ranked: Vec<(f64, Point)> =
            lattice.points(model, count, tight)?.into_iter().map(rank).collect();
        self.spent += ranked.len() as f64 * (50.0 + land.price());
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut layout: Vec<Point> = ranked.get(..count)?.iter().map(|ranked| ranked.1).collect();
        self.spent += 2.0 * self.tariff.settle;
        settle(&mut layout, land, model.farm().spacing.max(HAIR), 30).then_some(layout)
    }
}
