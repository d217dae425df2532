//! A table with a column of geometries in well-known text, as GIS programs export a layer.

use aeolia_wind::Point;
use geo::{Geometry, LineString, Polygon};
use wkt::TryFromWkt;

use super::layer::{Feature, Figure, Layer, System};
use crate::entry::Span;
use crate::error::Result;
use crate::table::{Column, Heading, Table, units};

const GEOMETRY: Column<'_> = Column {
    names: &["wkt", "wkt_geom", "geometry", "the_geom", "geom"],
    units: units::NONE,
    span: Span::ANY,
};

pub(super) fn is_header(headings: &[Heading]) -> bool {
    GEOMETRY.is_in(headings)
}

pub(super) fn read(table: &Table) -> Result<Layer> {
    let mut features = Vec::new();
    for (line, [text]) in table.texts([table.require(&GEOMETRY)?])? {
        let place = table.place().at_line(line);
        let own = figures(&text).map_err(|cause| {
            let mend = "give a point, a line or a polygon, in quotes";
            place.error(format!("`{text:.40}` is not a geometry: {cause}"), mend)
        })?;
        features.extend(own.into_iter().map(|own| Feature::new(own, place.clone(), "this row")));
    }
    Ok(Layer { place: table.place(), system: System::Plain, features })
}

fn figures(text: &str) -> std::result::Result<Vec<Figure>, String> {
    // The parser recurses into collections, however deep they are.
    if text.to_uppercase().contains("COLLECTION") {
        return Err("it is a collection".into());
    }
    let point = |point: geo::Point| Point::new(point.x(), point.y());
    let path = |line: &LineString| line.points().map(point).collect::<Vec<Point>>();
    let rings = |own: &Polygon| {
        Figure::Rings([own.exterior()].into_iter().chain(own.interiors()).map(path).collect())
    };
    Ok(match Geometry::<f64>::try_from_wkt_str(text).map_err(|error| error.to_string())? {
        Geometry::Point(own) => vec![Figure::Point(point(own))],
        Geometry::MultiPoint(all) => all.into_iter().map(point).map(Figure::Point).collect(),
        Geometry::LineString(own) => vec![Figure::Line(path(&own))],
        Geometry::MultiLineString(all) => all.iter().map(path).map(Figure::Line).collect(),
        Geometry::Polygon(own) => vec![rings(&own)],
        Geometry::MultiPolygon(all) => all.iter().map(rings).collect(),
        _ => Vec::new(),
    })
}
