//! The flow through a farm, for any wake model and any kind of number.
//!
//! A [`Solver`] takes a block of neighbouring directions at a time. `wake_list` sorts the turbines
//! downwind and lists the wakes that can reach each, and `geometry` computes what of those depends
//! on position alone. [`Solver::solve`] then takes one batch of flow cases through the farm: for
//! each turbine, `incident` combines the wakes that reach it, an [`Inflow`] gives its thrust and
//! counts its power, and `sources` keeps the wake that it casts.
//!
//! In f64 a block is one direction and a batch one speed: that is the definition. The kernel runs
//! the same code on rows of lanes. With dual numbers, each wake's derivatives go on a `tape`, which
//! is run backwards for the gradient.

mod column;
mod geometry;
mod incident;
mod sources;
mod tape;
mod wake_list;

use geometry::Geometry;
use incident::{Incident, Scratch};
use sources::Sources;
use tape::Tape;
use wake_list::WakeList;

use crate::real::{Plain, Real};
use crate::wake::parts::Parts;
use crate::{Point, SimdPath};

/// Blockage depends on the turbines downwind. A first pass finds their thrust without it, and each
/// later one takes it from the pass before. A fixed number keeps the result a smooth function.
const BLOCKAGE_PASSES: usize = 3;

/// A batch of flow cases, and how turbines respond to them.
pub(crate) trait Inflow<T> {
    /// The free-stream speed at the main hub.
    fn speed(&self) -> T;

    /// The ambient turbulence intensity.
    fn turbulence(&self) -> T;

    /// A turbine's response to a `deficit`. Its power is counted if `is_final`.
    fn operate(&mut self, turbine: usize, deficit: T, is_final: bool) -> Operation<T>;
}

/// A turbine's thrust coefficient. The slopes are against its deficit, and only a gradient reads
/// them.
pub(crate) struct Operation<T> {
    pub(crate) thrust: T,
    pub(crate) thrust_slope: T,
    /// That of the farm's mean power in kW.
    pub(crate) power_slope: T,
}

/// The turbines of a layout and then its neighbours, with the number of each one's type.
#[derive(Clone, Copy)]
pub(crate) struct Turbines<'a> {
    pub(crate) points: &'a [Point],
    pub(crate) kinds: &'a [usize],
}

/// Neighbouring wind directions.
#[derive(Clone, Copy)]
pub(crate) struct Directions<R> {
    /// The unit vectors along which they blow.
    pub(crate) east: R,
    pub(crate) north: R,
    /// That of their middle, and the tangent of the largest angle from it.
    pub(crate) middle: Point,
    pub(crate) spread: f64,
}

type Row<N> = <<N as Real>::Plain as Plain>::Row;

pub(crate) struct Solver<'a, N: Real> {
    parts: &'a Parts,
    turbines: Turbines<'a>,
    method: Method,
    list: WakeList,
    geometry: Geometry<Row<N>>,
    sources: Sources<N::Plain>,
    scratch: Scratch<N::Plain>,
    tape: Tape<N::Plain>,
    zero: N::Plain,
}

/// How the wakes at a turbine are computed. The first two are special cases of the third, and
/// several times as fast.
type Method = u8;
/// Each is its source's strength times a footprint, and they add up.
const SEPARABLE: Method = 0;
/// Gaussian wakes at the hub, which add up, with no other part and one hub height.
const GAUSSIAN: Method = 1;
const GENERAL: Method = 2;

impl<'a, N: Real> Solver<'a, N> {
    /// `zero` is of the plain number type. `path` lists the wakes, with the same result on any.
    #[inline(always)]
    pub(crate) fn new(
        parts: &'a Parts,
        turbines: Turbines<'a>,
        zero: N::Plain,
        path: SimdPath,
    ) -> Self {
        let count = turbines.points.len();
        Self {
            parts,
            turbines,
            method: incident::method(parts, turbines.kinds),
            list: WakeList::new(parts, turbines.points, path),
            geometry: Geometry::new(zero.fold()),
            sources: Sources::new::<N>(count, zero),
            scratch: Scratch::new(zero),
            tape: Tape::new(parts, if N::HAS_SLOPES { count } else { 0 }, zero),
            zero,
        }
    }

    /// Takes the points from this index on for probes, which cast no wake.
    pub(crate) fn set_first_probe(&mut self, index: usize) {
        self.list.first_probe = index;
    }

    #[inline(always)]
    pub(crate) fn set_directions(&mut self, directions: Directions<Row<N>>) {
        self.list.update(self.turbines.points, directions.middle, directions.spread);
        self.zero.call(
            #[inline(always)]
            || self.compute_geometry(directions),
        );
        if N::HAS_SLOPES {
            self.tape.set_directions(directions);
            self.tape.reserve(self.most_entries(), self.passes() * self.list.order.len());
        }
    }

    #[inline(always)]
    fn passes(&self) -> usize {
        if self.parts.has_blockage { BLOCKAGE_PASSES } else { 1 }
    }

    /// Takes a batch of flow cases in the current directions through the farm.
    #[inline(always)]
    pub(crate) fn solve(&mut self, inflow: &mut impl Inflow<N::Plain>) {
        let zero = self.zero;
        match self.method {
            SEPARABLE => zero.call(
                #[inline(always)]
                || self.propagate::<SEPARABLE>(inflow),
            ),
            GAUSSIAN => zero.call(
                #[inline(always)]
                || self.propagate::<GAUSSIAN>(inflow),
            ),
            _ => zero.call(
                #[inline(always)]
                || self.propagate::<GENERAL>(inflow),
            ),
        }
        if N::HAS_SLOPES {
            let (tape, parts) = (&mut self.tape, self.parts);
            zero.call(
                #[inline(always)]
                || tape.run_backwards(parts),
            );
        }
    }

    #[inline(always)]
    fn propagate<const METHOD: Method>(&mut self, inflow: &mut impl Inflow<N::Plain>) {
        // A wake that acts upwind has a constant thrust, and is needed before its source's turn.
        let early = usize::from(METHOD == GENERAL && self.list.acts_upwind);
        let (passes, ambient) =
            (if METHOD == GENERAL { early + self.passes() } else { 1 }, inflow.turbulence());
        for pass in 0..passes {
            for rank in 0..self.list.order.len() {
                let (turbine, is_final) = (self.list.order[rank], pass + 1 == passes);
                let is_blocked = pass > early;
                let (mut deficit, mut turbulence) = (self.zero, ambient);
                if pass >= early {
                    Incident { deficit, turbulence } =
                        self.incident::<METHOD>(rank, inflow, [is_blocked, is_final]);
                }
                let operation = inflow.operate(turbine, deficit, is_final);
                if N::HAS_SLOPES && pass >= early {
                    self.tape.end_visit(turbine, operation.power_slope);
                }
                self.emit::<METHOD>(turbine, operation, [deficit, turbulence, ambient]);
            }
        }
    }

    /// The kW that the batches so far gain for each metre that each turbine moves east, and north.
    #[inline(always)]
    pub(crate) fn gradient(mut self) -> Vec<Point> {
        self.tape.finish()
    }
}
