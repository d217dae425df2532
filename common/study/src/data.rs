//! Users' data files, with one file for each thing that they hold.

pub(crate) mod climate;
mod curve;
mod positions;
mod rose;

pub(crate) use curve::{curves, suits_rotor};
pub use positions::read_layout;
pub(crate) use positions::{layout, outlines};
pub(crate) use rose::{SeriesColumns, wind};
