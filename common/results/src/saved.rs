//! The results in a folder, checked against each other as they are read.

use std::fs;

use aeolia_formats::error::{Place, Result};

use crate::folder::{EVALUATION_FILES, REPORT};
use crate::{CsvTable, Folder, MetricValues, StoredFarm, Summary, TurbineResult};

const SUMMARY: &str = "summary.json";

/// What a folder holds.
pub(crate) enum FolderContents {
    Run(Box<SavedCase>),
    /// With its name and `sweep.csv`.
    Sweep(String, CsvTable),
}

/// One run, or one case of a sweep, that has found something feasible.
pub(crate) struct SavedCase {
    pub(crate) folder: Folder,
    pub(crate) summary: Summary,
    /// The metrics of each member, from id 1 on.
    pub(crate) front: Vec<MetricValues>,
}

impl FolderContents {
    pub(crate) fn open(folder: &Folder) -> Result<Self> {
        let (path, place) = (folder.path(), Place::file(&folder.path().to_string_lossy()));
        if !path.is_dir() {
            let cause = if path.exists() { "this is a file" } else { "there is no such folder" };
            return Err(place.error(
                cause,
                "give a folder that `aeolia run` or `aeolia fetch` wrote, or repeat that command",
            ));
        } else if !path.join(SUMMARY).exists() {
            let hint = if path.join("state").is_dir() {
                let access = path.join("state/access.toml");
                format!(
                    "a run that has found nothing feasible has none; while it runs, `aeolia fetch --access {} --out DIR` gets what it has so far",
                    access.display()
                )
            } else {
                "give the folder that `aeolia run` or `aeolia fetch` wrote".to_owned()
            };
            return Err(
                place.error("there are no whole results here: `summary.json` is missing", hint)
            );
        }
        let unreadable = |error: serde_json::Error| folder.damaged(SUMMARY, error);
        let json: serde_json::Value =
            serde_json::from_slice(&folder.read(SUMMARY)?).map_err(unreadable)?;
        let Some(cases) = json["cases"].as_u64() else {
            let summary = serde_json::from_value(json).map_err(unreadable)?;
            return SavedCase::new(folder, summary, || CsvTable::read(folder, "front.csv"))
                .map(|saved| Self::Run(saved.into()));
        };
        let table = CsvTable::read(folder, "sweep.csv")?;
        if table.rows.len() as u64 != cases {
            return Err(table.damaged(format!("it has {} of {cases} cases", table.rows.len())));
        }
        Ok(Self::Sweep(json["name"].as_str().unwrap_or_default().to_owned(), table))
    }
}

impl SavedCase {
    pub(crate) fn open(folder: &Folder) -> Result<Self> {
        match FolderContents::open(folder)? {
            FolderContents::Run(saved) => Ok(*saved),
            FolderContents::Sweep(..) => {
                Err(folder.damaged(SUMMARY, "it is that of a sweep, not of a case"))
            }
        }
    }

    /// The numbers of the cases in a sweep's `table` that have results.
    pub(crate) fn cases(table: &CsvTable) -> Result<Vec<u32>> {
        let size = table.column("front_size")?;
        let cases = table.values("case")?.into_iter().zip(&table.rows);
        Ok(cases.filter(|(_, row)| !["", "0"].contains(&&*row[size])).map(|case| case.0).collect())
    }

    pub(crate) fn new(
        folder: &Folder,
        summary: Summary,
        front: impl FnOnce() -> Result<CsvTable>,
    ) -> Result<Self> {
        if summary.front_size == 0 {
            let cause = summary.error.as_deref().unwrap_or("nothing feasible was found");
            let place = Place::file(&folder.path().to_string_lossy());
            return Err(place.error(format!("there is no result: {cause}"), "take another case"));
        }
        let table = front()?;
        let (ids, front, size) =
            (table.values::<usize>("id")?, table.metrics(1)?, summary.front_size);
        if ids.len() != size {
            return Err(
                table.damaged(format!("it has {} members, and the summary {size}", ids.len()))
            );
        } else if !ids.into_iter().eq(1..=size) {
            return Err(table.damaged("its ids do not count up from 1"));
        }
        let objectives = summary.goal();
        let picked = summary.best_id.and_then(|id| front.get(id.checked_sub(1)?));
        let agrees = picked.zip(summary.best.as_ref()).is_some_and(|(picked, best)| {
            objectives.iter().all(|own| picked.get(&own.metric) == best.get(&own.metric))
        });
        if !agrees || front.iter().any(|member| crate::front::point(&objectives, member).is_none())
        {
            return Err(table.damaged("it is not the front that the summary describes"));
        }
        Ok(Self { folder: folder.clone(), summary, front })
    }

    /// Nothing if the problem is not a wind farm.
    pub(crate) fn stored_farm(&self) -> Result<Option<StoredFarm>> {
        self.summary.is_farm().then(|| StoredFarm::read(&self.folder)).transpose()
    }

    /// Each member's turbines.
    pub(crate) fn layouts(&self) -> Result<Vec<Vec<TurbineResult>>> {
        let (positions, results) = (
            CsvTable::read(&self.folder, "layouts.csv")?,
            CsvTable::read(&self.folder, "turbines.csv")?,
        );
        let ids: Vec<usize> = positions.values("id")?;
        let sizes: Vec<usize> = ids.chunk_by(|a, b| a == b).map(<[usize]>::len).collect();
        // An evaluator may have its own idea of the metric `turbines`.
        let is_own = !self.summary.settings.contains_key("problem");
        let is_complete = |(size, member): (&usize, &MetricValues)| {
            !is_own || member.get("turbines") == Some(*size as f64)
        };
        if sizes.len() != self.front.len()
            || !ids.is_sorted()
            || !sizes.iter().zip(&self.front).all(is_complete)
        {
            return Err(positions.damaged("it does not hold the layouts of `front.csv`"));
        } else if results.values::<usize>("id")? != ids {
            return Err(results.damaged("it does not hold the turbines of `layouts.csv`"));
        }
        let (x, y, kind) =
            (positions.values("x")?, positions.values("y")?, positions.column("type").ok());
        let (power, aep) = (results.values("power_kw")?, results.values("aep_gwh")?);
        let (loss, cable) = (results.values("wake_loss")?, results.column("cable_to")?);
        let name = positions.column("name").ok();
        let optional =
            |name: &str| results.column(name).ok().map(|_| results.values::<f64>(name)).transpose();
        let (ratio, turbulence) =
            (optional("turbulence_ratio")?, optional("effective_turbulence")?);
        let (depth, foundation) = (optional("depth_m")?, optional("foundation_cost")?);
        let turbines = (0..ids.len()).map(|row| TurbineResult {
            x: x[row],
            y: y[row],
            power_kw: power[row],
            aep_gwh: aep[row],
            wake_loss: loss[row],
            cable_to: results.rows[row][cable].clone(),
            kind: kind.map(|kind| positions.rows[row][kind].clone()),
            name: name.map(|name| positions.rows[row][name].clone()),
            turbulence_ratio: ratio.as_ref().map(|ratio| ratio[row]),
            effective_turbulence: turbulence.as_ref().map(|turbulence| turbulence[row]),
            depth_m: depth.as_ref().map(|depth| depth[row]),
            foundation_cost: foundation.as_ref().map(|foundation| foundation[row]),
            ..TurbineResult::default()
        });
        let mut turbines: Vec<TurbineResult> = turbines.collect();
        crate::cable_table::read(&self.folder, &mut turbines)?;
        let mut turbines = turbines.into_iter();
        Ok(sizes.into_iter().map(|size| turbines.by_ref().take(size).collect()).collect())
    }

    /// `variables.csv`, with a row for each member.
    pub(crate) fn variables(&self) -> Result<CsvTable> {
        let table = CsvTable::read(&self.folder, "variables.csv")?;
        match table.values::<usize>("id")?.into_iter().eq(1..=self.front.len()) {
            true => Ok(table),
            false => Err(table.damaged("it does not hold the members of `front.csv`")),
        }
    }

    pub(crate) fn history(&self) -> Result<Vec<MetricValues>> {
        let table = CsvTable::read(&self.folder, "history.csv")?;
        let last = table.values::<u64>("generation")?.last().copied().unwrap_or(0);
        if last < self.summary.generations {
            let cause = format!("it ends at generation {last} of {}", self.summary.generations);
            return Err(table.damaged(cause));
        }
        table.metrics(0)
    }
}

impl Folder {
    /// The summary of a case whose files are all here, and are of this `revision`.
    pub fn current(&self, revision: &str) -> Option<Summary> {
        let summary = self.summary().filter(|summary| summary.revision == revision)?;
        let has =
            |name: &str| fs::metadata(self.path().join(name)).is_ok_and(|file| file.len() > 0);
        let is_complete = || {
            let saved = SavedCase::open(self)?;
            match saved.stored_farm()? {
                Some(_) => saved.layouts().map(drop),
                None => saved.variables().map(drop),
            }?;
            saved.history()
        };
        let has_evaluations = summary.budget.is_none() || has(EVALUATION_FILES[0]);
        (has_evaluations
            && (summary.front_size == 0 || has("best.csv") && has(REPORT) && is_complete().is_ok()))
        .then_some(summary)
    }
}
