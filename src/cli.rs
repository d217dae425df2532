//! What the commands share: arguments, logs, progress and printed output.

pub(crate) mod arguments;
pub(crate) mod choosing;
pub(crate) mod dashboard;
pub(crate) mod destination;
pub(crate) mod entry;
pub(crate) mod examples;
pub(crate) mod logs;
pub(crate) mod output;
pub(crate) mod progress;
pub(crate) mod signals;
pub(crate) mod source;
pub(crate) mod summary;
pub(crate) mod terminal;
