//! A wind climate in one canonical order, whatever order it was written in, with shares that sum to 1.

use std::collections::BTreeMap;

use aeolia_wind::{Sector, WindBin};

use super::Resource;
use crate::entry::Span;
use crate::error::{Place, Result};
use crate::limits;
use crate::reading::Reading;

pub(crate) const SCALE: Span = Span(0.1, 50.0);
pub(crate) const SHAPE: Span = Span(0.5, 50.0);
pub(crate) const HEIGHT: Span = Span(0.1, 1000.0);
pub(crate) const SHEAR: Span = Span(-0.5, 1.0);
pub(crate) const TURBULENCE: Span = Span(0.001, 1.0);

/// Loggers write 99 or more for a gap, and 99 mph is this many m/s.
const GAP_SPEED: f64 = 44.0;
/// How far from 1 or 100 a sum of shares may be, relatively, and how far without a warning.
const NEAR: f64 = 0.05;
const QUIET: f64 = 0.001;

/// The wind as it was measured or described, before it is taken to the hub.
pub(crate) enum Climate {
    Table(Vec<WindBin>),
    /// A table whose directions stand for whole sectors.
    Histogram(Vec<WindBin>),
    Sectors(Vec<Sector>),
    Map(Resource),
    /// Direction and speed. A calm's direction may be NaN.
    Series(Vec<[f64; 2]>),
}

/// A climate with what its file says of the air that it was found in.
pub(crate) struct WindFile {
    pub(crate) climate: Climate,
    pub(crate) height: Option<f64>,
    pub(crate) shear: Option<f64>,
    pub(crate) turbulence: Option<f64>,
}

impl From<Climate> for WindFile {
    fn from(climate: Climate) -> Self {
        Self { climate, height: None, shear: None, turbulence: None }
    }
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

pub(super) fn compass(degrees: f64) -> f64 {
    degrees.rem_euclid(360.0) % 360.0 + 0.0
}

/// Rows for the same direction and speed are added up.
pub(crate) fn table(mut bins: Vec<WindBin>, weights: &Weights<'_>) -> Result<Vec<WindBin>> {
    bins.iter_mut().for_each(|bin| bin.direction = compass(bin.direction));
    bins.sort_by_key(|&bin| <[f64; 3]>::from(bin).map(f64::to_bits));
    bins.dedup_by(|later, kept| {
        let same = (later.direction, later.speed) == (kept.direction, kept.speed);
        kept.probability += if same { later.probability } else { 0.0 };
        same
    });
    weights.check_directions(bins.chunk_by(|a, b| a.direction == b.direction).count())?;
    weights.normalize(bins.iter_mut().map(|bin| &mut bin.probability).collect())?;
    Ok(bins)
}

/// A sector from which the wind never comes may have zeros for its Weibull figures.
pub(super) fn sector(
    [direction, frequency, scale, shape]: [f64; 4],
    place: &Place,
) -> Result<Sector> {
    if frequency >= 0.0 && SCALE.holds(scale) && SHAPE.holds(shape) {
        Ok(Sector { direction, frequency, scale, shape })
    } else if frequency == 0.0 {
        Ok(Sector { direction, frequency, scale: 1.0, shape: 2.0 })
    } else {
        let cause = format!(
            "a Weibull scale of {scale} and shape of {shape}, for {frequency} of the time, cannot be right"
        );
        Err(place.error(cause, "give the scale in m/s, and a shape near 2"))
    }
}

/// A calm needs no direction. Any other record with a gap is left out. `place` is that of a row.
pub(super) fn series(
    mut records: Vec<[f64; 2]>,
    place: impl Fn(usize) -> Place,
    reading: &Reading<'_>,
) -> Result<Climate> {
    let is_whole = |&[direction, speed]: &[f64; 2]| {
        speed == 0.0
            || (0.0..GAP_SPEED).contains(&speed)
                && (-180.0..=360.0).contains(&direction)
                && direction != -99.0
                && direction != -99.9
    };
    let (first_gap, all) = (records.iter().position(|record| !is_whole(record)), records.len());
    records.retain(is_whole);
    if records.is_empty() {
        return Err(
            place(0).error("no row has both a speed and a direction", "check the two columns")
        );
    } else if let Some(first) = first_gap {
        let gaps = all - records.len();
        reading.warn(&place(first), format!("{gaps} of {all} rows, this one first, lack a number for speed or direction, and are left out"));
    }
    Ok(Climate::Series(records))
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
