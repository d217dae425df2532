//! The commands, one to a file.

mod bench;
mod cancel;
mod check;
mod completions;
mod coordinator;
mod evaluate;
mod export;
mod fetch;
mod init;
mod inspect;
mod pick;
mod remove;
mod report;
mod run;
mod status;
mod submit;
mod worker;

use aeolia::{Error, Result};

use crate::cli::output::Output;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Init(init::Init),
    Run(run::Run),
    Report(report::Report),
    Pick(pick::Pick),
    Export(export::Convert),
    Evaluate(evaluate::Evaluate),
    Check(check::Check),
    Inspect(inspect::Inspect),
    Bench(bench::Bench),
    Coordinator(coordinator::Serve),
    Worker(worker::Work),
    Submit(submit::Submit),
    Status(status::Status),
    Fetch(fetch::Fetch),
    Cancel(cancel::Cancel),
    Remove(remove::Remove),
    Completions(completions::Completions),
}

impl Command {
    pub(crate) fn execute(self) -> Result<Output> {
        match self {
            Self::Run(command) => block_on(1, command.execute()),
            Self::Init(command) => command.execute(),
            Self::Report(command) => command.execute(),
            Self::Pick(command) => command.execute(),
            Self::Export(command) => command.execute(),
            Self::Completions(command) => command.execute(),
            Self::Evaluate(command) => command.execute(),
            Self::Check(command) => command.execute(),
            Self::Inspect(command) => command.execute(),
            Self::Bench(command) => command.execute(),
            Self::Coordinator(command) => block_on(4, command.execute()),
            Self::Worker(command) => block_on(1, command.execute()),
            Self::Submit(command) => block_on(1, command.execute()),
            Self::Status(command) => block_on(1, command.execute()),
            Self::Fetch(command) => block_on(1, command.execute()),
            Self::Cancel(command) => block_on(1, command.execute()),
            Self::Remove(command) => block_on(1, command.execute()),
        }
    }
}

/// Runs a command with at most this many threads for its network traffic.
pub(crate) fn block_on<T>(threads: usize, command: impl Future<Output = Result<T>>) -> Result<T> {
    let threads = threads.min(std::thread::available_parallelism().map_or(1, usize::from));
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(threads)
        .enable_all()
        .build()
        .map_err(Error::other)?;
    let output = runtime.block_on(command);
    runtime.shutdown_background();
    output
}
