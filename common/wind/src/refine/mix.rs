//! Layouts of several types. The guide knows only the main one, so the others need help.

use super::Shift;
use crate::{Field, Point};

/// The share of the real model's moves in which two turbines change places.
const SWAPS: f64 = 0.4;

impl Shift<'_> {
    /// Orders `layout` so that the types with the most to lose get the best places.
    pub(super) fn deal(&mut self, layout: &mut [Point]) {
        let (model, kernel) = (self.refiner.model, self.refiner.kernel);
        self.spent += self.tariff.survey;
        let field = Field::new(kernel, layout);
        let worth = |(index, &point): (usize, &Point)| {
            (kernel.extra_kw(point) - field.loss_kw(index), point)
        };
        let mut places: Vec<(f64, Point)> = layout.iter().enumerate().map(worth).collect();
        places.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut slots: Vec<usize> = (0..layout.len()).collect();
        slots.sort_by(|&a, &b| model.free_kw_of(a).total_cmp(&model.free_kw_of(b)));
        slots.into_iter().zip(places).for_each(|(slot, place)| layout[slot] = place.1);
    }

    /// Climbs by the real model for one stint: two types change places, or one turbine steps aside.
    pub(super) fn trade(&mut self, layout: &mut Vec<Point>) {
        let (fleet, count) = (&self.refiner.model.farm().fleet, layout.len());
        let (mut cost, mut trials) = (self.real_cost(layout), 0);
        while self.has_time() || trials < 2 {
            let (mut moved, [one, other]) =
                (layout.clone(), [(); 2].map(|()| self.random.below(count)));
            self.spent += self.tariff.offer;
            trials += 1;
            if fleet.kind_at(one) != fleet.kind_at(other) && self.random.chance(2.0 * SWAPS) {
                moved.swap(one, other);
            } else {
                let step = (moved.remove(one), self.pitch * self.random.log_between(0.01, 0.5));
                let Some(point) = self.refiner.layouts.offer(&moved, Some(step), self.random)
                else {
                    continue;
                };
                moved.insert(one, point);
            }
            let reached = self.real_cost(&moved);
            if reached < cost {
                (*layout, cost) = (moved, reached);
            }
        }
    }

    fn real_cost(&mut self, layout: &[Point]) -> f64 {
        let (model, kernel) = (self.refiner.model, self.refiner.kernel);
        self.spent += self.tariff.score;
        self.judge.real_cost(self.refiner.needs.measure(model, layout, || kernel.power_kw(layout)))
    }
}
