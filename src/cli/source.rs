//! Where a command finds runs: on a coordinator, or in a state that none is serving.

use std::path::{Path, PathBuf};

use aeolia::{Client, Result};
use aeolia_coordinator::Config;
use aeolia_proto::Access;
use aeolia_results::{Folder, Fronts};

use crate::commands::block_on;

#[derive(clap::Args)]
pub(crate) struct SourceArgs {
    /// The coordinator's access file
    #[arg(long, value_name = "FILE", env = "AEOLIA_ACCESS", required_unless_present = "state")]
    access: Option<PathBuf>,
    /// A coordinator's state folder, or the folder of a run; no coordinator need be running
    #[arg(long, value_name = "DIR")]
    state: Option<PathBuf>,
    #[arg(skip)]
    pub(crate) lacks_case_folders: bool,
}

fn has_store(folder: &Path) -> bool {
    Config::new(folder).has_store()
}

impl SourceArgs {
    /// Takes the state beside the access file, if there is one and its coordinator cannot be reached.
    pub(crate) async fn or_state_beside(mut self) -> Self {
        if let (Some(access), None) = (&self.access, &self.state)
            && let Some(state) = access.parent().filter(|folder| has_store(folder))
            && let Ok(access) = Access::read(access)
            && access.connect().await.is_err()
        {
            self.state = Some(Path::new(".").join(state));
        }
        self
    }

    /// What `command` gives with a client of those runs.
    pub(crate) async fn with<T>(
        self,
        command: impl AsyncFnOnce(&mut Client) -> Result<T>,
    ) -> Result<T> {
        let mut client = match self.state {
            Some(run) if has_store(&run.join("state")) => {
                Client::of_state(&run.join("state")).await?
            }
            Some(state) => Client::of_state(&state).await?,
            None => Client::new(self.access.unwrap_or_default()),
        };
        client = client.case_folders(!self.lacks_case_folders);
        let answer = command(&mut client).await;
        client.close().await.and(answer)
    }
}

/// The folder to read results from, for one that the user has named. If that has a state which no
/// coordinator is serving, and no finished results, the results so far are written first. Those of a
/// bare state folder go into its `results`. With a `case`, its folder is written.
pub(crate) fn results_in(folder: &Path, case: Option<u32>) -> Result<Folder> {
    let (state, out) = match has_store(folder) {
        true => (folder.into(), Folder::new(folder.join("results"))),
        false => (folder.join("state"), Folder::new(folder)),
    };
    let is_due = case.is_some() || state == folder || out.is_unfinished();
    if has_store(&state) && is_due {
        let lacks_case_folders = matches!(Fronts::read(&out), Ok(Some(_)));
        let source = SourceArgs { access: None, state: Some(state), lacks_case_folders };
        let is_own = out.path() == folder;
        block_on(
            1,
            source.with(async |client| write_results(client, out.path(), case, is_own).await),
        )?;
    }
    Ok(out)
}

/// In a run's `own` folder, the run is the state's last.
async fn write_results(
    client: &mut Client,
    out: &Path,
    case: Option<u32>,
    own: bool,
) -> Result<()> {
    // The command that follows a run writes its files.
    if own && case.is_none() && !client.holds_state() {
        return Ok(());
    }
    let runs = client.status(None).await?.runs;
    let run = match &runs[..] {
        [] if own => return Ok(()),
        [.., last] if own || runs.len() == 1 => last.run,
        _ => {
            let hint = "`aeolia fetch RUN --state DIR` writes the results of one";
            return Err(aeolia::Error::input(format!(
                "the state has {} runs\n  help: {hint}",
                runs.len()
            )));
        }
    };
    match case {
        Some(case) => client.fetch_cases(run, out, &[case]).await,
        None => {
            tracing::info!("writing the results so far into {}", out.display());
            client.fetch(run, out).await.map(drop)
        }
    }
}
