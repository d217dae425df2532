//! The largest study that is accepted. Each limit is far above real use, and bounds the memory or
//! the time that one study can take from others.

pub(crate) use aeolia_formats::limits::{DEPTH, TURBINES};

/// Islands in a case.
pub(crate) const ISLANDS: u64 = 16_384;
/// Members of a population or an archive.
pub(crate) const MEMBERS: u64 = 20_000;
/// Numbers in one island's population and archive, which must fit in a message.
pub(crate) const GENES: u64 = 16_000_000;
/// Candidates that an external evaluator is working on at once.
pub(crate) const IN_FLIGHT: u64 = 1_000_000;
/// Variables of a general problem.
pub(crate) const VARIABLES: u64 = 100_000;
/// Cells of a grid.
pub(crate) const CELLS: u64 = 250_000;
/// Cases in a sweep.
pub(crate) const CASES: u64 = 100_000;
/// Types of turbine.
pub(crate) const TYPES: usize = 64;
/// Zones of a layout.
pub(crate) const ZONES: usize = 1_000;
/// Receivers of noise.
pub(crate) const RECEIVERS: usize = 10_000;
/// Turbines on one cable.
pub(crate) const STRING: u64 = 100;
/// Substations that are placed for each layout.
pub(crate) const PLACED_SUBSTATIONS: u64 = 50;
/// Named losses.
pub(crate) const LOSSES: usize = 64;
