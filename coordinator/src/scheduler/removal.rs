//! Deleting a run.

use super::{Effect, Scheduler};
use crate::record::Write;

/// Why a run is not removed.
#[derive(Debug, PartialEq)]
pub(crate) enum Refusal {
    Unknown,
    Open,
}

impl Scheduler {
    /// Gives the run's name. One that has not ended is only removed by `force`.
    pub(crate) fn on_remove(&mut self, run: u64, force: bool) -> Result<String, Refusal> {
        if self.is_open(run) && !force {
            return Err(Refusal::Open);
        }
        self.on_cancel(run);
        let removed = self.runs.remove(&run).ok_or(Refusal::Unknown)?;
        self.parked.retain(|_, (key, _)| key.run != run);
        self.effects.push(Effect::Write(Write::Remove(run)));
        tracing::info!(run, name = removed.record.name, "run removed");
        Ok(removed.record.name)
    }
}
