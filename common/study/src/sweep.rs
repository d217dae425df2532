//! The cases of a study: every combination of `[sweep]`, for each `[[case]]`.

use aeolia_formats::context::ReadContext;
use aeolia_formats::entry::Entry;
use aeolia_formats::error::Result;
use aeolia_formats::tree::{Node, Value};

use crate::overrides::Setting;
use crate::{limits, overlay, toml};

/// A swept key and its values.
struct Axis {
    path: Vec<String>,
    values: Vec<Node>,
}

#[derive(Default)]
pub(crate) struct Sweep {
    /// Whether the study has a `[sweep]` or a `[[case]]`, even one that gives a single case.
    pub(crate) declared: bool,
    named: Vec<(String, Node)>,
    axes: Vec<Axis>,
}

/// What one case changes in the study.
#[derive(Default)]
pub(crate) struct Variation<'a> {
    pub(crate) table: Option<&'a Node>,
    pub(crate) values: Vec<Setting>,
    /// The same as text.
    pub(crate) swept: Vec<(String, String)>,
}

/// Each value under `node` that is not a table, with its path. Dots in a key also split it.
fn leaves<'a>(node: &'a Node, path: &[String]) -> Result<Vec<(Vec<String>, &'a Node)>> {
    let Value::Table(entries) = &node.value else { return Ok(vec![(path.to_vec(), node)]) };
    let mut found = Vec::new();
    for (key, node) in entries {
        toml::check_depth(path.len() + key.split('.').count(), &node.place)?;
        let path = Vec::from_iter(path.iter().cloned().chain(key.split('.').map(str::to_owned)));
        found.extend(leaves(node, &path)?);
    }
    Ok(found)
}

fn as_text(node: &Node) -> String {
    match &node.value {
        Value::Text(text) => text.clone(),
        _ => node.to_json().to_string(),
    }
}

impl Sweep {
    /// Reads the sweep of `tree`, less the keys that are `fixed` on the command line.
    pub(crate) fn read(tree: &Node, fixed: &[Setting], context: &ReadContext<'_>) -> Result<Self> {
        let mut sweep = Self::default();
        let is_free = |path: &[String], node: &Node| {
            let by = fixed.iter().find(|(fixed, _)| path.starts_with(fixed));
            if let Some((_, by)) = by {
                context.warn(
                    &node.place,
                    format!("`{}` is replaced by `{}`", path.join("."), by.place),
                );
            }
            by.is_none()
        };
        if let Some(node) = tree.get("sweep") {
            let entry = Entry { node, key: "sweep".into(), context };
            if !entry.is_table() {
                return Err(entry.expected("a table, with lines like `seed = [1, 2, 3]`"));
            }
            for (path, node) in
                leaves(node, &[])?.into_iter().filter(|(path, node)| is_free(path, node))
            {
                sweep.add_axis(
                    &Entry { node, key: format!("sweep.{}", path.join(".")), context },
                    path,
                )?;
            }
            sweep.declared = !node.entries().is_empty();
        }
        for entry in tree
            .get("case")
            .iter()
            .flat_map(|node| Entry { node, key: "case".into(), context }.each())
        {
            let unnamed = || {
                entry.error("has no name", "write `[[case]]`, then a line like `name = \"wide\"`")
            };
            let name = as_text(entry.node.get("name").ok_or_else(unnamed)?);
            let mut table = Node::table(entry.node.place.clone());
            for (path, node) in leaves(entry.node, &[])? {
                if sweep.axes.iter().any(|axis| path.starts_with(&axis.path)) {
                    let cause =
                        format!("`{}` is both swept and set by the case `{name}`", path.join("."));
                    return Err(node.place.error(cause, "keep it in one of the two places"));
                } else if path != ["name"] && is_free(&path, node) {
                    overlay::set(&mut table, &path, node.clone());
                }
            }
            sweep.named.push((name, table));
            sweep.declared = true;
        }
        sweep.check(tree)?;
        Ok(sweep)
    }

    fn add_axis(&mut self, entry: &Entry<'_>, path: Vec<String>) -> Result<()> {
        let mut seen = std::collections::HashSet::new();
        let items = entry.list()?;
        if let Some(twice) =
            items.iter().find(|item| !seen.insert(item.node.describe() + &as_text(item.node)))
        {
            return Err(twice.error("repeats an earlier value", "give each value once"));
        } else if items.is_empty() {
            return Err(entry.error("has no values", "list at least one, or remove the line"));
        } else if self
            .axes
            .iter()
            .any(|axis| axis.path.starts_with(&path) || path.starts_with(&axis.path))
        {
            return Err(entry.error("is swept twice", "keep one of the two lines"));
        }
        self.axes.push(Axis { path, values: items.iter().map(|item| item.node.clone()).collect() });
        Ok(())
    }

    fn check(&self, tree: &Node) -> Result<()> {
        let mut names = std::collections::HashSet::new();
        if let Some((name, table)) = self.named.iter().find(|(name, _)| !names.insert(name)) {
            return Err(table.place.error(format!("two cases are named `{name}`"), "rename one"));
        }
        let count: f64 = self.sizes().map(|size| size as f64).product();
        if count > limits::CASES as f64 {
            let place = &tree.get("sweep").unwrap_or(tree).place;
            let cause = format!("the sweep has {count} cases, and the limit is {}", limits::CASES);
            return Err(place.error(cause, "sweep fewer values, or split it into several studies"));
        }
        Ok(())
    }

    fn sizes(&self) -> impl Iterator<Item = usize> {
        self.axes.iter().map(|axis| axis.values.len()).chain([self.named.len().max(1)])
    }

    pub(crate) fn cases(&self) -> usize {
        self.sizes().product()
    }

    /// The case at `index`, counted from 0. The last swept key changes fastest.
    pub(crate) fn variation(&self, mut index: usize) -> Variation<'_> {
        let mut variation = Variation::default();
        for axis in self.axes.iter().rev() {
            let value = &axis.values[index % axis.values.len()];
            index /= axis.values.len();
            variation.values.insert(0, (axis.path.clone(), value.clone()));
            variation.swept.insert(0, (axis.path.join("."), as_text(value)));
        }
        if let Some((name, table)) = self.named.get(index) {
            variation.table = Some(table);
            variation.swept.insert(0, ("name".into(), name.clone()));
        }
        variation
    }
}
