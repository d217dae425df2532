//! Making and varying layouts. Every operator returns a layout that keeps the farm's limits on
//! number, position and spacing, or else its parent.

mod cells;
mod free;
mod lattice;
mod packing;
mod regular;
mod spacing;

use std::sync::Arc;

use aeolia_evolve::{Failure, Genome, Random, Space};
pub(crate) use lattice::Lattice;
pub(crate) use packing::squeeze;
pub(crate) use regular::Regular;
pub(crate) use spacing::{SLACK, close_pairs, is_clear, settle};

use crate::{Model, Placement, Point};

/// The layouts that a farm allows.
pub struct LayoutSpace(Kind);

enum Kind {
    Free(free::Free),
    Cells(cells::Cells),
    Regular(Regular),
}

impl LayoutSpace {
    /// Fails if the site has no room for the turbines, saying about how many fit.
    pub fn new(model: Arc<Model>) -> Result<Self, Failure> {
        Ok(Self(match model.farm().placement.clone() {
            Placement::Free => Kind::Free(free::Free::new(model)?),
            Placement::Regular => Kind::Regular(Regular::new(model)?),
            Placement::Grid(grid) => Kind::Cells(cells::Cells::new(&model, grid)?),
        }))
    }

    /// The operators.
    pub fn space(&self) -> &dyn Space {
        match &self.0 {
            Kind::Free(free) => free,
            Kind::Cells(cells) => cells,
            Kind::Regular(regular) => regular,
        }
    }

    /// The study's initial layout as the search takes it, unless it is beyond repair.
    pub fn start(&self) -> Option<Genome> {
        self.space().start()
    }

    /// A feasible layout that the farm is known to have room for.
    pub(crate) fn packed(&self) -> Vec<Point> {
        match &self.0 {
            Kind::Free(free) => free.packed.clone(),
            Kind::Regular(regular) => crate::farm::points(&regular.packed[Lattice::GENES..]),
            Kind::Cells(cells) => cells.packed.iter().map(|&slot| cells.centres[slot]).collect(),
        }
    }

    /// The operators for aligned rows, if the farm has them. Those move no turbine by itself.
    pub(crate) fn regular(&self) -> Option<&Regular> {
        if let Kind::Regular(regular) = &self.0 { Some(regular) } else { None }
    }

    /// The genome of a feasible layout that is not regular.
    pub(crate) fn genome(&self, layout: &[Point]) -> Genome {
        match &self.0 {
            Kind::Free(_) | Kind::Regular(_) => crate::farm::genome(layout),
            Kind::Cells(cells) => {
                cells.genome(layout.iter().filter_map(|&p| cells.slot_at(p)).collect())
            }
        }
    }

    /// On a grid, `layout` with the pattern of one random block of cells repeated in another, if
    /// that is a feasible change that leaves `count` turbines. The wind is the same everywhere, so
    /// a pattern that is good in one place is often good in the next.
    pub(crate) fn copy_block(
        &self,
        layout: &[Point],
        count: usize,
        random: &mut Random,
    ) -> Option<Vec<Point>> {
        match &self.0 {
            Kind::Free(_) | Kind::Regular(_) => None,
            Kind::Cells(cells) => cells.copy_block(layout, count, random),
        }
    }

    /// A random place where a turbine may join `others`, if the one that is drawn has room. With
    /// a `step` it is about that far from that point, and otherwise anywhere.
    pub(crate) fn offer(
        &self,
        others: &[Point],
        step: Option<(Point, f64)>,
        random: &mut Random,
    ) -> Option<Point> {
        match &self.0 {
            Kind::Free(free) => free.offer(others, step, random),
            Kind::Cells(cells) => cells.offer(others, step, random),
            Kind::Regular(_) => None,
        }
    }
}

fn no_room(model: &Model, fit: usize) -> Failure {
    let farm = model.farm();
    let limit = match farm.placement {
        Placement::Grid(_) if farm.spacing == 0.0 => "on the grid's open cells".to_owned(),
        Placement::Regular => format!("on the site in rows, at a spacing of {} m", farm.spacing),
        _ => format!("on the site at a spacing of {} m", farm.spacing),
    };
    let mend = match farm.site.setback > 0.0 || !farm.site.exclusions.is_empty() {
        true => "leave more of the site free of site.setback and site.exclusions",
        false => "enlarge the site",
    };
    Failure::Infeasible(format!(
        "{} turbines do not fit {limit}: about {fit} do. Lower layout.turbines or layout.spacing, or {mend}",
        farm.turbines.min
    ))
}
