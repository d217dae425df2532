//! A folder of results, in which no file is ever seen half written.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::{File, Summary};

/// Says which run the results in a folder are of.
const OWNER: &str = ".aeolia-run";
const RESULTS: [&str; 7] = [
    "front.csv",
    "layouts.csv",
    "variables.csv",
    "best.csv",
    "history.csv",
    "summary.json",
    "sweep.csv",
];

/// Why results cannot be written or read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FolderError {
    /// It holds other results.
    #[error("{}: the folder holds the results of another run\n  help: choose another with `--out`, or move them away", .0.display())]
    Taken(PathBuf),
    /// It holds results of this many generations, which are more than the new ones have.
    #[error("{}: the folder holds this study at generation {}, which is further than this run\n  help: choose another with `--out`, or move the results away", .0.display(), .1)]
    Further(PathBuf, u64),
    /// The disk refused.
    #[error("{}: {}", .0.display(), .1)]
    Io(PathBuf, io::Error),
}

/// Where results go.
#[derive(Clone, Debug)]
pub struct Folder(PathBuf);

impl Folder {
    /// The folder at `path`, which need not exist yet.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self(path.into())
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.0
    }

    /// The folder of one case of a sweep.
    pub fn case(&self, number: u32) -> Self {
        Self(self.0.join("cases").join(number.to_string()))
    }

    /// Fails if it holds results, unless they are those of the run with this `fingerprint`.
    pub fn check_free(&self, fingerprint: Option<&str>) -> Result<(), FolderError> {
        let is_own = fingerprint.is_some()
            && fs::read_to_string(self.0.join(OWNER)).ok().as_deref() == fingerprint;
        match !is_own && RESULTS.iter().any(|name| self.0.join(name).exists()) {
            true => Err(FolderError::Taken(self.0.clone())),
            false => Ok(()),
        }
    }

    /// Fails if it holds the results of more than this many `generations`.
    pub fn check_not_past(&self, generations: u64) -> Result<(), FolderError> {
        match self.summary().filter(|held| held.generations > generations) {
            Some(held) => Err(FolderError::Further(self.0.clone(), held.generations)),
            None => Ok(()),
        }
    }

    /// Marks it as that of the run with this `fingerprint`.
    pub fn claim(&self, fingerprint: &str) -> Result<(), FolderError> {
        self.write(&[(OWNER.to_owned(), fingerprint.into())])
    }

    /// Writes each file whole, and then gives it its name.
    pub fn write(&self, files: &[File]) -> Result<(), FolderError> {
        fs::create_dir_all(&self.0).map_err(|error| FolderError::Io(self.0.clone(), error))?;
        for (name, bytes) in files {
            let path = self.0.join(name);
            if Path::new(name).file_name() != Some(name.as_ref()) {
                return Err(FolderError::Io(path, io::ErrorKind::InvalidFilename.into()));
            }
            let draft = self.0.join(format!(".{name}.{}.tmp", std::process::id()));
            fs::write(&draft, bytes).and_then(|()| fs::rename(&draft, &path)).map_err(|error| {
                fs::remove_file(&draft).ok();
                FolderError::Io(path, error)
            })?;
        }
        Ok(())
    }

    /// The summary of a case whose files are all here, and are of this `revision`.
    pub fn current(&self, revision: &str) -> Option<Summary> {
        let summary = self.summary()?;
        let has = |name: &str| fs::metadata(self.0.join(name)).is_ok_and(|file| file.len() > 0);
        let is_whole = ["front.csv", "best.csv", "history.csv"].into_iter().all(has)
            && (has("layouts.csv") || has("variables.csv"));
        (summary.revision == revision && (is_whole || summary.front_size == 0)).then_some(summary)
    }

    fn summary(&self) -> Option<Summary> {
        serde_json::from_slice(&fs::read(self.0.join("summary.json")).ok()?).ok()
    }

    /// Removes those of `names` that are here, and then the folder if that leaves it empty.
    pub(super) fn discard(&self, names: &[&str]) {
        names.iter().for_each(|name| drop(fs::remove_file(self.0.join(name))));
        fs::remove_dir(&self.0).ok();
    }

    /// The header and the rows of a table that was written here.
    pub(super) fn table(&self, name: &str) -> Result<(Vec<String>, Vec<Vec<String>>), FolderError> {
        let path = self.0.join(name);
        let read = || -> csv::Result<(Vec<String>, Vec<Vec<String>>)> {
            let mut reader = csv::Reader::from_path(&path)?;
            Ok((
                reader.headers()?.deserialize(None)?,
                reader.deserialize().collect::<csv::Result<_>>()?,
            ))
        };
        read().map_err(|error| FolderError::Io(path.clone(), error.into()))
    }
}
