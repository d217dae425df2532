//! Bringing a run's results from the coordinator into a folder.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use aeolia_evolve::Named;
use aeolia_proto::ApiClient;
use aeolia_proto::api::{
    CaseFiles, EvaluationsRequest, FetchRequest, RunStatus, State, WatchRequest,
};
use aeolia_results::{EvaluationWriter, File, Folder, Fronts, Status, Summary, SweepTable, report};

use crate::connection::Connection;
use crate::error::{Error, Result};
use crate::outcome::Outcome;
use crate::progress::Progress;

/// Only a broken connection is worth another attempt.
type Attempt = std::result::Result<Result<()>, tonic::Status>;

/// In a larger sweep, the cases' reports have no map of the wakes.
const MAPPED_CASES: u32 = 200;

pub(crate) struct Collector {
    folder: Folder,
    /// As it was last seen, without its cases.
    run: RunStatus,
    table: SweepTable,
    /// The cases whose files in the folder are missing or out of date.
    wanted: BTreeSet<u32>,
    /// What stands in for a sweep's case folders, if they are left out.
    fronts: Option<Fronts>,
    next_table: Instant,
}

impl Collector {
    pub(crate) async fn new(
        connection: &mut Connection,
        run: u64,
        folder: Folder,
        case_folders: bool,
    ) -> Result<Self> {
        let run = RunStatus { cases: Vec::new(), ..connection.run_status(run).await? };
        let earlier = || Fronts::read(&folder).ok().flatten().unwrap_or_default();
        Ok(Self {
            fronts: (run.sweep && !case_folders).then(earlier),
            folder,
            run,
            table: SweepTable::new(case_folders),
            wanted: BTreeSet::new(),
            next_table: Instant::now(),
        })
    }

    /// Fails if the folder holds the results of another run.
    pub(crate) fn check_folder(&self) -> Result<()> {
        Ok(self.folder.check_free(Some(&self.run.fingerprint))?)
    }

    /// Reports the run's progress until it ends. A sweep's cases are fetched as they end.
    pub(crate) async fn follow(
        &mut self,
        connection: &mut Connection,
        mut on_progress: impl FnMut(Progress<'_>),
    ) -> Result<()> {
        let watch = async |mut client: ApiClient| -> Attempt {
            let mut statuses = client.watch(WatchRequest { run: self.run.run }).await?.into_inner();
            while let Some(run) = statuses.message().await? {
                if run.fingerprint != self.run.fingerprint {
                    return Ok(Err(Error::other(
                        "the coordinator has lost this run\n  help: submit the study again",
                    )));
                }
                on_progress(Progress(&run));
                if run.state().has_ended() {
                    return Ok(Ok(()));
                } else if run.sweep {
                    self.note(run, false);
                    if let Err(error) =
                        self.download(&mut client).await?.and_then(|()| self.write_table(false))
                    {
                        return Ok(Err(error));
                    }
                }
            }
            Err(tonic::Status::unavailable("it closed the stream"))
        };
        connection.call(watch).await?
    }

    /// Fetches all that the run has found so far.
    pub(crate) async fn finish(mut self, connection: &mut Connection) -> Result<Outcome> {
        self.note(connection.run_status(self.run.run).await?, true);
        // What was written earlier may have been deleted since.
        for (number, _, summary) in
            self.table.cases().filter(|_| self.run.sweep && self.fronts.is_none())
        {
            let is_gone = || !self.folder.case(number).path().join("summary.json").exists();
            self.wanted.extend((summary.is_some() && is_gone()).then_some(number));
        }
        self.download_waiting(connection).await?;
        if self.run.sweep {
            self.claim()?;
            self.table.write_merged(&self.folder)?;
            self.write_table(true)?;
            self.folder.write_report(report::of_folder(&self.folder, None)?)?;
        }
        Ok(Outcome { run: self.run, table: self.table, folder: self.folder.path().into() })
    }

    /// Fetches the folders of some of a sweep's cases, and nothing else.
    pub(crate) async fn fetch_cases(
        mut self,
        connection: &mut Connection,
        cases: &[u32],
    ) -> Result<()> {
        if !self.run.sweep {
            let cause = format!("run {} is not a sweep\n  help: leave out `--case`", self.run.run);
            return Err(Error::input(cause));
        }
        self.wanted.extend(cases);
        self.download_waiting(connection).await
    }

    async fn download_waiting(&mut self, connection: &mut Connection) -> Result<()> {
        let notice = async {
            tokio::time::sleep(Duration::from_secs(3)).await;
            tracing::info!("waiting for the results, which are being scored again in f64");
            std::future::pending().await
        };
        tokio::select! {
            done = connection.call(async |mut client| self.download(&mut client).await) => done?,
            never = notice => never,
        }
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
                let written = match &self.fronts {
                    Some(fronts) => fronts.current(number, &case.revision),
                    None => self.folder_of(number).current(&case.revision),
                };
                match written {
                    Some(summary) => self.table.record(number, summary),
                    None => drop(self.wanted.insert(number)),
                }
            }
        }
        self.run = run;
    }

    async fn download(&mut self, client: &mut ApiClient) -> Attempt {
        if !self.wanted.is_empty() {
            let (cases, brief) = (self.wanted.iter().copied().collect(), self.fronts.is_some());
            let request = FetchRequest { run: self.run.run, cases, brief };
            let mut cases = client.fetch(request).await?.into_inner();
            while let Some(case) = cases.message().await? {
                if let Err(error) = self.store(case, client).await? {
                    return Ok(Err(error));
                }
            }
        }
        Ok(Ok(()))
    }

    async fn store(&mut self, case: CaseFiles, client: &mut ApiClient) -> Attempt {
        let (number, folder) = (case.number, self.folder_of(case.number));
        let files =
            Vec::from_iter(case.files.into_iter().map(|own| (own.name, own.content.into())));
        let summary = match summary_in(&files) {
            Ok(summary) => summary,
            Err(error) => return Ok(Err(error)),
        };
        let mut evaluations = None;
        if summary.budget.is_some() && self.fronts.is_none() {
            let request = EvaluationsRequest { run: self.run.run, case: number };
            let mut pieces = client.evaluations(request).await?.into_inner();
            while let Some(piece) = pieces.message().await? {
                let writer =
                    evaluations.get_or_insert_with(|| EvaluationWriter::new(folder.clone()));
                if let Err(error) = writer.append(&piece.name, &piece.content) {
                    return Ok(Err(error.into()));
                }
            }
        }
        let written = match &mut self.fronts {
            Some(fronts) => {
                fronts.add(number, &summary, &files);
                Ok(())
            }
            None => self.write(&folder, &files, &summary, evaluations),
        };
        Ok(written.map(|()| {
            self.table.record(number, summary);
            self.wanted.remove(&number);
        }))
    }

    fn write(
        &mut self,
        folder: &Folder,
        files: &[File],
        summary: &Summary,
        evaluations: Option<EvaluationWriter>,
    ) -> Result<()> {
        // A lone study that found nothing leaves the folder free for the next attempt.
        let (has_front, is_sweep) = (files.len() > 1, self.run.sweep);
        if has_front || is_sweep || evaluations.is_some() {
            folder.check_not_past(summary.generations)?;
            self.claim()?;
            evaluations.map(EvaluationWriter::finish).transpose()?;
        }
        if has_front || is_sweep {
            folder.discard_report();
            folder.write(files)?;
        }
        if has_front {
            let page = match self.run.case_count {
                _ if !is_sweep => report::of_folder(folder, None),
                ..=MAPPED_CASES => report::of_case(folder),
                _ => report::of_case_in_brief(folder),
            };
            folder.write_report(page?)?;
        }
        Ok(())
    }

    /// Comes before every write, since the folder may have been deleted.
    fn claim(&self) -> Result<()> {
        Ok(self.folder.claim(&self.run.fingerprint)?)
    }

    /// Unless it is the `last` time, the table gets only a small share of the time.
    fn write_table(&mut self, last: bool) -> Result<()> {
        let started = Instant::now();
        if last || started >= self.next_table {
            self.claim()?;
            self.folder.discard_report();
            self.fronts.as_ref().map(|fronts| fronts.write(&self.folder)).transpose()?;
            self.table.write(&self.folder, &self.run.name)?;
            if self.fronts.is_none() {
                Fronts::discard(&self.folder);
            }
            self.next_table = started + Duration::from_millis(500).max(100 * started.elapsed());
        }
        Ok(())
    }
}

fn summary_in(files: &[File]) -> Result<Summary> {
    serde_json::from_slice(files.last().map_or(&[], |file| &file.1))
        .map_err(|error| Error::other(format!("the coordinator's summary cannot be read: {error}")))
}
