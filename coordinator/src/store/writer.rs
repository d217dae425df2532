//! The thread that owns the store, so that no task ever waits for the disk.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use tokio::sync::oneshot;

use super::Store;
use crate::Error;
use crate::record::{Row, Write};

/// The longest that a write waits.
const DELAY: Duration = Duration::from_millis(700);

/// The longest that a costly evaluation waits for others to share its commit.
const EVALUATION_DELAY: Duration = Duration::from_millis(10);

/// With nothing to write, this is how often the lock is checked.
const IDLE: Duration = Duration::from_secs(3);

/// The store is behind once checkpoints of this size are waiting.
const BACKLOG_BYTES: usize = 256 << 20;

type Job = Box<dyn FnOnce(&Store) -> Result<(), Error> + Send>;

enum Request {
    /// These belong together, and are never parted by a commit.
    Write(Vec<Write>),
    Commit,
    CommitEvaluations,
    Read(Job),
    Stop,
}

/// A handle to the store's thread. Requests are carried out in the order that they are given.
#[derive(Clone)]
pub(crate) struct StoreWriter {
    requests: mpsc::Sender<Request>,
    /// The bytes of the checkpoints that the thread has yet to take.
    backlog: Arc<AtomicUsize>,
}

fn checkpoint_bytes(writes: &[Write]) -> usize {
    let bytes = |write: &Write| match write {
        Write::Checkpoint(_, _, Some(state)) => state.len(),
        _ => 0,
    };
    writes.iter().map(bytes).sum()
}

impl StoreWriter {
    /// Also gives the thread's end, which comes with [`StoreWriter::stop`] or the first error.
    pub(crate) fn start(store: Store) -> (Self, oneshot::Receiver<Result<(), Error>>) {
        let ((sender, requests), (ended, end)) = (mpsc::channel(), oneshot::channel());
        let writer = Self { requests: sender, backlog: Arc::default() };
        let backlog = Arc::clone(&writer.backlog);
        std::thread::spawn(move || {
            let outcome = serve(&store, &requests, &backlog);
            store.close();
            ended.send(outcome)
        });
        (writer, end)
    }

    pub(crate) fn is_congested(&self) -> bool {
        self.backlog.load(Ordering::Relaxed) > BACKLOG_BYTES
    }

    pub(crate) fn write(&self, writes: Vec<Write>) {
        self.backlog.fetch_add(checkpoint_bytes(&writes), Ordering::Relaxed);
        self.requests.send(Request::Write(writes)).ok();
    }

    /// Commits the evaluations so far as soon as the requests that are waiting have been served.
    pub(crate) fn commit_evaluations(&self) {
        self.requests.send(Request::CommitEvaluations).ok();
    }

    /// Runs `job` on what has been committed, and on every evaluation that has been written.
    pub(crate) fn read(&self, job: impl FnOnce(&Store) -> Result<(), Error> + Send + 'static) {
        self.requests.send(Request::Read(Box::new(job))).ok();
    }

    /// What `job` gives on what has been committed, unless the store has stopped.
    pub(crate) async fn ask<T: Send + 'static>(
        &self,
        job: impl FnOnce(&Store) -> Result<T, Error> + Send + 'static,
    ) -> Option<T> {
        let (sender, answer) = oneshot::channel();
        self.read(|store| job(store).map(|value| drop(sender.send(value))));
        answer.await.ok()
    }

    /// Waits until every write so far is on disk, unless the store has stopped.
    pub(crate) async fn commit(&self) -> Option<()> {
        self.requests.send(Request::Commit).ok();
        self.ask(|_| Ok(())).await
    }

    /// Commits and ends the thread.
    pub(crate) fn stop(&self) {
        self.requests.send(Request::Stop).ok();
    }
}

fn serve(
    store: &Store,
    requests: &mpsc::Receiver<Request>,
    backlog: &AtomicUsize,
) -> Result<(), Error> {
    let mut pending: BTreeMap<Row, Write> = BTreeMap::new();
    let flush = |pending: &mut BTreeMap<Row, Write>| {
        std::mem::take(pending).into_values().try_for_each(|write| store.write(&write))
    };
    let (mut due, mut evaluations_due) = (Instant::now() + IDLE, None);
    let mut checked = Instant::now();
    loop {
        let wait = due.saturating_duration_since(Instant::now());
        let request = requests.recv_timeout(evaluations_due.map_or(wait, |_| Duration::ZERO));
        // The process may have been frozen in the middle of a transaction.
        if checked.elapsed() > DELAY {
            store.check_lock()?;
            checked = Instant::now();
        }
        let (mut commits, mut stops) = (false, false);
        match request {
            Ok(Request::Write(writes)) => {
                backlog.fetch_sub(checkpoint_bytes(&writes), Ordering::Relaxed);
                (commits, due) =
                    (writes.iter().any(Write::is_urgent), due.min(Instant::now() + DELAY));
                for write in writes {
                    match write.row() {
                        Some(Row::Evaluation(..)) => store.write(&write)?,
                        Some(row) => drop(pending.insert(row, write)),
                        None => flush(&mut pending).and_then(|()| store.write(&write))?,
                    }
                }
            }
            Ok(Request::Read(job)) => job(store)?,
            Ok(Request::Commit) => commits = true,
            Ok(Request::CommitEvaluations) => {
                evaluations_due.get_or_insert(Instant::now() + EVALUATION_DELAY);
            }
            Err(RecvTimeoutError::Timeout) => evaluations_due = Some(Instant::now()),
            Ok(Request::Stop) | Err(RecvTimeoutError::Disconnected) => stops = true,
        }
        let now = Instant::now();
        if commits || stops || now >= due {
            flush(&mut pending)?;
            (due, evaluations_due) = (now + IDLE, Some(now));
        }
        // A search finds any evaluation that is ahead of its results, so those can be committed
        // alone.
        if evaluations_due.take_if(|due| now >= *due).is_some() {
            store.commit()?;
        }
        if stops {
            return Ok(());
        }
    }
}
