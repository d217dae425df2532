//! The best trade-offs found so far.

use serde::{Deserialize, Serialize};

use crate::individual::{covers, take};
use crate::{Individual, crowding, non_dominated};

/// A bounded set of feasible, mutually non-dominated members, in dictionary order of their
/// objectives. Until a feasible one is found, it holds the least infeasible instead.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Archive(Vec<Individual>);

impl Archive {
    /// The members.
    pub fn members(&self) -> &[Individual] {
        &self.0
    }

    /// The members' objectives, or nothing while none is feasible.
    pub fn front(&self) -> Vec<&[f64]> {
        let feasible = self.0.iter().filter(|member| member.score.is_feasible());
        feasible.map(|member| member.score.objectives.as_slice()).collect()
    }

    /// Adds those of `candidates` that belong, then thins to `capacity`. The best member in each
    /// objective always stays, and of two with equal scores, the earlier.
    pub fn merge<'a>(
        &mut self,
        candidates: impl IntoIterator<Item = &'a Individual>,
        capacity: usize,
    ) {
        let firsts: Vec<f64> = self.0.iter().map(|member| member.score.objectives[0]).collect();
        let mut pool = std::mem::take(&mut self.0);
        for candidate in candidates {
            // The last member that is no worse in the first objective is the likeliest to cover it.
            let objectives = &candidate.score.objectives;
            let rival = pool[..firsts.partition_point(|&first| first <= objectives[0])].last();
            let rival = rival.map(|member| &member.score).filter(|score| score.is_feasible());
            if !rival.is_some_and(|score| covers(&score.objectives, objectives)) {
                pool.push(candidate.clone());
            }
        }
        if pool.iter().any(|member| member.score.is_feasible()) {
            pool.retain(|member| member.score.is_feasible());
        } else {
            self.0.extend(pool.into_iter().min_by(|a, b| a.score.compare(&b.score)));
            return;
        }
        let points: Vec<&[f64]> = pool.iter().map(|m| m.score.objectives.as_slice()).collect();
        let mut order = non_dominated(&points);
        if order.len() > capacity {
            let front: Vec<&[f64]> = order.iter().map(|&index| points[index]).collect();
            let kept = crowding::thin(&front, capacity.max(front[0].len()));
            order = kept.into_iter().map(|(place, _)| order[place]).collect();
        }
        self.0 = take(pool, &order);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;

    #[test]
    fn it_stays_bounded_and_non_dominated_and_keeps_its_extremes() {
        for seed in 0..200 {
            let mut random = Random::keyed(&[seed]);
            let objectives = 1 + random.below(4);
            let capacity = objectives + random.below(12);
            let mut archive = Archive::default();
            let mut best = vec![f64::INFINITY; objectives];
            for _ in 0..10 {
                let mut point = || -> Vec<f64> { (0..objectives).map(|_| random.unit()).collect() };
                let batch: Vec<_> = (0..30).map(|_| Individual::at(&point())).collect();
                archive.merge(&batch, capacity);
                let members = archive.members();
                assert!(members.len() <= capacity);
                for member in members {
                    assert!(!members.iter().any(|other| other.score.dominates(&member.score)));
                }
                for (axis, best) in best.iter_mut().enumerate() {
                    *best = batch.iter().map(|m| m.score.objectives[axis]).fold(*best, f64::min);
                    assert!(members.iter().any(|m| m.score.objectives[axis] == *best), "{seed}");
                }
            }
        }
    }

    #[test]
    fn it_holds_the_least_infeasible_member_only_until_one_is_feasible() {
        let mut pool = [[0., 0.], [1., 1.], [9., 9.]].map(|point| Individual::at(&point));
        pool[0].score.violation = 2.0;
        pool[1].score.violation = 1.0;
        let mut archive = Archive::default();
        archive.merge(&pool[..2], 5);
        assert_eq!(archive.members(), &pool[1..2]);
        assert!(archive.front().is_empty());
        archive.merge(&pool, 5);
        assert_eq!(archive.members(), &pool[2..]);
    }
}
