//! Saying how a layout breaks the farm's limits.

use crate::layout::{Lattice, close_pairs};
use crate::{Model, Placement, Point};

/// Published coordinates are rounded, so a miss of less than this many metres is none. The search
/// itself allows no miss at all.
const TOLERANCE: f64 = 1e-3;

impl Model {
    /// One sentence for each limit on number, position or spacing that `layout` breaks.
    pub fn violations(&self, layout: &[Point]) -> Vec<String> {
        let farm = self.farm();
        let mut found = Vec::new();
        if !farm.turbines.allows(layout.len()) {
            let (min, max) = (farm.turbines.min, farm.turbines.max);
            let wanted = if min == max { min.to_string() } else { format!("{min} to {max}") };
            found.push(format!(
                "turbines: the layout has {}, and the study asks for {wanted}",
                layout.len()
            ));
        }
        for (&point, turbine) in layout.iter().zip(1..) {
            // The room round a substation guides the search, and is no limit of the study's.
            let limits = farm.site.exclusions.len() + farm.fleet.neighbours.len();
            if let Some(miss) = self.land().miss(point)
                && miss.metres > TOLERANCE
                && miss.exclusion < Some(limits)
            {
                let (limit, side) = match miss.exclusion {
                    Some(index) if index >= farm.site.exclusions.len() => {
                        let neighbour = index - farm.site.exclusions.len() + 1;
                        ("spacing", format!("too near to neighbour {neighbour}"))
                    }
                    Some(index) => ("exclusion", format!("inside exclusion {}", index + 1)),
                    None if farm.site.setback > 0.0 => {
                        ("boundary", "outside the site less its setback".to_owned())
                    }
                    None => ("boundary", "outside the site".to_owned()),
                };
                found.push(format!("{limit}: turbine {turbine} is {:.3} m {side}", miss.metres));
            }
            if let Placement::Grid(grid) = &farm.placement {
                match grid.cell_at(point) {
                    Some(cell) if grid.is_blocked(cell) => {
                        found.push(format!("grid: turbine {turbine} is in a blocked cell"));
                    }
                    Some(cell) if (grid.centre(cell) - point).length() <= TOLERANCE => {}
                    _ => found
                        .push(format!("grid: turbine {turbine} is not at the centre of a cell")),
                }
            }
        }
        if farm.placement == Placement::Regular
            && let Some((_, strays)) = Lattice::fit(layout, farm.turbine.diameter)
            && let Some((turbine, metres)) = strays.first()
        {
            found.push(format!(
                "regular: {} turbines are out of line, such as turbine {} by {metres:.1} m",
                strays.len(),
                turbine + 1
            ));
        }
        let mut pairs = close_pairs(layout, (farm.spacing - TOLERANCE).max(TOLERANCE));
        pairs.sort_unstable();
        found.extend(pairs.into_iter().map(|(a, b)| {
            let (apart, least) = ((layout[a] - layout[b]).length(), farm.spacing);
            format!(
                "spacing: turbines {} and {} are {apart:.3} m apart, less than {least} m",
                a + 1,
                b + 1
            )
        }));
        found
    }
}
