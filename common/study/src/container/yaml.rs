//! A place in a YAML file. An `!include` is opened only when its value is asked for.

mod parser;

use std::path::Path;

use crate::entry::{Entry, Span};
use crate::error::{Error, Result, listed};
use crate::files::DataFile;
use crate::limits;
use crate::reading::Reading;
use crate::tree::{Node, Value};

#[derive(Clone)]
pub(crate) struct Yaml<'a> {
    pub(crate) node: Node,
    /// Its dotted key.
    pub(crate) key: String,
    pub(crate) reading: &'a Reading<'a>,
    /// The files that were included on the way here.
    chain: Vec<String>,
}

impl<'a> Yaml<'a> {
    pub(crate) fn open(file: &DataFile, reading: &'a Reading<'a>) -> Result<Self> {
        let top = Self {
            node: Node::table(file.place()),
            key: String::new(),
            reading,
            chain: Vec::new(),
        };
        top.enter(file)?.resolve()
    }

    fn enter(mut self, file: &DataFile) -> Result<Self> {
        let mut parsed = self.reading.files.parsed.borrow_mut();
        if !parsed.contains_key(&file.name) {
            parsed.insert(file.name.clone(), parser::parse(&file.text()?)?);
        }
        self.node = parsed[&file.name].clone();
        self.chain.push(file.name.clone());
        Ok(self)
    }

    /// The file that this includes, if it is not YAML.
    pub(crate) fn included(&self) -> Result<Option<DataFile>> {
        let Value::Include(path) = &self.node.value else { return Ok(None) };
        self.reading.file(path, &self.node.place).map(Some)
    }

    fn resolve(mut self) -> Result<Self> {
        while let Value::Include(path) = &self.node.value
            && !Path::new(path)
                .extension()
                .is_some_and(|extension| extension.eq_ignore_ascii_case("nc"))
        {
            let file = self.reading.file(path, &self.node.place)?;
            let error = |cause: String| self.node.place.error(cause, "remove one of the includes");
            // A circle through another folder has ever longer names, and the same bytes.
            let is_circle = self.chain.len() > limits::DEPTH
                || self.chain.iter().any(|name| {
                    let earlier = self.reading.files.read_named(Path::new(name));
                    earlier.is_ok_and(|earlier| earlier.bytes == file.bytes)
                });
            if is_circle {
                return Err(error(format!("including `{path}` here makes a cycle")));
            } else if self.reading.includes.replace(self.reading.includes.get() + 1)
                > limits::INCLUDES
            {
                return Err(error(format!(
                    "there are more includes than the limit of {}",
                    limits::INCLUDES
                )));
            }
            self = self.enter(&file)?;
        }
        Ok(self)
    }

    fn inner(&self, node: &Node, key: String) -> Result<Self> {
        Self { node: node.clone(), key, reading: self.reading, chain: self.chain.clone() }.resolve()
    }

    fn dotted(&self, key: &str) -> String {
        if self.key.is_empty() { key.to_owned() } else { format!("{}.{key}", self.key) }
    }

    /// This value, to be read as those of a study are.
    pub(crate) fn entry(&self) -> Entry<'_> {
        Entry { node: &self.node, key: self.key.clone(), reading: self.reading }
    }

    pub(crate) fn has(&self, key: &str) -> bool {
        self.node.get(key).is_some()
    }

    pub(crate) fn keys(&self) -> impl Iterator<Item = &str> {
        self.node.entries().iter().map(|entry| entry.0.as_str())
    }

    pub(crate) fn get(&self, key: &str) -> Result<Option<Self>> {
        self.node.get(key).map(|node| self.inner(node, self.dotted(key))).transpose()
    }

    /// The value that `keys` lead to, one inside the other.
    pub(crate) fn find(&self, keys: &[&str]) -> Result<Option<Self>> {
        let Some((first, rest)) = keys.split_first() else { return Ok(Some(self.clone())) };
        self.get(first)?.map_or(Ok(None), |inner| inner.find(rest))
    }

    pub(crate) fn missing(&self, key: &str) -> Error {
        self.node.place.error(
            format!("`{}` is missing", self.dotted(key)),
            "add it, and check its indentation",
        )
    }

    pub(crate) fn require(&self, key: &str) -> Result<Self> {
        self.get(key)?.ok_or_else(|| self.missing(key))
    }

    pub(crate) fn number(&self, key: &str, span: Span) -> Result<Option<f64>> {
        self.get(key)?.map(|inner| inner.entry().number(span)).transpose()
    }

    pub(crate) fn label(&self, key: &str) -> Result<Option<String>> {
        self.get(key)?.map(|inner| inner.entry().label()).transpose()
    }

    /// The items of a list, or a lone value as a list of one.
    pub(crate) fn each(&self) -> Result<Vec<Self>> {
        let Value::List(items) = &self.node.value else { return Ok(vec![self.clone()]) };
        items
            .iter()
            .zip(0..)
            .map(|(item, place)| self.inner(item, format!("{}[{place}]", self.key)))
            .collect()
    }

    /// Warns of the keys that are not among those `read`.
    pub(crate) fn warn_of_others(&self, read: &[&str]) {
        let others =
            self.keys().filter(|key| !read.contains(key) && !["name", "description"].contains(key));
        let others: Vec<String> = others.map(|key| self.dotted(key)).collect();
        if !others.is_empty() {
            let names = listed(others.iter().map(String::as_str));
            self.reading.warn(&self.node.place, format!("Aeolia does not model {names}"));
        }
    }
}
