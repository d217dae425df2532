//! A layout that is given beside a study, to be scored by it.

use std::path::Path;

use aeolia_wind::{Farm, Point};

use crate::crs::{Crs, Frame};
use crate::data::{self, Role};
use crate::error::Result;
use crate::reading::Reading;
use crate::sections::fleet;
use crate::{Brief, Files};

/// The layout in the file at `path`, in the coordinates of a case with this `brief`, which takes any
/// warnings. If the file names its turbines' types, they replace the mix of `farm`.
pub fn read_layout(
    path: &Path,
    crs: Option<Crs>,
    farm: &mut Farm,
    brief: &mut Brief,
) -> Result<Vec<Point>> {
    let files = Files::on_disk();
    let reading = Reading::new(&files, path);
    let mut layer = data::layer(&files.read_named(path)?, Role::Turbine, None, &reading)?;
    let mut frame = Frame(brief.crs.as_deref().and_then(|name| Crs::parse(name).ok()));
    layer.reproject(("--layout-crs", crs), &mut frame)?;
    let place = layer.place.clone();
    let turbines = layer.positions()?;
    if turbines.iter().any(|turbine| turbine.1.is_some()) {
        let names = turbines.iter().map(|turbine| turbine.1.as_deref());
        farm.fleet.mix = fleet::numbers(&farm.fleet.names, names, &place, &reading)?;
    } else if farm.fleet.is_mixed() {
        reading.warn(
            &place,
            "there is no `type` column, so the turbines take the study's types in order",
        );
    }
    if farm.is_varied() && matches!(farm.wake.deficit, aeolia_wind::Deficit::Park { .. }) {
        return Err(place.error(
            "the `park` model knows no mixed types",
            "use `jensen`, which is the same top hat",
        ));
    }
    brief.warnings.extend(reading.notes.take().warnings);
    Ok(turbines.into_iter().map(|turbine| turbine.0).collect())
}
