//! Aeolia's coordinator: it holds runs, hands their islands to workers and merges what they find.
//!
//! A [`Coordinator`] is a thin shell of gRPC and SQLite round the scheduler, which is a state
//! machine with no I/O. [`Config`] says how to start one.

mod credentials;
mod dashboard;
mod engine;
mod error;
mod fetch;
mod metrics;
mod record;
mod scheduler;
mod server;
mod service;
mod store;
mod submission;

pub use credentials::Credentials;
pub use dashboard::Dashboard;
pub use error::Error;
pub use server::{Config, Coordinator};
