//! A connection to a coordinator.

use std::error::Error;
use std::sync::Arc;
use std::time::Duration;

use tonic::metadata::{Ascii, MetadataValue};
use tonic::service::Interceptor;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::{Channel, ClientTlsConfig, Endpoint};
use tonic::{Code, Request, Status};

use crate::api::coordinator_client::CoordinatorClient;
use crate::api::work_client::WorkClient;
use crate::certificate::PinnedCertificate;
use crate::{Access, CONNECTION_WINDOW, MESSAGE_LIMIT, WINDOW};

/// How long a coordinator may be silent before the connection counts as broken.
const SILENCE_LIMIT: Duration = Duration::from_secs(8);
/// A keep-alive ping waits behind up to a [`WINDOW`] of an upload, which takes this long at
/// 20 kbit/s.
const UPLOAD_SILENCE_LIMIT: Duration = Duration::from_secs(110);

/// Adds the token to a call.
#[derive(Clone)]
pub struct Bearer(MetadataValue<Ascii>);

impl Interceptor for Bearer {
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        request.metadata_mut().insert("authorization", self.0.clone());
        Ok(request)
    }
}

/// A channel on which every call carries the token.
pub(crate) type Authorized = InterceptedService<Channel, Bearer>;

#[doc(hidden)]
pub type ApiClient = CoordinatorClient<Authorized>;

/// An open connection.
#[derive(Clone)]
pub struct Link(pub(crate) Authorized);

impl Link {
    #[doc(hidden)]
    pub fn api_client(&self) -> ApiClient {
        CoordinatorClient::new(self.0.clone()).max_decoding_message_size(MESSAGE_LIMIT)
    }

    #[doc(hidden)]
    pub fn work_client(&self) -> WorkClient<Authorized> {
        WorkClient::new(self.0.clone()).max_decoding_message_size(MESSAGE_LIMIT)
    }
}

impl Access {
    pub(crate) fn endpoint(&self) -> Result<(Endpoint, Bearer), String> {
        let mut token: MetadataValue<Ascii> =
            format!("Bearer {}", self.token).parse().map_err(|_| "`token` is not plain text")?;
        token.set_sensitive(true);
        let pin =
            PinnedCertificate::new(&self.certificate).ok_or("`certificate` is not in PEM form")?;
        let endpoint = Endpoint::from_shared(format!("https://{}", self.address)).ok();
        let endpoint = endpoint
            .filter(|endpoint| endpoint.uri().port().is_some())
            .ok_or("`address` is not `host:port`")?
            .tls_config_with_verifier(ClientTlsConfig::new().domain_name("aeolia"), Arc::new(pin))
            .map_err(|error| error.to_string())?
            .initial_stream_window_size(WINDOW)
            .initial_connection_window_size(CONNECTION_WINDOW)
            .http2_keep_alive_interval(SILENCE_LIMIT / 4);
        Ok((endpoint, Bearer(token)))
    }

    /// Dials the coordinator once. Fails with `Unavailable`.
    pub async fn connect(&self) -> Result<Link, Status> {
        self.dial(SILENCE_LIMIT).await
    }

    /// The same, for sending this many bytes over a network that may be slow.
    #[doc(hidden)]
    pub async fn connect_to_upload(&self, bytes: usize) -> Result<Link, Status> {
        let share = (bytes as f64 / f64::from(WINDOW)).min(1.0);
        self.dial(UPLOAD_SILENCE_LIMIT.mul_f64(share).max(SILENCE_LIMIT)).await
    }

    async fn dial(&self, silence_limit: Duration) -> Result<Link, Status> {
        let unreachable = |cause: &str| {
            Status::unavailable(format!(
                "cannot reach the coordinator at {}: {cause}",
                self.address
            ))
        };
        let (endpoint, bearer) = self.endpoint().map_err(|cause| unreachable(&cause))?;
        let endpoint = endpoint.keep_alive_timeout(silence_limit);
        match tokio::time::timeout(SILENCE_LIMIT, endpoint.connect()).await {
            Ok(Ok(channel)) => Ok(Link(InterceptedService::new(channel, bearer))),
            Ok(Err(error)) => Err(unreachable(&root_cause(&error))),
            Err(_) => Err(unreachable("no answer")),
        }
    }
}

fn root_cause(error: &dyn Error) -> String {
    let causes = std::iter::successors(Some(error), |error| (*error).source());
    causes.last().unwrap_or(error).to_string()
}

/// Why a call failed. The transport's own message says no more than "http2 error".
#[doc(hidden)]
pub fn cause_of(status: &Status) -> String {
    match status.source().map(root_cause) {
        Some(cause) if cause.contains("timed out") => {
            "it has stopped answering, or the network is down or too slow".into()
        }
        Some(cause) if !status.message().contains(&cause) => cause,
        _ => status.message().to_owned(),
    }
}

/// Whether a call failed for want of a connection, so that it is worth repeating.
pub fn is_transient(status: &Status) -> bool {
    matches!(
        status.code(),
        Code::Unavailable
            | Code::Unknown
            | Code::Cancelled
            | Code::Internal
            | Code::DeadlineExceeded
    )
}
