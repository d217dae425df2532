//! Dialling the coordinator, again and again, until the worker is to stop.

use std::sync::Mutex;
use std::time::Duration;

use aeolia_proto::{Access, AccessError, Backoff, cause_of};
use tokio::time::Instant;
use tokio_util::sync::CancellationToken;
use tonic::Code;

use crate::Config;
use crate::connection::Connection;
use crate::external::reserve_files;
use crate::pool::ThreadPool;

/// Why a worker gives up.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Its access file is not one.
    #[error(transparent)]
    Access(#[from] AccessError),
    /// The coordinator will not have it.
    #[error("{0}")]
    Refused(String),
    /// Its threads cannot be started.
    #[error("cannot start the worker's threads: {0}")]
    Threads(std::io::Error),
    /// Its evaluators would need more open files than are allowed.
    #[error(
        "the evaluators need {needed} open files, and the limit is {limit}\n  help: raise `ulimit -n`, or start several workers with fewer `--threads`"
    )]
    #[non_exhaustive]
    OpenFiles {
        /// The hard limit.
        limit: u64,
        /// Three for each thread, and some to spare.
        needed: u64,
    },
}

/// Since when the worker has had no task, unless it has one.
pub(crate) struct Idleness(Mutex<Option<Instant>>);

impl Idleness {
    pub(crate) fn set(&self, is_idle: bool) {
        let mut since = self.0.lock().expect("no holder panics");
        *since = is_idle.then(|| since.unwrap_or_else(Instant::now));
    }

    async fn exceeds(&self, limit: Option<Duration>) {
        let Some(limit) = limit else { return std::future::pending().await };
        let idle =
            || self.0.lock().expect("no holder panics").map_or(Duration::ZERO, |own| own.elapsed());
        while let Some(left) = limit.checked_sub(idle()) {
            tokio::time::sleep(left).await;
        }
        tracing::info!("stopping, after {} s with no task", limit.as_secs_f64());
    }
}

/// Works until `stop` is cancelled or its idle timeout has passed, and then hands back what it has
/// done.
pub async fn work(config: Config, stop: CancellationToken) -> Result<(), Error> {
    reserve_files(config.threads, config.offers.names().len())
        .map_err(|(limit, needed)| Error::OpenFiles { limit, needed })?;
    let pool = ThreadPool::start(&config).map_err(Error::Threads)?;
    let (stop, idleness) = (stop.child_token(), Idleness(Some(Instant::now()).into()));
    let stop_when_idle = async {
        idleness.exceeds(config.idle_timeout).await;
        stop.cancel();
        std::future::pending().await
    };
    let outcome = tokio::select! {
        outcome = dial_until_stopped(&config, &pool, &idleness, &stop) => outcome,
        never = stop_when_idle => never,
    };
    pool.stop().await;
    outcome
}

async fn dial_until_stopped(
    config: &Config,
    pool: &ThreadPool,
    idleness: &Idleness,
    stop: &CancellationToken,
) -> Result<(), Error> {
    let (mut backoff, mut last_cause, mut has_dialled) = (Backoff::default(), String::new(), false);
    while !stop.is_cancelled() {
        let cause = match Access::read(&config.access) {
            Err(error) if error.is_missing() => {
                format!("{} does not exist yet", config.access.display())
            }
            // On a shared file system, a file that is being replaced can fail to read for a moment.
            Err(error) if has_dialled => error.to_string(),
            Err(error) => return Err(error.into()),
            Ok(access) => {
                has_dialled = true;
                let mut connection = Connection::new(config, pool, idleness);
                let Err(status) = connection.run(&access, stop).await else { break };
                let is_current = || Access::read(&config.access).is_ok_and(|now| now == access);
                if matches!(status.code(), Code::FailedPrecondition | Code::Unauthenticated)
                    && is_current()
                {
                    return Err(Error::Refused(status.message().to_owned()));
                } else if connection.welcomed {
                    (backoff, last_cause) = (Backoff::default(), String::new());
                }
                cause_of(&status)
            }
        };
        if cause != last_cause {
            tracing::warn!("waiting for the coordinator: {cause}");
            last_cause = cause;
        }
        stop.run_until_cancelled(backoff.wait()).await;
    }
    Ok(())
}
