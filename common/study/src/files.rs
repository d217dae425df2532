//! Where a study's files come from: the disk, or a submission that carries them.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use crate::error::{Place, Result};
use crate::{limits, text};

/// A set of files by name.
#[derive(Debug)]
pub struct Files {
    from_disk: bool,
    held: RefCell<BTreeMap<String, Vec<u8>>>,
}

/// A decoded file.
pub(crate) struct TextFile {
    pub(crate) place: Place,
    pub(crate) text: String,
}

impl Files {
    /// Files that are read from disk when they are first named.
    pub fn on_disk() -> Self {
        Self { from_disk: true, held: RefCell::default() }
    }

    /// These files and no others. The disk is never read.
    pub fn given(files: impl IntoIterator<Item = (String, Vec<u8>)>) -> Self {
        let held = files.into_iter().map(|(name, bytes)| (tidy(Path::new(&name)), bytes));
        Self { from_disk: false, held: RefCell::new(held.collect()) }
    }

    /// Every file that was given or has been read.
    pub fn into_contents(self) -> BTreeMap<String, Vec<u8>> {
        self.held.into_inner()
    }

    pub(crate) fn exists(&self, path: &Path) -> bool {
        self.held.borrow().contains_key(&tidy(path)) || self.from_disk && path.exists()
    }

    /// The file at `path`. If it cannot be read, the error points to where it was `named`.
    pub(crate) fn read(&self, path: &Path, named: &Place) -> Result<TextFile> {
        let name = tidy(path);
        let mut held = self.held.borrow_mut();
        if !held.contains_key(&name) {
            let used: usize = held.values().map(Vec::len).sum();
            let bytes = match self.from_disk {
                true => read_at_most(path, limits::BYTES.saturating_sub(used as u64)),
                false => Err(io::Error::other("it was not sent with the study")),
            };
            let bytes = bytes.map_err(|error| {
                let mend = match error.kind() {
                    io::ErrorKind::FileTooLarge => "keep only the rows and columns that are needed",
                    _ => "check the path; one in a study is relative to the study's own folder",
                };
                named.error(format!("cannot read `{name}`: {error}"), mend)
            })?;
            held.insert(name.clone(), bytes);
        }
        let place = Place::file(&name);
        Ok(TextFile { text: text::decode(&held[&name], &place)?, place })
    }
}

fn read_at_most(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    let file = std::fs::File::open(path)?;
    let mut bytes = Vec::new();
    if file.metadata()?.len() > limit
        || file.take(limit + 1).read_to_end(&mut bytes)? as u64 > limit
    {
        let cause = format!("a study's files may hold {} MiB in all", limits::BYTES >> 20);
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, cause));
    }
    Ok(bytes)
}

/// `path` without `.` parts. Its `..` parts stay, since a folder may be a link.
fn tidy(path: &Path) -> String {
    let parts: PathBuf = path.components().filter(|part| *part != Component::CurDir).collect();
    parts.to_string_lossy().into_owned()
}
