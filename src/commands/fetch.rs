//! `aeolia fetch`.

use std::path::PathBuf;

use aeolia_study::results::Folder;

use crate::collector::Collector;
use crate::failure::Result;
use crate::output::Output;
use crate::remote::{AccessArgs, Remote};

/// Write a run's results so far into a folder
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  aeolia fetch 3 --access /shared/aeolia/access.toml --out results/three"
)]
pub(crate) struct Fetch {
    /// The run's number or name [default: the only run]
    run: Option<String>,
    #[command(flatten)]
    access: AccessArgs,
    /// The folder for the results [default: results/run-NUMBER]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Fetch {
    pub(super) async fn execute(self) -> Result<Output> {
        let mut remote = Remote::new(self.access.access, false);
        let run = remote.find_run(self.run.as_deref()).await?;
        let folder = Folder::new(self.out.unwrap_or_else(|| format!("results/run-{run}").into()));
        let collector = Collector::new(&mut remote, run, folder).await?;
        collector.check_folder()?;
        collector.finish(&mut remote).await
    }
}
