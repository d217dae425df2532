//! The one stream to the coordinator: tasks in, and reports out.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use aeolia_evolve::codec::encode;
use aeolia_proto::api::coordinator_message::Kind as FromCoordinator;
use aeolia_proto::api::report::Outcome;
use aeolia_proto::api::worker_message::Kind as ToCoordinator;
use aeolia_proto::api::{Hello, Leave, RenderTask, Rendered, Report, Reports, WorkerMessage};
use aeolia_proto::{Access, VERSION};
use bytes::Bytes;
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};
use tokio::task::JoinSet;
use tokio::time::{Instant, sleep_until, timeout};
use tokio_stream::wrappers::UnboundedReceiverStream;
use tokio_util::sync::CancellationToken;
use tonic::Status;

use crate::Config;
use crate::dialling::Idleness;
use crate::islands::Islands;
use crate::pool::{Done, Job, ThreadPool, Work, catching};
use crate::task::TaskControl;

/// How long a worker that is told to stop waits for the generations and evaluations that it has
/// begun, and then for its last messages to arrive.
const SHUTDOWN_GRACE: Duration = Duration::from_secs(3);
/// The longest silence, unless the lease is shorter than four of these.
const HEARTBEAT: Duration = Duration::from_secs(2);

/// One connection. Its tasks and islands end with it, since the coordinator gives them to others.
pub(crate) struct Connection<'a> {
    config: &'a Config,
    pool: &'a ThreadPool,
    idleness: &'a Idleness,
    islands: Islands,
    tasks: HashMap<u64, Arc<TaskControl>>,
    renderings: JoinSet<Rendered>,
    /// Reports wait here for as long as every thread has another task queued.
    reports: Vec<Report>,
    outbox: Option<UnboundedSender<WorkerMessage>>,
    heartbeat: Duration,
    sent: Instant,
    pub(crate) welcomed: bool,
    /// When it ends, once it is leaving, and whether the coordinator has recalled its islands.
    leave_by: Option<Instant>,
    is_dismissed: bool,
}

impl Drop for Connection<'_> {
    fn drop(&mut self) {
        self.tasks.values().for_each(|control| control.abandon());
        self.idleness.set(true);
    }
}

impl<'a> Connection<'a> {
    pub(crate) fn new(config: &'a Config, pool: &'a ThreadPool, idleness: &'a Idleness) -> Self {
        Self {
            config,
            pool,
            idleness,
            islands: Islands::default(),
            tasks: HashMap::new(),
            renderings: JoinSet::new(),
            reports: Vec::new(),
            outbox: None,
            heartbeat: HEARTBEAT,
            sent: Instant::now(),
            welcomed: false,
            leave_by: None,
            is_dismissed: false,
        }
    }

    /// Ends well only when the worker is told to stop.
    pub(crate) async fn run(
        &mut self,
        access: &Access,
        stop: &CancellationToken,
    ) -> Result<(), Status> {
        let ((outbox, outgoing), Config { name, threads, offers, renderer, .. }) =
            (unbounded_channel(), self.config);
        self.outbox = Some(outbox);
        self.send(Some(ToCoordinator::Hello(Hello {
            version: VERSION.into(),
            name: name.clone(),
            threads: *threads as u32,
            evaluators: offers.names(),
            renders: renderer.is_some(),
        })));
        let joining = async {
            access.connect().await?.work_client().join(UnboundedReceiverStream::new(outgoing)).await
        };
        let Some(joined) = stop.run_until_cancelled(joining).await else { return Ok(()) };
        let mut inbox = joined?.into_inner();

        let (done, mut finished) = unbounded_channel();
        while !(self.is_dismissed && self.tasks.is_empty()) {
            tokio::select! {
                Some((task, done)) = finished.recv() => self.finish(task, done),
                Some(Ok(files)) = self.renderings.join_next() => self.send(Some(ToCoordinator::Rendered(files))),
                message = inbox.message() => {
                    let message = message?.ok_or_else(|| Status::unavailable("it closed the stream"))?;
                    message.kind.into_iter().for_each(|kind| self.take(kind, access, &done));
                }
                () = sleep_until(self.sent + self.heartbeat) => self.flush_or_beat(),
                () = stop.cancelled(), if self.leave_by.is_none() => self.leave(),
                () = sleep_until(self.leave_by.unwrap_or(self.sent)), if self.leave_by.is_some() => break,
            }
            self.idleness.set(self.tasks.is_empty() && self.renderings.is_empty());
        }
        // The coordinator closes its side once it has read everything on this one.
        self.flush();
        self.outbox = None;
        timeout(SHUTDOWN_GRACE, async { while let Ok(Some(_)) = inbox.message().await {} })
            .await
            .ok();
        Ok(())
    }

    fn send(&mut self, kind: Option<ToCoordinator>) {
        self.outbox.as_ref().map(|outbox| outbox.send(WorkerMessage { kind }));
        self.sent = Instant::now();
    }

    fn flush(&mut self) {
        if !self.reports.is_empty() {
            let reports = std::mem::take(&mut self.reports);
            self.send(Some(ToCoordinator::Reports(Reports { reports })));
        }
    }

    fn flush_or_beat(&mut self) {
        if self.reports.is_empty() { self.send(None) } else { self.flush() }
    }

    fn flush_unless_queued(&mut self) {
        if self.tasks.len() < 2 * self.config.threads || self.leave_by.is_some() {
            self.flush();
        }
    }

    fn leave(&mut self) {
        self.flush();
        self.send(Some(ToCoordinator::Leave(Leave {})));
        self.tasks.values().for_each(|control| control.stop_early());
        self.leave_by = Some(Instant::now() + SHUTDOWN_GRACE);
    }

    fn take(
        &mut self,
        message: FromCoordinator,
        access: &Access,
        done: &UnboundedSender<(u64, Option<Done>)>,
    ) {
        let (id, work) = match message {
            FromCoordinator::Task(_) | FromCoordinator::Scoring(_) | FromCoordinator::Render(_)
                if self.leave_by.is_some() =>
            {
                return;
            }
            FromCoordinator::Task(mut task) => {
                let (case, start) = self.islands.begin(&mut task);
                (task.id, Work::Evolve(task, case, start))
            }
            FromCoordinator::Scoring(task) => (task.id, Work::Score(task)),
            FromCoordinator::Render(task) => return self.render(task),
            FromCoordinator::Welcome(welcome) => {
                let Config { name, threads, simd, .. } = self.config;
                tracing::info!(
                    address = access.address,
                    name,
                    threads,
                    simd = simd.name(),
                    "worker connected"
                );
                let seconds = (welcome.lease_seconds / 4.0).max(0.01).min(HEARTBEAT.as_secs_f64());
                (self.heartbeat, self.welcomed) = (Duration::from_secs_f64(seconds), true);
                return;
            }
            FromCoordinator::Withdraw(task) => {
                self.tasks.remove(&task).inspect(|control| control.abandon());
                return self.flush_unless_queued();
            }
            FromCoordinator::Recall(island) => {
                return self.send(Some(ToCoordinator::State(self.islands.recall(island))));
            }
            FromCoordinator::Release(island) => return self.islands.release(&island),
            FromCoordinator::Forget(case) => return self.islands.forget(case),
            FromCoordinator::Dismiss(_) => return self.is_dismissed = self.leave_by.is_some(),
        };
        let control = Arc::clone(self.tasks.entry(id).or_default());
        self.pool.add(Job { work, control, done: done.clone() });
    }

    fn finish(&mut self, task: u64, done: Option<Done>) {
        match done.filter(|_| self.tasks.contains_key(&task)) {
            Some(Done::Scored(report)) => self.send(Some(ToCoordinator::Scoring(report))),
            Some(Done::Evolved(mut report, evolved)) => {
                if let Some((case, island)) = evolved {
                    if self.leave_by.is_some() {
                        report.outcome = Some(Outcome::State(encode(&*island).into()));
                    }
                    self.islands.keep(case, island);
                }
                self.reports.push(report);
            }
            None => {}
        }
        self.tasks.remove(&task);
        self.flush_unless_queued();
    }

    /// Somebody is waiting for the files, so they are made at once, beside the tasks.
    fn render(&mut self, RenderTask { id, input }: RenderTask) {
        let renderer = self.config.renderer;
        self.renderings.spawn_blocking(move || {
            let files = catching(|| renderer?(&input)).ok().flatten().unwrap_or_default();
            let (names, contents) =
                files.into_iter().map(|(name, own)| (name, Bytes::from(own))).unzip();
            Rendered { task: id, names, contents }
        });
    }
}
