//! Seeded property tests of the kernel and the layout operators, on random farms.

mod farms;
mod kernel;
mod operators;
