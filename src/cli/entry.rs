//! The command line as a whole, which the binary and the Python package both run.

use std::ffi::OsString;

use clap::Parser;

use crate::cli::{logs, output};
use crate::commands;

/// A distributed island-model optimizer for wind farm layouts.
#[derive(Parser)]
#[command(
    version,
    after_help = "To begin:\n  aeolia init horns-rev\n  aeolia run horns-rev.toml\n\nExit codes: 0 done, 2 bad input, 3 no feasible layout, 1 anything else."
)]
pub(crate) struct Cli {
    #[command(subcommand)]
    command: commands::Command,
    /// Print one JSON object on stdout
    #[arg(long, global = true, help_heading = "Output")]
    json: bool,
    #[command(flatten)]
    logs: logs::Logs,
}

/// Runs the `aeolia` command with these arguments, of which the first is its name. Gives its exit
/// code.
pub fn command_line(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let Cli { command, json, logs } = Cli::parse_from(arguments);
    logs.start(&command);
    let (failure, output) = match command.execute() {
        Ok(mut output) => (output.failure.take(), Some(output)),
        Err(failure) => (Some(failure), None),
    };
    output::print(output.as_ref(), failure.as_ref(), json);
    failure.map_or(0, |failure| failure.kind().exit_code())
}
