//! The kernel for a thrust curve: each direction's sparse list of wakes is built once, and its
//! turbines are then taken in downwind order with speeds in the lanes.

use fearless_simd::prelude::*;

use super::curves::{Caster, Curves, ROWS, Speeds, within};
use super::geometry::Geometry;
use super::lanes::{Lanes, WIDTH, Wakes, deficit, splat, total};
use super::path::dispatch;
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
        let one = splat(simd, 1.0);
        let widest = profile.source_lanes(splat(simd, self.peak_thrust));
        let mut casters = vec![[Caster { source: widest, left: one }; ROWS]; places.len().max(1)];
        let mut geometry = Geometry::new(places);
        let mut loss = 0.0;
        for direction in &self.curves.directions {
            geometry.sort(direction.downwind);
            geometry.find_wakes(profile, widest, self.reach);
            for (batch, is_level) in &direction.batches {
                let lost = self.sweep(profile, &geometry, batch, rule, &mut casters);
                for (lost, speeds) in lost.iter().zip(batch) {
                    loss += total(*lost * speeds.share.load(simd));
                }
                let top_kw = batch[ROWS - 1].power.0[WIDTH - 1] * places.len() as f32;
                if *is_level && lost[ROWS - 1][WIDTH - 1].abs() <= UNHARMED * top_kw {
                    break;
                }
            }
        }
        loss
    }

    /// The power that each speed of a batch loses on its way through the farm.
    #[inline(always)]
    fn sweep<S: Simd, P: LaneProfile>(
        &self,
        profile: P,
        geometry: &Geometry,
        batch: &[Speeds; ROWS],
        (superposition, local): (Superposition, bool),
        casters: &mut [[Caster<S>; ROWS]],
    ) -> [Lanes<S>; ROWS] {
        let simd = casters[0][0].left.simd;
        let mut free = casters[0];
        for (caster, speeds) in free.iter_mut().zip(batch) {
            *caster = Caster {
                source: profile.source_lanes(speeds.thrust.load(simd)),
                left: splat(simd, 1.0),
            };
        }
        let (mut loss, mut start) = ([splat(simd, 0.0); ROWS], 0);
        for (turbine, &end) in geometry.ends.iter().enumerate() {
            if start == end {
                casters[turbine] = free;
                continue;
            }
            let mut wakes = [Wakes::none(simd); ROWS];
            let (xs, ys) = (&geometry.x[start..end], &geometry.y[start..end]);
            let footprints = &geometry.footprints[start..end];
            for (wake, &source) in geometry.sources[start..end].iter().enumerate() {
                let (x, y) = (xs[wake], ys[wake]);
                let distance = if superposition == Superposition::Nearest {
                    (x * x + y * y).sqrt()
                } else {
                    0.0
                };
                let [one, other] = &casters[source as usize];
                let deficits = if profile.is_separable() {
                    let footprint = footprints[wake];
                    [one.source.strength * footprint, other.source.strength * footprint]
                } else {
                    let (x, y) = ([splat(simd, x); ROWS], [splat(simd, y); ROWS]);
                    profile.deficit_rows([one.source, other.source], x, y)
                };
                for ((wakes, caster), deficit) in wakes.iter_mut().zip([one, other]).zip(deficits) {
                    wakes.add(
                        superposition,
                        if local { deficit * caster.left } else { deficit },
                        distance,
                    );
                }
            }
            start = end;
            // The rows take each step together, as in `deficit_rows`.
            let deficits =
                [deficit(superposition, wakes[0].total), deficit(superposition, wakes[1].total)];
            let positions = [
                batch[0].position.load(simd) * (1.0 - deficits[0]),
                batch[1].position.load(simd) * (1.0 - deficits[1]),
            ];
            let found = [self.curves.look_up(positions[0]), self.curves.look_up(positions[1])];
            for (row, caster) in casters[turbine].iter_mut().enumerate() {
                let (deficit, (power, thrust), speeds) = (deficits[row], found[row], &batch[row]);
                loss[row] += speeds.power.load(simd) - within(deficit, &speeds.power_window, power);
                let source = profile.source_lanes(within(deficit, &speeds.thrust_window, thrust));
                *caster = Caster { source, left: 1.0 - deficit };
            }
        }
        loss
    }
}
