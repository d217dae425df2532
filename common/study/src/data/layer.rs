//! A layer of a map, whatever file it came from, and the areas or positions that it gives.

mod rings;

use aeolia_wind::{Area, Point};
pub(crate) use rings::shared_m2;

use crate::crs::{Crs, Frame};
use crate::error::{Error, Place, Result};
use crate::limits;
use crate::reading::Reading;

/// What a layer is read for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Boundary,
    Exclusion,
    Turbine,
    Neighbour,
    Substation,
}

impl Role {
    /// The `role` of such a feature in the maps that Aeolia writes.
    pub(crate) fn name(self) -> &'static str {
        ["boundary", "exclusion", "turbine", "neighbour", "substation"][self as usize]
    }
}

pub(crate) enum Figure {
    /// Outlines, of which one inside another is a hole.
    Rings(Vec<Vec<Point>>),
    Line(Vec<Point>),
    Point(Point),
    Circle(Point, f64),
}

pub(crate) struct Feature {
    pub(crate) figure: Figure,
    pub(crate) place: Place,
    /// What a message calls it.
    pub(crate) name: String,
    /// Its `type` and its `role`, if it says.
    pub(crate) kind: Option<String>,
    pub(crate) role: Option<String>,
}

impl Feature {
    pub(crate) fn new(figure: Figure, place: Place, name: impl Into<String>) -> Self {
        Self { figure, place, name: name.into(), kind: None, role: None }
    }

    fn error(&self, cause: &str, mend: &str) -> Error {
        self.place.error(format!("{} {cause}", self.name), mend)
    }

    fn points(&mut self) -> Vec<&mut Point> {
        match &mut self.figure {
            Figure::Rings(rings) => rings.iter_mut().flatten().collect(),
            Figure::Line(points) => points.iter_mut().collect(),
            Figure::Point(point) | Figure::Circle(point, _) => vec![point],
        }
    }
}

/// What a file says of its coordinates.
#[derive(Clone)]
pub(crate) enum System {
    /// Nothing, so they are the study's own.
    Plain,
    Named(Crs),
    /// The study keeps this system if it can, as those of a windIO plant must stay together.
    Preferred(Crs),
    /// The format has a place for it, which is missing or of no use. This is the cause.
    Unknown(String),
}

pub(crate) struct Layer {
    pub(crate) place: Place,
    pub(crate) system: System,
    pub(crate) features: Vec<Feature>,
}

impl Layer {
    /// Features that were written in the study itself.
    pub(crate) fn inline(place: &Place, features: Vec<Feature>) -> Self {
        Self { place: place.clone(), system: System::Plain, features }
    }

    /// The corners of the box round it.
    pub(crate) fn bounds(&self) -> [Point; 2] {
        Point::bounds(
            self.features
                .iter()
                .flat_map(|feature| match &feature.figure {
                    Figure::Rings(rings) => Point::bounds(rings.iter().flatten().copied()),
                    Figure::Line(points) => Point::bounds(points.iter().copied()),
                    &Figure::Point(point) => [point; 2],
                    &Figure::Circle(centre, radius) => Area::Circle { centre, radius }.bounds(),
                })
                .filter(|corner| corner.x.is_finite()),
        )
    }

    /// Of a map that Aeolia wrote, keeps the features that serve for `role`.
    pub(super) fn keep(&mut self, role: Role) {
        let is_own = self
            .features
            .iter()
            .any(|feature| feature.role.as_deref() == Some(Role::Turbine.name()));
        let wanted = if role == Role::Neighbour { Role::Turbine } else { role };
        self.features.retain(|feature| !is_own || feature.role.as_deref() == Some(wanted.name()));
    }

    /// Brings it into the study's system, from the one that the study says it is in under `key`,
    /// or else from its own.
    pub(crate) fn reproject(
        &mut self,
        (key, given): (&str, Option<Crs>),
        frame: &mut Frame,
    ) -> Result<()> {
        let mut points: Vec<&mut Point> =
            self.features.iter_mut().flat_map(Feature::points).collect();
        if points.len() > limits::VERTICES
            || points.iter().any(|p| p.length().is_nan() || p.length() > 2e8)
        {
            let cause = format!(
                "a layer may have {} points, and their coordinates must be below 1e8",
                limits::VERTICES
            );
            return Err(self.place.error(cause, "clip and simplify it to the site"));
        }
        let [low, high] = Point::bounds(points.iter().map(|point| **point));
        let is_on_the_globe =
            low.x >= -180.0 && high.x <= 180.0 && low.y >= -90.0 && high.y <= 90.0;
        let seems_degrees =
            is_on_the_globe && points.len() > 1 && (1e-9..2.0).contains(&(high - low).length());
        let from = match given.map_or_else(|| self.system.clone(), System::Named) {
            System::Preferred(crs) if frame.0.is_none() && crs.is_true_at(low) => {
                frame.0.insert(crs).clone()
            }
            System::Named(crs) | System::Preferred(crs) => crs,
            _ if seems_degrees => {
                let mend =
                    format!("set `{key}` to \"EPSG:4326\", with longitude as x, or give metres");
                return Err(self.place.error("the layer seems to be in degrees", mend));
            }
            System::Plain => return Ok(()),
            System::Unknown(cause) => {
                return Err(self.place.error(cause, format!("name the system that its coordinates are in, as in `{key} = \"EPSG:32632\"`")));
            }
        };
        frame.take(&from, std::mem::take(&mut points), &self.place)
    }

    /// The parcels that it outlines. Lines serve if there is nothing else.
    pub(crate) fn parcels(self, reading: &Reading<'_>) -> Result<Vec<Area>> {
        let (mut closed, open): (Vec<Feature>, Vec<Feature>) = self
            .features
            .into_iter()
            .partition(|f| matches!(f.figure, Figure::Rings(_) | Figure::Circle(..)));
        let others = open.len();
        if closed.is_empty() {
            closed = rings::from_lines(open, reading);
        } else if others > 0 {
            reading.warn(
                &self.place,
                format!("{others} points or lines are no part of the boundary, and are left out"),
            );
        }
        if closed.is_empty() {
            return Err(self.place.error(
                "there is no polygon or line to make a boundary of",
                "draw the site as a polygon",
            ));
        }
        let parcels = rings::areas(closed, reading)?;
        if let Some(m2) = shared_m2(&parcels).filter(|m2| *m2 > 100.0) {
            let note = format!(
                "the parcels overlap, so their area counts {m2:.0} m² twice; a hole must be a ring of its own polygon"
            );
            reading.warn(&self.place, note);
        }
        Ok(parcels)
    }

    /// Its areas, lines and points, of which the last two need a `buffer`.
    pub(crate) fn exclusions(self, buffer: f64, reading: &Reading<'_>) -> Result<Vec<Area>> {
        let is_thin =
            |feature: &&Feature| matches!(feature.figure, Figure::Line(_) | Figure::Point(_));
        if let Some(thin) = self.features.iter().find(is_thin).filter(|_| buffer == 0.0) {
            return Err(thin.error(
                "is a point or a line, and so excludes nothing",
                "give the exclusion a `buffer`, in metres",
            ));
        } else if self.features.is_empty() {
            reading.warn(&self.place, "this layer of exclusions is empty");
        }
        rings::areas(self.features, reading)
    }

    /// Its points, each with the type that it names.
    pub(crate) fn positions(self) -> Result<Vec<(Point, Option<String>)>> {
        let is_empty = self.features.is_empty();
        let point = |feature: Feature| match feature.figure {
            Figure::Point(point) => Some((point, feature.kind)),
            _ => None,
        };
        let points: Vec<(Point, Option<String>)> =
            self.features.into_iter().filter_map(point).collect();
        if points.is_empty() {
            let cause = if is_empty {
                "there are no positions"
            } else {
                "there are only lines and polygons"
            };
            return Err(self.place.error(cause, "give a point for each"));
        } else if points.len() as u64 > limits::TURBINES {
            let cause = format!(
                "the layout has {} turbines, and the limit is {}",
                points.len(),
                limits::TURBINES
            );
            return Err(self.place.error(cause, "give one layout, with a row for each turbine"));
        }
        Ok(points)
    }
}
