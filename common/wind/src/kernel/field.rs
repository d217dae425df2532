//! A layout's wakes, kept so that moving one turbine costs O(N).

use fearless_simd::mask32x8;
use fearless_simd::prelude::*;

use super::hits::{Hits, Slot};
use super::lanes::{Lanes, Row, WIDTH, deficit, keep, splat, total};
use super::pairs::{Meetings, Pairs};
use super::path::dispatch;
use super::steady::Sides;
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
    totals: Vec<Sides>,
    losses: Vec<Sides>,
    /// The same totals for a turbine that is being tried or added.
    own: Vec<Sides>,
    /// Its wakes: on a coarse rose, and on a fine one.
    hits: Hits,
    meetings: Meetings,
    /// What that turbine adds to a total in each meeting, negated in the backward winds.
    terms: Vec<Row>,
}

/// What a pass over the other turbines does with one turbine's wakes.
#[derive(Clone, Copy, PartialEq)]
enum Pass {
    Try,
    Add,
    Remove,
}

impl Pass {
    /// The totals after the pass.
    #[inline(always)]
    fn apply<S: Simd>(self, totals: Lanes<S>, terms: Lanes<S>) -> Lanes<S> {
        if self == Self::Remove {
            keep((totals - terms).simd_gt(totals * RESIDUE), totals - terms)
        } else {
            totals + terms
        }
    }
}

impl<'a> Field<'a> {
    /// The field of `layout`.
    pub fn new(kernel: &'a Kernel, layout: &[Point]) -> Self {
        let (superposition, places) = (kernel.guide_superposition(), kernel.places(layout));
        let mut field = Self {
            kernel,
            superposition,
            totals: kernel.steady.undoable_totals(&places, superposition),
            places,
            losses: Vec::new(),
            own: vec![Sides::default(); kernel.steady.axes.blocks.len()],
            hits: Hits::default(),
            meetings: Meetings::default(),
            terms: Vec::new(),
        };
        kernel.add_all_ambient(&field.places, &mut field.totals);
        field.price_new_rows();
        field
    }

    fn price_new_rows(&mut self) {
        let (steady, start) = (&self.kernel.steady, self.losses.len());
        self.losses.extend_from_slice(&self.totals[start..]);
        dispatch!(steady.path, simd => {
            for own in self.losses[start..].chunks_mut(self.own.len().max(1)) {
                for (side, row) in own.as_flattened_mut().iter_mut().enumerate() {
                    row.store(steady.response.loss(side, deficit(self.superposition, row.load(simd))).0);
                }
            }
        });
    }

    /// The farm's mean power, by the guide.
    pub(crate) fn power_kw(&self) -> f64 {
        (0..self.places.len()).map(|index| self.kernel.steady.free_kw - self.loss_kw(index)).sum()
    }

    /// The power that wakes take from one turbine.
    pub(crate) fn loss_kw(&self, index: usize) -> f64 {
        let own = &self.losses[index * self.own.len()..][..self.own.len()];
        dispatch!(self.kernel.steady.path, simd => {
            let mut loss = splat(simd, 0.0);
            for row in own.as_flattened() {
                loss += row.load(simd);
            }
            total(loss)
        })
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

    /// Takes a turbine out, and puts the last in its place. Gives the power in kW that it added.
    pub fn swap_remove(&mut self, index: usize) -> f64 {
        let (loss, place) = (self.loss_kw(index), self.places.swap_remove(index));
        let (blocks, last) = (self.own.len(), self.places.len() * self.own.len());
        for rows in [&mut self.totals, &mut self.losses] {
            rows.copy_within(last.., index * blocks);
            rows.truncate(last);
        }
        self.kernel.steady.free_kw - loss - self.pass(place, Pass::Remove)
    }

    /// The change in the other turbines' power, and for a try also the turbine's own power.
    fn pass(&mut self, place: [f32; 2], pass: Pass) -> f64 {
        let steady = &self.kernel.steady;
        self.own.fill(Sides::default());
        if pass != Pass::Remove {
            self.kernel.add_ambient(place, &mut self.meetings, &mut self.own);
        }
        let harm = if steady.axes.is_coarse() {
            with_profile!(steady.shape, profile => dispatch!(steady.path, simd => {
                let pairs = steady.pairs(simd, profile);
                self.hits.find(&pairs, place, &self.places);
                self.hits.weigh(&pairs, self.superposition == Superposition::Squared);
            }));
            dispatch!(steady.path, simd => self.harm_by_hits(simd, pass))
        } else {
            let ways = with_profile!(steady.shape, profile => dispatch!(steady.path, simd => {
                self.cast(&steady.pairs(simd, profile), place)
            }));
            // Tries are the most frequent, and get a copy of the loop with no branch in it.
            dispatch!(steady.path, simd => match pass {
                Pass::Try => self.harm(simd, ways, Pass::Try),
                other => self.harm(simd, ways, other),
            })
        };
        if pass != Pass::Try {
            return -harm;
        }
        steady.free_kw
            - harm
            - dispatch!(steady.path, simd => steady.loss(simd, &self.own, self.superposition))
    }

    /// [`Field::harm`] on a coarse rose. It also sums the wakes that reach the turbine at hand.
    #[inline(always)]
    fn harm_by_hits<S: Simd>(&mut self, simd: S, pass: Pass) -> f64 {
        let (response, blocks) = (&self.kernel.steady.response, self.own.len());
        let (totals, losses, own) = (&mut self.totals[..], &mut self.losses[..], &mut self.own[..]);
        let mut harm = splat(simd, 0.0);
        for start in (0..self.hits.count).step_by(WIDTH) {
            let ([mut terms, mut before, mut lost], mut slots) =
                ([Row::default(); 3], [Slot(0); WIDTH]);
            for (lane, (slot, term)) in (0..WIDTH).zip(self.hits.iter(start, WIDTH)) {
                *slot.opposite(blocks).of(own) += term;
                (terms.0[lane], slots[lane]) = (term, slot.wind(blocks));
                before.0[lane] = *slot.of(totals);
                lost.0[lane] = *slot.of(losses);
            }
            let after = pass.apply(before.load(simd), terms.load(simd));
            let loss = response.scattered_loss(slots, deficit(self.superposition, after));
            harm += loss - lost.load(simd);
            if pass != Pass::Try {
                let (after, loss) = (after.to_array(), loss.to_array());
                for (lane, (slot, _)) in (0..WIDTH).zip(self.hits.iter(start, WIDTH)) {
                    *slot.of(totals) = after[lane];
                    *slot.of(losses) = loss[lane];
                }
            }
        }
        total(harm)
    }

    /// Finds the wakes of a turbine at `from`, and those that reach it. Gives the number of terms
    /// in a meeting.
    #[inline(always)]
    fn cast<S: Simd, P: LaneProfile>(&mut self, pairs: &Pairs<'_, S, P>, from: [f32; 2]) -> usize {
        let (squared, ways) = (self.superposition == Superposition::Squared, Pairs::<S, P>::WAYS);
        pairs.meet(from, &self.places, &mut self.meetings);
        if self.terms.len() < self.meetings.count * ways.len() {
            self.terms.resize(self.meetings.count * ways.len(), Row::default());
        }
        let (places, own) = (&self.places[..], &mut self.own[..]);
        for ((other, block), terms) in
            self.meetings.iter().zip(self.terms.chunks_exact_mut(ways.len()))
        {
            let offset = [places[other][0] - from[0], places[other][1] - from[1]];
            for (&upwind, row) in ways.iter().zip(terms) {
                let stance = pairs.stance(block, offset, upwind);
                let wake = pairs.deficit(&stance);
                let term = if squared { wake * wake } else { wake };
                let forward = keep(stance.forward, term);
                own[block][0].add(term - forward);
                own[block][1].add(forward);
                row.store(stance.forward.select(term, -term));
            }
        }
        ways.len()
    }

    /// How much more the other turbines lose once the terms are added, or removed.
    #[inline(always)]
    fn harm<S: Simd>(&mut self, simd: S, ways: usize, pass: Pass) -> f64 {
        let (response, blocks) = (&self.kernel.steady.response, self.own.len());
        let (totals, losses) = (&mut self.totals[..], &mut self.losses[..]);
        let mut harm = splat(simd, 0.0);
        for way in 0..ways {
            for ((other, block), terms) in self.meetings.iter().zip(self.terms.chunks_exact(ways)) {
                let (term, index) = (terms[way].load(simd), other * blocks + block);
                let forward = term.simd_gt(0.0);
                let after = pass.apply(pick(simd, &totals[index], forward), term.abs());
                let loss = response.mixed_loss(block, forward, deficit(self.superposition, after));
                harm += loss - pick(simd, &losses[index], forward);
                if pass != Pass::Try {
                    put(&mut totals[index], forward, after);
                    put(&mut losses[index], forward, loss);
                }
            }
        }
        total(harm)
    }
}

#[inline(always)]
fn pick<S: Simd>(simd: S, [one, other]: &Sides, forward: mask32x8<S>) -> Lanes<S> {
    forward.select(one.load(simd), other.load(simd))
}

#[inline(always)]
fn put<S: Simd>([one, other]: &mut Sides, forward: mask32x8<S>, value: Lanes<S>) {
    one.store(forward.select(value, one.load(value.simd)));
    other.store(forward.select(other.load(value.simd), value));
}
