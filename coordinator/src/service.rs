//! The public gRPC service.

use std::sync::Arc;
use std::time::{Duration, Instant};

use aeolia_proto::api::*;
use tokio::sync::mpsc;
use tokio::task::spawn_blocking;
use tokio_stream::wrappers::ReceiverStream;
use tonic::{Request, Response, Status};

use crate::engine::Engine;
use crate::record::CaseKey;
use crate::scheduler::{Detail, Refusal};
use crate::submission::Submission;
use crate::{evaluation_files, rendering};

/// The time between two messages of a watch: at first, and after a while.
const WATCH_PERIOD: [Duration; 2] = [Duration::from_millis(250), Duration::from_secs(1)];

type Answer<T> = Result<Response<T>, Status>;

#[derive(Clone)]
pub(crate) struct Service(pub(crate) Arc<Engine>);

pub(crate) fn no_run(run: u64) -> Status {
    Status::not_found(format!("there is no run {run}\n  help: `aeolia status` lists the runs"))
}

pub(crate) fn stopping() -> Status {
    Status::unavailable("the coordinator is stopping")
}

impl Service {
    fn check_cases(&self, run: u64, numbers: &[u32]) -> Result<(), Status> {
        self.0.with(|scheduler| {
            let listed = scheduler.is_listed(run).ok_or_else(|| no_run(run))?;
            match numbers.iter().find(|number| !listed(**number)) {
                Some(unknown) => Err(Status::not_found(format!("run {run} has no case {unknown}"))),
                None => Ok(()),
            }
        })
    }
}

/// Runs `work` away from the threads that serve the network.
pub(crate) async fn compute<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T, Status> {
    spawn_blocking(work)
        .await
        .map_err(|error| Status::aborted(format!("the coordinator could not do this: {error}")))
}

#[tonic::async_trait]
impl coordinator_server::Coordinator for Service {
    type WatchStream = ReceiverStream<Result<RunStatus, Status>>;
    type EvaluationsStream = ReceiverStream<Result<File, Status>>;
    type FetchStream = ReceiverStream<Result<CaseFiles, Status>>;

    async fn submit(&self, request: Request<SubmitRequest>) -> Answer<SubmitResponse> {
        let submission = compute(|| Submission::resolve(request.into_inner())).await?;
        let submission = submission.map_err(|error| Status::invalid_argument(error.to_string()))?;
        let response = self
            .0
            .with(|scheduler| scheduler.on_submit(submission))
            .map_err(Status::failed_precondition)?;
        self.0.writer.commit().await.ok_or_else(stopping)?;
        Ok(Response::new(response))
    }

    async fn status(&self, request: Request<StatusRequest>) -> Answer<StatusResponse> {
        self.0.with(|scheduler| {
            let runs = match request.get_ref().run {
                0 => scheduler.all_runs(),
                run => vec![scheduler.run_status(run, Detail::All).ok_or_else(|| no_run(run))?],
            };
            Ok(Response::new(StatusResponse { runs, ..scheduler.status() }))
        })
    }

    async fn watch(&self, request: Request<WatchRequest>) -> Answer<Self::WatchStream> {
        let (engine, run) = (Arc::clone(&self.0), request.get_ref().run);
        let (sender, receiver) = mpsc::channel(1);
        tokio::spawn(async move {
            let (mut detail, started) = (Detail::All, Instant::now());
            while let Ok(slot) = sender.reserve().await {
                let (status, mark, is_open) =
                    engine.with(|s| (s.run_status(run, detail), s.mark(), s.is_open(run)));
                slot.send(status.ok_or_else(|| no_run(run)));
                if !is_open {
                    break;
                }
                detail = Detail::Since(mark);
                let run_ends = async {
                    while let (ended, true) =
                        (engine.ended.notified(), engine.with(|scheduler| scheduler.is_open(run)))
                    {
                        ended.await;
                    }
                };
                let period = (started.elapsed() / 20).clamp(WATCH_PERIOD[0], WATCH_PERIOD[1]);
                tokio::time::timeout(period, run_ends).await.ok();
            }
        });
        Ok(Response::new(ReceiverStream::new(receiver)))
    }

    async fn fetch(&self, request: Request<FetchRequest>) -> Answer<Self::FetchStream> {
        let FetchRequest { run, mut cases, brief } = request.into_inner();
        self.check_cases(run, &cases)?;
        if cases.is_empty() {
            cases.extend(self.0.with(|scheduler| scheduler.case_numbers(run)).unwrap_or_default());
        }
        self.0.writer.commit().await.ok_or_else(stopping)?;
        let (sender, receiver) = mpsc::channel(4);
        let keys = cases.into_iter().map(move |number| CaseKey { run, number });
        tokio::spawn(rendering::send(Arc::clone(&self.0), keys, brief, sender));
        Ok(Response::new(ReceiverStream::new(receiver)))
    }

    async fn evaluations(
        &self,
        request: Request<EvaluationsRequest>,
    ) -> Answer<Self::EvaluationsStream> {
        let EvaluationsRequest { run, case: number } = request.into_inner();
        self.check_cases(run, &[number])?;
        let (writer, (sender, receiver)) = (self.0.writer.clone(), mpsc::channel(2));
        tokio::spawn(async move {
            if evaluation_files::send(&writer, CaseKey { run, number }, &sender).await.is_none() {
                sender.send(Err(stopping())).await.ok();
            }
        });
        Ok(Response::new(ReceiverStream::new(receiver)))
    }

    async fn cancel(&self, request: Request<CancelRequest>) -> Answer<RunStatus> {
        let run = request.get_ref().run;
        let status = self.0.with(|scheduler| {
            scheduler.on_cancel(run).then(|| scheduler.run_status(run, Detail::None))
        });
        self.0.writer.commit().await.ok_or_else(stopping)?;
        status.flatten().map(Response::new).ok_or_else(|| no_run(run))
    }

    async fn remove(&self, request: Request<RemoveRequest>) -> Answer<RemoveResponse> {
        let RemoveRequest { run, force } = request.into_inner();
        let bytes_before =
            self.0.writer.ask(|store| Ok(store.bytes())).await.ok_or_else(stopping)?;
        let name = self.0.with(|scheduler| scheduler.on_remove(run, force));
        let name = name.map_err(|refusal| match refusal {
            Refusal::Unknown => no_run(run),
            Refusal::Open => Status::failed_precondition(format!(
                "run {run} has not ended\n  help: cancel it first, or add `--force`"
            )),
        })?;
        let shrunk = self.0.writer.ask(|store| store.shrink().map(|()| store.bytes()));
        let bytes_after = shrunk.await.ok_or_else(stopping)?;
        Ok(Response::new(RemoveResponse { name, bytes_before, bytes_after }))
    }
}
