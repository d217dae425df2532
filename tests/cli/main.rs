//! End-to-end tests: the binary, driven as a user would.

mod cluster;
mod evaluate;
mod evaluators;
mod examples;
mod input;
mod papers;
mod run;
mod sandbox;
mod security;
mod state;
mod sweep;
