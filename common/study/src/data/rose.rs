//! A file of wind: a table of probabilities, Weibull sectors or a measured series.

use aeolia_wind::{Sector, WindBin};

use super::climate::{self, Climate, Weights};
use crate::entry::Span;
use crate::error::{Result, listed};
use crate::files::TextFile;
use crate::reading::Reading;
use crate::table::{Column, Found, Heading, Table, units};

pub(super) const SPEED: Column<'_> = Column {
    names: &["speed", "wind_speed", "wind_speeds", "ws", "velocity", "u", "v"],
    units: units::SPEED,
    span: Span::SPEED,
};
const DIRECTION: Column<'_> = Column {
    names: &["direction", "wind_direction", "wind_directions", "wd", "dir", "wind_dir"],
    units: units::ANGLE,
    span: Span::DIRECTION,
};
const WEIGHT: Column<'_> = Column {
    names: &[
        "probability",
        "frequency",
        "sector_probability",
        "freq_val",
        "freq",
        "prob",
        "weight",
        "percent",
        "hours",
        "counts",
        "count",
        "f",
        "p",
    ],
    units: units::WEIGHT,
    span: Span::NOT_NEGATIVE,
};
const SCALE: Column<'_> =
    Column { names: &["weibull_a", "scale", "a"], units: units::SPEED, span: climate::SCALE };
const SHAPE: Column<'_> =
    Column { names: &["weibull_k", "shape", "k"], units: &[], span: climate::SHAPE };

/// The columns of a series, where the study names them.
pub(crate) struct SeriesColumns {
    pub(crate) speed: Option<String>,
    pub(crate) direction: Option<String>,
}

pub(crate) fn wind(
    file: TextFile,
    named: &SeriesColumns,
    reading: &Reading<'_>,
) -> Result<Climate> {
    let (speed_name, direction_name) = (named.speed.as_deref(), named.direction.as_deref());
    let speed =
        Column { names: speed_name.as_ref().map_or(SPEED.names, std::slice::from_ref), ..SPEED };
    let direction = Column {
        names: direction_name.as_ref().map_or(DIRECTION.names, std::slice::from_ref),
        ..DIRECTION
    };
    let is_named = speed_name.or(direction_name).is_some();
    let is_timed = |headings: &[Heading]| {
        headings.len() > 2
            && headings.iter().any(|h| h.name.starts_with("time") || h.name.starts_with("date"))
    };
    let table = Table::with_header(file, |row| {
        direction.is_in(row) && (speed.is_in(row) || SCALE.is_in(row))
    });
    let table = table.map_err(|file| match Table::with_header(file, is_timed) {
        Ok(table) => {
            let names = listed(table.headings().iter().map(|heading| heading.text.as_str()));
            let mend =
                format!("set `wind.speed_column` and `wind.direction_column` to two of {names}");
            table
                .place()
                .error("the speed and direction columns of this series were not found", mend)
        }
        Err(file) => Table::no_header(&file, "direction,speed,probability"),
    })?;

    let direction = table.require(&direction)?;
    let place = table.place();
    let weights = |found: Found<'_>| {
        let heading = table.heading(found);
        let counted = heading.unit == "h"
            || ["hours", "count"].iter().any(|word| heading.text.to_lowercase().contains(word));
        Weights { name: format!("`{}`", heading.text), place: &place, counted, reading }
    };
    let headings = table.headings();
    if is_timed(headings)
        || !WEIGHT.is_in(headings) && speed.is_in(headings) && (is_named || headings.len() == 2)
    {
        return series(&table, [direction, table.require(&speed)?], reading);
    }
    let weight = table.require(&WEIGHT)?;
    if SCALE.is_in(headings) {
        let rows = table
            .numbers([direction, weight, table.require(&SCALE)?, table.require(&SHAPE)?])?
            .rows;
        let sectors = rows.into_iter().map(|[direction, frequency, scale, shape]| Sector {
            direction,
            frequency,
            scale,
            shape,
        });
        return climate::sectors(sectors.collect(), &weights(weight));
    }
    let rows = table.numbers([direction, table.require(&speed)?, weight])?.rows;
    climate::table(rows.into_iter().map(WindBin::from).collect(), &weights(weight))
}

/// A calm needs no direction. Any other record with a gap is left out, and so is a speed of 99 or
/// more, which is a logger's code for a gap.
fn series(table: &Table, columns: [Found<'_>; 2], reading: &Reading<'_>) -> Result<Climate> {
    let mut records = table.measurements(columns)?.rows;
    let all = records.len();
    records.retain(|&[direction, speed]| {
        speed == 0.0 || speed < 99.0 && (-180.0..=360.0).contains(&direction)
    });
    if records.is_empty() {
        return Err(table
            .place()
            .error("no row has both a speed and a direction", "check the two columns"));
    } else if records.len() < all {
        reading.warn(
            &table.place(),
            format!(
                "{} of {all} rows lack a speed or a direction, and are left out",
                all - records.len()
            ),
        );
    }
    Ok(Climate::Series(records))
}
