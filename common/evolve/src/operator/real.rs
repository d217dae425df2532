//! Deb's bounded operators for one real gene.

use crate::Random;

/// `base` to the power `exponent`. Whole exponents, the usual case, need only multiplications.
fn power(base: f64, exponent: f64) -> f64 {
    let mut bits = exponent as u32;
    if f64::from(bits) != exponent {
        return libm::pow(base, exponent);
    }
    let (mut result, mut square) = (1.0, base);
    while bits > 0 {
        if bits & 1 == 1 {
            result *= square;
        }
        square *= square;
        bits >>= 1;
    }
    result
}

/// The `degree`-th root. A degree that is a power of two needs only square roots.
fn root(base: f64, degree: f64) -> f64 {
    let whole = degree as u32;
    if f64::from(whole) == degree && whole.is_power_of_two() {
        (0..whole.ilog2()).fold(base, |value, _| value.sqrt())
    } else {
        libm::pow(base, 1.0 / degree)
    }
}

/// Two children of the genes `a` and `b` within `low..=high`, in a random order.
pub(crate) fn simulated_binary(
    (a, b): (f64, f64),
    (low, high): (f64, f64),
    index: f64,
    random: &mut Random,
) -> (f64, f64) {
    let (least, most) = (a.min(b), a.max(b));
    let gap = most - least;
    if gap <= 1e-14 * (high - low) {
        return (a, b);
    }
    let draw = random.unit();
    let spread = |room: f64| {
        let mass = draw * (2.0 - power(gap / (gap + 2.0 * room), index + 1.0));
        root(if mass <= 1.0 { mass } else { 1.0 / (2.0 - mass) }, index + 1.0)
    };
    let lower = (0.5 * (least + most - spread(least - low) * gap)).clamp(low, high);
    let upper = (0.5 * (least + most + spread(high - most) * gap)).clamp(low, high);
    if random.chance(0.5) { (lower, upper) } else { (upper, lower) }
}

/// The gene after a polynomial mutation within `low..=high`.
pub(crate) fn polynomial_step(
    gene: f64,
    (low, high): (f64, f64),
    index: f64,
    random: &mut Random,
) -> f64 {
    let draw = random.unit();
    let (tail, room, sign) =
        if draw < 0.5 { (draw, gene - low, -1.0) } else { (1.0 - draw, high - gene, 1.0) };
    let mass = 2.0 * tail + (1.0 - 2.0 * tail) * power(1.0 - room / (high - low), index + 1.0);
    (gene + sign * (1.0 - root(mass, index + 1.0)) * (high - low)).clamp(low, high)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_short_cuts_equal_the_general_power() {
        assert!((power(0.9, 21.0) - libm::pow(0.9, 21.0)).abs() < 1e-15);
        assert!((root(0.3, 16.0) - libm::pow(0.3, 1.0 / 16.0)).abs() < 1e-15);
    }

    #[test]
    fn far_from_the_bounds_children_keep_their_parents_mean_and_half_fall_between_them() {
        let mut random = Random::keyed(&[1]);
        let mut between = 0;
        for _ in 0..4000 {
            let (a, b) = simulated_binary((-1.0, 1.0), (-1e3, 1e3), 15.0, &mut random);
            assert!((a + b).abs() < 1e-9);
            between += usize::from(a.abs() < 1.0);
        }
        assert!((1900..2100).contains(&between), "{between}");
    }
}
