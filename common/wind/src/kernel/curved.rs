//! The kernel for a thrust curve: each direction's sparse list of wakes is built once, and its
//! turbines are then taken in downwind order with speeds in the lanes.

use fearless_simd::prelude::*;
use fearless_simd::{f32x4, i32x8};

use super::geometry::Geometry;
use super::lanes::{Lanes, Row, UNFELT, WIDTH, Wakes, deficit, keep, splat, total};
use super::path::dispatch;
use crate::wake::{HAIR, LaneProfile, Shape, Source, with_profile};
use crate::{Model, SimdPath, Superposition};

/// Rows of speeds that go through the farm together: 16 speeds reach a usual rated speed.
const ROWS: usize = 2;
/// A loss of less than this share of the power, at a speed on the plateau, counts as none.
const UNHARMED: f32 = 1e-4;
const CELLS: usize = 2048;

/// Eight free speeds.
#[derive(Clone, Copy, Debug, Default)]
struct Speeds {
    /// In table cells.
    position: Row,
    share: Row,
    power: Row,
    thrust: Row,
    /// The least and the greatest deficit at which a turbine gives power, and thrust.
    power_window: [Row; 2],
    thrust_window: [Row; 2],
}

#[derive(Debug)]
struct Direction {
    downwind: [f32; 2],
    /// Each with whether every faster speed gives the power of its last, with no more thrust.
    /// If wakes cost nothing at that speed, they cost nothing above it.
    batches: Vec<([Speeds; ROWS], bool)>,
}

#[derive(Debug)]
pub(super) struct Curved {
    path: SimdPath,
    shape: Shape,
    superposition: Superposition,
    local: bool,
    reach: f32,
    peak_thrust: f32,
    free_kw: f64,
    directions: Vec<Direction>,
    /// Power, its rise, thrust and its rise in each cell. Flat past the curves' ends.
    cells: Box<[[f32; 4]; CELLS]>,
}

/// What a turbine does to those behind it.
#[derive(Clone, Copy)]
struct Caster<S: Simd> {
    source: Source<Lanes<S>>,
    left: Lanes<S>,
}

impl Curved {
    pub(super) fn new(model: &Model, path: SimdPath) -> Self {
        let (wake, turbine) = (&model.farm().wake, &model.farm().turbine);
        let (power_span, thrust_span) = (turbine.power_span(), turbine.thrust_span());
        let top =
            model.petals().iter().flat_map(|p| &p.speeds).map(|bin| bin.0).fold(1.0, f64::max);
        // A power of two puts the knots of a usual curve on cell edges, where the table is exact.
        let per_speed = libm::exp2(libm::log2((CELLS - 1) as f64 / top).floor());
        let sample = |position: f64| {
            let within = |(low, high): (f64, f64)| (position / per_speed).clamp(low, high);
            [turbine.power_kw(within(power_span)), turbine.thrust_at(within(thrust_span))]
        };
        let cells = Box::new(std::array::from_fn(|cell| {
            let (start, end) = (sample(cell as f64), sample(cell as f64 + 1.0 - 1e-9));
            [start[0], end[0] - start[0], start[1], end[1] - start[1]].map(|value| value as f32)
        }));
        let speeds = |bins: &[(f64, f64)]| {
            let row = |of: &dyn Fn(f64) -> f64| Row::pack(bins.iter().map(|bin| of(bin.0)), 0.0)[0];
            let window = |(low, high): (f64, f64)| {
                [
                    row(&|speed| 1.0 - high / speed),
                    row(&|speed| 1.0 - low / speed + f64::from(UNFELT)),
                ]
            };
            Speeds {
                position: row(&|speed| speed * per_speed),
                share: Row::pack(bins.iter().map(|bin| bin.1), 0.0)[0],
                power: row(&|speed| turbine.power_kw(speed)),
                thrust: row(&|speed| turbine.thrust_at(speed)),
                power_window: window(power_span),
                thrust_window: window(thrust_span),
            }
        };
        let batch = |bins: &[(f64, f64)]| {
            let mut rows = bins.chunks(WIDTH).map(speeds);
            let levels = |pair: &[(f64, f64)]| {
                let (low, high) = (pair[0].0, pair[1].0);
                turbine.power_kw(high) == turbine.power_kw(low)
                    && turbine.thrust_at(high) <= turbine.thrust_at(low)
            };
            let rest = bins
                .get(ROWS * WIDTH - 1..)
                .filter(|rest| turbine.power_kw(rest.first().map_or(0.0, |bin| bin.0)) > 0.0);
            (
                std::array::from_fn(|_| rows.next().unwrap_or_default()),
                rest.is_some_and(|rest| rest.windows(2).all(levels)),
            )
        };
        let directions = model.petals().iter().map(|petal| Direction {
            downwind: [petal.downwind().x as f32, petal.downwind().y as f32],
            batches: (0..petal.speeds.len())
                .step_by(ROWS * WIDTH)
                .map(|start| batch(&petal.speeds[start..]))
                .collect(),
        });
        Self {
            path,
            shape: model.shape(),
            superposition: wake.superposition,
            local: wake.is_local(),
            reach: wake.reach.map_or(f32::INFINITY, |reach| (reach + HAIR) as f32),
            peak_thrust: turbine.peak_thrust() as f32,
            free_kw: model.free_kw(),
            directions: directions.collect(),
            cells,
        }
    }

    pub(super) fn power_kw(&self, places: &[[f32; 2]]) -> f64 {
        let loss = with_profile!(self.shape, profile => dispatch!(self.path, simd => {
            // The usual rule gets a copy of the loops with no branch in them.
            match (self.superposition, self.local) {
                (Superposition::Squared, false) => self.loss(simd, profile, places, (Superposition::Squared, false)),
                rule => self.loss(simd, profile, places, rule),
            }
        }));
        self.free_kw * places.len() as f64 - loss
    }

    #[inline(always)]
    fn loss<S: Simd, P: LaneProfile>(
        &self,
        simd: S,
        profile: P,
        places: &[[f32; 2]],
        rule: (Superposition, bool),
    ) -> f64 {
        let one = splat(simd, 1.0);
        let widest = profile.source_lanes(splat(simd, self.peak_thrust));
        let mut casters = vec![[Caster { source: widest, left: one }; ROWS]; places.len().max(1)];
        let mut geometry = Geometry::new(places);
        let mut loss = 0.0;
        for direction in &self.directions {
            geometry.sort(direction.downwind);
            geometry.find_wakes(profile, widest, self.reach);
            for (batch, is_level) in &direction.batches {
                let lost = self.sweep(profile, &geometry, batch, rule, &mut casters);
                for (lost, speeds) in lost.iter().zip(batch) {
                    loss += total(*lost * speeds.share.load(simd));
                }
                let top_kw = batch[ROWS - 1].power.0[WIDTH - 1] * places.len() as f32;
                if *is_level && lost[ROWS - 1][WIDTH - 1].abs() <= UNHARMED * top_kw {
                    break;
                }
            }
        }
        loss
    }

    /// The power that each speed of a batch loses on its way through the farm.
    #[inline(always)]
    fn sweep<S: Simd, P: LaneProfile>(
        &self,
        profile: P,
        geometry: &Geometry,
        batch: &[Speeds; ROWS],
        (superposition, local): (Superposition, bool),
        casters: &mut [[Caster<S>; ROWS]],
    ) -> [Lanes<S>; ROWS] {
        let simd = casters[0][0].left.simd;
        let mut free = casters[0];
        for (caster, speeds) in free.iter_mut().zip(batch) {
            *caster = Caster {
                source: profile.source_lanes(speeds.thrust.load(simd)),
                left: splat(simd, 1.0),
            };
        }
        let (mut loss, mut start) = ([splat(simd, 0.0); ROWS], 0);
        for (turbine, &end) in geometry.ends.iter().enumerate() {
            if start == end {
                casters[turbine] = free;
                continue;
            }
            let mut wakes = [Wakes::none(simd); ROWS];
            let (xs, ys) = (&geometry.x[start..end], &geometry.y[start..end]);
            let footprints = &geometry.footprints[start..end];
            for (wake, &source) in geometry.sources[start..end].iter().enumerate() {
                let (x, y) = (xs[wake], ys[wake]);
                let distance = if superposition == Superposition::Nearest {
                    (x * x + y * y).sqrt()
                } else {
                    0.0
                };
                let [one, other] = &casters[source as usize];
                let deficits = if profile.is_separable() {
                    let footprint = footprints[wake];
                    [one.source.strength * footprint, other.source.strength * footprint]
                } else {
                    let (x, y) = ([splat(simd, x); ROWS], [splat(simd, y); ROWS]);
                    profile.deficit_rows([one.source, other.source], x, y)
                };
                for ((wakes, caster), deficit) in wakes.iter_mut().zip([one, other]).zip(deficits) {
                    wakes.add(
                        superposition,
                        if local { deficit * caster.left } else { deficit },
                        distance,
                    );
                }
            }
            start = end;
            // The rows take each step together, as in `deficit_rows`.
            let deficits =
                [deficit(superposition, wakes[0].total), deficit(superposition, wakes[1].total)];
            let positions = [
                batch[0].position.load(simd) * (1.0 - deficits[0]),
                batch[1].position.load(simd) * (1.0 - deficits[1]),
            ];
            let found = [self.look_up(positions[0]), self.look_up(positions[1])];
            for (row, caster) in casters[turbine].iter_mut().enumerate() {
                let (deficit, (power, thrust), speeds) = (deficits[row], found[row], &batch[row]);
                loss[row] += speeds.power.load(simd) - within(deficit, &speeds.power_window, power);
                let source = profile.source_lanes(within(deficit, &speeds.thrust_window, thrust));
                *caster = Caster { source, left: 1.0 - deficit };
            }
        }
        loss
    }

    /// Power and thrust at positions in the table.
    #[inline(always)]
    fn look_up<S: Simd>(&self, position: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
        let simd = position.simd;
        let whole: i32x8<S> = position.to_int();
        let indices = whole.to_array();
        let mut pairs = [position; 4];
        for (index, pair) in pairs.iter_mut().enumerate() {
            let low = f32x4::load_array_ref(simd, &self.cells[indices[2 * index] as usize % CELLS]);
            *pair = low.combine(f32x4::load_array_ref(
                simd,
                &self.cells[indices[2 * index + 1] as usize % CELLS],
            ));
        }
        let (low, high) = (pairs[0].deinterleave(pairs[1]), pairs[2].deinterleave(pairs[3]));
        let (starts, rises) = (low.0.deinterleave(high.0), low.1.deinterleave(high.1));
        let fraction = position - whole.to_float::<Lanes<S>>();
        (starts.0 + rises.0 * fraction, starts.1 + rises.1 * fraction)
    }
}

#[inline(always)]
fn within<S: Simd>(deficit: Lanes<S>, [least, most]: &[Row; 2], value: Lanes<S>) -> Lanes<S> {
    keep(deficit.simd_ge(least.load(value.simd)) & deficit.simd_le(most.load(value.simd)), value)
}
