//! The thread that owns the store, so that no task ever waits for the disk.

use std::collections::BTreeMap;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use tokio::sync::oneshot;

use super::Store;
use crate::Error;
use crate::record::{Row, Write};

/// The longest that a write waits, and so about the most work that a crash can undo.
const DELAY: Duration = Duration::from_millis(700);

type Job = Box<dyn FnOnce(&Store) -> Result<(), Error> + Send>;

enum Order {
    /// These belong together, and are never parted by a commit.
    Write(Vec<Write>),
    Commit,
    Read(Job),
    Stop,
}

/// The way to the store. Orders are carried out in the order that they are given.
#[derive(Clone)]
pub(crate) struct Keeper(mpsc::Sender<Order>);

impl Keeper {
    /// Also gives the thread's end, which comes with [`Keeper::stop`] or the first error.
    pub(crate) fn start(store: Store) -> (Self, oneshot::Receiver<Result<(), Error>>) {
        let ((sender, orders), (ended, end)) = (mpsc::channel(), oneshot::channel());
        std::thread::spawn(move || ended.send(keep(store, &orders)));
        (Self(sender), end)
    }

    pub(crate) fn write(&self, writes: Vec<Write>) {
        // A submission is the only thing to change a case that is not in memory.
        let is_submission = writes.iter().any(|write| matches!(write, Write::Run(..)));
        self.0.send(Order::Write(writes)).ok();
        if is_submission {
            self.0.send(Order::Commit).ok();
        }
    }

    /// Runs `job` on what has been committed.
    pub(crate) fn read(&self, job: impl FnOnce(&Store) -> Result<(), Error> + Send + 'static) {
        self.0.send(Order::Read(Box::new(job))).ok();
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
        self.0.send(Order::Commit).ok();
        self.ask(|_| Ok(())).await
    }

    /// Commits and ends the thread.
    pub(crate) fn stop(&self) {
        self.0.send(Order::Stop).ok();
    }
}

fn keep(mut store: Store, orders: &mpsc::Receiver<Order>) -> Result<(), Error> {
    let mut pending: BTreeMap<Row, Write> = BTreeMap::new();
    let mut due = Instant::now() + DELAY;
    loop {
        let order = match orders.recv_timeout(due.saturating_duration_since(Instant::now())) {
            Ok(order) => order,
            Err(RecvTimeoutError::Timeout) => Order::Commit,
            Err(RecvTimeoutError::Disconnected) => Order::Stop,
        };
        let (now, last) =
            (matches!(order, Order::Commit | Order::Stop), matches!(order, Order::Stop));
        match order {
            Order::Write(writes) => {
                pending.extend(writes.into_iter().map(|write| (write.row(), write)))
            }
            Order::Read(job) => job(&store)?,
            Order::Commit | Order::Stop => {}
        }
        if now || Instant::now() >= due {
            if !pending.is_empty() {
                store.commit(std::mem::take(&mut pending).into_values())?;
            }
            due = Instant::now() + DELAY;
        }
        if last {
            return Ok(());
        }
    }
}
