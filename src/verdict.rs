//! What is said when results have been written.

use aeolia_evolve::Named;
use aeolia_proto::v1::RunStatus;
use aeolia_study::results::{Figures, Folder, Status, Summary, SweepTable};
use serde_json::json;

use crate::failure::Failure;
use crate::output::{Output, figure, row, table};

/// The most cases of a sweep that are listed.
const ROWS: usize = 20;

pub(crate) fn of_case(summary: Option<&Summary>, run: &RunStatus, folder: &Folder) -> Output {
    let mut json =
        summary.map_or_else(|| json!({ "status": run.state().name() }), |summary| json!(summary));
    json.as_object_mut().map(|object| object.shift_remove("settings"));
    (json["run"], json["out"]) = (json!(run.run), json!(folder.path().to_string_lossy()));
    let cause = || summary.and_then(|summary| summary.error.clone()).unwrap_or_default();
    let failure = match summary.map(|summary| summary.status) {
        Some(Status::Infeasible) => Some(Failure::infeasible(cause())),
        Some(Status::Failed) => Some(Failure::other(cause())),
        _ => None,
    };
    let text = match summary.filter(|summary| summary.front_size > 0) {
        Some(summary) => {
            format!(
                "{}\nResults are in {}; open report.html there to see them",
                describe(summary),
                folder.path().display()
            )
        }
        None if failure.is_some() => String::new(),
        None => format!("{} has found nothing feasible so far.", run.name),
    };
    Output { text, json, failure }
}

fn describe(summary: &Summary) -> String {
    let Summary { name, generations, evaluations, seconds, stop_reason, front_size, .. } = summary;
    let mut text = format!(
        "{name}: {generations} generations and {evaluations} evaluations in {seconds:.1} s ({stop_reason})\n\n"
    );
    let is_front = summary.objectives.len() > 1;
    let extremes = Figures(
        summary.objectives.iter().filter_map(|o| Some((o.metric.clone(), o.best?))).collect(),
    );
    let picked = if is_front {
        format!("picked (id {})", summary.best_id.unwrap_or(1))
    } else {
        "best".into()
    };
    let columns = [
        ("initial".to_owned(), summary.initial.as_ref()),
        (picked, summary.best.as_ref()),
        (format!("best of {front_size}"), Some(&extremes).filter(|_| is_front)),
    ];
    let columns: Vec<(String, &Figures)> =
        columns.into_iter().filter_map(|(title, figures)| Some((title, figures?))).collect();
    let mut rows =
        vec![row![""].into_iter().chain(columns.iter().map(|column| column.0.clone())).collect()];
    for (metric, _) in summary.best.iter().flat_map(|best| &best.0) {
        let values =
            columns.iter().map(|(_, figures)| figures.get(metric).map(figure).unwrap_or_default());
        rows.push(row![metric].into_iter().chain(values).collect());
    }
    text += &table(&rows);
    if let Some(gain) = &summary.gain_over_initial {
        let changes: Vec<String> = gain
            .change
            .0
            .iter()
            .map(|(metric, change)| format!("{metric} {:+.2}%", 100.0 * change))
            .collect();
        text +=
            &format!("\nGain over the initial layout, by id {}: {}\n", gain.id, changes.join(", "));
    }
    if let Some(fine) = &summary.fine_rose {
        let (energy, gain, coarse) =
            (figure(fine.aep_gwh), 100.0 * fine.gain, 100.0 * fine.coarse_gain);
        text += &format!(
            "\nOn a 1° rose: {energy} GWh, {gain:+.2}% over the {} layout ({coarse:+.2}% on the study's directions)\n",
            fine.baseline
        );
    }
    summary.warnings.iter().for_each(|warning| text += &format!("\nWarning: {warning}\n"));
    text
}

pub(crate) fn of_sweep(sweep: &SweepTable, run: &RunStatus, folder: &Folder) -> Output {
    let counts = Status::ALL
        .iter()
        .map(|&status| (sweep.count(status), status.name()))
        .filter(|count| count.0 > 0);
    let counts: Vec<String> = counts.map(|(count, name)| format!("{count} {name}")).collect();
    let mut rows = vec![row!["case", "settings", "best of each objective"]];
    for (case, label, summary) in sweep.cases().take(ROWS) {
        let result = summary.map(|summary| match &summary.error {
            Some(cause) => {
                format!("{}: {}", summary.status.name(), cause.lines().next().unwrap_or_default())
            }
            None => {
                let best = summary
                    .objectives
                    .iter()
                    .filter_map(|o| Some(format!("{} {}", o.metric, figure(o.best?))));
                best.collect::<Vec<String>>().join(", ")
            }
        });
        rows.push(row![case, label, result.unwrap_or_default()]);
    }
    rows.extend((run.case_count as usize > ROWS).then(|| row!["…"]));
    let path = folder.path().display();
    let text = format!(
        "{}: {}\n\n{}\nResults are in {path}; sweep.csv lists every case, and report.html shows them",
        run.name,
        counts.join(", "),
        table(&rows)
    );

    let mut json = sweep.overview(&run.name);
    (json["run"], json["out"]) = (json!(run.run), json!(path.to_string()));
    let first_cause = |status: Status| {
        sweep
            .cases()
            .find_map(|(.., summary)| summary.filter(|s| s.status == status)?.error.clone())
    };
    let failure = match (first_cause(Status::Failed), first_cause(Status::Infeasible)) {
        _ if sweep.count(Status::Failed) + sweep.count(Status::Infeasible)
            < run.case_count as usize =>
        {
            None
        }
        (Some(cause), _) => Some(Failure::other(format!("no case has a result; {cause}"))),
        (None, cause) => {
            Some(Failure::infeasible(format!("no case is feasible; {}", cause.unwrap_or_default())))
        }
    };
    Output { text, json, failure }
}
