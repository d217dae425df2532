//! `aeolia run`.

use std::path::{Path, PathBuf};

use aeolia::{Error, Result, Status};

use crate::cli::arguments::{Budget, ComputeArgs, FolderArgs, StudyArgs};
use crate::cli::dashboard::{self, DashboardArgs};
use crate::cli::output::Output;
use crate::cli::progress::ProgressDisplay;
use crate::cli::{signals, summary};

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
    folders: FolderArgs,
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
        let study = self.budget.apply(self.study.study()?);
        let out = self.out.unwrap_or_else(|| study.default_out());
        let worker = self.compute.config(Path::new(""))?;
        let mut run = aeolia::Run::new(study).out(out).threads(worker.threads);
        run = run
            .evaluators(worker.offers)
            .simd(worker.simd)
            .case_folders(!self.folders.no_case_folders);
        if let Some(address) = self.dashboard.address() {
            run = run.dashboard(address, dashboard::announce);
        }
        let (interrupt, mut display) = (signals::stop_token()?, ProgressDisplay::new());
        let outcome = run.optimize_until(interrupt.cancelled(), move |now| display.show(now));
        let outcome = outcome.await?;
        let mut output = summary::of(&outcome);
        if outcome.status() == Status::Cancelled {
            output.failure = Some(Error::other("interrupted; the same command resumes"));
        }
        Ok(output)
    }
}
