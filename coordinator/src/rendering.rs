//! Making cases' result files: on a worker if scoring the front in f64 takes a while, or else here.

use std::collections::BTreeMap;
use std::sync::Arc;

use aeolia_plan::{Case, DesignSpace};
use aeolia_proto::api::coordinator_message::Kind;
use aeolia_proto::api::{CaseFiles, CoordinatorMessage, File, RenderTask, Rendered};
use aeolia_results::{Findings, Rendering};
use tokio::sync::{mpsc, oneshot};
use tonic::Status;

use crate::engine::{Engine, Outbox};
use crate::fetch;
use crate::record::CaseKey;
use crate::scheduler::WorkerId;
use crate::service::{compute, no_run, stopping};

/// A front with fewer pairs of turbines than this is scored sooner than it could be sent.
const PAIRS: usize = 5_000;
/// How many cases are made at once, if no more workers than this can make them, and otherwise.
const AT_ONCE: [usize; 2] = [8, 64];

struct Renderer {
    threads: u32,
    outbox: Outbox,
    waiting: BTreeMap<u64, oneshot::Sender<Rendered>>,
}

/// The workers that make result files.
#[derive(Default)]
pub(crate) struct Renderers {
    workers: BTreeMap<WorkerId, Renderer>,
    last_task: u64,
}

impl Renderers {
    pub(crate) fn add(&mut self, id: WorkerId, threads: u32, outbox: Outbox) {
        self.workers.insert(id, Renderer { threads, outbox, waiting: BTreeMap::new() });
    }

    /// Its tasks are then done here.
    pub(crate) fn remove(&mut self, id: WorkerId) {
        self.workers.remove(&id);
    }

    pub(crate) fn on_rendered(&mut self, id: WorkerId, rendered: Rendered) {
        let waiting = self.workers.get_mut(&id).and_then(|own| own.waiting.remove(&rendered.task));
        waiting.map(|waiting| waiting.send(rendered));
    }

    fn start(&mut self, input: Vec<u8>) -> Option<oneshot::Receiver<Rendered>> {
        let worker =
            self.workers.values_mut().min_by_key(|own| (own.waiting.len(), !own.threads))?;
        self.last_task += 1;
        let (task, (sender, answer)) =
            (RenderTask { id: self.last_task, input: input.into() }, oneshot::channel());
        worker.outbox.send(Ok(CoordinatorMessage { kind: Some(Kind::Render(task)) })).ok()?;
        worker.waiting.insert(self.last_task, sender);
        Some(answer)
    }
}

fn is_costly(case: &Case, findings: &Findings) -> bool {
    let DesignSpace::Farm(farm) = &case.plan.space else { return false };
    findings.members.len().saturating_mul(farm.turbines.max.saturating_pow(2)) >= PAIRS
}

async fn on_worker(engine: &Arc<Engine>, rendering: &Rendering) -> Option<Vec<File>> {
    engine.with_renderers(|own| own.workers.first_key_value().map(drop))?;
    let input = rendering.encode();
    let Rendered { names, contents, .. } =
        engine.with_renderers(|own| own.start(input))?.await.ok()?;
    let files = names.into_iter().zip(contents).map(|(name, content)| File { name, content });
    Some(Vec::from_iter(files)).filter(|files| !files.is_empty())
}

async fn files_of(engine: Arc<Engine>, key: CaseKey, is_brief: bool) -> Result<CaseFiles, Status> {
    let found = engine.writer.ask(move |store| fetch::findings(store, key)).await;
    let (case, findings) = found.ok_or_else(stopping)?.ok_or_else(|| no_run(key.run))?;
    let is_costly = is_costly(&case, &findings);
    let rendering = Rendering { case, findings, is_brief };
    if is_costly && let Some(files) = on_worker(&engine, &rendering).await {
        return Ok(CaseFiles { number: key.number, files });
    }
    let files = compute(move || rendering.files()).await?.into_iter();
    let files = files.map(|(name, content)| File { name, content: content.into() }).collect();
    Ok(CaseFiles { number: key.number, files })
}

/// Sends the files of these cases in order, until nobody is listening.
pub(crate) async fn send(
    engine: Arc<Engine>,
    keys: impl Iterator<Item = CaseKey>,
    is_brief: bool,
    to: mpsc::Sender<Result<CaseFiles, Status>>,
) {
    let at_once = engine.with_renderers(|own| own.workers.len()).clamp(AT_ONCE[0], AT_ONCE[1]);
    let mut tasks = keys.map(|key| tokio::spawn(files_of(Arc::clone(&engine), key, is_brief)));
    let mut started = std::collections::VecDeque::from_iter(tasks.by_ref().take(at_once));
    while let Some(task) = started.pop_front() {
        if to.send(task.await.unwrap_or_else(|_| Err(stopping()))).await.is_err() {
            return;
        }
        started.extend(tasks.next());
    }
}
