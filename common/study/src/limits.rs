//! The largest study that is accepted. Each limit is far above real use, and bounds the memory or
//! the time that one study can take from others.

/// Turbines in a layout.
pub const TURBINES: u64 = 20_000;
/// Islands in a case.
pub const ISLANDS: u64 = 16_384;
/// Members of a population or an archive.
pub const MEMBERS: u64 = 20_000;
/// Numbers in one island's population and archive, which must fit in a message.
pub const GENES: u64 = 16_000_000;
/// Variables of a general problem.
pub const VARIABLES: u64 = 100_000;
/// Cells of a grid.
pub const CELLS: u64 = 250_000;
/// Distinct directions in a wind rose.
pub const DIRECTIONS: usize = 7_200;
/// Cases in a sweep.
pub const CASES: u64 = 100_000;
/// Bytes in a study and all the files that it names.
pub const BYTES: u64 = 250 << 20;
