//! The threads that do tasks.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};

use aeolia_evolve::{Failure, Island};
use aeolia_proto::api::report::Outcome;
use aeolia_proto::api::{Report, ScoringReport, ScoringTask, Task};
use aeolia_wind::SimdPath;
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};

use crate::Config;
use crate::epoch::{self, CaseSlot};
use crate::external::{self, Shared, Slot};
use crate::islands::Held;
use crate::task::TaskControl;

pub(crate) enum Work {
    Evolve(Task, Arc<CaseSlot>, Option<Held>),
    Score(ScoringTask),
}

pub(crate) enum Done {
    /// With its case and the island, if it succeeded.
    Evolved(Report, Option<(u64, Arc<Island>)>),
    Scored(ScoringReport),
}

pub(crate) struct Job {
    pub(crate) work: Work,
    pub(crate) control: Arc<TaskControl>,
    /// Takes the task's id, and its report unless it was not begun.
    pub(crate) done: UnboundedSender<(u64, Option<Done>)>,
}

pub(crate) struct ThreadPool {
    jobs: mpsc::Sender<Job>,
    /// Closes when the last thread has ended.
    alive: UnboundedReceiver<()>,
}

impl ThreadPool {
    pub(crate) fn start(config: &Config) -> std::io::Result<Self> {
        let ((jobs, queue), (life, alive)) = (mpsc::channel::<Job>(), unbounded_channel());
        let (queue, shared) = (Arc::new(Mutex::new(queue)), Shared::new(config.offers.clone()));
        for number in 0..config.threads {
            let (queue, life, simd) = (Arc::clone(&queue), life.clone(), config.simd);
            let mut slot = Slot::new(number, Arc::clone(&shared));
            std::thread::Builder::new().name(format!("slot-{number}")).spawn(move || {
                let next = || queue.lock().ok()?.recv().ok();
                while let Some(job) = next() {
                    job.done.send(job.run(simd, &mut slot)).ok();
                }
                drop((slot, life));
            })?;
        }
        Ok(Self { jobs, alive })
    }

    pub(crate) fn add(&self, job: Job) {
        self.jobs.send(job).ok();
    }

    /// Gives the threads a moment to end their evaluators, but does not wait for a long generation.
    pub(crate) async fn stop(mut self) {
        drop(self.jobs);
        tokio::time::timeout(Duration::from_secs(1), self.alive.recv()).await.ok();
    }
}

impl Job {
    fn run(&self, simd: SimdPath, slot: &mut Slot) -> (u64, Option<Done>) {
        match &self.work {
            Work::Evolve(task, case, start) => {
                let started = Instant::now();
                let evolve = || epoch::evolve(task, case, start.as_ref(), &self.control, simd);
                let (island, outcome) = match catching(evolve) {
                    Ok(Ok(None)) => return (task.id, None),
                    Ok(Ok(Some((island, outcome)))) => (Some((task.case, island.into())), outcome),
                    Ok(Err(Failure::Infeasible(cause))) => (None, Outcome::Infeasible(cause)),
                    Ok(Err(Failure::Fault(cause))) | Err(cause) => (None, Outcome::Fault(cause)),
                };
                let (seconds, outcome) = (started.elapsed().as_secs_f64(), Some(outcome));
                (task.id, Some(Done::Evolved(Report { task: task.id, seconds, outcome }, island)))
            }
            Work::Score(task) => {
                let failed =
                    |fault| Some(ScoringReport { task: task.id, fault, ..Default::default() });
                let report = catching(|| external::score(task, &self.control, slot));
                (task.id, report.unwrap_or_else(failed).map(Done::Scored))
            }
        }
    }
}

/// A panic fails its task, and leaves the thread working.
pub(crate) fn catching<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied());
        format!("internal error: {}", text.unwrap_or("unknown"))
    })
}
