//! The figures by which a layout is judged.

use aeolia_evolve::{Named, named_enum};

use crate::cable::Tree;
use crate::hull::Hull;
use crate::{Farm, Model, Point};

/// A year of 8,760 hours at 1 kW, in GWh.
pub const GWH_PER_KW: f64 = 8760.0 / 1e6;

named_enum! {
    /// A built-in metric.
    pub enum Metric {
        /// How many there are.
        Turbines = "turbines",
        /// Annual energy.
        Energy = "aep_gwh",
        /// Mean power.
        Power = "power_kw",
        /// Power over that of the same turbines without wakes.
        Efficiency = "efficiency",
        /// Power over rated power.
        CapacityFactor = "capacity_factor",
        /// By the study's cost model.
        Cost = "cost",
        /// Cost over mean power.
        CostPerPower = "cost_per_kw",
        /// The area of the convex hull.
        Hull = "hull_m2",
        /// The length of the minimum spanning tree.
        Cable = "cable_m",
        /// The length of the array cables to the substations.
        Network = "network_m",
        /// The levelised cost of a MWh.
        Lcoe = "lcoe",
    }
}

impl Metric {
    /// Whether a farm has what this metric is computed from.
    pub fn applies_to(self, farm: &Farm) -> bool {
        match self {
            Self::CapacityFactor => farm.rated_kw(1.0).is_some(),
            Self::Network => farm.network.is_some(),
            Self::Lcoe => farm.cost.is_some() && farm.finance.is_some(),
            Self::Cost | Self::CostPerPower => farm.cost.is_some(),
            _ => true,
        }
    }

    pub(crate) fn needs_power(self) -> bool {
        !matches!(self, Self::Turbines | Self::Cost | Self::Hull | Self::Cable | Self::Network)
    }
}

/// The raw figures of a layout, from which every metric follows.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Measures {
    pub(crate) turbines: f64,
    pub(crate) power_kw: f64,
    /// How much more these turbines would give without wakes than as many of the main type in the
    /// site's mean wind.
    pub(crate) extra_kw: f64,
    pub(crate) hull_m2: f64,
    pub(crate) cable_m: f64,
    pub(crate) network_m: f64,
}

/// Which of the costly [`Measures`] some metrics need.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Needs {
    pub(crate) power: bool,
    pub(crate) hull: bool,
    pub(crate) cable: bool,
    pub(crate) network: bool,
}

impl Needs {
    pub(crate) fn of(farm: &Farm, metrics: impl IntoIterator<Item = Metric>) -> Self {
        let priced = farm.cost.map_or_else(Self::default, |cost| cost.needs());
        metrics.into_iter().fold(Self::default(), |needs, metric| {
            let pays = matches!(metric, Metric::Cost | Metric::CostPerPower | Metric::Lcoe);
            let network = needs.network || metric == Metric::Network || pays && priced.network;
            Self {
                power: needs.power || metric.needs_power(),
                hull: needs.hull || metric == Metric::Hull || pays && priced.hull,
                // The search estimates a network from the spanning tree.
                cable: needs.cable || metric == Metric::Cable || pays && priced.cable || network,
                network,
            }
        })
    }

    /// Measures `layout`, leaving zero in what is not needed.
    pub(crate) fn measure(
        self,
        model: &Model,
        layout: &[Point],
        power_kw: impl FnOnce() -> f64,
    ) -> Measures {
        let network = model.farm().network.as_ref().filter(|_| self.network);
        Measures {
            turbines: layout.len() as f64,
            power_kw: if self.power { power_kw() } else { 0.0 },
            extra_kw: if self.power { model.extra_kw(layout) } else { 0.0 },
            hull_m2: if self.hull { Hull::new(layout).area_m2() } else { 0.0 },
            cable_m: if self.cable { Tree::new(layout).length_m() } else { 0.0 },
            network_m: network
                .map_or(0.0, |network| network.length_m(layout, &network.route(layout))),
        }
    }
}

/// A layout's metrics.
#[derive(Clone, Copy, Debug)]
pub struct Metrics<'a> {
    pub(crate) farm: &'a Farm,
    /// One turbine's mean power without wakes.
    pub(crate) free_kw: f64,
    pub(crate) measures: Measures,
}

impl Metrics<'_> {
    /// One metric, if it applies to the farm.
    pub fn get(&self, metric: Metric) -> Option<f64> {
        let Measures { turbines, power_kw, extra_kw, hull_m2, cable_m, network_m } = self.measures;
        let free_kw = turbines * self.free_kw + extra_kw;
        let rated_kw = || self.farm.rated_kw(turbines);
        let cost = || Some(self.farm.cost?.of(self.measures, rated_kw().unwrap_or(0.0)));
        Some(match metric {
            Metric::Turbines => turbines,
            Metric::Energy => power_kw * GWH_PER_KW,
            Metric::Power => power_kw,
            Metric::Efficiency if free_kw == 0.0 => 1.0,
            // Without this, rounding in a sum would put a farm with no wakes just under or over 1.
            Metric::Efficiency if (power_kw / free_kw - 1.0).abs() < 1e-13 => 1.0,
            Metric::Efficiency => power_kw / free_kw,
            Metric::CapacityFactor => power_kw / rated_kw()?,
            Metric::Cost => cost()?,
            Metric::CostPerPower => cost()? / power_kw,
            Metric::Hull => hull_m2,
            Metric::Cable => cable_m,
            Metric::Network => self.farm.network.as_ref().map(|_| network_m)?,
            Metric::Lcoe => {
                self.farm.finance?.lcoe(cost()?, self.measures, rated_kw().unwrap_or(0.0))
            }
        })
    }

    /// The metric with this name.
    pub fn named(&self, name: &str) -> Option<f64> {
        self.get(Metric::from_name(name)?)
    }

    /// Every metric that applies, by name.
    pub fn all(&self) -> Vec<(String, f64)> {
        Metric::ALL.iter().filter_map(|&m| Some((m.name().to_owned(), self.get(m)?))).collect()
    }
}
