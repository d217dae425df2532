//! Study files and users' data files in, result files out.
//!
//! A [`Study`] is a file with its overrides. It resolves into one [`Case`], or many for a sweep,
//! whose [`Plan`] is all that a worker needs. The [`results`] module turns what a search found into
//! the files that users read, and [`report`], [`figure`] and [`export`] show and convert those.

mod case;
mod container;
mod crs;
mod data;
mod entry;
mod error;
pub mod export;
pub mod figure;
mod files;
mod inspect;
mod layout_file;
mod limits;
mod markup;
mod overrides;
mod plan;
mod reading;
pub mod report;
pub mod results;
mod section;
mod sections;
mod study;
mod sweep;
mod table;
mod text;
mod tree;
mod wish;

pub use case::{Brief, Case, Digest, PackedCase};
pub use crs::Crs;
pub use error::Error;
pub use files::Files;
pub use inspect::{Hints, inspect};
pub use layout_file::read_layout;
pub use overrides::Overrides;
pub use plan::{Domain, External, NamedVariable, Plan, Subject};
pub use study::Study;
pub use text::parse_duration;
