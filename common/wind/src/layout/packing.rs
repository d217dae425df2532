//! Finding out whether the turbines fit on a site at all.

use aeolia_evolve::Random;

use super::spacing::{SLACK, close_pairs, is_clear, settle};
use crate::site::Land;
use crate::{Model, Point};

/// The lattice points that one search may look at, which bounds its time.
const EFFORT: f64 = 4e6;

/// Adds random positions to `layout` until it has `count` or too many in a row have failed.
pub(crate) fn scatter(
    layout: &mut Vec<Point>,
    count: usize,
    land: &Land,
    spacing: f64,
    random: &mut Random,
) {
    let mut misses = 0;
    while layout.len() < count && misses < 200 {
        let point = if misses % 4 == 3 { land.on_the_edge(random) } else { land.anywhere(random) };
        match point.filter(|&point| is_clear(layout, point, spacing)) {
            Some(point) => {
                layout.push(point);
                misses = 0;
            }
            None => misses += 1,
        }
    }
}

/// `layout` with one more turbine, if the others can be pushed aside for it in so many `rounds`.
pub(crate) fn squeeze(
    layout: &[Point],
    land: &Land,
    spacing: f64,
    rounds: usize,
    random: &mut Random,
) -> Option<Vec<Point>> {
    let mut fuller = [layout, &[land.anywhere(random)?]].concat();
    settle(&mut fuller, land, spacing, rounds).then_some(fuller)
}

/// A feasible layout with as many turbines as could be fitted, up to the most that are allowed.
pub(super) fn densest(model: &Model) -> Vec<Point> {
    let (land, farm) = (model.land(), model.farm());
    let (spacing, most) = (farm.spacing, farm.turbines.max);
    let mut random = Random::keyed(&[]);
    let mut best = Vec::new();
    scatter(&mut best, most, land, spacing, &mut random);

    let pitch = spacing + SLACK;
    let steps = (land.span() / pitch * 1.2).ceil() + 1.0;
    for attempt in 0..((EFFORT / (4.0 * steps * steps)) as usize).min(200) {
        if best.len() == most {
            break;
        }
        // Rows that follow an edge, from a point on it, waste the least.
        let Some(origin) = land.on_the_edge(&mut random) else { continue };
        let along = Point::bearing(if attempt < 100 {
            90.0 * attempt as f64
        } else {
            random.between(0.0, 60.0)
        }) * pitch;
        let next = if attempt % 4 < 3 {
            along * 0.5 + along.left() * 0.75f64.sqrt()
        } else {
            along.left()
        };
        let range = || (-(steps as i32)..=steps as i32).map(f64::from);
        let lattice =
            range().flat_map(|row| range().map(move |column| origin + along * column + next * row));
        let mut layout: Vec<Point> =
            lattice.filter(|&point| land.allows(point)).take(most).collect();
        if layout.len() + 2 > best.len() {
            scatter(&mut layout, most, land, spacing, &mut random);
        }
        if layout.len() > best.len() {
            best = layout;
        }
    }

    if best.len() < farm.turbines.min && steps * steps < EFFORT {
        // A plot that was drawn round a square pattern has no room for any slack.
        let corner = land.bounds()[0] + Point::new(farm.site.setback, farm.site.setback);
        let range = || (0..steps as u32).map(|step| f64::from(step) * spacing);
        let square = range().flat_map(|y| range().map(move |x| corner + Point::new(x, y)));
        let layout: Vec<Point> = square.filter(|&point| land.allows(point)).take(most).collect();
        if layout.len() > best.len() && close_pairs(&layout, spacing).is_empty() {
            best = layout;
        }
    }

    // Squeezing finds room that lattices miss, one turbine at a time.
    let mut tries = 60_000 / (best.len() + 200);
    let mut failures = 0;
    while best.len() < farm.turbines.min && tries > 0 && failures < 12 {
        if let Some(fuller) = squeeze(&best, land, spacing, 300, &mut random) {
            (best, failures) = (fuller, 0);
        } else {
            failures += 1;
        }
        tries -= 1;
    }
    best
}
