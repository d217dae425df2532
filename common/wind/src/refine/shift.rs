//! One stint's tools, and the account of its work.

use aeolia_evolve::Random;

use super::{GENERATION, Judge, LayoutRefiner, Sketch, pitch};
use crate::kernel::{Prices, Survey};
use crate::metric::{Measures, Needs};
use crate::{Kernel, Model, Placement, Point};

/// The temperature, in a judge's units, falls geometrically from the hottest to about the coldest,
/// and from there evenly to zero.
const COLDEST: f64 = 0.002;
const HOTTEST: f64 = 0.06;

/// What it costs to lay one turbine's share of the array cables.
const ROUTING: f64 = 40e3;

/// What each step of the search costs, in nanoseconds of a nominal core.
#[derive(Clone, Copy)]
pub(super) struct Tariff {
    /// Drawing a place, and testing it against the site and the other turbines.
    pub(super) offer: f64,
    /// Measuring the layout with a turbine there.
    pub(super) trial: f64,
    /// Taking a turbine out and putting it back.
    pub(super) lift: f64,
    /// Making a whole layout feasible.
    pub(super) settle: f64,
    /// Finding a block of a grid to copy.
    pub(super) copy: f64,
    /// Measuring a whole layout by the guide.
    pub(super) survey: f64,
    pub(super) gradient: f64,
    /// Laying its array cables.
    route: f64,
    /// Measuring it by the real model.
    pub(super) score: f64,
}

impl Tariff {
    pub(super) fn new(model: &Model, kernel: &Kernel, needs: Needs, layout: &[Point]) -> Self {
        let turbines = layout.len() as f64;
        let wakes = if needs.power { kernel.prices(layout) } else { Prices::default() };
        let (hull, cable) = (f64::from(needs.hull), f64::from(needs.cable));
        let shapes = turbines * (70.0 * hull + (30.0 + 1.5 * turbines) * cable) + 200.0;
        let is_grid = matches!(model.farm().placement, Placement::Grid(_));
        let land = if is_grid { 0.0 } else { model.land().price() };
        let route = turbines * ROUTING * f64::from(needs.network);
        Self {
            offer: 150.0 + land + 1.5 * turbines,
            trial: wakes.pass + 100.0 + 60.0 * hull + 10.0 * turbines * cable,
            lift: 2.2 * wakes.pass + shapes,
            settle: turbines * (50.0 + land / 2.0),
            copy: 1000.0 + 50.0 * turbines,
            survey: wakes.survey + shapes,
            gradient: wakes.gradient + 200.0 * turbines + 500.0,
            route,
            score: wakes.power + shapes + 1000.0 + route,
        }
    }
}

pub(super) struct Shift<'a> {
    pub(super) refiner: &'a LayoutRefiner<'a>,
    pub(super) judge: Judge<'a>,
    pub(super) random: &'a mut Random,
    pub(super) tariff: Tariff,
    /// The scale of costs, and that of distances in metres.
    pub(super) unit: f64,
    pub(super) pitch: f64,
    pub(super) spent: f64,
    pub(super) budget: f64,
}

impl<'a> Shift<'a> {
    pub(super) fn new(
        refiner: &'a LayoutRefiner<'a>,
        judge: Judge<'a>,
        layout: &[Point],
        random: &'a mut Random,
    ) -> Self {
        let LayoutRefiner { model, kernel, needs, .. } = *refiner;
        let tariff = Tariff::new(model, kernel, needs, layout);
        // On a huge farm a stint must outweigh the cost of setting it up.
        let budget =
            (GENERATION / refiner.repertoire.stints as f64).max(6.0 * tariff.survey) + tariff.route;
        let pitch = pitch(layout).max(model.farm().turbine.diameter);
        let mut shift =
            Self { refiner, judge, random, tariff, unit: 0.0, pitch, spent: 0.0, budget };
        let measures = shift.measure(layout);
        if model.farm().fleet.is_mixed() {
            let extra_kw = (0..layout.len()).map(|place| model.free_kw_of(place) - model.free_kw());
            shift.judge.bias.extra_kw = extra_kw.sum();
        }
        if shift.judge.bounds_power() && !kernel.has_exact_guide() {
            shift.judge.bias.power_kw =
                kernel.power_kw(layout) - shift.judge.expect(measures).power_kw;
        }
        if let Some(network) = model.farm().network.as_ref().filter(|_| needs.network) {
            shift.spent += tariff.route;
            shift.judge.bias.network_m =
                network.length_m(layout, &network.route(layout)) - measures.network_m;
        }
        shift.unit = shift.judge.unit(measures);
        shift
    }

    pub(super) fn has_time(&self) -> bool {
        self.spent < self.budget
    }

    /// The work so far, as a number of whole layouts measured by the guide.
    pub(super) fn evaluations(&self) -> u64 {
        (self.spent / self.tariff.survey) as u64
    }

    fn measure(&mut self, layout: &[Point]) -> Measures {
        self.spent += self.tariff.survey;
        let survey = self.refiner.needs.power.then(|| Survey::new(self.refiner.kernel, layout));
        Sketch::new(self.refiner, layout).measures(survey.as_ref().map_or(0.0, Survey::power_kw))
    }

    pub(super) fn cost(&mut self, layout: &[Point]) -> f64 {
        let measures = self.measure(layout);
        self.judge.cost(measures)
    }

    /// The temperature at this point of the stint.
    pub(super) fn temperature(&self, [first, last]: [f64; 2]) -> f64 {
        let heat = first + (last - first) * (self.spent / self.budget).min(1.0);
        self.unit * COLDEST * (libm::pow(HOTTEST / COLDEST, heat) - 1.0)
    }

    /// How much worse a change may be and still be taken, by the rule of Metropolis et al. (1953).
    pub(super) fn leeway(&mut self, temperature: f64) -> f64 {
        -temperature * libm::log(1.0 - self.random.unit())
    }
}
