//! A whole site: testing, mending and drawing positions on it.

use aeolia_evolve::Random;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::region::{Region, sides};
use crate::{Area, Exclusion, Farm, Placement, Point};

/// How far inside a limit a mended position lands, in metres, so that rounding cannot undo it.
const MARGIN: f64 = 1e-6;

/// Up to this many exclusions are quicker to go through than to look up.
const FEW: usize = 8;

/// How a position breaks the site's limits.
pub(crate) struct Miss {
    pub(crate) metres: f64,
    /// The exclusion that it is in, if it is not simply outside the parcels.
    pub(crate) exclusion: Option<usize>,
    /// The nearest point on the broken limit, and the way from there to the allowed side.
    pub(crate) limit: Point,
    pub(crate) allowed: Point,
}

/// A stretch of the site's edge.
#[derive(Debug)]
enum Stretch {
    Line(Point, Point),
    Circle(Point, f64),
}

#[derive(Debug)]
pub(crate) struct Land {
    parcels: Vec<Region>,
    setback: f64,
    /// The site's own, the spacing round each neighbour, and the room round each substation.
    exclusions: Vec<(Region, f64)>,
    /// The box round each of them and its buffer, if they are many.
    boxes: Option<RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>>,
    /// The running total of the parcels' areas.
    areas: Vec<f64>,
    /// The edges of parcels and exclusions, with the running total of their lengths.
    stretches: Vec<Stretch>,
    lengths: Vec<f64>,
}

fn running_total(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let add = |sum: &mut f64, value: f64| {
        *sum += value;
        Some(*sum)
    };
    values.scan(0.0, add).collect()
}

/// A place in a running total, drawn in proportion to the values.
fn draw(totals: &[f64], random: &mut Random) -> usize {
    let mark = random.unit() * totals[totals.len() - 1];
    totals.partition_point(|&total| total < mark)
}

impl Land {
    pub(crate) fn new(farm: &Farm) -> Self {
        let site = &farm.site;
        let neighbours = farm.fleet.neighbours.iter().map(|neighbour| Exclusion {
            area: Area::Circle { centre: neighbour.position, radius: 0.0 },
            buffer: farm.spacing,
        });
        // A grid's cells are the user's own choice, so none is taken away.
        let network = farm.network.iter().filter(|_| !matches!(farm.placement, Placement::Grid(_)));
        let substations = network.flat_map(|network| &network.substations).map(|&centre| {
            Exclusion { area: Area::Circle { centre, radius: 0.0 }, buffer: farm.turbine.diameter }
        });
        let all = site.exclusions.iter().cloned().chain(neighbours).chain(substations);
        let exclusions: Vec<(Region, f64)> =
            all.map(|exclusion| (Region::new(&exclusion.area), exclusion.buffer)).collect();
        let boxes = exclusions.iter().zip(0..).map(|((region, buffer), index)| {
            let ([low, high], reach) = (region.bounds, Point::new(buffer + 1.0, buffer + 1.0));
            GeomWithData::new(
                Rectangle::from_corners((low - reach).into(), (high + reach).into()),
                index,
            )
        });
        let boxes = (exclusions.len() > FEW).then(|| RTree::bulk_load(boxes.collect()));
        let mut stretches = Vec::new();
        // A layer of exclusions may cover a county, and only the edges on the site are of use.
        let bounds = site.bounds();
        let is_near = |area: &&Area| Point::gap(area.bounds(), bounds) <= 0.0;
        for area in
            site.parcels.iter().chain(site.exclusions.iter().map(|e| &e.area).filter(is_near))
        {
            stretches.extend(sides(area).into_iter().map(|(a, b)| Stretch::Line(a, b)));
            if let Area::Circle { centre, radius } = *area {
                stretches.push(Stretch::Circle(centre, radius));
            }
        }
        let lengths = stretches.iter().map(|stretch| match *stretch {
            Stretch::Line(a, b) => (a - b).length(),
            Stretch::Circle(_, radius) => std::f64::consts::TAU * radius,
        });
        Self {
            parcels: site.parcels.iter().map(Region::new).collect(),
            setback: site.setback,
            exclusions,
            boxes,
            areas: running_total(site.parcels.iter().map(Area::area_m2)),
            lengths: running_total(lengths),
            stretches,
        }
    }

    pub(crate) fn bounds(&self) -> [Point; 2] {
        Point::bounds(self.parcels.iter().flat_map(|parcel| parcel.bounds))
    }

    /// The diagonal of the box round the parcels.
    pub(crate) fn span(&self) -> f64 {
        let [low, high] = self.bounds();
        (high - low).length()
    }

    /// What it costs to test or mend a position, in nanoseconds of a nominal core.
    pub(crate) fn price(&self) -> f64 {
        let regions = (self.parcels.len() + self.exclusions.len().min(FEW)) as f64;
        let has_sides = self.stretches.iter().any(|stretch| matches!(stretch, Stretch::Line(..)));
        20.0 * regions
            + if has_sides { 100.0 * libm::log2(self.stretches.len() as f64) } else { 0.0 }
    }

    fn in_a_parcel(&self, point: Point) -> bool {
        let holds = |parcel: &Region| {
            parcel.side(point) >= 0
                && (self.setback == 0.0
                    || parcel.is_far(point, self.setback)
                    || parcel.nearest(point).depth >= self.setback)
        };
        self.parcels.is_empty() || self.parcels.iter().any(holds)
    }

    /// The first exclusion near `point` for which `holds`.
    fn first_exclusion(
        &self,
        point: Point,
        holds: impl Fn(&(Region, f64)) -> bool,
    ) -> Option<usize> {
        let Some(boxes) = &self.boxes else { return self.exclusions.iter().position(holds) };
        let near = boxes.locate_all_at_point(point.into()).map(|found| found.data);
        near.filter(|&index| holds(&self.exclusions[index])).min()
    }

    fn exclusion_at(&self, point: Point) -> Option<usize> {
        self.first_exclusion(point, |(region, buffer)| {
            region.box_distance(point) <= *buffer
                && (region.side(point) > 0
                    || *buffer > 0.0
                        && !region.is_far(point, *buffer)
                        && region.nearest(point).depth > -buffer)
        })
    }

    /// Whether a turbine may stand at `point`, with no tolerance.
    pub(crate) fn allows(&self, point: Point) -> bool {
        self.in_a_parcel(point) && self.exclusion_at(point).is_none()
    }

    /// The first limit that `point` breaks.
    pub(crate) fn miss(&self, point: Point) -> Option<Miss> {
        if self.in_a_parcel(point) {
            let index = self.exclusion_at(point)?;
            let (region, buffer) = &self.exclusions[index];
            let nearest = region.nearest(point);
            let (limit, allowed) =
                (nearest.point - nearest.inward * *buffer, nearest.inward * -1.0);
            return Some(Miss {
                metres: nearest.depth + buffer,
                exclusion: Some(index),
                limit,
                allowed,
            });
        }
        let mut least: Option<Miss> = None;
        for parcel in &self.parcels {
            if least.as_ref().is_none_or(|least| parcel.box_distance(point) < least.metres) {
                let nearest = parcel.nearest(point);
                let (metres, allowed) = (self.setback - nearest.depth, nearest.inward);
                if least.as_ref().is_none_or(|least| metres < least.metres) {
                    let limit = nearest.point + allowed * self.setback;
                    least = Some(Miss { metres, exclusion: None, limit, allowed });
                }
            }
        }
        least
    }

    /// `point` if it is allowed, and otherwise a near position that is, if one is found.
    pub(crate) fn project(&self, mut point: Point) -> Option<Point> {
        // In a sharp corner each step breaks the other side, so the margin grows until it is out.
        let mut margin = MARGIN;
        for _ in 0..24 {
            let Some(miss) = self.miss(point) else { return Some(point) };
            point = miss.limit + miss.allowed * margin;
            margin *= 2.0;
        }
        None
    }

    /// A random allowed position, if one is found.
    pub(crate) fn anywhere(&self, random: &mut Random) -> Option<Point> {
        let [low, high] = self.parcels[draw(&self.areas, random)].bounds;
        let mut tries = (0..32)
            .map(|_| Point::new(random.between(low.x, high.x), random.between(low.y, high.y)));
        tries.find(|&point| self.allows(point)).or_else(|| self.on_the_edge(random))
    }

    /// A random allowed position on the edge of the site, now and then a corner.
    pub(crate) fn on_the_edge(&self, random: &mut Random) -> Option<Point> {
        self.project(match self.stretches[draw(&self.lengths, random)] {
            Stretch::Line(a, b) => a + (b - a) * random.between(-0.05, 1.05).clamp(0.0, 1.0),
            Stretch::Circle(centre, radius) => {
                centre + Point::bearing(random.between(0.0, 360.0)) * radius
            }
        })
        .and_then(|point| self.project(self.off_the_line(point)))
    }

    /// A point computed to lie on an edge may be on either side of it in another program's
    /// arithmetic. This moves it a margin inside.
    fn off_the_line(&self, point: Point) -> Point {
        let touches = |region: &Region| {
            region.box_distance(point) < MARGIN
                && !region.is_far(point, 0.0)
                && region.nearest(point).depth.abs() < MARGIN / 2.0
        };
        let parcel =
            self.parcels.iter().find(|parcel| touches(parcel)).map(|parcel| (parcel, MARGIN));
        let exclusion = || {
            let index = self.first_exclusion(point, |(region, _)| touches(region))?;
            Some((&self.exclusions[index].0, -MARGIN))
        };
        parcel
            .or_else(exclusion)
            .map_or(point, |(region, step)| point + region.nearest(point).inward * step)
    }
}
