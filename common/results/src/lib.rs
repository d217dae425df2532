//! Result files, and the figures, exports and report that are made from them.
//!
//! [`render()`] takes a case and its [`Findings`], evaluates each member again with the f64 models,
//! and makes the case's files. A [`Folder`] writes them, and a [`SweepTable`] gathers the cases of
//! a sweep. The rest starts from a written folder, and needs no study: a [`Choice`] selects one
//! member of the front, [`export`] converts it, and [`report`] makes the HTML page.
//!
//! ```
//! use aeolia_plan::Bound;
//! use aeolia_results::{Choice, Folder, Rule, SelectionError};
//!
//! let mut choice = Choice::default();
//! choice.rule = Rule::Knee;
//! choice.bounds.push(Bound::new("cost <= 20e6")?);
//! match choice.select(&Folder::new("results/not-run-yet")) {
//!     Ok(chosen) => println!("id {}: {:?} GWh", chosen.id, chosen.metrics.get("aep_gwh")),
//!     Err(SelectionError::Input(error)) => assert_eq!(error.cause(), "there is no such folder"),
//!     Err(other) => return Err(other.into()),
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod as_built;
mod assessment;
mod cable_table;
mod choice;
mod csv_table;
mod csv_writer;
mod evaluation_writer;
mod evaluations;
pub mod export;
pub mod figure;
mod findings;
mod fine_rose;
mod folder;
mod front;
mod fronts;
mod limit_notes;
mod markup;
mod merged;
mod model_gains;
#[doc(hidden)]
pub mod released;
mod render;
mod rendering;
mod rendering_time;
pub mod report;
mod saved;
mod seeds;
mod stored_farm;
mod summary;
mod sweep_row;
mod sweep_table;
mod turbine_names;
mod variables;

pub use assessment::{Assessment, MetricValues, ReceiverResult, TurbineResult};
pub use choice::{Choice, Chosen, Design, Rule, SelectionError};
use csv_table::CsvTable;
#[doc(hidden)]
pub use evaluation_writer::EvaluationWriter;
#[doc(hidden)]
pub use evaluations::{EvaluationRow, EvaluationTable};
pub use findings::{Findings, HistoryRow};
pub use folder::{Folder, FolderError};
#[doc(hidden)]
pub use fronts::Fronts;
use fronts::SweepCases;
pub use render::render;
#[doc(hidden)]
pub use rendering::Rendering;
#[doc(hidden)]
pub use rendering_time::RenderingTime;
use saved::{FolderContents, SavedCase};
use stored_farm::StoredFarm;
pub use summary::{Budget, FineRose, Gain, ModelGain, ObjectiveBest, Status, Summary};
pub use sweep_table::SweepTable;

/// A file's name and its contents.
pub type File = (String, Vec<u8>);
