//! Aeolia's gRPC API, and what it takes to reach it.
//!
//! An [`Access`] file holds a coordinator's address, certificate and token, and opens a [`Link`] to
//! it. The .proto files grow from release to release, but a new field would break Rust programs
//! that build or match the generated types. So [`v1`] holds them as they were first released, which
//! every later coordinator still serves. For the later fields, generate types from the .proto
//! files.

mod access;
#[doc(hidden)]
pub mod api;
mod backoff;
mod certificate;
mod link;
mod released;

pub use access::{Access, AccessError};
pub use backoff::Backoff;
pub use link::{ApiClient, Link, cause_of, is_transient};
pub use released::{Client, is_passing, v1};

/// The .proto files in compiled form, for reflection.
pub const DESCRIPTORS: &[u8] = tonic::include_file_descriptor_set!("descriptors");

/// The most bytes in one message.
pub const MESSAGE_LIMIT: usize = 512 << 20;

/// The most bytes in flight on a stream, each way. A keep-alive ping may wait behind that many,
/// so a larger window would break slower networks: this one allows 300 kbit/s.
#[doc(hidden)]
pub const WINDOW: u32 = 256 << 10;

/// The same for a whole connection. A client leaves some streams unread while it reads another, and
/// those must not take all of it.
#[doc(hidden)]
pub const CONNECTION_WINDOW: u32 = 64 * WINDOW;

/// The release, which a worker and its coordinator must share.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
