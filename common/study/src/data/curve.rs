//! A turbine's power and thrust against wind speed.

use aeolia_wind::Curve;

use super::rose::SPEED;
use crate::entry::Span;
use crate::error::Result;
use crate::files::TextFile;
use crate::reading::Reading;
use crate::table::{Column, Found, Table, units};

const POWER: Column<'_> = Column {
    names: &["power", "electrical_power", "power_output", "p"],
    units: units::POWER,
    span: Span(-1e9, 1e9),
};
const THRUST: Column<'_> =
    Column { names: &["ct", "thrust_coefficient", "thrust"], units: &[], span: Span(0.0, 5.0) };

/// Real turbines are rated at 150 to 700 W for each m² of rotor. Far from that, the unit is wrong.
const SPECIFIC_POWER: Span = Span(5.0, 20_000.0);

pub(crate) fn suits_rotor(peak_kw: f64, diameter: f64) -> bool {
    SPECIFIC_POWER.holds(peak_kw * 1000.0 / (std::f64::consts::FRAC_PI_4 * diameter * diameter))
}

/// The power curve in kW, and the thrust curve if the file has one.
pub(crate) fn curves(
    file: TextFile,
    diameter: f64,
    reading: &Reading<'_>,
) -> Result<(Curve, Option<Curve>)> {
    let table = Table::with_header(file, |headings| SPEED.is_in(headings) && POWER.is_in(headings))
        .map_err(|file| Table::no_header(&file, "speed,power_kw,thrust"))?;
    let (power, peak_kw) = curve(&table, table.require(&POWER)?)?;
    if !suits_rotor(peak_kw, diameter) {
        let cause = format!("a peak of {peak_kw} kW cannot be right for a rotor of {diameter} m");
        return Err(table
            .place()
            .error(cause, "give the unit in the header, as `power_w`, `power_kw` or `power_mw`"));
    }
    let thrust = table.find(&THRUST)?.map(|found| curve(&table, found)).transpose()?;
    if let Some((_, peak)) = thrust.as_ref().filter(|thrust| thrust.1 > 1.0) {
        reading.warn(
            &table.place(),
            format!("the thrust coefficient reaches {peak:.3}; momentum theory treats it as 1"),
        );
    }
    Ok((power, thrust.map(|thrust| thrust.0)))
}

/// One column against speed, and its peak.
fn curve(table: &Table, values: Found<'_>) -> Result<(Curve, f64)> {
    let numbers = table.numbers([table.require(&SPEED)?, values])?;
    let mut rows: Vec<([f64; 2], usize)> = numbers.rows.into_iter().zip(numbers.lines).collect();
    rows.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]));
    rows.dedup_by_key(|row| row.0);
    if let Some(pair) = rows.windows(2).find(|pair| pair[0].0[0] == pair[1].0[0]) {
        let cause =
            format!("the speed {} is also on line {}, with another value", pair[1].0[0], pair[0].1);
        return Err(table.place().at_line(pair[1].1).error(cause, "keep one row for each speed"));
    }
    let peak = rows.iter().map(|row| row.0[1]).fold(0.0, f64::max);
    let curve = Curve::new(rows.into_iter().map(|row| row.0.into()).collect());
    Ok((
        curve.ok_or_else(|| {
            table.place().error("the curve has only one speed", "give at least two")
        })?,
        peak,
    ))
}
