//! A count per second, over the last few seconds.

/// The time over which the past fades.
const MEMORY_SECONDS: f64 = 3.0;

#[derive(Debug, Default)]
pub(super) struct Rate {
    count: f64,
    seconds: f64,
    updated: f64,
}

impl Rate {
    pub(super) fn add(&mut self, count: u64) {
        self.count += count as f64;
    }

    pub(super) fn update(&mut self, now: f64) {
        let passed = now - std::mem::replace(&mut self.updated, now);
        let fade = MEMORY_SECONDS / (MEMORY_SECONDS + passed);
        // The clock starts with the first count, so that a rate does not creep up from zero.
        self.count *= fade;
        self.seconds = if self.count > 1e-3 { (self.seconds + passed) * fade } else { 0.0 };
    }

    pub(super) fn per_second(&self) -> f64 {
        if self.seconds > 0.0 { self.count / self.seconds.max(0.5) } else { 0.0 }
    }
}
