//! The kernel for a thrust curve. A sparse list of wakes is built once for each direction and its
//! opposite, in which the same turbines meet with their parts exchanged.

use fearless_simd::prelude::*;

use super::axes::Axes;
use super::curves::{Curves, ROWS};
use super::geometry::Geometry;
use super::lanes::{WIDTH, splat, total};
use super::path::dispatch;
use super::ranks::Ranks;
use super::sweep::Sweep;
use crate::wake::{HAIR, LaneProfile, Shape, with_profile};
use crate::{Model, SimdPath, Superposition};

/// A loss of less than this share of the power, at a speed on the plateau, counts as none.
const UNHARMED: f32 = 1e-4;

#[derive(Debug)]
pub(super) struct Curved {
    path: SimdPath,
    shape: Shape,
    superposition: Superposition,
    local: bool,
    reach: f32,
    peak_thrust: f32,
    free_kw: f64,
    curves: Curves,
    /// Each axis's forward wind, and the places of its two winds among the directions.
    axes: Vec<([f32; 2], [Option<usize>; 2])>,
}

impl Curved {
    pub(super) fn new(model: &Model, path: SimdPath) -> Self {
        let (wake, turbine) = (&model.farm().wake, &model.farm().turbine);
        Self {
            path,
            shape: model.shape(),
            superposition: wake.superposition,
            local: wake.is_local(),
            reach: wake.reach.map_or(f32::INFINITY, |reach| (reach + HAIR) as f32),
            peak_thrust: turbine.peak_thrust() as f32,
            free_kw: model.free_kw(),
            curves: Curves::new(model, 0),
            axes: Axes::new(model.petals()).winds().collect(),
        }
    }

    pub(super) fn power_kw(&self, places: &[[f32; 2]]) -> f64 {
        let loss = with_profile!(self.shape, profile => dispatch!(self.path, simd => {
            // The usual rule gets a copy of the loops with no branch in them.
            match (self.superposition, self.local) {
                (Superposition::Squared, false) => self.loss(simd, profile, places, (Superposition::Squared, false)),
                rule => self.loss(simd, profile, places, rule),
            }
        }));
        self.free_kw * places.len() as f64 - loss
    }

    #[inline(always)]
    fn loss<S: Simd, P: LaneProfile>(
        &self,
        simd: S,
        profile: P,
        places: &[[f32; 2]],
        rule: (Superposition, bool),
    ) -> f64 {
        let widest = profile.source_lanes(splat(simd, self.peak_thrust));
        let (mut geometry, mut ranks) = (Geometry::new(places), Ranks::new(places.len()));
        let mut sweep = Sweep::new(simd, profile, &self.curves, rule, places.len());
        let mut loss = 0.0;
        for &(forward, petals) in &self.axes {
            geometry.sort(forward);
            geometry.find_wakes(profile, widest, self.reach);
            ranks.form(&geometry);
            for (side, petal) in petals.into_iter().enumerate() {
                let Some(petal) = petal else { continue };
                for (batch, is_level) in &self.curves.directions[petal].batches {
                    let lost = match side {
                        0 => sweep.forward(&geometry, &ranks, batch),
                        _ => sweep.backward(&geometry, &ranks, batch),
                    };
                    for (lost, speeds) in lost.iter().zip(batch) {
                        loss += total(*lost * speeds.share.load(simd));
                    }
                    let top_kw = batch[ROWS - 1].power.0[WIDTH - 1] * places.len() as f32;
                    if *is_level && lost[ROWS - 1][WIDTH - 1].abs() <= UNHARMED * top_kw {
                        break;
                    }
                }
            }
        }
        loss
    }
}
