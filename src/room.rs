//! Finding out, before any search, whether a farm's turbines fit.

use std::sync::Arc;

use aeolia_study::{Case, Subject};
use aeolia_wind::{LayoutSpace, Model};

use crate::failure::{Failure, Result};

/// A farm's model, unless its turbines do not fit.
pub(crate) fn check_room(case: &Case) -> Result<Option<Arc<Model>>> {
    let Subject::Farm(farm) = &case.plan.subject else { return Ok(None) };
    let model = Arc::new(Model::new((**farm).clone()));
    let space = LayoutSpace::new(Arc::clone(&model)).map_err(Failure::infeasible)?;
    if let Some(violation) =
        farm.initial.as_ref().and_then(|initial| model.violations(initial).into_iter().next())
    {
        let fate = if space.start().is_some() {
            "is repaired"
        } else {
            "cannot be repaired, and is left out"
        };
        tracing::warn!("the initial layout {fate} ({violation})");
    }
    Ok(Some(model))
}
