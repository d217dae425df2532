//! Wind directions in lanes.
//!
//! A direction and its opposite share an axis, so one geometry serves both. Axes are sorted into
//! blocks of eight, and a pair of turbines visits only the blocks near its own bearing.

use fearless_simd::prelude::*;

use super::lanes::{Lanes, Row, WIDTH};
use crate::Point;
use crate::rose::Petal;

/// Eight neighbouring axes.
#[derive(Debug)]
pub(super) struct Block {
    /// Unit vectors along which the forward winds blow.
    pub(super) east: Row,
    pub(super) north: Row,
    /// For the forward and the backward wind of each lane, its place among the petals.
    pub(super) petals: [[Option<usize>; WIDTH]; 2],
}

/// The middle axes of eight blocks, and the angle in radians by which each block strays from it.
#[derive(Debug)]
struct Group {
    east: Row,
    north: Row,
    stray: Row,
}

#[derive(Debug)]
pub(super) struct Axes {
    pub(super) blocks: Vec<Block>,
    groups: Vec<Group>,
}

impl Axes {
    pub(super) fn new(petals: &[Petal]) -> Self {
        let mut order: Vec<usize> = (0..petals.len()).collect();
        order.sort_by(|&a, &b| (petals[a].degrees % 180.0).total_cmp(&(petals[b].degrees % 180.0)));
        let mut axes: Vec<(f64, [Option<usize>; 2])> = Vec::new();
        for index in order {
            let (angle, side) =
                (petals[index].degrees % 180.0, usize::from(petals[index].degrees >= 180.0));
            match axes.last_mut() {
                Some((last, sides)) if angle - *last < 1e-9 && sides[side].is_none() => {
                    sides[side] = Some(index)
                }
                _ => axes.push((angle, [0, 1].map(|own| (own == side).then_some(index)))),
            }
        }
        let (mut blocks, mut middles) = (Vec::new(), Vec::new());
        for chunk in axes.chunks(WIDTH) {
            let (first, last) = (chunk[0].0, chunk[chunk.len() - 1].0);
            let along =
                |lane: usize| Point::bearing(chunk.get(lane).map_or(last, |axis| axis.0) + 180.0);
            blocks.push(Block {
                east: Row(std::array::from_fn(|lane| along(lane).x as f32)),
                north: Row(std::array::from_fn(|lane| along(lane).y as f32)),
                petals: [0, 1].map(|side| std::array::from_fn(|lane| chunk.get(lane)?.1[side])),
            });
            middles.push((
                Point::bearing((first + last) / 2.0),
                (last - first).to_radians() / 2.0 + 1e-5,
            ));
        }
        let group = |middles: &[(Point, f64)]| Group {
            east: Row::pack(middles.iter().map(|middle| middle.0.x), 0.0)[0],
            north: Row::pack(middles.iter().map(|middle| middle.0.y), 0.0)[0],
            stray: Row::pack(middles.iter().map(|middle| middle.1), f32::NEG_INFINITY)[0],
        };
        Self { blocks, groups: middles.chunks(WIDTH).map(group).collect() }
    }

    /// How many 64-block pages [`Axes::near`] must be asked for.
    #[inline(always)]
    pub(super) fn pages(&self) -> usize {
        self.groups.len().div_ceil(8)
    }

    /// The blocks of one page in which an offset may come within `half_width` of an axis.
    #[inline(always)]
    pub(super) fn near<S: Simd>(
        &self,
        page: usize,
        offset: [f32; 2],
        distance: f32,
        half_width: Lanes<S>,
    ) -> Blocks {
        let simd = half_width.simd;
        let mut bits = 0;
        for (index, group) in self.groups[page * 8..].iter().take(8).enumerate() {
            let across =
                (group.north.load(simd) * offset[0] - group.east.load(simd) * offset[1]).abs();
            let limit = group.stray.load(simd) * distance + half_width;
            bits |= across.simd_le(limit).to_bitmask() << (index * WIDTH);
        }
        Blocks { bits, first: page * 64 }
    }
}

/// A set of blocks.
pub(super) struct Blocks {
    bits: u64,
    first: usize,
}

impl Iterator for Blocks {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let index = (self.bits != 0).then_some(self.bits.trailing_zeros())?;
        self.bits &= self.bits - 1;
        Some(self.first + index as usize)
    }
}
