//! The definition of a farm's flow, in plain f64. Every reported figure comes from here, and the
//! vector kernel is tested against it.

use crate::rose::Petal;
use crate::wake::{HAIR, Profile, Source};
use crate::{Farm, Point, Superposition};

/// The wakes that have reached one turbine at one speed.
#[derive(Clone, Copy)]
struct Wakes {
    total: f64,
    nearest: f64,
}

impl Wakes {
    const NONE: Self = Self { total: 0.0, nearest: f64::INFINITY };

    fn add(&mut self, superposition: Superposition, deficit: f64, distance: f64) {
        match superposition {
            Superposition::Squared => self.total += deficit * deficit,
            Superposition::Linear => self.total += deficit,
            Superposition::Max => self.total = self.total.max(deficit),
            Superposition::Nearest if deficit <= 0.0 || distance > self.nearest + HAIR => {}
            Superposition::Nearest if distance < self.nearest - HAIR => {
                *self = Self { total: deficit, nearest: distance };
            }
            Superposition::Nearest => self.total = self.total.max(deficit),
        }
    }

    fn deficit(self, superposition: Superposition) -> f64 {
        if superposition == Superposition::Squared { self.total.sqrt() } else { self.total }
            .min(1.0)
    }
}

/// Each turbine's mean power in kW.
pub(crate) fn powers_kw(
    farm: &Farm,
    profile: &impl Profile,
    petals: &[Petal],
    layout: &[Point],
) -> Vec<f64> {
    let Farm { turbine, wake, .. } = farm;
    let widest = profile.source(turbine.peak_thrust());
    let reach = wake.reach.map_or(f64::INFINITY, |reach| reach + HAIR);
    let steady = wake.is_steady(turbine);
    let mut powers = vec![0.0; layout.len()];
    let mut order: Vec<usize> = (0..layout.len()).collect();
    for petal in petals {
        // A turbine's thrust depends on the wakes that reach it, so turbines go in downwind order.
        let downwind = petal.downwind();
        let along = |index: usize| (layout[index] - layout[0]).dot(downwind);
        order.sort_by(|&a, &b| along(a).total_cmp(&along(b)).then(a.cmp(&b)));

        // Only those in a band about as wide as the longest wake can reach a turbine.
        let across = |point: Point| (point - layout[0]).cross(downwind);
        let mut abreast: Vec<(f64, usize)> = layout.iter().map(|&p| across(p)).zip(0..).collect();
        abreast.sort_by(|a, b| a.0.total_cmp(&b.0));

        // With a constant thrust, one set of wakes serves every speed.
        let speeds = if steady { 1 } else { petal.speeds.len() };
        let mut sources: Vec<Source<f64>> = vec![widest; layout.len() * speeds];
        let mut scales = vec![1.0; layout.len() * speeds];
        let (mut deficits, mut wakes) = (vec![0.0; speeds], vec![Wakes::NONE; speeds]);
        for &target in &order {
            let longest = along(target) - along(order[0]) + 1.0;
            let (middle, half) =
                (across(layout[target]), profile.half_width(widest, longest) + HAIR);
            let band = &abreast[abreast.partition_point(|other| other.0 < middle - half)..];
            wakes.fill(Wakes::NONE);
            for &(_, source) in band.iter().take_while(|other| other.0 <= middle + half) {
                let offset = layout[target] - layout[source];
                let (x, y) = (offset.dot(downwind), offset.cross(downwind).abs());
                if source == target || y >= profile.half_width(widest, x) || offset.length() > reach
                {
                    continue;
                }
                let own = source * speeds..(source + 1) * speeds;
                profile.deficits(&sources[own.clone()], x, y, &mut deficits);
                let distance = offset.length();
                for ((wakes, deficit), scale) in wakes.iter_mut().zip(&deficits).zip(&scales[own]) {
                    wakes.add(wake.superposition, deficit * scale, distance);
                }
            }
            if steady {
                powers[target] += petal.power_kw(turbine, wakes[0].deficit(wake.superposition));
                continue;
            }
            for (bin, (&(speed, share), wakes)) in petal.speeds.iter().zip(&wakes).enumerate() {
                let left = 1.0 - wakes.deficit(wake.superposition);
                powers[target] += share * turbine.power_kw(speed * left);
                sources[target * speeds + bin] = profile.source(turbine.thrust_at(speed * left));
                scales[target * speeds + bin] = if wake.is_local() { left } else { 1.0 };
            }
        }
    }
    powers
}
