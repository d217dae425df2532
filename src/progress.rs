//! How far a run has come.

use aeolia_proto::api::{CaseStatus, RunStatus};

/// A run's state at one moment. It is reported one to four times a second.
#[derive(Clone, Copy, Debug)]
pub struct Progress<'a>(pub(crate) &'a RunStatus);

impl<'a> Progress<'a> {
    /// The share of the budget that is used. A case with no fixed budget counts once it has ended.
    pub fn share(self) -> f64 {
        let running = self.0.cases.iter().filter(|case| !case.state().has_ended());
        let running: f64 = running.filter_map(|case| case.share).sum();
        (f64::from(self.0.ended_count) + running) / f64::from(self.0.case_count)
    }

    /// How many cases have ended, and how many there are.
    pub fn cases(self) -> (u32, u32) {
        (self.0.ended_count, self.0.case_count)
    }

    /// Whether nothing more will be computed.
    pub fn has_ended(self) -> bool {
        self.0.state().has_ended()
    }

    /// The generation that every island has completed. A sweep has none.
    pub fn generation(self) -> Option<u64> {
        self.only_case().map(|case| case.generation)
    }

    /// The candidates that an external evaluator has scored, and how many of them it failed on. A
    /// sweep and a built-in model have none.
    pub fn scored(self) -> Option<(u64, u64)> {
        let case = self.only_case().filter(|case| !case.evaluator.is_empty());
        case.map(|case| (case.evaluations, case.failed_evaluations))
    }

    /// The best value so far of each objective, as the search scored it. A sweep has none.
    pub fn best(self) -> impl Iterator<Item = (&'a str, f64)> {
        let best = self.only_case().into_iter().flat_map(|case| &case.best);
        best.map(|metric| (metric.name.as_str(), metric.value))
    }

    /// Over the last few seconds. Under `auto` on a farm, it is an estimate of work.
    pub fn evaluations_per_second(self) -> f64 {
        self.0.evaluations_per_second
    }

    /// What holds the run back, if anything does.
    pub fn notice(self) -> Option<&'a str> {
        Some(self.0.notice.as_str()).filter(|notice| !notice.is_empty())
    }

    fn only_case(self) -> Option<&'a CaseStatus> {
        self.0.cases.first().filter(|_| !self.0.sweep)
    }
}
