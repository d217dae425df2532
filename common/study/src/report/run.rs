//! The report of one run.

use serde_json::{Value as Json, json};

use super::{EPOCHS, columns, numbers, quantities, rose, settings, thinned, wakes};
use crate::error::Result;
use crate::figure::Scene;
use crate::results::{Figures, Placed, Plant, Rows, Saved};

/// The most variables of a general problem that are listed.
const VARIABLES: usize = 200;

/// With `all_wakes`, every layout gets a wake map, if the page has room for that many.
pub(super) fn page(saved: &Saved, id: Option<usize>, all_wakes: bool) -> Result<String> {
    let (summary, mut facts) = (&saved.summary, json!(saved.summary));
    facts["settings"] = settings::repeating(summary).into();
    let shown = id.or(summary.best_id).unwrap_or(1);
    let mut data = json!({
        "summary": facts,
        "shown": shown,
        "quantities": quantities(Figures::names(&saved.front)),
        "front": columns(saved.front.iter()),
        "history": columns(thinned(&saved.history()?, EPOCHS)),
    });
    match saved.plant()? {
        Some(plant) => data["farm"] = farm(&plant, &saved.layouts()?, shown, all_wakes),
        None => {
            let Rows { header, rows, .. } = saved.variables()?;
            let listed =
                |row: Vec<String>| Json::from_iter(row.into_iter().skip(1).take(VARIABLES));
            let (count, rows) = (header.len() - 1, Json::from_iter(rows.into_iter().map(listed)));
            data["variables"] = json!({ "count": count, "names": listed(header), "rows": rows });
        }
    }
    Ok(super::page(&summary.name, &data, include_str!("page/run.js")))
}

fn farm(plant: &Plant, layouts: &[Vec<Placed>], shown: usize, all_wakes: bool) -> Json {
    // The start has the id 0.
    let all = || [plant.start.as_ref()].into_iter().chain(layouts.iter().map(Some));
    let scene = Scene::new(&plant.farm, all().flatten().flatten().map(Placed::position));
    let turbines = |layout: &Vec<Placed>| {
        let each =
            |figure: fn(&Placed) -> f64, places: i32| numbers(layout.iter().map(figure), places);
        json!({
            "x": each(|own| own.x, 1),
            "y": each(|own| own.y, 1),
            "power": each(|own| own.power_kw, 1),
            "loss": each(|own| 100.0 * own.wake_loss, 2),
            "to": Vec::from_iter(layout.iter().map(|own| &own.cable_to)),
        })
    };
    let rose = rose::Rose::new(&plant.farm.wind);
    json!({
        "layouts": Vec::from_iter(all().map(|layout| layout.map(turbines))),
        "wakes": wakes::maps(&plant.farm, rose.prevailing(), &scene, &Vec::from_iter(all()), shown, all_wakes),
        "scene": scene,
        "rose": rose,
        "varies": plant.had_map,
        "height": plant.farm.turbine.hub_height,
        "crs": plant.crs,
    })
}
