//! `aeolia cancel`.

use aeolia_proto::v1::{CancelRequest, State};
use serde_json::json;

use crate::failure::Result;
use crate::output::Output;
use crate::remote::{AccessArgs, Remote};

/// Stop a run, and keep what it has found
#[derive(clap::Args)]
#[command(after_help = "Example:\n  aeolia cancel 3 --access /shared/aeolia/access.toml")]
pub(crate) struct Cancel {
    /// The run's number or name [default: the only run]
    run: Option<String>,
    #[command(flatten)]
    access: AccessArgs,
}

impl Cancel {
    pub(super) async fn execute(self) -> Result<Output> {
        let mut remote = Remote::new(self.access.access, false);
        let run = remote.find_run(self.run.as_deref()).await?;
        let status = remote
            .call(async |mut client| client.cancel(CancelRequest { run }).await)
            .await?
            .into_inner();
        let text = match status.state() {
            State::Cancelled => format!(
                "Run {run} is cancelled. `aeolia fetch` gets its results, and submitting it again resumes it."
            ),
            ended => format!("Run {run} had already ended: it is {}.", ended.name()),
        };
        Ok(Output::new(text, json!(status)))
    }
}
