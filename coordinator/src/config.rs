//! A coordinator's settings, and the addresses that follow from them.

use std::net::{SocketAddr, ToSocketAddrs};
use std::path::PathBuf;

use tokio::net::{TcpListener, TcpSocket};

use crate::credentials::Secrets;
use crate::{Credentials, Error, store};

/// How to start a coordinator.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Config {
    /// The folder of its store and its access file.
    pub state: PathBuf,
    /// `host:port`. Port 0 is the one that it last had if that is free, and otherwise any.
    pub listen: String,
    /// The `host` or `host:port` that others dial, if not the one that it listens on.
    pub advertise: Option<String>,
    /// Where its certificate comes from.
    pub credentials: Credentials,
    /// How long a worker may be silent.
    pub lease_seconds: f64,
    /// Whether it refuses any study but the one that it has results of.
    pub one_study: bool,
    /// Whether a case fails if its evaluator has never worked. Otherwise it waits for a worker on
    /// which the evaluator does.
    pub fails_fast: bool,
    /// Where to serve `/metrics`, `/healthz` and `/readyz`, if anywhere.
    pub metrics: Option<String>,
    /// Where to serve the dashboard, if anywhere.
    pub dashboard: Option<String>,
    /// Whether it waits for a state that another coordinator has, and takes over when that one ends.
    /// Otherwise it is refused.
    pub standby: bool,
    /// The longest time between two checkpoints of a case, unless that would take more than 4 MB/s.
    pub checkpoint_seconds: f64,
}

impl Config {
    /// The defaults: a free port on loopback, with its own certificate.
    pub fn new(state: impl Into<PathBuf>) -> Self {
        Self {
            state: state.into(),
            listen: "127.0.0.1:0".into(),
            advertise: None,
            credentials: Credentials::Own,
            lease_seconds: 8.0,
            one_study: false,
            fails_fast: false,
            metrics: None,
            dashboard: None,
            standby: false,
            checkpoint_seconds: 120.0,
        }
    }

    /// Whether a coordinator has run on this state before.
    pub fn has_store(&self) -> bool {
        self.state.join(store::FILE).exists()
    }

    /// The advertised host, and its port if it has one.
    fn advertised(&self) -> Option<(&str, Option<u16>)> {
        let text = self.advertise.as_deref()?;
        let parted =
            text.rsplit_once(':').filter(|(host, _)| !host.contains(':') || host.ends_with(']'));
        Some(
            parted
                .and_then(|(host, port)| Some((host, Some(port.parse().ok()?))))
                .unwrap_or((text, None)),
        )
    }

    pub(crate) fn secrets(&self) -> Result<Secrets, Error> {
        Secrets::obtain(&self.credentials, &self.state, self.advertised().map(|(host, _)| host))
    }

    /// The address that others dial when the coordinator is `bound` there.
    pub(crate) fn address(&self, bound: SocketAddr) -> String {
        match self.advertised() {
            Some((host, port)) if host.parse::<std::net::Ipv6Addr>().is_ok() => {
                format!("[{host}]:{}", port.unwrap_or(bound.port()))
            }
            Some((host, port)) => format!("{host}:{}", port.unwrap_or(bound.port())),
            None if bound.ip().is_unspecified() => {
                format!("{}:{}", gethostname::gethostname().to_string_lossy(), bound.port())
            }
            None => bound.to_string(),
        }
    }

    /// Writes the access file and the key without serving, for a coordinator that will start
    /// elsewhere. Gives the access file's path.
    pub fn prepare(&self) -> Result<PathBuf, Error> {
        let Some((_, Some(port))) = self.advertised() else {
            return Err(Error::Config(
                "the address to prepare for is not known\n  help: give `--advertise HOST:PORT`"
                    .into(),
            ));
        };
        std::fs::create_dir_all(&self.state)
            .map_err(|error| Error::Disk(self.state.clone(), error.to_string()))?;
        let mut secrets = self.secrets()?;
        secrets.access.address = self.address(([0, 0, 0, 0], port).into());
        secrets.keep(&self.state)
    }
}

pub(crate) fn resolve(address: &str) -> Result<SocketAddr, Error> {
    address.to_socket_addrs().ok().and_then(|mut found| found.next()).ok_or_else(|| {
        Error::Config(format!(
            "cannot listen on `{address}`\n  help: give `HOST:PORT`, such as 127.0.0.1:7100"
        ))
    })
}

/// Listens on `address`. If that leaves the port open, tries `usual_port` first.
pub(crate) fn listen(
    address: &str,
    usual_port: Option<u16>,
) -> Result<(TcpListener, SocketAddr), Error> {
    let wanted = resolve(address)?;
    let bind = |port: u16| {
        let socket = if wanted.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
        socket.set_reuseaddr(true)?;
        socket.bind(SocketAddr::new(wanted.ip(), port))?;
        let listener = socket.listen(4096)?;
        listener.local_addr().map(|bound| (listener, bound))
    };
    let usual = usual_port.filter(|_| wanted.port() == 0).and_then(|port| bind(port).ok());
    usual
        .map_or_else(|| bind(wanted.port()), Ok)
        .map_err(|error| Error::Network(format!("cannot listen on {address}: {error}")))
}
