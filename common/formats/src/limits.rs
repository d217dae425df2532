//! The largest files that are accepted. Each limit is far above real use, and bounds the memory or
//! the time that one study can take from others.

/// Turbines in a layout.
pub const TURBINES: u64 = 20_000;
/// Distinct directions in a wind rose.
pub(crate) const DIRECTIONS: usize = 7_200;
/// Bytes in a study and all the files that it names.
pub(crate) const BYTES: u64 = 500 << 20;
/// Bytes that a zip archive, a workbook, or all of a study's gzipped files unpack to.
pub(crate) const UNPACKED: u64 = 250 << 20;
/// Values in a YAML or XML file, or in one array of a NetCDF file.
pub(crate) const VALUES: usize = 8_000_000;
/// Values that the aliases of a YAML file repeat.
pub(crate) const REPEATS: usize = 500_000;
/// Levels of nesting in a study or a YAML or XML file, and of includes.
pub const DEPTH: usize = 64;
/// Includes that are followed for one case.
pub(crate) const INCLUDES: usize = 1_000;
/// Points in one layer of a map.
pub(crate) const VERTICES: usize = 2_000_000;
/// Outlines and holes in one polygon.
pub(crate) const RINGS: usize = 5_000;
/// Cells in a raster's file, if it is read whole.
pub(crate) const RASTER_FILE_CELLS: usize = 60_000_000;
/// Samples that are decoded from a GeoTIFF at once.
pub(crate) const RASTER_DECODED_CELLS: usize = 250_000_000;
/// Cells of a raster that cover a site, which every worker is sent.
pub(crate) const RASTER_CELLS: usize = 4_000_000;
