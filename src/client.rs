//! Submitting studies to a cluster's coordinator, and fetching their results.

use std::path::{Path, PathBuf};

use aeolia_proto::api::{
    CancelRequest, RemoveRequest, RemoveResponse, RunStatus, StatusResponse, SubmitRequest,
    SubmitResponse,
};
use aeolia_results::Folder;

use crate::collector::Collector;
use crate::connection::Connection;
use crate::error::{Error, Result};
use crate::outcome::Outcome;
use crate::progress::Progress;
use crate::reader::Reader;
use crate::study::Study;

/// A coordinator's client. Its methods need a Tokio runtime.
///
/// ```
/// use aeolia::{Client, Status, Study};
/// use aeolia_coordinator::{Config, Coordinator};
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let folder = tempfile::tempdir()?;
/// let coordinator = Coordinator::start(&Config::new(folder.path().join("state"))).await?;
/// let worker = aeolia_worker::Config::new(coordinator.access_file());
/// tokio::spawn(aeolia_worker::work(worker, Default::default()));
///
/// let mut client = Client::new(coordinator.access_file());
/// let study = Study::new("examples/iea37/16.toml").set("islands.count", "1").generations(1);
/// let submission = client.submit(&study).await?;
/// let outcome = client.follow(&submission, &folder.path().join("out"), |_| ()).await?;
/// assert_eq!(outcome.status(), Status::Done);
/// # Ok(())
/// # }
/// ```
pub struct Client {
    pub(crate) connection: Connection,
    case_folders: bool,
    reader: Option<Reader>,
}

/// A run that has been deleted.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Removal {
    /// Its number.
    pub run: u64,
    /// The study's name.
    pub name: String,
    /// The size of the store before.
    pub bytes_before: u64,
    /// Its size now.
    pub bytes_after: u64,
}

/// A study that a coordinator has queued.
#[derive(Clone, Copy, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Submission {
    /// The run's number.
    pub run: u64,
    /// How many cases it has.
    pub cases: u32,
    /// How many of them the coordinator did not have already.
    pub new_cases: u32,
    /// How many cases of the run the study no longer has. They are kept, in case they come back.
    pub dropped_cases: u32,
    /// How many had ended with failures, which are tried again.
    pub retried_cases: u32,
}

impl Client {
    /// A client of the coordinator that wrote this access file. It connects at the first call.
    pub fn new(access: impl Into<PathBuf>) -> Self {
        Self { connection: Connection::new(access.into()), case_folders: true, reader: None }
    }

    /// A client of the runs in a `state` folder, whether or not a coordinator is running on it. If
    /// none is, one that starts waits until this client is closed or dropped.
    pub async fn of_state(state: &Path) -> Result<Self> {
        let reader = Reader::start(state).await?;
        let access = reader.as_ref().map_or(state.join("access.toml"), |own| own.access.clone());
        Ok(Self { reader, ..Self::new(access) })
    }

    #[doc(hidden)]
    pub fn holds_state(&self) -> bool {
        self.reader.is_some()
    }

    /// Gives up the state that [`Client::of_state`] has opened. Fails if that could not be read.
    pub async fn close(self) -> Result<()> {
        match self.reader {
            Some(reader) => reader.stop().await,
            None => Ok(()),
        }
    }

    /// Whether each case of a sweep gets its folder, as it does by default. Otherwise the sweep's own
    /// files are written, and [`Client::fetch_cases`] gets a folder when it is wanted.
    #[must_use]
    pub fn case_folders(self, case_folders: bool) -> Self {
        Self { case_folders, ..self }
    }

    /// Whether calls wait for a coordinator that cannot be reached. By default they fail.
    #[must_use]
    pub fn waiting(mut self, waits: bool) -> Self {
        self.connection.waits = waits;
        self
    }

    /// Checks a study and queues it. The same study again gives the same run.
    pub async fn submit(&mut self, study: &Study) -> Result<Submission> {
        self.send(study.request(|_| Ok(()))?).await
    }

    pub(crate) async fn send(&mut self, request: SubmitRequest) -> Result<Submission> {
        let SubmitResponse { run, cases, new_cases, dropped_cases, retried_cases } =
            self.connection.submit(request).await?;
        if dropped_cases > 0 {
            tracing::info!("the study no longer has {dropped_cases} of the run's cases");
        }
        if retried_cases > 0 {
            tracing::info!("trying again what failed in {retried_cases} of {cases} cases");
        }
        Ok(Submission { run, cases, new_cases, dropped_cases, retried_cases })
    }

    /// Waits for a run to end, and writes its results into `out`. If that holds the results of
    /// another run, it fails, and a run that is wholly new is cancelled.
    pub async fn follow(
        &mut self,
        submission: &Submission,
        out: &Path,
        on_progress: impl FnMut(Progress<'_>),
    ) -> Result<Outcome> {
        let run = submission.run;
        let mut collector = self.collector(run, out).await?;
        if let Err(error) = collector.check_folder() {
            if submission.new_cases == submission.cases {
                self.cancel(run).await?;
            } else {
                tracing::warn!("run {run} stays queued; `aeolia cancel {run}` stops it");
            }
            return Err(error);
        }
        collector.follow(&mut self.connection, on_progress).await?;
        collector.finish(&mut self.connection).await
    }

    /// Writes a run's results so far into `out`.
    pub async fn fetch(&mut self, run: u64, out: &Path) -> Result<Outcome> {
        let collector = self.collector(run, out).await?;
        collector.check_folder()?;
        collector.finish(&mut self.connection).await
    }

    /// Writes the folders of some of a sweep's cases into `out`, and nothing else.
    pub async fn fetch_cases(&mut self, run: u64, out: &Path, cases: &[u32]) -> Result<()> {
        let collector = Collector::new(&mut self.connection, run, Folder::new(out), true).await?;
        collector.check_folder()?;
        collector.fetch_cases(&mut self.connection, cases).await
    }

    pub(crate) async fn collector(&mut self, run: u64, out: &Path) -> Result<Collector> {
        Collector::new(&mut self.connection, run, Folder::new(out), self.case_folders).await
    }

    /// Deletes a run with its results, and returns its space. One that has not ended needs `force`.
    pub async fn remove(&mut self, run: u64, force: bool) -> Result<Removal> {
        let removed = self
            .connection
            .call(async |mut client| client.remove(RemoveRequest { run, force }).await);
        let RemoveResponse { name, bytes_before, bytes_after } = removed.await?.into_inner();
        Ok(Removal { run, name, bytes_before, bytes_after })
    }

    /// Stops a run and keeps what it has found. Submitting it again resumes it.
    pub async fn cancel(&mut self, run: u64) -> Result<()> {
        self.cancel_with_status(run).await.map(drop)
    }

    #[doc(hidden)]
    pub async fn cancel_with_status(&mut self, run: u64) -> Result<RunStatus> {
        let status =
            self.connection.call(async |mut client| client.cancel(CancelRequest { run }).await);
        Ok(status.await?.into_inner())
    }

    #[doc(hidden)]
    pub async fn status(&mut self, run: Option<u64>) -> Result<StatusResponse> {
        self.connection.status(run.unwrap_or(0)).await
    }

    /// The run with this number, or the latest with this name, or without either the only run.
    pub async fn find_run(&mut self, named: Option<&str>) -> Result<u64> {
        if let Some(number @ 1..) = named.and_then(|named| named.parse().ok()) {
            return Ok(number);
        }
        let runs = self.status(None).await?.runs;
        let cause = match (named, &runs[..]) {
            (None, [only]) => return Ok(only.run),
            (None, _) => format!("the coordinator has {} runs", runs.len()),
            (Some(name), _) => match runs.iter().rfind(|run| run.name == name) {
                Some(run) => return Ok(run.run),
                None => format!("no run is named `{name}`"),
            },
        };
        Err(Error::input(format!(
            "{cause}\n  help: give the number of one; `aeolia status` lists them"
        )))
    }
}
