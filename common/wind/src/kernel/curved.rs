//! The kernel for a thrust curve. A sparse list of wakes is built once for each direction and its
//! opposite, in which the same turbines meet with their parts exchanged.

use fearless_simd::prelude::*;

use super::curves::{Curves, ROWS};
use super::geometry::Geometry;
use super::lanes::{WIDTH, splat, total};
use super::path::dispatch;
use super::ranks::Ranks;
use super::steady::Steady;
use super::sweep::Sweep;
use crate::wake::{LaneProfile, with_profile};
use crate::{Model, Superposition};

/// A loss of less than this share of the power, at a speed on the plateau, counts as none.
const UNHARMED: f32 = 1e-4;

#[derive(Debug)]
pub(super) struct Curved {
    local: bool,
    peak_thrust: f32,
    curves: Curves,
}

impl Curved {
    pub(super) fn new(model: &Model) -> Self {
        Self {
            local: model.farm().wake.is_local(),
            peak_thrust: model.farm().turbine.peak_thrust() as f32,
            curves: Curves::new(model, 0),
        }
    }

    pub(super) fn power_kw(&self, steady: &Steady, places: &[[f32; 2]]) -> f64 {
        // The usual rule gets a copy of the loops with no branch in them.
        const USUAL: (Superposition, bool) = (Superposition::Squared, false);
        let loss = with_profile!(steady.shape, profile => dispatch!(steady.path, simd => {
            match (steady.superposition, self.local) {
                USUAL => self.loss(simd, profile, steady, places, USUAL),
                rule => self.loss(simd, profile, steady, places, rule),
            }
        }));
        steady.free_kw * places.len() as f64 - loss
    }

    #[inline(always)]
    fn loss<S: Simd, P: LaneProfile>(
        &self,
        simd: S,
        profile: P,
        steady: &Steady,
        places: &[[f32; 2]],
        rule: (Superposition, bool),
    ) -> f64 {
        let widest = profile.source_lanes(splat(simd, self.peak_thrust));
        let (mut geometry, mut ranks) = (Geometry::new(places), Ranks::new(places.len()));
        let mut sweep = Sweep::new(simd, profile, &self.curves, rule, places.len());
        let mut loss = 0.0;
        for (forward, petals) in steady.axes.winds() {
            geometry.sort(forward);
            geometry.find_wakes(profile, widest, steady.reach);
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
