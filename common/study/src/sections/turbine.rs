//! `[turbine]`.

use aeolia_wind::{Power, Thrust, Turbine};

use crate::data;
use crate::entry::Span;
use crate::error::Result;
use crate::section::Section;

pub(super) const KEYS: &[&str] = &[
    "diameter",
    "hub_height",
    "file",
    "polynomial_kw",
    "rated_kw",
    "cut_in",
    "rated_speed",
    "cut_out",
    "thrust",
];

pub(super) fn read(section: &Section<'_>) -> Result<Turbine> {
    let diameter = section.require("diameter", "120")?.number(Span(0.1, 1000.0))?;
    let hub_height = section.require("hub_height", "90")?.number(Span(0.1, 1000.0))?;
    let constant =
        section.optional("thrust", |entry| entry.number(Span(0.0, 2.0)))?.map(Thrust::Constant);
    let (power, curve) = match section.one_of(&["file", "polynomial_kw"])? {
        Some(("file", file)) => {
            section.unused(&["rated_kw", "cut_in", "rated_speed", "cut_out"], "with a power curve");
            let (power, thrust) = data::curves(file.file()?, diameter, section.0.reading)?;
            (Power::Curve(power), thrust.map(Thrust::Curve))
        }
        _ => (formula(section)?, None),
    };
    if let Some(entry) = section.get("hub_height").filter(|_| hub_height < diameter / 2.0) {
        entry.warn("is less than the rotor's radius");
    }
    if let Some(entry) = section.get("thrust").filter(|_| curve.is_some()) {
        let warning = "the constant `turbine.thrust` takes the place of the file's thrust curve";
        entry.reading.warn(&entry.node.place, warning);
    }
    let thrust = constant.or(curve).ok_or_else(|| section.missing("thrust", "0.8"))?;
    let turbine = Turbine { diameter, hub_height, power, thrust };
    let typical_kw = turbine.rated_kw().unwrap_or(turbine.power_kw(12.0));
    if !data::suits_rotor(typical_kw, diameter) {
        section.0.warn(format!(
            "gives {typical_kw} kW, which no rotor of {diameter} m does; check the unit"
        ));
    }
    Ok(turbine)
}

fn formula(section: &Section<'_>) -> Result<Power> {
    let polynomial_kw =
        section.optional("polynomial_kw", |entry| entry.numbers(Span(-1e9, 1e9)))?;
    let rated_kw = section.optional("rated_kw", |entry| entry.number(Span(1e-6, 1e6)))?;
    let cut_in = section.number_or("cut_in", 0.0, Span::SPEED)?;
    let above = |key: &str, floor: f64| {
        section.optional(key, |entry| match entry.number(Span::SPEED)? {
            speed if speed > cut_in && speed >= floor => Ok(speed),
            speed => Err(entry.error(
                format!("is {speed}, which is too low"),
                "keep `cut_in` < `rated_speed` <= `cut_out`",
            )),
        })
    };
    let rated_speed = above("rated_speed", cut_in)?;
    let cut_out = above("cut_out", rated_speed.unwrap_or(cut_in))?;
    match (&polynomial_kw, rated_kw, rated_speed) {
        (None, None, None) => {
            let mend =
                "give a curve in `file`, or `polynomial_kw`, or `rated_kw` with `rated_speed`";
            Err(section.0.error("has no power curve", mend))
        }
        (_, None, Some(_)) => Err(section.missing("rated_kw", "2000")),
        (None, _, None) => Err(section.missing("rated_speed", "12")),
        _ => Ok(Power::Formula {
            polynomial_kw: polynomial_kw.unwrap_or_default(),
            rated_kw,
            cut_in,
            rated_speed,
            cut_out,
        }),
    }
}
