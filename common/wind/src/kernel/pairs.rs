//! The wakes between one turbine and the others, with directions in the lanes.
//!
//! The blocks in which each pair can interact are listed first. The loop that then computes the
//! wakes has no branch to mispredict, so the processor overlaps its long chains of arithmetic.

use fearless_simd::prelude::*;
use fearless_simd::{i32x8, mask32x8};

use super::lanes::{Lanes, WIDTH, keep, offsets};
use super::steady::Steady;
use crate::wake::{HAIR, LaneProfile, Source};

/// Each other turbine, once for every block in which it can interact with the one at hand.
#[derive(Default)]
pub(super) struct Meetings {
    others: Vec<i32>,
    blocks: Vec<i32>,
    pub(super) count: usize,
}

impl Meetings {
    /// The other turbine and the block of each.
    #[inline(always)]
    pub(super) fn iter(&self) -> impl Iterator<Item = (usize, usize)> {
        let pairs = self.others[..self.count].iter().zip(&self.blocks[..self.count]);
        pairs.map(|(&other, &block)| (other as usize, block as usize))
    }
}

/// Where the other turbine stands in one wind of each axis of a block.
pub(super) struct Stance<S: Simd> {
    /// The lanes in which that wind is the forward one. The turbine at hand feels the same wake
    /// in the opposite wind.
    pub(super) forward: mask32x8<S>,
    /// How far downwind.
    pub(super) x: Lanes<S>,
    /// How far across the forward wind, with its sign.
    pub(super) y: Lanes<S>,
}

pub(super) struct Pairs<'a, S: Simd, P> {
    pub(super) simd: S,
    pub(super) steady: &'a Steady,
    pub(super) profile: P,
    pub(super) source: Source<Lanes<S>>,
}

impl<S: Simd, P: LaneProfile> Pairs<'_, S, P> {
    /// The values of `upwind` for which a pair has a wake.
    pub(super) const WAYS: &'static [bool] = if P::UPWIND { &[false, true] } else { &[false] };

    /// Lists the meetings of a turbine at `from` with `others`.
    #[inline(always)]
    pub(super) fn meet(&self, from: [f32; 2], others: &[[f32; 2]], meetings: &mut Meetings) {
        let (simd, axes, reach) = (self.simd, &self.steady.axes, self.steady.reach);
        let (blocks, steps) =
            (axes.blocks.len() as i32, i32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]));
        let room = others.len() * axes.blocks.len() + WIDTH;
        if meetings.others.len() < room {
            meetings.others.resize(2 * room, 0);
            meetings.blocks.resize(2 * room, 0);
        }
        let (turbines, runs) = (&mut meetings.others[..room], &mut meetings.blocks[..room]);
        let mut count = 0;
        for (row, chunk) in others.chunks(WIDTH).enumerate() {
            let [east, north] = offsets(simd, from, chunk);
            let distance = (east * east + north * north).sqrt().max(1e-6);
            let sine = self.profile.half_width_lanes(self.source, distance) / distance;
            let [firsts, lengths] = axes.runs([east, north], sine);
            let lengths = distance
                .simd_le(reach)
                .select(i32x8::load_array(simd, lengths), i32x8::splat(simd, 0))
                .to_array();
            for lane in 0..chunk.len() {
                let (other, mut done) = (i32x8::splat(simd, (row * WIDTH + lane) as i32), 0);
                // Whole rows are written, and the next run overwrites what is too much.
                loop {
                    let run = steps + (firsts[lane] + done);
                    let span = count + done as usize..count + done as usize + WIDTH;
                    other.store_slice(&mut turbines[span.clone()]);
                    run.simd_lt(blocks).select(run, run - blocks).store_slice(&mut runs[span]);
                    done += WIDTH as i32;
                    if done >= lengths[lane] {
                        break;
                    }
                }
                count += lengths[lane] as usize;
            }
        }
        meetings.count = count;
    }

    /// The other turbine, at `offset`, in the winds that put it downwind, or else `upwind`.
    #[inline(always)]
    pub(super) fn stance(&self, block: usize, [dx, dy]: [f32; 2], upwind: bool) -> Stance<S> {
        let block = &self.steady.axes.blocks[block];
        let (east, north) = (block.east.load(self.simd), block.north.load(self.simd));
        let (x, y) = (east * dx + north * dy, north * dx - east * dy);
        if upwind {
            Stance { forward: x.simd_le(0.0), x: -x.abs(), y }
        } else {
            Stance { forward: x.simd_gt(0.0), x: x.abs(), y }
        }
    }

    /// `value` in the lanes where the model has a wake at all, `x` downwind.
    #[inline(always)]
    pub(super) fn waked(&self, x: Lanes<S>, value: Lanes<S>) -> Lanes<S> {
        if P::UPWIND { value } else { keep(x.simd_gt(HAIR as f32), value) }
    }

    #[inline(always)]
    pub(super) fn deficit(&self, stance: &Stance<S>) -> Lanes<S> {
        self.waked(stance.x, self.profile.deficit_lanes(self.source, stance.x, stance.y.abs()))
    }

    /// The deficits at the other turbine in the forward and the backward winds.
    #[inline(always)]
    pub(super) fn deficits(&self, block: usize, offset: [f32; 2]) -> [Lanes<S>; 2] {
        let stance = self.stance(block, offset, false);
        let behind = self.deficit(&stance);
        let ahead = if P::UPWIND {
            self.deficit(&self.stance(block, offset, true))
        } else {
            Lanes::splat(self.simd, 0.0)
        };
        [stance.forward.select(behind, ahead), stance.forward.select(ahead, behind)]
    }
}
