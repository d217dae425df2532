//! A farm made ready for scoring in f64.

use aeolia_evolve::Named;

use crate::metric::{GWH_PER_KW, Measures, Needs};
use crate::rose::{self, Petal};
use crate::site::Land;
use crate::wake::{Shape, with_profile};
use crate::{Farm, Metric, Metrics, Placement, Point, flow};

/// One turbine's figures.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TurbineFigures {
    /// Its mean power.
    pub power_kw: f64,
    /// Its annual energy.
    pub aep_gwh: f64,
    /// The share of its unwaked power that wakes take.
    pub wake_loss: f64,
}

/// A farm with its wind binned and its site indexed.
#[derive(Debug)]
pub struct Model {
    farm: Farm,
    petals: Vec<Petal>,
    shape: Shape,
    land: Land,
    free_kw: f64,
}

impl Model {
    /// Prepares `farm`.
    pub fn new(farm: Farm) -> Self {
        let petals = rose::petals(&farm);
        let free_kw = petals.iter().map(|petal| petal.power_kw(&farm.turbine, 0.0)).sum();
        let shape = farm.wake.shape(&farm.turbine, &petals);
        Self { land: Land::new(&farm.site), farm, petals, shape, free_kw }
    }

    /// The farm as described.
    pub fn farm(&self) -> &Farm {
        &self.farm
    }

    /// One turbine's mean power without wakes, in kW.
    pub fn free_kw(&self) -> f64 {
        self.free_kw
    }

    /// How many directions energy is summed over, and the most speeds in one of them.
    pub fn bins(&self) -> (usize, usize) {
        (self.petals.len(), self.petals.iter().map(|petal| petal.speeds.len()).max().unwrap_or(0))
    }

    /// Every metric of `layout`, and each turbine's figures, by the f64 definition.
    pub fn assess(&self, layout: &[Point]) -> (Metrics<'_>, Vec<TurbineFigures>) {
        let powers = self.powers_kw(layout);
        let needs = Needs::of(&self.farm, Metric::ALL.iter().copied());
        let figures = powers.iter().map(|&power_kw| TurbineFigures {
            power_kw,
            aep_gwh: power_kw * GWH_PER_KW,
            wake_loss: if self.free_kw == 0.0 { 0.0 } else { 1.0 - power_kw / self.free_kw },
        });
        (self.metrics(needs.measure(layout, || powers.iter().sum())), figures.collect())
    }

    pub(crate) fn powers_kw(&self, layout: &[Point]) -> Vec<f64> {
        with_profile!(&self.shape, profile => flow::powers_kw(&self.farm, profile, &self.petals, layout))
    }

    pub(crate) fn metrics(&self, measures: Measures) -> Metrics<'_> {
        Metrics { farm: &self.farm, free_kw: self.free_kw, measures }
    }

    pub(crate) fn petals(&self) -> &[Petal] {
        &self.petals
    }

    pub(crate) fn shape(&self) -> Shape {
        self.shape
    }

    pub(crate) fn land(&self) -> &Land {
        &self.land
    }

    /// The middle of the places where turbines may stand.
    pub(crate) fn centre(&self) -> Point {
        let [one, other] = match &self.farm.placement {
            Placement::Free => self.land.bounds(),
            Placement::Grid(grid) => [grid.centre(0), grid.centre(grid.cells() - 1)],
        };
        (one + other) * 0.5
    }
}
