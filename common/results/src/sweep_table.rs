//! The results of a sweep as a whole.

use std::collections::BTreeMap;

use aeolia_evolve::Named;
use serde_json::{Value as Json, json};

use crate::csv_writer::{CsvWriter, number};
use crate::summary::json_file;
use crate::sweep_row::SweepRow;
use crate::{File, Folder, FolderError, MetricValues, Status, Summary, merged, seeds};

/// The cases of a sweep by number, with the results that are known so far.
#[derive(Default)]
pub struct SweepTable {
    rows: BTreeMap<u32, SweepRow>,
    /// Merged fronts are made from the case folders, and so are left out with them.
    lacks_case_folders: bool,
}

impl SweepTable {
    #[doc(hidden)]
    pub fn new(has_case_folders: bool) -> Self {
        Self { rows: BTreeMap::new(), lacks_case_folders: !has_case_folders }
    }

    /// Lists a case. If it has results, their status holds instead.
    pub fn list(&mut self, case: u32, swept: Vec<(String, String)>, status: Status) {
        let summary = self.rows.remove(&case).and_then(|row| row.summary);
        self.rows.insert(
            case,
            SweepRow {
                swept,
                status: summary.as_ref().map_or(status, |summary| summary.status),
                summary,
            },
        );
    }

    /// Records the results of a listed case.
    pub fn record(&mut self, case: u32, mut summary: Summary) {
        summary.drop_settings();
        if let Some(row) = self.rows.get_mut(&case) {
            (row.status, row.summary) = (summary.status, Some(summary));
        }
    }

    /// The results of a case.
    pub fn summary(&self, case: u32) -> Option<&Summary> {
        self.rows.get(&case)?.summary.as_ref()
    }

    /// Each case's number, label and results.
    pub fn cases(&self) -> impl Iterator<Item = (u32, String, Option<&Summary>)> {
        self.rows
            .iter()
            .map(|(&case, row)| (case, aeolia_plan::sweep_label(&row.swept), row.summary.as_ref()))
    }

    /// How many cases have this status.
    pub fn count(&self, status: Status) -> usize {
        self.rows.values().filter(|row| row.status == status).count()
    }

    /// Whether the evaluations of any case are an estimate: see
    /// [`Summary::evaluations_are_estimated`].
    pub fn evaluations_are_estimated(&self) -> bool {
        self.rows
            .values()
            .filter_map(|row| row.summary.as_ref())
            .any(Summary::evaluations_are_estimated)
    }

    /// The candidates that could not be scored, if any case has an external evaluator.
    pub fn failed_evaluations(&self) -> Option<u64> {
        let summaries = self.rows.values().filter_map(|row| row.summary.as_ref());
        let external = summaries.filter(|summary| summary.budget.is_some());
        external.map(|summary| summary.failed_evaluations).reduce(|sum, count| sum + count)
    }

    /// What `summary.json` says of the sweep.
    pub fn overview(&self, name: &str) -> Json {
        let summaries = || self.rows.values().filter_map(|row| row.summary.as_ref());
        let mut overview = json!({
            "name": name,
            "version": env!("CARGO_PKG_VERSION"),
            "cases": self.rows.len(),
            "evaluations": summaries().map(|summary| summary.evaluations).sum::<u64>(),
            "seconds": summaries().map(|summary| summary.seconds).sum::<f64>(),
        });
        Status::ALL.iter().for_each(|&status| overview[status.name()] = self.count(status).into());
        self.failed_evaluations().inspect(|&count| overview["failed_evaluations"] = count.into());
        overview
    }

    /// Writes `sweep.csv`, `summary.json` and, if seeds are swept, `seeds.csv`.
    pub fn write(&self, folder: &Folder, name: &str) -> Result<(), FolderError> {
        let mut keys: Vec<&str> = Vec::new();
        for (key, _) in self.rows.values().flat_map(|row| &row.swept) {
            keys.extend(Some(key.as_str()).filter(|key| !keys.contains(key)));
        }
        let mut files = vec![self.file(&keys)];
        match seeds::file(&keys, self.rows.iter()) {
            Some(file) => files.push(file),
            None => folder.discard(&["seeds.csv"]),
        }
        files.push(json_file("summary.json", &self.overview(name)));
        folder.write(&files)
    }

    /// Writes the merged Pareto set of each group of cases that differ only in how they search.
    pub fn write_merged(&self, folder: &Folder) -> Result<(), FolderError> {
        let merged_folder =
            |group: usize| Folder::new(folder.path().join("merged").join(group.to_string()));
        let groups = self.groups();
        // A sweep that has shrunk has fewer groups than before.
        for stale in
            (groups.len() + 1..).map(merged_folder).take_while(|stale| stale.path().is_dir())
        {
            stale.discard(&["front.csv", "layouts.csv", "variables.csv"]);
        }
        groups.iter().zip(1..).try_for_each(|(cases, group)| {
            let objectives = self.summary(cases[0]).map(Summary::goal).unwrap_or_default();
            merged_folder(group).write(&merged::files(folder, cases, &objectives)?)
        })
    }

    /// The cases with a front, for each problem that has several.
    fn groups(&self) -> Vec<Vec<u32>> {
        let mut groups: BTreeMap<&str, Vec<u32>> = BTreeMap::new();
        for (&case, row) in self.rows.iter().filter(|_| !self.lacks_case_folders) {
            if let Some(summary) = row.summary.as_ref().filter(|summary| summary.front_size > 0) {
                groups.entry(&summary.problem).or_default().push(case);
            }
        }
        let mut groups: Vec<Vec<u32>> =
            groups.into_values().filter(|cases| cases.len() > 1).collect();
        groups.sort();
        groups
    }

    fn file(&self, keys: &[&str]) -> File {
        let metrics = MetricValues::names(
            self.rows.values().filter_map(|row| row.summary.as_ref()?.best.as_ref()),
        );
        let groups = self.groups().into_iter().zip(1..);
        let groups: BTreeMap<u32, u32> = groups
            .flat_map(|(cases, group)| cases.into_iter().map(move |case| (case, group)))
            .collect();
        let counts = ["stop_reason", "generations", "evaluations", "front_size", "merged", "error"];
        let failures = self.failed_evaluations().map(|_| "failed_evaluations");
        let header = [&["case"], keys, &["status"], &metrics, &counts, failures.as_slice()];
        let mut writer = CsvWriter::new(header.concat());
        for (case, row) in &self.rows {
            let mut cells = vec![case.to_string()];
            cells.extend(keys.iter().map(|key| row.value(key).to_owned()));
            cells.push(row.status.name().to_owned());
            let best = row.summary.as_ref().and_then(|summary| summary.best.as_ref());
            cells.extend(metrics.iter().map(|name| number(best.and_then(|best| best.get(name)))));
            cells.extend(row.summary.as_ref().map_or_else(<[String; 6]>::default, |summary| {
                [
                    summary.stop_reason.clone(),
                    summary.generations.to_string(),
                    summary.evaluations.to_string(),
                    summary.front_size.to_string(),
                    groups.get(case).map(u32::to_string).unwrap_or_default(),
                    summary.error.clone().unwrap_or_default().replace('\n', " | "),
                ]
            }));
            let failed = row.summary.as_ref().map(|summary| summary.failed_evaluations.to_string());
            cells.extend(failures.map(|_| failed.unwrap_or_default()));
            writer.row(cells);
        }
        writer.finish("sweep.csv")
    }
}
