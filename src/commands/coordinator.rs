//! `aeolia coordinator`.

use std::path::PathBuf;

use aeolia::Result;
use aeolia_coordinator::{Config, Coordinator, Credentials};
use aeolia_formats::parse_duration;
use serde_json::json;

use crate::cli::dashboard::{self, DashboardArgs};
use crate::cli::output::Output;
use crate::cli::signals;

/// Hold runs, and hand their work to workers
///
/// It writes DIR/access.toml, which is all that workers and clients need.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  aeolia coordinator --state /shared/aeolia --listen 0.0.0.0:0")]
pub(crate) struct Serve {
    /// The folder for its store and its access file
    #[arg(long, value_name = "DIR")]
    state: PathBuf,
    /// Where to listen; port 0 is any free one
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:0")]
    listen: String,
    /// The HOST or HOST:PORT that others dial [default: where it listens, or this host's name]
    #[arg(long, value_name = "ADDR")]
    advertise: Option<String>,
    /// How long a worker may be silent before its tasks go to others
    #[arg(long, value_name = "TIME", default_value = "8s", value_parser = parse_duration)]
    lease: f64,
    /// Wait while another coordinator has the state, and take over when it ends
    #[arg(long, conflicts_with = "prepare")]
    standby: bool,
    /// The most time between a case's checkpoints, unless they would write over 4 MB/s
    #[arg(long, value_name = "TIME", default_value = "2m", value_parser = parse_duration)]
    checkpoint_interval: f64,
    /// Serve Prometheus metrics at http://ADDR/metrics, and /healthz and /readyz
    #[arg(long, value_name = "ADDR")]
    metrics: Option<String>,
    #[command(flatten)]
    dashboard: DashboardArgs,
    /// Keep to one study, as the folder of `aeolia run` does
    #[arg(long)]
    one_study: bool,
    /// Your own certificate, in PEM
    #[arg(long, value_name = "FILE", requires = "key")]
    certificate: Option<PathBuf>,
    /// Its private key, in PEM
    #[arg(long, value_name = "FILE", requires = "certificate")]
    key: Option<PathBuf>,
    /// Only write access.toml and key.pem into the state folder, for a coordinator elsewhere
    #[arg(long, requires = "advertise")]
    prepare: bool,
    /// Take the token, certificate and key from a folder that --prepare wrote
    #[arg(long, value_name = "DIR", conflicts_with = "certificate")]
    credentials: Option<PathBuf>,
}

impl Serve {
    pub(super) async fn execute(self) -> Result<Output> {
        let mut config = Config::new(self.state);
        (config.listen, config.advertise, config.metrics) =
            (self.listen, self.advertise, self.metrics);
        (config.lease_seconds, config.one_study) = (self.lease, self.one_study);
        (config.standby, config.checkpoint_seconds) = (self.standby, self.checkpoint_interval);
        config.dashboard = self.dashboard.address();
        let given = self
            .certificate
            .zip(self.key)
            .map(|(certificate, key)| Credentials::Given { certificate, key });
        config.credentials =
            given.or(self.credentials.map(Credentials::Prepared)).unwrap_or_default();
        if self.prepare {
            let access = config.prepare()?.display().to_string();
            return Ok(Output::new(
                format!("Wrote {access} and its key"),
                json!({ "access": access }),
            ));
        }
        let stop = signals::stop_token()?;
        let Some(coordinator) = stop.run_until_cancelled(Coordinator::start(&config)).await else {
            tracing::info!("coordinator stopped, without having served");
            return Ok(Output::new(String::new(), json!({})));
        };
        let coordinator = coordinator?;
        coordinator.dashboard().inspect(|own| dashboard::announce(own, coordinator.access_file()));
        coordinator.serve_until(stop.cancelled()).await?;
        tracing::info!("coordinator stopped, with its state saved");
        Ok(Output::new(String::new(), json!({})))
    }
}
