//! `aeolia status`.

use aeolia::Result;
use aeolia_proto::api::{CaseStatus, RunStatus, WorkerStatus};
use serde_json::json;

use crate::cli::output::{Output, counted, rate, row, table};
use crate::cli::progress::best;
use crate::cli::source::SourceArgs;
use crate::cli::terminal::in_one_line;

/// Show a coordinator's runs, islands and workers
#[derive(clap::Args)]
#[command(after_help = "Example:\n  aeolia status --access /shared/aeolia/access.toml")]
pub(crate) struct Status {
    /// The number or the name of one run, to list all its cases
    run: Option<String>,
    #[command(flatten)]
    source: SourceArgs,
}

impl Status {
    pub(super) async fn execute(self) -> Result<Output> {
        let status = self.source.with(async |client| {
            let run = match &self.run {
                Some(named) => Some(client.find_run(Some(named)).await?),
                None => None,
            };
            client.status(run).await
        });
        let status = status.await?;
        let mut blocks: Vec<String> = status.runs.iter().map(describe_run).collect();
        blocks.extend(status.runs.is_empty().then(|| "No runs\n".to_owned()));
        blocks.push(describe_workers(&status.workers));
        Ok(Output::new(blocks.join("\n"), json!(status)))
    }
}

fn describe_run(run: &RunStatus) -> String {
    let mut text = format!("Run {}, {}: {}", run.run, in_one_line(&run.name), run.state().name());
    text.extend((run.priority != 0).then(|| format!(", priority {}", run.priority)));
    if run.sweep {
        text += &format!(", {} of {} cases ended", run.ended_count, run.case_count);
    }
    for (count, state) in [(run.failed_count, "failed"), (run.infeasible_count, "infeasible")] {
        text.extend((run.sweep && count > 0).then(|| format!(", {count} {state}")));
    }
    if run.failed_evaluations > 0 {
        let candidates = counted(run.failed_evaluations as usize, "candidate");
        text += &format!(", {candidates} could not be scored");
    }
    if !run.state().has_ended() {
        text += &format!(", {} evaluations/s", rate(run.evaluations_per_second));
    }
    if !run.notice.is_empty() {
        text += &format!("\n  {}", in_one_line(&run.notice));
    }
    let is_external = run.cases.iter().any(|case| !case.evaluator.is_empty());
    let count = if is_external { "evaluations" } else { "islands at" };
    let header = row!["", "case", "state", "generation", count, "seconds", "front", "best"];
    let rows: Vec<Vec<String>> =
        [header].into_iter().chain(run.cases.iter().map(describe_case)).collect();
    format!("{text}\n{}", if run.cases.is_empty() { String::new() } else { table(&rows) })
}

fn describe_case(case: &CaseStatus) -> Vec<String> {
    let generations = || case.islands.iter().map(|island| island.generation);
    let islands = generations()
        .min()
        .zip(generations().max())
        .map(|(least, most)| format!("{least}–{most} ({})", case.islands.len()));
    let scored = match case.failed_evaluations {
        0 => case.evaluations.to_string(),
        failed => format!("{} ({failed} failed)", case.evaluations),
    };
    let islands = if case.evaluator.is_empty() { islands } else { Some(scored) };
    let label: String =
        case.swept.iter().map(|setting| format!(" {}={}", setting.key, setting.value)).collect();
    let outcome = if case.cause.is_empty() {
        best(case.best.iter().map(|metric| (metric.name.as_str(), metric.value)))
    } else {
        case.cause.replace('\n', " | ")
    };
    let (name, seconds) = (format!("{}{label}", case.number), format!("{:.1}", case.seconds));
    row![
        "",
        name,
        case.state().name(),
        case.generation,
        islands.unwrap_or_default(),
        seconds,
        case.front_size,
        outcome
    ]
}

fn describe_workers(workers: &[WorkerStatus]) -> String {
    let mut rows =
        vec![row!["worker", "name", "threads", "tasks", "done", "evaluations/s", "evaluators"]];
    for WorkerStatus {
        id,
        name,
        threads,
        tasks,
        tasks_done,
        evaluators,
        evaluations_per_second,
        notice,
    } in workers
    {
        rows.push(row![
            id,
            name,
            threads,
            tasks,
            tasks_done,
            rate(*evaluations_per_second),
            evaluators.join(", "),
            notice
        ]);
    }
    if workers.is_empty() { "No workers".into() } else { table(&rows) }
}
