//! The kernel for wakes whose depth does not depend on speed, with directions in the lanes.

use fearless_simd::prelude::*;

use super::axes::Axes;
use super::bells;
use super::hits::Hits;
use super::lanes::{Row, WIDTH, Wakes, deficit, splat, total};
use super::pairs::{Meetings, Pairs};
use super::path::dispatch;
use super::response::Response;
use crate::rose::Petal;
use crate::wake::{HAIR, LaneProfile, Shape, with_profile};
use crate::{Model, SimdPath, Superposition, Turbine};

/// One block's figures in its forward and its backward winds.
pub(super) type Sides = [Row; 2];

#[derive(Debug)]
pub(super) struct Steady {
    pub(super) path: SimdPath,
    pub(super) shape: Shape,
    pub(super) superposition: Superposition,
    pub(super) axes: Axes,
    pub(super) response: Response,
    /// One turbine's mean power without wakes.
    pub(super) free_kw: f64,
    thrust: f32,
    pub(super) reach: f32,
}

/// The thrust at the speeds where wakes cost the most power.
pub(super) fn typical_thrust(model: &Model, turbine: &Turbine) -> f64 {
    let (mut sum, mut weight) = (0.0, 0.0);
    for &(speed, share) in model.petals().iter().flat_map(|petal| &petal.speeds) {
        let loss = share * (turbine.power_kw(speed) - turbine.power_kw(0.9 * speed)).max(0.0);
        sum += loss * turbine.thrust_at(0.95 * speed);
        weight += loss;
    }
    if sum > 0.0 { sum / weight } else { turbine.peak_thrust() }
}

impl Steady {
    pub(super) fn new(model: &Model, path: SimdPath) -> Self {
        let (wake, turbine) = (&model.farm().wake, &model.farm().turbine);
        let steady = model.farm().is_steady();
        let thrust = if steady { turbine.peak_thrust() } else { typical_thrust(model, turbine) };
        // With thrust frozen, each speed still feels the deficit in proportion to its own thrust.
        let frozen = |petal: &Petal, deficit: f64| {
            let power = |&(speed, share): &(f64, f64)| {
                let ratio = turbine.thrust_at(speed * (1.0 - deficit / 2.0)) / thrust.max(1e-9);
                share * turbine.power_kw(speed * (1.0 - deficit * ratio))
            };
            if steady {
                petal.power_kw(turbine, deficit)
            } else {
                petal.speeds.iter().map(power).sum()
            }
        };
        let axes = Axes::new(model.petals());
        Self {
            path,
            shape: model.shape(),
            superposition: wake.superposition,
            response: Response::new(&axes, model.petals(), frozen),
            axes,
            free_kw: model.free_kw(),
            thrust: thrust as f32,
            reach: wake.reach.map_or(f32::INFINITY, |reach| (reach + HAIR) as f32),
        }
    }

    pub(super) fn power_kw(&self, places: &[[f32; 2]]) -> f64 {
        self.power_under(places.len(), &self.totals(places, self.superposition), self.superposition)
    }

    /// The power of `turbines` whose combined wakes are `totals`.
    pub(super) fn power_under(
        &self,
        turbines: usize,
        totals: &[Sides],
        rule: Superposition,
    ) -> f64 {
        let loss = dispatch!(self.path, simd => {
            let mut loss = 0.0;
            for own in totals.chunks(self.axes.blocks.len().max(1)) {
                loss += self.loss(simd, own, rule);
            }
            loss
        });
        self.free_kw * turbines as f64 - loss
    }

    /// The combined wakes at each turbine, block by block.
    pub(super) fn totals(&self, places: &[[f32; 2]], superposition: Superposition) -> Vec<Sides> {
        let fills_a_block = (WIDTH - 2..=WIDTH).contains(&self.axes.forward.len());
        match (self.shape, superposition) {
            (Shape::Gaussian(bell), Superposition::Squared)
                if fills_a_block && self.reach.is_infinite() =>
            {
                dispatch!(self.path, simd => bells::totals(&self.pairs(simd, bell), places))
            }
            _ => self.undoable_totals(places, superposition),
        }
    }

    /// The same, from the very terms that a field takes out again when a turbine moves.
    pub(super) fn undoable_totals(
        &self,
        places: &[[f32; 2]],
        superposition: Superposition,
    ) -> Vec<Sides> {
        let mut totals = vec![Sides::default(); places.len() * self.axes.blocks.len()];
        let squared = superposition == Superposition::Squared;
        if self.axes.is_coarse() && (squared || superposition == Superposition::Linear) {
            with_profile!(self.shape, profile => dispatch!(self.path, simd => {
                Hits::combine(&self.pairs(simd, profile), places, squared, &mut totals);
            }));
            return totals;
        }
        with_profile!(self.shape, profile => dispatch!(self.path, simd => {
            let pairs = self.pairs(simd, profile);
            // The usual rule gets a copy of the loop with no branch in it.
            match superposition {
                Superposition::Squared => combine(&pairs, places, Superposition::Squared, &mut totals),
                other => combine(&pairs, places, other, &mut totals),
            }
        }));
        totals
    }

    /// The power that one turbine loses to its combined wakes.
    #[inline(always)]
    pub(super) fn loss<S: Simd>(
        &self,
        simd: S,
        own: &[Sides],
        superposition: Superposition,
    ) -> f64 {
        let mut loss = splat(simd, 0.0);
        for (side, row) in own.as_flattened().iter().enumerate() {
            loss += self.response.loss(side, deficit(superposition, row.load(simd))).0;
        }
        total(loss)
    }

    #[inline(always)]
    pub(super) fn pairs<S: Simd, P: LaneProfile>(&self, simd: S, profile: P) -> Pairs<'_, S, P> {
        Pairs {
            simd,
            steady: self,
            profile,
            source: profile.source_lanes(splat(simd, self.thrust)),
        }
    }
}

#[inline(always)]
fn combine<S: Simd, P: LaneProfile>(
    pairs: &Pairs<'_, S, P>,
    places: &[[f32; 2]],
    superposition: Superposition,
    totals: &mut [Sides],
) {
    let (simd, blocks) = (pairs.simd, pairs.steady.axes.blocks.len());
    let tracked = superposition == Superposition::Nearest;
    let mut nearest = vec![[Row([f32::INFINITY; 8]); 2]; if tracked { totals.len() } else { 0 }];
    let mut meetings = Meetings::default();
    for (own, &from) in places.iter().enumerate() {
        pairs.meet(from, &places[..own], &mut meetings);
        for (other, block) in meetings.iter() {
            let offset = [places[other][0] - from[0], places[other][1] - from[1]];
            let distance =
                if tracked { (offset[0] * offset[0] + offset[1] * offset[1]).sqrt() } else { 0.0 };
            let [forward, backward] = pairs.deficits(block, offset);
            for (turbine, deficits) in [(other, [forward, backward]), (own, [backward, forward])] {
                let index = turbine * blocks + block;
                for (side, row) in totals[index].iter_mut().enumerate() {
                    let mut wakes = Wakes { total: row.load(simd), ..Wakes::none(simd) };
                    if tracked {
                        wakes.nearest = nearest[index][side].load(simd);
                    }
                    wakes.add(superposition, deficits[side], distance);
                    row.store(wakes.total);
                    if tracked {
                        nearest[index][side].store(wakes.nearest);
                    }
                }
            }
        }
    }
}
