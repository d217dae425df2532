//! The wakes between one turbine and the others on a coarse rose, with pairs in the lanes.
//!
//! There a pair interacts along one axis at most, so directions in the lanes would waste seven
//! lanes in eight. The wakes that exist are gathered into full rows instead.

use fearless_simd::i32x8;
use fearless_simd::prelude::*;

use super::lanes::{Lanes, WIDTH, keep, offsets};
use super::pairs::Pairs;
use super::steady::Sides;
use crate::wake::LaneProfile;

/// One wind at one turbine, as a place among all the totals: the turbine, the block, the side and
/// the lane, from the high bits down. With one block or two, each has whole bits to itself.
#[derive(Clone, Copy)]
pub(super) struct Slot(pub(super) usize);

impl Slot {
    #[inline(always)]
    pub(super) fn turbine(self, blocks: usize) -> usize {
        self.0 >> (3 + blocks)
    }

    /// The same wind at the first turbine.
    #[inline(always)]
    pub(super) fn wind(self, blocks: usize) -> Self {
        Self(self.0 & (2 * WIDTH * blocks - 1))
    }

    /// The opposite wind at the first turbine.
    #[inline(always)]
    pub(super) fn opposite(self, blocks: usize) -> Self {
        Self(self.wind(blocks).0 ^ WIDTH)
    }

    #[inline(always)]
    pub(super) fn of(self, figures: &mut [Sides]) -> &mut f32 {
        &mut figures.as_flattened_mut()[self.0 / WIDTH].0[self.0 % WIDTH]
    }
}

/// The wakes that the turbine at hand casts. It feels each of them too, in the opposite wind.
#[derive(Default)]
pub(super) struct Hits {
    /// The slot of the other turbine that each wake falls on.
    labels: Vec<i32>,
    /// How far the other is downwind, and how far across the axis's forward wind.
    x: Vec<f32>,
    y: Vec<f32>,
    /// What each wake adds to a total.
    terms: Vec<f32>,
    pub(super) count: usize,
}

impl Hits {
    /// Finds the wakes that a turbine at `from` casts on `others`.
    #[inline(always)]
    pub(super) fn find<S: Simd, P: LaneProfile>(
        &mut self,
        pairs: &Pairs<'_, S, P>,
        from: [f32; 2],
        others: &[[f32; 2]],
    ) {
        let (simd, steady, ways) = (pairs.simd, pairs.steady, Pairs::<S, P>::WAYS);
        let room = others.len() * steady.axes.forward.len() * ways.len() + WIDTH;
        if self.labels.len() < room {
            self.labels.resize(2 * room, 0);
            for list in [&mut self.x, &mut self.y, &mut self.terms] {
                list.resize(2 * room, 0.0);
            }
        }
        let (labels, xs, ys) = (&mut self.labels[..room], &mut self.x[..room], &mut self.y[..room]);
        let (mut count, steps) = (0, i32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]));
        for (row, chunk) in others.chunks(WIDTH).enumerate() {
            let [east, north] = offsets(simd, from, chunk);
            let distance = (east * east + north * north).sqrt();
            let counts = steps.simd_lt(chunk.len() as i32) & distance.simd_le(steady.reach);
            let half_width = keep(counts, pairs.profile.half_width_lanes(pairs.source, distance));
            let turbines = (steps + (row * WIDTH) as i32) << (3 + steady.axes.blocks.len() as u32);
            for &([along_east, along_north], slot) in &steady.axes.forward {
                let y = east * along_north - north * along_east;
                let hit = y.abs().simd_lt(half_width);
                let x = (east * along_east + north * along_north).compress(hit);
                let (y, label, span) =
                    (y.compress(hit), (turbines | slot).compress(hit), count..count + WIDTH);
                label.store_slice(&mut labels[span.clone()]);
                x.store_slice(&mut xs[span.clone()]);
                y.store_slice(&mut ys[span]);
                count += hit.to_bitmask().count_ones() as usize;
            }
        }
        // So far all is in terms of forward winds. Each hit now takes the wind in which the other
        // turbine is downwind.
        for start in (0..count).step_by(WIDTH) {
            let (xs, labels) = (&mut xs[start..start + WIDTH], &mut labels[start..start + WIDTH]);
            let x = Lanes::from_slice(simd, xs);
            let backward = (x.bitcast::<i32x8<S>>() >> 31) & WIDTH as i32;
            (i32x8::from_slice(simd, labels) | backward).store_slice(labels);
            x.abs().store_slice(xs);
        }
        if P::UPWIND {
            for hit in 0..count {
                (labels[count + hit], xs[count + hit], ys[count + hit]) =
                    (labels[hit] ^ WIDTH as i32, -xs[hit], ys[hit]);
            }
        }
        self.count = count * ways.len();
    }

    /// How far downwind, and across, for the row of hits from `start`. Lanes past the last hit
    /// mean nothing.
    #[inline(always)]
    pub(super) fn row<S: Simd>(&self, simd: S, start: usize) -> [Lanes<S>; 2] {
        let span = start..start + WIDTH;
        [Lanes::from_slice(simd, &self.x[span.clone()]), Lanes::from_slice(simd, &self.y[span])]
    }

    /// Computes the deficits, `squared` or not.
    #[inline(always)]
    pub(super) fn weigh<S: Simd, P: LaneProfile>(
        &mut self,
        pairs: &Pairs<'_, S, P>,
        squared: bool,
    ) {
        for start in (0..self.count).step_by(WIDTH) {
            let [x, y] = self.row(pairs.simd, start);
            let wake = pairs.waked(x, pairs.profile.deficit_lanes(pairs.source, x, y.abs()));
            (if squared { wake * wake } else { wake })
                .store_slice(&mut self.terms[start..start + WIDTH]);
        }
    }

    /// The slot and the term of at `most` so many hits, from `start`.
    #[inline(always)]
    pub(super) fn iter(&self, start: usize, most: usize) -> impl Iterator<Item = (Slot, f32)> {
        let span = start..self.count.min(start + most);
        self.labels[span.clone()]
            .iter()
            .map(|&label| Slot(label as u32 as usize))
            .zip(self.terms[span].iter().copied())
    }

    /// Sums the wakes among `places` into `totals`.
    #[inline(always)]
    pub(super) fn combine<S: Simd, P: LaneProfile>(
        pairs: &Pairs<'_, S, P>,
        places: &[[f32; 2]],
        squared: bool,
        totals: &mut [Sides],
    ) {
        let (mut hits, blocks) = (Self::default(), pairs.steady.axes.blocks.len());
        // The longest list comes first, so that room is made only once.
        for (own, &from) in places.iter().enumerate().rev() {
            hits.find(pairs, from, &places[..own]);
            hits.weigh(pairs, squared);
            let (others, own) = totals.split_at_mut(own * blocks);
            for (slot, term) in hits.iter(0, hits.count) {
                *slot.of(others) += term;
                *slot.opposite(blocks).of(own) += term;
            }
        }
    }
}
