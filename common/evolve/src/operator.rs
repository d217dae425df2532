//! The variation and selection operators that users choose by name.

mod crossover;
mod real;
mod selection;

pub use crossover::Crossover;
pub(crate) use real::{Blend, polynomial_step, simulated_binary};
pub use selection::Selection;

crate::named_enum! {
    /// How a child is changed. Each space gives these their exact meaning.
    pub enum Mutation {
        /// Deb's bounded polynomial mutation.
        Polynomial = "polynomial",
        /// A gene that is on or off changes over.
        BitFlip = "bit-flip",
        /// A gene is drawn afresh from its whole range.
        Uniform = "uniform",
        /// Normal noise is added to a gene.
        Gaussian = "gaussian",
        /// One item slides along an axis, through room that is free.
        Movement = "movement",
        /// One item takes a short step or a long jump to a place that is free.
        Relocate = "relocate",
    }
}
