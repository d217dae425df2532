//! The guide's power for a whole layout, and its gradient.

use fearless_simd::dispatch;
use fearless_simd::prelude::*;

use super::lanes::{Row, deficit, keep, splat, total};
use super::pairs::{Meetings, Pairs};
use super::steady::Sides;
use crate::wake::{LaneProfile, with_profile};
use crate::{Kernel, Point, Superposition};

/// The combined wakes of one layout, by the same guide as a [`crate::Field`].
pub(crate) struct Survey<'a> {
    kernel: &'a Kernel,
    places: Vec<[f32; 2]>,
    totals: Vec<Sides>,
}

impl<'a> Survey<'a> {
    pub(crate) fn new(kernel: &'a Kernel, layout: &[Point]) -> Self {
        let places = kernel.places(layout);
        Self { kernel, totals: kernel.steady.totals(&places, kernel.guide_superposition()), places }
    }

    pub(crate) fn power_kw(&self) -> f64 {
        self.kernel.steady.power_under(
            self.places.len(),
            &self.totals,
            self.kernel.guide_superposition(),
        )
    }

    /// The kW that the farm gains for each metre that each turbine moves east, and north.
    pub(crate) fn gradient(mut self) -> Vec<Point> {
        let (steady, rule) = (&self.kernel.steady, self.kernel.guide_superposition());
        // Each total becomes the loss for one more unit of a wake's deficit. Where squares are
        // summed, that is still to be multiplied by the wake's own deficit.
        dispatch!(steady.level, simd => {
            for own in self.totals.chunks_mut(steady.axes.blocks.len().max(1)) {
                for (side, row) in own.as_flattened_mut().iter_mut().enumerate() {
                    let deficit = deficit(rule, row.load(simd));
                    let slope = steady.response.loss(side, deficit).1;
                    let weight = if rule == Superposition::Squared { slope / deficit.max(1e-12) } else { slope };
                    row.store(keep(deficit.simd_lt(1.0) & deficit.simd_gt(0.0), weight));
                }
            }
        });
        with_profile!(steady.shape, profile => dispatch!(steady.level, simd => {
            self.pulls(&steady.pairs(simd, profile), rule == Superposition::Squared)
        }))
    }

    #[inline(always)]
    fn pulls<S: Simd, P: LaneProfile>(&self, pairs: &Pairs<'_, S, P>, squared: bool) -> Vec<Point> {
        let (simd, blocks) = (pairs.simd, &pairs.steady.axes.blocks[..]);
        let (places, weights) = (&self.places[..], &self.totals[..]);
        let mut pulls = vec![[Row::default(); 2]; places.len()];
        let mut meetings = Meetings::default();
        for (own, &from) in places.iter().enumerate() {
            pairs.meet(from, &places[..own], &mut meetings);
            let mut sum = [splat(simd, 0.0); 2];
            for (other, block) in meetings.iter() {
                let offset = [places[other][0] - from[0], places[other][1] - from[1]];
                let (near, far) =
                    (&weights[own * blocks.len() + block], &weights[other * blocks.len() + block]);
                for &upwind in Pairs::<S, P>::WAYS {
                    let stance = pairs.stance(block, offset, upwind);
                    let [wake, along, across] =
                        pairs.profile.slope_lanes(pairs.source, stance.x, stance.y.abs());
                    let weight = stance.forward.select(
                        far[0].load(simd) + near[1].load(simd),
                        far[1].load(simd) + near[0].load(simd),
                    );
                    let weight = pairs.waked(&stance, if squared { weight * wake } else { weight });
                    let along = stance.forward.select(along, -along) * weight;
                    let across = stance.y.simd_gt(0.0).select(across, -across) * weight;
                    let (east, north) =
                        (blocks[block].east.load(simd), blocks[block].north.load(simd));
                    let harm = [along * east + across * north, along * north - across * east];
                    for axis in 0..2 {
                        sum[axis] += harm[axis];
                        pulls[other][axis].add(-harm[axis]);
                    }
                }
            }
            pulls[own][0].store(sum[0]);
            pulls[own][1].store(sum[1]);
        }
        let mut gradient = Vec::with_capacity(pulls.len());
        for [east, north] in &pulls {
            gradient.push(Point::new(total(east.load(simd)), total(north.load(simd))));
        }
        gradient
    }
}
