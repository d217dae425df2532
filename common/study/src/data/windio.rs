//! windIO's plant files (IEA Wind Task 37 and 55), in version 2 and in the form before it.
//!
//! Any file serves for what is below it: a system for its site's wind, or a farm for its turbine.

mod array;
mod farm;
mod resource;
mod site;
mod system;
mod turbine;

pub(super) use resource::{netcdf_wind, wind};
pub(crate) use system::{as_study, parts};
pub(super) use turbine::turbine;

use aeolia_wind::Point;

use super::layer::{Layer, Role, System};
use crate::container::Yaml;
use crate::crs::Crs;
use crate::entry::Span;
use crate::error::Result;

pub(super) fn layer(top: &Yaml<'_>, role: Role) -> Result<Layer> {
    let mut layer = Layer::inline(&top.node.place, Vec::new());
    match role {
        Role::Boundary => site::boundary(top, &mut layer),
        Role::Exclusion => site::exclusions(top, &mut layer),
        Role::Turbine | Role::Neighbour => farm::layout(top, &mut layer),
        Role::Substation => farm::substations(top, &mut layer),
    }?;
    // A plant names its system once, on any of its coordinates.
    if matches!(layer.system, System::Plain) && top.has("site") {
        let mut other = Layer::inline(&top.node.place, Vec::new());
        site::boundary(top, &mut other).and_then(|()| farm::layout(top, &mut other)).ok();
        layer.system = other.system;
    }
    Ok(layer)
}

/// The value that `keys` lead to, where a file may start from any of them.
fn descend<'a>(top: &Yaml<'a>, keys: &[&str]) -> Result<Yaml<'a>> {
    keys.iter().try_fold(top.clone(), |outer, key| Ok(outer.get(key)?.unwrap_or(outer)))
}

/// The points of a table with `x` and `y`. Their `crs` becomes the layer's.
fn coordinates(yaml: &Yaml<'_>, layer: &mut Layer) -> Result<Vec<Point>> {
    let axis = |key: &str| yaml.require(key)?.entry().numbers(Span::COORDINATE);
    let (xs, ys) = (axis("x")?, axis("y")?);
    if xs.len() != ys.len() {
        let cause = format!("has {} values of `x`, and {} of `y`", xs.len(), ys.len());
        return Err(yaml.entry().error(cause, "make the two lists the same length"));
    }
    if let Some(z) = yaml.get("z")?
        && z.entry().numbers(Span::ANY).is_ok_and(|zs| zs.iter().any(|z| *z != zs[0]))
    {
        z.entry().warn("varies, and Aeolia takes the ground as level");
    }
    if let Some(text) = yaml.label("crs")? {
        layer.system = match (Crs::parse(&text), &layer.system) {
            (Ok(crs), System::Preferred(earlier)) if earlier.definition() != crs.definition() => {
                return Err(yaml.entry().error(
                    "has another `crs` than the coordinates before it",
                    "use one system for all",
                ));
            }
            (parsed, _) => parsed.map_or_else(System::Unknown, System::Preferred),
        };
    }
    Ok(xs.into_iter().zip(ys).map(|(x, y)| Point::new(x, y)).collect())
}
