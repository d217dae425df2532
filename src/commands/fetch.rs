//! `aeolia fetch`.

use std::path::PathBuf;

use aeolia::Result;
use serde_json::json;

use crate::cli::arguments::FolderArgs;
use crate::cli::output::Output;
use crate::cli::source::SourceArgs;
use crate::cli::summary;

/// Write a run's results so far into a folder
///
/// If the coordinator is not running, it reads the state beside the access file.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  aeolia fetch 3 --access /shared/aeolia/access.toml --out results/three"
)]
pub(crate) struct Fetch {
    /// The run's number or name [default: the only run]
    run: Option<String>,
    #[command(flatten)]
    source: SourceArgs,
    /// The folder for the results [default: results/run-NUMBER]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    folders: FolderArgs,
    /// Write only the folder of this case of a sweep; may be repeated
    #[arg(
        long = "case",
        value_name = "N",
        value_delimiter = ',',
        conflicts_with = "no_case_folders"
    )]
    cases: Vec<u32>,
}

impl Fetch {
    pub(super) async fn execute(self) -> Result<Output> {
        let mut source = self.source.or_state_beside().await;
        source.lacks_case_folders = self.folders.no_case_folders;
        let fetched = source.with(async |client| {
            let run = client.find_run(self.run.as_deref()).await?;
            let out = self.out.unwrap_or_else(|| format!("results/run-{run}").into());
            if self.cases.is_empty() {
                return Ok(summary::of(&client.fetch(run, &out).await?));
            }
            client.fetch_cases(run, &out, &self.cases).await?;
            let folder = |case: &u32| out.join(format!("cases/{case}")).display().to_string();
            let folders = Vec::from_iter(self.cases.iter().map(folder));
            Ok(Output::new(
                format!("Wrote {}", folders.join(", ")),
                json!({ "run": run, "folders": folders }),
            ))
        });
        fetched.await
    }
}
