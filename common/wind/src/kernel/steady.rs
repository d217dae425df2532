//! The kernel for wakes whose depth does not depend on speed, with directions in the lanes.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use super::axes::{Axes, Blocks};
use super::lanes::{Lanes, Row, Wakes, deficit, keep, splat, total};
use super::response::Response;
use crate::rose::Petal;
use crate::wake::{HAIR, LaneProfile, Shape, Source, with_profile};
use crate::{Model, SimdPath, Superposition};

#[derive(Debug)]
pub(super) struct Steady {
    pub(super) level: Level,
    pub(super) shape: Shape,
    pub(super) superposition: Superposition,
    pub(super) axes: Axes,
    pub(super) response: Response,
    /// One turbine's mean power without wakes.
    pub(super) free_kw: f64,
    thrust: f32,
    reach: f32,
}

/// The thrust at the speeds where wakes cost the most power.
fn typical_thrust(model: &Model) -> f64 {
    let turbine = &model.farm().turbine;
    let (mut sum, mut weight) = (0.0, 0.0);
    for &(speed, share) in model.petals().iter().flat_map(|petal| &petal.speeds) {
        let loss = share * (turbine.power_kw(speed) - turbine.power_kw(0.9 * speed)).max(0.0);
        sum += loss * turbine.thrust_at(0.95 * speed);
        weight += loss;
    }
    if sum > 0.0 { sum / weight } else { turbine.peak_thrust() }
}

impl Steady {
    pub(super) fn new(model: &Model, path: SimdPath) -> Self {
        let (wake, turbine) = (&model.farm().wake, &model.farm().turbine);
        let steady = wake.is_steady(turbine);
        let thrust = if steady { turbine.peak_thrust() } else { typical_thrust(model) };
        // With thrust frozen, each speed still feels the deficit in proportion to its own thrust.
        let frozen = |petal: &Petal, deficit: f64| {
            let power = |&(speed, share): &(f64, f64)| {
                let ratio = turbine.thrust_at(speed * (1.0 - deficit / 2.0)) / thrust.max(1e-9);
                share * turbine.power_kw(speed * (1.0 - deficit * ratio))
            };
            if steady {
                petal.power_kw(turbine, deficit)
            } else {
                petal.speeds.iter().map(power).sum()
            }
        };
        let axes = Axes::new(model.petals());
        Self {
            level: path.level,
            shape: model.shape(),
            superposition: wake.superposition,
            response: Response::new(&axes, model.petals(), frozen),
            axes,
            free_kw: model.free_kw(),
            thrust: thrust as f32,
            reach: wake.reach.map_or(f32::INFINITY, |reach| (reach + HAIR) as f32),
        }
    }

    /// Rows for one turbine: forward then backward, for each block.
    #[inline(always)]
    pub(super) fn sides(&self) -> usize {
        2 * self.axes.blocks.len()
    }

    pub(super) fn power_kw(&self, places: &[[f32; 2]]) -> f64 {
        let totals = self.totals(places, self.superposition);
        let loss = dispatch!(self.level, simd => {
            let mut loss = 0.0;
            for rows in totals.chunks(self.sides().max(1)) {
                loss += self.loss(simd, rows, self.superposition);
            }
            loss
        });
        self.free_kw * places.len() as f64 - loss
    }

    /// The combined wakes at each turbine, [`Steady::sides`] rows for each.
    pub(super) fn totals(&self, places: &[[f32; 2]], superposition: Superposition) -> Vec<Row> {
        let mut totals = vec![Row::default(); places.len() * self.sides()];
        with_profile!(self.shape, profile => dispatch!(self.level, simd => {
            let pairs = self.pairs(simd, profile);
            // The usual rule gets a copy of the loop with no branch in it.
            match superposition {
                Superposition::Squared => pairs.combine(places, Superposition::Squared, &mut totals),
                other => pairs.combine(places, other, &mut totals),
            }
        }));
        totals
    }

    /// The power that one turbine loses to its combined wakes.
    #[inline(always)]
    pub(super) fn loss<S: Simd>(&self, simd: S, rows: &[Row], superposition: Superposition) -> f64 {
        let mut loss = splat(simd, 0.0);
        for (side, row) in rows.iter().enumerate() {
            loss += self.response.loss(side, deficit(superposition, row.load(simd))).0;
        }
        total(loss)
    }

    #[inline(always)]
    pub(super) fn pairs<S: Simd, P: LaneProfile>(&self, simd: S, profile: P) -> Pairs<'_, S, P> {
        Pairs {
            simd,
            steady: self,
            profile,
            source: profile.source_lanes(splat(simd, self.thrust)),
        }
    }
}

/// The wakes between two turbines, the second at an offset from the first.
pub(super) struct Pairs<'a, S: Simd, P> {
    pub(super) simd: S,
    pub(super) steady: &'a Steady,
    pub(super) profile: P,
    pub(super) source: Source<Lanes<S>>,
}

impl<S: Simd, P: LaneProfile> Pairs<'_, S, P> {
    /// The blocks of one page in which the pair can interact, and the distance between them.
    #[inline(always)]
    pub(super) fn near(&self, page: usize, offset: [f32; 2]) -> (Blocks, f32) {
        let distance = (offset[0] * offset[0] + offset[1] * offset[1]).sqrt().max(1e-6);
        let half_width = if distance <= self.steady.reach {
            self.profile.half_width_lanes(self.source, splat(self.simd, distance))
        } else {
            splat(self.simd, f32::NEG_INFINITY)
        };
        (self.steady.axes.near(page, offset, distance, half_width), distance)
    }

    /// How far the second turbine is along each forward wind of a block, and how far across.
    #[inline(always)]
    pub(super) fn turn(&self, block: usize, [dx, dy]: [f32; 2]) -> (Lanes<S>, Lanes<S>) {
        let block = &self.steady.axes.blocks[block];
        let (east, north) = (block.east.load(self.simd), block.north.load(self.simd));
        (east * dx + north * dy, north * dx - east * dy)
    }

    /// The deficits at the second turbine in the forward and the backward winds. The first
    /// turbine feels the same two the other way round.
    #[inline(always)]
    pub(super) fn deficits(&self, block: usize, offset: [f32; 2]) -> [Lanes<S>; 2] {
        let (x, y) = self.turn(block, offset);
        if P::UPWIND {
            let forward = self.profile.deficit_lanes(self.source, x, y.abs());
            return [forward, self.profile.deficit_lanes(self.source, -x, y.abs())];
        }
        let deficit = self.profile.deficit_lanes(self.source, x.abs(), y.abs());
        [keep(x.simd_gt(HAIR as f32), deficit), keep(x.simd_lt(-HAIR as f32), deficit)]
    }

    #[inline(always)]
    fn combine(&self, places: &[[f32; 2]], superposition: Superposition, totals: &mut [Row]) {
        let sides = self.steady.sides();
        let tracked = superposition == Superposition::Nearest;
        let mut nearest = vec![Row([f32::INFINITY; 8]); if tracked { totals.len() } else { 0 }];
        for page in 0..self.steady.axes.pages() {
            for (second, to) in places.iter().enumerate() {
                for (first, from) in places[..second].iter().enumerate() {
                    let offset = [to[0] - from[0], to[1] - from[1]];
                    let (blocks, distance) = self.near(page, offset);
                    for block in blocks {
                        let [forward, backward] = self.deficits(block, offset);
                        let (near, far) = (first * sides + 2 * block, second * sides + 2 * block);
                        for (row, deficit) in [
                            (far, forward),
                            (far + 1, backward),
                            (near, backward),
                            (near + 1, forward),
                        ] {
                            let mut wakes = Wakes {
                                total: totals[row].load(self.simd),
                                ..Wakes::none(self.simd)
                            };
                            if tracked {
                                wakes.nearest = nearest[row].load(self.simd);
                            }
                            wakes.add(superposition, deficit, distance);
                            totals[row].store(wakes.total);
                            if tracked {
                                nearest[row].store(wakes.nearest);
                            }
                        }
                    }
                }
            }
        }
    }
}
