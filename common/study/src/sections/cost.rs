//! `[cost]`.

use aeolia_wind::{Cost, Kiranoudis, Turbine};

use crate::entry::Span;
use crate::error::Result;
use crate::section::Section;

pub(super) const KEYS: &[&str] = &[
    "model",
    "per_cable_m",
    "per_hull_m2",
    "per_turbine",
    "rated_kw",
    "c01",
    "c02",
    "c1",
    "c2",
    "b01",
    "b02",
    "b1",
    "b2",
    "lambda",
    "delta",
];

const PRICE: Span = Span(0.0, 1e15);
const EXPONENT: Span = Span(-5.0, 5.0);
/// Multiplies the number of turbines in an exponent.
const GROWTH: Span = Span(-0.02, 0.02);

pub(super) fn read(section: &Section<'_>, turbine: &Turbine) -> Result<Cost> {
    let model =
        section.require("model", "\"linear\"")?.word(&["mosetti", "kiranoudis", "linear"])?;
    let (cost, unused) = match model {
        "mosetti" => (Cost::Mosetti, &KEYS[1..]),
        "kiranoudis" => (Cost::Kiranoudis(kiranoudis(section, turbine)?), &KEYS[1..3]),
        _ if KEYS[1..4].iter().all(|key| section.get(key).is_none()) => {
            return Err(section.missing("per_turbine", "3e6"));
        }
        _ => {
            let [per_turbine, per_cable_m, per_hull_m2] =
                ["per_turbine", "per_cable_m", "per_hull_m2"]
                    .map(|key| section.number_or(key, 0.0, PRICE));
            (
                Cost::Linear {
                    per_turbine: per_turbine?,
                    per_cable_m: per_cable_m?,
                    per_hull_m2: per_hull_m2?,
                },
                &KEYS[4..],
            )
        }
    };
    section.unused(unused, &format!("by the `{model}` cost"));
    Ok(cost)
}

fn kiranoudis(section: &Section<'_>, turbine: &Turbine) -> Result<Kiranoudis> {
    let mut cost = Kiranoudis::E48;
    cost.rated_kw = turbine.rated_kw().unwrap_or(cost.rated_kw);
    let ([c01, c02, c1, c2], [b01, b02, b1, b2]) = (&mut cost.installation, &mut cost.operation);
    let constants = [
        ("rated_kw", &mut cost.rated_kw, Span(1e-6, 1e6)),
        ("per_turbine", &mut cost.per_turbine, PRICE),
        ("c01", c01, PRICE),
        ("c02", c02, GROWTH),
        ("c1", c1, EXPONENT),
        ("c2", c2, EXPONENT),
        ("b01", b01, PRICE),
        ("b02", b02, GROWTH),
        ("b1", b1, PRICE),
        ("b2", b2, Span::SHARE),
        ("lambda", &mut cost.lambda, PRICE),
        ("delta", &mut cost.delta, PRICE),
    ];
    for (key, value, span) in constants {
        *value = section.number_or(key, *value, span)?;
    }
    Ok(cost)
}
