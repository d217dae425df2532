//! `aeolia run`.

use std::path::{Path, PathBuf};

use aeolia_coordinator::{Config, Coordinator};
use aeolia_proto::v1::{CancelRequest, SubmitRequest};
use aeolia_study::results::Folder;
use tokio_util::sync::CancellationToken;

use crate::arguments::{Budget, ComputeArgs, StudyArgs, default_out};
use crate::collector::Collector;
use crate::dashboard::{self, DashboardArgs};
use crate::failure::{Failure, Result};
use crate::output::Output;
use crate::remote::Remote;
use crate::room::check_room;
use crate::signals;

/// Optimize on this machine
///
/// The same command again resumes, and with a larger budget it continues.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  aeolia run horns-rev.toml --time 5m --out results/horns-rev")]
pub(crate) struct Run {
    #[command(flatten)]
    study: StudyArgs,
    /// The folder for the results and the state [default: results/STUDY]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    budget: Budget,
    #[command(flatten)]
    compute: ComputeArgs,
    #[command(flatten)]
    dashboard: DashboardArgs,
}

impl Run {
    pub(super) async fn execute(mut self) -> Result<Output> {
        // In `run --dashboard study.toml`, the flag has taken the study for its address.
        let flag = &mut self.dashboard.dashboard;
        if self.study.study.is_none() && flag.as_ref().is_some_and(|word| Path::new(word).is_file())
        {
            self.study.study = flag.replace("0".into()).map(PathBuf::from);
        }
        let request = self.study.request(&self.budget, |study, case| {
            self.compute.evaluators.cover(case)?;
            if study.is_sweep() { Ok(()) } else { check_room(case).map(drop) }
        })?;
        let folder = Folder::new(self.out.clone().unwrap_or_else(|| default_out(&request)));
        if folder.path().is_file() {
            return Err(Failure::input(format!(
                "{}: this is a file\n  help: give a folder with `--out`",
                folder.path().display()
            )));
        }
        let mut config = Config::new(folder.path().join("state"));
        (config.one_study, config.dashboard) = (true, self.dashboard.address());
        if !config.has_store() {
            folder.check_free(None)?;
        }
        let mut worker = self.compute.config(Path::new(""))?;

        let (interrupted, finished) = (signals::stop_token()?, CancellationToken::new());
        let coordinator = Coordinator::start(&config).await?;
        dashboard::announce(&coordinator);
        worker.access = coordinator.access_file().into();
        let mut serving = tokio::spawn(coordinator.serve_until(finished.clone().cancelled_owned()));
        let output = tokio::select! {
            output = optimize(request, worker, folder, interrupted) => output,
            end = &mut serving => return Err(end.map_err(Failure::other)?.err().map_or_else(|| Failure::other("the coordinator stopped"), Failure::from)),
        };
        finished.cancel();
        serving.await.map_err(Failure::other)??;
        output
    }
}

async fn optimize(
    request: SubmitRequest,
    worker: aeolia_worker::Config,
    folder: Folder,
    interrupted: CancellationToken,
) -> Result<Output> {
    let mut remote = Remote::new(&worker.access, true);
    let in_folder = |failure: Failure| Failure {
        message: format!("{}: {}", folder.path().display(), failure.message),
        ..failure
    };
    let submitted = remote
        .call(async |mut client| client.submit(request.clone()).await)
        .await
        .map_err(in_folder)?
        .into_inner();
    let run = submitted.run;
    if submitted.new_cases < submitted.cases {
        tracing::info!("resuming in {}", folder.path().display());
    }

    let mut collector = Collector::new(&mut remote, run, folder).await?;
    let stop = interrupted.child_token();
    let working = tokio::spawn(aeolia_worker::work(worker, stop.clone()));
    let working = async { working.await.map_err(Failure::other)?.map_err(Failure::from) };
    let following = async {
        let _stop_when_done = stop.clone().drop_guard();
        stop.run_until_cancelled(collector.follow(&mut remote)).await.transpose()
    };
    let ((), ended) = tokio::try_join!(working, following)?;
    if ended.is_none() {
        remote.call(async |mut client| client.cancel(CancelRequest { run }).await).await?;
    }
    let mut output = collector.finish(&mut remote).await?;
    if ended.is_none() {
        output.failure = Some(Failure::other("interrupted; the same command resumes"));
    }
    Ok(output)
}
