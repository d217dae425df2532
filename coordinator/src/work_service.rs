//! The gRPC service that workers join.

use std::sync::Arc;
use std::time::Duration;

use aeolia_proto::VERSION;
use aeolia_proto::api::worker_message::Kind;
use aeolia_proto::api::{CoordinatorMessage, WorkerMessage, work_server};
use tokio::sync::mpsc;
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::{Request, Response, Status, Streaming};

use crate::engine::Engine;
use crate::scheduler::WorkerId;
use crate::traffic::Received;

pub(crate) struct WorkService {
    pub(crate) engine: Arc<Engine>,
    pub(crate) lease: Duration,
}

fn take(engine: &Arc<Engine>, id: WorkerId, message: WorkerMessage) {
    match message.kind {
        Some(Kind::Report(report)) => engine.with(|own| own.on_reports(id, [report])),
        Some(Kind::Reports(batch)) => engine.with(|own| own.on_reports(id, batch.reports)),
        Some(Kind::Scoring(report)) => engine.with(|own| own.on_scoring_report(id, report)),
        Some(Kind::State(state)) => engine.with(|own| own.on_state(id, state)),
        Some(Kind::Rendered(files)) => engine.with_renderers(|own| own.on_rendered(id, files)),
        Some(Kind::Leave(_)) => engine.with(|own| own.on_leaving(id)),
        Some(Kind::Hello(_)) | None => engine.with(|own| own.on_heartbeat(id)),
    }
}

#[tonic::async_trait]
impl work_server::Work for WorkService {
    type JoinStream = UnboundedReceiverStream<Result<CoordinatorMessage, Status>>;

    async fn join(
        &self,
        request: Request<Streaming<WorkerMessage>>,
    ) -> Result<Response<Self::JoinStream>, Status> {
        let (received, mut inbox) = (Received::of(&request), request.into_inner());
        let Some(WorkerMessage { kind: Some(Kind::Hello(hello)) }) = inbox.message().await? else {
            return Err(Status::invalid_argument("a worker must start with `Hello`"));
        };
        if hello.version != VERSION {
            let cause = format!(
                "the worker is Aeolia {} and the coordinator is Aeolia {VERSION}",
                hello.version
            );
            tracing::warn!(name = hello.name, "worker refused: {cause}");
            return Err(Status::failed_precondition(format!(
                "{cause}\n  help: start the worker from release {VERSION}; results are the same only within a release, and the runs wait for it"
            )));
        }
        let (engine, (outbox, receiver)) = (Arc::clone(&self.engine), mpsc::unbounded_channel());
        let (id, patience) = (engine.add_worker(hello, outbox), self.lease.mul_f64(0.4));
        tokio::spawn(async move {
            loop {
                let before = received.bytes();
                match tokio::time::timeout(patience, inbox.message()).await {
                    Ok(Ok(Some(message))) => take(&engine, id, message),
                    Ok(_) => break,
                    // More than a keep-alive ping has come, so a message is on its way.
                    Err(_) if received.bytes() > before + 1000 => {
                        engine.with(|own| own.on_heartbeat(id))
                    }
                    Err(_) => {}
                }
            }
            engine.with(|scheduler| scheduler.on_remove_worker(id));
        });
        Ok(Response::new(UnboundedReceiverStream::new(receiver)))
    }
}
