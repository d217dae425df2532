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
            };
            bins.chunk_by(|a, b| a.direction == b.direction).map(petal).collect()
        }
        Wind::Sectors { sectors, direction_step, speed_step } => {
            from_sectors(farm, sectors, *direction_step, *speed_step)
        }
    };
    let (cut_in, _) = farm.turbine.power_span();
    for petal in &mut petals {
        petal.speeds.retain(|&(speed, share)| speed >= cut_in && speed > 0.0 && share > 0.0);
        petal.sectors.retain(|sector| sector.frequency > 0.0);
    }
    petals.retain(|petal| !petal.speeds.is_empty() || !petal.sectors.is_empty());
    petals
}

fn from_sectors(farm: &Farm, sectors: &[Sector], direction_step: f64, step: f64) -> Vec<Petal> {
    let top = farm.turbine.power_span().1.min(TOP_SPEED) + 1e-9;
    let speeds: Vec<f64> = (1..)
        .map(|bin| f64::from(bin) * step)
        .take_while(|&speed| {
            speed <= top && sectors.iter().any(|s| s.above(speed - step) > NEGLIGIBLE)
        })
        .collect();
    let masses = |sector: &Sector| -> Vec<f64> {
        let mass =
            |speed: &f64| sector.above(speed - step / 2.0) - sector.above(speed + step / 2.0);
        speeds.iter().map(|speed| sector.frequency * mass(speed)).collect()
    };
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
            };
        }
        let mass =
            |bin: usize| shares.iter().map(|&(index, share)| share * masses[index][bin]).sum();
        let speeds = speeds.iter().enumerate().map(|(bin, &speed)| (speed, mass(bin))).collect();
        Petal { degrees, speeds, sectors: Vec::new() }
    };
    cut(&directions, direction_step).into_iter().map(petal).collect()
}
