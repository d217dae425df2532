//! Pages for a browser, each in one file that needs no network.
//!
//! A page is its data as JSON and the scripts in `report/page`, which draw it. Users' words reach
//! the document only as text nodes.

mod live;
mod rose;
mod run;
mod settings;
mod sweep;
mod wakes;

pub use live::snapshot;
use serde_json::{Map, Value as Json, json};

use crate::error::{Place, Result};
use crate::figure::{Quantity, RAMP, rounded};
use crate::markup::escape;
use crate::results::{Figures, Folder, Held, Saved};

/// The most epochs of a history that are drawn.
const EPOCHS: usize = 400;
const DRAWING: [&str; 6] = [
    include_str!("report/page/dom.js"),
    include_str!("report/page/table.js"),
    include_str!("report/page/axes.js"),
    include_str!("report/page/charts.js"),
    include_str!("report/page/map.js"),
    include_str!("report/page/wind.js"),
];

/// The report of a run or of a sweep. That of a run opens on the member `id`, if one is given.
pub fn of_folder(folder: &Folder, id: Option<usize>) -> Result<String> {
    let place = Place::file(&folder.path().to_string_lossy());
    if folder.merged_from().is_some() {
        return Err(place.error("a merged front has no report", "give the sweep's own folder"));
    }
    match (Held::open(folder)?, id) {
        (Held::Run(saved), Some(id)) if !(1..=saved.front.len()).contains(&id) => {
            let mend = format!("give one from 1 to {}", saved.front.len());
            Err(place.error(format!("no member has the id {id}"), mend))
        }
        (Held::Run(saved), id) => run::page(&saved, id, true),
        (Held::Sweep(name, table), None) => sweep::page(folder, &name, &table),
        (Held::Sweep(..), Some(_)) => {
            Err(place.error("each case of a sweep has its own ids", "give a folder in `cases`"))
        }
    }
}

/// The report of one case among many, which saves time by mapping the wakes of few layouts.
pub fn of_case(folder: &Folder) -> Result<String> {
    run::page(&Saved::open(folder)?, None, false)
}

/// A page on which `script` runs after the drawing code, with `data` as the constant `DATA`.
pub fn page(title: &str, data: &Json, script: &str) -> String {
    // In JSON, `<` is only ever inside a string, where its escape cannot end the element.
    let data = data.to_string().replace('<', "\\u003c");
    format!(
        r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="referrer" content="no-referrer">
<meta http-equiv="Content-Security-Policy" content="connect-src 'self'; img-src data:; object-src 'none'; base-uri 'none'; form-action 'none'">
<link rel="icon" href="data:,">
<title>{title} · Aeolia</title>
<style>
{style}</style>
</head>
<body>
<main></main>
<noscript>This page is drawn by its own scripts, so it needs JavaScript.</noscript>
<script id="data" type="application/json">{data}</script>
<script>
"use strict";
const DATA = JSON.parse(document.getElementById("data").textContent);
const RAMP = {ramp};
{drawing}
{script}</script>
</body>
</html>
"#,
        title = escape(title),
        style = include_str!("report/page/style.css"),
        ramp = json!(RAMP),
        drawing = DRAWING.join("\n"),
    )
}

/// A list for each name that any of `rows` has, with null where a row lacks it.
fn columns<'a>(rows: impl Iterator<Item = &'a Figures> + Clone) -> Json {
    let column = |name: &str| rows.clone().map(|row| json!(row.get(name))).collect();
    Figures::names(rows.clone())
        .into_iter()
        .map(|name| (name.to_owned(), column(name)))
        .collect::<Map<_, _>>()
        .into()
}

/// At most about `most` of `items`, evenly spread, and the last.
fn thinned<T>(items: &[T], most: usize) -> impl Iterator<Item = &T> + Clone {
    let step = items.len().div_ceil(most.max(1)).max(1);
    let is_kept = move |place: usize| place.is_multiple_of(step) || place + 1 == items.len();
    items.iter().enumerate().filter(move |(place, _)| is_kept(*place)).map(|item| item.1)
}

fn quantities<'a>(names: impl IntoIterator<Item = &'a str>) -> Json {
    names.into_iter().map(|name| (name, json!(Quantity::of(name)))).collect()
}

fn numbers(values: impl Iterator<Item = f64>, places: i32) -> Json {
    values.map(|value| rounded(value, places)).collect()
}
