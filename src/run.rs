//! Optimizing on this machine: a coordinator and a worker in one process, over loopback.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use aeolia_coordinator::{Config, Coordinator, Dashboard, fingerprint_of, version_conflict};
use aeolia_plan::{External, Proposer};
use aeolia_proto::api::{Setting, SubmitRequest};
use aeolia_results::Folder;
use aeolia_wind::SimdPath;
use tokio_util::sync::CancellationToken;

use crate::Evaluators;
use crate::client::Client;
use crate::error::{Error, Result};
use crate::outcome::Outcome;
use crate::progress::Progress;
use crate::study::{Study, check_evaluator};

/// `shade` and `cmaes` gain nothing from fewer candidates in flight than this.
const FEW_IN_FLIGHT: u64 = 40;

/// A crash takes the worker with it, so checkpoints come more often than on a cluster.
const CHECKPOINT_SECONDS: f64 = 1.0;

type Announce = Box<dyn FnOnce(&Dashboard, &Path) + Send>;

/// A study to optimize on this machine. Its state is kept in the result folder, so the same run
/// again resumes, and with a larger budget it continues.
pub struct Run {
    study: Study,
    out: PathBuf,
    worker: aeolia_worker::Config,
    dashboard: Option<(String, Announce)>,
    case_folders: bool,
}

impl Run {
    /// With every core, and with results in [`Study::default_out`].
    pub fn new(study: Study) -> Self {
        let (out, worker) = (study.default_out(), aeolia_worker::Config::new(""));
        Self { study, out, worker, dashboard: None, case_folders: true }
    }

    /// The folder for the results and the state.
    #[must_use]
    pub fn out(self, folder: impl Into<PathBuf>) -> Self {
        Self { out: folder.into(), ..self }
    }

    /// How many threads compute, at least one. The results do not depend on it.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.worker.threads = threads.max(1);
        self
    }

    /// The external evaluators that the study may name.
    #[must_use]
    pub fn evaluators(mut self, evaluators: Evaluators) -> Self {
        self.worker.offers = evaluators;
        self
    }

    /// Forces the wake kernels' instruction set. The results do not depend on it.
    #[must_use]
    pub fn simd(mut self, simd: SimdPath) -> Self {
        self.worker.simd = simd;
        self
    }

    /// Whether each case of a sweep gets its folder: see [`Client::case_folders`].
    #[must_use]
    pub fn case_folders(self, case_folders: bool) -> Self {
        Self { case_folders, ..self }
    }

    /// Serves the dashboard at `host:port`. `announce` is told where it is, and where the access
    /// file with its token is.
    #[must_use]
    pub fn dashboard(
        self,
        address: impl Into<String>,
        announce: impl FnOnce(&Dashboard, &Path) + Send + 'static,
    ) -> Self {
        Self { dashboard: Some((address.into(), Box::new(announce))), ..self }
    }

    /// Blocks until a stop rule is met, and fails if nothing feasible was found. Async code calls
    /// [`Run::optimize_until`] instead.
    pub fn optimize(self) -> Result<Outcome> {
        let mut runtime = tokio::runtime::Builder::new_multi_thread();
        let runtime = runtime.worker_threads(1).enable_all().build().map_err(Error::other)?;
        let outcome = runtime.block_on(self.optimize_until(std::future::pending(), |_| ()));
        runtime.shutdown_background();
        outcome.and_then(|outcome| outcome.check().map(|()| outcome))
    }

    /// Optimizes until a stop rule is met or `interrupt` is ready, and then writes what was found.
    ///
    /// ```
    /// use aeolia::{Run, Status, Study};
    ///
    /// # #[tokio::main(flavor = "current_thread")]
    /// # async fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// let out = tempfile::tempdir()?;
    /// let study = Study::new("examples/iea37/16.toml").set("islands.count", "1");
    /// let enough = tokio::sync::Notify::new();
    ///
    /// let run = Run::new(study.generations(1_000_000)).out(out.path());
    /// let outcome = run.optimize_until(enough.notified(), |progress| {
    ///     if progress.best().any(|(_, aep_gwh)| aep_gwh > 390.0) {
    ///         enough.notify_one();
    ///     }
    /// });
    /// assert_eq!(outcome.await?.status(), Status::Cancelled);
    /// assert!(out.path().join("best.csv").exists());
    /// # Ok(())
    /// # }
    /// ```
    pub async fn optimize_until(
        self,
        interrupt: impl Future<Output = ()>,
        on_progress: impl FnMut(Progress<'_>),
    ) -> Result<Outcome> {
        let Self { study, out, mut worker, dashboard, case_folders } = self;
        let mut externals = BTreeMap::new();
        let mut is_too_wide = false;
        let request = study.request(|case| {
            is_too_wide |= matches!(case.plan.proposer, Some(Proposer::Portfolio(_)))
                && case.plan.in_flight() > (4 * worker.threads as u64).max(2 * FEW_IN_FLIGHT);
            externals.extend(case.plan.external.clone().map(|own| (own.name.clone(), own)));
            check_evaluator(case, &worker.offers)
        })?;
        if is_too_wide {
            let enough = (2 * worker.threads as u64).max(FEW_IN_FLIGHT);
            tracing::info!(
                "`search.in_flight = {enough}` would keep these threads busy, and needs fewer evaluations"
            );
        }
        if out.is_file() {
            let hint = "give a folder with `--out`";
            return Err(Error::input(format!("{}: this is a file\n  help: {hint}", out.display())));
        }
        let (mut config, folder) = (Config::new(out.join("state")), Folder::new(out));
        let (address, announce) = dashboard.unzip();
        (config.one_study, config.fails_fast, config.dashboard) = (true, true, address);
        config.checkpoint_seconds = CHECKPOINT_SECONDS;
        if !config.has_store() && folder.check_free(None).is_err() {
            // Results whose state has been deleted give way to the same study with the same budget.
            folder.check_free(Some(&fingerprint_of(request.clone())?))?;
        }
        let coordinator = Coordinator::start(&config).await?;
        worker.access = coordinator.access_file().into();
        if let Some((dashboard, announce)) = coordinator.dashboard().zip(announce) {
            announce(dashboard, &worker.access);
        }

        let client = Client::new(&worker.access).waiting(true).case_folders(case_folders);
        let finished = CancellationToken::new();
        let mut serving = tokio::spawn(coordinator.serve_until(finished.clone().cancelled_owned()));
        let stop_serving = finished.drop_guard();
        let outcome = tokio::select! {
            outcome = work(client, request, externals, worker, folder, interrupt, on_progress) => outcome,
            end = &mut serving => {
                end.map_err(Error::other)??;
                return Err(Error::other("the coordinator stopped"));
            }
        };
        drop(stop_serving);
        serving.await.map_err(Error::other)??;
        outcome
    }
}

/// Refuses to resume under another version of an evaluator, before anything is changed. One that
/// does not start is left to fail in the run.
async fn check_versions(
    client: &mut Client,
    externals: BTreeMap<String, External>,
    evaluators: Evaluators,
) -> Result<()> {
    let run = client.status(None).await?.runs.pop().unwrap_or_default();
    let check = move |Setting { key: name, value: wanted }: Setting| {
        let found = externals.get(&name).and_then(|external| evaluators.version(external).ok());
        match found.map(Option::unwrap_or_default).filter(|found| *found != wanted) {
            Some(found) => Err(Error::input(version_conflict(&name, &wanted, &found))),
            None => Ok(()),
        }
    };
    let checking = move || run.evaluator_versions.into_iter().try_for_each(check);
    tokio::task::spawn_blocking(checking).await.map_err(Error::other)?
}

async fn work(
    mut client: Client,
    request: SubmitRequest,
    externals: BTreeMap<String, External>,
    worker: aeolia_worker::Config,
    folder: Folder,
    interrupt: impl Future<Output = ()>,
    on_progress: impl FnMut(Progress<'_>),
) -> Result<Outcome> {
    if !request.force {
        let checked = check_versions(&mut client, externals, worker.offers.clone()).await;
        checked.map_err(|error| error.at(folder.path()))?;
    }
    let submission = client.send(request).await.map_err(|error| error.at(folder.path()))?;
    if submission.new_cases < submission.cases {
        tracing::info!("resuming in {}", folder.path().display());
    }
    let mut collector = client.collector(submission.run, folder.path()).await?;

    let stop = CancellationToken::new();
    let working = tokio::spawn(aeolia_worker::work(worker, stop.clone()));
    let working = async { Ok(working.await.map_err(Error::other)??) };
    let following = async {
        let _stop_when_done = stop.drop_guard();
        tokio::select! {
            ended = collector.follow(&mut client.connection, on_progress) => ended.map(|()| true),
            () = interrupt => Ok(false),
        }
    };
    let ((), has_ended) = tokio::try_join!(working, following)?;
    if !has_ended {
        client.cancel(submission.run).await?;
    }
    collector.finish(&mut client.connection).await
}
