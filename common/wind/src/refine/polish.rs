//! Moving all turbines at once, down the gradient, to the nearest optimum.

use super::contact::Contacts;
use super::curvature::Curvature;
use super::{Shift, Sketch};
use crate::Point;
use crate::kernel::Survey;
use crate::layout::settle;
use crate::metric::Measures;
use crate::wake::HAIR;

/// The gain for each step, in a judge's units, below which a polish stops.
pub(super) const ROUGH: f64 = 3e-4;
const FINE: f64 = 2e-6;
/// A polish is given up if this many more steps like the last would not reach its limit.
const HOPE: f64 = 10.0;
/// The share of a stint by which the last polish may run over.
const OVERTIME: f64 = 0.7;
/// The first and the longest step of any turbine, in pitches.
const FIRST_STEP: f64 = 0.04;
const LONGEST_STEP: f64 = 0.3;

/// A layout's cost, and what its gradient is computed from.
struct Sounding<'a> {
    cost: f64,
    measures: Measures,
    survey: Option<Survey<'a>>,
    sketch: Sketch<'a>,
}

impl<'a> Shift<'a> {
    fn sound(&mut self, layout: &[Point]) -> Sounding<'a> {
        self.spent += self.tariff.survey;
        let survey = self.refiner.needs.power.then(|| Survey::new(self.refiner.kernel, layout));
        let sketch = Sketch::new(self.refiner, layout);
        let measures = sketch.measures(survey.as_ref().map_or(0.0, Survey::power_kw));
        Sounding { cost: self.judge.cost(measures), measures, survey, sketch }
    }

    /// For each turbine, the way in which the cost falls, and how fast.
    fn forces(&mut self, layout: &[Point], sounding: Sounding<'_>) -> Vec<Point> {
        self.spent += self.tariff.gradient + self.tariff.settle;
        let slopes = self.judge.slopes(sounding.measures);
        let mut forces =
            sounding.survey.map_or_else(|| vec![Point::default(); layout.len()], Survey::gradient);
        forces.iter_mut().for_each(|force| *force = *force * -slopes.power_kw);
        sounding.sketch.add_forces(layout, slopes, &mut forces);
        forces
    }

    /// Polishes a find as far as it will go, with some overtime.
    pub(super) fn finish(&mut self, layout: &mut Vec<Point>) {
        if self.refiner.is_free() {
            self.budget = self.spent + OVERTIME * self.budget;
            self.polish(layout, f64::INFINITY, FINE);
        }
    }

    /// Polishes until the gains fall below `tolerance`, time is up, or a cost of `limit` is out
    /// of reach. Gives the cost. The layout stays feasible.
    pub(super) fn polish(&mut self, layout: &mut Vec<Point>, limit: f64, tolerance: f64) -> f64 {
        let mut sounding = self.sound(layout);
        let farm = self.refiner.model.farm();
        let (mut curvature, mut pace) = (Curvature::default(), 0.0);
        for steps in 0.. {
            let cost = sounding.cost;
            if !self.refiner.is_free() || !self.has_time() {
                break;
            }
            let mut forces = self.forces(layout, sounding);
            let contacts = Contacts::bear(
                self.refiner.model.land(),
                farm.spacing,
                0.01 * farm.turbine.diameter,
                layout,
                &mut forces,
            );
            curvature.observe(layout, &forces);
            let mut next = self.advance(layout, curvature.step(&forces), &contacts, cost);
            if next.is_none() && curvature.forget() {
                next = self.advance(layout, curvature.step(&forces), &contacts, cost);
            }
            let Some(next) = next else { return cost };
            (*layout, sounding) = next;
            let gain = cost - sounding.cost;
            pace = if steps == 0 { gain } else { 0.5 * (pace + gain) };
            if steps > 1 && (pace <= tolerance * self.unit || sounding.cost - HOPE * pace > limit) {
                break;
            }
        }
        sounding.cost
    }

    /// The layout after as much of a step as brings it below `cost`. A step that is not `sized`
    /// gives only a direction.
    fn advance(
        &mut self,
        layout: &[Point],
        (mut step, sized): (Vec<Point>, bool),
        contacts: &Contacts,
        cost: f64,
    ) -> Option<(Vec<Point>, Sounding<'a>)> {
        let longest = step.iter().map(|step| step.square()).fold(0.0, f64::max).sqrt();
        if !longest.is_normal() {
            return None;
        }
        let scale = if sized {
            (LONGEST_STEP * self.pitch / longest).min(1.0)
        } else {
            FIRST_STEP * self.pitch / longest
        };
        step.iter_mut().for_each(|step| *step = *step * scale);
        contacts.hold(&mut step);
        let model = self.refiner.model;
        for share in &[1.0, 0.25, 0.04, 0.004][..if sized { 3 } else { 4 }] {
            self.spent += self.tariff.settle;
            let mut moved: Vec<Point> =
                layout.iter().zip(&step).map(|(&point, &step)| point + step * *share).collect();
            if settle(&mut moved, model.land(), model.farm().spacing.max(HAIR), 30) {
                let sounding = self.sound(&moved);
                if sounding.cost < cost {
                    return Some((moved, sounding));
                }
            }
        }
        None
    }
}
