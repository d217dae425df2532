//! A coordinator in this process, which serves a state that no other has to one client.

use std::path::{Path, PathBuf};
use std::time::Duration;

use aeolia_coordinator::Coordinator;
use tempfile::TempDir;
use tokio::task::JoinHandle;
use tokio_util::sync::{CancellationToken, DropGuard};

use crate::error::{Error, Result};

/// How often, and how far apart, a state is tried whose holder may only be reading it too.
const ATTEMPTS: u32 = 3;
const PAUSE: Duration = Duration::from_millis(100);

pub(crate) struct Reader {
    pub(crate) access: PathBuf,
    stop: DropGuard,
    serving: JoinHandle<std::result::Result<(), aeolia_coordinator::Error>>,
    _folder: TempDir,
}

impl Reader {
    /// Nothing if another process has the state.
    pub(crate) async fn start(state: &Path) -> Result<Option<Self>> {
        let folder = tempfile::tempdir().map_err(Error::other)?;
        for _ in 0..ATTEMPTS {
            let coordinator = match Coordinator::read(state, folder.path()) {
                Err(aeolia_coordinator::Error::Busy(_)) => {
                    tokio::time::sleep(PAUSE).await;
                    continue;
                }
                started => started?,
            };
            let (access, stop) = (coordinator.access_file().into(), CancellationToken::new());
            let serving = tokio::spawn(coordinator.serve_until(stop.clone().cancelled_owned()));
            return Ok(Some(Self { access, stop: stop.drop_guard(), serving, _folder: folder }));
        }
        Ok(None)
    }

    pub(crate) async fn stop(self) -> Result<()> {
        drop(self.stop);
        Ok(self.serving.await.map_err(Error::other)??)
    }
}
