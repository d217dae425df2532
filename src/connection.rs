//! Calling a coordinator that may be away for a while.

use std::path::PathBuf;

use aeolia_proto::api::{RunStatus, StatusRequest, StatusResponse, SubmitRequest, SubmitResponse};
use aeolia_proto::{Access, ApiClient, Backoff, cause_of, is_transient};
use tonic::Status;

use crate::error::{Error, Result};

pub(crate) struct Connection {
    access: PathBuf,
    /// Whether to wait for a coordinator that cannot be reached.
    pub(crate) waits: bool,
    client: Option<ApiClient>,
    /// The size of the request that is being sent, if it may be large.
    upload_bytes: usize,
}

impl Connection {
    pub(crate) fn new(access: PathBuf) -> Self {
        Self { access, waits: false, client: None, upload_bytes: 0 }
    }

    /// What `call` gives. If the connection breaks, one that waits reads the access file again and
    /// repeats the call.
    pub(crate) async fn call<T>(
        &mut self,
        mut call: impl AsyncFnMut(ApiClient) -> std::result::Result<T, Status>,
    ) -> Result<T> {
        let (mut backoff, mut last_cause) = (Backoff::default(), String::new());
        loop {
            let client = match (self.client.take(), Access::read(&self.access)) {
                (Some(client), _) => Ok(client),
                (None, Ok(access)) => {
                    access.connect_to_upload(self.upload_bytes).await.map(|link| link.api_client())
                }
                (None, Err(error))
                    if self.waits && (error.is_missing() || !last_cause.is_empty()) =>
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
                Err(status) if self.waits && is_transient(&status) => {
                    if last_cause != cause_of(&status) {
                        last_cause = cause_of(&status);
                        tracing::warn!("waiting for the coordinator: {last_cause}");
                    }
                    backoff.wait().await;
                }
                answer => return Ok(answer?),
            }
        }
    }

    /// Submits over a connection of its own, which waits longer for an answer.
    pub(crate) async fn submit(&mut self, request: SubmitRequest) -> Result<SubmitResponse> {
        let upload_bytes = request.files.iter().map(|file| file.content.len()).sum();
        let mut own = Self { waits: self.waits, upload_bytes, ..Self::new(self.access.clone()) };
        Ok(own.call(async |mut client| client.submit(request.clone()).await).await?.into_inner())
    }

    /// The workers, and one run with all its cases, or for 0 every run.
    pub(crate) async fn status(&mut self, run: u64) -> Result<StatusResponse> {
        let status = self.call(async |mut client| client.status(StatusRequest { run }).await);
        Ok(status.await?.into_inner())
    }

    pub(crate) async fn run_status(&mut self, run: u64) -> Result<RunStatus> {
        let found = self.status(run).await?.runs.pop().filter(|found| found.run == run);
        found.ok_or_else(|| Error::input(format!("there is no run {run}")))
    }
}
