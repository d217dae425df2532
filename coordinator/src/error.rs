//! Why a coordinator cannot start or go on.

use std::path::PathBuf;

/// Why a coordinator cannot start or go on.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Its configuration is wrong.
    #[error("{0}")]
    Config(String),
    /// Another process has the state.
    #[error("{}: another coordinator or run is using this state\n  help: wait for it or stop it, or use another folder; `aeolia coordinator --standby` takes over when it ends", .0.display())]
    Busy(PathBuf),
    /// The store cannot be trusted.
    #[error("{}: the store is damaged ({}), and is left as it is\n  help: restore it from a backup, or start again in another folder", .0.display(), .1)]
    Damaged(PathBuf, String),
    /// The store is of a later release.
    #[error("{}: the store has format {}, and this release reads up to {}\n  help: use the release that wrote it, or a later one", .0.display(), .1, crate::store::FORMAT)]
    Newer(PathBuf, i32),
    /// The disk refused.
    #[error("{}: {}\n  help: correct that and start again; the last saved state is whole", .0.display(), .1)]
    Disk(PathBuf, String),
    /// The state was deleted, or taken by another coordinator, while this one was using it.
    #[error("{}: this coordinator has lost its state: {}. It has stopped without saving\n  help: if the state is gone, start again and submit the studies anew", .0.display(), .1)]
    Lost(PathBuf, String),
    /// The network refused.
    #[error("{0}")]
    Network(String),
}
