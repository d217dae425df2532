//! A layout that is changed one turbine at a time.

use super::{Shift, Sketch};
use crate::{Field, Point};

pub(super) struct Draft<'a> {
    pub(super) layout: Vec<Point>,
    field: Option<Field<'a>>,
    power_kw: f64,
    /// Built when a place is first tried, and good until the layout changes.
    sketch: Option<Sketch<'a>>,
}

/// A place for one more turbine, and the whole layout's figures with it there.
#[derive(Clone, Copy)]
pub(super) struct Trial {
    pub(super) point: Point,
    pub(super) cost: f64,
    power_kw: f64,
}

impl Draft<'_> {
    /// Takes a turbine out, and gives the trial that would put it back at the layout's `cost`.
    pub(super) fn lift(&mut self, index: usize, cost: f64) -> Trial {
        let trial = Trial { point: self.layout.swap_remove(index), cost, power_kw: self.power_kw };
        self.power_kw -= self.field.as_mut().map_or(0.0, |field| field.swap_remove(index));
        self.sketch = None;
        trial
    }

    pub(super) fn put(&mut self, trial: Trial) {
        self.layout.push(trial.point);
        if let Some(field) = &mut self.field {
            field.push(trial.point);
        }
        (self.power_kw, self.sketch) = (trial.power_kw, None);
    }
}

impl<'a> Shift<'a> {
    /// The draft of a layout, and its cost.
    pub(super) fn draft(&mut self, layout: Vec<Point>) -> (Draft<'a>, f64) {
        let (kernel, needs) = (self.refiner.kernel, self.refiner.needs);
        self.spent += self.tariff.survey;
        let field = needs.power.then(|| Field::new(kernel, &layout));
        let power_kw = field.as_ref().map_or(0.0, Field::power_kw);
        let cost = self.judge.cost(Sketch::new(self.refiner, &layout).measures(power_kw));
        (Draft { layout, field, power_kw, sketch: None }, cost)
    }

    /// Draws a place for one more turbine, a `step` from a point or anywhere, and tries it.
    pub(super) fn trial(
        &mut self,
        draft: &mut Draft<'a>,
        step: Option<(Point, f64)>,
    ) -> Option<Trial> {
        let layout = &draft.layout;
        self.spent += self.tariff.offer;
        let point = self.refiner.layouts.offer(layout, step, self.random)?;
        self.spent += self.tariff.trial;
        let sketch = draft.sketch.get_or_insert_with(|| Sketch::new(self.refiner, layout));
        let power_kw =
            draft.power_kw + draft.field.as_mut().map_or(0.0, |field| field.gain_kw(point));
        let measures = sketch.measures_with(layout, point, power_kw);
        Some(Trial { point, cost: self.judge.cost(measures), power_kw })
    }

    /// Where to try a turbine next, for [`Shift::trial`], when it is to go somewhere new. If land
    /// or cable counts, that is often right beside another.
    pub(super) fn jump(&mut self, others: &[Point]) -> Option<(Point, f64)> {
        let needs = self.refiner.needs;
        let clings = (needs.hull || needs.cable) && !others.is_empty() && self.random.chance(0.6);
        clings.then(|| (others[self.random.below(others.len())], self.refiner.model.farm().spacing))
    }

    /// The best of some new places for one more turbine, none of them near `shunned`.
    pub(super) fn best_place(
        &mut self,
        draft: &mut Draft<'a>,
        places: usize,
        shunned: &[Point],
    ) -> Option<Trial> {
        let mut best: Option<Trial> = None;
        for _ in 0..places {
            let step = self.jump(&draft.layout);
            let Some(trial) = self.trial(draft, step) else { continue };
            if best.is_none_or(|best| trial.cost < best.cost)
                && crate::layout::is_clear(shunned, trial.point, 0.2 * self.pitch)
            {
                best = Some(trial);
            }
        }
        best
    }

    /// The more waked of two random turbines.
    pub(super) fn weak_turbine(&mut self, draft: &Draft<'_>) -> usize {
        let [one, other] = [(); 2].map(|()| self.random.below(draft.layout.len()));
        let is_worse =
            draft.field.as_ref().is_some_and(|field| field.loss_kw(other) > field.loss_kw(one));
        if is_worse { other } else { one }
    }
}
