//! One chosen layout in the formats of other programs.

mod atlas;
mod geojson;
mod kml;
mod outlines;
mod table;
mod windio;
mod yaml;

use aeolia_evolve::named_enum;

use crate::error::{Error, Place, Result};
use crate::results::{Chosen, Design, File, Placed, Plant};
use crate::{Crs, figure};

named_enum! {
    /// What can be exported.
    pub enum Format {
        /// A row for each turbine.
        Csv = "csv",
        /// A map in longitude and latitude.
        GeoJson = "geojson",
        /// The same for globes.
        Kml = "kml",
        /// A whole wind energy system.
        WindIo = "windio",
        /// Figures of the layout, the front and the convergence.
        Svg = "svg",
    }
}

impl Format {
    /// The one whose files have this extension.
    pub fn of_extension(extension: &str) -> Option<Self> {
        Some(match extension.to_lowercase().as_str() {
            "csv" => Self::Csv,
            "geojson" | "json" => Self::GeoJson,
            "kml" => Self::Kml,
            "yaml" | "yml" => Self::WindIo,
            "svg" => Self::Svg,
            _ => return None,
        })
    }
}

/// A member that is being exported.
pub struct Export<'a> {
    chosen: &'a Chosen,
    crs: Option<Crs>,
    /// What a format could not hold.
    pub warnings: Vec<String>,
}

impl<'a> Export<'a> {
    /// `crs` says where on Earth the coordinates are, if the study did not.
    pub fn new(chosen: &'a Chosen, crs: Option<Crs>) -> Result<Self> {
        let flag = Place::Argument("--crs".into());
        let own = chosen.plant.as_ref().and_then(|plant| Crs::parse(plant.crs.as_ref()?).ok());
        let crs = match (own, crs) {
            (Some(own), Some(given)) if own.definition() != given.definition() => {
                let cause = format!("the study's coordinates are in `{}`", own.name());
                return Err(
                    flag.error(cause, "leave it out; it is for a study that names no system")
                );
            }
            (None, Some(given)) if given.is_degrees() => {
                let mend = "name the system that they are in, such as EPSG:32632";
                return Err(flag.error("the study's coordinates are metres, not degrees", mend));
            }
            (own, given) => own.or(given),
        };
        Ok(Self { chosen, crs, warnings: Vec::new() })
    }

    /// The files of a format, the chief one first.
    pub fn files(&mut self, format: Format) -> Result<Vec<File>> {
        let (name, text) = match (format, &self.chosen.design) {
            (Format::Svg, _) => return self.figures(),
            (Format::Csv, Design::Variables(_)) => {
                return Ok(vec![("member.csv".into(), self.chosen.table())]);
            }
            (Format::Csv, _) => return Ok(vec![table::file(self)?]),
            (Format::GeoJson, _) => {
                ("layout.geojson", geojson::text(&self.title(), atlas::features(self)?))
            }
            (Format::Kml, _) => ("layout.kml", kml::text(&self.title(), &atlas::features(self)?)),
            (Format::WindIo, _) => {
                let (system, warnings) = windio::system(self)?;
                self.warnings.extend(warnings);
                ("system.yaml", yaml::text(&system))
            }
        };
        Ok(vec![(name.into(), text.into_bytes())])
    }

    /// Whether the member has what a format needs.
    pub fn suits(&self, format: Format) -> Result<()> {
        match format {
            Format::Csv | Format::Svg => Ok(()),
            Format::WindIo => self.farm().map(drop),
            Format::GeoJson | Format::Kml => self.farm().and(self.crs()).map(drop),
        }
    }

    fn error(&self, cause: impl std::fmt::Display, mend: &str) -> Error {
        Place::file(&self.chosen.saved.folder.path().to_string_lossy()).error(cause, mend)
    }

    fn title(&self) -> String {
        let case = self.chosen.case.map(|case| format!(", case {case}")).unwrap_or_default();
        format!("{}{case}, layout {}", self.chosen.saved.summary.name, self.chosen.id)
    }

    fn farm(&self) -> Result<(&'a Plant, &'a [Placed])> {
        match (&self.chosen.plant, &self.chosen.design) {
            (Some(plant), Design::Layout(layout)) => Ok((plant, layout)),
            _ => Err(self.error("this problem is not a wind farm", "export `csv` or `svg`")),
        }
    }

    fn crs(&self) -> Result<&Crs> {
        self.crs.as_ref().ok_or_else(|| {
            let mend = "name the system that they are in, as in `--crs EPSG:32632`";
            self.error("the study does not say where on Earth its coordinates are", mend)
        })
    }

    fn figures(&self) -> Result<Vec<File>> {
        let layout = self.farm().ok().map(|(plant, layout)| {
            figure::layout(&self.title(), &plant.farm, layout, &self.chosen.metrics)
        });
        let figures = [
            ("layout.svg", layout),
            ("front.svg", figure::front(self.chosen)),
            ("convergence.svg", figure::convergence(self.chosen, &self.chosen.saved.history()?)),
        ];
        Ok(figures
            .into_iter()
            .filter_map(|(name, text)| Some((name.into(), text?.into())))
            .collect())
    }
}
