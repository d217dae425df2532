//! What one data file holds, without a study.

use std::path::Path;

use aeolia_wind::{Area, Point, Power, Thrust, Turbine, Wind};
use serde_json::{Map, Value as Json};

use crate::Files;
use crate::container::Yaml;
use crate::crs::{Crs, Frame};
use crate::data::climate::Climate;
use crate::data::{self, Figure, Format, Role, SeriesColumns};
use crate::error::{Place, Result};
use crate::files::DataFile;
use crate::reading::Reading;
use crate::table::{Heading, Table};

/// Of a wind at several heights, that nearest to this one is described.
const HUB_HEIGHT: f64 = 100.0;

/// What a file may need to be read, as the study's keys of these names would say.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Hints {
    /// The column of a series' speeds.
    pub speed_column: Option<String>,
    /// That of its directions.
    pub direction_column: Option<String>,
    /// The system that a map's coordinates are in.
    pub crs: Option<String>,
    /// The air's density in kg/m³.
    pub air_density: Option<f64>,
}

struct Inspection<'a> {
    file: DataFile,
    hints: &'a Hints,
    reading: &'a Reading<'a>,
    facts: Map<String, Json>,
}

/// The facts of the file at `path` by name, and any warnings.
pub fn inspect(
    files: &Files,
    path: &Path,
    hints: &Hints,
) -> Result<(Map<String, Json>, Vec<String>)> {
    let (file, reading) = (files.read_named(path)?, Reading::new(files, path));
    let format = Format::of(&file);
    let [mut has_site, mut has_layout, mut has_turbine, mut has_wind] = [false; 4];
    match format {
        Format::Tab | Format::Wrg | Format::NetCdf => has_wind = true,
        Format::Wtg => has_turbine = true,
        Format::GeoJson | Format::Shapefile | Format::Kml | Format::Zip => has_site = true,
        Format::Yaml => {
            [has_site, has_layout, has_turbine, has_wind] =
                data::windio::parts(&Yaml::open(&file, &reading)?)?;
            if has_site && has_layout {
                data::windio::as_study(&file, &reading)?;
            } else if !(has_site || has_layout || has_turbine || has_wind) {
                return Err(file.place().error(
                    "this is not a windIO plant or a FLORIS turbine",
                    "check its keys and their indentation",
                ));
            }
        }
        Format::Table => {
            let has = |fits: fn(&[Heading]) -> bool| {
                Ok(Table::with_header(Table::sheet(&file, fits)?, fits).is_ok())
            };
            has_wind = hints.speed_column.is_some() || has(data::is_wind_header)?;
            has_turbine = !has_wind && has(data::is_curve_header)?;
            has_layout = !has_wind && !has_turbine;
            if has_layout && !has(data::is_position_header)? {
                let wanted = "x,y`, `speed,power_kw` or `direction,speed,probability";
                Table::headless(Table::sheet(&file, data::is_position_header)?)
                    .map_err(|text| Table::no_header(&text, wanted))?;
            }
        }
    }
    let mut inspection = Inspection { file, hints, reading: &reading, facts: Map::new() };
    inspection.say("format", format.name());
    let parts =
        [(has_site, "site"), (has_layout, "layout"), (has_turbine, "turbine"), (has_wind, "wind")];
    for (_, part) in parts.into_iter().filter(|part| part.0) {
        match part {
            "site" => inspection.map(Role::Boundary),
            "layout" => inspection.map(Role::Turbine),
            "turbine" => inspection.turbine(),
            _ => inspection.wind(),
        }?;
    }
    Ok((inspection.facts, reading.notes.take().warnings))
}

impl Inspection<'_> {
    /// Notes a fact, unless it is not known.
    fn say(&mut self, key: &str, value: impl Into<Json>) {
        self.facts.extend(Some((key.to_owned(), value.into())).filter(|fact| !fact.1.is_null()));
    }

    fn wind(&mut self) -> Result<()> {
        let columns = SeriesColumns {
            speed: self.hints.speed_column.clone(),
            direction: self.hints.direction_column.clone(),
        };
        let wind = data::wind(&self.file, &columns, HUB_HEIGHT, self.reading)?;
        let (kind, mean_speed) = match wind.climate {
            Climate::Table(bins) | Climate::Histogram(bins) => {
                self.say("directions", bins.chunk_by(|a, b| a.direction == b.direction).count());
                ("table", Wind::Table(bins).mean_speed())
            }
            Climate::Sectors(sectors) => {
                self.say("directions", sectors.len());
                (
                    "Weibull sectors",
                    sectors.iter().map(|sector| sector.frequency * sector.mean_speed()).sum(),
                )
            }
            Climate::Series(records) => {
                self.say("records", records.len());
                (
                    "series",
                    records.iter().map(|record| record[1]).sum::<f64>() / records.len() as f64,
                )
            }
            Climate::Map(resource) => {
                self.say("points", resource.listed());
                self.say("directions", resource.sector_count());
                self.extent("wind_extent", resource.points.iter().copied());
                ("Weibull sectors at points", resource.mean_speed())
            }
        };
        let sum = self
            .reading
            .notes
            .borrow()
            .defaults
            .iter()
            .rfind(|noted| noted.0 == "wind.probability_sum")
            .cloned();
        self.say("wind", kind);
        self.say("mean_speed", mean_speed);
        self.say("frequency_sum", sum.map(|sum| sum.1));
        [("height", wind.height), ("shear", wind.shear), ("turbulence", wind.turbulence)]
            .into_iter()
            .for_each(|(key, value)| self.say(key, value));
        Ok(())
    }

    fn turbine(&mut self) -> Result<()> {
        // A plant of several types has no one turbine to describe.
        if self.facts.contains_key("types") && self.file.part.is_none() {
            return Ok(());
        }
        let file = data::turbine(&self.file, self.hints.air_density, self.reading)?;
        let peak_thrust = file.thrust.as_ref().map(|curve| curve.peak());
        let turbine = Turbine {
            diameter: 1.0,
            hub_height: 1.0,
            power: file.power,
            thrust: Thrust::Constant(0.0),
        };
        let (mut cut_in, mut cut_out) = turbine.power_span();
        if let Power::Curve(curve) = &turbine.power {
            let mut running =
                curve.points().iter().filter(|point| point.1 > 0.0).map(|point| point.0);
            (cut_in, cut_out) =
                (running.next().unwrap_or(cut_in), running.next_back().unwrap_or(cut_out));
        }
        let facts = [
            ("diameter", file.diameter),
            ("hub_height", file.hub_height),
            ("rated_kw", turbine.rated_kw()),
            ("power_kw_at_8", Some(turbine.power_kw(8.0))),
            ("cut_in", Some(cut_in)),
            ("cut_out", Some(cut_out)),
            ("peak_thrust", peak_thrust),
            ("air_density", file.density),
        ];
        facts.into_iter().for_each(|(key, value)| self.say(key, value));
        if peak_thrust.is_none() {
            self.reading.warn(
                &file.place,
                "there is no thrust curve, so a study must give `turbine.thrust`",
            );
        }
        Ok(())
    }

    fn extent(&mut self, key: &str, points: impl Iterator<Item = Point>) {
        let [low, high] = Point::bounds(points);
        self.say(key, [low.x, low.y, high.x, high.y]);
    }

    fn map(&mut self, role: Role) -> Result<()> {
        let flag = |cause: String| {
            Place::Argument("--crs".into()).error(cause, "give an EPSG code, such as EPSG:32632")
        };
        let given = self.hints.crs.as_deref().map(Crs::parse).transpose().map_err(flag)?;
        let (file, mut frame) = (self.file.clone(), Frame::default());
        let mut read = |role: Role, reading: &Reading<'_>| {
            let mut layer = data::layer(&file, role, None, reading)?;
            layer.reproject(("--crs", given.clone()), &mut frame).map(|()| layer)
        };
        let mut layer = read(role, self.reading)?;
        let count = |is: fn(&Figure) -> bool| {
            layer.features.iter().filter(|feature| is(&feature.figure)).count()
        };
        let (points, lines) =
            (count(|f| matches!(f, Figure::Point(_))), count(|f| matches!(f, Figure::Line(_))));
        let mut kinds: Vec<String> =
            layer.features.iter().filter_map(|feature| feature.kind.clone()).collect();
        kinds.sort();
        kinds.dedup();
        self.say("turbines", (points > 0).then_some(points));
        self.say("types", (!kinds.is_empty()).then_some(kinds));
        self.say("lines", (lines > 0).then_some(lines));
        self.extent("extent", layer.bounds().into_iter());

        // Lines, or the rows of a table, may be an outline as well. It is no fault if they are not.
        let quiet = Reading::new(self.reading.files, Path::new(""));
        let parcels = if points + lines < layer.features.len() {
            layer
                .features
                .retain(|feature| matches!(feature.figure, Figure::Rings(_) | Figure::Circle(..)));
            layer.parcels(self.reading)?
        } else if lines > 0 || Format::of(&file) == Format::Table {
            read(Role::Boundary, &quiet).and_then(|layer| layer.parcels(&quiet)).unwrap_or_default()
        } else {
            Vec::new()
        };
        if !parcels.is_empty() {
            let holes =
                |area: &Area| if let Area::Polygon { holes, .. } = area { holes.len() } else { 0 };
            self.say("polygons", parcels.len());
            self.say("holes", parcels.iter().map(holes).sum::<usize>());
            self.say("area_m2", parcels.iter().map(Area::area_m2).sum::<f64>());
        }
        self.say("crs", frame.0.as_ref().map(Crs::name));
        Ok(())
    }
}
