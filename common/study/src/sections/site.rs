//! `[site]`.

use aeolia_wind::{Exclusion, Network, Point, Site};

use super::layers::{self, Given};
use crate::crs::Frame;
use crate::data::{self, Feature, Figure, Format, Layer, Role, Shape};
use crate::entry::{Entry, Span};
use crate::error::Result;
use crate::section::Section;

pub(super) const KEYS: &[&str] = &[
    "polygons",
    "circle",
    "file",
    "boundary_crs",
    "exclusions",
    "setback",
    "crs",
    "substation",
    "turbines_per_string",
    "neighbours",
    "air_density",
];

/// The land, and the system that it is in.
pub(super) fn read(section: &Section<'_>, diameter: f64) -> Result<(Site, Frame)> {
    let (reading, mut frame) = (section.0.reading, Frame(section.optional("crs", Entry::crs)?));
    let untrue = |by: String| {
        let mend = "give a local system such as the UTM zone, or none; `site.boundary_crs` says what the boundary is in";
        section
            .get("crs")
            .unwrap_or(section.0.clone())
            .error(format!("is not in true metres{by}"), mend)
    };
    if frame.0.as_ref().is_some_and(|crs| crs.is_degrees()) {
        return Err(untrue(String::new()));
    }
    let mut site = Site::default();
    if let Some((kind, entry)) = section.one_of(&["polygons", "circle", "file"])? {
        let mut layer = areas(kind, &entry, Role::Boundary, None)?;
        Given::new(section, "boundary_crs")?.apply(&mut layer, &mut frame)?;
        site.parcels = layer.parcels(reading)?;
        let [low, high] = site.bounds();
        if let Some(ratio) = frame.0.as_ref().and_then(|crs| crs.distortion((low + high) * 0.5)) {
            return Err(untrue(format!(" at the site, where a metre is {ratio:.3} of its units")));
        }
    } else {
        section.unused(&["setback", "boundary_crs"], "without a boundary");
    }
    for entry in section.get("exclusions").iter().flat_map(Entry::each) {
        let table = entry
            .table(&["polygon", "circle", "line", "points", "file", "shape", "buffer", "crs"])?;
        let buffer = table.optional("buffer", |buffer| buffer.length(diameter))?.unwrap_or(0.0);
        let shapeless = || table.missing("polygon", "[[0, 0], [100, 0], [100, 100]]");
        let (kind, entry) = table
            .one_of(&["polygon", "circle", "line", "points", "file"])?
            .ok_or_else(shapeless)?;
        let shape = table.optional("shape", Entry::choice)?;
        let mut layer = areas(kind, &entry, Role::Exclusion, shape)?;
        let is_open = |feature: &Feature| matches!(&feature.figure, Figure::Rings(rings) if rings[0].first() != rings[0].last());
        if kind == "file"
            && shape.is_none()
            && buffer > 0.0
            && Format::of(&entry.file()?) == Format::Table
            && layer.features.iter().any(is_open)
        {
            entry.warn("is taken as an outline; if its rows are not one, add `shape = \"points\"` or `\"line\"`");
        }
        Given::new(&table, "crs")?.apply(&mut layer, &mut frame)?;
        layers::warn_if_far(&layer, &site, reading);
        site.exclusions.extend(
            layer.exclusions(buffer, reading)?.into_iter().map(|area| Exclusion { area, buffer }),
        );
    }
    site.setback = section.optional("setback", |entry| entry.length(diameter))?.unwrap_or(0.0);
    if site.setback > 0.0 && data::shared_m2(&site.parcels).is_some() {
        section.get("setback").inspect(|entry| {
            entry.warn(
                "is kept from the edges between parcels too; to use that land, join them into one",
            )
        });
    }
    Ok((site, frame))
}

pub(super) fn air_density(section: &Section<'_>) -> Result<Option<f64>> {
    section.optional("air_density", |entry| entry.number(Span(0.5, 2.0)))
}

pub(super) fn network(
    section: &Section<'_>,
    site: &Site,
    frame: &mut Frame,
) -> Result<Option<Network>> {
    let Some(entry) = section.get("substation") else {
        section.unused(&["turbines_per_string"], "without a `substation`");
        return Ok(None);
    };
    let groups = layers::positions(&entry, Role::Substation, site, frame)?;
    let substations: Vec<Point> =
        groups.into_iter().flat_map(|group| group.points).map(|point| point.0).collect();
    if substations.is_empty() {
        return Err(entry.expected("a position, as `[x, y]`"));
    }
    let turbines_per_string = section.count_or("turbines_per_string", 8, 1, 100)? as usize;
    Ok(Some(Network { substations, turbines_per_string }))
}

fn areas(kind: &str, entry: &Entry<'_>, role: Role, shape: Option<Shape>) -> Result<Layer> {
    let path =
        |entry: &Entry<'_>| entry.list()?.iter().map(Entry::point).collect::<Result<Vec<Point>>>();
    let feature = |entry: &Entry<'_>, figure: Figure| {
        Feature::new(figure, entry.node.place.clone(), format!("`{}`", entry.key))
    };
    let polygon = |entry: &Entry<'_>| Ok(feature(entry, Figure::Rings(vec![path(entry)?])));
    let features = match kind {
        "file" => return data::layer(&entry.file()?, role, shape, entry.reading),
        "circle" => {
            let circle = entry.table(&["centre", "radius"])?;
            let centre = circle.require("centre", "[0, 0]")?.point()?;
            let radius = circle.require("radius", "1000")?.number(Span(0.001, 1e6))?;
            vec![feature(entry, Figure::Circle(centre, radius))]
        }
        "line" => vec![feature(entry, Figure::Line(path(entry)?))],
        "points" => {
            path(entry)?.into_iter().map(|point| feature(entry, Figure::Point(point))).collect()
        }
        "polygon" => vec![polygon(entry)?],
        _ => match &entry.list()?[..] {
            [first, ..] if first.each().iter().any(Entry::is_list) => {
                entry.each().iter().map(polygon).collect::<Result<_>>()?
            }
            _ => {
                return Err(entry.error(
                    "is not a list of polygons",
                    "write `[[[x, y], [x, y], [x, y]]]`, with three brackets",
                ));
            }
        },
    };
    Ok(Layer::inline(&entry.node.place, features))
}
