//! Annealing the lattice of a regular layout.

use aeolia_evolve::{Genome, Origin, Stint};

use super::Shift;
use crate::layout::Regular;

/// Every turbine moves at once, so a change is this many times one turbine's.
const WARMTH: f64 = 4.0;

impl Shift<'_> {
    /// One stint from `genome`, with `count` turbines. Gives where the walk is, and the best seen.
    /// A fresh walk begins by trying random lattices.
    pub(super) fn align(
        &mut self,
        rows: &Regular,
        mut genome: Genome,
        count: usize,
        stint: Stint<'_>,
    ) -> [Genome; 2] {
        let farm = self.refiner.model.farm();
        let layout = farm.layout(&genome);
        let mut cost = if layout.len() == count { self.cost(&layout) } else { f64::INFINITY };
        let (mut best, mut least) = (genome.clone(), cost);
        while self.has_time() {
            let is_fresh =
                matches!(stint.origin, Origin::Fresh(_)) && self.spent < self.budget / 2.0;
            let (proposal, laid) = rows.propose((!is_fresh).then_some(&genome), count, self.random);
            self.spent += 6.0 * laid as f64 * self.tariff.settle;
            let Some(proposal) = proposal else { continue };
            let reached = self.cost(&farm.layout(&proposal));
            if reached <= cost + self.leeway(WARMTH * self.temperature(stint.heat)) {
                (genome, cost) = (proposal, reached);
                if cost < least {
                    (best, least) = (genome.clone(), cost);
                }
            }
        }
        [genome, best]
    }
}
