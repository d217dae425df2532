//! The limits that turbines press against, along which a polish lets them slide.

use crate::Point;
use crate::layout::{SLACK, close_pairs};
use crate::site::Land;

/// Rounds of Gauss-Seidel iteration, where turbines press on each other.
const SWEEPS: usize = 16;

/// A turbine at the edge of the site, or at the spacing from `other`.
struct Contact {
    turbine: usize,
    other: Option<usize>,
    /// The way in which the turbine is free to move.
    normal: Point,
    /// The metres left before it touches.
    gap: f64,
    /// The force with which the limit pushes back.
    load: f64,
}

impl Contact {
    /// How fast `motions` open the gap.
    fn opening(&self, motions: &[Point]) -> f64 {
        self.normal.dot(
            motions[self.turbine] - self.other.map_or(Point::default(), |other| motions[other]),
        )
    }

    /// Changes `motions` so that they open it faster by `amount`.
    fn open(&self, motions: &mut [Point], amount: f64) {
        let push = self.normal * if self.other.is_some() { amount / 2.0 } else { amount };
        motions[self.turbine] = motions[self.turbine] + push;
        if let Some(other) = self.other {
            motions[other] = motions[other] - push;
        }
    }
}

pub(super) struct Contacts {
    contacts: Vec<Contact>,
    sweeps: usize,
}

impl Contacts {
    /// Finds the limits within `reach` metres that bear a load, and takes that load off `forces`.
    pub(super) fn bear(
        land: &Land,
        spacing: f64,
        reach: f64,
        layout: &[Point],
        forces: &mut [Point],
    ) -> Self {
        let pair = |(turbine, other): (usize, usize)| {
            let offset = layout[turbine] - layout[other];
            let apart = offset.length().max(SLACK);
            Contact {
                turbine,
                other: Some(other),
                normal: offset * (1.0 / apart),
                gap: apart - spacing,
                load: 0.0,
            }
        };
        let mut contacts: Vec<Contact> =
            close_pairs(layout, spacing + reach).into_iter().map(pair).collect();
        let sweeps = if contacts.is_empty() { 3 } else { SWEEPS };
        let mut suspects: Vec<usize> = (0..layout.len()).collect();
        let mut edges = vec![Point::default(); layout.len()];
        // What is left of a force after one limit may press on another, as it does in a corner.
        for _ in 0..2 {
            for turbine in suspects {
                let (point, force) = (layout[turbine], forces[turbine]);
                let miss = force
                    .square()
                    .is_normal()
                    .then(|| land.miss(point + force * (reach / force.length())));
                if let Some(miss) =
                    miss.flatten().filter(|miss| miss.allowed.dot(edges[turbine]) < 0.999)
                {
                    edges[turbine] = miss.allowed;
                    let gap = miss.allowed.dot(point - miss.limit).clamp(0.0, reach);
                    contacts.push(Contact {
                        turbine,
                        other: None,
                        normal: miss.allowed,
                        gap,
                        load: 0.0,
                    });
                }
            }
            for _ in 0..sweeps {
                for contact in &mut contacts {
                    let more = (-contact.opening(forces)).max(-contact.load);
                    contact.open(forces, more);
                    contact.load += more;
                }
            }
            suspects =
                contacts.iter().flat_map(|c| c.other.into_iter().chain([c.turbine])).collect();
            suspects.sort_unstable();
            suspects.dedup();
        }
        contacts.retain(|contact| contact.load > 0.0);
        Self { contacts, sweeps }
    }

    /// Changes `step` so that it just closes every loaded gap.
    pub(super) fn hold(&self, step: &mut [Point]) {
        for _ in 0..self.sweeps {
            for contact in &self.contacts {
                contact.open(step, SLACK - contact.gap - contact.opening(step));
            }
        }
    }
}
