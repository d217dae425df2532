//! The report of one run.

use std::borrow::Cow;

use aeolia_formats::error::Result;
use serde_json::{Value as Json, json};

use super::chart_data::{EPOCHS, columns, numbers, quantities, thinned};
use super::{noise, rose, settings, wakes};
use crate::figure::{Scene, TerrainMap, rounded};
use crate::{CsvTable, MetricValues, SavedCase, StoredFarm, TurbineResult, as_built};

/// The most variables of a general problem that are listed.
const VARIABLES: usize = 200;

/// Which layouts get a map of their wakes, which is most of the time that a page takes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Maps {
    /// As many as the page has room for.
    All,
    /// The shown one and the initial one.
    Shown,
    None,
}

pub(super) fn page(saved: &SavedCase, id: Option<usize>, maps: Maps) -> Result<String> {
    let (summary, mut facts) = (&saved.summary, json!(saved.summary));
    facts["settings"] = settings::repeating(summary).into();
    let shown = id.or(summary.best_id).unwrap_or(1);
    let mut data = json!({
        "summary": facts,
        "shown": shown,
        "evaluations_are_estimated": summary.evaluations_are_estimated(),
        "quantities": quantities(MetricValues::names(&saved.front)),
        "front": columns(saved.front.iter()),
        "history": columns(thinned(&saved.history()?, EPOCHS)),
    });
    match saved.stored_farm()? {
        Some(stored) => data["farm"] = farm(&stored, &saved.layouts()?, shown, maps),
        None => {
            let CsvTable { header, rows, .. } = saved.variables()?;
            let listed =
                |row: Vec<String>| Json::from_iter(row.into_iter().skip(1).take(VARIABLES));
            let (count, rows) = (header.len() - 1, Json::from_iter(rows.into_iter().map(listed)));
            data["variables"] = json!({ "count": count, "names": listed(header), "rows": rows });
        }
    }
    Ok(super::page(&summary.name, &data, include_str!("page/run.js")))
}

fn farm(stored: &StoredFarm, layouts: &[Vec<TurbineResult>], shown: usize, maps: Maps) -> Json {
    // The initial layout has the id 0.
    let all = || [stored.initial.as_ref()].into_iter().chain(layouts.iter().map(Some));
    // The view takes in the cables' routes, and so any substation that was placed.
    let is_placed = stored.farm.cabling.placement.is_some();
    let points = all().flatten().flatten().flat_map(|own| {
        let seen = own.cable_path.len().saturating_sub(usize::from(!is_placed));
        own.cable_path[..seen].iter().copied().chain([own.position()])
    });
    let scene = Scene::new(&stored.farm, points);
    let turbines = |layout: &Vec<TurbineResult>| {
        let each = |field: fn(&TurbineResult) -> f64, decimals: i32| {
            numbers(layout.iter().map(field), decimals)
        };
        let percent = |field: fn(&TurbineResult) -> Option<f64>| {
            let all: Option<Vec<f64>> = layout.iter().map(field).collect();
            all.map(|all| numbers(all.into_iter().map(|own| 100.0 * own), 1))
        };
        let network = layout.iter().map(|own| own.cable_turbines).collect::<Option<Vec<usize>>>();
        let bends = |own: &TurbineResult| {
            let inner = own.cable_path.iter().skip(1).take(own.cable_path.len().saturating_sub(2));
            Vec::from_iter(inner.map(|at| [rounded(at.x, 1), rounded(at.y, 1)]))
        };
        let cables = network.map(|loads| {
            json!({
                "loads": loads,
                "sizes": Vec::from_iter(layout.iter().map(|own| own.cable_size)),
                "metres": each(TurbineResult::cable_length_m, 1),
                "bends": Vec::from_iter(layout.iter().map(bends)),
                "crosses": Vec::from_iter(layout.iter().map(|own| &own.cable_crosses)),
            })
        });
        let built = as_built::plant(&stored.farm, layout);
        let own_scene = matches!(built, Cow::Owned(_)).then(|| json!({
            "substations": built.network.as_ref().map_or(&Vec::new(), |own| &own.substations),
            "rotors": Vec::from_iter((0..layout.len()).map(|own| built.kind(built.fleet.kind_at(own)).0.diameter)),
            "types": Vec::from_iter(layout.iter().filter_map(|own| own.kind.as_ref())),
        }));
        json!({
            "cables": cables,
            "scene": own_scene,
            "depth": layout.iter().map(|own| Some(rounded(own.depth_m?, 1))).collect::<Option<Vec<f64>>>(),
            "turbulence_ratio": percent(|own| own.turbulence_ratio),
            "turbulence": percent(|own| own.effective_turbulence),
            "x": each(|own| own.x, 1),
            "y": each(|own| own.y, 1),
            "power": each(|own| own.power_kw, 1),
            "loss": each(|own| 100.0 * own.wake_loss, 2),
            "to": Vec::from_iter(layout.iter().map(|own| &own.cable_to)),
            "names": layout.iter().map(|own| own.name.as_ref()).collect::<Option<Vec<&String>>>(),
        })
    };
    let rose = rose::Rose::new(&stored.farm.wind);
    let wakes = || {
        wakes::maps(
            &stored.farm,
            rose.prevailing(),
            &scene,
            &Vec::from_iter(all()),
            shown,
            maps == Maps::All,
        )
    };
    json!({
        "layouts": Vec::from_iter(all().map(|layout| layout.map(turbines))),
        "wakes": (maps != Maps::None).then(wakes),
        "noise": noise::maps(&stored.farm, &scene, &Vec::from_iter(all()), shown, maps == Maps::All),
        "terrain": TerrainMap::new(&stored.farm, &scene),
        "scene": scene,
        "rose": rose,
        "varies": stored.had_map,
        "height": stored.farm.turbine.hub_height,
        "crs": stored.crs,
    })
}
