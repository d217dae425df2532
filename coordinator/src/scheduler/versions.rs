//! Keeping a run to one version of each evaluator.

use aeolia_proto::api::ScoringReport;

use super::run::Run;
use super::{Effect, Scheduler, WorkerId};
use crate::record::{CaseKey, Ending, Write};

/// A worker with another version is asked again after this long, in case its program has changed.
const RECHECK_SECONDS: f64 = 5.0;

/// Why scores of the version `found` cannot join those of the version `wanted`.
#[doc(hidden)]
pub fn version_conflict(evaluator: &str, wanted: &str, found: &str) -> String {
    let found = match found {
        "" => "no version".to_owned(),
        found => format!("version `{found}`"),
    };
    format!(
        "the evaluator `{evaluator}` declares {found}, and the scores so far are of version `{wanted}`\n  \
        help: go back to that version, start a new run, or add `--force` to mix the two"
    )
}

impl Run {
    /// The version that a worker's evaluator last declared, if that is not the run's, and when.
    pub(super) fn other_version(
        &self,
        worker: WorkerId,
        evaluator: &str,
    ) -> Option<&(String, f64)> {
        self.other_versions.get(evaluator)?.get(&worker)
    }

    pub(super) fn admits_version_of(&self, worker: WorkerId, evaluator: &str, now: f64) -> bool {
        self.other_version(worker, evaluator).is_none_or(|(_, time)| now > time + RECHECK_SECONDS)
    }
}

impl Scheduler {
    /// Whether a report is of the run's version. The first that is declared with a score becomes
    /// that.
    pub(super) fn check_version(
        &mut self,
        key: CaseKey,
        worker: WorkerId,
        report: &ScoringReport,
    ) -> bool {
        let Some(evaluator) = self.active.get(&key).and_then(|case| case.evaluator()).cloned()
        else {
            return false;
        };
        let run = self.runs.get_mut(&key.run).expect("a case has a run");
        let (versions, found) = (&mut run.record.evaluator_versions, &report.version);
        let Some(wanted) = versions.get(&evaluator) else {
            if !found.is_empty() && report.results.iter().any(|result| result.cause.is_empty()) {
                versions.insert(evaluator, found.clone());
                self.effects.push(Effect::Write(Write::Run(key.run, run.record.clone())));
            }
            return true;
        };
        let others = run.other_versions.entry(evaluator.clone()).or_default();
        if wanted == found {
            others.remove(&worker);
            run.is_resuming = false;
            return true;
        } else if !report.fault.is_empty() && report.results.is_empty() {
            return true;
        }
        others.insert(worker, (found.clone(), self.now));
        // Later on, a worker of the right version may come back, so the run waits for it.
        let mut able = self.workers.iter().filter(|(_, worker)| worker.offers(Some(&evaluator)));
        if (run.is_resuming || self.options.fails_fast)
            && able.all(|(id, _)| others.contains_key(id))
        {
            let cause = version_conflict(&evaluator, wanted, found);
            let mut open = run.open_numbers();
            open.retain(|number| {
                run.cases[*number as usize - 1].evaluator.as_ref() == Some(&evaluator)
            });
            for number in open {
                self.end(CaseKey { number, ..key }, Ending::Failed(cause.clone()));
            }
        }
        false
    }
}
