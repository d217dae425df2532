//! `aeolia evaluate`.

use aeolia_study::results::Assessment;
use serde_json::json;

use crate::arguments::{EvaluatorArgs, LayoutArgs};
use crate::failure::{Failure, Result};
use crate::output::{Output, figure, row, table};

/// Score one layout, feasible or not
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  aeolia evaluate examples/horns-rev.toml --layout results/horns-rev/best.csv"
)]
pub(crate) struct Evaluate {
    #[command(flatten)]
    layout: LayoutArgs,
    #[command(flatten)]
    evaluators: EvaluatorArgs,
}

impl Evaluate {
    pub(super) fn execute(self) -> Result<Output> {
        let (case, model, layout) = self.layout.open()?;
        self.evaluators.cover(&case)?;
        let external = case
            .plan
            .external
            .as_ref()
            .map(|external| self.evaluators.offers().score_layout(external, &layout));
        let external = external.transpose().map_err(Failure::other)?.unwrap_or_default();
        let Assessment { metrics, violations, turbines, .. } =
            Assessment::new(&model, &case.plan.goal, &layout, &external);

        let mut each = vec![row!["turbine", "x", "y", "power_kw", "aep_gwh", "wake_loss"]];
        for (own, number) in turbines.iter().zip(1..) {
            let cells = own.0.iter().map(|(name, value)| {
                if name.len() == 1 { format!("{value:.1}") } else { figure(*value) }
            });
            each.push(row![number].into_iter().chain(cells).collect());
        }
        let mut whole: Vec<Vec<String>> =
            metrics.0.iter().map(|(name, value)| row![name, figure(*value)]).collect();
        whole.push(row!["feasible", violations.is_empty()]);
        whole.extend(violations.iter().map(|violation| row!["violation", violation]));

        let mut json = json!(metrics);
        json["feasible"] = json!(violations.is_empty());
        (json["violations"], json["per_turbine"], json["warnings"]) =
            (json!(violations), json!(turbines), json!(case.brief.warnings));
        Ok(Output::new(format!("{}\n{}", table(&each), table(&whole)), json))
    }
}
