//! The report of a sweep.

use aeolia_formats::error::Result;
use serde_json::{Value as Json, json};

use super::chart_data::{columns, quantities, thinned};
use crate::{CsvTable, Folder, MetricValues, SavedCase, SweepCases};

/// The most members of all fronts together that are drawn.
const POINTS: usize = 10_000;
/// The most distinct warnings that are listed.
const WARNINGS: usize = 20;

pub(super) fn page(folder: &Folder, name: &str, table: &CsvTable) -> Result<String> {
    let (status, error) = (table.column("status")?, table.column("error")?);
    let unscored = table.column("failed_evaluations").ok();
    let (with_results, saved) = (SavedCase::cases(table)?, SweepCases::of(folder)?);
    let (mut cases, mut objectives) = (Vec::new(), Vec::new());
    let mut warnings: Vec<(String, Vec<u32>)> = Vec::new();
    let mut picked: Vec<MetricValues> = Vec::new();
    for (number, row) in table.values::<u32>("case")?.into_iter().zip(&table.rows) {
        let values = row.get(1..status).unwrap_or_default();
        let mut case =
            json!({ "case": number, "values": values, "status": row[status], "error": row[error] });
        case["unscored"] = json!(unscored.and_then(|column| row[column].parse::<u64>().ok()));
        if with_results.binary_search(&number).is_ok() {
            let SavedCase { summary, front, .. } = saved.open(number)?;
            case["linked"] = json!(!saved.is_left_out(number));
            let goal = summary.goal();
            let in_goal = |member: &MetricValues| {
                MetricValues(Vec::from_iter(
                    goal.iter()
                        .filter_map(|own| Some((own.metric.clone(), member.get(&own.metric)?))),
                ))
            };
            let drawn = Vec::from_iter(thinned(&front, POINTS / with_results.len()).map(in_goal));
            case["front"] = if goal.len() > 1 { columns(drawn.iter()) } else { Json::Null };
            case["best"] = summary.objectives.iter().map(|own| (&own.metric, own.best)).collect();
            (case["picked"], case["generations"]) =
                (json!(summary.best), json!(summary.generations));
            (case["members"], case["seconds"]) = (json!(front.len()), json!(summary.seconds));
            for objective in goal {
                objectives.extend(Some(objective).filter(|own| !objectives.contains(own)));
            }
            for warning in summary.warnings {
                match warnings.iter().position(|own| own.0 == warning) {
                    Some(index) => warnings[index].1.push(number),
                    None if warnings.len() < WARNINGS => warnings.push((warning, vec![number])),
                    None => {}
                }
            }
            picked.extend(summary.best);
        }
        cases.push(case);
    }
    let warnings = warnings.into_iter().map(|(warning, cases)| match cases[..] {
        _ if cases.len() == with_results.len() => warning,
        [case] => format!("Case {case}: {warning}"),
        _ => format!("Case {} and {} more: {warning}", cases[0], cases.len() - 1),
    });
    let data = json!({
        "name": name,
        "keys": table.header.get(1..status).unwrap_or_default(),
        "cases": cases,
        "objectives": objectives,
        "quantities": quantities(MetricValues::names(&picked)),
        "warnings": Vec::from_iter(warnings),
    });
    Ok(super::page(name, &data, include_str!("page/sweep.js")))
}
