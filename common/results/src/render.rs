//! One case's result files.

use std::sync::Arc;

use aeolia_evolve::{Goal, Named, Objective};
use aeolia_plan::{Case, DesignSpace, Digest};
use aeolia_wind::{Model, Point};
use serde_json::Value as Json;

use crate::csv_writer::{CsvWriter, number};
use crate::front::{self, Member};
use crate::summary::json_file;
use crate::{
    Assessment, File, Findings, Gain, HistoryRow, MetricValues, ObjectiveBest, Status, StoredFarm,
    Summary, TurbineResult, turbine_names,
};
use crate::{Budget, variables};

/// The files of `case`, with `summary.json` last. Without a feasible member, it is the only one.
pub fn render(case: &Case, findings: &Findings) -> Vec<File> {
    files(case, findings, false)
}

pub(crate) fn files(case: &Case, findings: &Findings, is_brief: bool) -> Vec<File> {
    let (plan, goal) = (&case.plan, &case.plan.goal);
    let model = match &plan.space {
        DesignSpace::Farm(farm) => Some(Arc::new(Model::from_plant((**farm).clone()))),
        _ => None,
    };
    let (feasible, infeasible): (Vec<Member>, Vec<Member>) =
        front::rescore(plan, model.as_deref(), &findings.members)
            .into_iter()
            .partition(|member| member.violations.is_empty());
    let mut front =
        front::pareto_set(feasible, |member| front::point(&goal.objectives, &member.metrics));
    let names = &case.metadata.turbine_names;
    if let Some(model) = &model {
        for member in &mut front {
            turbine_names::carry_over(model.plant(), names, &mut member.layout);
        }
    }
    let metrics: Vec<&MetricValues> = front.iter().map(|member| &member.metrics).collect();
    let picked = front::pick(&metrics, &goal.objectives, case.metadata.pick.as_ref());

    let mut summary = summary(case, findings, &front, picked);
    if picked.is_none() && matches!(findings.status, Status::Done | Status::Infeasible) {
        let nearest = infeasible.first().map(|member| {
            format!(
                "nothing feasible was found; the nearest miss is a {}",
                member.violations.join(", and a ")
            )
        });
        (summary.status, summary.error) = (Status::Infeasible, nearest.or(summary.error));
    }
    let mut files = Vec::new();
    if let Some(picked) = picked {
        summary.warnings.extend(front[picked].warnings.iter().cloned());
        files.push(front_file(&front));
    }
    if let Some(picked) = picked.filter(|_| !is_brief) {
        if let Some(model) = &model {
            let mut stored = StoredFarm::new(model.plant(), case.metadata.crs.clone());
            // An evaluator's metrics are not known for the initial layout, so no comparison would
            // be fair.
            if plan.external.is_none() {
                stored.initial =
                    compare_with_initial(&mut summary, model, goal, names, &front, picked);
                let layout: Vec<Point> =
                    front[picked].layout.iter().map(TurbineResult::position).collect();
                let model = &match model.plant().chooses_types() {
                    true => Arc::new(Model::from_plant(
                        crate::as_built::plant(model.plant(), &front[picked].layout).into_owned(),
                    )),
                    false => Arc::clone(model),
                };
                crate::fine_rose::check(&mut summary, model, &layout);
                crate::model_gains::check(&mut summary, model.plant(), &layout);
            }
            summary.warnings.extend(crate::limit_notes::unbounded(goal, &front[picked].metrics));
            files.extend(layout_files(&front));
            files.extend(crate::cable_table::file(
                (1..).zip(front.iter().map(|own| &own.layout[..])),
            ));
            files.extend(receivers_file(&front));
            files.extend([positions_file(&front[picked].layout), stored.file()]);
        } else {
            files.extend(variable_files(&plan.space, &front, picked));
        }
        files.push(history_file(goal, &findings.history));
    }
    files.push(json_file("summary.json", &summary));
    files
}

fn summary(case: &Case, findings: &Findings, front: &[Member], picked: Option<usize>) -> Summary {
    let (plan, metadata) = (&case.plan, &case.metadata);
    let extreme = |Objective { metric, sense }: &Objective| {
        let values = front
            .iter()
            .filter_map(|member| member.metrics.get(metric))
            .map(|value| sense.orient(value));
        ObjectiveBest {
            metric: metric.clone(),
            sense: *sense,
            best: values.reduce(f64::min).map(|value| sense.orient(value)),
        }
    };
    let mut warnings = metadata.warnings.clone();
    if findings.failures > 0 && plan.external.is_none() {
        warnings.push(format!(
            "{} candidates count as infeasible, since a metric of the goal had no value; `aeolia evaluate` gives the cause for a layout",
            findings.failures
        ));
    } else if findings.failures > 0 {
        warnings.push(format!(
            "{} candidates could not be scored, and count as infeasible; failures.csv gives the causes, and the same command tries them again",
            findings.failures
        ));
    }
    if let Some(rule) = metadata
        .pick
        .as_ref()
        .filter(|rule| front.iter().any(|member| member.metrics.get(&rule.metric).is_none()))
    {
        warnings.push(format!(
            "`{} {}` cannot pick, as members lack that metric; the knee is picked",
            rule.sense.name(),
            rule.metric
        ));
    }
    let setting =
        |(key, text): &(String, String)| (key.clone(), text.parse().unwrap_or(Json::Null));
    Summary {
        name: metadata.name.clone(),
        status: findings.status,
        error: findings.cause.clone(),
        stop_reason: findings.stop_reason.clone(),
        generations: findings.progress.generation,
        evaluations: findings.progress.evaluations,
        failed_evaluations: findings.failures,
        budget: plan
            .external
            .as_ref()
            .map(|_| Budget { evaluations: findings.progress.evaluations }),
        seconds: findings.progress.seconds,
        seed: plan.evolution.seed,
        version: env!("CARGO_PKG_VERSION").to_owned(),
        front_size: front.len(),
        best_id: picked.map(|index| index + 1),
        best: picked.map(|index| front[index].metrics.clone()),
        variables: picked
            .map(|index| variables::by_name(&plan.space, &front[index].genes))
            .unwrap_or_default(),
        objectives: plan.goal.objectives.iter().map(extreme).collect(),
        hypervolume: findings
            .history
            .last()
            .filter(|_| picked.is_some())
            .map(|epoch| epoch.hypervolume),
        initial: None,
        gain_over_initial: None,
        fine_rose: None,
        gain_by_model: Vec::new(),
        warnings,
        problem: Digest::of_value(&(&plan.space, &plan.external, &plan.goal)).to_string(),
        revision: findings.revision.clone(),
        settings: metadata.settings.iter().map(setting).collect(),
        was_estimated: false,
    }
}

/// Gives the turbines of the initial layout, if there is one.
fn compare_with_initial(
    summary: &mut Summary,
    model: &Model,
    goal: &Goal,
    names: &[String],
    front: &[Member],
    picked: usize,
) -> Option<Vec<TurbineResult>> {
    let initial = Assessment::new(model, goal, model.plant().initial.as_ref()?, &[]).named(names);
    if let Some(first) = initial.violations.first() {
        summary
            .warnings
            .push(format!("the initial layout is not feasible as it is given ({first})"));
    }
    let baseline = front::point(&goal.objectives, &initial.metrics).unwrap_or_default();
    let is_no_worse = |member: &Member| {
        front::point(&goal.objectives, &member.metrics)
            .is_some_and(|own| own.iter().zip(&baseline).all(|(own, baseline)| own <= baseline))
    };
    let index = front.iter().position(is_no_worse).unwrap_or(picked);
    let change = goal.objectives.iter().filter_map(|Objective { metric, .. }| {
        let (now, before) = (front[index].metrics.get(metric)?, initial.metrics.get(metric)?);
        (before != 0.0).then(|| (metric.clone(), (now - before) / before.abs()))
    });
    summary.gain_over_initial =
        Some(Gain { id: index + 1, change: MetricValues(change.collect()) });
    summary.initial = Some(initial.metrics);
    Some(initial.turbines)
}

fn front_file(front: &[Member]) -> File {
    let names = MetricValues::names(front.iter().map(|member| &member.metrics));
    let mut writer = CsvWriter::new(["id"].iter().chain(&names));
    for (member, id) in front.iter().zip(1..) {
        writer.row(
            [id.to_string()]
                .into_iter()
                .chain(names.iter().map(|name| number(member.metrics.get(name)))),
        );
    }
    writer.finish("front.csv")
}

/// The headings of the columns that only a farm of several types, or with names, has.
pub(crate) fn text_columns(layout: &[TurbineResult]) -> impl Iterator<Item = &'static str> {
    let has = layout.first().map(|own| [own.kind.is_some(), own.name.is_some()]);
    ["type", "name"].into_iter().zip(has.unwrap_or_default()).filter(|own| own.1).map(|own| own.0)
}

fn position(own: &TurbineResult) -> impl Iterator<Item = String> {
    [number(own.x), number(own.y)].into_iter().chain(own.kind.clone()).chain(own.name.clone())
}

pub(crate) fn positions_file(layout: &[TurbineResult]) -> File {
    let mut writer = CsvWriter::new(["x", "y"].into_iter().chain(text_columns(layout)));
    layout.iter().for_each(|own| writer.row(position(own)));
    writer.finish("best.csv")
}

/// The figures that not every farm has, by the names of their columns.
pub(crate) fn optional(own: &TurbineResult) -> impl Iterator<Item = (&'static str, f64)> {
    own.turbulence().chain(own.seabed())
}

fn layout_files(front: &[Member]) -> [File; 2] {
    let columns = ["id", "turbine", "x", "y"].into_iter().chain(text_columns(&front[0].layout));
    let mut positions = CsvWriter::new(columns);
    let columns = ["id", "turbine", "power_kw", "aep_gwh", "wake_loss", "cable_to"].into_iter();
    let mut results = CsvWriter::new(columns.chain(optional(&front[0].layout[0]).map(|own| own.0)));
    for (member, id) in front.iter().zip(1..) {
        for (own, turbine) in member.layout.iter().zip(1..) {
            let numbers = || [id, turbine].map(|number: u32| number.to_string()).into_iter();
            positions.row(numbers().chain(position(own)));
            let values = [own.power_kw, own.aep_gwh, own.wake_loss].map(number);
            let more = optional(own).map(|own| number(own.1));
            results.row(numbers().chain(values).chain([own.cable_to.clone()]).chain(more));
        }
    }
    [positions.finish("layouts.csv"), results.finish("turbines.csv")]
}

fn receivers_file(front: &[Member]) -> Option<File> {
    let mut writer = CsvWriter::new(["id", "receiver", "name", "x", "y", "noise_db", "limit_db"]);
    for (member, id) in front.iter().zip(1..) {
        for (own, receiver) in member.receivers.iter().zip(1..) {
            let numbers = [id, receiver].map(|number: u32| number.to_string()).into_iter();
            let values = [Some(own.x), Some(own.y), Some(own.noise_db), own.limit_db].map(number);
            writer.row(numbers.chain([own.name.clone()]).chain(values));
        }
    }
    (!front[0].receivers.is_empty()).then(|| writer.finish("receivers.csv"))
}

fn variable_files(space: &DesignSpace, front: &[Member], picked: usize) -> [File; 2] {
    let names = variables::names(space);
    let values = |member: &Member| variables::values(space, &member.genes);
    let (mut all, mut best) =
        (CsvWriter::new(["id".to_owned()].iter().chain(&names)), CsvWriter::new(&names));
    for (member, id) in front.iter().zip(1..) {
        all.row([id.to_string()].into_iter().chain(values(member)));
    }
    best.row(values(&front[picked]));
    [all.finish("variables.csv"), best.finish("best.csv")]
}

fn history_file(goal: &Goal, history: &[HistoryRow]) -> File {
    let metrics = goal.objectives.iter().map(|objective| objective.metric.as_str());
    let mut writer = CsvWriter::new(
        ["generation", "evaluations"]
            .into_iter()
            .chain(metrics)
            .chain(["hypervolume", "front_size"]),
    );
    for epoch in history {
        let best = (0..goal.objectives.len()).map(|axis| number(epoch.best.get(axis).copied()));
        let counts = [epoch.generation.to_string(), epoch.evaluations.to_string()];
        writer.row(
            counts
                .into_iter()
                .chain(best)
                .chain([number(epoch.hypervolume), epoch.members.to_string()]),
        );
    }
    writer.finish("history.csv")
}
