//! Gaussian wakes on a rose of a few axes, with every pair computed along every axis.
//!
//! A bell is cheap, and so wide that most pairs meet along some axis. Listing the hits first would
//! cost more than it saves.

use fearless_simd::prelude::*;

use super::lanes::{Row, WIDTH, keep, splat};
use super::pairs::Pairs;
use super::steady::Sides;
use crate::wake::gaussian::Gaussian;
use crate::wake::{HAIR, LaneProfile};

/// The pairs that are computed together.
const PAIRS: usize = 4;

/// The summed squares of the wakes among `places`, for a rose of one block.
#[inline(always)]
pub(super) fn totals<S: Simd>(pairs: &Pairs<'_, S, Gaussian>, places: &[[f32; 2]]) -> Vec<Sides> {
    let (simd, profile, sources) = (pairs.simd, pairs.profile, [pairs.source; PAIRS]);
    let block = &pairs.steady.axes.blocks[0];
    let (east, north) = (block.east.load(simd), block.north.load(simd));
    let groups = places.len().div_ceil(PAIRS);
    let mut totals = vec![[Sides::default(); PAIRS]; groups];
    // How far each turbine is along each axis, and across it. Until its turn it is far off.
    let mut stances = vec![[[Row::default(), Row([1e9; WIDTH])]; PAIRS]; groups];
    for (own, &[x, y]) in places.iter().enumerate() {
        let (along, across) = (east * x + north * y, north * x - east * y);
        let (mut forward, mut backward) = (splat(simd, 0.0), splat(simd, 0.0));
        for (others, totals) in stances.iter().zip(&mut totals).take(own.div_ceil(PAIRS)) {
            let (mut x, mut y) = ([along; PAIRS], [across; PAIRS]);
            for (pair, other) in others.iter().enumerate() {
                // A bell is even, so the sign of `y` may stay.
                (x[pair], y[pair]) =
                    ((other[0].load(simd) - along).abs(), other[1].load(simd) - across);
            }
            let wakes = profile.deficit_rows(sources, x, y);
            for ((other, totals), wake) in others.iter().zip(totals).zip(wakes) {
                let x = other[0].load(simd) - along;
                let behind = keep(x.simd_gt(HAIR as f32), wake * wake);
                let ahead = keep(x.simd_lt(-HAIR as f32), wake * wake);
                totals[0].add(behind);
                totals[1].add(ahead);
                (forward, backward) = (forward + ahead, backward + behind);
            }
        }
        let (stance, totals) =
            (&mut stances.as_flattened_mut()[own], &mut totals.as_flattened_mut()[own]);
        stance[0].store(along);
        stance[1].store(across);
        totals[0].store(forward);
        totals[1].store(backward);
    }
    let mut totals = totals.into_flattened();
    totals.truncate(places.len());
    totals
}
