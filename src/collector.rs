//! Bringing a run's results from the coordinator into a folder.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use aeolia_evolve::Named;
use aeolia_proto::Client;
use aeolia_proto::v1::{CaseFiles, FetchRequest, RunStatus, State, StatusRequest, WatchRequest};
use aeolia_study::report;
use aeolia_study::results::{File, Folder, Status, Summary, SweepTable};

use crate::failure::{Failure, Result};
use crate::output::Output;
use crate::progress::Progress;
use crate::remote::Remote;
use crate::verdict;

/// Only a broken connection is worth another attempt.
type Attempt<T = ()> = std::result::Result<Result<T>, tonic::Status>;

pub(crate) struct Collector {
    folder: Folder,
    /// As it was last seen, without its cases.
    run: RunStatus,
    table: SweepTable,
    /// The cases whose files in the folder are missing or out of date.
    wanted: BTreeSet<u32>,
    is_claimed: bool,
    next_table: Instant,
}

impl Collector {
    pub(crate) async fn new(remote: &mut Remote, run: u64, folder: Folder) -> Result<Self> {
        let run = RunStatus { cases: Vec::new(), ..status(remote, run).await? };
        Ok(Self {
            folder,
            run,
            table: SweepTable::default(),
            wanted: BTreeSet::new(),
            is_claimed: false,
            next_table: Instant::now(),
        })
    }

    /// Fails if the folder holds the results of another run.
    pub(crate) fn check_folder(&self) -> Result<()> {
        Ok(self.folder.check_free(Some(&self.run.fingerprint))?)
    }

    /// Shows the run's progress until it ends, and says how. A sweep's cases are fetched as they end.
    pub(crate) async fn follow(&mut self, remote: &mut Remote) -> Result<State> {
        let mut progress = Progress::new();
        let watch = async |mut client: Client| -> Attempt<State> {
            let mut statuses = client.watch(WatchRequest { run: self.run.run }).await?.into_inner();
            while let Some(run) = statuses.message().await? {
                if run.fingerprint != self.run.fingerprint {
                    return Ok(Err(Failure::other(
                        "the coordinator has lost this run\n  help: submit the study again",
                    )));
                }
                progress.show(&run);
                if run.state().has_ended() {
                    return Ok(Ok(run.state()));
                } else if run.sweep {
                    self.note(run, false);
                    if let Err(failure) =
                        self.download(&mut client).await?.and_then(|()| self.write_table(false))
                    {
                        return Ok(Err(failure));
                    }
                }
            }
            Err(tonic::Status::unavailable("it closed the stream"))
        };
        remote.call(watch).await?
    }

    /// Fetches all that the run has found so far, and says what that is.
    pub(crate) async fn finish(mut self, remote: &mut Remote) -> Result<Output> {
        self.note(status(remote, self.run.run).await?, true);
        let notice = async {
            tokio::time::sleep(Duration::from_secs(3)).await;
            tracing::info!("waiting for the results, which are being scored again in f64");
            std::future::pending().await
        };
        tokio::select! {
            done = remote.call(async |mut client| self.download(&mut client).await) => done??,
            () = notice => {}
        }
        if !self.run.sweep {
            return Ok(verdict::of_case(self.table.summary(1), &self.run, &self.folder));
        }
        self.table.write_merged(&self.folder)?;
        self.write_table(true)?;
        self.folder.write_report(report::of_folder(&self.folder, None)?)?;
        Ok(verdict::of_sweep(&self.table, &self.run, &self.folder))
    }

    fn folder_of(&self, case: u32) -> Folder {
        if self.run.sweep { self.folder.case(case) } else { self.folder.clone() }
    }

    fn note(&mut self, mut run: RunStatus, unfinished_too: bool) {
        for case in std::mem::take(&mut run.cases) {
            let (number, state) = (case.number, case.state());
            let swept =
                case.swept.into_iter().map(|setting| (setting.key, setting.value)).collect();
            self.table.list(
                number,
                swept,
                Status::from_name(&state.name()).unwrap_or(Status::Waiting),
            );
            let has_results = case.seconds > 0.0
                || matches!(state, State::Done | State::Infeasible | State::Failed);
            let is_known =
                self.table.summary(number).is_some_and(|summary| summary.revision == case.revision);
            if has_results && !is_known && (unfinished_too || state.has_ended()) {
                match self.folder_of(number).current(&case.revision) {
                    Some(summary) => self.table.record(number, summary),
                    None => drop(self.wanted.insert(number)),
                }
            }
        }
        self.run = run;
    }

    async fn download(&mut self, client: &mut Client) -> Attempt {
        if !self.wanted.is_empty() {
            let request =
                FetchRequest { run: self.run.run, cases: self.wanted.iter().copied().collect() };
            let mut cases = client.fetch(request).await?.into_inner();
            while let Some(case) = cases.message().await? {
                if let Err(failure) = self.store(case) {
                    return Ok(Err(failure));
                }
            }
        }
        Ok(Ok(()))
    }

    fn store(&mut self, case: CaseFiles) -> Result<()> {
        let files: Vec<File> =
            case.files.into_iter().map(|file| (file.name, file.content.into())).collect();
        let summary = serde_json::from_slice(files.last().map_or(&[], |file| &file.1));
        let summary: Summary = summary.map_err(|error| {
            Failure::other(format!("the coordinator's summary cannot be read: {error}"))
        })?;
        // A lone study that found nothing leaves the folder free for the next attempt.
        if self.run.sweep || files.len() > 1 {
            let folder = self.folder_of(case.number);
            folder.check_not_past(summary.generations)?;
            self.claim()?;
            folder.discard_report();
            folder.write(&files)?;
            if files.len() > 1 {
                let page = if self.run.sweep {
                    report::of_case(&folder)
                } else {
                    report::of_folder(&folder, None)
                };
                folder.write_report(page?)?;
            }
        }
        self.table.record(case.number, summary);
        self.wanted.remove(&case.number);
        Ok(())
    }

    fn claim(&mut self) -> Result<()> {
        if !std::mem::replace(&mut self.is_claimed, true) {
            self.folder.claim(&self.run.fingerprint)?;
        }
        Ok(())
    }

    /// Unless it is the `last` time, the table gets only a small share of the time.
    fn write_table(&mut self, last: bool) -> Result<()> {
        let started = Instant::now();
        if last || started >= self.next_table {
            self.claim()?;
            self.folder.discard_report();
            self.table.write(&self.folder, &self.run.name)?;
            self.next_table = started + Duration::from_millis(500).max(100 * started.elapsed());
        }
        Ok(())
    }
}

async fn status(remote: &mut Remote, run: u64) -> Result<RunStatus> {
    let mut status = remote
        .call(async |mut client| client.status(StatusRequest { run }).await)
        .await?
        .into_inner();
    status.runs.pop().ok_or_else(|| Failure::input(format!("there is no run {run}")))
}
