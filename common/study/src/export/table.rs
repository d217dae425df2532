//! A row for each turbine, with its longitude and latitude if they are known.

use aeolia_wind::Point;

use super::{Export, atlas};
use crate::error::Result;
use crate::results::File;
use crate::results::sheet::{Sheet, number};

pub(super) fn file(export: &Export<'_>) -> Result<File> {
    let (_, layout) = export.farm()?;
    let positions: Vec<Point> = layout.iter().map(|own| own.position()).collect();
    let degrees = export.crs.as_ref().map(|_| atlas::degrees(export, &positions)).transpose()?;
    let mut header = vec!["turbine", "x", "y"];
    header.extend(degrees.iter().flat_map(|_| ["longitude", "latitude"]));
    header.extend(["power_kw", "aep_gwh", "wake_loss", "cable_to"]);
    header.extend(layout[0].kind.as_ref().map(|_| "type"));
    let mut sheet = Sheet::new(header);
    for (place, own) in layout.iter().enumerate() {
        let globe = degrees.iter().flat_map(|degrees| [degrees[place].x, degrees[place].y]);
        let numbers = [place as f64 + 1.0, own.x, own.y].into_iter().chain(globe);
        let numbers = numbers.chain([own.power_kw, own.aep_gwh, own.wake_loss]).map(number);
        sheet.row(numbers.chain([own.cable_to.clone()]).chain(own.kind.clone()));
    }
    Ok(sheet.finish("layout.csv"))
}
