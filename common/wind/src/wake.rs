//! Wake models. Each file holds one model's f64 definition and its vector form.

pub(crate) mod gaussian;
pub(crate) mod jensen;
pub(crate) mod park;
pub(crate) mod turbopark;

use aeolia_evolve::named_enum;
use fearless_simd::prelude::*;
use serde::{Deserialize, Serialize};

use crate::kernel::lanes::{Lanes, polynomial};
use crate::rose::Petal;
use crate::{Farm, Thrust};

/// Distances that differ by less than this many metres count as equal, so that rounding cannot
/// decide whether a turbine on a grid is abreast, in reach or nearest.
pub(crate) const HAIR: f64 = 0.01;

named_enum! {
    /// How thrust becomes axial induction.
    pub enum Induction {
        /// One-dimensional momentum theory.
        Momentum = "momentum",
        /// The cubic fit of Madsen et al. (2020).
        Madsen = "madsen",
    }
}

named_enum! {
    /// How the wakes that reach one turbine combine.
    pub enum Superposition {
        /// The root of the sum of squares (Katić et al. 1986).
        Squared = "squared",
        /// The sum.
        Linear = "linear",
        /// The deepest alone.
        Max = "max",
        /// That of the nearest turbine alone; of two as near, the deeper.
        Nearest = "nearest",
    }
}

named_enum! {
    /// How a top-hat wake acts on a rotor that is partly inside it.
    pub enum Rotor {
        /// The deficit times the share of the rotor inside.
        Overlap = "overlap",
        /// The squared deficit times that share.
        OverlapEnergy = "overlap-energy",
        /// All or nothing, by the hub.
        Centre = "centre",
    }
}

named_enum! {
    /// The radius at which a top-hat wake starts.
    pub enum InitialRadius {
        /// The rotor's.
        Rotor = "rotor",
        /// That of the fully expanded stream tube.
        Expanded = "expanded",
    }
}

/// The shape of one wake.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Deficit {
    /// Jensen's top hat (1983).
    Jensen { expansion: f64, initial_radius: InitialRadius, rotor: Rotor },
    /// Bastankhah and Porté-Agel's Gaussian (2014), scaled by the source's own speed if `local`.
    Gaussian { expansion: f64, local: bool },
    /// The simplified Gaussian of IEA Wind Task 37.
    Iea37,
    /// TurbOPark (Pedersen et al. 2022).
    TurboPark { turbulence: f64 },
    /// The cone of Kusiak and Song (2010).
    Park { expansion: f64 },
}

/// A whole wake model.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Wake {
    /// The shape of one wake.
    pub deficit: Deficit,
    /// How thrust becomes induction.
    pub induction: Induction,
    /// How wakes combine.
    pub superposition: Superposition,
    /// The distance between two turbines past which they do not interact.
    pub reach: Option<f64>,
}

const MADSEN: [f64; 4] = [0.0, 0.2460, 0.0586, 0.0883];

impl Induction {
    /// Twice the induction factor: the deficit just behind a rotor with this thrust.
    pub(crate) fn deficit(self, thrust: f64) -> f64 {
        match self {
            Self::Momentum => 1.0 - (1.0 - thrust.min(1.0)).sqrt(),
            Self::Madsen => 2.0 * MADSEN.iter().rev().fold(0.0, |sum, c| sum * thrust + c),
        }
    }

    #[inline(always)]
    pub(crate) fn deficit_lanes<S: Simd>(self, thrust: Lanes<S>) -> Lanes<S> {
        match self {
            Self::Momentum => 1.0 - (1.0 - thrust).max(0.0).sqrt(),
            Self::Madsen => polynomial(thrust, MADSEN.map(|c| 2.0 * c as f32)),
        }
    }

    /// The slope of the deficit against thrust, where the deficit is below 1.
    #[inline(always)]
    pub(crate) fn slope_lanes<S: Simd>(self, thrust: Lanes<S>, deficit: Lanes<S>) -> Lanes<S> {
        match self {
            Self::Momentum => 0.5 / (1.0 - deficit),
            Self::Madsen => polynomial(
                thrust,
                [2.0 * MADSEN[1] as f32, 4.0 * MADSEN[2] as f32, 6.0 * MADSEN[3] as f32],
            ),
        }
    }
}

/// The two figures that a model derives from a turbine's thrust, once for all its wakes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Source<T> {
    /// How deep the wake is.
    pub(crate) strength: T,
    /// How wide it starts, in metres.
    pub(crate) width: T,
}

/// A rotor's radius, and the height of its hub.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Disc {
    pub(crate) radius: f64,
    pub(crate) height: f64,
}

/// The f64 definition of one wake, `x` metres downwind of its source and `y >= 0` across.
pub(crate) trait Profile: Copy {
    /// The same model for the wake of one rotor on another.
    fn between(self, source: Disc, target: Disc) -> Self;

    fn source(&self, thrust: f64) -> Source<f64>;

    /// No wake from this source reaches a hub further across than this.
    fn half_width(&self, source: Source<f64>, x: f64) -> f64;

    /// The deficit, as a share of the free speed, for each of the sources.
    fn deficits(&self, sources: &[Source<f64>], x: f64, y: f64, deficits: &mut [f64]);
}

/// The same wake, eight at a time in f32.
pub(crate) trait LaneProfile: Profile {
    /// Whether the wake also acts upwind of its source.
    const UPWIND: bool = false;

    fn source_lanes<S: Simd>(&self, thrust: Lanes<S>) -> Source<Lanes<S>>;

    fn half_width_lanes<S: Simd>(&self, source: Source<Lanes<S>>, x: Lanes<S>) -> Lanes<S>;

    /// The caller discards the lanes in which `x` is not downwind, unless `UPWIND`.
    fn deficit_lanes<S: Simd>(
        &self,
        source: Source<Lanes<S>>,
        x: Lanes<S>,
        y: Lanes<S>,
    ) -> Lanes<S>;

    /// Several rows of deficits. A model may take them through each step together, so that the
    /// processor has one row's arithmetic to do while it waits for another's.
    #[inline(always)]
    fn deficit_rows<S: Simd, const N: usize>(
        &self,
        sources: [Source<Lanes<S>>; N],
        mut x: [Lanes<S>; N],
        y: [Lanes<S>; N],
    ) -> [Lanes<S>; N] {
        for row in 0..N {
            x[row] = self.deficit_lanes(sources[row], x[row], y[row]);
        }
        x
    }

    /// The deficit, and its slopes along `x` and `y`. By default they are differences over a few
    /// metres, which also gives the edge of a top hat a slope.
    #[inline(always)]
    fn slope_lanes<S: Simd>(
        &self,
        source: Source<Lanes<S>>,
        x: Lanes<S>,
        y: Lanes<S>,
    ) -> [Lanes<S>; 3] {
        let step = source.width * 0.05;
        let outer = self.deficit_lanes(source, x, y + step);
        let inner = self.deficit_lanes(source, x, (y - step).abs());
        let further = self.deficit_lanes(source, x + step, y + step);
        let per_metre = 1.0 / step;
        [(outer + inner) * 0.5, (further - outer) * per_metre, (outer - inner) * 0.5 * per_metre]
    }

    /// Whether the deficit is `strength` times a figure that thrust does not change.
    fn is_separable(&self) -> bool {
        false
    }
}

/// A wake model fitted to a turbine.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Shape {
    Jensen(jensen::Jensen),
    Gaussian(gaussian::Gaussian),
    TurboPark(turbopark::TurboPark),
    Park(park::Park),
}

/// Evaluates `$body` with `$profile` bound to the model inside a [`Shape`].
macro_rules! with_profile {
    ($shape:expr, $profile:ident => $body:expr) => {
        match $shape {
            $crate::wake::Shape::Jensen($profile) => $body,
            $crate::wake::Shape::Gaussian($profile) => $body,
            $crate::wake::Shape::TurboPark($profile) => $body,
            $crate::wake::Shape::Park($profile) => $body,
        }
    };
}
pub(crate) use with_profile;

/// The exponent y²/2σ² past which a Gaussian's tail is dropped.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tail {
    pub(crate) exact: f64,
    pub(crate) lanes: f32,
}

impl Wake {
    pub(crate) fn is_local(&self) -> bool {
        matches!(self.deficit, Deficit::Gaussian { local: true, .. })
    }
}

impl Farm {
    /// Whether a wake's depth, as a share of the free speed, is the same at every speed.
    pub(crate) fn is_steady(&self) -> bool {
        matches!(self.turbine.thrust, Thrust::Constant(_))
            && !self.wake.is_local()
            && !self.is_varied()
    }

    /// A rotor and a thrust whose wake is no narrower than any in the farm.
    pub(crate) fn widest_source(&self) -> (Disc, f64) {
        let turbines = self.fleet.kinds_in_use().map(|kind| self.kind(kind).0);
        turbines.fold((self.turbine.disc(), 0.0), |(disc, thrust), turbine| {
            let radius = disc.radius.max(turbine.disc().radius);
            (Disc { radius, ..disc }, turbine.peak_thrust().max(thrust))
        })
    }

    /// The wake model, fitted to the main type.
    pub(crate) fn shape(&self, petals: &[Petal]) -> Shape {
        let (Disc { radius, height }, induction) = (self.turbine.disc(), self.wake.induction);
        // Where a bin's speed sits on a step in the turbine's curve, the faintest wake counts.
        let on_a_step =
            self.fleet.kinds_in_use().map(|kind| self.kind(kind)).any(|(turbine, speedup)| {
                petals
                    .iter()
                    .flat_map(|petal| &petal.speeds)
                    .any(|bin| turbine.jumps_at(bin.0 * speedup))
            });
        let (exact, lanes) = match self.wake.superposition {
            Superposition::Nearest => (2.0, 2.0),
            _ if on_a_step => (36.0, 36.0),
            Superposition::Linear => (19.0, 10.0),
            // Over many speeds and directions, faint wakes cannot be lined up to matter.
            Superposition::Squared if !self.is_steady() && petals.len() >= 180 => (14.0, 6.5),
            Superposition::Squared | Superposition::Max => (14.0, 7.5),
        };
        let tail = Tail { exact, lanes };
        let gaussian = |expansion: f64, fixed_width: bool| {
            Shape::Gaussian(gaussian::Gaussian { radius, induction, expansion, fixed_width, tail })
        };
        match self.wake.deficit {
            Deficit::Jensen { expansion, initial_radius, rotor } => Shape::Jensen(jensen::Jensen {
                radius,
                target: radius,
                induction,
                expansion,
                initial_radius,
                rotor,
            }),
            Deficit::Gaussian { expansion, .. } => gaussian(expansion, false),
            Deficit::Iea37 => gaussian(Deficit::GAUSSIAN_EXPANSION, true),
            Deficit::TurboPark { turbulence } => Shape::TurboPark(turbopark::TurboPark {
                radius,
                induction,
                target: radius,
                heights: height * height,
                turbulence,
                tail,
            }),
            Deficit::Park { expansion } => Shape::Park(park::Park { radius, induction, expansion }),
        }
    }
}

impl Deficit {
    /// The expansion of IEA Wind Task 37, and the default for a Gaussian wake.
    pub const GAUSSIAN_EXPANSION: f64 = 0.032_455_5;

    /// Frandsen's expansion of a top-hat wake over ground of this roughness.
    pub fn expansion_over(roughness: f64, hub_height: f64) -> f64 {
        0.5 / libm::log(hub_height / roughness)
    }
}
