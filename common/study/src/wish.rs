//! The phrases in which a study and the command line ask for a member: `cost <= 20e6`, `min lcoe`.

use std::fmt;
use std::str::FromStr;

use aeolia_evolve::{Constraint, Named, Objective, Sense};

/// The signs that compare, each before any that it starts with.
const SIGNS: [&str; 6] = ["<=", ">=", "==", "<", ">", "="];

/// A condition such as `cost <= 20e6`.
#[derive(Clone, Debug)]
pub struct Bound {
    pub(crate) metric: String,
    sign: &'static str,
    value: f64,
}

impl FromStr for Bound {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts = SIGNS.into_iter().find_map(|sign| Some((sign, text.split_once(sign)?)));
        let bound = parts.and_then(|(sign, (metric, value))| {
            let value =
                value.trim().replace('_', "").parse().ok().filter(|v: &f64| v.is_finite())?;
            Some(Self { metric: metric.trim().to_owned(), sign, value })
        });
        bound.ok_or("write it in quotes, like 'cost <= 20e6' or 'turbines = 30'")
    }
}

impl fmt::Display for Bound {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} {} {}", self.metric, self.sign, self.value)
    }
}

impl Bound {
    pub(crate) fn admits(&self, own: f64) -> bool {
        self.sign.contains('<') && own < self.value
            || self.sign.contains('>') && own > self.value
            || self.sign.contains('=') && own == self.value
    }

    /// A search takes only `<=` and `>=`.
    pub(crate) fn into_constraint(self) -> Option<Constraint> {
        let sense = match self.sign {
            "<=" => Sense::Minimize,
            ">=" => Sense::Maximize,
            _ => return None,
        };
        Some(Constraint { metric: self.metric, sense, bound: self.value })
    }
}

/// Reads a rule such as `min lcoe`.
pub(crate) fn objective(text: &str) -> Option<Objective> {
    let (sense, metric) = text.trim().split_once(' ')?;
    Some(Objective { metric: metric.trim().to_owned(), sense: Sense::from_name(sense)? })
}
