//! Showing how a run is going: a bar on a terminal, and log lines elsewhere.

use std::time::{Duration, Instant};

use aeolia::Progress;
use indicatif::{HumanDuration, ProgressDrawTarget, ProgressStyle};

use crate::cli::logs;
use crate::cli::output::{figure, rate};
use crate::cli::terminal::in_one_line;

const STEPS: f64 = 1000.0;

pub(crate) struct ProgressDisplay {
    /// When it was first shown, and the share that was done by then.
    first: Option<(Instant, f64)>,
    next_line: Instant,
    notice: String,
}

/// The best value of each objective, in one line.
pub(crate) fn best<'a>(values: impl Iterator<Item = (&'a str, f64)>) -> String {
    values.map(|(name, value)| format!("{name} {}", figure(value))).collect::<Vec<_>>().join(", ")
}

impl ProgressDisplay {
    pub(crate) fn new() -> Self {
        Self {
            first: None,
            next_line: Instant::now() + Duration::from_secs(1),
            notice: String::new(),
        }
    }

    pub(crate) fn show(&mut self, progress: Progress<'_>) {
        let notice = progress.notice().unwrap_or_default();
        // At first, a worker that was started at the same time may still be connecting.
        if self.notice != notice && (self.first.is_some() || !notice.starts_with("waiting")) {
            notice.clone_into(&mut self.notice);
            progress.notice().inspect(|notice| tracing::warn!("{notice}"));
        }
        let (share, (ended, cases)) = (progress.share(), progress.cases());
        let (started, first_share) = *self.first.get_or_insert((Instant::now(), share));
        let left = (share > first_share)
            .then(|| started.elapsed().as_secs_f64() * (1.0 - share) / (share - first_share));
        let left = left.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());

        let mut parts = match progress.generation() {
            Some(generation) => vec![format!("generation {generation}"), best(progress.best())],
            None => vec![format!("{ended} of {cases} cases")],
        };
        parts.insert(1, format!("{} evaluations/s", rate(progress.evaluations_per_second())));
        match progress.scored() {
            Some((scored, 0)) => parts.insert(1, format!("{scored} evaluations")),
            Some((scored, failed)) => {
                parts.insert(1, format!("{scored} evaluations, {failed} failed"))
            }
            None => {}
        }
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
            bar.set_message(in_one_line(&parts.join(" | ")));
        } else if Instant::now() >= self.next_line && !progress.has_ended() {
            tracing::info!("{}", parts.join(" | "));
            // Lines come less and less often, so that a night's log stays short.
            self.next_line = Instant::now()
                + (started.elapsed() / 5).clamp(Duration::from_secs(2), Duration::from_secs(120));
        }
    }
}

impl Drop for ProgressDisplay {
    fn drop(&mut self) {
        logs::bar().inspect(|bar| bar.finish_and_clear());
    }
}
