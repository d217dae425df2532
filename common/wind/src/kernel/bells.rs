//! Gaussian wakes on a rose of a few axes, with every pair computed along every axis.
//!
//! A bell is cheap, and so wide that most pairs meet along some axis. Listing the hits first would
//! cost more than it saves.

use fearless_simd::prelude::*;

use super::lanes::{Row, keep, splat};
use super::pairs::Pairs;
use super::steady::Sides;
use crate::wake::gaussian::Gaussian;
use crate::wake::{HAIR, LaneProfile};

/// Sums the squares of the wakes among `places` into `totals`, for a rose of one block.
#[inline(always)]
pub(super) fn combine<S: Simd>(
    pairs: &Pairs<'_, S, Gaussian>,
    places: &[[f32; 2]],
    totals: &mut [Sides],
) {
    let (simd, profile, source) = (pairs.simd, pairs.profile, pairs.source);
    let block = &pairs.steady.axes.blocks[0];
    let (east, north) = (block.east.load(simd), block.north.load(simd));
    // How far each turbine is along each axis, and across it.
    let mut stances = vec![[Row::default(); 2]; places.len()];
    for (own, &[x, y]) in places.iter().enumerate() {
        let (along, across) = (east * x + north * y, north * x - east * y);
        let (mut forward, mut backward) = (splat(simd, 0.0), splat(simd, 0.0));
        for (other, totals) in stances[..own].iter().zip(&mut totals[..own]) {
            let (x, y) = (other[0].load(simd) - along, other[1].load(simd) - across);
            // A bell is even, so the sign of `y` may stay.
            let wake = profile.deficit_lanes(source, x.abs(), y);
            let behind = keep(x.simd_gt(HAIR as f32), wake * wake);
            let ahead = keep(x.simd_lt(-HAIR as f32), wake * wake);
            totals[0].add(behind);
            totals[1].add(ahead);
            (forward, backward) = (forward + ahead, backward + behind);
        }
        stances[own][0].store(along);
        stances[own][1].store(across);
        totals[own][0].store(forward);
        totals[own][1].store(backward);
    }
}
