//! `[site]`.

use aeolia_wind::{Area, Exclusion, Outline, OutlineError, Point, Site};

use crate::data;
use crate::entry::{Entry, Span};
use crate::error::{Place, Result};
use crate::reading::Reading;
use crate::section::Section;

pub(super) const KEYS: &[&str] =
    &["polygons", "circle", "file", "exclusions", "setback", "crs", "substation", "neighbours"];

/// Systems whose coordinates are degrees, or metres that are true only at the equator.
const NOT_METRIC: [&str; 8] = ["4326", "4258", "4269", "3857", "3395", "900913", "WGS84", "CRS84"];

pub(super) fn read(section: &Section<'_>, diameter: f64) -> Result<Site> {
    section.unsupported(&["substation", "neighbours"])?;
    if let Some(crs) = section.get("crs")
        && let Some(code) = crs.label()?.to_uppercase().replace(' ', "").rsplit(':').next()
        && NOT_METRIC.contains(&code)
    {
        return Err(crs.error(
            "is not in true metres",
            "project the coordinates, for instance into the local UTM zone",
        ));
    }
    let parcels = match section.one_of(&["polygons", "circle", "file"])? {
        Some((kind, entry)) => areas(kind, &entry)?,
        None => Vec::new(),
    };
    let mut exclusions = Vec::new();
    for entry in section.get("exclusions").iter().flat_map(Entry::each) {
        let table = entry.table(&["polygon", "circle", "file", "buffer"])?;
        let buffer = table.optional("buffer", |buffer| buffer.length(diameter))?.unwrap_or(0.0);
        let shapeless = || table.missing("polygon", "[[0, 0], [100, 0], [100, 100]]");
        let (kind, entry) = table.one_of(&["polygon", "circle", "file"])?.ok_or_else(shapeless)?;
        exclusions.extend(areas(kind, &entry)?.into_iter().map(|area| Exclusion { area, buffer }));
    }
    if parcels.is_empty() {
        section.unused(&["setback"], "without a boundary");
    }
    let setback = section.optional("setback", |entry| entry.length(diameter))?.unwrap_or(0.0);
    Ok(Site { parcels, setback, exclusions })
}

fn areas(kind: &str, entry: &Entry<'_>) -> Result<Vec<Area>> {
    let inline = |entry: &Entry<'_>| {
        let corners = entry.list()?.iter().map(Entry::point).collect::<Result<Vec<Point>>>()?;
        polygon(corners, &format!("`{}`", entry.key), &entry.node.place, entry.reading)
    };
    match kind {
        "circle" => {
            let circle = entry.table(&["centre", "radius"])?;
            let centre = circle.require("centre", "[0, 0]")?.point()?;
            let radius = circle.require("radius", "1000")?.number(Span(0.001, 1e6))?;
            Ok(vec![Area::Circle { centre, radius }])
        }
        "file" => {
            let outlines = data::outlines(entry.file()?)?.into_iter();
            outlines
                .map(|(place, corners)| polygon(corners, "the outline", &place, entry.reading))
                .collect()
        }
        "polygon" => Ok(vec![inline(entry)?]),
        _ => match &entry.list()?[..] {
            [first, ..] if first.each().iter().any(Entry::is_list) => {
                entry.each().iter().map(inline).collect()
            }
            _ => Err(entry.error(
                "is not a list of polygons",
                "write `[[[x, y], [x, y], [x, y]]]`, with three brackets",
            )),
        },
    }
}

fn polygon(corners: Vec<Point>, name: &str, place: &Place, reading: &Reading<'_>) -> Result<Area> {
    let is_on_the_globe = |corner: &Point| corner.x.abs() <= 180.0 && corner.y.abs() <= 90.0;
    let is_near = |corner: &Point| (*corner - corners[0]).length() < 2.0;
    if corners.len() > 2 && corners.iter().all(|corner| is_on_the_globe(corner) && is_near(corner))
    {
        let mend = "project the coordinates into metres, for instance in the local UTM zone";
        return Err(place.error(format!("{name} seems to be in degrees"), mend));
    }
    let (outline, cuts) = Outline::new(corners).map_err(|error| {
        let mend = match error {
            OutlineError::Flat => "give at least three corners that are not in a line",
            OutlineError::Crossed(_) => {
                "list the corners in order round the edge, or make each loop its own polygon"
            }
        };
        place.error(format!("{name} {error}"), mend)
    })?;
    for cut in cuts {
        let (x, y) = (cut.x, cut.y);
        reading.warn(
            place,
            format!("{name} doubles back at ({x:.1}, {y:.1}); the sliver there is left out"),
        );
    }
    Ok(Area::Polygon { outline, holes: Vec::new() })
}
