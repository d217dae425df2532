//! Scoring layouts for the search.

use aeolia_evolve::{Evaluator, Failure, Genome, Goal, Named, Refiner, Score};

use crate::metric::Needs;
use crate::refine::LayoutRefiner;
use crate::{Kernel, LayoutSpace, Metric, Metrics, Model, Point};

/// This near to a bound on energy, relatively, the kernel is not trusted to tell the side.
const DOUBT: f64 = 5e-5;

/// Scores layouts against a goal with the vector kernel, computing only what the goal needs.
#[derive(Clone, Copy)]
pub struct FarmEvaluator<'a> {
    model: &'a Model,
    kernel: &'a Kernel,
    goal: &'a Goal,
    needs: Needs,
    refiner: Option<LayoutRefiner<'a>>,
}

impl<'a> FarmEvaluator<'a> {
    /// An evaluator for the built-in metrics that `goal` names.
    pub fn new(
        model: &'a Model,
        kernel: &'a Kernel,
        layouts: &'a LayoutSpace,
        goal: &'a Goal,
    ) -> Self {
        let needs = Needs::of(model.farm(), goal.metrics().filter_map(Metric::from_name));
        let refiner = LayoutRefiner::new(model, kernel, layouts, goal, needs);
        Self { model, kernel, goal, needs, refiner }
    }

    /// The metrics of `layout`. Only those that the goal names have meaning.
    pub fn measure(&self, layout: &[Point]) -> Metrics<'a> {
        let mut metrics = self
            .model
            .metrics(self.needs.measure(self.model, layout, || self.kernel.power_kw(layout)));
        let in_doubt = self.goal.constraints.iter().any(|constraint| {
            let metric =
                Metric::from_name(&constraint.metric).filter(|metric| metric.needs_power());
            metric
                .and_then(|metric| metrics.get(metric))
                .is_some_and(|v| constraint.excess(v).abs() < DOUBT)
        });
        if in_doubt {
            metrics.measures.power_kw = self.model.powers_kw(layout).iter().sum();
        }
        metrics
    }
}

impl Evaluator for FarmEvaluator<'_> {
    fn score(&mut self, genomes: &[Genome]) -> Result<Vec<Score>, Failure> {
        let score = |genome: &Genome| {
            let metrics = self.measure(&self.model.farm().layout(genome));
            self.goal.score(|name| metrics.named(name))
        };
        Ok(genomes.iter().map(score).collect())
    }

    fn refiner(&self) -> Option<&dyn Refiner> {
        self.refiner.as_ref().map(|refiner| refiner as &dyn Refiner)
    }
}
