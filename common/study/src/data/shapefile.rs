//! ESRI shapefiles. Only the shapes in the `.shp` and the system in the `.prj` are read.

use std::io::Cursor;

use aeolia_wind::Point;
use shapefile::{Shape, ShapeReader};

use super::layer::{Feature, Figure, Layer, System};
use crate::container::guarded;
use crate::crs::Crs;
use crate::error::Result;
use crate::files::DataFile;

pub(super) fn read(file: &DataFile, projection: Option<&DataFile>) -> Result<Layer> {
    let place = file.place();
    let shapes = guarded(&place, "a shapefile", || match is_sound(&file.bytes) {
        Some(()) => ShapeReader::new(Cursor::new(&file.bytes[..]))
            .and_then(ShapeReader::read)
            .map_err(|error| error.to_string()),
        None => Err("it is cut short, or its records do not fit together".to_owned()),
    })?;
    // The plain, measured and three-dimensional forms of a shape are types of their own.
    macro_rules! path {
        ($points:expr) => {
            $points.iter().map(|point| Point::new(point.x, point.y)).collect::<Vec<Point>>()
        };
    }
    macro_rules! figures {
        (rings $shape:expr) => {
            vec![Figure::Rings($shape.rings().iter().map(|ring| path!(ring.points())).collect())]
        };
        (lines $shape:expr) => {
            $shape.parts().iter().map(|part| Figure::Line(path!(part))).collect()
        };
        (points $points:expr) => {
            path!($points).into_iter().map(Figure::Point).collect()
        };
    }
    let mut features = Vec::new();
    for (shape, number) in shapes.into_iter().zip(1..) {
        let figures: Vec<Figure> = match shape {
            Shape::NullShape => Vec::new(),
            Shape::Point(point) => figures!(points[point]),
            Shape::PointM(point) => figures!(points[point]),
            Shape::PointZ(point) => figures!(points[point]),
            Shape::Multipoint(shape) => figures!(points shape.points()),
            Shape::MultipointM(shape) => figures!(points shape.points()),
            Shape::MultipointZ(shape) => figures!(points shape.points()),
            Shape::Polyline(shape) => figures!(lines shape),
            Shape::PolylineM(shape) => figures!(lines shape),
            Shape::PolylineZ(shape) => figures!(lines shape),
            Shape::Polygon(shape) => figures!(rings shape),
            Shape::PolygonM(shape) => figures!(rings shape),
            Shape::PolygonZ(shape) => figures!(rings shape),
            Shape::Multipatch(_) => {
                return Err(place.error(
                    format!("shape {number} is a solid"),
                    "export its footprint as a polygon",
                ));
            }
        };
        features.extend(
            figures
                .into_iter()
                .map(|figure| Feature::new(figure, place.clone(), format!("shape {number}"))),
        );
    }
    let system = match projection {
        Some(projection) => Crs::parse(&projection.text()?.text).map_or_else(
            |cause| System::Unknown(format!("in `{}`, {cause}", projection.name)),
            System::Named,
        ),
        None => System::Unknown(
            "there is no `.prj` file beside it, to say what its coordinates are".into(),
        ),
    };
    Ok(Layer { place, system, features })
}

/// Whether every record, and the parts and points that it counts, are within the file. The decoder
/// makes room for what a record claims before it reads any of it.
fn is_sound(bytes: &[u8]) -> Option<()> {
    let word = |bytes: &[u8], at: usize| bytes.get(at..)?.first_chunk::<4>().copied();
    let length = |bytes: &[u8], at: usize| Some(2 * u32::from_be_bytes(word(bytes, at)?) as usize);
    let mut rest = bytes.get(100..length(bytes, 24)?)?;
    while !rest.is_empty() {
        let (record, after) = rest.get(8..)?.split_at_checked(length(rest, 4)?)?;
        let count = |at: usize| Some(u32::from_le_bytes(word(record, at)?) as usize);
        match count(0)? {
            8 | 18 | 28 => (16 * count(36)? <= record.len()).then_some(())?,
            3 | 5 | 13 | 15 | 23 | 25 | 31 => {
                let (parts, points) = (count(36)?, count(40)?);
                (4 * parts + 16 * points <= record.len()).then_some(())?;
                let starts = (0..parts).map(|part| count(44 + 4 * part)).chain([Some(points)]);
                starts.collect::<Option<Vec<usize>>>()?.is_sorted_by(|a, b| a < b).then_some(())?;
            }
            _ => {}
        }
        rest = after;
    }
    Some(())
}
