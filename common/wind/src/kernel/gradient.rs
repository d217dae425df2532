//! The guide's power for a whole layout, and its gradient.

use fearless_simd::prelude::*;

use super::hits::Hits;
use super::lanes::{Row, WIDTH, deficit, keep, splat, total};
use super::pairs::{Meetings, Pairs};
use super::path::dispatch;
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
        let mut totals = kernel.steady.totals(&places, kernel.guide_superposition());
        kernel.add_all_ambient(&places, &mut totals);
        Self { kernel, places, totals }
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
        dispatch!(steady.path, simd => {
            for own in self.totals.chunks_mut(steady.axes.blocks.len().max(1)) {
                for (side, row) in own.as_flattened_mut().iter_mut().enumerate() {
                    let deficit = deficit(rule, row.load(simd));
                    let slope = steady.response.loss(side, deficit).1;
                    let weight = if rule == Superposition::Squared { slope / deficit.max(1e-12) } else { slope };
                    row.store(keep(deficit.simd_lt(1.0) & deficit.simd_gt(0.0), weight));
                }
            }
        });
        let mut pulls = if steady.axes.is_coarse() {
            with_profile!(steady.shape, profile => dispatch!(steady.path, simd => {
                self.pulls_by_hits(&steady.pairs(simd, profile), rule == Superposition::Squared)
            }))
        } else {
            with_profile!(steady.shape, profile => dispatch!(steady.path, simd => {
                self.pulls(&steady.pairs(simd, profile), rule == Superposition::Squared)
            }))
        };
        let weights = self.totals.chunks(steady.axes.blocks.len().max(1));
        for ((pull, &place), weights) in pulls.iter_mut().zip(&self.places).zip(weights) {
            *pull = *pull + self.kernel.ambient_pull(place, weights);
        }
        pulls
    }

    #[inline(always)]
    fn pulls_by_hits<S: Simd, P: LaneProfile>(
        &mut self,
        pairs: &Pairs<'_, S, P>,
        squared: bool,
    ) -> Vec<Point> {
        let (simd, blocks) = (pairs.simd, &pairs.steady.axes.blocks[..]);
        let (places, weights) = (&self.places[..], &mut self.totals[..]);
        let (mut pulls, mut hits) = (vec![[0.0f32; 2]; places.len()], Hits::default());
        let mut slopes: Vec<[Row; 2]> = Vec::new();
        for (own, &from) in places.iter().enumerate().rev() {
            hits.find(pairs, from, &places[..own]);
            slopes.clear();
            for start in (0..hits.count).step_by(WIDTH) {
                let [x, y] = hits.row(simd, start);
                let [wake, along, across] = pairs.profile.slope_lanes(pairs.source, x, y.abs());
                let factor = pairs.waked(x, if squared { wake } else { splat(simd, 1.0) });
                let across = y.simd_gt(0.0).select(across, -across);
                slopes.push([Row((along * factor).to_array()), Row((across * factor).to_array())]);
            }
            let (mut sum, (far, near)) = ([0.0; 2], weights.split_at_mut(own * blocks.len()));
            for (index, (slot, _)) in hits.iter(0, hits.count).enumerate() {
                let weight = *slot.of(far) + *slot.opposite(blocks.len()).of(near);
                let (other, slot) = (slot.turbine(blocks.len()), slot.wind(blocks.len()));
                let [along, across] = &slopes[index / WIDTH];
                let along = along.0[index % WIDTH] * weight * [1.0, -1.0][slot.0 / WIDTH % 2];
                let across = across.0[index % WIDTH] * weight;
                let block = &blocks[slot.0 / (2 * WIDTH)];
                let (east, north) = (block.east.0[slot.0 % WIDTH], block.north.0[slot.0 % WIDTH]);
                let harm = [along * east + across * north, along * north - across * east];
                sum = [sum[0] + harm[0], sum[1] + harm[1]];
                pulls[other] = [pulls[other][0] - harm[0], pulls[other][1] - harm[1]];
            }
            pulls[own] = [pulls[own][0] + sum[0], pulls[own][1] + sum[1]];
        }
        pulls.into_iter().map(|pull| pull.map(f64::from).into()).collect()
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
                    let weight =
                        pairs.waked(stance.x, if squared { weight * wake } else { weight });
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

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use aeolia_evolve::Random;

    use super::*;
    use crate::*;

    fn model(deficit: Deficit, superposition: Superposition, direction_step: f64) -> Arc<Model> {
        let sector = |direction, frequency| Sector { direction, frequency, scale: 9.0, shape: 2.0 };
        let power = Power::Curve(Curve::new(vec![(0.0, 0.0), (30.0, 3000.0)]).unwrap());
        let neighbours =
            [[-700.0, 300.0], [500.0, -600.0]].map(|at| Neighbour { position: at.into(), kind: 0 });
        Arc::new(Model::new(Farm {
            site: Site {
                parcels: vec![Area::Circle { centre: Point::default(), radius: 2e3 }],
                ..Site::default()
            },
            turbine: Turbine {
                diameter: 80.0,
                hub_height: 70.0,
                power,
                thrust: Thrust::Constant(0.8),
            },
            wind: Wind::Sectors {
                sectors: vec![sector(10.0, 0.8), sector(150.0, 0.2)],
                direction_step,
                speed_step: 1.0,
                map: None,
            },
            wake: Wake { deficit, induction: Induction::Momentum, superposition, reach: None },
            cost: None,
            turbines: Count { min: 12, max: 12 },
            spacing: 160.0,
            placement: Placement::Free,
            initial: None,
            fleet: Fleet { neighbours: neighbours.to_vec(), ..Fleet::default() },
            network: None,
            finance: None,
        }))
    }

    #[test]
    fn the_gradient_is_the_slope_of_the_definition_on_coarse_and_fine_roses() {
        let mut random = Random::keyed(&[1]);
        let mut place = |cell: u8| {
            Point::new(f64::from(cell % 4), f64::from(cell / 4)) * 400.0
                + Point::new(random.unit(), random.unit()) * 200.0
        };
        let layout: Vec<Point> = (0..12).map(&mut place).collect();
        let smooth = [Deficit::Iea37, Deficit::TurboPark { turbulence: 0.1 }];
        for (deficit, rule) in
            smooth.into_iter().zip([Superposition::Squared, Superposition::Linear])
        {
            for step in [30.0, 12.0, 5.0] {
                let model = model(deficit, rule, step);
                let kernel = Kernel::new(&model, SimdPath::fastest());
                let (mut error, mut size) = (0.0, 0.0);
                for (turbine, slope) in
                    Survey::new(&kernel, &layout).gradient().into_iter().enumerate()
                {
                    let power = |shift: Point| {
                        let mut moved = layout.clone();
                        moved[turbine] = moved[turbine] + shift;
                        model.powers_kw(&moved).iter().sum::<f64>()
                    };
                    let exact = [Point::new(0.5, 0.0), Point::new(0.0, 0.5)]
                        .map(|shift| power(shift) - power(shift * -1.0));
                    error += (slope - exact.into()).length();
                    size += slope.length();
                }
                assert!(error < 0.03 * size, "{deficit:?} at {step}: {error} of {size}");
            }
        }
    }
}
