//! TOML as a tree of values with their lines.

use std::ops::Range;

use aeolia_formats::error::{Place, Result};
use aeolia_formats::files::TextFile;
use aeolia_formats::tree::{Node, Value};
use toml_edit::{Document, Item, TableLike};

use crate::limits;

/// Fails if what is at `place` lies this many `levels` deep. All that walks a tree is recursive.
pub(crate) fn check_depth(levels: usize, place: &Place) -> Result<()> {
    if levels > limits::DEPTH {
        let cause = format!("keys and lists are nested more than {} deep", limits::DEPTH);
        return Err(place.error(cause, "use fewer levels; each dot in a key is one"));
    }
    Ok(())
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

    fn table(
        &self,
        table: &dyn TableLike,
        span: Option<Range<usize>>,
        depth: usize,
    ) -> Result<Node> {
        let place = self.place(span);
        check_depth(depth, &place)?;
        let entry = |(key, item): (&str, &Item)| {
            let span = item.span().or_else(|| table.key(key)?.span());
            let node = match item {
                Item::Value(value) => self.value(value, span, depth + 1)?,
                Item::Table(table) => self.table(table, span, depth + 1)?,
                Item::ArrayOfTables(tables) => {
                    let tables = tables.iter().map(|own| self.table(own, own.span(), depth + 2));
                    Node {
                        value: Value::List(tables.collect::<Result<_>>()?),
                        place: self.place(span),
                    }
                }
                Item::None => Node::table(self.place(span)),
            };
            Ok((key.to_owned(), node))
        };
        Ok(Node { value: Value::Table(table.iter().map(entry).collect::<Result<_>>()?), place })
    }

    fn value(
        &self,
        value: &toml_edit::Value,
        span: Option<Range<usize>>,
        depth: usize,
    ) -> Result<Node> {
        use toml_edit::Value as Toml;
        let place = self.place(span.clone());
        check_depth(depth, &place)?;
        let value = match value {
            Toml::InlineTable(table) => return self.table(table, span, depth),
            Toml::Array(items) => {
                let items = items.iter().map(|own| self.value(own, own.span(), depth + 1));
                Value::List(items.collect::<Result<_>>()?)
            }
            Toml::Integer(number) => Value::Integer(*number.value()),
            Toml::Float(number) => Value::Float(*number.value()),
            Toml::Boolean(flag) => Value::Bool(*flag.value()),
            Toml::String(text) => Value::Text(text.value().clone()),
            Toml::Datetime(time) => Value::Text(time.value().to_string()),
        };
        Ok(Node { value, place })
    }
}

/// The tree of a whole file.
pub(crate) fn parse(file: &TextFile) -> Result<Node> {
    let line_ends = file.text.match_indices('\n').map(|(at, _)| at).collect();
    let converter = Converter { place: &file.place, line_ends };
    let document = Document::parse(&file.text).map_err(|error| {
        let cause = format!("not valid TOML: {}", error.message().trim().replace('\n', "; "));
        let hint = "write each line as `key = value`, with text in quotes and each key once";
        converter.place(error.span()).error(cause, hint)
    })?;
    converter.table(document.as_table(), None, 0)
}

/// A TOML value, or else a bare word.
pub(crate) fn from_argument(text: &str, place: Place) -> Result<Node> {
    match text.parse::<toml_edit::Value>() {
        Ok(value) => Converter { place: &place, line_ends: Vec::new() }.value(&value, None, 0),
        Err(_) => Ok(Node { value: Value::Text(text.to_owned()), place }),
    }
}
