//! Everything that can be said of one layout.

use aeolia_evolve::Goal;
use aeolia_wind::{Model, Point};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value as Json, json};

/// Named numbers, in the order of a table's columns.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "Map<String, Json>", into = "Map<String, Json>")]
pub struct Figures(pub Vec<(String, f64)>);

impl Figures {
    /// The number with this name.
    pub fn get(&self, name: &str) -> Option<f64> {
        self.0.iter().find(|figure| figure.0 == name).map(|figure| figure.1)
    }

    /// Adds `others`, each in place of its namesake if it has one.
    pub(super) fn overlay(&mut self, others: &[(String, f64)]) {
        for other in others {
            match self.0.iter_mut().find(|figure| figure.0 == other.0) {
                Some(figure) => figure.1 = other.1,
                None => self.0.push(other.clone()),
            }
        }
    }

    /// Every name in `all`, in order of first appearance.
    pub(super) fn names<'a>(all: impl IntoIterator<Item = &'a Self>) -> Vec<&'a str> {
        let mut seen = std::collections::HashSet::new();
        let names = all.into_iter().flat_map(|figures| &figures.0).map(|figure| figure.0.as_str());
        names.filter(|name| seen.insert(*name)).collect()
    }

    /// One sentence for each of the goal's constraints that these metrics break.
    pub(super) fn misses(&self, goal: &Goal) -> Vec<String> {
        let values =
            goal.constraints.iter().filter_map(|bound| Some((bound, self.get(&bound.metric)?)));
        let missed = values.filter(|(bound, value)| bound.excess(*value) > 0.0 || value.is_nan());
        missed
            .map(|(bound, value)| format!("constraint: `{bound}` is not met, at {value}"))
            .collect()
    }
}

impl From<Figures> for Map<String, Json> {
    fn from(figures: Figures) -> Self {
        let number = |name: &str, value: f64| match name {
            "turbines" if value.fract() == 0.0 => json!(value as i64),
            _ => json!(value),
        };
        figures.0.into_iter().map(|(name, value)| (name.clone(), number(&name, value))).collect()
    }
}

impl From<Map<String, Json>> for Figures {
    fn from(map: Map<String, Json>) -> Self {
        Self(map.into_iter().filter_map(|(name, value)| Some((name, value.as_f64()?))).collect())
    }
}

/// A layout, scored by the f64 definition.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Assessment {
    /// Every metric that applies.
    pub metrics: Figures,
    /// One sentence for each limit or constraint that it breaks.
    pub violations: Vec<String>,
    /// Each turbine's position and figures.
    pub turbines: Vec<Figures>,
}

impl Assessment {
    /// Scores `layout`. The metrics in `external` join or replace the built-in ones.
    pub fn new(model: &Model, goal: &Goal, layout: &[Point], external: &[(String, f64)]) -> Self {
        let (metrics, each) = model.assess(layout);
        let mut metrics = Figures(metrics.all());
        metrics.overlay(external);
        let turbines = layout.iter().zip(each).map(|(point, own)| {
            let figures = [
                ("x", point.x),
                ("y", point.y),
                ("power_kw", own.power_kw),
                ("aep_gwh", own.aep_gwh),
                ("wake_loss", own.wake_loss),
            ];
            Figures(figures.map(|(name, value)| (name.to_owned(), value)).into())
        });
        let violations = [model.violations(layout), metrics.misses(goal)].concat();
        Self { metrics, violations, turbines: turbines.collect() }
    }
}
