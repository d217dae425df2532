//! Reading a case's tree, with one file for each section.

mod cost;
mod goal;
mod islands;
mod layout;
mod problem;
mod search;
mod site;
mod stop;
mod turbine;
mod wake;
mod wind;

use aeolia_wind::{Farm, Site, Wind};
use serde_json::Value as Json;

use crate::entry::Entry;
use crate::error::Result;
use crate::reading::{Memo, Reading};
use crate::section::Section;
use crate::tree::Node;
use crate::{Brief, Case, Plan, Subject};

const FARM_SECTIONS: [&str; 6] = ["site", "turbine", "wind", "wake", "layout", "cost"];
const OTHER_KEYS: [&str; 10] =
    ["name", "seed", "base", "goal", "search", "islands", "stop", "problem", "sweep", "case"];

#[derive(Default)]
pub(crate) struct Memos {
    site: Memo<Site>,
    wind: Memo<Wind>,
}

pub(crate) fn read(tree: &Node, reading: &Reading<'_>, memos: &Memos) -> Result<Case> {
    let empty = Node::table(tree.place.clone());
    let keys = [&FARM_SECTIONS[..], &OTHER_KEYS].concat();
    let top = Entry { node: tree, key: String::new(), reading }.table(&keys)?;
    let section = |key: &str, keys: &[&str]| top.table_or(key, &empty, keys);
    top.optional("name", Entry::label)?;
    if let Some(nested) = top.get("sweep").or(top.get("case")) {
        return Err(
            nested.error("cannot be set by a case or a sweep", "write it at the top of the study")
        );
    }

    let problem = section("problem", problem::KEYS)?;
    let subject =
        match (problem::subject(&problem)?, FARM_SECTIONS.iter().find_map(|key| top.get(key))) {
            (Some(_), Some(farm)) => {
                return Err(farm.error(
                    "describes a wind farm, and `problem` another problem",
                    "keep one of the two",
                ));
            }
            (Some(subject), None) => subject,
            (None, _) => Subject::Farm(Box::new(farm(&top, &empty, memos)?)),
        };
    let external = problem::external(&problem, &subject)?;
    let (goal, pick) = goal::read(&section("goal", goal::KEYS)?, &subject, external.is_some())?;

    let search = section("search", search::KEYS)?;
    let mut evolution = search::defaults(&search, &subject, &goal, external.is_some())?;
    evolution.seed = top.count_or("seed", 1, 0, i64::MAX as u64)?;
    search::read(&search, &subject, &mut evolution.search)?;
    islands::read(&section("islands", islands::KEYS)?, &mut evolution.migration)?;
    let stop = stop::read(&section("stop", stop::KEYS)?, &goal)?;

    let notes = reading.notes.take();
    let brief = Brief {
        pick,
        settings: settings(tree, notes.defaults),
        warnings: notes.warnings,
        ..Brief::default()
    };
    Ok(Case { plan: Plan { subject, external, goal, evolution }, stop, brief })
}

fn farm<'a>(top: &Section<'a>, empty: &'a Node, memos: &Memos) -> Result<Farm> {
    let section = |key: &str, keys: &[&str]| top.table_or(key, empty, keys);
    let reading = top.0.reading;
    let (site_keys, wind_keys) = (section("site", site::KEYS)?, section("wind", wind::KEYS)?);
    let (wake_keys, layout) = (section("wake", wake::KEYS)?, section("layout", layout::KEYS)?);

    let turbine = turbine::read(&section("turbine", turbine::KEYS)?)?;
    let key = format!("{} {}", site_keys.signature(), turbine.diameter);
    let site = reading.remember(&memos.site, key, || site::read(&site_keys, turbine.diameter))?;
    let key = format!("{} {}", wind_keys.signature(), turbine.hub_height);
    let wind = reading.remember(&memos.wind, key, || wind::read(&wind_keys, turbine.hub_height))?;
    wind::check_power(&wind_keys, &wind, &turbine)?;
    let wake = wake::read(&wake_keys, &turbine, wind::turbulence(&wind_keys)?)?;
    let cost = top.optional("cost", |entry| cost::read(&entry.table(cost::KEYS)?, &turbine))?;
    let layout::Layout { turbines, spacing, placement, initial } =
        layout::read(&layout, &site, turbine.diameter)?;
    Ok(Farm { site, turbine, wind, wake, cost, turbines, spacing, placement, initial })
}

/// The study as JSON, with the defaults that were used filled in.
fn settings(tree: &Node, defaults: Vec<(String, Json)>) -> Vec<(String, String)> {
    let mut json = tree.to_json();
    for (key, value) in defaults.into_iter().filter(|(key, _)| !key.contains('[')) {
        *key.split('.').fold(&mut json, |parent, key| &mut parent[key]) = value;
    }
    let entries = json.as_object().into_iter().flatten();
    entries.map(|(key, value)| (key.clone(), value.to_string())).collect()
}
