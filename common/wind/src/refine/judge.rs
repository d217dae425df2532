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
    /// What the real measures have more than the guide's.
    pub(super) bias: Measures,
}

impl<'a> Judge<'a> {
    pub(super) fn new(model: &'a Model, goal: &'a Goal, aim: &'a Aim) -> Self {
        let objectives =
            goal.objectives.iter().filter_map(|o| Some((Metric::from_name(&o.metric)?, o.sense)));
        let constraints =
            goal.constraints.iter().filter_map(|c| Some((Metric::from_name(&c.metric)?, c)));
        let (objectives, constraints) = (objectives.collect(), constraints.collect());
        Self {
            model,
            aim,
            objectives,
            constraints,
            penalty: PENALTY * aim.stake(),
            bias: Measures::default(),
        }
    }

    pub(super) fn bounds_power(&self) -> bool {
        self.constraints.iter().any(|(metric, _)| metric.needs_power())
    }

    /// The real measures that the guide's stand for. Its wakes are those of the main type in the
    /// mean wind, and are taken to cost the same share of any other power.
    pub(super) fn expect(&self, guide: Measures) -> Measures {
        let extra_kw = guide.extra_kw + self.bias.extra_kw;
        let growth =
            if extra_kw == 0.0 { 0.0 } else { extra_kw / (guide.turbines * self.model.free_kw()) };
        Measures {
            power_kw: guide.power_kw * (1.0 + growth) + self.bias.power_kw,
            extra_kw,
            network_m: guide.network_m + self.bias.network_m,
            ..guide
        }
    }

    fn value(&self, measures: Measures, metric: Metric) -> f64 {
        self.model.metrics(measures).get(metric).filter(|value| value.is_finite()).unwrap_or(1e100)
    }

    fn objectives(&self, measures: Measures) -> impl Iterator<Item = f64> {
        self.objectives
            .iter()
            .map(move |&(metric, sense)| sense.orient(self.value(measures, metric)))
    }

    /// The cost of the guide's measures.
    pub(super) fn cost(&self, measures: Measures) -> f64 {
        self.real_cost(self.expect(measures))
    }

    pub(super) fn real_cost(&self, measures: Measures) -> f64 {
        let miss = |&(metric, constraint): &(Metric, &Constraint)| {
            let excess = (constraint.excess(self.value(measures, metric)) + MARGIN).max(0.0);
            excess * excess / (excess + MARGIN)
        };
        self.aim.cost(self.objectives(measures))
            + self.penalty * self.constraints.iter().map(miss).sum::<f64>()
    }

    /// The cost of one more unit of each measure.
    pub(super) fn slopes(&self, measures: Measures) -> Measures {
        slopes(measures, |measures| self.cost(measures))
    }

    /// The cost that one turbine's place typically decides: the unit of temperatures and tolerances.
    pub(super) fn unit(&self, measures: Measures) -> f64 {
        let free_kw = self.model.free_kw() * measures.turbines;
        let lost_kw = (free_kw - measures.power_kw).max(0.01 * free_kw);
        let unit = |cost: &dyn Fn(Measures) -> f64| {
            let slopes = slopes(measures, cost);
            let stakes = slopes.power_kw.abs() * lost_kw
                + slopes.hull_m2.abs() * measures.hull_m2
                + slopes.cable_m.abs() * measures.cable_m
                + slopes.network_m.abs() * measures.network_m;
            stakes / measures.turbines
        };
        match unit(&|measures| {
            self.objectives(self.expect(measures))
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

fn slopes(at: Measures, cost: impl Fn(Measures) -> f64) -> Measures {
    let base = cost(at);
    let slope = |measure: fn(&mut Measures) -> &mut f64| {
        let mut moved = at;
        let step = 1e-7 * (measure(&mut moved).abs() + 1.0);
        *measure(&mut moved) += step;
        (cost(moved) - base) / step
    };
    // These two are zero only where the farm has no map, and the goal no network.
    let unless_zero = |value: f64, measure| if value == 0.0 { 0.0 } else { slope(measure) };
    Measures {
        turbines: 0.0,
        power_kw: slope(|measures| &mut measures.power_kw),
        extra_kw: unless_zero(at.extra_kw, |measures| &mut measures.extra_kw),
        hull_m2: slope(|measures| &mut measures.hull_m2),
        cable_m: slope(|measures| &mut measures.cable_m),
        network_m: unless_zero(at.network_m, |measures| &mut measures.network_m),
    }
}
