//! Showing how a run is going: a bar on a terminal, and log lines elsewhere.

use std::time::{Duration, Instant};

use aeolia_proto::v1::{CaseStatus, RunStatus};
use indicatif::{HumanDuration, ProgressDrawTarget, ProgressStyle};

use crate::logs;
use crate::output::figure;

const STEPS: f64 = 1000.0;

pub(crate) struct Progress {
    /// When it was first shown, and the share that was done by then.
    first: Option<(Instant, f64)>,
    next_line: Instant,
    notice: String,
}

/// The best value of each objective, in one line.
pub(crate) fn best(case: &CaseStatus) -> String {
    case.best
        .iter()
        .map(|metric| format!("{} {}", metric.name, figure(metric.value)))
        .collect::<Vec<String>>()
        .join(", ")
}

impl Progress {
    pub(crate) fn new() -> Self {
        Self {
            first: None,
            next_line: Instant::now() + Duration::from_secs(1),
            notice: String::new(),
        }
    }

    pub(crate) fn show(&mut self, run: &RunStatus) {
        // At first, a worker that was started at the same time may still be connecting.
        if self.notice != run.notice && (self.first.is_some() || !run.notice.starts_with("waiting"))
        {
            self.notice.clone_from(&run.notice);
            if !run.notice.is_empty() {
                tracing::warn!("{}", run.notice);
            }
        }
        let running =
            run.cases.iter().filter(|case| !case.state().has_ended()).filter_map(|case| case.share);
        let share = (f64::from(run.ended_count) + running.sum::<f64>()) / f64::from(run.case_count);
        let (started, first_share) = *self.first.get_or_insert((Instant::now(), share));
        let left = (share > first_share)
            .then(|| started.elapsed().as_secs_f64() * (1.0 - share) / (share - first_share));
        let left = left.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());

        let mut parts = match &run.cases[..] {
            [case] if !run.sweep => vec![format!("generation {}", case.generation), best(case)],
            _ => vec![format!("{} of {} cases", run.ended_count, run.case_count)],
        };
        parts.insert(1, format!("{:.0} evaluations/s", run.evaluations_per_second));
        parts.extend(left.map(|left| format!("{:#} left", HumanDuration(left))));
        parts.retain(|part| !part.is_empty());

        if let Some(bar) = logs::bar() {
            if bar.is_hidden() {
                bar.set_style(
                    ProgressStyle::with_template("{bar:12.cyan/blue} {wide_msg}")
                        .unwrap_or_else(|_| ProgressStyle::default_bar()),
                );
                bar.set_length(STEPS as u64);
                bar.set_draw_target(ProgressDrawTarget::stderr());
            }
            bar.set_position((share * STEPS) as u64);
            bar.set_message(parts.join(" | "));
        } else if Instant::now() >= self.next_line && !run.state().has_ended() {
            tracing::info!("{}", parts.join(" | "));
            // Lines come less and less often, so that a night's log stays short.
            self.next_line = Instant::now()
                + (started.elapsed() / 5).clamp(Duration::from_secs(2), Duration::from_secs(120));
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        logs::bar().inspect(|bar| bar.finish_and_clear());
    }
}
