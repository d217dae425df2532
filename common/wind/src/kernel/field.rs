//! A layout's wakes, kept so that moving one turbine costs O(N).

use fearless_simd::dispatch;
use fearless_simd::prelude::*;

use super::lanes::{Lanes, Row, deficit, keep, splat, total};
use super::steady::Pairs;
use crate::wake::{LaneProfile, with_profile};
use crate::{Kernel, Point, Superposition};

/// What a subtraction leaves of a total when it is only rounding, as a share of that total.
const RESIDUE: f32 = 1e-6;

/// A guide for proposing moves. It freezes thrust, and sums squares unless the study sums
/// linearly, since only sums can be undone. Rounding drifts, so build it afresh now and then.
pub struct Field<'a> {
    kernel: &'a Kernel,
    superposition: Superposition,
    places: Vec<[f32; 2]>,
    /// The combined wakes at each turbine, and the power that they cost.
    totals: Vec<Row>,
    losses: Vec<Row>,
    /// The same totals for a turbine that is being tried or added.
    own: Vec<Row>,
}

/// What a pass over the other turbines does with one turbine's wakes.
#[derive(Clone, Copy, PartialEq)]
enum Pass {
    Try,
    Add,
    Remove,
}

impl Kernel {
    /// The rule by which the guide combines wakes.
    pub(super) fn guide_superposition(&self) -> Superposition {
        match self.steady.superposition {
            Superposition::Linear => Superposition::Linear,
            _ => Superposition::Squared,
        }
    }
}

impl<'a> Field<'a> {
    /// The field of `layout`.
    pub fn new(kernel: &'a Kernel, layout: &[Point]) -> Self {
        let (steady, superposition) = (&kernel.steady, kernel.guide_superposition());
        let places: Vec<[f32; 2]> = layout.iter().map(|&point| kernel.place(point)).collect();
        let totals = steady.totals(&places, superposition);
        let own = vec![Row::default(); steady.sides()];
        let mut field = Self { kernel, superposition, places, totals, losses: Vec::new(), own };
        field.price_new_rows();
        field
    }

    fn price_new_rows(&mut self) {
        let steady = &self.kernel.steady;
        dispatch!(steady.level, simd => {
            for row in self.losses.len()..self.totals.len() {
                let deficit = deficit(self.superposition, self.totals[row].load(simd));
                self.losses.push(Row(steady.response.loss(row % steady.sides(), deficit).0.to_array()));
            }
        });
    }

    /// The power in kW that one more turbine at `point` would add to the farm.
    pub fn gain_kw(&mut self, point: Point) -> f64 {
        self.pass(self.kernel.place(point), Pass::Try)
    }

    /// Adds a turbine at the end.
    pub fn push(&mut self, point: Point) {
        let place = self.kernel.place(point);
        self.pass(place, Pass::Add);
        self.places.push(place);
        self.totals.extend_from_slice(&self.own);
        self.price_new_rows();
    }

    /// Takes a turbine out, and puts the last in its place.
    pub fn swap_remove(&mut self, index: usize) {
        let place = self.places.swap_remove(index);
        let (sides, last) = (self.own.len(), self.places.len() * self.own.len());
        for rows in [&mut self.totals, &mut self.losses] {
            rows.copy_within(last.., index * sides);
            rows.truncate(last);
        }
        self.pass(place, Pass::Remove);
    }

    fn pass(&mut self, place: [f32; 2], pass: Pass) -> f64 {
        let steady = &self.kernel.steady;
        with_profile!(steady.shape, profile => dispatch!(steady.level, simd => {
            let pairs = steady.pairs(simd, profile);
            match pass {
                Pass::Try => self.visit(&pairs, place, Pass::Try),
                other => self.visit(&pairs, place, other),
            }
        }))
    }

    #[inline(always)]
    fn visit<S: Simd, P: LaneProfile>(
        &mut self,
        pairs: &Pairs<'_, S, P>,
        from: [f32; 2],
        pass: Pass,
    ) -> f64 {
        let (simd, steady, sides) = (pairs.simd, pairs.steady, self.own.len());
        let squared = self.superposition == Superposition::Squared;
        self.own.fill(Row::default());
        let mut harm = splat(simd, 0.0);
        for page in 0..steady.axes.pages() {
            for (other, to) in self.places.iter().enumerate() {
                let offset = [to[0] - from[0], to[1] - from[1]];
                for block in pairs.near(page, offset).0 {
                    for (side, wake) in (2 * block..).zip(pairs.deficits(block, offset)) {
                        if !wake.simd_gt(0.0).any_true() {
                            continue;
                        }
                        let (row, term) =
                            (other * sides + side, if squared { wake * wake } else { wake });
                        let before = self.totals[row].load(simd);
                        let after: Lanes<S> = if pass == Pass::Remove {
                            keep((before - term).simd_gt(before * RESIDUE), before - term)
                        } else {
                            self.own[side ^ 1].add(term);
                            before + term
                        };
                        let loss = steady.response.loss(side, deficit(self.superposition, after)).0;
                        if pass == Pass::Try {
                            harm += loss - self.losses[row].load(simd);
                        } else {
                            self.totals[row].store(after);
                            self.losses[row].store(loss);
                        }
                    }
                }
            }
        }
        if pass != Pass::Try {
            return 0.0;
        }
        steady.free_kw - steady.loss(simd, &self.own, self.superposition) - total(harm)
    }
}
