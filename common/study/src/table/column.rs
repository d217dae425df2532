//! The names and units by which a column is known.

use crate::entry::Span;
use crate::error::listed;

/// Units in their plain spelling, each with its size in the first.
pub(crate) mod units {
    pub(crate) type Units = &'static [(&'static str, f64)];

    pub(crate) const LENGTH: Units =
        &[("m", 1.0), ("metres", 1.0), ("meters", 1.0), ("km", 1000.0), ("ft", 0.3048)];
    pub(crate) const SPEED: Units = &[
        ("ms", 1.0),
        ("ms1", 1.0),
        ("mps", 1.0),
        ("metressecond", 1.0),
        ("meterssecond", 1.0),
        ("metrespersecond", 1.0),
        ("meterspersecond", 1.0),
        ("msec", 1.0),
        ("kmh", 1.0 / 3.6),
        ("kph", 1.0 / 3.6),
        ("kts", 1852.0 / 3600.0),
        ("kn", 1852.0 / 3600.0),
        ("kt", 1852.0 / 3600.0),
        ("knots", 1852.0 / 3600.0),
        ("mph", 0.44704),
    ];
    pub(crate) const ANGLE: Units =
        &[("deg", 1.0), ("degrees", 1.0), ("degn", 1.0), ("rad", 180.0 / std::f64::consts::PI)];
    pub(crate) const GLOBE: Units =
        &[("deg", 1.0), ("degrees", 1.0), ("dd", 1.0), ("wgs84", 1.0), ("e", 1.0), ("n", 1.0)];
    pub(crate) const POWER: Units = &[("kw", 1.0), ("w", 1e-3), ("mw", 1e3)];
    /// Shares are scaled by their sum, so these sizes do not matter.
    pub(crate) const WEIGHT: Units =
        &[("percent", 1.0), ("pct", 1.0), ("h", 1.0), ("hours", 1.0), ("count", 1.0)];
}

/// Letters and digits only, in lower case.
fn plain(text: &str) -> String {
    text.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// One cell of a header.
pub(crate) struct Heading {
    pub(crate) text: String,
    /// The part before any bracket, and the part inside it, both plain.
    pub(crate) name: String,
    pub(crate) unit: String,
}

impl Heading {
    /// Where blanks part the cells, a cell in brackets is the unit of the one before.
    pub(super) fn row(cells: &[String], blanks: bool) -> Vec<Self> {
        let mut texts: Vec<String> = Vec::new();
        for cell in cells {
            match texts.last_mut() {
                Some(last) if blanks && cell.starts_with(['[', '(']) => last.push_str(cell),
                _ => texts.push(cell.clone()),
            }
        }
        let heading = |text: String| {
            let (name, unit) = text.split_once(['[', '(']).unwrap_or((&text, ""));
            Self { name: plain(name), unit: plain(unit), text }
        };
        texts.into_iter().map(heading).collect()
    }
}

/// A column that a reader knows.
pub(crate) struct Column<'a> {
    /// The usual name, then others, the less certain last.
    pub(crate) names: &'a [&'a str],
    pub(crate) units: units::Units,
    pub(crate) span: Span,
}

impl Column<'_> {
    /// Which of its names `heading` has, with the unit that is joined to it, as in `power_kw`.
    fn matching<'h>(&self, heading: &'h Heading) -> Option<(usize, &'h str)> {
        self.names.iter().enumerate().find_map(|(rank, name)| {
            if heading.text.eq_ignore_ascii_case(name) {
                return Some((rank, ""));
            }
            let rest = heading.name.strip_prefix(&plain(name))?;
            (rest.is_empty() || self.size(rest).is_some()).then_some((rank, rest))
        })
    }

    /// How certain it is that `heading` is this column: 0 is the most.
    fn rank(&self, heading: &Heading) -> Option<usize> {
        // A thrust in newtons is another quantity than a coefficient with no unit.
        self.matching(heading)
            .filter(|_| {
                !self.units.is_empty() || !["n", "kn", "mn"].contains(&heading.unit.as_str())
            })
            .map(|found| found.0)
    }

    /// The places of the headings that name it best.
    pub(crate) fn best(&self, headings: &[Heading]) -> Vec<usize> {
        let best = headings.iter().filter_map(|heading| self.rank(heading)).min();
        (0..headings.len())
            .filter(|&index| best.is_some() && self.rank(&headings[index]) == best)
            .collect()
    }

    pub(crate) fn is_in(&self, headings: &[Heading]) -> bool {
        headings.iter().any(|heading| self.rank(heading).is_some())
    }

    fn size(&self, unit: &str) -> Option<f64> {
        self.units.iter().find(|known| known.0 == unit).map(|known| known.1)
    }

    /// Whether a cell right under the header could be this column's unit.
    pub(super) fn is_unit(&self, text: &str) -> bool {
        plain(text).is_empty() || self.size(&plain(text)).is_some()
    }

    /// The size of the unit that the heading, or else the cell `below` it, gives.
    pub(super) fn factor(&self, heading: &Heading, below: &str) -> Result<f64, (String, String)> {
        // A column that the user has named may end in its unit, as `mast_80m_kmh` does.
        let last = plain(heading.text.rsplit(['_', ' ']).next().unwrap_or_default());
        let ending = if self.size(&last).is_some() { last.as_str() } else { "" };
        let joined = self.matching(heading).map_or(ending, |found| found.1);
        let Some(unit) = [&heading.unit, joined, &plain(below)]
            .into_iter()
            .find(|unit| !unit.is_empty())
            .map(str::to_owned)
        else {
            return Ok(1.0);
        };
        match self.size(&unit) {
            Some(size) => Ok(size),
            None if self.units.is_empty() => Ok(1.0),
            None => Err((
                format!("the unit of `{}` is not known", heading.text),
                format!("use one of {}", listed(self.units.iter().map(|known| known.0))),
            )),
        }
    }
}
