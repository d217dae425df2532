//! Aeolia's gRPC API, and what it takes to reach it.
//!
//! The messages and services are in [`v1`]. An [`Access`] file holds all that a client needs, and
//! opens a [`Link`] to the coordinator.

mod access;
mod backoff;
mod link;
mod pin;

pub use access::{Access, AccessError};
pub use backoff::Backoff;
pub use link::{Client, Link, is_passing};

/// The generated types.
pub mod v1 {
    tonic::include_proto!("aeolia.v1");
}

/// The .proto files in compiled form, for reflection.
pub const DESCRIPTORS: &[u8] = tonic::include_file_descriptor_set!("descriptors");

/// The most bytes in one message.
pub const MESSAGE_LIMIT: usize = 512 << 20;

/// The release, which a worker and its coordinator must share.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

impl v1::State {
    /// Its name in result files and in JSON.
    pub fn name(self) -> String {
        self.as_str_name().trim_start_matches("STATE_").to_lowercase()
    }

    /// Whether nothing more will be computed.
    pub fn has_ended(self) -> bool {
        !matches!(self, Self::Waiting | Self::Running)
    }
}

fn state_by_name<S: serde::Serializer>(state: &i32, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&v1::State::try_from(*state).unwrap_or_default().name())
}
