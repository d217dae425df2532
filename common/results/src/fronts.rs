//! `fronts.jsonl`: each case's summary and front, for a sweep whose case folders are left out.

use std::collections::BTreeMap;

use aeolia_formats::error::Result;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::{CsvTable, File, Folder, FolderError, SavedCase, Summary};

pub(crate) const FILE: &str = "fronts.jsonl";
/// The settings that choosing a member and the sweep's report read.
const SETTINGS: [(&str, &str); 4] =
    [("goal", "pick"), ("search", "algorithm"), ("layout", "turbines"), ("problem", "evaluator")];

#[derive(Serialize, Deserialize)]
struct Line {
    case: u32,
    summary: Summary,
    /// The text of its `front.csv`.
    front: String,
}

/// The line of each case.
#[derive(Default)]
pub struct Fronts(BTreeMap<u32, String>);

impl Fronts {
    /// Nothing if the sweep in `folder` has its case folders.
    pub fn read(folder: &Folder) -> Result<Option<Self>> {
        #[derive(Deserialize)]
        struct Number {
            case: u32,
        }
        if !folder.path().join(FILE).exists() {
            return Ok(None);
        }
        let text =
            String::from_utf8(folder.read(FILE)?).map_err(|own| folder.damaged(FILE, own))?;
        let numbered = |(line, number): (&str, usize)| match serde_json::from_str(line) {
            Ok(Number { case }) => Ok((case, line.to_owned())),
            Err(_) => Err(folder.damaged(FILE, format!("line {number} is not that of a case"))),
        };
        let lines = text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty());
        lines.map(numbered).collect::<Result<_>>().map(|own| Some(Self(own)))
    }

    /// Takes a case's `summary`, and the front among its `files`.
    pub fn add(&mut self, case: u32, summary: &Summary, files: &[File]) {
        let mut summary = summary.clone();
        let settings = std::mem::take(&mut summary.settings);
        for (section, key) in SETTINGS {
            let value = settings.get(section).and_then(|own| own.get(key));
            summary.settings.extend(value.map(|value| (section.into(), json!({ key: value }))));
        }
        let front = files.iter().find(|file| file.0 == "front.csv");
        let front = front.map(|file| String::from_utf8_lossy(&file.1).into()).unwrap_or_default();
        self.0.insert(case, json!(Line { case, summary, front }).to_string());
    }

    fn line(&self, case: u32) -> Option<Line> {
        serde_json::from_str(self.0.get(&case)?).ok()
    }

    /// A case's summary, if its line is whole and is of this `revision`.
    pub fn current(&self, case: u32, revision: &str) -> Option<Summary> {
        let summary = self.line(case)?.summary;
        let is_whole = || summary.front_size == 0 || self.open(&Folder::new(""), case).is_ok();
        (summary.revision == revision && is_whole()).then_some(summary)
    }

    pub fn write(&self, folder: &Folder) -> std::result::Result<(), FolderError> {
        let lines = self.0.values().flat_map(|line| [line.as_str(), "\n"]);
        folder.write(&[(FILE.into(), lines.collect::<String>().into_bytes())])
    }

    /// Says that the sweep in `folder` has its case folders.
    pub fn discard(folder: &Folder) {
        folder.discard(&[FILE]);
    }

    fn open(&self, sweep: &Folder, case: u32) -> Result<SavedCase> {
        let missing = || sweep.damaged(FILE, format!("case {case} is missing, or is not whole"));
        let Line { summary, front, .. } = self.line(case).ok_or_else(missing)?;
        SavedCase::new(&sweep.case(case), summary, || {
            CsvTable::parse(sweep, FILE, front.as_bytes())
        })
    }
}

/// The cases of a sweep, from wherever it keeps their fronts.
pub(crate) struct SweepCases<'a>(&'a Folder, Option<Fronts>);

impl<'a> SweepCases<'a> {
    pub(crate) fn of(sweep: &'a Folder) -> Result<Self> {
        Ok(Self(sweep, Fronts::read(sweep)?))
    }

    /// A case's summary and front. Its other files may be left out.
    pub(crate) fn open(&self, case: u32) -> Result<SavedCase> {
        match &self.1 {
            Some(fronts) => fronts.open(self.0, case),
            None => SavedCase::open(&self.0.case(case)),
        }
    }

    /// Whether a case's folder has not been fetched, or not since its results changed.
    pub(crate) fn is_left_out(&self, case: u32) -> bool {
        let Some(fronts) = &self.1 else { return false };
        let fetched = self.0.case(case).summary();
        fetched.is_none_or(|own| fronts.current(case, &own.revision).is_none())
    }
}
