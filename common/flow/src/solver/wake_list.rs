//! The turbines in downwind order, and the wakes that can reach each.

use std::ops::Range;

use fearless_simd::prelude::*;

use crate::lanes::{Row, WIDTH};
use crate::simd_path::dispatch;
use crate::wake::parts::Parts;
use crate::{Point, SimdPath};

/// The turbines whose flags for one target fit in one word.
const WORD: usize = 64;
/// The distances at which a wake's half-width is sampled, to find a cone that holds it.
const SAMPLES: u32 = 16;
/// The metres that the cone has to spare, for rounding and between the samples.
const SPARE_M: f64 = 0.5;

pub(super) struct WakeList {
    path: SimdPath,
    pub(super) acts_upwind: bool,
    reach: f64,
    /// The points from this index on cast no wake.
    pub(super) first_probe: usize,
    /// No wake is wider than the first plus the second times the distance downwind.
    cone: [f64; 2],
    /// The turbines in downwind order, and how far along the wind each is.
    pub(super) order: Vec<usize>,
    along: Vec<f64>,
    /// In that order, each turbine's place between the two edges of a cone.
    edges: Vec<[Row; 2]>,
    /// The source and the target of each wake, and where the wakes at each rank start.
    pub(super) sources: Vec<u32>,
    pub(super) targets: Vec<u32>,
    starts: Vec<usize>,
}

/// A cone that holds every wake among `points`.
fn cone(parts: &Parts, points: &[Point]) -> [f64; 2] {
    let [low, high] = Point::bounds(points.iter().copied());
    let length = (high - low).length().clamp(1.0, 1e7);
    let mut turbulence = parts.peak_turbulence;
    if let Some(added) = parts.added_turbulence {
        let pairs = points.iter().enumerate().flat_map(|(own, &point)| {
            points[..own].iter().map(move |&other| (point - other).square())
        });
        let closest = pairs.fold(f64::INFINITY, f64::min).sqrt().min(length);
        let diameters = (0.25 * closest / parts.largest.radius).max(0.1);
        turbulence = added.behind(parts.peak_thrust, turbulence, diameters, 3.0);
    }
    let half_width = |x: f64| parts.half_width(turbulence, x);
    let slope = (half_width(length) - half_width(0.25 * length)).max(0.0) / (0.75 * length);
    let offsets = (0..=SAMPLES).map(|sample| {
        let share = f64::from(sample) / f64::from(SAMPLES);
        half_width(length * share * share) - slope * length * share * share
    });
    [offsets.fold(0.0, f64::max) + SPARE_M + 1e-6 * length, slope]
}

impl WakeList {
    pub(super) fn new(parts: &Parts, points: &[Point], path: SimdPath) -> Self {
        Self {
            path,
            acts_upwind: parts.wake.deficit.traits().acts_upwind,
            reach: parts.reach,
            first_probe: points.len(),
            cone: cone(parts, points),
            order: Vec::new(),
            along: vec![0.0; points.len()],
            edges: vec![[Row::default(); 2]; points.len().div_ceil(WIDTH)],
            sources: Vec::new(),
            targets: Vec::new(),
            starts: vec![0; points.len() + 1],
        }
    }

    /// The indices of the wakes that can reach the turbine of this downwind rank.
    #[inline(always)]
    pub(super) fn wakes(&self, rank: usize) -> Range<usize> {
        self.starts[rank]..self.starts[rank + 1]
    }

    /// Lists the wakes of any wind within an angle of `downwind`, whose tangent is `spread`. They
    /// all take the order of `downwind` itself, which differs only for turbines that are nearly
    /// abreast.
    pub(super) fn update(&mut self, points: &[Point], downwind: Point, spread: f64) {
        self.sort(points, downwind);
        let [offset, slope] = self.cone;
        let widening = 1.0 / (1.0 - slope * spread).max(1e-3);
        let offset = offset * (1.0 + spread * spread).sqrt() * widening;
        let slope = (slope + spread) * widening;
        for (rank, (&turbine, along)) in self.order.iter().zip(&self.along).enumerate() {
            let across = (points[turbine] - points[0]).cross(downwind);
            let [left, right] = &mut self.edges[rank / WIDTH];
            left.0[rank % WIDTH] = (slope * along + across) as f32;
            right.0[rank % WIDTH] = (slope * along - across) as f32;
        }
        self.sources.clear();
        self.targets.clear();
        dispatch!(self.path, simd => self.find(simd, points, offset as f32));
    }

    /// The order of the previous direction is nearly right, which suits an insertion sort.
    fn sort(&mut self, points: &[Point], downwind: Point) {
        let along = |turbine: usize| (points[turbine] - points[0]).dot(downwind);
        if self.order.is_empty() {
            self.order = (0..points.len()).collect();
            self.order.sort_by(|&a, &b| along(a).total_cmp(&along(b)));
        }
        let (order, keys) = (&mut self.order[..], &mut self.along[..]);
        for next in 0..order.len() {
            let (turbine, key, mut slot) = (order[next], along(order[next]), next);
            while slot > 0 && keys[slot - 1] > key {
                (order[slot], keys[slot]) = (order[slot - 1], keys[slot - 1]);
                slot -= 1;
            }
            (order[slot], keys[slot]) = (turbine, key);
        }
    }

    #[inline(always)]
    fn find<S: Simd>(&mut self, simd: S, points: &[Point], offset: f32) {
        for (rank, &target) in self.order.iter().enumerate() {
            let own = &self.edges[rank / WIDTH];
            let (left, right) = (own[0].0[rank % WIDTH] + offset, own[1].0[rank % WIDTH] + offset);
            let end = if self.acts_upwind { self.order.len() } else { rank };
            for first in (0..end).step_by(WORD) {
                // Most rows have no wake, so each leaves only its bits.
                let (count, mut flags) = ((end - first).min(WORD), 0u64);
                for row in self.edges[first / WIDTH..(first + count).div_ceil(WIDTH)].iter().rev() {
                    let inside = row[0].load(simd).simd_lt(left) & row[1].load(simd).simd_lt(right);
                    flags = flags << WIDTH | inside.to_bitmask();
                }
                flags &= u64::MAX >> (WORD - count);
                while flags != 0 {
                    let source = self.order[first + flags.trailing_zeros() as usize];
                    flags &= flags - 1;
                    let is_within_reach = self.reach.is_infinite()
                        || (points[target] - points[source]).length() <= self.reach;
                    if source != target && source < self.first_probe && is_within_reach {
                        self.sources.push(source as u32);
                        self.targets.push(target as u32);
                    }
                }
            }
            self.starts[rank + 1] = self.sources.len();
        }
    }
}
