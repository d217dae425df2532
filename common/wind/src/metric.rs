//! The figures by which a layout is judged.

use aeolia_evolve::{Named, named_enum};

use crate::cable::Tree;
use crate::hull::Hull;
use crate::{Farm, Point};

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
    }
}

impl Metric {
    /// Whether a farm has what this metric is computed from.
    pub fn applies_to(self, farm: &Farm) -> bool {
        match self {
            Self::CapacityFactor => farm.turbine.rated_kw().is_some(),
            Self::Cost | Self::CostPerPower => farm.cost.is_some(),
            _ => true,
        }
    }

    pub(crate) fn needs_power(self) -> bool {
        !matches!(self, Self::Turbines | Self::Cost | Self::Hull | Self::Cable)
    }
}

/// The raw figures of a layout, from which every metric follows.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Measures {
    pub(crate) turbines: f64,
    pub(crate) power_kw: f64,
    pub(crate) hull_m2: f64,
    pub(crate) cable_m: f64,
}

/// Which of the costly [`Measures`] some metrics need.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Needs {
    pub(crate) power: bool,
    pub(crate) hull: bool,
    pub(crate) cable: bool,
}

impl Needs {
    pub(crate) fn of(farm: &Farm, metrics: impl IntoIterator<Item = Metric>) -> Self {
        let (priced_cable, priced_hull) = farm.cost.map_or((false, false), |cost| cost.needs());
        metrics.into_iter().fold(Self::default(), |needs, metric| {
            let priced = matches!(metric, Metric::Cost | Metric::CostPerPower);
            Self {
                power: needs.power || metric.needs_power(),
                hull: needs.hull || metric == Metric::Hull || priced && priced_hull,
                cable: needs.cable || metric == Metric::Cable || priced && priced_cable,
            }
        })
    }

    /// Measures `layout`, leaving zero in what is not needed.
    pub(crate) fn measure(self, layout: &[Point], power_kw: impl FnOnce() -> f64) -> Measures {
        Measures {
            turbines: layout.len() as f64,
            power_kw: if self.power { power_kw() } else { 0.0 },
            hull_m2: if self.hull { Hull::new(layout).area_m2() } else { 0.0 },
            cable_m: if self.cable { Tree::new(layout).length_m() } else { 0.0 },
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
        let Measures { turbines, power_kw, hull_m2, cable_m } = self.measures;
        let cost = || Some(self.farm.cost?.of(turbines, cable_m, hull_m2));
        Some(match metric {
            Metric::Turbines => turbines,
            Metric::Energy => power_kw * GWH_PER_KW,
            Metric::Power => power_kw,
            Metric::Efficiency if self.free_kw == 0.0 => 1.0,
            // Without this, rounding in a sum would put a farm with no wakes just under or over 1.
            Metric::Efficiency if (power_kw / (turbines * self.free_kw) - 1.0).abs() < 1e-13 => 1.0,
            Metric::Efficiency => power_kw / (turbines * self.free_kw),
            Metric::CapacityFactor => power_kw / (turbines * self.farm.turbine.rated_kw()?),
            Metric::Cost => cost()?,
            Metric::CostPerPower => cost()? / power_kw,
            Metric::Hull => hull_m2,
            Metric::Cable => cable_m,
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
