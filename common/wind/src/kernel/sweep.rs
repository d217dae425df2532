//! One wind's way through a farm with a thrust curve, rank by rank, with speeds in the lanes.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::curves::{Caster, Curves, ROWS, Speeds, within};
use super::geometry::Geometry;
use super::lanes::{Lanes, Wakes, deficit, splat};
use super::ranks::Ranks;
use crate::Superposition;
use crate::wake::LaneProfile;

/// The power that each speed of a batch loses.
type Losses<S> = [Lanes<S>; ROWS];

pub(super) struct Sweep<'a, S: Simd, P> {
    simd: S,
    profile: P,
    curves: &'a Curves,
    superposition: Superposition,
    local: bool,
    /// By turn. Between sweeps, no wake has reached any turbine.
    reached: Vec<[Wakes<S>; ROWS]>,
    casters: Vec<[Caster<S>; ROWS]>,
}

impl<'a, S: Simd, P: LaneProfile> Sweep<'a, S, P> {
    #[inline(always)]
    pub(super) fn new(
        simd: S,
        profile: P,
        curves: &'a Curves,
        (superposition, local): (Superposition, bool),
        turbines: usize,
    ) -> Self {
        let idle =
            Caster { source: profile.source_lanes(splat(simd, 0.0)), left: splat(simd, 1.0) };
        let reached = vec![[Wakes::none(simd); ROWS]; turbines];
        let casters = vec![[idle; ROWS]; turbines];
        Self { simd, profile, curves, superposition, local, reached, casters }
    }

    /// The wind for which `geometry` was made.
    #[inline(always)]
    pub(super) fn forward(
        &mut self,
        geometry: &Geometry,
        ranks: &Ranks,
        batch: &[Speeds; ROWS],
    ) -> Losses<S> {
        for (row, speeds) in batch.iter().enumerate() {
            let source = self.profile.source_lanes(speeds.thrust.load(self.simd));
            for &turn in ranks.unwaked() {
                self.casters[turn][row] = Caster { source, left: splat(self.simd, 1.0) };
            }
        }
        let mut losses = [splat(self.simd, 0.0); ROWS];
        for (turns, span) in ranks.iter() {
            self.cast(geometry, [&geometry.sources, &geometry.targets], span);
            self.slow(turns, batch, &mut losses);
        }
        losses
    }

    /// The opposite wind.
    #[inline(always)]
    pub(super) fn backward(
        &mut self,
        geometry: &Geometry,
        ranks: &Ranks,
        batch: &[Speeds; ROWS],
    ) -> Losses<S> {
        let mut losses = [splat(self.simd, 0.0); ROWS];
        for (turns, span) in ranks.iter().rev() {
            self.slow(turns, batch, &mut losses);
            self.cast(geometry, [&geometry.targets, &geometry.sources], span);
        }
        self.slow(ranks.unwaked(), batch, &mut losses);
        losses
    }

    /// Adds each wake in `span` to the turbine that it reaches.
    #[inline(always)]
    fn cast(&mut self, geometry: &Geometry, [from, to]: [&[u32]; 2], span: Range<usize>) {
        let Self { simd, profile, superposition, local, .. } = *self;
        let (casters, reached) = (&self.casters[..], &mut self.reached[..]);
        let (xs, ys) = (&geometry.x[span.clone()], &geometry.y[span.clone()]);
        let (footprints, to) = (&geometry.footprints[span.clone()], &to[span.clone()]);
        for (wake, &source) in from[span].iter().enumerate() {
            let (x, y) = (xs[wake], ys[wake]);
            let distance =
                if superposition == Superposition::Nearest { (x * x + y * y).sqrt() } else { 0.0 };
            let [one, other] = &casters[source as usize];
            let deficits = if profile.is_separable() {
                [one.source.strength * footprints[wake], other.source.strength * footprints[wake]]
            } else {
                let (x, y) = ([splat(simd, x); ROWS], [splat(simd, y); ROWS]);
                profile.deficit_rows([one.source, other.source], x, y)
            };
            let rows = reached[to[wake] as usize].iter_mut().zip([one, other]).zip(deficits);
            for ((wakes, caster), deficit) in rows {
                let deficit = if local { deficit * caster.left } else { deficit };
                wakes.add(superposition, deficit, distance);
            }
        }
    }

    /// Makes casters of turbines that all their wakes have reached, and adds what they lose.
    /// Each total becomes a deficit and then a thrust, in loops short enough to overlap.
    #[inline(always)]
    fn slow(&mut self, turns: &[usize], batch: &[Speeds; ROWS], losses: &mut Losses<S>) {
        let Self { simd, profile, curves, superposition, .. } = *self;
        let (casters, reached) = (&mut self.casters[..], &mut self.reached[..]);
        for &turn in turns {
            for wakes in &mut reached[turn] {
                wakes.total = deficit(superposition, wakes.total);
            }
        }
        for &turn in turns {
            for (row, wakes) in reached[turn].iter_mut().enumerate() {
                let (deficit, speeds) = (wakes.total, &batch[row]);
                let (power, thrust) = curves.look_up(speeds.position.load(simd) * (1.0 - deficit));
                losses[row] +=
                    speeds.power.load(simd) - within(deficit, &speeds.power_window, power);
                wakes.total = within(deficit, &speeds.thrust_window, thrust);
                casters[turn][row].left = 1.0 - deficit;
            }
        }
        for &turn in turns {
            for (caster, wakes) in casters[turn].iter_mut().zip(&mut reached[turn]) {
                caster.source = profile.source_lanes(wakes.total);
                *wakes = Wakes::none(simd);
            }
        }
    }
}
