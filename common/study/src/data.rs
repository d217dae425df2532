//! Users' data files. Each format has a file, and gives one of three things: a wind climate, a
//! turbine, or a layer of a map.

pub(crate) mod climate;
mod curve;
mod floris;
mod geojson;
mod kml;
mod layer;
mod positions;
mod resource;
mod rose;
mod series;
mod shapefile;
mod tab;
pub(crate) mod windio;
mod wkt;
mod wrg;
mod wtg;

pub(crate) use climate::WindFile;
use curve::AIR_DENSITY;
pub(crate) use curve::{TurbineFile, is_header as is_curve_header, suits_rotor};
pub(crate) use layer::{Feature, Figure, Layer, Role, shared_m2};
pub(crate) use positions::{Shape, is_header as is_position_header};
pub(crate) use resource::Resource;
pub(crate) use rose::is_header as is_wind_header;
pub(crate) use series::SeriesColumns;

use crate::container::{Archive, Yaml};
use crate::error::{Error, Result};
use crate::files::DataFile;
use crate::reading::Reading;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Format {
    Table,
    Tab,
    Wrg,
    Wtg,
    Yaml,
    NetCdf,
    GeoJson,
    Shapefile,
    Kml,
    Zip,
}

impl Format {
    /// By the file's extension. What has no known one is a table.
    pub(crate) fn of(file: &DataFile) -> Self {
        match file.extension().as_str() {
            "tab" if tab::is_histogram(file) => Self::Tab,
            "wrg" | "rsf" => Self::Wrg,
            "wtg" => Self::Wtg,
            "yaml" | "yml" => Self::Yaml,
            "nc" | "nc4" => Self::NetCdf,
            "geojson" | "json" => Self::GeoJson,
            "shp" => Self::Shapefile,
            "kml" => Self::Kml,
            "kmz" | "zip" => Self::Zip,
            _ => Self::Table,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Table => "table",
            Self::Tab => "WAsP wind climate",
            Self::Wrg => "WAsP wind resource",
            Self::Wtg => "WAsP turbine",
            Self::Yaml => "YAML",
            Self::NetCdf => "NetCDF",
            Self::GeoJson => "GeoJSON",
            Self::Shapefile => "shapefile",
            Self::Kml => "KML",
            Self::Zip => "zipped map",
        }
    }
}

fn holds_no(file: &DataFile, what: &str, formats: &str) -> Error {
    let cause = format!("a {} file holds no {what}", Format::of(file).name());
    file.place().error(cause, format!("give a table, or {formats}"))
}

/// The wind in `file`. Of several heights, that nearest to `hub_height` is taken.
pub(crate) fn wind(
    file: &DataFile,
    columns: &SeriesColumns,
    hub_height: f64,
    reading: &Reading<'_>,
) -> Result<WindFile> {
    match Format::of(file) {
        Format::Table => rose::read(file, columns, reading),
        Format::Tab => tab::read(&file.text()?, reading),
        Format::Wrg => wrg::read(file, reading)?.into_wind(hub_height, reading),
        Format::Yaml => windio::wind(&Yaml::open(file, reading)?, hub_height),
        Format::NetCdf => windio::netcdf_wind(file, hub_height, reading),
        _ => Err(holds_no(file, "wind", "a `.tab`, `.wrg`, `.rsf` or windIO file")),
    }
}

/// The turbine in `file`, in air of `density` if the study gives one.
pub(crate) fn turbine(
    file: &DataFile,
    density: Option<f64>,
    reading: &Reading<'_>,
) -> Result<TurbineFile> {
    let turbine = match Format::of(file) {
        Format::Table => curve::read(file),
        Format::Wtg => wtg::read(&file.text()?, density.unwrap_or(AIR_DENSITY), reading),
        Format::Yaml => match Yaml::open(file, reading)? {
            yaml if yaml.has("power_thrust_table") => floris::read(&yaml, density),
            yaml => windio::turbine(&yaml, file.part.as_deref(), density),
        },
        _ => Err(holds_no(file, "turbine", "a `.wtg`, FLORIS or windIO file")),
    }?;
    turbine.review(density, reading);
    Ok(turbine)
}

/// What `file` has for this `role`, in its own coordinates. `shape` says what a table's rows are.
pub(crate) fn layer(
    file: &DataFile,
    role: Role,
    shape: Option<Shape>,
    reading: &Reading<'_>,
) -> Result<Layer> {
    let mut layer = match Format::of(file) {
        Format::Table => positions::read(file, role, shape),
        Format::Yaml => windio::layer(&Yaml::open(file, reading)?, role),
        Format::GeoJson => geojson::read(&file.text()?),
        Format::Kml => kml::read(&file.text()?),
        Format::Shapefile => shapefile::read(file, reading.companion(file, "prj")?.as_ref()),
        Format::Zip => {
            let mut archive = Archive::open(file)?;
            if let Some(shapes) = archive.only("shp", file.part.as_deref())? {
                shapefile::read(&shapes, archive.companion(&shapes, "prj")?.as_ref())
            } else if let Some(kml) = archive.only("kml", file.part.as_deref())? {
                kml::read(&kml.text()?)
            } else {
                Err(file
                    .place()
                    .error("the archive holds no map", "zip a shapefile, or save a KMZ"))
            }
        }
        _ => Err(holds_no(file, "positions", "a GeoJSON, shapefile, KML or windIO file")),
    }?;
    layer.keep(role);
    if matches!(&layer.system, layer::System::Named(crs) if crs.lacks_shift()) {
        let note = "the shift from its datum to WGS 84 is not known, so it may be out by some hundred metres against other layers";
        reading.warn(&layer.place, note);
    }
    Ok(layer)
}
