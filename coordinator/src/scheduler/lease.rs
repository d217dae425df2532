//! Workers, and the tasks that they hold for as long as they are heard from.

use aeolia_proto::api::coordinator_message::Kind;
use aeolia_proto::api::{Hello, Leave, Welcome};

use super::task::{Task, Work};
use super::worker::Worker;
use super::{Effect, Scheduler, WorkerId};
use crate::record::{CaseKey, Ending};

/// How many [`Event`]s are remembered.
const EVENTS: usize = 100;

/// A worker's coming or going.
#[derive(Clone, serde::Serialize)]
pub(crate) struct Event {
    worker: WorkerId,
    name: String,
    /// `joined`, `left` or `lost`.
    what: &'static str,
    seconds_ago: f64,
}

impl Scheduler {
    pub(crate) fn on_new_worker(&mut self, hello: Hello) -> WorkerId {
        self.last_worker += 1;
        let (id, worker) = (self.last_worker, Worker::new(hello, self.now));
        tracing::info!(worker = id, name = worker.name, threads = worker.threads, "worker joined");
        self.note(id, &worker.name, "joined");
        self.threads += worker.threads;
        self.workers.insert(id, worker);
        self.free.insert(id);
        self.effects.push(Effect::Send(
            id,
            Kind::Welcome(Welcome { worker: id, lease_seconds: self.options.lease_seconds }),
        ));
        self.dispatch();
        id
    }

    pub(crate) fn on_heartbeat(&mut self, id: WorkerId) {
        self.workers.entry(id).and_modify(|worker| worker.heard = self.now);
    }

    pub(crate) fn on_leaving(&mut self, id: WorkerId) {
        self.workers.entry(id).and_modify(|worker| worker.leaving = true);
        self.recall_islands(id);
        self.effects.push(Effect::Send(id, Kind::Dismiss(Leave {})));
    }

    pub(crate) fn on_remove_worker(&mut self, id: WorkerId) {
        let Some(worker) = self.workers.remove(&id) else { return };
        self.threads -= worker.threads;
        self.free.remove(&id);
        self.note(id, &worker.name, if worker.leaving { "left" } else { "lost" });
        if worker.leaving {
            tracing::info!(worker = id, name = worker.name, "worker left");
        } else {
            tracing::warn!(
                worker = id,
                name = worker.name,
                tasks = worker.tasks.len(),
                "worker lost"
            );
            self.totals.workers_lost += 1;
        }
        for task in worker.tasks {
            self.totals.tasks_lost += 1;
            if let Some((key, unit)) = self.take_back(task, id)
                && let Some(case) = self.active.get_mut(&key).filter(|_| !worker.leaving)
                && let Some(cause) = case.faults().note_loss(unit)
            {
                self.end(key, Ending::Failed(cause));
            }
        }
        self.lose_islands(id);
        if self.workers.is_empty() && self.runs.values().any(|run| run.open > 0) {
            tracing::info!("no worker is connected; runs wait for one");
        }
        self.effects.push(Effect::Disconnect(id));
        self.dispatch();
    }

    fn note(&mut self, worker: WorkerId, name: &str, what: &'static str) {
        let event = Event { worker, name: name.to_owned(), what, seconds_ago: 0.0 };
        self.events.push_front((self.now, event));
        self.events.truncate(EVENTS);
    }

    /// The latest first.
    pub(crate) fn events(&self) -> Vec<Event> {
        let aged =
            |(time, event): &(f64, Event)| Event { seconds_ago: self.now - time, ..event.clone() };
        self.events.iter().map(aged).collect()
    }

    pub(super) fn expire_leases(&mut self) {
        let silent = self
            .workers
            .iter()
            .filter(|(_, worker)| self.now - worker.heard > self.options.lease_seconds);
        for id in silent.map(|(id, _)| *id).collect::<Vec<WorkerId>>() {
            self.on_remove_worker(id);
        }
    }

    pub(super) fn open_task(&mut self, id: u64, task: Task) {
        self.runs.entry(task.key.run).and_modify(|run| run.running += 1);
        self.tasks.insert(id, task);
    }

    /// Makes a worker a holder of an open task.
    pub(super) fn lease(&mut self, id: u64, worker: WorkerId) {
        let (Some(task), Some(holder)) = (self.tasks.get_mut(&id), self.workers.get_mut(&worker))
        else {
            return;
        };
        holder.tasks.insert(id);
        task.holders.push(worker);
        (task.since, task.turns) = (self.now, holder.tasks.len().div_ceil(holder.threads));
        if holder.tasks.len() >= holder.threads {
            self.free.remove(&worker);
        }
    }

    /// Takes a task off a worker's list, and says whether it was there.
    fn relieve(&mut self, id: u64, worker: WorkerId) -> bool {
        let Some(holder) = self.workers.get_mut(&worker) else { return false };
        let was_held = holder.tasks.remove(&id);
        self.free.extend((holder.tasks.len() < holder.threads).then_some(worker));
        self.relieved.push(worker);
        was_held
    }

    /// The task that a report is of, unless the worker no longer holds it.
    pub(super) fn reported_task(&mut self, worker: WorkerId, id: u64) -> Option<Task> {
        self.on_heartbeat(worker);
        let task = self.tasks.get(&id).filter(|task| task.holders.contains(&worker)).cloned();
        self.totals.results_dropped += u64::from(task.is_none());
        task
    }

    /// Takes a task from one holder. If that was the last, its work is first in line again, and the
    /// answer names its island, or the position of its first candidate.
    pub(super) fn take_back(&mut self, id: u64, holder: WorkerId) -> Option<(CaseKey, u64)> {
        self.relieve(id, holder);
        let task = self.tasks.get_mut(&id)?;
        task.holders.retain(|other| *other != holder);
        let Task { key, work, .. } = task.holders.is_empty().then(|| task.clone())?;
        self.close_task(id, None);
        match work {
            Work::Epoch(slice) => {
                self.with_islands(key, |case, _| case.hand_back(slice.island))?;
                Some((key, slice.island.into()))
            }
            Work::Scoring { position, .. } => Some((key, position)),
        }
    }

    /// Ends a task, and withdraws it from every holder but the one who finished it.
    pub(super) fn close_task(&mut self, id: u64, finisher: Option<WorkerId>) {
        let Some(task) = self.tasks.remove(&id) else { return };
        self.runs.entry(task.key.run).and_modify(|run| run.running -= 1);
        if let Work::Scoring { keys, .. } = &task.work {
            for key in keys {
                self.leased.remove(&(task.key.run, *key));
            }
            self.scoring_case(task.key).map(|case| case.tasks.remove(&id));
        }
        for holder in task.holders {
            if self.relieve(id, holder) && Some(holder) != finisher {
                self.effects.push(Effect::Send(holder, Kind::Withdraw(id)));
            }
        }
    }
}
