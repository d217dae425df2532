//! A wind climate in one canonical order, whatever order it was written in, with shares that sum to 1.

use std::collections::BTreeMap;

use aeolia_wind::{Sector, WindBin};

use crate::entry::Span;
use crate::error::{Place, Result};
use crate::limits;
use crate::reading::Reading;

pub(crate) const SCALE: Span = Span(0.1, 50.0);
pub(crate) const SHAPE: Span = Span(0.5, 50.0);

/// How far from 1 or 100 a sum of shares may be, relatively, and how far without a warning.
const NEAR: f64 = 0.05;
const QUIET: f64 = 0.001;

/// The wind as it was measured or described, before it is taken to the hub.
pub(crate) enum Climate {
    Table(Vec<WindBin>),
    Sectors(Vec<Sector>),
    /// Direction and speed. A calm's direction may be NaN.
    Series(Vec<[f64; 2]>),
}

/// The column or list that gives each row's share of the time.
pub(crate) struct Weights<'a> {
    pub(crate) name: String,
    pub(crate) place: &'a Place,
    /// Counts and hours may have any sum.
    pub(crate) counted: bool,
    pub(crate) reading: &'a Reading<'a>,
}

impl Weights<'_> {
    fn normalize(&self, mut shares: Vec<&mut f64>) -> Result<()> {
        let sum: f64 = shares.iter().map(|share| **share).sum();
        let shown = (sum * 1e6).round() / 1e6;
        let miss = (sum - 1.0).abs().min((sum / 100.0 - 1.0).abs());
        if !(sum > 0.0 && sum.is_finite() && (self.counted || miss <= NEAR)) {
            let mend = "make it sum to 1 or 100; a file's column of counts or hours must be named `count` or `hours`";
            return Err(self.place.error(format!("{} sums to {shown}", self.name), mend));
        } else if !self.counted && miss > QUIET {
            self.reading.warn(
                self.place,
                format!("{} sums to {shown}, and is scaled to make a whole", self.name),
            );
        }
        self.reading.note_default("wind.probability_sum".into(), sum);
        shares.iter_mut().for_each(|share| **share /= sum);
        Ok(())
    }

    fn check_directions(&self, count: usize) -> Result<()> {
        let cause =
            format!("the wind has {count} directions, and the limit is {}", limits::DIRECTIONS);
        if count > limits::DIRECTIONS {
            Err(self.place.error(cause, "round them to whole degrees"))
        } else {
            Ok(())
        }
    }
}

fn compass(degrees: f64) -> f64 {
    degrees.rem_euclid(360.0) % 360.0 + 0.0
}

/// Rows for the same direction and speed are added up.
pub(crate) fn table(mut bins: Vec<WindBin>, weights: &Weights<'_>) -> Result<Climate> {
    bins.iter_mut().for_each(|bin| bin.direction = compass(bin.direction));
    bins.sort_by_key(|&bin| <[f64; 3]>::from(bin).map(f64::to_bits));
    bins.dedup_by(|later, kept| {
        let same = (later.direction, later.speed) == (kept.direction, kept.speed);
        kept.probability += if same { later.probability } else { 0.0 };
        same
    });
    weights.check_directions(bins.chunk_by(|a, b| a.direction == b.direction).count())?;
    weights.normalize(bins.iter_mut().map(|bin| &mut bin.probability).collect())?;
    Ok(Climate::Table(bins))
}

pub(crate) fn sectors(mut sectors: Vec<Sector>, weights: &Weights<'_>) -> Result<Climate> {
    sectors.iter_mut().for_each(|sector| sector.direction = compass(sector.direction));
    sectors.sort_by(|a, b| a.direction.total_cmp(&b.direction));
    if let Some(pair) = sectors.windows(2).find(|pair| pair[0].direction == pair[1].direction) {
        let cause = format!("two sectors are centred on {}°", pair[0].direction);
        return Err(weights.place.error(cause, "keep one; 0° and 360° are the same"));
    }
    weights.check_directions(sectors.len())?;
    weights.normalize(sectors.iter_mut().map(|sector| &mut sector.frequency).collect())?;
    Ok(Climate::Sectors(sectors))
}

/// Counts records, with their speeds times `factor`, into bins centred on multiples of the steps.
/// Calms count in the time and get no bin.
pub(crate) fn bin_series(
    records: &[[f64; 2]],
    factor: f64,
    (direction_step, speed_step): (f64, f64),
) -> Vec<WindBin> {
    let directions = (360.0 / direction_step).round() as u32;
    let mut counts: BTreeMap<(u32, u32), u32> = BTreeMap::new();
    for [direction, speed] in records {
        let speed = (speed * factor / speed_step).round() as u32;
        if speed > 0 {
            *counts
                .entry(((compass(*direction) / direction_step).round() as u32 % directions, speed))
                .or_default() += 1;
        }
    }
    let bin = |((direction, speed), count): ((u32, u32), u32)| WindBin {
        direction: f64::from(direction) * direction_step,
        speed: f64::from(speed) * speed_step,
        probability: f64::from(count) / records.len() as f64,
    };
    counts.into_iter().map(bin).collect()
}
