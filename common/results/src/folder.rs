//! A folder of results, in which no file is ever seen half written.

use std::path::{Path, PathBuf};
use std::{fs, io};

use aeolia_formats::Error;
use aeolia_formats::error::Place;

use crate::{File, Summary};

/// Says which run the results in a folder are of.
const OWNER: &str = ".aeolia-run";
pub(crate) const REPORT: &str = "report.html";
const RESULTS: [&str; 13] = [
    "front.csv",
    "layouts.csv",
    "turbines.csv",
    "cables.csv",
    "receivers.csv",
    "farm.bin",
    "variables.csv",
    "best.csv",
    "history.csv",
    "summary.json",
    "sweep.csv",
    "seeds.csv",
    crate::fronts::FILE,
];
/// These are written even if nothing feasible was found, and do not make the folder taken.
pub(crate) const EVALUATION_FILES: [&str; 2] = ["evaluations.csv", "failures.csv"];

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
    /// What was written earlier cannot be read.
    #[error(transparent)]
    Broken(#[from] Error),
    /// A write failed.
    #[error("{}: {}", .0.display(), .1)]
    Io(PathBuf, io::Error),
}

/// Where results go.
///
/// A writer checks that the folder is free or its own, claims it, and then writes whole files.
/// [`Folder::current`], which is with the code that reads results back, tells it which cases it
/// need not write again.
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

    /// The folder of the sweep, if this is that of one of its merged fronts.
    pub(crate) fn merged_from(&self) -> Option<Self> {
        let sweep = self.0.join("../..");
        let is_merged = self.0.canonicalize().ok()?.parent()?.ends_with("merged");
        (is_merged && sweep.join("sweep.csv").exists()).then_some(Self(sweep))
    }

    /// Whether a run has written the file with this `name`, and a user's copy must not replace it.
    pub fn has_result_file(&self, name: &str) -> bool {
        (RESULTS.contains(&name) || EVALUATION_FILES.contains(&name))
            && ["front.csv", "sweep.csv"].iter().any(|own| self.0.join(own).exists())
    }

    /// Fails if it holds results, unless they are those of the run with this `fingerprint`.
    pub fn check_free(&self, fingerprint: Option<&str>) -> Result<(), FolderError> {
        let is_own = fingerprint.is_some_and(|own| self.is_claimed_by(own));
        match !is_own && RESULTS.iter().any(|name| self.0.join(name).exists()) {
            true => Err(FolderError::Taken(self.0.clone())),
            false => Ok(()),
        }
    }

    /// Fails if it holds the results of more than this many `generations`. Results with failed
    /// evaluations give way, since a search takes another course once those are scored.
    pub fn check_not_past(&self, generations: u64) -> Result<(), FolderError> {
        match self.summary().filter(|existing| {
            existing.generations > generations && existing.failed_evaluations == 0
        }) {
            Some(existing) => Err(FolderError::Further(self.0.clone(), existing.generations)),
            None => Ok(()),
        }
    }

    /// Marks it as that of the run with this `fingerprint`. The evaluations of an earlier run,
    /// which found nothing feasible, are kept under other names.
    pub fn claim(&self, fingerprint: &str) -> Result<(), FolderError> {
        if self.is_claimed_by(fingerprint) {
            return Ok(());
        }
        for path in EVALUATION_FILES.map(|name| self.0.join(name)) {
            let mut names = (1..).map(|number| path.with_extension(format!("{number}.csv")));
            if path.exists()
                && let Some(free) = names.find(|name| !name.exists())
            {
                fs::rename(&path, free).map_err(|error| FolderError::Io(path, error))?;
            }
        }
        self.write(&[(OWNER.to_owned(), fingerprint.into())])
    }

    fn is_claimed_by(&self, fingerprint: &str) -> bool {
        fs::read(self.0.join(OWNER)).is_ok_and(|owner| owner == fingerprint.as_bytes())
    }

    /// Whether it holds no results, or those of a run or a sweep that had not come to its end.
    #[doc(hidden)]
    pub fn is_unfinished(&self) -> bool {
        let Ok(summary) = self.read("summary.json") else {
            return !["front.csv", "sweep.csv"].iter().any(|name| self.0.join(name).exists());
        };
        serde_json::from_slice(&summary).is_ok_and(|summary: serde_json::Value| {
            let is_open =
                |state: &&str| summary["status"] == *state || summary[state].as_u64() > Some(0);
            ["waiting", "running"].iter().any(is_open)
        })
    }

    /// Writes all the files whole, and then gives each its name.
    pub fn write(&self, files: &[File]) -> Result<(), FolderError> {
        fs::create_dir_all(&self.0).map_err(|error| FolderError::Io(self.0.clone(), error))?;
        if let Some((name, _)) =
            files.iter().find(|(name, _)| Path::new(name).file_name() != Some(name.as_ref()))
        {
            return Err(FolderError::Io(self.0.join(name), io::ErrorKind::InvalidFilename.into()));
        }
        let temporary = |name: &str| self.temporary(name);
        let each = |step: &dyn Fn(&File) -> io::Result<()>| {
            files.iter().try_for_each(|file| {
                step(file).map_err(|error| FolderError::Io(self.0.join(&file.0), error))
            })
        };
        each(&|(name, bytes)| fs::write(temporary(name), bytes))
            .and_then(|()| each(&|(name, _)| fs::rename(temporary(name), self.0.join(name))))
            .inspect_err(|_| {
                files.iter().for_each(|file| drop(fs::remove_file(temporary(&file.0))))
            })
    }

    pub(crate) fn temporary(&self, name: &str) -> PathBuf {
        self.0.join(format!(".{name}.{}.tmp", std::process::id()))
    }

    /// Takes away the report, so that none is left that describes earlier results.
    pub fn discard_report(&self) {
        fs::remove_file(self.0.join(REPORT)).ok();
    }

    /// Writes `page` as its report.
    pub fn write_report(&self, page: String) -> Result<(), FolderError> {
        self.write(&[(REPORT.to_owned(), page.into_bytes())])
    }

    pub(crate) fn summary(&self) -> Option<Summary> {
        serde_json::from_slice(&fs::read(self.0.join("summary.json")).ok()?).ok()
    }

    /// Removes those of `names` that are here, and then the folder if that leaves it empty.
    pub(crate) fn discard(&self, names: &[&str]) {
        names.iter().for_each(|name| drop(fs::remove_file(self.0.join(name))));
        fs::remove_dir(&self.0).ok();
    }

    pub(crate) fn read(&self, name: &str) -> Result<Vec<u8>, Error> {
        fs::read(self.0.join(name)).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => self.damaged(name, "it is missing"),
            _ => self.damaged(name, error),
        })
    }

    /// The error for a file that is not as it was written.
    pub(crate) fn damaged(&self, name: &str, cause: impl std::fmt::Display) -> Error {
        Place::file(&self.0.join(name).to_string_lossy()).error(
            format!("the results are not whole: {cause}"),
            "repeat the `aeolia run` or `aeolia fetch` that wrote them, which writes them anew",
        )
    }
}
