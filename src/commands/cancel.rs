//! `aeolia cancel`.

use aeolia::Result;
use aeolia_proto::api::State;
use serde_json::json;

use crate::cli::output::Output;
use crate::cli::source::SourceArgs;

/// Stop a run, and keep what it has found
#[derive(clap::Args)]
#[command(after_help = "Example:\n  aeolia cancel 3 --access /shared/aeolia/access.toml")]
pub(crate) struct Cancel {
    /// The run's number or name [default: the only run]
    run: Option<String>,
    #[command(flatten)]
    source: SourceArgs,
}

impl Cancel {
    pub(super) async fn execute(self) -> Result<Output> {
        let status = self.source.with(async |client| {
            let run = client.find_run(self.run.as_deref()).await?;
            client.cancel_with_status(run).await
        });
        let status = status.await?;
        let run = status.run;
        let text = match status.state() {
            State::Cancelled => format!(
                "Run {run} is cancelled. `aeolia fetch` gets its results, and submitting it again resumes it."
            ),
            ended => format!("Run {run} had already ended: it is {}.", ended.name()),
        };
        Ok(Output::new(text, json!(status)))
    }
}
