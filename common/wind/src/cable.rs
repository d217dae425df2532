//! Cable between turbines.

use crate::Point;

/// The length of the minimum spanning tree, by Prim's algorithm.
pub(crate) fn tree_length(layout: &[Point]) -> f64 {
    let Some((&first, rest)) = layout.split_first() else { return 0.0 };
    // Each turbine outside the tree, with its squared distance to the nearest inside.
    let mut outside: Vec<(Point, f64)> = rest.iter().map(|&point| (point, f64::INFINITY)).collect();
    let (mut joined, mut length) = (first, 0.0);
    while !outside.is_empty() {
        let (mut nearest, mut least) = (0, f64::INFINITY);
        for (index, (point, square)) in outside.iter_mut().enumerate() {
            let fresh = (*point - joined).square();
            *square = if fresh < *square { fresh } else { *square };
            if *square < least {
                (nearest, least) = (index, *square);
            }
        }
        joined = outside.swap_remove(nearest).0;
        length += least.sqrt();
    }
    length
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rectangle_needs_both_short_sides_and_one_long() {
        let corners = [[0., 0.], [4., 3.], [4., 0.], [0., 3.]].map(Point::from);
        assert_eq!(tree_length(&corners), 10.0);
        assert_eq!(tree_length(&corners[..1]), 0.0);
    }
}
