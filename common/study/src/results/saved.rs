//! The results in a folder, checked against each other as they are read.

use super::{Figures, Folder, Placed, Plant, Rows, Summary};
use crate::error::{Place, Result};

const SUMMARY: &str = "summary.json";

/// What a folder holds.
pub(crate) enum Held {
    Run(Box<Saved>),
    /// With its name and `sweep.csv`.
    Sweep(String, Rows),
}

/// One run, or one case of a sweep, that has found something feasible.
pub(crate) struct Saved {
    pub(crate) folder: Folder,
    pub(crate) summary: Summary,
    /// The metrics of each member, from id 1 on.
    pub(crate) front: Vec<Figures>,
}

impl Held {
    pub(crate) fn open(folder: &Folder) -> Result<Self> {
        let (path, place) = (folder.path(), Place::file(&folder.path().to_string_lossy()));
        if !path.is_dir() {
            let cause = if path.exists() { "this is a file" } else { "there is no such folder" };
            return Err(place.error(
                cause,
                "give a folder that `aeolia run` or `aeolia fetch` wrote, or repeat that command",
            ));
        } else if !path.join(SUMMARY).exists() {
            let mend = if path.join("state").is_dir() {
                let access = path.join("state/access.toml");
                format!(
                    "a run that found nothing feasible has none, and one that was cut short resumes; while it runs, `aeolia fetch --access {} --out DIR` gets what it has so far",
                    access.display()
                )
            } else {
                "give the folder that `aeolia run` or `aeolia fetch` wrote".to_owned()
            };
            return Err(
                place.error("there are no whole results here: `summary.json` is missing", mend)
            );
        }
        let unreadable = |error: serde_json::Error| folder.broken(SUMMARY, error);
        let json: serde_json::Value =
            serde_json::from_slice(&folder.read(SUMMARY)?).map_err(unreadable)?;
        let Some(cases) = json["cases"].as_u64() else {
            let summary = serde_json::from_value(json).map_err(unreadable)?;
            return Saved::new(folder, summary).map(|saved| Self::Run(saved.into()));
        };
        let table = Rows::read(folder, "sweep.csv")?;
        if table.rows.len() as u64 != cases {
            return Err(table.broken(format!("it has {} of {cases} cases", table.rows.len())));
        }
        Ok(Self::Sweep(json["name"].as_str().unwrap_or_default().to_owned(), table))
    }
}

impl Saved {
    pub(crate) fn open(folder: &Folder) -> Result<Self> {
        match Held::open(folder)? {
            Held::Run(saved) => Ok(*saved),
            Held::Sweep(..) => Err(folder.broken(SUMMARY, "it is that of a sweep, not of a case")),
        }
    }

    /// The numbers of the cases in a sweep's `table` that have results.
    pub(crate) fn cases(table: &Rows) -> Result<Vec<u32>> {
        let size = table.column("front_size")?;
        let cases = table.values("case")?.into_iter().zip(&table.rows);
        Ok(cases.filter(|(_, row)| !["", "0"].contains(&&*row[size])).map(|case| case.0).collect())
    }

    fn new(folder: &Folder, summary: Summary) -> Result<Self> {
        if summary.front_size == 0 {
            let cause = summary.error.as_deref().unwrap_or("nothing feasible was found");
            let place = Place::file(&folder.path().to_string_lossy());
            return Err(place.error(format!("there is no result: {cause}"), "take another case"));
        }
        let table = Rows::read(folder, "front.csv")?;
        let (ids, front, size) =
            (table.values::<usize>("id")?, table.figures(1)?, summary.front_size);
        if ids.len() != size {
            return Err(
                table.broken(format!("it has {} members, and the summary {size}", ids.len()))
            );
        } else if !ids.into_iter().eq(1..=size) {
            return Err(table.broken("its ids do not count up from 1"));
        }
        let objectives = summary.goal();
        let picked = summary.best_id.and_then(|id| front.get(id.checked_sub(1)?));
        let agrees = picked.zip(summary.best.as_ref()).is_some_and(|(picked, best)| {
            objectives.iter().all(|own| picked.get(&own.metric) == best.get(&own.metric))
        });
        if !agrees || front.iter().any(|member| super::front::point(&objectives, member).is_none())
        {
            return Err(table.broken("it is not the front that the summary describes"));
        }
        Ok(Self { folder: folder.clone(), summary, front })
    }

    /// Nothing if the problem is not a wind farm.
    pub(crate) fn plant(&self) -> Result<Option<Plant>> {
        self.summary.settings.contains_key("layout").then(|| Plant::read(&self.folder)).transpose()
    }

    /// Each member's turbines.
    pub(crate) fn layouts(&self) -> Result<Vec<Vec<Placed>>> {
        let (places, figures) =
            (Rows::read(&self.folder, "layouts.csv")?, Rows::read(&self.folder, "turbines.csv")?);
        let ids: Vec<usize> = places.values("id")?;
        let sizes: Vec<usize> = ids.chunk_by(|a, b| a == b).map(<[usize]>::len).collect();
        // An evaluator may have its own idea of the metric `turbines`.
        let is_own = !self.summary.settings.contains_key("problem");
        let is_whole = |(size, member): (&usize, &Figures)| {
            !is_own || member.get("turbines") == Some(*size as f64)
        };
        if sizes.len() != self.front.len()
            || !ids.is_sorted()
            || !sizes.iter().zip(&self.front).all(is_whole)
        {
            return Err(places.broken("it does not hold the layouts of `front.csv`"));
        } else if figures.values::<usize>("id")? != ids {
            return Err(figures.broken("it does not hold the turbines of `layouts.csv`"));
        }
        let (x, y, kind) = (places.values("x")?, places.values("y")?, places.column("type").ok());
        let (power, energy) = (figures.values("power_kw")?, figures.values("aep_gwh")?);
        let (loss, cable) = (figures.values("wake_loss")?, figures.column("cable_to")?);
        let mut turbines = (0..ids.len()).map(|row| Placed {
            x: x[row],
            y: y[row],
            power_kw: power[row],
            aep_gwh: energy[row],
            wake_loss: loss[row],
            cable_to: figures.rows[row][cable].clone(),
            kind: kind.map(|kind| places.rows[row][kind].clone()),
        });
        Ok(sizes.into_iter().map(|size| turbines.by_ref().take(size).collect()).collect())
    }

    /// `variables.csv`, with a row for each member.
    pub(crate) fn variables(&self) -> Result<Rows> {
        let table = Rows::read(&self.folder, "variables.csv")?;
        match table.values::<usize>("id")?.into_iter().eq(1..=self.front.len()) {
            true => Ok(table),
            false => Err(table.broken("it does not hold the members of `front.csv`")),
        }
    }

    pub(crate) fn history(&self) -> Result<Vec<Figures>> {
        let table = Rows::read(&self.folder, "history.csv")?;
        let last = table.values::<u64>("generation")?.last().copied().unwrap_or(0);
        if last < self.summary.generations {
            let cause = format!("it ends at generation {last} of {}", self.summary.generations);
            return Err(table.broken(cause));
        }
        table.figures(0)
    }
}
