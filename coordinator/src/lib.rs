//! Aeolia's coordinator: it holds runs, hands their islands to workers and merges what they find.
//!
//! [`Config`] says how to start a [`Coordinator`]. Inside, the gRPC `service` and `work_service` turn
//! calls and workers' messages into events for the `scheduler`, a state machine with no I/O. The `engine`
//! gives it a clock and applies its effects: messages go to workers, and writes to the `store`, one
//! SQLite file with a thread of its own. Results come from the store alone, by
//! `fetch` and `rendering`.
//!
//! With a built-in model, workers evolve whole islands. With an external evaluator they only score
//! candidates, which a `search` on the coordinator breeds.

mod config;
mod credentials;
mod dashboard;
mod engine;
mod error;
mod evaluation_files;
mod fetch;
mod global_archive;
mod metrics;
mod record;
mod rendering;
mod scheduler;
mod search;
mod server;
mod service;
mod standby;
mod store;
mod submission;
mod traffic;
mod work_service;

pub use config::Config;
pub use credentials::Credentials;
pub use dashboard::Dashboard;
pub use error::Error;
pub use scheduler::version_conflict;
pub use server::Coordinator;
pub use submission::fingerprint_of;
