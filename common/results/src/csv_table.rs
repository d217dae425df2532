//! Reading back a table of results.

use aeolia_formats::Error;
use aeolia_formats::error::Result;

use crate::csv_writer::unescaped;
use crate::{Folder, MetricValues};

/// A table whose rows are all as long as its header.
pub(crate) struct CsvTable {
    folder: Folder,
    name: &'static str,
    pub(crate) header: Vec<String>,
    pub(crate) rows: Vec<Vec<String>>,
}

impl CsvTable {
    pub(crate) fn read(folder: &Folder, name: &'static str) -> Result<Self> {
        Self::parse(folder, name, &folder.read(name)?)
    }

    /// From `bytes` that are in the file with this `name`.
    pub(crate) fn parse(folder: &Folder, name: &'static str, bytes: &[u8]) -> Result<Self> {
        if !bytes.ends_with(b"\n") {
            return Err(folder.damaged(name, "it is cut short"));
        }
        let reader = csv::ReaderBuilder::new().has_headers(false).from_reader(bytes);
        let mut rows = reader.into_records().map(|record| match record {
            Ok(cells) => Ok(cells.iter().map(|cell| unescaped(cell).to_owned()).collect()),
            Err(error) => Err(folder.damaged(name, error)),
        });
        let header = rows.next().ok_or_else(|| folder.damaged(name, "it is empty"))??;
        Ok(Self { folder: folder.clone(), name, header, rows: rows.collect::<Result<_>>()? })
    }

    pub(crate) fn damaged(&self, cause: impl std::fmt::Display) -> Error {
        self.folder.damaged(self.name, cause)
    }

    pub(crate) fn column(&self, name: &str) -> Result<usize> {
        let found = self.header.iter().position(|heading| heading == name);
        found.ok_or_else(|| self.damaged(format!("it has no column `{name}`")))
    }

    /// The cells of a column that has a value in every row.
    pub(crate) fn values<T: std::str::FromStr>(&self, name: &str) -> Result<Vec<T>> {
        let column = self.column(name)?;
        (0..self.rows.len()).map(|row| self.value(row, column)).collect()
    }

    /// Each row's numbers in the columns from `first` on, less its empty cells.
    pub(crate) fn metrics(&self, first: usize) -> Result<Vec<MetricValues>> {
        let of_row = |row: usize| {
            let filled = (first..self.header.len()).filter(|&at| !self.rows[row][at].is_empty());
            let metrics = filled.map(|at| Ok((self.header[at].clone(), self.value(row, at)?)));
            metrics.collect::<Result<_>>().map(MetricValues)
        };
        (0..self.rows.len()).map(of_row).collect()
    }

    fn value<T: std::str::FromStr>(&self, row: usize, column: usize) -> Result<T> {
        let (cell, name) = (&self.rows[row][column], &self.header[column]);
        let is_not_finite = cell.parse().is_ok_and(|number: f64| !number.is_finite());
        let cause = || format!("`{name}` cannot be `{cell:.40}`, on line {}", row + 2);
        cell.parse().ok().filter(|_| !is_not_finite).ok_or_else(|| self.damaged(cause()))
    }
}
