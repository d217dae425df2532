//! `[layout]`.

use aeolia_wind::{Count, Grid, Placement, Point, Site};

use crate::entry::{Entry, Span};
use crate::error::Result;
use crate::section::Section;
use crate::tree::Value;
use crate::{data, limits};

pub(super) const KEYS: &[&str] = &["turbines", "spacing", "initial", "grid", "regular"];

pub(super) struct Layout {
    pub(super) turbines: Count,
    pub(super) spacing: f64,
    pub(super) placement: Placement,
    pub(super) initial: Option<Vec<Point>>,
}

pub(super) fn read(section: &Section<'_>, site: &Site, diameter: f64) -> Result<Layout> {
    if section.get("regular").is_some_and(|entry| !matches!(entry.node.value, Value::Bool(false))) {
        section.unsupported(&["regular"])?;
    }
    let grid = section.optional("grid", |entry| grid(entry, diameter))?;
    if grid.is_none() && site.parcels.is_empty() {
        let mend = "give `site.polygons`, `site.circle` or `site.file`, or else `layout.grid`";
        return Err(section.0.error("has nowhere to put turbines", mend));
    }
    let spacing =
        section.or("spacing", if grid.is_some() { 0.0 } else { 2.0 * diameter }, |entry| {
            // Turbines in one place would have no order along the wind.
            entry
                .length(diameter)
                .map(|metres| if grid.is_some() { metres } else { metres.max(0.01) })
        })?;
    if let Some(entry) = section.get("spacing").filter(|_| grid.is_none() && spacing < diameter) {
        entry.warn(format!("is {spacing} m, so rotors may touch; diameters are written as \"4D\""));
    }
    let mut initial = section.optional("initial", |entry| match entry.is_list() {
        true => entry.list()?.iter().map(Entry::point).collect(),
        false => data::layout(entry.file()?),
    })?;
    let turbines = match (section.get("turbines"), &initial) {
        (Some(entry), _) => count(&entry)?,
        (None, Some(layout)) if (1..=limits::TURBINES).contains(&(layout.len() as u64)) => {
            section.0.reading.note_default("layout.turbines".into(), layout.len());
            Count { min: layout.len(), max: layout.len() }
        }
        (None, _) => return Err(section.missing("turbines", "30")),
    };
    if let Some(layout) =
        initial.take_if(|layout| !(turbines.min..=turbines.max).contains(&layout.len()))
    {
        section.unused(
            &["initial"],
            &format!("as its {} turbines are not what `layout.turbines` asks for", layout.len()),
        );
    }
    Ok(Layout {
        turbines,
        spacing,
        placement: grid.map_or(Placement::Free, Placement::Grid),
        initial,
    })
}

fn count(entry: &Entry<'_>) -> Result<Count> {
    let (min, max) = if entry.is_table() {
        let range = entry.table(&["min", "max"])?;
        let min = range.count_or("min", 1, 1, limits::TURBINES)?;
        (min, range.require("max", "50")?.count(min, limits::TURBINES)?)
    } else {
        entry.count(1, limits::TURBINES).map(|count| (count, count))?
    };
    Ok(Count { min: min as usize, max: max as usize })
}

fn grid(entry: &Entry<'_>, diameter: f64) -> Result<Grid> {
    let table = entry.table(&["columns", "rows", "cell", "origin", "rotation", "blocked"])?;
    let columns = table.require("columns", "10")?.count(1, limits::CELLS)?;
    let rows = table.require("rows", "10")?.count(1, limits::CELLS)?;
    if columns * rows > limits::CELLS {
        let cause = format!("has {} cells, and the limit is {}", columns * rows, limits::CELLS);
        return Err(entry.error(cause, "use larger cells, or free positions"));
    }
    let cell = table.require("cell", "[200, 200]")?;
    let [width, height] =
        if cell.is_list() { cell.pair("[width, height]")? } else { [cell.clone(), cell] };
    let side = |entry: Entry<'_>| match entry.length(diameter)? {
        metres if metres >= 0.1 => Ok(metres),
        _ => Err(entry.expected("at least 0.1 m")),
    };
    let mut blocked = Vec::new();
    for item in table.optional("blocked", Entry::list)?.unwrap_or_default() {
        let [column, row] = item.pair("[column, row]")?;
        blocked.push((row.count(0, rows - 1)? * columns + column.count(0, columns - 1)?) as usize);
    }
    blocked.sort_unstable();
    blocked.dedup();
    Ok(Grid {
        columns: columns as usize,
        rows: rows as usize,
        cell: [side(width)?, side(height)?],
        origin: table.optional("origin", Entry::point)?.unwrap_or_default(),
        rotation: table.number_or("rotation", 0.0, Span::DIRECTION)?,
        blocked,
    })
}
