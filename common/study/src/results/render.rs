//! One case's result files.

use std::sync::Arc;

use aeolia_evolve::{Goal, Named, Objective};
use aeolia_wind::Model;
use serde_json::Value as Json;

use super::front::{self, Member};
use super::sheet::{Sheet, number};
use super::summary::json_file;
use super::{Assessment, Epoch, Extreme, Figures, File, Findings, Gain, Status, Summary};
use crate::{Case, Digest, Subject};

/// The files of `case`, with `summary.json` last. Without a feasible member, it is the only one.
pub fn render(case: &Case, findings: &Findings) -> Vec<File> {
    let (plan, goal) = (&case.plan, &case.plan.goal);
    let model = match &plan.subject {
        Subject::Farm(farm) => Some(Arc::new(Model::new((**farm).clone()))),
        _ => None,
    };
    let (feasible, infeasible): (Vec<Member>, Vec<Member>) =
        front::rescore(plan, model.as_deref(), &findings.members)
            .into_iter()
            .partition(|member| member.violations.is_empty());
    let front =
        front::undominated(feasible, |member| front::point(&goal.objectives, &member.metrics));
    let picked = front::pick(&front, goal, case.brief.pick.as_ref());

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
        // An evaluator's metrics are not known for the initial layout, so no comparison would be fair.
        if let Some(model) = model.as_ref().filter(|_| plan.external.is_none()) {
            compare_with_initial(&mut summary, model, goal, &front, picked);
            super::fine_rose::check(&mut summary, model, &front[picked].layout);
        }
        files.push(front_file(&front));
        files.extend(match &plan.subject {
            Subject::Farm(_) => layout_files(&front, picked),
            other => variable_files(other, &front, picked),
        });
        files.push(history_file(goal, &findings.history));
    }
    files.push(json_file("summary.json", &summary));
    files
}

fn summary(case: &Case, findings: &Findings, front: &[Member], picked: Option<usize>) -> Summary {
    let (plan, brief) = (&case.plan, &case.brief);
    let extreme = |Objective { metric, sense }: &Objective| {
        let values = front
            .iter()
            .filter_map(|member| member.metrics.get(metric))
            .map(|value| sense.orient(value));
        Extreme {
            metric: metric.clone(),
            sense: *sense,
            best: values.reduce(f64::min).map(|value| sense.orient(value)),
        }
    };
    let mut warnings = brief.warnings.clone();
    if findings.failures > 0 {
        warnings.push(format!(
            "{} candidates could not be scored, and count as infeasible",
            findings.failures
        ));
    }
    if let Some(rule) = brief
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
        name: brief.name.clone(),
        status: findings.status,
        error: findings.cause.clone(),
        stop_reason: findings.stop_reason.clone(),
        generations: findings.progress.generation,
        evaluations: findings.progress.evaluations,
        failed_evaluations: findings.failures,
        seconds: findings.progress.seconds,
        seed: plan.evolution.seed,
        version: env!("CARGO_PKG_VERSION").to_owned(),
        front_size: front.len(),
        best_id: picked.map(|place| place + 1),
        best: picked.map(|place| front[place].metrics.clone()),
        objectives: plan.goal.objectives.iter().map(extreme).collect(),
        hypervolume: findings
            .history
            .last()
            .filter(|_| picked.is_some())
            .map(|epoch| epoch.hypervolume),
        initial: None,
        gain_over_initial: None,
        fine_rose: None,
        warnings,
        problem: Digest::of_value(&(&plan.subject, &plan.external, &plan.goal)).to_string(),
        revision: findings.revision.clone(),
        settings: brief.settings.iter().map(setting).collect(),
    }
}

fn compare_with_initial(
    summary: &mut Summary,
    model: &Model,
    goal: &Goal,
    front: &[Member],
    picked: usize,
) {
    let Some(layout) = &model.farm().initial else { return };
    let initial = Assessment::new(model, goal, layout, &[]);
    if let Some(first) = initial.violations.first() {
        summary
            .warnings
            .push(format!("the initial layout is not feasible as it is given ({first})"));
    }
    let start = front::point(&goal.objectives, &initial.metrics).unwrap_or_default();
    let is_no_worse = |member: &Member| {
        front::point(&goal.objectives, &member.metrics)
            .is_some_and(|own| own.iter().zip(&start).all(|(own, start)| own <= start))
    };
    let place = front.iter().position(is_no_worse).unwrap_or(picked);
    let change = goal.objectives.iter().filter_map(|Objective { metric, .. }| {
        let (now, before) = (front[place].metrics.get(metric)?, initial.metrics.get(metric)?);
        (before != 0.0).then(|| (metric.clone(), (now - before) / before.abs()))
    });
    summary.gain_over_initial = Some(Gain { id: place + 1, change: Figures(change.collect()) });
    summary.initial = Some(initial.metrics);
}

fn front_file(front: &[Member]) -> File {
    let names = Figures::names(front.iter().map(|member| &member.metrics));
    let mut sheet = Sheet::new(["id"].iter().chain(&names));
    for (member, id) in front.iter().zip(1..) {
        sheet.row(
            [id.to_string()]
                .into_iter()
                .chain(names.iter().map(|name| number(member.metrics.get(name)))),
        );
    }
    sheet.finish("front.csv")
}

fn layout_files(front: &[Member], picked: usize) -> [File; 2] {
    let (mut all, mut best) = (Sheet::new(["id", "turbine", "x", "y"]), Sheet::new(["x", "y"]));
    for (member, id) in front.iter().zip(1..) {
        for (point, turbine) in member.layout.iter().zip(1..) {
            all.row([id.to_string(), turbine.to_string(), number(point.x), number(point.y)]);
        }
    }
    front[picked].layout.iter().for_each(|point| best.row([number(point.x), number(point.y)]));
    [all.finish("layouts.csv"), best.finish("best.csv")]
}

fn variable_files(subject: &Subject, front: &[Member], picked: usize) -> [File; 2] {
    let named = if let Subject::Variables(variables) = subject { &variables[..] } else { &[] };
    let name = |index: usize| {
        named.get(index).map_or_else(|| format!("x{}", index + 1), |variable| variable.name.clone())
    };
    let values = |member: &Member| -> Vec<String> {
        let value = |(index, &gene): (usize, &f64)| match named
            .get(index)
            .map(|variable| variable.value(gene))
        {
            Some(Json::String(text)) => text,
            Some(other) => other.to_string(),
            None => number(gene),
        };
        member.genes.iter().enumerate().map(value).collect()
    };
    let names: Vec<String> = (0..subject.genes()).map(name).collect();
    let (mut all, mut best) =
        (Sheet::new(["id".to_owned()].iter().chain(&names)), Sheet::new(&names));
    for (member, id) in front.iter().zip(1..) {
        all.row([id.to_string()].into_iter().chain(values(member)));
    }
    best.row(values(&front[picked]));
    [all.finish("variables.csv"), best.finish("best.csv")]
}

fn history_file(goal: &Goal, history: &[Epoch]) -> File {
    let metrics = goal.objectives.iter().map(|objective| objective.metric.as_str());
    let mut sheet = Sheet::new(
        ["generation", "evaluations"]
            .into_iter()
            .chain(metrics)
            .chain(["hypervolume", "front_size"]),
    );
    for epoch in history {
        let best = (0..goal.objectives.len()).map(|axis| number(epoch.best.get(axis).copied()));
        let counts = [epoch.generation.to_string(), epoch.evaluations.to_string()];
        sheet.row(
            counts
                .into_iter()
                .chain(best)
                .chain([number(epoch.hypervolume), epoch.members.to_string()]),
        );
    }
    sheet.finish("history.csv")
}
