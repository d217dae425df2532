//! Which turbines wake which, in one direction.

use fearless_simd::prelude::*;

use super::lanes::{Lanes, Row, WIDTH, splat};
use crate::wake::{HAIR, LaneProfile, Source};

/// The turbines whose hits on another fit in one word.
const WORD: usize = 64;

/// One direction's turbines in downwind order, and the wakes that reach each.
#[derive(Default)]
pub(super) struct Geometry {
    /// How far each is along the wind, where it stands, and its place in the layout.
    order: Vec<(f32, [f32; 2], u32)>,
    /// How far along and how far across, as rows and turbine by turbine.
    rows: Vec<[Row; 2]>,
    stances: Vec<[f32; 2]>,
    /// For each turbine, where its wakes end in the lists below.
    pub(super) ends: Vec<usize>,
    /// A turbine's sources are in downwind order.
    pub(super) sources: Vec<u32>,
    pub(super) targets: Vec<u32>,
    pub(super) x: Vec<f32>,
    pub(super) y: Vec<f32>,
    pub(super) footprints: Vec<f32>,
}

impl Geometry {
    pub(super) fn new(places: &[[f32; 2]]) -> Self {
        Self {
            order: places.iter().zip(0..).map(|(&place, turbine)| (0.0, place, turbine)).collect(),
            rows: vec![[Row::default(); 2]; places.len().div_ceil(WIDTH)],
            stances: vec![[0.0; 2]; places.len()],
            ends: vec![0; places.len()],
            ..Self::default()
        }
    }

    /// The place in the layout of the turbine that has this turn.
    #[inline(always)]
    pub(super) fn turbine(&self, turn: usize) -> usize {
        self.order[turn].2 as usize
    }

    /// The order of the previous direction is nearly right, which suits an insertion sort.
    #[inline(always)]
    pub(super) fn sort(&mut self, [east, north]: [f32; 2]) {
        let order = &mut self.order[..];
        for next in 0..order.len() {
            let (_, place @ [x, y], turbine) = order[next];
            let (along, mut slot) = (x * east + y * north, next);
            while slot > 0 && order[slot - 1].0 > along {
                order[slot] = order[slot - 1];
                slot -= 1;
            }
            order[slot] = (along, place, turbine);
        }
        for (&(along, [x, y], _), stance) in order.iter().zip(&mut self.stances) {
            *stance = [along, x * north - y * east];
        }
        for ([along, across], stances) in self.rows.iter_mut().zip(self.stances.chunks(WIDTH)) {
            for ((along, across), stance) in along.0.iter_mut().zip(&mut across.0).zip(stances) {
                [*along, *across] = *stance;
            }
        }
    }

    #[inline(always)]
    pub(super) fn find_wakes<S: Simd, P: LaneProfile>(
        &mut self,
        profile: P,
        widest: Source<Lanes<S>>,
        reach: f32,
    ) {
        let (simd, stances, mut count) = (widest.width.simd, &self.stances[..], 0);
        for ((target, &[along, across]), end) in stances.iter().enumerate().zip(&mut self.ends) {
            let room = count + target + WIDTH;
            if self.x.len() < room {
                self.sources.resize(2 * room, 0);
                self.targets.resize(2 * room, 0);
                for list in [&mut self.x, &mut self.y, &mut self.footprints] {
                    list.resize(2 * room, 1.0);
                }
            }
            let (sources, targets) = (&mut self.sources[..room], &mut self.targets[..room]);
            let (xs, ys) = (&mut self.x[..room], &mut self.y[..room]);
            for first in (0..target).step_by(WORD) {
                // Most rows have no hit, so each leaves only its bits.
                let (ahead, mut hits) = ((target - first).min(WORD), 0u64);
                for row in self.rows[first / WIDTH..(first + ahead).div_ceil(WIDTH)].iter().rev() {
                    let (x, y) = (along - row[0].load(simd), (across - row[1].load(simd)).abs());
                    hits =
                        hits << WIDTH | y.simd_lt(profile.half_width_lanes(widest, x)).to_bitmask();
                }
                hits &= u64::MAX >> (WORD - ahead);
                while hits != 0 {
                    let source = first + hits.trailing_zeros() as usize;
                    hits &= hits - 1;
                    let (x, y) = (along - stances[source][0], (across - stances[source][1]).abs());
                    if x > HAIR as f32 && (reach.is_infinite() || x * x + y * y <= reach * reach) {
                        (sources[count], targets[count]) = (source as u32, target as u32);
                        (xs[count], ys[count]) = (x, y);
                        count += 1;
                    }
                }
            }
            *end = count;
        }
        if profile.is_separable() {
            let unit = Source { strength: splat(simd, 1.0), ..widest };
            for start in (0..count).step_by(WIDTH) {
                let span = start..start + WIDTH;
                let x = Lanes::from_slice(simd, &self.x[span.clone()]);
                let y = Lanes::from_slice(simd, &self.y[span.clone()]);
                profile.deficit_lanes(unit, x, y).store_slice(&mut self.footprints[span]);
            }
        }
    }
}
