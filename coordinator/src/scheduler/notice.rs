//! Saying what holds a run back.

use super::active_case::ActiveCase;
use super::run::Run;
use super::versions::version_conflict;
use super::worker::Worker;
use super::{Scheduler, WorkerId};
use crate::record::CaseKey;

/// The share of threads that may idle for want of candidates, and the time that it is averaged
/// over.
const IDLE_SHARE: f64 = 0.2;
const IDLE_SECONDS: f64 = 5.0;
/// Evaluations differ in length, so it takes this many in flight to keep one thread busy.
const CANDIDATES_PER_THREAD: f64 = 1.8;

/// The first and the last line of a cause that may end in a program's stderr.
fn in_one_line(cause: &str) -> String {
    match cause.split_once('\n') {
        Some((first, rest)) => {
            format!("{first} ({})", rest.lines().last().unwrap_or_default().trim())
        }
        None => cause.to_owned(),
    }
}

impl Scheduler {
    pub(super) fn notice(&self, id: u64, run: &Run) -> Option<String> {
        if run.open == 0 {
            return None;
        }
        let queued = run.queues.iter().filter(|(_, queue)| !queue.is_empty());
        let active = || self.active_cases_of(id).map(|(_, case)| case);
        let needed = queued.filter_map(|(name, _)| name.as_ref());
        let mut needed = Vec::from_iter(needed.chain(active().filter_map(ActiveCase::evaluator)));
        needed.dedup();
        let is_stuck = |case: &ActiveCase| match case {
            ActiveCase::Islands(case) => {
                self.workers.iter().all(|(&id, worker)| case.faults.excludes(id) || worker.leaving)
            }
            ActiveCase::Scoring(_) => false,
        };
        let is_preferred =
            |other: &Run| other.running > 0 && other.record.priority > run.record.priority;
        let replayed =
            |case: &ActiveCase| case.islands().filter(|_| !run.record.sweep)?.replays_to();
        if let Some(notice) = needed.into_iter().find_map(|name| self.evaluator_notice(run, name)) {
            Some(notice)
        } else if self.workers.is_empty() {
            Some("waiting: no worker is connected".into())
        } else if active().any(is_stuck) {
            Some("waiting: its tasks fail on every worker that is left".into())
        } else if run.running == 0 && self.runs.values().any(is_preferred) {
            Some("waiting: runs of a higher priority have every thread".into())
        } else if let Some(generation) = active().find_map(replayed) {
            Some(format!("repeating lost work, from the checkpoints up to generation {generation}"))
        } else {
            self.idle_notice(id, run)
        }
    }

    fn evaluator_notice(&self, run: &Run, name: &String) -> Option<String> {
        let able = || self.workers.iter().filter(|(_, worker)| worker.offers(Some(name)));
        let trouble = |(&id, worker): (&WorkerId, &Worker)| {
            let wanted = run.record.evaluator_versions.get(name);
            let cause = match run.other_version(id, name).zip(wanted) {
                Some(((found, _), wanted)) => version_conflict(name, wanted, found),
                None if worker.is_suspended(name) => worker.suspensions[name].cause.clone(),
                None => return None,
            };
            Some(format!("on {}, {}", worker.name, in_one_line(&cause)))
        };
        let troubled = Vec::from_iter(able().filter_map(trouble));
        Some(match (troubled.len(), able().count()) {
            (_, 0) => format!(
                "waiting: no worker offers the evaluator `{name}`; start one with `--evaluator {name}=COMMAND`"
            ),
            (0, _) => return None,
            (some, all) if some == all => {
                format!("waiting: the evaluator `{name}` works on no worker; {}", troubled[0])
            }
            (some, all) => {
                format!("work is held back from {some} of {all} workers; {}", troubled[0])
            }
        })
    }

    /// Why a worker is given less work than it has threads for.
    pub(super) fn worker_notice(&self, id: WorkerId, worker: &Worker) -> Option<String> {
        let mut open = self.runs.iter().filter(|(_, run)| run.open > 0);
        let other_version = open.find_map(|(number, run)| {
            let (name, _) =
                run.other_versions.iter().find(|(_, workers)| workers.contains_key(&id))?;
            Some(format!("its evaluator `{name}` is not of the version that run {number} has"))
        });
        worker.suspensions.values().next().map(|own| in_one_line(&own.cause)).or(other_version)
    }

    /// Whether every open case is in memory, so that no more work could be found for idle threads.
    fn is_all_loaded(&self) -> bool {
        self.active.len() == self.runs.values().map(|run| run.open).sum::<usize>()
    }

    fn idle_notice(&self, id: u64, run: &Run) -> Option<String> {
        let capacity: usize = self.active.values().map(ActiveCase::capacity).sum();
        let Some(case) = self.active_cases_of(id).find_map(|(_, case)| case.scoring()) else {
            let threads = self.threads;
            return (self.is_all_loaded() && threads > capacity).then(|| {
                format!("more threads ({threads}) than islands ({capacity}), so some are idle; raise `islands.count` to use them")
            });
        };
        let threads = self.threads_for(&case.evaluator).0;
        let is_idle =
            threads > capacity || run.idle_with.is_some_and(|idle_with| threads >= idle_with);
        let advised = ((CANDIDATES_PER_THREAD * threads as f64) as usize)
            .max(case.in_flight + 1)
            .next_multiple_of(case.generation_size);
        (is_idle && self.is_all_loaded()).then(|| {
            format!(
                "some of the {threads} threads are idle, since at most {} candidates are in flight; raise `search.in_flight` to {advised} to use them",
                case.in_flight
            )
        })
    }

    /// The threads on which an evaluator works, and how many of those have a task.
    fn threads_for(&self, evaluator: &String) -> (usize, usize) {
        let able = self.workers.values().filter(|worker| worker.offers(Some(evaluator)));
        able.filter(|worker| !worker.is_suspended(evaluator)).fold((0, 0), |(all, busy), worker| {
            (all + worker.threads, busy + worker.tasks.len().min(worker.threads))
        })
    }

    /// Averages, for each run, the share of threads that wait for its slowest candidates.
    pub(super) fn watch_idle_threads(&mut self, seconds: f64) {
        let is_all_loaded = self.is_all_loaded();
        let open = self.runs.iter().filter(|(_, run)| run.open > 0).map(|(id, _)| *id);
        for id in Vec::from_iter(open.filter(|_| is_all_loaded)) {
            let cases =
                self.active.range(CaseKey::all_of(id)).filter_map(|(_, case)| case.scoring());
            let Some(case) =
                cases.into_iter().find(|case| !case.is_draining && !case.tasks.is_empty())
            else {
                continue;
            };
            let (threads, busy) = self.threads_for(&case.evaluator);
            // A few threads idle only if scoring is quicker than breeding, which no key would help.
            let is_many = 8 * threads > case.in_flight;
            let idle = if is_many { 1.0 - busy as f64 / threads as f64 } else { 0.0 };
            self.runs.entry(id).and_modify(|run| {
                run.idle_share += (idle - run.idle_share) * (seconds / IDLE_SECONDS).min(1.0);
                run.idle_with = run.idle_with.or((run.idle_share > IDLE_SHARE).then_some(threads));
            });
        }
    }
}
