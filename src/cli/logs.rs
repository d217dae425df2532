//! Log lines on stderr.

use std::io::{self, IsTerminal, Write};
use std::sync::OnceLock;

use indicatif::ProgressBar;
use tracing::Level;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::fmt::format::debug_fn;
use tracing_subscriber::prelude::*;

use crate::cli::terminal::printable;
use crate::commands::Command;

/// The bar that log lines must make way for. There is none unless stderr is a terminal.
static BAR: OnceLock<ProgressBar> = OnceLock::new();

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct Logs {
    /// How to write log lines
    #[arg(
        long,
        global = true,
        env = "AEOLIA_LOG_FORMAT",
        default_value = "text",
        value_name = "FORMAT"
    )]
    log_format: Format,
    /// The least that is logged: error, warn, info or debug
    #[arg(
        long,
        global = true,
        env = "AEOLIA_LOG_LEVEL",
        default_value = "info",
        value_name = "LEVEL"
    )]
    log_level: Level,
}

/// Text is made printable field by field, since its lines have colours of their own.
struct Stderr(Format);

impl Write for Stderr {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let json = (self.0 == Format::Json).then(|| printable(&String::from_utf8_lossy(bytes)));
        let line = json.as_ref().map_or(bytes, String::as_bytes);
        let write = || io::stderr().write_all(line).map(|()| bytes.len());
        BAR.get().map_or_else(write, |bar| bar.suspend(write))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Logs {
    pub(crate) fn start(&self, command: &Command) {
        // Where a coordinator or a worker is part of another command, its coming and going is no news.
        let in_process = !matches!(command, Command::Coordinator(_) | Command::Worker(_));
        let has_times = !in_process || matches!(command, Command::Submit(_));
        // Only Aeolia's own lines are let through, so no library can log a header with the token.
        let mut targets = Targets::new().with_target("aeolia", self.log_level);
        if in_process && self.log_level == Level::INFO {
            targets = targets
                .with_target("aeolia_coordinator", Level::ERROR)
                .with_target("aeolia_worker", Level::WARN);
        }
        let is_terminal = io::stderr().is_terminal() && self.log_format == Format::Text;
        if is_terminal && self.log_level >= Level::INFO {
            BAR.get_or_init(ProgressBar::hidden);
        }
        let colours = is_terminal && std::env::var_os("NO_COLOR").is_none();
        let fields = debug_fn(|line, field, value| {
            let value = printable(&format!("{value:?}"));
            match field.name() {
                "message" => line.write_str(&value),
                name => write!(line, "{name}={value}"),
            }
        });
        let format = self.log_format;
        let lines = tracing_subscriber::fmt::layer()
            .fmt_fields(fields.delimited(" "))
            .with_writer(move || Stderr(format))
            .with_target(false)
            .with_ansi(colours)
            .log_internal_errors(false);
        let lines = match self.log_format {
            Format::Json => lines.json().flatten_event(true).boxed(),
            Format::Text if !has_times && is_terminal => lines.without_time().boxed(),
            Format::Text => lines.boxed(),
        };
        tracing_subscriber::registry().with(lines).with(targets).init();
    }
}

pub(crate) fn bar() -> Option<&'static ProgressBar> {
    BAR.get()
}
