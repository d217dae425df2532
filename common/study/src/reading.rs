//! What the sections share while one case is being read.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt::Display;
use std::path::Path;

use serde_json::Value as Json;

use crate::Files;
use crate::error::{Place, Result};
use crate::files::TextFile;

/// What reading has to say besides its result.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes {
    pub(crate) warnings: Vec<String>,
    /// Values that the study left unsaid, by dotted key.
    pub(crate) defaults: Vec<(String, Json)>,
}

/// Sections that are slow to read and alike in many cases, by what they say.
pub(crate) type Memo<T> = RefCell<HashMap<String, (T, Notes)>>;

pub(crate) struct Reading<'a> {
    files: &'a Files,
    /// The study that was asked for, which may have bases.
    study: &'a Path,
    pub(crate) notes: RefCell<Notes>,
}

impl<'a> Reading<'a> {
    pub(crate) fn new(files: &'a Files, study: &'a Path) -> Self {
        Self { files, study, notes: RefCell::default() }
    }

    pub(crate) fn warn(&self, place: &Place, text: impl Display) {
        self.notes.borrow_mut().warnings.push(format!("{place}: {text}"));
    }

    pub(crate) fn note_default(&self, key: String, value: impl Into<Json>) {
        self.notes.borrow_mut().defaults.push((key, value.into()));
    }

    /// The file whose path was written at `place`. One from the command line is looked for
    /// beside the study, and then in the working folder.
    pub(crate) fn file(&self, path: &str, place: &Place) -> Result<TextFile> {
        let beside = |file: &Path| file.parent().unwrap_or(Path::new("")).join(path);
        let path = match place {
            Place::File(file, _) => beside(Path::new(&**file)),
            Place::Argument(_) if self.files.exists(&beside(self.study)) => beside(self.study),
            Place::Argument(_) => path.into(),
        };
        self.files.read(&path, place)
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
        notes.warnings.extend(noted.warnings);
        notes.defaults.extend(noted.defaults);
        Ok(value)
    }
}
