//! Starting from a lattice, whose rows can miss all the main winds at once. No sequence of single
//! moves finds such an order.

use aeolia_evolve::Random;

use super::Shift;
use super::polish::ROUGH;
use crate::layout::{SLACK, settle};
use crate::wake::HAIR;
use crate::{Model, Point};

/// The range of the number of lattices from which the best is polished.
const FEWEST: f64 = 20.0;
const MOST: f64 = 200.0;
/// How far a lattice may reach past the site, in rows. Its outer points end up on the edge.
const OVERHANG: f64 = 3.0;
/// The share of the lattices that are variants of the best so far.
const VARIED: f64 = 0.5;

#[derive(Clone, Copy)]
struct Lattice {
    /// The bearing of the rows.
    degrees: f64,
    /// The metres between turbines in a row, and between rows.
    pitch: f64,
    gap: f64,
    /// How far each row is shifted against the last, in pitches.
    shear: f64,
    origin: Point,
    /// Where there is room to spare, turbines gather in an ellipse round the origin. This is its
    /// long axis, as long as the ratio of the two.
    axis: Point,
}

impl Lattice {
    /// A lattice that covers the site with `count` turbines, or else a `tight` one.
    fn draw(model: &Model, count: usize, tight: bool, random: &mut Random) -> Option<Self> {
        let (spacing, turbines) = (model.farm().spacing.max(HAIR), count as f64);
        let growth = 1.0 + random.between(-0.15, 1.0) * OVERHANG / turbines.sqrt();
        let mut cell = model.farm().site.area_m2() * growth * growth / turbines;
        let mut pitch = (cell * random.log_between(0.3, 1.15)).sqrt();
        if tight {
            cell = random.log_between(0.5 * spacing * spacing, cell.max(spacing * spacing));
            pitch = if random.chance(0.7) { 0.0 } else { cell.sqrt() };
        }
        Some(Self {
            degrees: random.between(0.0, 180.0),
            pitch,
            gap: cell / pitch.max(spacing),
            shear: random.between(-0.5, 0.5),
            origin: model.land().anywhere(random)?,
            axis: Point::bearing(random.between(0.0, 180.0)) * random.log_between(1.0, 6.0),
        })
    }

    fn vary(self, count: usize, random: &mut Random) -> Self {
        let size = random.log_between(0.03, 0.5);
        let mut jolt =
            |scale: f64| if random.chance(0.5) { size * scale * random.normal() } else { 0.0 };
        let per_row = 1.0 / (count as f64).sqrt();
        Self {
            degrees: self.degrees + jolt(per_row).to_degrees(),
            pitch: self.pitch * libm::exp(jolt(per_row)),
            gap: self.gap * libm::exp(jolt(per_row)),
            shear: self.shear + jolt(per_row),
            origin: self.origin + Point::new(jolt(self.gap), jolt(self.gap)),
            axis: self.axis,
        }
    }

    /// The points on the site and round it, unless they are too many for `count` turbines.
    fn points(&self, model: &Model, count: usize, tight: bool) -> Option<Vec<Point>> {
        let spacing = model.farm().spacing.max(HAIR) + SLACK;
        let pitch = self.pitch.max(spacing);
        let shear = (self.shear - self.shear.round()) * pitch;
        let gap =
            self.gap.max((spacing * spacing - shear * shear).max(spacing * spacing / 4.0).sqrt());
        let along = Point::bearing(self.degrees);
        let [low, high] = model.land().bounds().map(|corner| corner - self.origin);
        let corners = [low, high, Point::new(low.x, high.y), Point::new(high.x, low.y)];
        let [low, high] =
            Point::bounds(corners.map(|corner| Point::new(corner.dot(along), along.cross(corner))));
        let margin = (pitch * gap).sqrt() * OVERHANG / 2.0;
        let reach = if tight { 2.0 * (count as f64 * pitch * gap).sqrt() } else { f64::INFINITY };
        let span = |low: f64, high: f64| [(low - margin).max(-reach), (high + margin).min(reach)];
        let ([left, right], [bottom, top]) = (span(low.x, high.x), span(low.y, high.y));
        if ((right - left) / pitch + 1.0) * ((top - bottom) / gap + 1.0)
            > 50.0 * count as f64 + 400.0
        {
            return None;
        }
        let whole =
            |low: f64, high: f64| (low.ceil() as i64..=high.floor() as i64).map(|step| step as f64);
        let row = |row: f64| {
            let start = self.origin + along.left() * (row * gap) + along * (row * shear);
            whole((left - row * shear) / pitch, (right - row * shear) / pitch)
                .map(move |column| start + along * (column * pitch))
        };
        Some(whole(bottom / gap, top / gap).flat_map(row).collect())
    }
}

impl Shift<'_> {
    /// Replaces `layout` with the best polished lattice of as many turbines that a stint finds.
    pub(super) fn sow(&mut self, layout: &mut Vec<Point>) {
        let mut least = f64::INFINITY;
        while self.has_time() {
            if let Some(mut seed) = self.screen(layout.len()) {
                let cost = self.polish(&mut seed, least, ROUGH);
                if cost < least {
                    (*layout, least) = (seed, cost);
                }
            }
        }
        self.finish(layout);
    }

    /// The best of some lattices, unpolished.
    fn screen(&mut self, count: usize) -> Option<Vec<Point>> {
        let needs = self.refiner.needs;
        let draws =
            self.random.log_between(FEWEST, MOST).min(0.5 * self.budget / self.tariff.survey);
        let mut best: Option<(f64, Lattice, bool, Vec<Point>)> = None;
        for draw in 0..draws as usize {
            if draw > 0 && !self.has_time() {
                break;
            }
            self.spent += self.tariff.settle;
            let (lattice, tight) = match &best {
                Some((_, lattice, tight, _)) if draw as f64 > (1.0 - VARIED) * draws => {
                    (lattice.vary(count, self.random), *tight)
                }
                _ => {
                    let tight = (needs.hull || needs.cable) && self.random.chance(0.7);
                    (Lattice::draw(self.refiner.model, count, tight, self.random)?, tight)
                }
            };
            let Some(layout) = self.plant(&lattice, count, tight) else { continue };
            let cost = self.cost(&layout);
            if best.as_ref().is_none_or(|best| cost < best.0) {
                best = Some((cost, lattice, tight, layout));
            }
        }
        best.map(|best| best.3)
    }

    /// A feasible layout from the `count` points of a lattice that are least outside the site.
    fn plant(&mut self, lattice: &Lattice, count: usize, tight: bool) -> Option<Vec<Point>> {
        let (model, land) = (self.refiner.model, self.refiner.model.land());
        let rank = |point: Point| {
            let offset = point - lattice.origin;
            let ellipse = Point::new(
                offset.dot(lattice.axis) / lattice.axis.square(),
                offset.cross(lattice.axis) / lattice.axis.length(),
            );
            (land.miss(point).map_or(-1.0 / (1.0 + ellipse.square()), |miss| miss.metres), point)
        };
        let mut ranked: Vec<(f64, Point)> =
            lattice.points(model, count, tight)?.into_iter().map(rank).collect();
        self.spent += ranked.len() as f64 * (50.0 + land.price());
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut layout: Vec<Point> = ranked.get(..count)?.iter().map(|ranked| ranked.1).collect();
        self.spent += 2.0 * self.tariff.settle;
        settle(&mut layout, land, model.farm().spacing.max(HAIR), 30).then_some(layout)
    }
}
