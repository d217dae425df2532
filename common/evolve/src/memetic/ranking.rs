//! The order of merit in a pool of finds.

use std::cmp::Reverse;

use crate::algorithm::nsga2;
use crate::{Individual, Refiner};

/// The places in `pool` of the next population, best first.
///
/// For one objective, a member that resembles a better one goes to the back, so that a population
/// does not fill with one design. For several, NSGA-II decides, and the newest of the undominated
/// lead: they are the news that other islands lack.
pub(crate) fn survivors(refiner: &dyn Refiner, pool: &[Individual], size: usize) -> Vec<usize> {
    if pool.first().is_some_and(|member| member.score.objectives.len() > 1) {
        let mut order = nsga2::survivors(pool, size);
        let leads =
            |index: &&usize| !pool.iter().any(|other| other.score.dominates(&pool[**index].score));
        let leaders = order.iter().take_while(leads).count();
        order[..leaders].sort_by_key(|&index| Reverse(pool[index].born));
        return order;
    }
    let mut order: Vec<usize> = (0..pool.len()).collect();
    order.sort_by(|&a, &b| pool[a].score.compare(&pool[b].score));
    let (mut distinct, mut variants): (Vec<usize>, Vec<usize>) = (Vec::new(), Vec::new());
    for index in order {
        let is_variant = distinct
            .iter()
            .any(|&better| refiner.resembles(&pool[better].genome, &pool[index].genome));
        if is_variant { &mut variants } else { &mut distinct }.push(index);
    }
    distinct.into_iter().chain(variants).take(size).collect()
}
