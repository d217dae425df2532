//! `aeolia submit`.

use std::path::PathBuf;

use aeolia::{Client, Error, Result, Status, Study, Submission};
use serde_json::json;

use crate::cli::arguments::{AccessArgs, Budget, FolderArgs, StudyArgs};
use crate::cli::output::{Output, counted};
use crate::cli::progress::ProgressDisplay;
use crate::cli::{signals, summary};

/// Queue a study or a sweep on a coordinator
///
/// Submitting the same study again gives the same run.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  aeolia submit study.toml --access /shared/aeolia/access.toml --wait --out results/study"
)]
pub(crate) struct Submit {
    #[command(flatten)]
    study: StudyArgs,
    #[command(flatten)]
    access: AccessArgs,
    /// Wait for the coordinator and for the run, and fetch the results
    #[arg(long)]
    wait: bool,
    /// The folder for the results; implies --wait [default: results/STUDY]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    folders: FolderArgs,
    /// Runs of a higher priority get threads first [default: 0, or what the run has]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    priority: Option<i32>,
    #[command(flatten)]
    budget: Budget,
}

impl Submit {
    pub(super) async fn execute(self) -> Result<Output> {
        let stopped = || {
            Error::other("stopped waiting; the run goes on, and the same command follows it again")
        };
        signals::stop_token()?.run_until_cancelled(self.submit()).await.ok_or_else(stopped)?
    }

    async fn submit(self) -> Result<Output> {
        let (study, waits) =
            (self.budget.apply(self.study.study()?), self.wait || self.out.is_some());
        let study = self.priority.into_iter().fold(study, Study::priority);
        let mut client = Client::new(self.access.access)
            .waiting(waits)
            .case_folders(!self.folders.no_case_folders);
        let submission = client.submit(&study).await?;
        let Submission { run, cases, new_cases, .. } = submission;
        if !waits {
            let cases = counted(cases as usize, "case");
            let text = format!("Queued as run {run}, with {cases}, {new_cases} of them new");
            return Ok(Output::new(text, json!(submission)));
        }
        tracing::info!("queued as run {run}");
        let (out, mut display) =
            (self.out.unwrap_or_else(|| study.default_out()), ProgressDisplay::new());
        let outcome = client.follow(&submission, &out, move |now| display.show(now)).await?;
        let mut output = summary::of(&outcome);
        if outcome.status() == Status::Cancelled {
            let cause = format!("run {run} was cancelled; the same command resumes it");
            output.failure = Some(Error::other(cause));
        }
        Ok(output)
    }
}
