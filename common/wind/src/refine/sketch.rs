//! The guide's measures of a layout, other than its wakes.

use super::LayoutRefiner;
use crate::cable::Tree;
use crate::hull::Hull;
use crate::metric::Measures;
use crate::{Network, Point};

/// Each part is left empty unless the goal needs it.
pub(super) struct Sketch<'a> {
    refiner: &'a LayoutRefiner<'a>,
    hull: Hull,
    tree: Tree,
    network: Option<&'a Network>,
    turbines: f64,
    feeders_m: f64,
    extra_kw: f64,
}

impl<'a> Sketch<'a> {
    pub(super) fn new(refiner: &'a LayoutRefiner<'a>, layout: &[Point]) -> Self {
        let needs = refiner.needs;
        let network = refiner.model.farm().network.as_ref().filter(|_| needs.network);
        let feeders = |network: &Network| layout.iter().map(|&p| network.feeder_m(p).0).sum();
        Self {
            refiner,
            hull: if needs.hull { Hull::new(layout) } else { Hull::default() },
            tree: if needs.cable { Tree::new(layout) } else { Tree::default() },
            network,
            turbines: layout.len() as f64,
            feeders_m: network.map_or(0.0, feeders),
            extra_kw: layout.iter().map(|&point| refiner.kernel.extra_kw(point)).sum(),
        }
    }

    fn network_m(&self, cable_m: f64, feeder_m: impl Fn(&Network) -> f64) -> f64 {
        self.network.map_or(0.0, |n| n.tree_share() * cable_m + self.feeders_m + feeder_m(n))
    }

    pub(super) fn measures(&self, power_kw: f64) -> Measures {
        let cable_m = self.tree.length_m();
        Measures {
            turbines: self.turbines,
            power_kw,
            extra_kw: self.extra_kw,
            hull_m2: self.hull.area_m2(),
            cable_m,
            network_m: self.network_m(cable_m, |_| 0.0),
        }
    }

    /// The measures once a turbine at `point` has joined `layout`.
    pub(super) fn measures_with(&self, layout: &[Point], point: Point, power_kw: f64) -> Measures {
        let cable_m =
            if self.refiner.needs.cable { self.tree.length_with(layout, point) } else { 0.0 };
        Measures {
            turbines: self.turbines + 1.0,
            power_kw,
            extra_kw: self.extra_kw + self.refiner.kernel.extra_kw(point),
            hull_m2: self.hull.area_with(point),
            cable_m,
            network_m: self.network_m(cable_m, |network| network.feeder_m(point).0),
        }
    }

    /// Adds the way in which the cost falls to `forces`, given its `slopes` against each measure.
    pub(super) fn add_forces(&self, layout: &[Point], slopes: Measures, forces: &mut [Point]) {
        let shared = self.network.map_or(0.0, Network::tree_share) * slopes.network_m;
        self.hull.add_gradient(-slopes.hull_m2, forces);
        self.tree.add_gradient(layout, -(slopes.cable_m + shared), forces);
        for (force, &point) in forces.iter_mut().zip(layout) {
            if let Some(network) = self.network {
                *force = *force - network.feeder_m(point).1 * slopes.network_m;
            }
            if let Some(slope) = self.refiner.kernel.extra_slope(point) {
                *force = *force - slope * slopes.extra_kw;
            }
        }
    }
}
