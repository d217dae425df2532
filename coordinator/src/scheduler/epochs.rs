//! The events of cases that a built-in model scores: islands out, and their reports in.

use aeolia_proto::api::Report;
use aeolia_proto::api::coordinator_message::Kind;
use aeolia_proto::api::report::Outcome;

use super::active_case::ActiveCase;
use super::island_case::{Conditions, IslandCase};
use super::task::{Task, Work};
use super::{Effect, Scheduler, WorkerId, run};
use crate::record::{CaseKey, Ending, Write};

/// The most work in one task, unless a generation takes longer.
const SLICE_SECONDS: f64 = 0.5;

impl Scheduler {
    /// Changes a case, and withdraws the tasks that it then has no use for.
    pub(super) fn with_islands<T>(
        &mut self,
        key: CaseKey,
        change: impl FnOnce(&mut IslandCase, &mut Vec<Effect>) -> T,
    ) -> Option<T> {
        let case = self.active.get_mut(&key)?.islands_mut()?;
        let answer = change(case, &mut self.effects);
        let (obsolete, has_work) = (std::mem::take(&mut case.obsolete), case.ready() > 0);
        obsolete.into_iter().for_each(|task| self.close_task(task, None));
        self.lively.extend(has_work.then_some(key));
        Some(answer)
    }

    pub(super) fn start_epoch(&mut self, key: CaseKey, island: u32, worker: WorkerId) {
        let Some(case) = self.active[&key].islands() else { return };
        // Under a time limit every island must get many turns, however many islands there are.
        let (record, threads) = (run::case(&self.runs, key), self.threads);
        let turn = |limit: f64| limit / 10.0 * threads as f64 / case.islands() as f64;
        let now = Conditions {
            threads,
            slice_seconds: record.stop.seconds.map_or(SLICE_SECONDS, turn).min(SLICE_SECONDS),
            seconds_left: case.seconds_left(record),
            checkpoint_seconds: self.options.checkpoint_seconds,
            checkpoint_bytes: self.options.checkpoint_bytes,
            is_congested: self.is_congested,
        };
        self.serial += 1;
        let id = self.serial;
        if let Some(slice) = self.with_islands(key, |case, _| case.take_work(island, id, now)) {
            let task =
                Task { key, work: Work::Epoch(slice), holders: Vec::new(), turns: 1, since: 0.0 };
            self.open_task(id, task);
            self.hand_out(id, worker);
        }
    }

    fn hand_out(&mut self, id: u64, worker: WorkerId) {
        self.lease(id, worker);
        let Task { key, work: Work::Epoch(slice), .. } = self.tasks[&id] else { return };
        self.with_islands(key, |case, effects| {
            effects.push(Effect::Send(worker, Kind::Task(case.message(id, &slice, worker))));
        });
    }

    /// Gives each island that is taking far too long to one more worker, if one is idle. An
    /// evaluator's candidates are never given to two, since each call counts against the budget.
    pub(super) fn duplicate_stragglers(&mut self) {
        if self.free.is_empty() {
            return;
        }
        let late = |(&id, task): (&u64, &Task)| {
            let (case, Work::Epoch(slice)) = (self.active[&task.key].islands()?, &task.work) else {
                return None;
            };
            let usual = case.task_seconds.unwrap_or(4.0 * SLICE_SECONDS);
            let is_late = self.now - task.since > 1.0 + (2 + task.turns) as f64 * usual;
            (task.holders.len() == 1 && is_late).then_some((
                id,
                task.key,
                task.holders[0],
                slice.island,
            ))
        };
        for (id, key, holder, island) in Vec::from_iter(self.tasks.iter().filter_map(late)) {
            let can_help = |worker: &WorkerId| *worker != holder && self.can_take(*worker, key);
            let Some(worker) = self.free.iter().copied().find(can_help) else { continue };
            let is_portable = self.with_islands(key, |case, effects| {
                case.recall(island, effects);
                case.is_portable(island)
            });
            if is_portable == Some(true) {
                self.totals.tasks_duplicated += 1;
                self.hand_out(id, worker);
            }
        }
    }

    pub(crate) fn on_reports(
        &mut self,
        worker: WorkerId,
        reports: impl IntoIterator<Item = Report>,
    ) {
        reports.into_iter().for_each(|report| self.take_report(worker, report));
        self.dispatch();
    }

    fn take_report(&mut self, worker: WorkerId, report: Report) {
        let Some(Task { key, work: Work::Epoch(slice), holders, .. }) =
            self.reported_task(worker, report.task)
        else {
            return;
        };
        let case = self.active[&key].islands().expect("a task's case is loaded");
        let is_state = matches!(report.outcome, Some(Outcome::State(_)));
        let reached = match report.outcome {
            Some(Outcome::State(bytes) | Outcome::Summary(bytes)) => case
                .check(&slice, &bytes, is_state)
                .map_err(|cause| format!("its result is malformed: {cause}")),
            Some(Outcome::Fault(cause)) => Err(cause),
            Some(Outcome::Infeasible(cause)) => return self.end(key, Ending::Infeasible(cause)),
            None => Err("its report is empty".to_owned()),
        };
        let reached = match reached {
            Ok(reached) => reached,
            Err(cause) => return self.on_fault(worker, report.task, cause),
        };
        let seconds = if (0.0..1e9).contains(&report.seconds) { report.seconds } else { 0.0 };
        self.close_task(report.task, Some(worker));
        let evaluations = self.with_islands(key, |case, effects| {
            let home = case.home(slice.island);
            let others = holders.into_iter().filter(|own| *own != worker && Some(*own) != home);
            effects.extend(others.map(|other| case.release(slice.island, other)));
            case.accept(&slice, worker, reached, seconds, effects)
        });
        self.totals.checkpoints += u64::from(is_state);
        self.credit(worker, key.run, evaluations.unwrap_or(0), seconds);
        self.merge_and_stop(key);
    }

    /// Merges the epochs of a case that are complete, and ends it if a stop rule says so.
    pub(super) fn merge_and_stop(&mut self, key: CaseKey) {
        let Some(case) = self.active.get_mut(&key).and_then(ActiveCase::islands_mut) else {
            return;
        };
        let record = run::case_mut(&mut self.runs, key);
        let ending = case.merge_and_stop(record, self.threads, &mut self.effects);
        self.with_islands(key, |_, _| ());
        // The case's clock is stored with its work, and is not worth a commit of its own.
        let is_own = |effect: &Effect| {
            matches!(effect, Effect::Write(
                Write::GlobalArchive(of, _) | Write::Checkpoint(of, ..) | Write::Summary(of, ..)
            ) if *of == key)
        };
        match ending {
            Some(ending) => self.end(key, ending),
            None if self.effects.iter().rev().any(is_own) => self.save(key),
            None => {}
        }
    }
}
