//! The definition of a farm's flow, in plain f64. Every reported figure comes from here, and the
//! vector kernel is tested against it.

use crate::rose::{LocalWind, Petal};
use crate::wake::{Disc, HAIR, Profile, Source};
use crate::{Farm, Point, Superposition};

/// The wakes that have reached one turbine at one speed.
#[derive(Clone, Copy)]
struct Wakes {
    total: f64,
    nearest: f64,
}

impl Wakes {
    const NONE: Self = Self { total: 0.0, nearest: f64::INFINITY };

    fn add(&mut self, superposition: Superposition, deficit: f64, distance: f64) {
        match superposition {
            Superposition::Squared => self.total += deficit * deficit,
            Superposition::Linear => self.total += deficit,
            Superposition::Max => self.total = self.total.max(deficit),
            Superposition::Nearest if deficit <= 0.0 || distance > self.nearest + HAIR => {}
            Superposition::Nearest if distance < self.nearest - HAIR => {
                *self = Self { total: deficit, nearest: distance };
            }
            Superposition::Nearest => self.total = self.total.max(deficit),
        }
    }

    fn deficit(self, superposition: Superposition) -> f64 {
        if superposition == Superposition::Squared { self.total.sqrt() } else { self.total }
            .min(1.0)
    }
}

/// A layout and its neighbours, in the wind from one direction at a time.
pub(crate) struct Flow<'a, P> {
    farm: &'a Farm,
    /// No wake is wider than this model's, from this source.
    profile: P,
    widest: Source<f64>,
    points: Vec<Point>,
    kinds: Vec<usize>,
    /// How many of the turbines are the layout's own.
    own: usize,
    downwind: Point,
    /// The turbines in downwind order, and in their order across the wind.
    order: Vec<usize>,
    abreast: Vec<(f64, usize)>,
    /// For each turbine and speed: its wake, and the share of the main hub's free speed that its
    /// deficit is a share of.
    sources: Vec<Source<f64>>,
    scales: Vec<f64>,
    /// For each speed, at the place that is being looked at.
    deficits: Vec<f64>,
    wakes: Vec<Wakes>,
}

impl<'a, P: Profile> Flow<'a, P> {
    pub(crate) fn new(farm: &'a Farm, profile: P, layout: &[Point]) -> Self {
        let (points, kinds) = farm.fleet.with_neighbours(layout);
        let (largest, thrust) = farm.widest_source();
        let profile = profile.between(largest, largest);
        Self {
            farm,
            widest: profile.source(thrust),
            profile,
            order: (0..points.len()).collect(),
            points,
            kinds,
            own: layout.len(),
            downwind: Point::default(),
            abreast: Vec::new(),
            sources: Vec::new(),
            scales: Vec::new(),
            deficits: Vec::new(),
            wakes: Vec::new(),
        }
    }

    /// The mean power in kW of each turbine of the layout. With a map, each has its `local` wind.
    pub(crate) fn powers_kw(mut self, petals: &[Petal], local: &[LocalWind]) -> Vec<f64> {
        let farm = self.farm;
        // With a constant thrust, one set of wakes serves every speed.
        let steady = farm.is_steady();
        let mut powers = vec![0.0; self.points.len()];
        for petal in petals {
            self.face(petal.downwind(), if steady { 1 } else { petal.speeds.len() });
            for turn in 0..self.order.len() {
                let target = self.order[turn];
                let (turbine, speedup) = farm.kind(self.kinds[target]);
                self.gather(self.points[target], turbine.disc(), speedup, Some(target));
                if steady {
                    powers[target] +=
                        petal.power_kw(turbine, self.wakes[0].deficit(farm.wake.superposition));
                    continue;
                }
                for (bin, &(speed, share)) in petal.speeds.iter().enumerate() {
                    let share = local.get(target).map_or(share, |wind| wind.share(petal, bin));
                    powers[target] += share * turbine.power_kw(self.cast(target, bin, speed));
                }
            }
        }
        powers.truncate(self.own);
        powers
    }

    /// The share of the free speed that is left at each of `probes`, at the main hub's height.
    pub(crate) fn shares_left(mut self, downwind: Point, speed: f64, probes: &[Point]) -> Vec<f64> {
        self.face(downwind, 1);
        for turn in 0..self.order.len() {
            let target = self.order[turn];
            let (turbine, speedup) = self.farm.kind(self.kinds[target]);
            self.gather(self.points[target], turbine.disc(), speedup, Some(target));
            self.cast(target, 0, speed);
        }
        let probe = Disc { radius: 1.0, ..self.farm.turbine.disc() };
        let left = |&point: &Point| {
            self.gather(point, probe, 1.0, None);
            1.0 - self.wakes[0].deficit(self.farm.wake.superposition)
        };
        probes.iter().map(left).collect()
    }

    /// Turns to a new direction. A turbine's thrust depends on the wakes that reach it, so
    /// turbines go in downwind order.
    fn face(&mut self, downwind: Point, speeds: usize) {
        let points = &self.points;
        let along = |index: usize| (points[index] - points[0]).dot(downwind);
        self.order.sort_by(|&a, &b| along(a).total_cmp(&along(b)).then(a.cmp(&b)));
        self.abreast = points.iter().map(|&p| (p - points[0]).cross(downwind)).zip(0..).collect();
        self.abreast.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.downwind = downwind;
        (self.sources, self.scales) =
            (vec![self.widest; points.len() * speeds], vec![1.0; points.len() * speeds]);
        (self.deficits, self.wakes) = (vec![0.0; speeds], vec![Wakes::NONE; speeds]);
    }

    /// Combines the wakes that reach a rotor at `point`, other than its `own`.
    fn gather(&mut self, point: Point, rotor: Disc, speedup: f64, own: Option<usize>) {
        let (wake, downwind, speeds) = (&self.farm.wake, self.downwind, self.wakes.len());
        let reach = wake.reach.map_or(f64::INFINITY, |reach| reach + HAIR);
        // Only those in a band about as wide as the longest wake can reach it.
        let longest = (point - self.points[self.order[0]]).dot(downwind) + 1.0;
        let middle = (point - self.points[0]).cross(downwind);
        let half = self.profile.half_width(self.widest, longest) + HAIR;
        let band = &self.abreast[self.abreast.partition_point(|other| other.0 < middle - half)..];
        self.wakes.fill(Wakes::NONE);
        for &(_, source) in band.iter().take_while(|other| other.0 <= middle + half) {
            let offset = point - self.points[source];
            let (x, y) = (offset.dot(downwind), offset.cross(downwind).abs());
            if Some(source) == own
                || y >= self.profile.half_width(self.widest, x)
                || offset.length() > reach
            {
                continue;
            }
            let caster = self.farm.kind(self.kinds[source]).0.disc();
            let rise = rotor.height - caster.height;
            let y = if rise == 0.0 { y } else { Point::new(y, rise).length() };
            let cast = source * speeds..(source + 1) * speeds;
            let profile = self.profile.between(caster, rotor);
            profile.deficits(&self.sources[cast.clone()], x, y, &mut self.deficits);
            let (distance, slowness) = (offset.length(), 1.0 / speedup);
            let scaled = self.deficits.iter().zip(&self.scales[cast]);
            for (wakes, (deficit, scale)) in self.wakes.iter_mut().zip(scaled) {
                wakes.add(wake.superposition, deficit * scale * slowness, distance);
            }
        }
    }

    /// Notes the wake of the turbine whose wakes were just gathered, and gives its own speed.
    fn cast(&mut self, target: usize, bin: usize, free_speed: f64) -> f64 {
        let (wake, (turbine, speedup)) = (&self.farm.wake, self.farm.kind(self.kinds[target]));
        let left = speedup * (1.0 - self.wakes[bin].deficit(wake.superposition));
        let (speed, slot) = (free_speed * left, target * self.wakes.len() + bin);
        let profile = self.profile.between(turbine.disc(), turbine.disc());
        self.sources[slot] = profile.source(turbine.thrust_at(speed));
        self.scales[slot] = if wake.is_local() { left } else { speedup };
        speed
    }
}
