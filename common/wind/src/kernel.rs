//! The vector code that the search scores layouts with.
//!
//! Every path computes on eight f32 lanes, sums in the same order, and fuses only the
//! multiply-adds that are written as such. So each gives the same bits on every processor.

mod axes;
mod bells;
mod curved;
mod field;
mod geometry;
mod gradient;
mod hits;
pub(crate) mod lanes;
mod pairs;
mod path;
mod price;
mod response;
mod steady;

pub use field::Field;
pub(crate) use gradient::Survey;
pub use path::SimdPath;
pub(crate) use price::Prices;

use crate::{Model, Point, Superposition};

/// A farm's tables for fast scoring.
#[derive(Debug)]
pub struct Kernel {
    /// The real model when thrust is constant, and otherwise a guide with thrust frozen.
    steady: steady::Steady,
    curved: Option<curved::Curved>,
    /// Coordinates are taken from here, since f32 resolves a UTM northing to only half a metre.
    centre: Point,
}

impl Kernel {
    /// Builds the tables.
    pub fn new(model: &Model, path: SimdPath) -> Self {
        let farm = model.farm();
        let curved =
            (!farm.wake.is_steady(&farm.turbine)).then(|| curved::Curved::new(model, path));
        Self { steady: steady::Steady::new(model, path), curved, centre: model.centre() }
    }

    /// The farm's mean power in kW.
    pub fn power_kw(&self, layout: &[Point]) -> f64 {
        let places = self.places(layout);
        match &self.curved {
            Some(curved) => curved.power_kw(&places),
            None => self.steady.power_kw(&places),
        }
    }

    /// Whether the guide that proposes moves is the real model.
    pub(crate) fn has_exact_guide(&self) -> bool {
        self.curved.is_none() && self.guide_superposition() == self.steady.superposition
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
        let offset = point - self.centre;
        [offset.x as f32, offset.y as f32]
    }
}
