//! `aeolia worker`.

use std::time::Duration;

use aeolia::Result;
use aeolia_formats::parse_duration;
use aeolia_results::Rendering;
use serde_json::json;

use crate::cli::arguments::AccessArgs;
use crate::cli::arguments::ComputeArgs;
use crate::cli::output::Output;
use crate::cli::signals;

/// Work for a coordinator until told to stop
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  aeolia worker --access /shared/aeolia/access.toml --threads 16"
)]
pub(crate) struct Work {
    #[command(flatten)]
    access: AccessArgs,
    /// What `aeolia status` calls it [default: host name and process id]
    #[arg(long)]
    name: Option<String>,
    /// Stop once there has been no task for this long, as in 10m [default: never]
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    idle_timeout: Option<f64>,
    #[command(flatten)]
    compute: ComputeArgs,
}

impl Work {
    pub(super) async fn execute(self) -> Result<Output> {
        let mut config = self.compute.config(&self.access.access)?;
        config.name = self.name.unwrap_or(config.name);
        config.idle_timeout = self.idle_timeout.map(Duration::from_secs_f64);
        config.renderer = Some(Rendering::files_of);
        aeolia_worker::work(config, signals::stop_token()?).await?;
        tracing::info!("worker stopped");
        Ok(Output::new(String::new(), json!({})))
    }
}
