//! The neighbours' wakes, as the guide sees them: frozen, and on a rotor of the main type.

use fearless_simd::prelude::*;

use super::lanes::{splat, total};
use super::pairs::{Meetings, Pairs};
use super::path::dispatch;
use super::steady::{Sides, typical_thrust};
use crate::wake::{Disc, LaneProfile, with_profile};
use crate::{Kernel, Model, Point, Superposition};

/// The step of a slope, in rotor radii.
const STEP: f64 = 0.05;

/// The neighbours of one type.
#[derive(Debug)]
pub(super) struct Ambient {
    pub(super) places: Vec<[f32; 2]>,
    discs: [Disc; 2],
    thrust: f32,
}

impl Ambient {
    pub(super) fn of(model: &Model, place: impl Fn(Point) -> [f32; 2]) -> Vec<Self> {
        let farm = model.farm();
        let of_kind = |kind: usize| {
            let (turbine, own) = (farm.kind(kind).0, farm.fleet.neighbours.iter());
            Self {
                places: own.filter(|own| own.kind == kind).map(|own| place(own.position)).collect(),
                discs: [turbine.disc(), farm.turbine.disc()],
                thrust: typical_thrust(model, turbine) as f32,
            }
        };
        farm.fleet.kinds_in_use().map(of_kind).filter(|kind| !kind.places.is_empty()).collect()
    }

    #[inline(always)]
    fn add<S: Simd, P: LaneProfile>(
        &self,
        pairs: Pairs<'_, S, P>,
        place: [f32; 2],
        squared: bool,
        (meetings, totals): (&mut Meetings, &mut [Sides]),
    ) {
        let profile = pairs.profile.between(self.discs[0], self.discs[1]);
        let source = profile.source_lanes(splat(pairs.simd, self.thrust));
        let pairs = Pairs { profile, source, ..pairs };
        pairs.meet(place, &self.places, meetings);
        for (other, block) in meetings.iter() {
            let offset = [place[0] - self.places[other][0], place[1] - self.places[other][1]];
            for (row, wake) in totals[block].iter_mut().zip(pairs.deficits(block, offset)) {
                row.add(if squared { wake * wake } else { wake });
            }
        }
    }
}

impl Kernel {
    /// Adds the neighbours' wakes at `place` to one turbine's `totals`.
    pub(super) fn add_ambient(
        &self,
        place: [f32; 2],
        meetings: &mut Meetings,
        totals: &mut [Sides],
    ) {
        let (steady, squared) =
            (&self.steady, self.guide_superposition() == Superposition::Squared);
        for ambient in &self.ambient {
            with_profile!(steady.shape, profile => dispatch!(steady.path, simd => {
                ambient.add(steady.pairs(simd, profile), place, squared, (meetings, totals));
            }));
        }
    }

    /// The same for each of `places`.
    pub(super) fn add_all_ambient(&self, places: &[[f32; 2]], totals: &mut [Sides]) {
        let (mut meetings, blocks) = (Meetings::default(), self.steady.axes.blocks.len().max(1));
        for (&place, own) in places.iter().zip(totals.chunks_mut(blocks)) {
            self.add_ambient(place, &mut meetings, own);
        }
    }

    /// The kW that a turbine at `place` gains for each metre east and north, by leaving the
    /// neighbours' wakes. `weights` are those of the gradient.
    pub(super) fn ambient_pull(&self, place: [f32; 2], weights: &[Sides]) -> Point {
        let Some(first) = self.ambient.first() else { return Point::default() };
        let (step, mut meetings) = (STEP * first.discs[1].radius, Meetings::default());
        let mut harm = |[east, north]: [f64; 2]| {
            let mut terms = vec![Sides::default(); weights.len()];
            let moved = [place[0] + east as f32, place[1] + north as f32];
            self.add_ambient(moved, &mut meetings, &mut terms);
            dispatch!(self.steady.path, simd => {
                let mut harm = splat(simd, 0.0);
                for (term, weight) in terms.as_flattened().iter().zip(weights.as_flattened()) {
                    harm += term.load(simd) * weight.load(simd);
                }
                total(harm)
            })
        };
        // A square changes twice as fast as its wake times the wake's own slope.
        let per_term = if self.guide_superposition() == Superposition::Squared { 0.5 } else { 1.0 };
        let east = harm([-step, 0.0]) - harm([step, 0.0]);
        Point::new(east, harm([0.0, -step]) - harm([0.0, step])) * (per_term / (2.0 * step))
    }
}
