//! A farm made ready for scoring in f64.

use aeolia_evolve::Named;

use crate::cable::{CableEnd, Tree};
use crate::flow::Flow;
use crate::metric::{GWH_PER_KW, Measures, Needs};
use crate::rose::{self, LocalWind, Petal};
use crate::site::Land;
use crate::wake::{Shape, with_profile};
use crate::{Farm, Metric, Metrics, Placement, Point};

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
    /// Where its cable leads: in the network if there is one, and otherwise in the spanning tree.
    pub cable: Option<CableEnd>,
}

/// A farm with its wind binned and its site indexed.
#[derive(Debug)]
pub struct Model {
    farm: Farm,
    petals: Vec<Petal>,
    shape: Shape,
    land: Land,
    /// For each type, one turbine's mean power without wakes, in the site's mean wind.
    free_kw: Vec<f64>,
}

impl Model {
    /// Prepares `farm`.
    pub fn new(farm: Farm) -> Self {
        let petals = rose::petals(&farm);
        let free_kw = (0..=farm.fleet.others.len()).map(|kind| {
            let (turbine, speedup) = farm.kind(kind);
            petals.iter().map(|petal| petal.power_kw(turbine, 1.0 - speedup)).sum()
        });
        let (free_kw, shape) = (free_kw.collect(), farm.shape(&petals));
        Self { land: Land::new(&farm), farm, petals, shape, free_kw }
    }

    /// The farm as described.
    pub fn farm(&self) -> &Farm {
        &self.farm
    }

    /// The mean power without wakes, in kW, of one turbine of the main type in the site's mean wind.
    pub fn free_kw(&self) -> f64 {
        self.free_kw[0]
    }

    /// The same for the type at this place in a layout.
    pub(crate) fn free_kw_of(&self, place: usize) -> f64 {
        self.free_kw[self.farm.fleet.kind_at(place)]
    }

    /// How many directions energy is summed over, and the most speeds in one of them.
    pub fn bins(&self) -> (usize, usize) {
        (self.petals.len(), self.petals.iter().map(|petal| petal.speeds.len()).max().unwrap_or(0))
    }

    /// Every metric of `layout`, and each turbine's figures, by the f64 definition.
    pub fn assess(&self, layout: &[Point]) -> (Metrics<'_>, Vec<TurbineFigures>) {
        let (powers, free) = (self.powers_kw(layout), self.free_powers_kw(layout));
        let needs = Needs { network: false, ..Needs::of(&self.farm, Metric::ALL.iter().copied()) };
        let mut measures = needs.measure(self, layout, || powers.iter().sum());
        let cables = match &self.farm.network {
            Some(network) => {
                let cables = network.route(layout);
                measures.network_m = network.length_m(layout, &cables);
                cables.into_iter().map(Some).collect()
            }
            None => Tree::new(layout).ends(),
        };
        let figures = powers.into_iter().zip(free).zip(cables).map(|((power_kw, free), cable)| {
            let wake_loss = if free == 0.0 { 0.0 } else { 1.0 - power_kw / free };
            TurbineFigures { power_kw, aep_gwh: power_kw * GWH_PER_KW, wake_loss, cable }
        });
        (self.metrics(measures), figures.collect())
    }

    /// The share of the free speed that the wakes of `layout` leave at each of `probes`, in a wind
    /// of `speed` from `degrees`.
    pub fn shares_left(
        &self,
        layout: &[Point],
        (degrees, speed): (f64, f64),
        probes: &[Point],
    ) -> Vec<f64> {
        let downwind = Point::bearing(degrees + 180.0);
        with_profile!(self.shape, profile => {
            Flow::new(&self.farm, profile, layout).shares_left(downwind, speed, probes)
        })
    }

    pub(crate) fn powers_kw(&self, layout: &[Point]) -> Vec<f64> {
        let local = self.local_winds(layout);
        with_profile!(self.shape, profile => {
            Flow::new(&self.farm, profile, layout).powers_kw(&self.petals, &local)
        })
    }

    /// The wind at each turbine, or nothing if it is the same everywhere.
    pub(crate) fn local_winds(&self, layout: &[Point]) -> Vec<LocalWind> {
        LocalWind::at_each(&self.farm.wind, &self.petals, layout)
    }

    /// Each turbine's mean power without wakes.
    fn free_powers_kw(&self, layout: &[Point]) -> Vec<f64> {
        let local = self.local_winds(layout);
        let free = |place: usize| match local.get(place) {
            Some(wind) => wind.free_kw(self.farm.kind(self.farm.fleet.kind_at(place))),
            None => self.free_kw_of(place),
        };
        (0..layout.len()).map(free).collect()
    }

    /// How much more `layout` would give without wakes than [`Model::free_kw`] for each turbine.
    pub(crate) fn extra_kw(&self, layout: &[Point]) -> f64 {
        if !self.farm.is_varied() {
            return 0.0;
        }
        self.free_powers_kw(layout).iter().map(|free| free - self.free_kw()).sum()
    }

    pub(crate) fn metrics(&self, measures: Measures) -> Metrics<'_> {
        Metrics { farm: &self.farm, free_kw: self.free_kw(), measures }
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
            Placement::Free | Placement::Regular => self.land.bounds(),
            Placement::Grid(grid) => [grid.centre(0), grid.centre(grid.cells() - 1)],
        };
        (one + other) * 0.5
    }
}
