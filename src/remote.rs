//! Calling a coordinator that may be away for a while.

use std::path::PathBuf;

use aeolia_proto::v1::StatusRequest;
use aeolia_proto::{Access, Backoff, Client, is_passing};
use tonic::Status;

use crate::failure::{Failure, Result};

#[derive(clap::Args)]
pub(crate) struct AccessArgs {
    /// The coordinator's access file
    #[arg(long, value_name = "FILE", env = "AEOLIA_ACCESS")]
    pub(crate) access: PathBuf,
}

pub(crate) struct Remote {
    access: PathBuf,
    /// Whether to wait for a coordinator that cannot be reached.
    patient: bool,
    client: Option<Client>,
}

impl Remote {
    pub(crate) fn new(access: impl Into<PathBuf>, patient: bool) -> Self {
        Self { access: access.into(), patient, client: None }
    }

    /// What `call` gives. If the connection breaks, a patient remote reads the access file again
    /// and repeats the call.
    pub(crate) async fn call<T>(
        &mut self,
        mut call: impl AsyncFnMut(Client) -> std::result::Result<T, Status>,
    ) -> Result<T> {
        let (mut backoff, mut last_trouble) = (Backoff::default(), String::new());
        loop {
            let client = match (self.client.take(), Access::read(&self.access)) {
                (Some(client), _) => Ok(client),
                (None, Ok(access)) => access.connect().await.map(|link| link.coordinator()),
                (None, Err(error))
                    if self.patient && (error.is_missing() || !last_trouble.is_empty()) =>
                {
                    Err(Status::unavailable(format!("{} is not there yet", self.access.display())))
                }
                (None, Err(error)) => return Err(error.into()),
            };
            let answer = match client {
                Ok(client) => call(client.clone()).await.inspect(|_| self.client = Some(client)),
                Err(status) => Err(status),
            };
            match answer {
                Err(status) if self.patient && is_passing(&status) => {
                    if last_trouble != status.message() {
                        status.message().clone_into(&mut last_trouble);
                        tracing::warn!("waiting for the coordinator: {last_trouble}");
                    }
                    backoff.wait().await;
                }
                answer => return Ok(answer?),
            }
        }
    }

    /// The run with this number, or the latest with this name, or without either the only run.
    pub(crate) async fn find_run(&mut self, named: Option<&str>) -> Result<u64> {
        if let Some(number) =
            named.and_then(|named| named.parse().ok()).filter(|number| *number > 0)
        {
            return Ok(number);
        }
        let runs = self
            .call(async |mut client| client.status(StatusRequest { run: 0 }).await)
            .await?
            .into_inner()
            .runs;
        let cause = match (named, &runs[..]) {
            (None, [only]) => return Ok(only.run),
            (None, _) => format!("the coordinator has {} runs", runs.len()),
            (Some(name), _) => match runs.iter().rfind(|run| run.name == name) {
                Some(run) => return Ok(run.run),
                None => format!("no run is named `{name}`"),
            },
        };
        Err(Failure::input(format!(
            "{cause}\n  help: give the number of one; `aeolia status` lists them"
        )))
    }
}
