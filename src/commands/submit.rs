//! `aeolia submit`.

use std::path::PathBuf;

use aeolia_proto::v1::{CancelRequest, SubmitRequest};
use aeolia_study::results::Folder;
use serde_json::json;

use crate::arguments::{Budget, StudyArgs, default_out};
use crate::collector::Collector;
use crate::failure::{Failure, Result};
use crate::output::{Output, counted};
use crate::remote::{AccessArgs, Remote};
use crate::room::check_room;
use crate::signals;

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
    budget: Budget,
}

impl Submit {
    pub(super) async fn execute(self) -> Result<Output> {
        let request = self.study.request(&self.budget, |study, case| {
            if study.is_sweep() { Ok(()) } else { check_room(case).map(drop) }
        })?;
        let stopped = || {
            Failure::other(
                "stopped waiting; the run goes on, and the same command follows it again",
            )
        };
        signals::stop_token()?
            .run_until_cancelled(self.submit(request))
            .await
            .ok_or_else(stopped)?
    }

    async fn submit(self, request: SubmitRequest) -> Result<Output> {
        let waits = self.wait || self.out.is_some();
        let mut remote = Remote::new(self.access.access, waits);
        let queued = remote
            .call(async |mut client| client.submit(request.clone()).await)
            .await?
            .into_inner();
        let (run, cases, new) = (queued.run, queued.cases, queued.new_cases);
        if !waits {
            return Ok(Output::new(
                format!(
                    "Queued as run {run}, with {}, {new} of them new",
                    counted(cases as usize, "case")
                ),
                json!(queued),
            ));
        }
        tracing::info!("queued as run {run}");
        let folder = Folder::new(self.out.unwrap_or_else(|| default_out(&request)));
        let mut collector = Collector::new(&mut remote, run, folder).await?;
        if let Err(failure) = collector.check_folder() {
            if new == cases {
                remote.call(async |mut client| client.cancel(CancelRequest { run }).await).await?;
            } else {
                tracing::warn!("run {run} stays queued; `aeolia cancel {run}` stops it");
            }
            return Err(failure);
        }
        let state = collector.follow(&mut remote).await?;
        let mut output = collector.finish(&mut remote).await?;
        if state == aeolia_proto::v1::State::Cancelled {
            output.failure = Some(Failure::other(format!(
                "run {run} was cancelled; the same command resumes it"
            )));
        }
        Ok(output)
    }
}
