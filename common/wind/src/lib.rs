//! Wind farms: wind, turbines, wakes, sites, metrics and the operators that vary a layout.
//!
//! A [`Farm`] is the plain description. A [`Model`] prepares it for scoring by the f64 definition,
//! and a [`Kernel`] for the vector code that the search uses. Nothing here does I/O.

mod cable;
mod cost;
mod evaluator;
mod farm;
mod fleet;
mod flow;
mod grid;
mod hull;
mod kernel;
mod layout;
mod metric;
mod model;
mod point;
mod refine;
mod rose;
mod site;
mod turbine;
mod violation;
mod wake;
mod wind;

pub use cable::{CableEnd, Network};
pub use cost::{Cost, Finance, Kiranoudis};
pub use evaluator::FarmEvaluator;
pub use farm::{Count, Farm, Placement};
pub use fleet::{Fleet, Neighbour, OtherType};
pub use grid::Grid;
pub use kernel::{Field, Kernel, SimdPath};
pub use layout::LayoutSpace;
pub use metric::{GWH_PER_KW, Metric, Metrics};
pub use model::{Model, TurbineFigures};
pub use point::Point;
pub use site::{Area, Exclusion, Outline, OutlineError, Site};
pub use turbine::{Curve, Power, Thrust, Turbine};
pub use wake::{Deficit, Induction, InitialRadius, Rotor, Superposition, Wake};
pub use wind::{PackedSector, Sector, Wind, WindBin, WindMap};

/// Lets a stored field be left out when it has its default, so that a case keeps its digest when
/// fields are added.
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
