//! Non-dominated sorting.
//!
//! Points are taken in dictionary order, so only earlier ones can dominate, and each finds its
//! front by bisection (Zhang et al. 2015). With two or three objectives a front answers in
//! constant or logarithmic time (Kung et al. 1975).

use std::collections::BTreeMap;

use crate::Individual;
use crate::individual::{covers, lexical, points};

/// What a front must remember to say whether it dominates a later point.
enum Front<'a> {
    /// The least second objective so far.
    Plane(f64),
    /// The minimal (second, third) pairs so far, so the third falls as the second rises.
    Staircase(BTreeMap<i64, f64>),
    Members(Vec<&'a [f64]>),
}

/// An integer that sorts as `value` does.
fn key(value: f64) -> i64 {
    let bits = (value + 0.0).to_bits() as i64;
    bits ^ (((bits >> 63) as u64) >> 1) as i64
}

/// The height of a staircase at `place`.
#[inline(never)]
fn step_before(steps: &BTreeMap<i64, f64>, place: f64) -> f64 {
    steps.range(..=key(place)).next_back().map_or(f64::INFINITY, |(_, height)| *height)
}

impl<'a> Front<'a> {
    fn new(objectives: usize) -> Self {
        match objectives {
            2 => Self::Plane(f64::INFINITY),
            3 => Self::Staircase(BTreeMap::new()),
            _ => Self::Members(Vec::new()),
        }
    }

    #[inline(always)]
    fn covers(&self, point: &[f64]) -> bool {
        match self {
            Self::Plane(least) => *least <= point[1],
            Self::Staircase(steps) => step_before(steps, point[1]) <= point[2],
            Self::Members(members) => members.iter().rev().any(|member| covers(member, point)),
        }
    }

    #[inline(always)]
    fn add(&mut self, point: &'a [f64]) {
        match self {
            Self::Plane(least) => *least = point[1],
            Self::Staircase(steps) => {
                while let Some((&y, &z)) = steps.range(key(point[1])..).next()
                    && z >= point[2]
                {
                    steps.remove(&y);
                }
                steps.insert(key(point[1]), point[2]);
            }
            Self::Members(members) => members.push(point),
        }
    }
}

fn dictionary_order(points: &[&[f64]]) -> Vec<usize> {
    // Whole numbers sort fastest, so the high bits of the first objective go in front of the place.
    let places = points.len().next_power_of_two() as i64 - 1;
    let packed = |(point, place): (&&[f64], i64)| key(point[0]) & !places | place;
    let mut keys: Vec<i64> = points.iter().zip(0..).map(packed).collect();
    keys.sort_unstable();
    let point = |key: &i64| points[(key & places) as usize];
    for near in keys.chunk_by_mut(|a, b| a & !places == b & !places).filter(|near| near.len() > 1) {
        near.sort_by(|a, b| lexical(point(a), point(b)));
    }
    keys.into_iter().map(|key| (key & places) as usize).collect()
}

/// The places of the points in each front, best front first. Equal points share a front.
fn pareto_fronts(points: &[&[f64]]) -> Vec<Vec<usize>> {
    let mut fronts: Vec<(Front<'_>, Vec<usize>)> = Vec::new();
    for equals in dictionary_order(points).chunk_by(|&a, &b| points[a] == points[b]) {
        let point = points[equals[0]];
        let rank = fronts.partition_point(|(front, _)| front.covers(point));
        if rank == fronts.len() {
            let likely = points.len() >> rank.min(31);
            fronts.push((Front::new(point.len()), Vec::with_capacity(likely)));
        }
        fronts[rank].0.add(point);
        equals.iter().for_each(|&place| fronts[rank].1.push(place));
    }
    fronts.into_iter().map(|(_, members)| members).collect()
}

/// The places of the points that no other dominates, in dictionary order.
/// Of equal points, only the first is kept.
pub fn non_dominated(points: &[&[f64]]) -> Vec<usize> {
    let mut front = Front::new(points.first().map_or(0, |point| point.len()));
    let mut order = dictionary_order(points);
    order.retain(|&index| {
        let is_new = !front.covers(points[index]);
        if is_new {
            front.add(points[index]);
        }
        is_new
    });
    order
}

/// The fronts of `pool` under constrained domination, best first.
pub(crate) fn fronts(pool: &[Individual]) -> Vec<Vec<usize>> {
    let violation = |index: usize| pool[index].score.violation;
    let (feasible, mut infeasible): (Vec<usize>, Vec<usize>) =
        (0..pool.len()).partition(|&index| pool[index].score.is_feasible());
    let mut fronts = pareto_fronts(&points(pool, &feasible));
    fronts.iter_mut().flatten().for_each(|place| *place = feasible[*place]);
    infeasible.sort_by(|&a, &b| violation(a).total_cmp(&violation(b)));
    fronts.extend(infeasible.chunk_by(|&a, &b| violation(a) == violation(b)).map(<[_]>::to_vec));
    fronts
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;

    #[test]
    fn a_worked_example_sorts_into_three_fronts() {
        let pool = [[1., 5.], [2., 3.], [4., 1.], [3., 4.], [5., 2.], [5., 5.], [2., 3.]];
        let pool = pool.map(|point| Individual::at(&point));
        assert_eq!(fronts(&pool), [vec![0, 1, 6, 2], vec![3, 4], vec![5]]);
    }

    #[test]
    fn a_less_infeasible_member_beats_a_more_infeasible_one() {
        let mut pool = [[0., 0.], [1., 1.], [9., 9.]].map(|point| Individual::at(&point));
        pool[0].score.violation = 0.5;
        pool[1].score.violation = 0.1;
        assert_eq!(fronts(&pool), [[2], [1], [0]]);
    }

    #[test]
    fn ranks_equal_those_found_by_comparing_every_pair() {
        for seed in 0..400 {
            let mut random = Random::keyed(&[seed]);
            let objectives = 1 + random.below(5);
            let mut point = || (0..objectives).map(|_| random.below(7) as f64 - 3.0).collect();
            let pool: Vec<_> =
                (0..60).map(|_| point()).map(|p: Vec<_>| Individual::at(&p)).collect();
            let mut left: Vec<usize> = (0..pool.len()).collect();
            for mut front in fronts(&pool) {
                let (expected, rest): (Vec<usize>, _) = left.iter().partition(|&&i| {
                    !left.iter().any(|&j| pool[j].score.dominates(&pool[i].score))
                });
                front.sort_unstable();
                assert_eq!(front, expected, "seed {seed}");
                left = rest;
            }
            assert!(left.is_empty());
        }
    }
}
