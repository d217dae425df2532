//! Starting and stopping a coordinator.

use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use aeolia_proto::api::coordinator_server::CoordinatorServer;
use aeolia_proto::api::work_server::WorkServer;
use aeolia_proto::{CONNECTION_WINDOW, DESCRIPTORS, MESSAGE_LIMIT, WINDOW};
use tokio::net::TcpListener;
use tokio::sync::oneshot;
use tokio::task::JoinSet;
use tokio_stream::StreamExt;
use tonic::service::InterceptorLayer;
use tonic::transport::server::TcpIncoming;
use tonic::transport::{Identity, Server, ServerTlsConfig};

use crate::config::{listen, resolve};
use crate::credentials::{Secrets, guard};
use crate::engine::Engine;
use crate::scheduler::{Options, Scheduler};
use crate::service::Service;
use crate::store::{Purpose, Store, StoreWriter};
use crate::traffic::Counted;
use crate::work_service::WorkService;
use crate::{Config, Credentials, Dashboard, Error, dashboard, metrics, standby};

/// The bytes of checkpoints that a second of a thread's work is worth. Taking and storing them
/// costs about 0.015% of that second.
const CHECKPOINT_BYTES: f64 = 20e3;
/// A coordinator that is stopping waits this long for each next island from its workers.
const RECALL_PATIENCE: Duration = Duration::from_secs(2);

/// A coordinator that is serving.
pub struct Coordinator {
    access_file: PathBuf,
    dashboard: Option<Dashboard>,
    engine: Arc<Engine>,
    store_end: oneshot::Receiver<Result<(), Error>>,
    tasks: JoinSet<()>,
}

/// The server, before it has its services.
fn server(config: &Config, secrets: &Secrets) -> Result<Server, Error> {
    let identity = Identity::from_pem(&secrets.access.certificate, &secrets.key);
    let tls = ServerTlsConfig::new().identity(identity).timeout(Duration::from_secs(30));
    let server = Server::builder().tls_config(tls).map_err(|error| {
        let cause = std::error::Error::source(&error).map_or(error.to_string(), ToString::to_string);
        Error::Config(format!("the certificate and key cannot be used: {cause}\n  help: give a certificate and its own key, both in PEM"))
    })?;
    Ok(server
        .initial_stream_window_size(WINDOW)
        .initial_connection_window_size(CONNECTION_WINDOW)
        .http2_keepalive_interval(Some(Duration::from_secs(30)))
        .http2_keepalive_timeout(Some(Duration::from_secs_f64(config.lease_seconds.max(120.0)))))
}

impl Coordinator {
    /// Opens the state, starts serving, and then writes the access file. A standby first waits until
    /// no other coordinator has the state.
    pub async fn start(config: &Config) -> Result<Self, Error> {
        // A standby's settings must not turn out to be wrong only when it is needed.
        let mut addresses =
            [&config.listen].into_iter().chain(&config.metrics).chain(&config.dashboard);
        addresses.try_for_each(|address| resolve(address).map(drop))?;
        if !matches!(config.credentials, Credentials::Own) {
            server(config, &config.secrets()?)?;
        }
        let (mut tasks, engine) = (JoinSet::new(), Arc::new(OnceLock::new()));
        let mut monitor = |address: &str| {
            let (listener, bound) = listen(address, None)?;
            tracing::info!("metrics are at http://{bound}/metrics");
            let routes = metrics::routes(Arc::clone(&engine));
            tasks.spawn(async { drop(axum::serve(listener, routes).await) });
            Ok::<(), Error>(())
        };
        // The port may be the primary's for now.
        let unbound = config.metrics.as_deref().filter(|address| monitor(address).is_err());
        let store = standby::open_store(config).await?;
        unbound.map(monitor).transpose()?;
        let coordinator = Self::serve(config, store, &config.state, tasks)?;
        engine.get_or_init(|| Arc::clone(&coordinator.engine));
        Ok(coordinator)
    }

    /// Serves an existing `state` to one command, on loopback. Its access file goes into `folder`,
    /// so that no worker finds it, and the state's own is left as it is.
    #[doc(hidden)]
    pub fn read(state: &Path, folder: &Path) -> Result<Self, Error> {
        if !Config::new(state).has_store() {
            let hint =
                "give the `--state` folder of a coordinator, or `state` in the folder of a run";
            return Err(Error::Config(format!(
                "{}: there is no store here\n  help: {hint}",
                state.display()
            )));
        }
        Self::serve(
            &Config::new(folder),
            Store::open(state, Purpose::Read)?,
            folder,
            JoinSet::new(),
        )
    }

    fn serve(
        config: &Config,
        store: Store,
        folder: &Path,
        mut tasks: JoinSet<()>,
    ) -> Result<Self, Error> {
        let Config { lease_seconds, one_study, fails_fast, checkpoint_seconds, .. } = *config;
        let checkpoint_bytes = CHECKPOINT_BYTES;
        let options =
            Options { lease_seconds, one_study, fails_fast, checkpoint_seconds, checkpoint_bytes };
        let scheduler = Scheduler::new(store.catalogue()?, options);
        let mut secrets = config.secrets()?;
        let last_port =
            secrets.access.address.rsplit(':').next().and_then(|port| port.parse().ok());
        let (listener, bound) = listen(&config.listen, last_port)?;
        secrets.access.address = config.address(bound);
        let viewer =
            config.dashboard.as_deref().map(|address| listen(address, None)).transpose()?;
        let open = |bound: SocketAddr| Dashboard::open(bound, folder, &secrets.access.token);
        let dashboard = viewer.as_ref().map(|(_, bound)| open(*bound)).transpose()?;
        let server = server(config, &secrets)?;

        let (writer, store_end) = StoreWriter::start(store);
        let engine = Engine::new(scheduler, writer);
        let lease = Duration::from_secs_f64(lease_seconds);
        let work = WorkService { engine: Arc::clone(&engine), lease };
        tasks.spawn(serve_grpc(server, listener, secrets.access.token.clone(), work));
        if let Some((listener, _)) = viewer {
            let routes = dashboard::routes(Arc::clone(&engine), &secrets.access.token);
            tasks.spawn(async { drop(axum::serve(listener, routes).await) });
        }
        let ticked = Arc::clone(&engine);
        tasks.spawn(async move {
            loop {
                tokio::time::sleep(Duration::from_secs_f64(ticked.with(Scheduler::on_tick))).await;
            }
        });
        let access_file = secrets.keep(folder).inspect_err(|_| engine.writer.stop())?;
        tracing::info!(address = secrets.access.address, access = %access_file.display(), "coordinator is serving");
        Ok(Self { access_file, dashboard, engine, store_end, tasks })
    }

    /// The access file that it wrote.
    pub fn access_file(&self) -> &Path {
        &self.access_file
    }

    /// Its dashboard, if it was asked for one.
    pub fn dashboard(&self) -> Option<&Dashboard> {
        self.dashboard.as_ref()
    }

    /// Serves until `stop` is ready, and then takes the islands back from its workers and commits.
    /// Ends early if the store fails.
    pub async fn serve_until(mut self, stop: impl Future<Output = ()>) -> Result<(), Error> {
        let broken = || {
            Error::Network("the coordinator stopped unexpectedly; start it again to resume".into())
        };
        let outcome = tokio::select! {
            end = &mut self.store_end => return end.unwrap_or_else(|_| Err(broken())),
            _ = self.tasks.join_next() => Err(broken()),
            () = stop => Ok(()),
        };
        if outcome.is_ok() {
            recall_islands(&self.engine).await;
        }
        self.engine.writer.stop();
        self.store_end.await.unwrap_or_else(|_| Err(broken())).and(outcome)
    }
}

async fn recall_islands(engine: &Arc<Engine>) {
    engine.with(Scheduler::on_stop);
    let (mut fewest, mut since) = (usize::MAX, Instant::now());
    while let awaited @ 1.. = engine.with(|scheduler| scheduler.awaited_islands()) {
        if awaited < fewest {
            (fewest, since) = (awaited, Instant::now());
        } else if since.elapsed() > RECALL_PATIENCE {
            return tracing::warn!(
                "{awaited} islands were not handed back, and will go on from their checkpoints"
            );
        }
        tokio::time::sleep(Duration::from_millis(5)).await;
    }
}

async fn serve_grpc(server: Server, listener: TcpListener, token: String, work: WorkService) {
    let (health, health_service) = tonic_health::server::health_reporter();
    health.set_serving::<CoordinatorServer<Service>>().await;
    let reflection = || {
        let builder = tonic_reflection::server::Builder::configure()
            .register_encoded_file_descriptor_set(DESCRIPTORS);
        builder.register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
    };
    let service = CoordinatorServer::new(Service(Arc::clone(&work.engine)));
    let router = server
        .layer(InterceptorLayer::new(guard(&token)))
        .add_service(service.max_decoding_message_size(MESSAGE_LIMIT))
        .add_service(WorkServer::new(work).max_decoding_message_size(MESSAGE_LIMIT))
        .add_service(health_service)
        .add_optional_service(reflection().build_v1().ok())
        .add_optional_service(reflection().build_v1alpha().ok());
    let incoming = TcpIncoming::from(listener).with_nodelay(Some(true));
    router.serve_with_incoming(incoming.map(|stream| stream.map(Counted::from))).await.ok();
}
