//! Waiting for a store that another process has.

use std::time::Duration;

use crate::service::compute;
use crate::store::{self, Purpose, Store};
use crate::{Config, Error};

const POLL: Duration = Duration::from_millis(200);
/// The ports of a process that has just ended may close a moment after its lock.
const PORTS_CLOSING: Duration = Duration::from_millis(100);

/// Opens the store. Any coordinator waits for a command that is only reading it, and a standby for
/// another coordinator too.
pub(crate) async fn open_store(config: &Config) -> Result<Store, Error> {
    let (mut purpose, mut last_owner) = (Purpose::Serve, None);
    loop {
        let (state, had_store) = (config.state.clone(), last_owner.is_some());
        if had_store && !config.state.exists() {
            return Err(Error::Lost(state, "it has been deleted or moved".into()));
        }
        let opened = compute(move || Store::open(&state, purpose)).await;
        let busy = match opened.map_err(|status| Error::Network(status.message().into()))? {
            Err(busy @ Error::Busy(_)) => busy,
            Ok(store) if purpose == Purpose::TakeOver => {
                tracing::info!("taking over");
                tokio::time::sleep(PORTS_CLOSING).await;
                return Ok(store);
            }
            opened => return opened,
        };
        let owner = store::owner(&config.state).unwrap_or_else(|| "another process".into());
        if !store::is_reader(&owner) {
            purpose = if config.standby { Purpose::TakeOver } else { return Err(busy) };
        }
        if last_owner.as_ref() != Some(&owner) {
            tracing::info!("standing by: the state is held by {owner}");
        }
        last_owner = Some(owner);
        tokio::time::sleep(POLL).await;
    }
}
