//! The wind as petals.

use aeolia_wind::{Sector, Wind, WindBin};
use serde::Serialize;

/// The speeds in m/s that part the classes.
const EDGES: [f64; 5] = [4.0, 7.0, 10.0, 13.0, 16.0];
/// A wind with more directions than this is gathered into petals `WIDTH` degrees wide.
const PETALS: usize = 36;
const WIDTH: f64 = 15.0;

#[derive(Serialize)]
struct Petal {
    direction: f64,
    /// The share of all time in each class of speed.
    shares: [f64; EDGES.len() + 1],
    mean_speed: f64,
}

#[derive(Serialize)]
pub(super) struct Rose {
    edges: [f64; EDGES.len()],
    width: f64,
    mean_speed: f64,
    petals: Vec<Petal>,
}

impl Rose {
    pub(super) fn new(wind: &Wind) -> Self {
        let binned = |sector: Sector| {
            (0..50).map(f64::from).map(move |low| WindBin {
                direction: sector.direction,
                speed: low + 0.5,
                probability: sector.frequency * (sector.above(low) - sector.above(low + 1.0)),
            })
        };
        let mut table = match wind {
            Wind::Sectors { sectors, .. } => {
                Wind::Table(sectors.iter().copied().flat_map(binned).collect())
            }
            Wind::Table(_) => wind.clone(),
        };
        if by_direction(&table).count() > PETALS {
            table = table.refined(WIDTH);
        }
        let petal = |bins: &[WindBin]| {
            let mut shares = [0.0; EDGES.len() + 1];
            for bin in bins {
                shares[EDGES.partition_point(|edge| *edge <= bin.speed)] += bin.probability;
            }
            let sum: f64 = bins.iter().map(|bin| bin.speed * bin.probability).sum();
            let mean_speed = sum / shares.iter().sum::<f64>().max(f64::MIN_POSITIVE);
            Petal { direction: bins[0].direction, shares, mean_speed }
        };
        let petals = by_direction(&table).map(petal).collect();
        Self {
            edges: EDGES,
            width: table.direction_step().min(30.0),
            mean_speed: wind.mean_speed(),
            petals,
        }
    }

    /// The most frequent direction, and its mean speed.
    pub(super) fn prevailing(&self) -> (f64, f64) {
        let share = |petal: &Petal| petal.shares.iter().sum::<f64>();
        let most = self.petals.iter().rev().max_by(|a, b| share(a).total_cmp(&share(b)));
        most.map_or((0.0, 0.0), |petal| (petal.direction, petal.mean_speed))
    }
}

fn by_direction(wind: &Wind) -> impl Iterator<Item = &[WindBin]> {
    let bins = if let Wind::Table(bins) = wind { &bins[..] } else { &[] };
    bins.chunk_by(|a, b| a.direction == b.direction)
}
