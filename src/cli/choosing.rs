//! The arguments that choose one member of a front.

use std::path::PathBuf;

use aeolia::Result;
use aeolia_evolve::{Objective, Sense};
use aeolia_plan::Bound;
use aeolia_results::{Choice, Chosen, Rule, SelectionError};

use crate::cli::source::results_in;

#[derive(clap::Args)]
pub(crate) struct ChoiceArgs {
    /// The folder of a run, of a sweep or of one of its merged fronts, or a state with one run
    #[arg(value_name = "DIR")]
    pub(crate) folder: PathBuf,
    /// Take the member with this id
    #[arg(long, group = "rule", value_name = "N")]
    id: Option<usize>,
    /// Take the knee of the front [default: what the study's goal.pick says]
    #[arg(long, group = "rule")]
    knee: bool,
    /// Take the member with the most of a metric, or of a ratio such as power_kw/cost
    #[arg(long, visible_alias = "maximize", group = "rule", value_name = "METRIC")]
    max: Option<String>,
    /// Take the member with the least
    #[arg(long, visible_alias = "minimize", group = "rule", value_name = "METRIC")]
    min: Option<String>,
    /// Only among members that meet a bound such as 'cost <= 20e6'; may be repeated
    #[arg(long = "where", value_name = "BOUND", value_parser = Bound::new)]
    bounds: Vec<Bound>,
    /// Only in this case of a sweep [default: in all]
    #[arg(long, value_name = "N")]
    case: Option<u32>,
}

impl ChoiceArgs {
    pub(crate) fn choose(&self) -> Result<Chosen> {
        let best = |metric: &String, sense: Sense| {
            Rule::Best(Objective { metric: metric.trim().into(), sense })
        };
        let mut choice = Choice::default();
        choice.rule = match (self.id, &self.max, &self.min) {
            (Some(id), ..) => Rule::Id(id),
            (_, Some(metric), _) => best(metric, Sense::Maximize),
            (.., Some(metric)) => best(metric, Sense::Minimize),
            _ if self.knee => Rule::Knee,
            _ => Rule::Study,
        };
        (choice.case, choice.bounds) = (self.case, self.bounds.clone());
        match choice.select(&results_in(&self.folder, None)?) {
            Err(SelectionError::LeftOut(case, _)) => {
                Ok(choice.select(&results_in(&self.folder, Some(case))?)?)
            }
            chosen => Ok(chosen?),
        }
    }
}

/// "id 3", or "id 3 (case 2)".
pub(crate) fn name(chosen: &Chosen) -> String {
    let case = chosen.case.map(|case| format!(" (case {case})")).unwrap_or_default();
    format!("id {}{case}", chosen.id)
}
