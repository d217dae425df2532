//! The wind cut into the bins that energy is summed over.

use crate::wake::park;
use crate::wind::cut;
use crate::{Deficit, Farm, Point, Sector, Turbine, Wind, WindBin};

/// No bin is made for a speed above this, or one that is this unlikely to be exceeded.
const TOP_SPEED: f64 = 150.0;
const NEGLIGIBLE: f64 = 1e-12;

/// The wind from one direction.
#[derive(Clone, Debug)]
pub(crate) struct Petal {
    pub(crate) degrees: f64,
    /// `(speed, probability)`, ascending.
    pub(crate) speeds: Vec<(f64, f64)>,
    /// In place of `speeds`, for the model that works on the distribution itself.
    sectors: Vec<Sector>,
    /// The sectors that it was cut from, with the share that it takes of each.
    pub(crate) parts: Vec<(usize, f64)>,
}

impl Petal {
    /// The unit vector along which this wind blows.
    pub(crate) fn downwind(&self) -> Point {
        Point::bearing(self.degrees + 180.0)
    }

    /// What this direction adds to a turbine's mean power, if `deficit` slows every speed alike.
    pub(crate) fn power_kw(&self, turbine: &Turbine, deficit: f64) -> f64 {
        let left = (1.0 - deficit).max(0.0);
        let binned =
            self.speeds.iter().map(|(speed, share)| share * turbine.power_kw(speed * left));
        binned.chain(self.sectors.iter().map(|sector| park::power_kw(turbine, sector, left))).sum()
    }

    /// Whether only the speeds' weights tell it from `other`, and by what factor they differ.
    pub(crate) fn multiple_of(&self, other: &Self) -> Option<f64> {
        let weights = |petal: &Self| -> Vec<([f64; 2], f64)> {
            let binned = petal.speeds.iter().map(|&(speed, share)| ([speed, 0.0], share));
            binned.chain(petal.sectors.iter().map(|s| ([s.scale, s.shape], s.frequency))).collect()
        };
        let (own, other) = (weights(self), weights(other));
        let factor = own.first()?.1 / other.first()?.1;
        let mut pairs = own.iter().zip(&other);
        let alike = pairs.all(|(a, b)| a.0 == b.0 && (a.1 - factor * b.1).abs() <= 1e-9 * a.1);
        (own.len() == other.len() && alike).then_some(factor)
    }
}

/// The directions that can give power, in ascending order.
pub(crate) fn petals(farm: &Farm) -> Vec<Petal> {
    let mut petals: Vec<Petal> = match &farm.wind {
        Wind::Table(bins) => {
            let petal = |bins: &[WindBin]| Petal {
                degrees: bins[0].direction,
                speeds: bins.iter().map(|bin| (bin.speed, bin.probability)).collect(),
                sectors: Vec::new(),
                parts: Vec::new(),
            };
            bins.chunk_by(|a, b| a.direction == b.direction).map(petal).collect()
        }
        Wind::Sectors { sectors, direction_step, speed_step, .. } => {
            from_sectors(farm, sectors, *direction_step, *speed_step)
        }
    };
    // On a map, a wind that is nowhere in the mean may be somewhere, and all petals keep one list
    // of speeds.
    let ((cut_in, _), is_mapped) = (power_span(farm), farm.wind.map().is_some());
    for petal in &mut petals {
        petal
            .speeds
            .retain(|&(speed, share)| speed >= cut_in && speed > 0.0 && (share > 0.0 || is_mapped));
        petal.sectors.retain(|sector| sector.frequency > 0.0);
    }
    petals.retain(|petal| !petal.speeds.is_empty() || !petal.sectors.is_empty());
    petals
}

/// The free speeds at the main hub outside which none of the farm's own turbines gives power.
fn power_span(farm: &Farm) -> (f64, f64) {
    farm.fleet.own_kinds().fold((f64::INFINITY, 0.0), |(least, most), kind| {
        let (turbine, speedup) = farm.kind(kind);
        let (low, high) = turbine.power_span();
        (least.min(low / speedup), f64::max(most, high / speedup))
    })
}

fn from_sectors(farm: &Farm, sectors: &[Sector], direction_step: f64, step: f64) -> Vec<Petal> {
    let top = power_span(farm).1.min(TOP_SPEED) + 1e-9;
    let speeds: Vec<f64> = (1..)
        .map(|bin| f64::from(bin) * step)
        .take_while(|&speed| {
            speed <= top && sectors.iter().any(|s| s.above(speed - step) > NEGLIGIBLE)
        })
        .collect();
    let masses = |sector: &Sector| speeds.iter().map(|&speed| sector.mass(speed, step)).collect();
    let masses: Vec<Vec<f64>> = sectors.iter().map(masses).collect();
    let directions: Vec<f64> = sectors.iter().map(|sector| sector.direction).collect();
    let petal = |(degrees, shares): (f64, Vec<(usize, f64)>)| {
        if let Deficit::Park { .. } = farm.wake.deficit {
            let part = |&(index, share): &(usize, f64)| Sector {
                frequency: sectors[index].frequency * share,
                ..sectors[index]
            };
            return Petal {
                degrees,
                speeds: Vec::new(),
                sectors: shares.iter().map(part).collect(),
                parts: shares,
            };
        }
        let mass =
            |bin: usize| shares.iter().map(|&(index, share)| share * masses[index][bin]).sum();
        let speeds = speeds.iter().enumerate().map(|(bin, &speed)| (speed, mass(bin))).collect();
        Petal { degrees, speeds, sectors: Vec::new(), parts: shares }
    };
    cut(&directions, direction_step).into_iter().map(petal).collect()
}

/// The wind at one place on a map. Wakes are cast in the same bins everywhere, and each turbine
/// weighs those bins by its own wind, as PyWake and FLORIS do.
pub(crate) struct LocalWind {
    speeds: Vec<f64>,
    /// For each sector, the share of all time at each speed.
    masses: Vec<f64>,
}

impl LocalWind {
    fn new(wind: &Wind, petals: &[Petal], sectors: impl Iterator<Item = Sector>) -> Self {
        let step = if let Wind::Sectors { speed_step, .. } = wind { *speed_step } else { 1.0 };
        let speeds: Vec<f64> =
            petals.iter().take(1).flat_map(|p| &p.speeds).map(|bin| bin.0).collect();
        let mut masses = Vec::new();
        for sector in sectors {
            let mut above = sector.above(speeds.first().map_or(0.0, |first| first - step / 2.0));
            for speed in &speeds {
                let below = std::mem::replace(&mut above, sector.above(speed + step / 2.0));
                masses.push(sector.frequency * (below - above));
            }
        }
        Self { speeds, masses }
    }

    /// The wind at each of `points`, or nothing if there is no map.
    pub(crate) fn at_each(wind: &Wind, petals: &[Petal], points: &[Point]) -> Vec<Self> {
        let Some(map) = wind.map() else { return Vec::new() };
        points.iter().map(|&point| Self::new(wind, petals, map.at(point))).collect()
    }

    /// One Weibull distribution all the time.
    pub(crate) fn steady(wind: &Wind, petals: &[Petal], scale: f64, shape: f64) -> Self {
        Self::new(
            wind,
            petals,
            [Sector { direction: 0.0, frequency: 1.0, scale, shape }].into_iter(),
        )
    }

    pub(crate) fn masses(&self) -> impl Iterator<Item = &[f64]> {
        self.masses.chunks(self.speeds.len().max(1))
    }

    /// The share of all time in one bin of `petal`.
    pub(crate) fn share(&self, petal: &Petal, bin: usize) -> f64 {
        let part =
            |&(sector, share): &(usize, f64)| share * self.masses[sector * self.speeds.len() + bin];
        petal.parts.iter().map(part).sum()
    }

    /// A type's mean power here, without wakes.
    pub(crate) fn free_kw(&self, (turbine, speedup): (&Turbine, f64)) -> f64 {
        let powers: Vec<f64> =
            self.speeds.iter().map(|speed| turbine.power_kw(speed * speedup)).collect();
        self.masses.iter().zip(powers.iter().cycle()).map(|(mass, power)| mass * power).sum()
    }
}
