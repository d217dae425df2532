//! Tables of positions: a layout, or the corners of outlines.

use std::path::Path;

use aeolia_wind::Point;

use crate::entry::Span;
use crate::error::{Place, Result};
use crate::files::TextFile;
use crate::table::{Column, Found, Table, units};
use crate::{Files, limits};

const X: Column<'_> = Column {
    names: &["x", "easting", "east", "utm_x", "layout_x", "x_coord"],
    units: units::LENGTH,
    span: Span::COORDINATE,
};
const Y: Column<'_> = Column {
    names: &["y", "northing", "north", "utm_y", "layout_y", "y_coord"],
    units: units::LENGTH,
    span: Span::COORDINATE,
};
const POLYGON: Column<'_> = Column { names: &["polygon", "parcel"], units: &[], span: Span::ANY };

/// The layout in the file at `path`.
pub fn read_layout(path: &Path) -> Result<Vec<Point>> {
    layout(Files::on_disk().read(path, &Place::file(&path.to_string_lossy()))?)
}

fn open(file: TextFile) -> Result<(Table, [Found<'static>; 2])> {
    let (table, columns) =
        match Table::with_header(file, |headings| X.is_in(headings) && Y.is_in(headings)) {
            Ok(table) => {
                let columns = [table.require(&X)?, table.require(&Y)?];
                return Ok((table, columns));
            }
            Err(file) => Table::headless(file).map_err(|file| Table::no_header(&file, "x,y"))?,
        };
    let [x, y] = columns[..] else {
        let cause = format!("there is no header, and {} columns hold numbers", columns.len());
        return Err(table.place().error(cause, "add a header that names the `x` and `y` columns"));
    };
    let columns = [table.at(x, &X), table.at(y, &Y)];
    Ok((table, columns))
}

pub(crate) fn layout(file: TextFile) -> Result<Vec<Point>> {
    let (table, columns) = open(file)?;
    let rows = table.numbers(columns)?.rows;
    if rows.len() as u64 > limits::TURBINES {
        let cause = format!(
            "the layout has {} turbines, and the limit is {}",
            rows.len(),
            limits::TURBINES
        );
        return Err(table.place().error(cause, "give one layout, with a row for each turbine"));
    }
    Ok(rows.into_iter().map(Point::from).collect())
}

/// Each outline, with where it starts. A change in the `polygon` column starts a new one.
pub(crate) fn outlines(file: TextFile) -> Result<Vec<(Place, Vec<Point>)>> {
    let (table, columns) = open(file)?;
    let corners = table.numbers(columns)?;
    let names =
        table.find(&POLYGON)?.map(|found| table.texts([found])).transpose()?.unwrap_or_default();
    let name = |line: usize| {
        names.binary_search_by_key(&line, |row| row.0).ok().map(|index| &names[index].1)
    };
    let rows: Vec<(usize, [f64; 2])> = corners.lines.into_iter().zip(corners.rows).collect();
    let outline = |rows: &[(usize, [f64; 2])]| {
        let place = |row: &(usize, [f64; 2])| table.place().at_line(row.0);
        let away = rows.iter().skip_while(|row| row.1 == rows[0].1);
        let mut closed = away.skip_while(|row| row.1 != rows[0].1);
        match closed.find(|row| row.1 != rows[0].1) {
            Some(next) => Err(place(next).error(
                "the outline has closed, and more corners follow",
                "add a `polygon` column that numbers each outline",
            )),
            None => Ok((place(&rows[0]), rows.iter().map(|row| row.1.into()).collect())),
        }
    };
    rows.chunk_by(|a, b| name(a.0) == name(b.0)).map(outline).collect()
}
