//! What the sections share while one case is being read.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use serde_json::Value as Json;

use crate::Files;
use crate::error::{Place, Result};
use crate::files::{DataFile, tidy};

const MOST_WARNINGS: usize = 100;

/// What reading has to say besides its result.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes {
    pub(crate) warnings: Vec<String>,
    /// Values that the study left unsaid, by dotted key.
    pub(crate) defaults: Vec<(String, Json)>,
    /// The paths of data files, by their keys, as they are from the study's own folder.
    pub(crate) paths: Vec<(String, String)>,
}

impl Notes {
    /// Each warning is given once, and a flood of them is cut short.
    fn warn(&mut self, warning: String) {
        match self.warnings.len() {
            ..MOST_WARNINGS if !self.warnings.contains(&warning) => self.warnings.push(warning),
            MOST_WARNINGS => {
                self.warnings.push("there are more warnings, which are left out".into())
            }
            _ => {}
        }
    }
}

/// Sections that are slow to read and alike in many cases, by what they say.
pub(crate) type Memo<T> = RefCell<HashMap<String, (T, Notes)>>;

pub(crate) struct Reading<'a> {
    pub(crate) files: &'a Files,
    /// The study that was asked for, which may have bases.
    study: &'a Path,
    pub(crate) notes: RefCell<Notes>,
    /// The YAML includes that have been followed.
    pub(crate) includes: Cell<usize>,
}

impl<'a> Reading<'a> {
    pub(crate) fn new(files: &'a Files, study: &'a Path) -> Self {
        Self { files, study, notes: RefCell::default(), includes: Cell::new(0) }
    }

    pub(crate) fn warn(&self, place: &Place, text: impl Display) {
        self.notes.borrow_mut().warn(format!("{place}: {text}"));
    }

    pub(crate) fn note_default(&self, key: String, value: impl Into<Json>) {
        self.notes.borrow_mut().defaults.push((key, value.into()));
    }

    /// The file whose path was written at `place`. One from the command line is looked for
    /// beside the study, and then in the working folder.
    pub(crate) fn file(&self, path: &str, place: &Place) -> Result<DataFile> {
        let beside = |file: &Path| file.parent().unwrap_or(Path::new("")).join(path);
        let path = match place {
            Place::File(file, _) => beside(Path::new(&**file)),
            Place::Argument(_) if self.files.exists(&self.files.split(&beside(self.study)).0) => {
                beside(self.study)
            }
            Place::Argument(_) => path.into(),
        };
        self.files.read(&path, place)
    }

    /// Notes the `path` that the file at `place` has under `key`.
    pub(crate) fn note_path(&self, key: &str, path: &str, place: &Place) {
        let Place::File(file, _) = place else { return };
        let folder = |file: &Path| PathBuf::from(tidy(file.parent().unwrap_or(Path::new(""))));
        let own = folder(Path::new(&**file));
        let way = own.strip_prefix(folder(self.study)).unwrap_or(&own);
        self.notes.borrow_mut().paths.push((key.into(), way.join(path).to_string_lossy().into()));
    }

    /// The file that differs from `file` only in its `extension`, if there is one.
    pub(crate) fn companion(&self, file: &DataFile, extension: &str) -> Result<Option<DataFile>> {
        let paths = [extension, &extension.to_uppercase()]
            .map(|own| Path::new(&file.name).with_extension(own));
        let path = paths.into_iter().find(|path| self.files.exists(path));
        path.map(|path| self.files.read(&path, &file.place())).transpose()
    }

    /// What `read` gives and notes, from `memo` if it has been asked the same before.
    pub(crate) fn remember<T: Clone>(
        &self,
        memo: &Memo<T>,
        key: String,
        read: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let mut memo = memo.borrow_mut();
        if !memo.contains_key(&key) {
            if memo.len() >= 256 {
                memo.clear();
            }
            let earlier = self.notes.take();
            let value = read()?;
            memo.insert(key.clone(), (value, self.notes.replace(earlier)));
        }
        let (value, noted) = memo[&key].clone();
        let mut notes = self.notes.borrow_mut();
        noted.warnings.into_iter().for_each(|warning| notes.warn(warning));
        notes.defaults.extend(noted.defaults);
        notes.paths.extend(noted.paths);
        Ok(value)
    }
}
