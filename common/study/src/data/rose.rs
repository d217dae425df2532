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
const SCALE: Column<'_> = Column {
    names: &["weibull_a", "scale", "a"],
    units: units::SPEED,
    span: Span(0.0, climate::SCALE.1),
};
const SHAPE: Column<'_> =
    Column { names: &["weibull_k", "shape", "k"], units: &[], span: Span(0.0, climate::SHAPE.1) };

/// Loggers write 99 or more for a gap, and 99 mph is this many m/s.
const GAP_SPEED: f64 = 44.0;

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
        if !is_timed(headings) && !is_named {
            reading.warn(
                &place,
                "there is no `probability` column, so the rows are taken as a series",
            );
        }
        return series(&table, [direction, table.require(&speed)?], reading);
    }
    let weight = table.require(&WEIGHT)?;
    if SCALE.is_in(headings) {
        return climate::sectors(sectors(&table, direction, weight)?, &weights(weight));
    }
    let rows = table.numbers([direction, table.require(&speed)?, weight])?.rows;
    climate::table(rows.into_iter().map(WindBin::from).collect(), &weights(weight))
}

/// A sector from which the wind never comes may have zeros for its Weibull figures.
fn sectors(table: &Table, direction: Found<'_>, weight: Found<'_>) -> Result<Vec<Sector>> {
    let numbers =
        table.numbers([direction, weight, table.require(&SCALE)?, table.require(&SHAPE)?])?;
    let sector = |([direction, frequency, scale, shape], line): ([f64; 4], usize)| {
        if climate::SCALE.holds(scale) && climate::SHAPE.holds(shape) {
            Ok(Sector { direction, frequency, scale, shape })
        } else if frequency == 0.0 {
            Ok(Sector { direction, frequency, scale: 1.0, shape: 2.0 })
        } else {
            let cause = format!("a Weibull scale of {scale} and shape of {shape} cannot be right");
            Err(table
                .place()
                .at_line(line)
                .error(cause, "give the scale in m/s, and a shape near 2"))
        }
    };
    numbers.rows.into_iter().zip(numbers.lines).map(sector).collect()
}

/// A calm needs no direction. Any other record with a gap is left out.
fn series(table: &Table, columns: [Found<'_>; 2], reading: &Reading<'_>) -> Result<Climate> {
    let measured = table.measurements(columns)?;
    let (mut records, all) = (measured.rows, measured.lines.len());
    let is_whole = |&[direction, speed]: &[f64; 2]| {
        speed == 0.0 || speed < GAP_SPEED && (-180.0..=360.0).contains(&direction)
    };
    let first_gap = records.iter().position(|record| !is_whole(record));
    records.retain(is_whole);
    if records.is_empty() {
        return Err(table
            .place()
            .error("no row has both a speed and a direction", "check the two columns"));
    } else if let Some(first) = first_gap {
        reading.warn(
            &table.place().at_line(measured.lines[first]),
            format!(
                "{} of {all} rows, this one first, lack a number for speed or direction, and are left out",
                all - records.len()
            ),
        );
    }
    Ok(Climate::Series(records))
}
