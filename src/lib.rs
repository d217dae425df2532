//! Aeolia, an island-model optimizer for wind farm layouts, as a library.
//!
//! A [`Study`] names a study file, with any changes to it. A [`Run`] optimizes it on this machine,
//! and a [`Client`] submits it to a cluster's coordinator. Both report [`Progress`], write the
//! result files into a folder, and give an [`Outcome`]. A [`Farm`] scores layouts. The `aeolia`
//! command and the Python module are thin layers over these.
//!
//! ```
//! use aeolia::{Run, Study};
//!
//! let out = tempfile::tempdir()?;
//! let study = Study::new("examples/iea37/16.toml").set("islands.count", "1").generations(2);
//! let outcome = Run::new(study).out(out.path()).threads(1).optimize()?;
//!
//! let best = outcome.summary().and_then(|summary| summary.best.as_ref()).expect("it is feasible");
//! assert!(best.get("aep_gwh") > Some(390.0));
//! assert!(out.path().join("best.csv").exists());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]

// The commands use the library as an outside program would.
extern crate self as aeolia;

mod cli;
mod client;
mod collector;
mod commands;
mod connection;
mod error;
mod farm;
mod outcome;
mod progress;
mod reader;
mod run;
mod study;

pub use aeolia_results::{Assessment, MetricValues, Status, Summary, SweepTable};
pub use aeolia_worker::{EvaluatorCommand, Evaluators};
#[doc(hidden)]
pub use cli::entry::command_line;
pub use client::{Client, Removal, Submission};
pub use error::{Error, ErrorKind, Result};
pub use farm::Farm;
pub use outcome::Outcome;
pub use progress::Progress;
pub use run::Run;
pub use study::{LayoutCase, Study, check_capacity};
