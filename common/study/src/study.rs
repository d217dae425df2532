//! A study file with its bases, its overrides and its sweep.

use std::path::{Path, PathBuf};

use crate::data::{Format, windio};
use crate::entry::Entry;
use crate::error::Result;
use crate::files::DataFile;
use crate::overrides::Setting;
use crate::reading::Reading;
use crate::sections::{self, Memos};
use crate::sweep::Sweep;
use crate::tree::Node;
use crate::{Case, Files, Overrides, case};

/// A chain of bases that is longer than this must be a circle.
const BASES: usize = 16;

/// A study whose syntax is sound. Its values are checked as each case is resolved.
pub struct Study {
    files: Files,
    path: PathBuf,
    /// The file alone.
    own: Node,
    overrides: Vec<Setting>,
    /// The file over its bases, and under the overrides.
    tree: Node,
    sweep: Sweep,
    warnings: Vec<String>,
    memos: Memos,
}

impl Study {
    /// Reads the study at `path` among `files`.
    pub fn open(files: Files, path: &Path, overrides: &Overrides) -> Result<Self> {
        let reading = Reading::new(&files, path);
        let own = parse(&files.read_named(path)?, &reading)?;
        let overrides = overrides.settings()?;
        let base = overrides.iter().rev().find(|(path, _)| path == &["base"]).map(|(_, node)| node);
        let mut tree = compose(&own, base, &overrides, &reading)?;
        let sweep = Sweep::read(&tree, &overrides, &reading)?;
        tree.remove("sweep");
        tree.remove("case");
        let warnings = reading.notes.take().warnings;
        Ok(Self {
            files,
            path: path.into(),
            own,
            overrides,
            tree,
            sweep,
            warnings,
            memos: Memos::default(),
        })
    }

    /// Its `name`, or else that of its file.
    pub fn name(&self) -> String {
        let reading = Reading::new(&self.files, &self.path);
        let named = self
            .tree
            .get("name")
            .map(|node| Entry { node, key: String::new(), reading: &reading }.label());
        let stem = || self.path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        named.and_then(Result::ok).unwrap_or_else(stem)
    }

    /// Whether its results are those of a sweep.
    pub fn is_sweep(&self) -> bool {
        self.sweep.declared
    }

    /// Its cases, each resolved when it is asked for. There is at least one.
    pub fn cases(&self) -> impl ExactSizeIterator<Item = Result<Case>> {
        let name = self.name();
        (0..self.sweep.cases()).map(move |index| self.case(index, &name))
    }

    /// The files that were read for it.
    pub fn into_files(self) -> Files {
        self.files
    }

    fn case(&self, index: usize, name: &str) -> Result<Case> {
        let variation = self.sweep.variation(index);
        let reading = Reading::new(&self.files, &self.path);
        reading.notes.borrow_mut().warnings.clone_from(&self.warnings);
        let resolve = || {
            let swept =
                variation.values.iter().find(|(path, _)| path == &["base"]).map(|(_, node)| node);
            let mut tree = match swept.or(variation.table.and_then(|table| table.get("base"))) {
                Some(base) => compose(&self.own, Some(base), &self.overrides, &reading)?,
                None => self.tree.clone(),
            };
            tree.remove("sweep");
            tree.remove("case");
            variation.table.inspect(|table| tree.overlay(table));
            variation.values.iter().for_each(|(path, node)| tree.put(path, node.clone()));
            tree.place = self.own.place.clone();
            sections::read(&tree, &reading, &self.memos)
        };
        let mut case = resolve().map_err(|error| match self.is_sweep() {
            true => {
                error.in_case(&format!("case {}: {}", index + 1, case::label(&variation.swept)))
            }
            false => error,
        })?;
        (case.brief.name, case.brief.swept) = (name.to_owned(), variation.swept);
        Ok(case)
    }
}

/// A study in TOML, or a windIO system.
fn parse(file: &DataFile, reading: &Reading<'_>) -> Result<Node> {
    match Format::of(file) {
        Format::Yaml => windio::as_study(file, reading),
        _ => Node::parse(&file.text()?),
    }
}

/// `own` over its bases, or over `base` and its bases, with `overrides` on top.
fn compose(
    own: &Node,
    base: Option<&Node>,
    overrides: &[Setting],
    reading: &Reading<'_>,
) -> Result<Node> {
    let mut tree = own.clone();
    let mut next = base.or(own.get("base")).cloned();
    let mut layers = Vec::new();
    while let Some(node) = next {
        let entry = Entry { node: &node, key: "base".into(), reading };
        if layers.len() == BASES {
            return Err(
                entry.error("leads back to this file", "remove `base` from one of the studies")
            );
        }
        let below = parse(&entry.file()?, reading)?;
        next = below.get("base").cloned();
        layers.push(std::mem::replace(&mut tree, below));
    }
    layers.iter().rev().for_each(|layer| tree.overlay(layer));
    overrides.iter().for_each(|(path, node)| tree.put(path, node.clone()));
    Ok(tree)
}
