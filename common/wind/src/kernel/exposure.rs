//! What a place on a wind map is worth without wakes, quickly enough to steer by.

use crate::rose::LocalWind;
use crate::{Model, Point, WindMap};

/// The table's steps in Weibull scale and in shape, and how many it has of each.
const STEP: f64 = 0.125;
const SCALES: usize = 200;
const SHAPES: usize = 48;
/// The metres over which a slope is taken.
const STRIDE: f64 = 2.0;

#[derive(Debug)]
pub(super) struct Exposure {
    map: WindMap,
    /// The main type's mean power, for each shape and then each scale, both from one step up.
    powers_kw: Vec<f64>,
    free_kw: f64,
}

impl Exposure {
    pub(super) fn new(model: &Model) -> Option<Self> {
        let farm = model.farm();
        let map = farm.wind.map()?.clone();
        let power_kw = |cell: usize| {
            let [scale, shape] =
                [cell % SCALES, cell / SCALES].map(|index| (index + 1) as f64 * STEP);
            let wind = LocalWind::steady(&farm.wind, model.petals(), scale, shape);
            wind.free_kw(farm.kind(0))
        };
        Some(Self {
            map,
            powers_kw: (0..SCALES * SHAPES).map(power_kw).collect(),
            free_kw: model.free_kw(),
        })
    }

    /// How much more a turbine gives at `point` than in the site's mean wind.
    pub(super) fn extra_kw(&self, point: Point) -> f64 {
        let cell = |value: f64, count: usize| {
            let position = (value / STEP - 1.0).clamp(0.0, count as f64 - 1.001);
            (position as usize, position - (position as usize) as f64)
        };
        let powers = self.map.at(point).map(|sector| {
            let ((column, along), (row, up)) =
                (cell(sector.scale, SCALES), cell(sector.shape, SHAPES));
            let [low, high] = [row, row + 1].map(|row| {
                let pair = &self.powers_kw[row * SCALES + column..];
                pair[0] + (pair[1] - pair[0]) * along
            });
            sector.frequency * (low + (high - low) * up)
        });
        powers.sum::<f64>() - self.free_kw
    }

    /// The slope of that, east and north.
    pub(super) fn slope(&self, point: Point) -> Point {
        let rise = |step: Point| self.extra_kw(point + step) - self.extra_kw(point - step);
        Point::new(rise(Point::new(STRIDE, 0.0)), rise(Point::new(0.0, STRIDE))) * (0.5 / STRIDE)
    }
}
