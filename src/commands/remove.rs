//! `aeolia remove`.

use aeolia::{Client, Error, Removal, Result};
use indicatif::DecimalBytes;
use serde_json::json;

use crate::cli::output::Output;
use crate::cli::source::SourceArgs;
use crate::cli::terminal::in_one_line;

/// Delete runs from a coordinator, and return their space
///
/// Results that have been fetched stay where they are.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  aeolia remove 3 4 --access /shared/aeolia/access.toml")]
pub(crate) struct Remove {
    /// The runs' numbers, or their names for the latest of each
    #[arg(required_unless_present = "ended", value_name = "RUN")]
    runs: Vec<String>,
    /// Every run that has ended
    #[arg(long, conflicts_with = "runs")]
    ended: bool,
    /// Even if they have not ended
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    source: SourceArgs,
}

impl Remove {
    pub(super) async fn execute(self) -> Result<Output> {
        let removals = self.source.with(async |client| {
            let mut removals = Vec::new();
            for run in choose(client, &self.runs, self.force).await? {
                removals.push(client.remove(run, self.force).await?);
            }
            Ok(removals)
        });
        let removals: Vec<Removal> = removals.await?;
        let line = |own: &Removal| format!("Removed run {}, {}\n", own.run, in_one_line(&own.name));
        let sizes = match removals.first().zip(removals.last()) {
            Some((first, last)) => format!(
                "The store went from {} to {}",
                DecimalBytes(first.bytes_before),
                DecimalBytes(last.bytes_after)
            ),
            None => "No run has ended".into(),
        };
        let text = removals.iter().map(line).collect::<String>() + &sizes;
        Ok(Output::new(text, json!({ "removed": removals })))
    }
}

/// The runs that are `named`, or else all that have ended. One wrong name removes none.
async fn choose(client: &mut Client, named: &[String], force: bool) -> Result<Vec<u64>> {
    let runs = client.status(None).await?.runs;
    let ended = runs.iter().filter(|run| named.is_empty() && run.state().has_ended());
    let mut chosen = std::collections::BTreeSet::from_iter(ended.map(|run| run.run));
    for name in named {
        let number = client.find_run(Some(name)).await?;
        let (cause, hint) = match runs.iter().find(|run| run.run == number) {
            None => (format!("there is no run {number}"), "`aeolia status` lists the runs"),
            Some(run) if !run.state().has_ended() && !force => {
                (format!("run {number} has not ended"), "cancel it first, or add `--force`")
            }
            Some(_) => {
                chosen.insert(number);
                continue;
            }
        };
        return Err(Error::input(format!("{cause}, so nothing is removed\n  help: {hint}")));
    }
    Ok(chosen.into_iter().collect())
}
