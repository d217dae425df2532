//! Basin hopping (Wales and Doye 1997): relocate a few turbines, polish, and keep the result if
//! it is good enough.

use super::Shift;
use super::polish::ROUGH;
use crate::Point;

/// A hop's temperature against that of one turbine's move.
const WARMTH: f64 = 2.0;
/// The range of the number of places from which a relocated turbine takes the best.
const FEWEST_PLACES: f64 = 10.0;
const MOST_PLACES: f64 = 100.0;
/// The chance that one more turbine is relocated.
const ANOTHER: f64 = 0.35;
/// The share of hops on a grid that copy a block of cells instead.
const COPIED: f64 = 0.85;

impl Shift<'_> {
    /// Hops for one stint. Gives the best layout seen, unless that is where the walk `resumed`.
    pub(super) fn hop(
        &mut self,
        layout: &mut Vec<Point>,
        heat: [f64; 2],
        resumed: bool,
    ) -> Option<Vec<Point>> {
        let before = self.cost(layout);
        let known = if resumed { before - ROUGH * self.unit } else { f64::INFINITY };
        let mut cost = self.polish(layout, f64::INFINITY, ROUGH);
        let (mut best, mut least) = ((cost < known).then(|| layout.clone()), cost);
        while self.has_time() {
            let moved = if !self.refiner.is_free() && self.random.chance(COPIED) {
                self.spent += self.tariff.copy;
                self.refiner.layouts.copy_block(layout, layout.len(), self.random)
            } else {
                self.relocate(layout)
            };
            let Some(mut moved) = moved else { continue };
            let limit = cost + self.leeway(WARMTH * self.temperature(heat));
            let reached = self.polish(&mut moved, limit, ROUGH);
            if reached <= limit {
                (*layout, cost) = (moved, reached);
                if cost < least {
                    (best, least) = (Some(layout.clone()), cost);
                }
            }
        }
        if let Some(best) = &mut best {
            self.finish(best);
        }
        best
    }

    fn relocate(&mut self, layout: &[Point]) -> Option<Vec<Point>> {
        let (mut draft, cost) = self.draft(layout.to_vec());
        let mut vacated = Vec::new();
        while vacated.is_empty() || !draft.layout.is_empty() && self.random.chance(ANOTHER) {
            self.spent += self.tariff.lift;
            let index = self.weak_turbine(&draft);
            vacated.push(draft.lift(index, cost).point);
        }
        let places = self.random.log_between(FEWEST_PLACES, MOST_PLACES) as usize;
        for turn in 0..vacated.len() {
            // One turbine going somewhere new is enough: the others may then return.
            let trial =
                self.best_place(&mut draft, places, if turn == 0 { &vacated } else { &[] })?;
            draft.put(trial);
        }
        Some(draft.layout)
    }
}
