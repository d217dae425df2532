//! Which turbines wake which, in one direction.

use fearless_simd::i32x8;
use fearless_simd::prelude::*;

use super::lanes::{Lanes, Row, WIDTH, splat};
use crate::wake::{HAIR, LaneProfile, Source};

/// One direction's turbines in downwind order, and the wakes that reach each.
#[derive(Default)]
pub(super) struct Geometry {
    order: Vec<(f32, u32)>,
    along: Vec<Row>,
    across: Vec<Row>,
    /// For each turbine, where its wakes end in the lists below.
    pub(super) ends: Vec<usize>,
    pub(super) sources: Vec<i32>,
    pub(super) x: Vec<f32>,
    pub(super) y: Vec<f32>,
    pub(super) footprints: Vec<f32>,
}

impl Geometry {
    /// The order of the previous direction is nearly right, which suits an insertion sort.
    #[inline(always)]
    pub(super) fn sort(&mut self, places: &[[f32; 2]], [east, north]: [f32; 2]) {
        self.order.extend((self.order.len()..places.len()).map(|index| (0.0, index as u32)));
        for next in 0..places.len() {
            let index = self.order[next].1;
            let [x, y] = places[index as usize];
            let (along, mut slot) = (x * east + y * north, next);
            while slot > 0 && self.order[slot - 1].0 > along {
                self.order[slot] = self.order[slot - 1];
                slot -= 1;
            }
            self.order[slot] = (along, index);
        }
        let rows = places.len().div_ceil(WIDTH);
        self.along.resize(rows, Row([1e9; WIDTH]));
        self.across.resize(rows, Row::default());
        for (slot, &(along, index)) in self.order.iter().enumerate() {
            let [x, y] = places[index as usize];
            self.along[slot / WIDTH].0[slot % WIDTH] = along;
            self.across[slot / WIDTH].0[slot % WIDTH] = x * north - y * east;
        }
    }

    #[inline(always)]
    pub(super) fn find_wakes<S: Simd, P: LaneProfile>(
        &mut self,
        profile: P,
        widest: Source<Lanes<S>>,
        reach: f32,
    ) {
        let simd = widest.width.simd;
        let (mut count, has_reach) = (0, reach.is_finite());
        self.ends.clear();
        for target in 0..self.order.len() {
            if self.x.len() < count + target + 2 * WIDTH {
                let length = 2 * (count + target + 2 * WIDTH);
                self.sources.resize(length, 0);
                for list in [&mut self.x, &mut self.y, &mut self.footprints] {
                    list.resize(length, 1.0);
                }
            }
            let (row, lane) = (target / WIDTH, target % WIDTH);
            let (along, across) = (self.along[row].0[lane], self.across[row].0[lane]);
            let end = count + target + WIDTH;
            let (sources, xs, ys) =
                (&mut self.sources[..end], &mut self.x[..end], &mut self.y[..end]);
            let mut turbines = i32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]);
            for (ahead, aside) in self.along.iter().zip(&self.across).take(target.div_ceil(WIDTH)) {
                let (x, y) = (along - ahead.load(simd), (across - aside.load(simd)).abs());
                let mut hit =
                    x.simd_gt(HAIR as f32) & y.simd_lt(profile.half_width_lanes(widest, x.abs()));
                if has_reach {
                    hit &= (x * x + y * y).simd_le(reach * reach);
                }
                let (found, x, y, span) = (
                    turbines.compress(hit),
                    x.compress(hit),
                    y.compress(hit),
                    count..count + WIDTH,
                );
                found.store_slice(&mut sources[span.clone()]);
                x.store_slice(&mut xs[span.clone()]);
                y.store_slice(&mut ys[span]);
                count += hit.to_bitmask().count_ones() as usize;
                turbines += WIDTH as i32;
            }
            self.ends.push(count);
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
