//! `aeolia report`.

use std::path::PathBuf;

use aeolia::Result;
use aeolia_results::report;
use serde_json::json;

use crate::cli::destination;
use crate::cli::output::Output;
use crate::cli::source::results_in;

/// Write the page that shows a run or a sweep
#[derive(clap::Args)]
#[command(after_help = "Example:\n  aeolia report results/horns-rev --id 12")]
pub(crate) struct Report {
    /// The folder of its results, or a state with one run
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The member that the page opens on [default: that of best.csv]
    #[arg(long, value_name = "N")]
    id: Option<usize>,
    /// The file to write [default: DIR/report.html]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl Report {
    pub(super) fn execute(self) -> Result<Output> {
        let folder = results_in(&self.folder, None)?;
        let page = report::of_folder(&folder, self.id)?;
        let (path, bytes) = (self.out.unwrap_or(folder.path().join("report.html")), page.len());
        destination::write(&path, page.into_bytes())?;
        let path = path.to_string_lossy();
        Ok(Output::new(format!("Wrote {path}"), json!({ "report": path, "bytes": bytes })))
    }
}
