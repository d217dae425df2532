//! The kernel for a farm with several types, neighbours or a wind map. It takes each direction's
//! turbines one by one in downwind order, and looks up each one's type and its own wind.

use fearless_simd::prelude::*;

use super::curves::{Caster, Curves, ROWS, within};
use super::geometry::Geometry;
use super::lanes::{Lanes, Row, Wakes, deficit, splat, total};
use super::path::dispatch;
use crate::rose::LocalWind;
use crate::wake::{Disc, LaneProfile, with_profile};
use crate::{Kernel, Model, Point, Superposition};

#[derive(Debug)]
struct Kind {
    curves: Curves,
    disc: Disc,
    speedup: f32,
}

#[derive(Debug)]
pub(super) struct Varied(Vec<Kind>);

/// One layout, with its neighbours after it.
struct Stand<'a> {
    model: &'a Model,
    places: Vec<[f32; 2]>,
    kinds: Vec<usize>,
    own: usize,
    /// With a map: for each of its own turbines and each sector, the shares of the speeds.
    masses: Vec<Vec<Vec<Row>>>,
    is_one_kind: bool,
}

impl Varied {
    pub(super) fn new(model: &Model) -> Self {
        let kind = |kind: usize| {
            let (turbine, speedup) = model.farm().kind(kind);
            Kind { curves: Curves::new(model, kind), disc: turbine.disc(), speedup: speedup as f32 }
        };
        Self((0..=model.farm().fleet.others.len()).map(kind).collect())
    }

    pub(super) fn power_kw(&self, kernel: &Kernel, model: &Model, layout: &[Point]) -> f64 {
        let (points, kinds) = model.farm().fleet.with_neighbours(layout);
        let rows = |wind: &LocalWind| {
            wind.masses().map(|masses| Row::pack(masses.iter().copied(), 0.0)).collect()
        };
        let stand = Stand {
            model,
            places: kernel.places(&points),
            is_one_kind: kinds.iter().all(|&kind| kind == 0),
            kinds,
            own: layout.len(),
            masses: model.local_winds(layout).iter().map(rows).collect(),
        };
        let steady = &kernel.steady;
        with_profile!(steady.shape, profile => dispatch!(steady.path, simd => {
            self.power(simd, profile, &stand, steady.reach)
        }))
    }

    #[inline(always)]
    fn power<S: Simd, P: LaneProfile>(
        &self,
        simd: S,
        profile: P,
        stand: &Stand<'_>,
        reach: f32,
    ) -> f64 {
        let (largest, thrust) = stand.model.farm().widest_source();
        let profile = profile.between(largest, largest);
        let source = profile.source_lanes(splat(simd, thrust as f32));
        let mut casters =
            vec![[Caster { source, left: splat(simd, 1.0) }; ROWS]; stand.places.len()];
        let (mut geometry, mut power) = (Geometry::new(&stand.places), 0.0);
        for (petal, direction) in self.0[0].curves.directions.iter().enumerate() {
            geometry.sort(direction.downwind);
            geometry.find_wakes(profile, source, reach);
            for batch in 0..direction.batches.len() {
                power += total(self.sweep(profile, stand, &geometry, [petal, batch], &mut casters));
            }
        }
        power
    }

    /// What one batch of one direction's speeds adds to the mean power.
    #[inline(always)]
    fn sweep<S: Simd, P: LaneProfile>(
        &self,
        profile: P,
        stand: &Stand<'_>,
        geometry: &Geometry,
        [petal, batch]: [usize; 2],
        casters: &mut [[Caster<S>; ROWS]],
    ) -> Lanes<S> {
        let (simd, wake) = (casters[0][0].left.simd, &stand.model.farm().wake);
        let (rule, parts) = (wake.superposition, &stand.model.petals()[petal].parts);
        let (mut sum, mut start) = (splat(simd, 0.0), 0);
        for (turn, &end) in geometry.ends.iter().enumerate() {
            let turbine = geometry.turbine(turn);
            let (own, mut wakes) = (&self.0[stand.kinds[turbine]], [Wakes::none(simd); ROWS]);
            for hit in start..end {
                let (source, x, y) =
                    (geometry.sources[hit] as usize, geometry.x[hit], geometry.y[hit]);
                let [one, other] = &casters[source];
                let deficits = if stand.is_one_kind && profile.is_separable() {
                    let footprint = geometry.footprints[hit];
                    [one.source.strength * footprint, other.source.strength * footprint]
                } else {
                    let caster = self.0[stand.kinds[geometry.turbine(source)]].disc;
                    let rise = (own.disc.height - caster.height) as f32;
                    let y = if rise == 0.0 { y } else { (y * y + rise * rise).sqrt() };
                    let (x, y) = ([splat(simd, x); ROWS], [splat(simd, y); ROWS]);
                    profile.between(caster, own.disc).deficit_rows([one.source, other.source], x, y)
                };
                let distance =
                    if rule == Superposition::Nearest { (x * x + y * y).sqrt() } else { 0.0 };
                for ((wakes, caster), deficit) in wakes.iter_mut().zip([one, other]).zip(deficits) {
                    wakes.add(rule, deficit * caster.left * (1.0 / own.speedup), distance);
                }
            }
            let rows = &own.curves.directions[petal].batches[batch].0;
            for (row, (speeds, caster)) in rows.iter().zip(&mut casters[turn]).enumerate() {
                let deficit = deficit(rule, wakes[row].total);
                let (mut power, mut thrust) = (speeds.power.load(simd), speeds.thrust.load(simd));
                if start < end {
                    let found = own.curves.look_up(speeds.position.load(simd) * (1.0 - deficit));
                    power = within(deficit, &speeds.power_window, found.0);
                    thrust = within(deficit, &speeds.thrust_window, found.1);
                }
                let left = if wake.is_local() { 1.0 - deficit } else { splat(simd, 1.0) };
                let source = profile.between(own.disc, own.disc).source_lanes(thrust);
                *caster = Caster { source, left: left * own.speedup };
                if let Some(sectors) = stand.masses.get(turbine) {
                    for &(sector, share) in parts {
                        if let Some(masses) = sectors[sector].get(batch * ROWS + row) {
                            sum += power * masses.load(simd) * share as f32;
                        }
                    }
                } else if turbine < stand.own {
                    sum += power * speeds.share.load(simd);
                }
            }
            start = end;
        }
        sum
    }
}
