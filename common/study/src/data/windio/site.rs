//! A plant's boundary and exclusions.

use super::{coordinates, descend};
use crate::container::Yaml;
use crate::data::{Feature, Figure, Layer};
use crate::entry::Span;
use crate::error::Result;

pub(super) fn boundary(top: &Yaml<'_>, layer: &mut Layer) -> Result<()> {
    areas(&descend(top, &["site"])?.require("boundaries")?, layer)
}

/// The tables that hold exclusions: the site's own, and those of an optimisation.
pub(super) fn exclusion_tables<'a>(top: &Yaml<'a>) -> Result<Vec<Yaml<'a>>> {
    let zones =
        top.find(&["optimisation", "constraints", "area_constraints", "exclusion_zones"])?;
    Ok(descend(top, &["site"])?.get("exclusions")?.into_iter().chain(zones).collect())
}

pub(super) fn exclusions(top: &Yaml<'_>, layer: &mut Layer) -> Result<()> {
    exclusion_tables(top)?.iter().try_for_each(|table| areas(table, layer))
}

/// Polygons and circles, under those names or in a plain list.
fn areas(yaml: &Yaml<'_>, layer: &mut Layer) -> Result<()> {
    for yaml in yaml.each()? {
        let figure = if yaml.has("x") {
            Figure::Rings(vec![coordinates(&yaml, layer)?])
        } else if yaml.has("radius") {
            let centre = coordinates(&yaml.require("center")?, layer)?[0];
            Figure::Circle(centre, yaml.require("radius")?.entry().number(Span(0.001, 1e6))?)
        } else if yaml.entry().is_list() {
            areas(&yaml, layer)?;
            continue;
        } else {
            let inner = [yaml.get("polygons")?, yaml.get("circle")?];
            if inner.iter().all(Option::is_none) {
                return Err(yaml.missing("polygons"));
            }
            yaml.warn_of_others(&["polygons", "circle"]);
            inner.iter().flatten().try_for_each(|inner| areas(inner, layer))?;
            continue;
        };
        layer.features.push(Feature::new(
            figure,
            yaml.node.place.clone(),
            format!("`{}`", yaml.key),
        ));
    }
    Ok(())
}
