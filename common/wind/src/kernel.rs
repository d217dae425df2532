//! The vector code that the search scores layouts with.
//!
//! Every path computes on eight f32 lanes, sums in the same order, and fuses only the
//! multiply-adds that are written as such. So each gives the same bits on every processor.

mod ambient;
mod axes;
mod bells;
mod curved;
mod curves;
mod exposure;
mod field;
mod geometry;
mod gradient;
mod hits;
pub(crate) mod lanes;
mod pairs;
mod path;
mod price;
mod ranks;
mod response;
mod steady;
mod sweep;
mod varied;

pub use field::Field;
pub(crate) use gradient::Survey;
pub use path::SimdPath;
pub(crate) use price::Prices;

use std::sync::Arc;

use crate::{Model, Point, Superposition};

/// What gives a layout's real power.
#[derive(Debug)]
enum Real {
    Steady,
    Curved(curved::Curved),
    Varied(varied::Varied, Arc<Model>),
}

/// A farm's tables for fast scoring.
#[derive(Debug)]
pub struct Kernel {
    /// The real model when thrust is constant, and otherwise a guide with thrust frozen.
    steady: steady::Steady,
    real: Real,
    /// What the guide knows of neighbours, and of a wind map.
    ambient: Vec<ambient::Ambient>,
    exposure: Option<exposure::Exposure>,
    /// Coordinates are taken from here, since f32 resolves a UTM northing to only half a metre.
    centre: Point,
}

impl Kernel {
    /// Builds the tables.
    pub fn new(model: &Arc<Model>, path: SimdPath) -> Self {
        let (farm, centre) = (model.farm(), model.centre());
        let real = match farm.is_varied() {
            true => Real::Varied(varied::Varied::new(model), Arc::clone(model)),
            false if farm.is_steady() => Real::Steady,
            false => Real::Curved(curved::Curved::new(model)),
        };
        Self {
            steady: steady::Steady::new(model, path),
            real,
            ambient: ambient::Ambient::of(model, |point| place(centre, point)),
            exposure: exposure::Exposure::new(model),
            centre,
        }
    }

    /// The farm's mean power in kW.
    pub fn power_kw(&self, layout: &[Point]) -> f64 {
        match &self.real {
            Real::Steady => self.steady.power_kw(&self.places(layout)),
            Real::Curved(curved) => curved.power_kw(&self.steady, &self.places(layout)),
            Real::Varied(varied, model) => varied.power_kw(self, model, layout),
        }
    }

    /// How much more than in the site's mean wind a turbine gives at `point`, by the guide.
    pub(crate) fn extra_kw(&self, point: Point) -> f64 {
        self.exposure.as_ref().map_or(0.0, |exposure| exposure.extra_kw(point))
    }

    /// The slope of that, if the wind varies.
    pub(crate) fn extra_slope(&self, point: Point) -> Option<Point> {
        self.exposure.as_ref().map(|exposure| exposure.slope(point))
    }

    /// Whether the guide that proposes moves is the real model.
    pub(crate) fn has_exact_guide(&self) -> bool {
        matches!(self.real, Real::Steady) && self.guide_superposition() == self.steady.superposition
    }

    /// The rule by which the guide combines wakes.
    fn guide_superposition(&self) -> Superposition {
        match self.steady.superposition {
            Superposition::Linear => Superposition::Linear,
            _ => Superposition::Squared,
        }
    }

    fn places(&self, layout: &[Point]) -> Vec<[f32; 2]> {
        layout.iter().map(|&point| self.place(point)).collect()
    }

    fn place(&self, point: Point) -> [f32; 2] {
        place(self.centre, point)
    }
}

fn place(centre: Point, point: Point) -> [f32; 2] {
    let offset = point - centre;
    [offset.x as f32, offset.y as f32]
}
