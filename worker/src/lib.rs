//! Aeolia's worker: it dials a coordinator, and does the tasks that it is handed.
//!
//! [`work`] runs one with a [`Config`]. Its `connection` puts each task on a thread of the `pool`,
//! which evolves an island for part of an `epoch`, or has an `external` evaluator score candidates.
//! The `islands` that it holds between tasks can be made again, so it may be killed at any time.

mod connection;
mod dialling;
mod epoch;
mod external;
mod islands;
mod pool;
mod released;
mod task;

use std::path::PathBuf;
use std::time::Duration;

use aeolia_wind::SimdPath;
pub use dialling::{Error, work};
pub use external::{EvaluatorCommand, EvaluatorError, Evaluators};
pub use released::{Offer, Offers};

/// Makes a case's result files, each with its name, from what the coordinator has packed.
#[doc(hidden)]
pub type Renderer = fn(&[u8]) -> Option<Vec<(String, Vec<u8>)>>;

/// How to run a worker.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Config {
    /// The access file, which is read again for each attempt to connect.
    pub access: PathBuf,
    /// What the coordinator calls it.
    pub name: String,
    /// How many tasks it works on at once.
    pub threads: usize,
    /// The external evaluators that it can run.
    pub offers: Evaluators,
    /// The instruction set for the wake kernels.
    pub simd: SimdPath,
    /// It stops once it has had no task for this long, with or without a coordinator.
    pub idle_timeout: Option<Duration>,
    /// This crate leaves out the code for result files, so a program that has it passes it in.
    #[doc(hidden)]
    pub renderer: Option<Renderer>,
}

impl Config {
    /// The defaults: as many threads as affinity, cgroups and Slurm allow, and the fastest
    /// instructions.
    pub fn new(access: impl Into<PathBuf>) -> Self {
        let allowed = std::thread::available_parallelism().map_or(1, usize::from);
        let allocated = std::env::var("SLURM_CPUS_PER_TASK").ok().and_then(|own| own.parse().ok());
        Self {
            access: access.into(),
            name: format!(
                "{}-{}",
                gethostname::gethostname().to_string_lossy(),
                std::process::id()
            ),
            threads: allocated.unwrap_or(allowed).clamp(1, allowed),
            offers: Evaluators::default(),
            simd: SimdPath::fastest(),
            idle_timeout: None,
            renderer: None,
        }
    }
}
