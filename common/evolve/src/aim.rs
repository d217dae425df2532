//! One number for a local search to minimize, made from any number of objectives.

use serde::{Deserialize, Serialize};

use crate::{Individual, Objectives, Random};

/// The share of aims that keep to one part of a front.
const ANCHORED: f64 = 0.6;

/// A weighted sum of objectives, plus a charge for being worse than an anchor in any. A sum alone
/// finds only the convex parts of a front.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Aim {
    anchor: Objectives,
    /// The change in each objective that counts as 1.
    scales: Objectives,
    weights: Objectives,
    reluctance: f64,
}

impl Aim {
    /// A random aim on the scale of `front`, anchored at `member`.
    pub(crate) fn draw(front: &[Individual], member: &Individual, random: &mut Random) -> Self {
        let anchor = member.score.objectives.clone();
        let scale = |axis: usize| {
            let values = || front.iter().map(|member| member.score.objectives[axis]);
            let range = values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min);
            [range, anchor[axis].abs()].into_iter().find(|scale| *scale > 1e-100).unwrap_or(1.0)
        };
        let scales = (0..anchor.len()).map(scale).collect();
        // Squares reach the ends of a front more often than uniform weights do.
        let mut weight = || libm::pow(libm::log(1.0 - random.unit()), 2.0) + 1e-3;
        let weights: Objectives = anchor.iter().map(|_| weight()).collect();
        let sum: f64 = weights.iter().sum();
        let anchored = anchor.len() > 1 && random.chance(ANCHORED);
        Self {
            weights: weights.iter().map(|weight| weight / sum).collect(),
            reluctance: if anchored { random.log_between(3.0, 100.0) } else { 0.0 },
            anchor,
            scales,
        }
    }

    pub(crate) fn is_anchored(&self) -> bool {
        self.reluctance > 0.0
    }

    /// The number to minimize. Its slope is continuous.
    pub fn cost(&self, objectives: impl IntoIterator<Item = f64>) -> f64 {
        let term = |(axis, value): (usize, f64)| {
            let change = (value - self.anchor[axis]) / self.scales[axis];
            change * (self.weights[axis] + self.reluctance * change.max(0.0))
        };
        objectives.into_iter().enumerate().map(term).sum()
    }

    /// What one unit of each objective costs, where none is worse than the anchor.
    pub fn prices(&self) -> impl Iterator<Item = f64> {
        self.weights.iter().zip(&self.scales).map(|(weight, scale)| weight / scale)
    }

    /// What it would cost to double every objective: the scale for a penalty.
    pub fn stake(&self) -> f64 {
        self.prices()
            .zip(&self.anchor)
            .map(|(price, value)| price * value.abs())
            .sum::<f64>()
            .max(1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_aim_prefers_a_dominating_point_and_some_prefer_a_hollow_of_the_front() {
        let front = [[0., 10.], [7., 7.], [10., 0.]].map(|point| Individual::at(&point));
        let mut hollows = 0;
        for seed in 0..50 {
            let aim = Aim::draw(&front, &front[1], &mut Random::keyed(&[seed]));
            assert!(
                aim.cost([7., 6.]) < aim.cost([7., 7.]) && aim.cost([7., 7.]) < aim.cost([8., 7.])
            );
            hollows +=
                usize::from(aim.cost([7., 7.]) < aim.cost([0., 10.]).min(aim.cost([10., 0.])));
        }
        assert!((10..40).contains(&hollows), "{hollows}");
    }
}
