//! Changing the number of turbines.

use super::Shift;
use crate::Point;
use crate::layout::squeeze;
use crate::wake::HAIR;

/// The places from which a new turbine takes the best.
const PLACES: usize = 12;
/// The rounds of pushing in which a turbine may be squeezed into a full site.
const ROUNDS: usize = 100;

impl Shift<'_> {
    /// `layout` with `count` turbines, or as near to that as time and room allow.
    pub(super) fn resize(&mut self, layout: &[Point], count: usize) -> Vec<Point> {
        let mut best = self.one_by_one(layout.to_vec(), count);
        if self.refiner.is_free() || best.len() != count {
            return best;
        }
        let mut least = self.cost(&best);
        while self.spent < self.budget / 2.0 {
            self.spent += self.tariff.copy;
            let Some(copied) = self.refiner.layouts.copy_block(layout, count, self.random) else {
                continue;
            };
            let cost = self.cost(&copied);
            if cost < least {
                (best, least) = (copied, cost);
            }
        }
        best
    }

    fn one_by_one(&mut self, layout: Vec<Point>, count: usize) -> Vec<Point> {
        let (mut draft, cost) = self.draft(layout);
        while draft.layout.len() != count && self.spent < self.budget / 2.0 {
            self.spent += self.tariff.lift;
            if draft.layout.len() > count {
                let index = self.weak_turbine(&draft);
                draft.lift(index, cost);
            } else if let Some(trial) = self.best_place(&mut draft, PLACES, &[]) {
                draft.put(trial);
            } else if let Some(fuller) = self.squeeze(&draft.layout) {
                draft = self.draft(fuller).0;
            }
        }
        draft.layout
    }

    /// `layout` with one more turbine, for which the others are pushed aside.
    fn squeeze(&mut self, layout: &[Point]) -> Option<Vec<Point>> {
        if !self.refiner.is_free() {
            return None;
        }
        self.spent += ROUNDS as f64 * self.tariff.settle / 2.0;
        let model = self.refiner.model;
        squeeze(layout, model.land(), model.farm().spacing.max(HAIR), ROUNDS, self.random)
    }
}
