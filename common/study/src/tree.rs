//! A study as a tree of values, each of which knows where it was written.

use std::ops::Range;
use std::sync::Arc;

use serde_json::Value as Json;
use toml_edit::{Document, Item, TableLike};

use crate::error::{Place, Result};
use crate::files::TextFile;

/// A section, a key that chooses one way of saying something, and the keys of the other ways,
/// which it displaces when it is laid over them.
const RIVALS: &[(&str, &str, &[&str])] = &[
    ("site", "polygons", &["circle", "file", "boundary_crs"]),
    ("site", "circle", &["polygons", "file", "boundary_crs"]),
    ("site", "file", &["polygons", "circle"]),
    ("turbine", "file", &["polynomial_kw", "cut_in", "rated_speed", "rated_kw", "cut_out"]),
    ("turbine", "polynomial_kw", &["file"]),
    ("turbine", "rated_speed", &["file"]),
    (
        "wind",
        "file",
        &["directions", "speeds", "probability", "frequency", "weibull_a", "weibull_k"],
    ),
    ("wind", "directions", &["file", "file_crs", "speed_column", "direction_column"]),
    ("wind", "speeds", &["frequency", "weibull_a", "weibull_k"]),
    ("wind", "weibull_a", &["speeds", "probability"]),
    ("wake", "expansion", &["roughness"]),
    ("wake", "roughness", &["expansion"]),
];

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Integer(i64),
    Float(f64),
    Bool(bool),
    Text(String),
    List(Arc<[Node]>),
    Table(Vec<(String, Node)>),
    /// The path of a YAML `!include`.
    Include(String),
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) value: Value,
    pub(crate) place: Place,
}

/// Turns `toml_edit`'s items into nodes.
struct Converter<'a> {
    place: &'a Place,
    line_ends: Vec<usize>,
}

impl Converter<'_> {
    fn place(&self, span: Option<Range<usize>>) -> Place {
        let line = |span: Range<usize>| self.line_ends.partition_point(|&end| end < span.start) + 1;
        span.map_or_else(|| self.place.clone(), |span| self.place.at_line(line(span)))
    }

    fn table(&self, table: &dyn TableLike, span: Option<Range<usize>>) -> Node {
        let entry = |(key, item): (&str, &Item)| {
            let span = item.span().or_else(|| table.key(key)?.span());
            let node = match item {
                Item::Value(value) => self.value(value, span),
                Item::Table(table) => self.table(table, span),
                Item::ArrayOfTables(tables) => {
                    let tables = tables.iter().map(|table| self.table(table, table.span()));
                    Node { value: Value::List(tables.collect()), place: self.place(span) }
                }
                Item::None => Node::table(self.place(span)),
            };
            (key.to_owned(), node)
        };
        Node { value: Value::Table(table.iter().map(entry).collect()), place: self.place(span) }
    }

    fn value(&self, value: &toml_edit::Value, span: Option<Range<usize>>) -> Node {
        use toml_edit::Value as Toml;
        let value = match value {
            Toml::InlineTable(table) => return self.table(table, span),
            Toml::Array(items) => {
                Value::List(items.iter().map(|v| self.value(v, v.span())).collect())
            }
            Toml::Integer(number) => Value::Integer(*number.value()),
            Toml::Float(number) => Value::Float(*number.value()),
            Toml::Boolean(flag) => Value::Bool(*flag.value()),
            Toml::String(text) => Value::Text(text.value().clone()),
            Toml::Datetime(time) => Value::Text(time.value().to_string()),
        };
        Node { value, place: self.place(span) }
    }
}

impl Node {
    pub(crate) fn table(place: Place) -> Self {
        Self { value: Value::Table(Vec::new()), place }
    }

    pub(crate) fn parse(file: &TextFile) -> Result<Self> {
        let line_ends = file.text.match_indices('\n').map(|(at, _)| at).collect();
        let converter = Converter { place: &file.place, line_ends };
        let document = Document::parse(&file.text).map_err(|error| {
            let cause = format!("not valid TOML: {}", error.message().trim().replace('\n', "; "));
            let mend = "write each line as `key = value`, with text in quotes and each key once";
            converter.place(error.span()).error(cause, mend)
        })?;
        Ok(converter.table(document.as_table(), None))
    }

    /// A TOML value, or else a bare word.
    pub(crate) fn from_argument(text: &str, place: Place) -> Self {
        match text.parse::<toml_edit::Value>() {
            Ok(value) => Converter { place: &place, line_ends: Vec::new() }.value(&value, None),
            Err(_) => Self { value: Value::Text(text.to_owned()), place },
        }
    }

    /// The keys and values of a table. Any other node has none.
    pub(crate) fn entries(&self) -> &[(String, Self)] {
        match &self.value {
            Value::Table(entries) => entries,
            _ => &[],
        }
    }

    pub(crate) fn get(&self, key: &str) -> Option<&Self> {
        self.entries().iter().find(|entry| entry.0 == key).map(|entry| &entry.1)
    }

    /// The levels of lists and tables in it.
    pub(crate) fn depth(&self) -> usize {
        let deepest = match &self.value {
            Value::List(items) => items.iter().map(Self::depth).max(),
            _ => self.entries().iter().map(|entry| entry.1.depth()).max(),
        };
        deepest.map_or(0, |depth| depth + 1)
    }

    pub(crate) fn remove(&mut self, key: &str) -> Option<Self> {
        let Value::Table(entries) = &mut self.value else { return None };
        Some(entries.remove(entries.iter().position(|entry| entry.0 == key)?).1)
    }

    /// The node under `key`, which is an empty table if there was none.
    fn child(&mut self, key: &str, place: &Place) -> &mut Self {
        if !matches!(self.value, Value::Table(_)) {
            *self = Self::table(place.clone());
        }
        let Value::Table(entries) = &mut self.value else { unreachable!("it was just made one") };
        let index = entries.iter().position(|entry| entry.0 == key).unwrap_or_else(|| {
            entries.push((key.to_owned(), Self::table(place.clone())));
            entries.len() - 1
        });
        &mut entries[index].1
    }

    /// Puts `node` at `path`, in place of whatever is there.
    pub(crate) fn put(&mut self, path: &[String], node: Self) {
        if let [section, key] = path {
            self.child(section, &node.place).displace_rivals(section, key);
        }
        let slot = path.iter().fold(self, |parent, key| parent.child(key, &node.place));
        *slot = node;
    }

    /// Lays `other` over this tree: tables are merged, and any other value replaces its namesake.
    pub(crate) fn overlay(&mut self, other: &Self) {
        for (name, section) in other.entries().iter().filter(|entry| !entry.1.entries().is_empty())
        {
            for (key, _) in section.entries() {
                self.child(name, &section.place).displace_rivals(name, key);
            }
        }
        // A mix of types is given whole.
        if other.get("layout").is_some_and(|layout| layout.get("types").is_some()) {
            self.child("layout", &other.place).remove("types");
        }
        self.merge(other);
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        if let (Value::Table(_), Value::Table(entries)) = (&self.value, &other.value) {
            self.place = other.place.clone();
            entries.iter().for_each(|(key, node)| self.child(key, &node.place).merge(node));
        } else {
            *self = other.clone();
        }
    }

    fn displace_rivals(&mut self, section: &str, key: &str) {
        let found = RIVALS.iter().filter(|rivals| (rivals.0, rivals.1) == (section, key));
        found.flat_map(|rivals| rivals.2).for_each(|rival| drop(self.remove(rival)));
    }

    pub(crate) fn to_json(&self) -> Json {
        match &self.value {
            Value::Integer(number) => (*number).into(),
            Value::Float(number) => (*number).into(),
            Value::Bool(flag) => (*flag).into(),
            Value::Text(text) | Value::Include(text) => text.as_str().into(),
            Value::List(items) => items.iter().map(Self::to_json).collect(),
            Value::Table(entries) => {
                entries.iter().map(|(k, node)| (k.clone(), node.to_json())).collect()
            }
        }
    }

    /// The value as a message shows it.
    pub(crate) fn describe(&self) -> String {
        match &self.value {
            Value::Integer(number) => number.to_string(),
            Value::Float(number) => format!("{number:?}"),
            Value::Bool(flag) => flag.to_string(),
            Value::Text(text) => format!("{text:?}"),
            Value::List(items) => format!("a list of {}", items.len()),
            Value::Table(_) => "a table".to_owned(),
            Value::Include(path) => format!("the file `{path}`"),
        }
    }
}
