//! What the kernel's work costs. The search sizes a generation by this, since it may not read a
//! clock. Prices are in nanoseconds of a nominal core.

use super::Real;
use super::pairs::Meetings;
use super::path::dispatch;
use crate::wake::{Shape, with_profile};
use crate::{Kernel, Point};

/// The turbines whose meetings are counted.
const SAMPLE: usize = 4;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Prices {
    /// Trying, adding or removing one turbine in a field.
    pub(crate) pass: f64,
    /// The guide's power for a whole layout.
    pub(crate) survey: f64,
    /// Its gradient.
    pub(crate) gradient: f64,
    /// The real model's power.
    pub(crate) power: f64,
}

impl Kernel {
    /// The prices for layouts like this one.
    pub(crate) fn prices(&self, layout: &[Point]) -> Prices {
        let (steady, places) = (&self.steady, self.places(layout));
        let (turbines, blocks) = (places.len() as f64, steady.axes.blocks.len() as f64);
        let (mut list, mut meetings) = (Meetings::default(), 0.0);
        for index in (0..SAMPLE).map(|step| step * places.len() / SAMPLE) {
            with_profile!(steady.shape, profile => dispatch!(steady.path, simd => {
                steady.pairs(simd, profile).meet(places[index], &places, &mut list);
            }));
            meetings += list.count as f64 / SAMPLE as f64;
        }
        // One row of deficits, one of slopes, and a wake at all of a direction's speeds.
        let (wake, slope, speeds) = match steady.shape {
            Shape::Gaussian(_) => (30.0, 45.0, 25.0),
            Shape::Jensen(_) => (45.0, 130.0, 8.0),
            Shape::TurboPark(_) => (110.0, 330.0, 100.0),
            Shape::Park(_) => (35.0, 90.0, 10.0),
        };
        let full_wake = wake;
        // On a coarse rose about one lane of a meeting is computed, but each axis is searched.
        let (listing, wake, slope, harm) = if steady.axes.is_coarse() {
            (1.3 * steady.axes.forward.len() as f64, 7.0 + wake / 8.0, 12.0 + slope / 8.0, 18.0)
        } else {
            (14.0, wake, slope, 35.0)
        };
        let listing = listing * turbines;
        let own = 40.0 * blocks + 60.0;
        let survey = turbines * ((listing + meetings * wake) / 2.0 + own);
        let curved =
            turbines * (16.0 * blocks * (130.0 + turbines / 2.0) + 6.0 * meetings * speeds);
        // A neighbour is further off than most of the farm, and so in about half as many meetings.
        let neighbours = self.ambient.iter().map(|kind| kind.places.len()).sum::<usize>() as f64;
        let ambient = neighbours * (14.0 + full_wake * (meetings / turbines / 2.0).max(0.5));
        let exposure = if self.exposure.is_some() { 300.0 } else { 0.0 };
        let crowd = 1.0 + neighbours / turbines;
        Prices {
            pass: listing + meetings * (wake + harm) + own + (ambient + exposure),
            survey: survey + turbines * (ambient + exposure),
            gradient: turbines
                * ((listing + meetings * slope) / 2.0 + own + 4.0 * (ambient + exposure)),
            power: match self.real {
                Real::Steady => survey,
                Real::Curved(_) => curved,
                Real::Varied(..) => 2.5 * curved * crowd + 100.0 * turbines * exposure,
            },
        }
    }
}
