//! The scheduler with a clock, and with its effects carried out.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use aeolia_plan::Digest;
use aeolia_proto::api::{CoordinatorMessage, Hello};
use aeolia_results::RenderingTime;
use tokio::runtime::Handle;
use tokio::sync::{Notify, mpsc};
use tonic::Status;

use crate::Error;
use crate::record::{Ending, Write};
use crate::rendering::Renderers;
use crate::scheduler::{ActiveCase, Effect, Scheduler, WorkerId};
use crate::search::Advanced;
use crate::store::StoreWriter;

/// A longer gap between two events means that this process was frozen. That time does not count,
/// or every lease would seem to have run out.
const LONGEST_GAP: Duration = Duration::from_secs(1);

pub(crate) type Outbox = mpsc::UnboundedSender<Result<CoordinatorMessage, Status>>;

struct Core {
    scheduler: Scheduler,
    outboxes: HashMap<WorkerId, Outbox>,
    renderers: Renderers,
    clock: Instant,
}

pub(crate) struct Engine {
    core: Mutex<Core>,
    pub(crate) writer: StoreWriter,
    /// Told whenever a case ends.
    pub(crate) ended: Notify,
    runtime: Handle,
}

impl Engine {
    pub(crate) fn new(scheduler: Scheduler, writer: StoreWriter) -> Arc<Self> {
        let core = Core {
            scheduler,
            outboxes: HashMap::new(),
            renderers: Renderers::default(),
            clock: Instant::now(),
        };
        Arc::new(Self {
            core: Mutex::new(core),
            writer,
            ended: Notify::new(),
            runtime: Handle::current(),
        })
    }

    /// Gives the scheduler an event or a question.
    pub(crate) fn with<T>(self: &Arc<Self>, event: impl FnOnce(&mut Scheduler) -> T) -> T {
        self.with_core(|core| event(&mut core.scheduler))
    }

    pub(crate) fn add_worker(self: &Arc<Self>, hello: Hello, outbox: Outbox) -> WorkerId {
        self.with_core(|core| {
            let (renders, threads) = (hello.renders, hello.threads);
            let id = core.scheduler.on_new_worker(hello);
            if renders {
                core.renderers.add(id, threads, outbox.clone());
            }
            core.outboxes.insert(id, outbox);
            id
        })
    }

    pub(crate) fn with_renderers<T>(
        self: &Arc<Self>,
        event: impl FnOnce(&mut Renderers) -> T,
    ) -> T {
        self.with_core(|core| event(&mut core.renderers))
    }

    fn with_core<T>(self: &Arc<Self>, event: impl FnOnce(&mut Core) -> T) -> T {
        let core = &mut *self.core.lock().expect("the scheduler does not panic");
        let before = std::mem::replace(&mut core.clock, Instant::now());
        core.scheduler.advance((core.clock - before).min(LONGEST_GAP).as_secs_f64());
        core.scheduler.is_congested = self.writer.is_congested();
        let answer = event(core);
        self.apply_effects(core);
        answer
    }

    fn apply_effects(self: &Arc<Self>, core: &mut Core) {
        let (mut writes, mut later) = (Vec::new(), Vec::new());
        for effect in core.scheduler.take_effects() {
            match effect {
                Effect::Send(worker, kind) => {
                    if let Some(outbox) = core.outboxes.get(&worker) {
                        outbox.send(Ok(CoordinatorMessage { kind: Some(kind) })).ok();
                    }
                }
                Effect::Disconnect(worker) => {
                    core.outboxes.remove(&worker);
                    core.renderers.remove(worker);
                }
                Effect::Write(write) => writes.push(write),
                other => later.push(other),
            }
        }
        let ends =
            |write: &Write| matches!(write, Write::Case(_, record) if record.ending.is_some());
        if writes.iter().any(ends) {
            self.ended.notify_waiters();
        }
        if !writes.is_empty() {
            self.writer.write(writes);
        }
        later.into_iter().for_each(|effect| Arc::clone(self).start(effect));
    }

    /// Starts what must come after an event's writes, on another thread.
    fn start(self: Arc<Self>, effect: Effect) {
        let (writer, runtime) = (self.writer.clone(), self.runtime.clone());
        match effect {
            Effect::CommitEvaluations => writer.commit_evaluations(),
            Effect::Load { key, load_id, record } => writer.read(move |store| {
                let stored = store.load(key, &record)?;
                let is_timed = record.stop.seconds.is_some() && stored.case.plan.external.is_none();
                let rendering = is_timed.then(|| RenderingTime::measure(&stored.case.plan));
                let case = ActiveCase::new(key, load_id, stored);
                let mut case = case.map_err(|cause| store.damaged(cause))?;
                if let ActiveCase::Islands(case) = &mut case {
                    case.rendering = rendering.unwrap_or_default();
                }
                self.with(|scheduler| scheduler.on_loaded(key, case));
                Ok(())
            }),
            Effect::LookUp { key, load_id, keys, version } => writer.read(move |store| {
                let answer = |own: Digest| Ok((own, store.look_up(key, own, &version)?));
                let answers = keys.into_iter().map(answer).collect::<Result<_, Error>>()?;
                self.with(|scheduler| scheduler.on_looked_up(key, load_id, answers));
                Ok(())
            }),
            Effect::Advance { key, load_id, job } => drop(runtime.spawn_blocking(move || {
                let ending = Some(Ending::Failed("internal error while breeding".into()));
                let (search, advanced) = catch_unwind(AssertUnwindSafe(|| job.run()))
                    .unwrap_or_else(|_| (None, Advanced { ending, ..Advanced::default() }));
                self.with(|scheduler| scheduler.on_advanced(key, load_id, search, advanced));
            })),
            Effect::Send(..) | Effect::Disconnect(_) | Effect::Write(_) => {}
        }
    }
}
