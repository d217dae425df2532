//! Seeded property tests of the kernel, the layout operators and the search, on random farms.

mod cables;
mod farms;
mod kernel;
mod operators;
mod search;
