//! One search with its budget, and the form in which it is stored.

use aeolia_evolve::codec::{Malformed, decode, encode};
use aeolia_evolve::{Objective, Stop};
use aeolia_wind::{Site, Wind};
use serde::{Deserialize, Serialize};

use crate::{Plan, Subject};

/// A study that is not a sweep, or one combination of a sweep.
#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    /// What decides its course.
    pub plan: Plan,
    /// When it ends.
    pub stop: Stop,
    /// What only its results need.
    pub brief: Brief,
}

/// The parts of a case that do not affect its search.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Brief {
    /// The study's name.
    pub name: String,
    /// What sets it apart in its sweep: its `[[case]]` name under `name`, then each swept key.
    pub swept: Vec<(String, String)>,
    /// The metric that chooses `best.csv`, if not the knee.
    pub pick: Option<Objective>,
    /// Each top-level key of the study, with its value as JSON and defaults filled in.
    pub settings: Vec<(String, String)>,
    /// What the user should know of the inputs.
    pub warnings: Vec<String>,
    /// The system of the farm's coordinates, if it is known, as [`crate::Crs::parse`] reads it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub crs: Option<String>,
}

impl Brief {
    /// The swept keys and values in one line.
    pub fn label(&self) -> String {
        label(&self.swept)
    }
}

pub(crate) fn label(swept: &[(String, String)]) -> String {
    swept.iter().map(|(key, value)| format!("{key}={value}")).collect::<Vec<String>>().join(" ")
}

/// A hash that names some content.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Digest(pub [u8; 16]);

impl Digest {
    /// The first half of the BLAKE3 hash of `bytes`.
    pub fn of(bytes: &[u8]) -> Self {
        Self(blake3::hash(bytes).as_bytes().as_chunks().0[0])
    }

    /// The digest of a value's stored form.
    pub fn of_value(value: &impl Serialize) -> Self {
        Self::of(&encode(value))
    }
}

impl std::fmt::Display for Digest {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{:032x}", u128::from_be_bytes(self.0))
    }
}

/// A case without its budget, cut up so that the cases of a sweep can share the large parts.
pub struct PackedCase {
    /// The same for cases with the same plan.
    pub identity: Digest,
    /// The parts, each with its digest.
    pub parts: [(Digest, Vec<u8>); 5],
}

impl Case {
    /// Cuts it into the wind, the site, the rest of the plan, the first two's settings and the
    /// rest of the brief.
    pub fn pack(mut self) -> PackedCase {
        let (mut wind, mut site) = (Wind::Table(Vec::new()), Site::default());
        if let Subject::Farm(farm) = &mut self.plan.subject {
            std::mem::swap(&mut wind, &mut farm.wind);
            std::mem::swap(&mut site, &mut farm.site);
        }
        let is_bulky = |(key, _): &&mut (String, String)| key == "site" || key == "wind";
        let bulky = self.brief.settings.iter_mut().filter(is_bulky);
        let bulky: Vec<String> = bulky.map(|setting| std::mem::take(&mut setting.1)).collect();
        let parts =
            [encode(&wind), encode(&site), encode(&self.plan), encode(&bulky), encode(&self.brief)];
        let parts = parts.map(|bytes| (Digest::of(&bytes), bytes));
        PackedCase { identity: Digest::of_value(&[parts[0].0, parts[1].0, parts[2].0]), parts }
    }

    /// Undoes [`Case::pack`].
    pub fn unpack(parts: &[Vec<u8>; 5], stop: Stop) -> Result<Self, Malformed> {
        let (mut plan, mut brief): (Plan, Brief) = (decode(&parts[2])?, decode(&parts[4])?);
        if let Subject::Farm(farm) = &mut plan.subject {
            (farm.wind, farm.site) = (decode(&parts[0])?, decode(&parts[1])?);
        }
        let emptied = brief.settings.iter_mut().filter(|setting| setting.1.is_empty());
        emptied.zip(decode::<Vec<String>>(&parts[3])?).for_each(|(setting, text)| setting.1 = text);
        Ok(Self { plan, stop, brief })
    }
}
