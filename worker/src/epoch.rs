//! One task: an island's state and its immigrants in, a later state and its report out.

use std::sync::{Arc, OnceLock};
use std::time::Instant;

use aeolia_evolve::codec::{decode, encode};
use aeolia_evolve::{Evaluator, Failure, Individual, Island, Problem, Space, Variables};
use aeolia_plan::{DesignSpace, Plan};
use aeolia_proto::api::Task;
use aeolia_proto::api::report::Outcome;
use aeolia_wind::{FarmEvaluator, Kernel, LayoutSpace, Model, SimdPath};
use bytes::Bytes;

use crate::islands::Held;
use crate::task::TaskControl;

/// A case's plan, which the first thread to need it prepares for all.
pub(crate) struct CaseSlot {
    plan: Bytes,
    prepared: OnceLock<Result<Prepared, Failure>>,
}

struct Prepared {
    plan: Plan,
    farm: Option<(Arc<Model>, Kernel, LayoutSpace)>,
    variables: Variables,
}

impl CaseSlot {
    pub(crate) fn new(plan: Bytes) -> Arc<Self> {
        Arc::new(Self { plan, prepared: OnceLock::new() })
    }

    fn prepare(&self, simd: SimdPath) -> Result<Prepared, Failure> {
        let plan: Plan = decode(&self.plan).map_err(malformed)?;
        let mut farm = None;
        if let DesignSpace::Farm(described) = &plan.space {
            let model = Arc::new(Model::from_plant((**described).clone()));
            let space = LayoutSpace::new(Arc::clone(&model))?;
            farm = Some((Arc::clone(&model), Kernel::new(&model, simd), space));
        }
        Ok(Prepared { variables: plan.space.variables(), plan, farm })
    }
}

fn malformed(error: impl std::fmt::Display) -> Failure {
    Failure::Fault(format!("the task is malformed: {error}"))
}

/// The evolved island and what to report of it, unless the task was called off before it began. The clock decides only
/// where the task ends, never what a generation does.
pub(crate) fn evolve(
    task: &Task,
    case: &CaseSlot,
    start: Option<&Held>,
    control: &TaskControl,
    simd: SimdPath,
) -> Result<Option<(Island, Outcome)>, Failure> {
    if control.should_stop_early() {
        return Ok(None);
    }
    let started = Instant::now();
    let Prepared { plan, farm, variables } =
        case.prepared.get_or_init(|| case.prepare(simd)).as_ref().map_err(Failure::clone)?;
    let mut island = match start.ok_or_else(|| malformed("its island is not here"))? {
        Held::Encoded(state) => decode(state).map_err(malformed)?,
        Held::Evolved(island) => Island::clone(island),
    };
    let immigrants: Vec<Individual> = if task.immigrants.is_empty() {
        Vec::new()
    } else {
        decode(&task.immigrants).map_err(malformed)?
    };

    let space: &dyn Space = farm.as_ref().map_or(variables, |(.., space)| space.space());
    let built_in = farm
        .as_ref()
        .map(|(model, kernel, space)| FarmEvaluator::new(model, kernel, space, &plan.goal));
    let mut evaluator: Box<dyn Evaluator> = match (&plan.external, built_in, &plan.space) {
        (None, Some(built_in), _) => Box::new(built_in),
        (None, None, DesignSpace::Benchmark(benchmark)) => Box::new(*benchmark),
        _ => return Err(malformed("no built-in model scores its candidates")),
    };
    let mut problem = Problem { space, evaluator: &mut *evaluator };
    island.admit(&plan.evolution, &problem, &immigrants);
    loop {
        island.evolve(&plan.evolution, &mut problem)?;
        if island.generation() >= task.until
            || control.should_stop_early()
            || started.elapsed().as_secs_f64() >= task.slice_seconds
        {
            let outcome = match island.generation() >= task.checkpoint_at {
                true => Outcome::State(encode(&island).into()),
                false => Outcome::Summary(encode(&island.summary(&plan.evolution)).into()),
            };
            return Ok(Some((island, outcome)));
        }
    }
}
