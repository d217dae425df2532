//! What the command line changes in a study.

use aeolia_formats::error::{Place, Result};
use aeolia_formats::tree::Node;

use crate::toml;

/// Changes to a study, which win over the file and over its sweep.
#[derive(Clone, Debug, Default)]
pub struct Overrides {
    /// Each is `section.key=value`.
    pub set: Vec<String>,
    /// Replaces `seed`.
    pub seed: Option<u64>,
    /// With `seconds`, replaces all of `[stop]`.
    pub generations: Option<u64>,
    /// With `generations`, replaces all of `[stop]`.
    pub seconds: Option<f64>,
}

/// A value, and the keys that lead to it.
pub(crate) type Setting = (Vec<String>, Node);

impl Overrides {
    pub(crate) fn settings(&self) -> Result<Vec<Setting>> {
        let mut settings =
            self.set.iter().map(|text| setting(text)).collect::<Result<Vec<Setting>>>()?;
        let flag = |name: &str, value: String| {
            toml::from_argument(&value, Place::Argument(format!("--{name} {value}").into()))
        };
        let seed = self.seed.map(|seed| flag("seed", seed.to_string())).transpose()?;
        settings.extend(seed.map(|seed| (vec!["seed".into()], seed)));
        let budgets = [
            ("generations", self.generations.map(|count| count.to_string())),
            ("time", self.seconds.map(|seconds| seconds.to_string())),
        ];
        let mut stop: Option<Node> = None;
        for (key, value) in budgets {
            if let Some(node) = value.map(|value| flag(key, value)).transpose()? {
                stop.get_or_insert_with(|| Node::table(node.place.clone()))
                    .put(&[key.into()], node);
            }
        }
        settings.extend(stop.map(|stop| (vec!["stop".into()], stop)));
        Ok(settings)
    }
}

fn setting(text: &str) -> Result<Setting> {
    let place = Place::Argument(format!("--set {text}").into());
    let malformed = || {
        place.error("this is not `section.key=value`", "write it like `--set wake.expansion=0.04`")
    };
    let (key, value) = text.split_once('=').ok_or_else(malformed)?;
    let keys = toml_edit::Key::parse(key.trim()).map_err(|_| malformed())?;
    let mut path: Vec<String> = keys.iter().map(|key| key.get().to_owned()).collect();
    toml::check_depth(path.len(), &place)?;
    if path.len() > 2 && path[0] == "sweep" {
        path = vec!["sweep".into(), path[1..].join(".")];
    }
    Ok((path, toml::from_argument(value.trim(), place)?))
}
