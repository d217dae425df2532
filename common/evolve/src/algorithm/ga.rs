//! The generational genetic algorithm: children replace all of their parents but the elites.

use crate::Individual;

pub(super) fn survivors(
    pool: &[Individual],
    parents: usize,
    size: usize,
    elites: usize,
) -> Vec<usize> {
    let best = |places: Vec<usize>, count: usize| {
        let mut places = places;
        places.sort_by(|&a, &b| pool[a].score.compare(&pool[b].score));
        places.truncate(count);
        places
    };
    // More parents stay when there are too few children to fill the population.
    let staying = elites.max(size.saturating_sub(pool.len() - parents)).min(parents).min(size);
    let mut next = best((0..parents).collect(), staying);
    next.extend(best((parents..pool.len()).collect(), size - staying));
    best(next, size)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_elites_outlive_their_children() {
        let pool = [3., 1., 2., 7., 0., 9.].map(|value| Individual::at(&[value]));
        assert_eq!(survivors(&pool, 3, 3, 1), [4, 1, 3]);
    }
}
