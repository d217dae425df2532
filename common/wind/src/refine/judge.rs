//! What a layout's measures cost, under a walk's aim and the goal's constraints.

use aeolia_evolve::{Aim, Constraint, Goal, Named, Sense};

use crate::metric::Measures;
use crate::{Metric, Model};

/// Missing a bound by a share costs this many times as much as losing that share of an objective.
const PENALTY: f64 = 20.0;
/// The penalty sets in smoothly, this share before the bound, so that its least is on the allowed side.
const MARGIN: f64 = 3e-4;

pub(super) struct Judge<'a> {
    model: &'a Model,
    aim: &'a Aim,
    objectives: Vec<(Metric, Sense)>,
    constraints: Vec<(Metric, &'a Constraint)>,
    penalty: f64,
    /// The real model's power less the guide's.
    pub(super) bias_kw: f64,
}

impl<'a> Judge<'a> {
    pub(super) fn new(model: &'a Model, goal: &'a Goal, aim: &'a Aim) -> Self {
        let objectives =
            goal.objectives.iter().filter_map(|o| Some((Metric::from_name(&o.metric)?, o.sense)));
        let constraints =
            goal.constraints.iter().filter_map(|c| Some((Metric::from_name(&c.metric)?, c)));
        let (objectives, constraints) = (objectives.collect(), constraints.collect());
        Self { model, aim, objectives, constraints, penalty: PENALTY * aim.stake(), bias_kw: 0.0 }
    }

    pub(super) fn bounds_power(&self) -> bool {
        self.constraints.iter().any(|(metric, _)| metric.needs_power())
    }

    fn value(&self, measures: Measures, metric: Metric) -> f64 {
        let measures = Measures { power_kw: measures.power_kw + self.bias_kw, ..measures };
        self.model.metrics(measures).get(metric).filter(|value| value.is_finite()).unwrap_or(1e100)
    }

    fn objectives(&self, measures: Measures) -> impl Iterator<Item = f64> {
        self.objectives
            .iter()
            .map(move |&(metric, sense)| sense.orient(self.value(measures, metric)))
    }

    pub(super) fn cost(&self, measures: Measures) -> f64 {
        let miss = |&(metric, constraint): &(Metric, &Constraint)| {
            let excess = (constraint.excess(self.value(measures, metric)) + MARGIN).max(0.0);
            excess * excess / (excess + MARGIN)
        };
        self.aim.cost(self.objectives(measures))
            + self.penalty * self.constraints.iter().map(miss).sum::<f64>()
    }

    /// The cost of one more kW, square metre of hull, and metre of cable.
    pub(super) fn slopes(&self, measures: Measures) -> [f64; 3] {
        slopes(measures, |measures| self.cost(measures))
    }

    /// The cost that one turbine's place typically decides: the unit of temperatures and tolerances.
    pub(super) fn unit(&self, measures: Measures) -> f64 {
        let free_kw = self.model.free_kw() * measures.turbines;
        let stakes =
            [(free_kw - measures.power_kw).max(0.01 * free_kw), measures.hull_m2, measures.cable_m];
        let unit = |cost: &dyn Fn(Measures) -> f64| {
            slopes(measures, cost)
                .iter()
                .zip(stakes)
                .map(|(slope, stake)| slope.abs() * stake)
                .sum::<f64>()
                / measures.turbines
        };
        match unit(&|measures| {
            self.objectives(measures)
                .zip(self.aim.prices())
                .map(|(value, price)| value * price)
                .sum()
        }) {
            // The objectives depend on the number of turbines alone, so only constraints are at stake.
            0.0 => unit(&|measures| self.cost(measures)),
            unit => unit,
        }
    }
}

fn slopes(at: Measures, cost: impl Fn(Measures) -> f64) -> [f64; 3] {
    let base = cost(at);
    [0, 1, 2].map(|index| {
        let mut moved = at;
        let value =
            [&mut moved.power_kw, &mut moved.hull_m2, &mut moved.cable_m].into_iter().nth(index);
        let step = value.map_or(1.0, |value| {
            let step = 1e-7 * (value.abs() + 1.0);
            *value += step;
            step
        });
        (cost(moved) - base) / step
    })
}
