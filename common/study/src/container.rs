//! The general formats that data comes wrapped in. Each reader bounds what a small file can grow to.

mod archive;
mod netcdf;
mod workbook;
mod xml;
mod yaml;

pub(crate) use archive::Archive;
pub(crate) use netcdf::NetCdf;
pub(crate) use workbook::sheets;
pub(crate) use xml::Element;
pub(crate) use yaml::Yaml;

use crate::error::{Place, Result};

/// Runs another crate's decoder of a binary format. Its errors, and any panic on a damaged file,
/// become an error of that file.
pub(crate) fn guarded<T, E: std::fmt::Display>(
    place: &Place,
    format: &str,
    decode: impl FnOnce() -> std::result::Result<T, E>,
) -> Result<T> {
    let cause = match std::panic::catch_unwind(std::panic::AssertUnwindSafe(decode)) {
        Ok(Ok(value)) => return Ok(value),
        Ok(Err(error)) => error.to_string(),
        Err(_) => "it is damaged".to_owned(),
    };
    Err(place
        .error(format!("this cannot be read as {format}: {cause:.200}"), "export or copy it again"))
}
