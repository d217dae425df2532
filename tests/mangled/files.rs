//! Data files, through every reader.

use std::path::Path;

use aeolia_formats::{Files, InspectOptions, inspect};
use aeolia_study::{Overrides, Study};

use crate::*;

/// Whether a study or `inspect` refuses the file `name`.
fn is_refused(name: &str, files: &Folder) -> bool {
    let key = match name.split(['.', '-']).next().unwrap() {
        "system" => None,
        "site" => Some("site.file"),
        "turbine" => Some("turbine.file"),
        "depth" => Some("site.depth"),
        "houses" => Some("noise.receivers"),
        "layout" => Some("layout.initial"),
        _ => Some("wind.file"),
    };
    let name = name.replace(".prj", ".shp").replace(".dbf", ".shp");
    let name = name.replace("layout.gpkg", "layout.gpkg#turbines");
    let given = || Files::given(files.iter().map(|(name, own)| (name.clone(), own.clone().into())));
    let mut set = Vec::from_iter(key.map(|key| format!("{key}={name}")));
    set.extend(name.ends_with(".pow").then(|| "turbine.thrust=0.8".to_owned()));
    let path = Path::new(if key.is_some() { "study.toml" } else { &name });
    let study = Study::open(given(), path, &Overrides { set, ..Default::default() });
    let case = study.and_then(|study| study.resolve().next().unwrap());
    let errors =
        [case.err(), inspect(&given(), Path::new(&name), &InspectOptions::default()).err()];
    assert!(errors.iter().flatten().all(|error| error.to_string().contains("help: ")));
    errors.iter().any(Option::is_some)
}

#[test]
fn a_mangled_file_gives_a_result_or_an_error() {
    let mut files = folder("tests/samples");
    let names = Vec::from_iter(files.keys().filter(|name| !name.ends_with(".md")).cloned());
    let study = "base = 'system.yaml'\nturbine = { diameter = 80, hub_height = 70, sound_power_db = 104 }\ntypes.large.diameter = 100";
    files.insert("study.toml".into(), study.into());
    watch(move |announce| {
        for name in names {
            assert!(!is_refused(&name, &files), "{name} is refused as it is");
            let (whole, mut refused) = (files[&name].clone(), 0);
            for seed in 0..rounds() {
                announce(format!("{name}, seed {seed}"));
                files.insert(name.clone(), mangle(&whole, &mut Random::seed_from_u64(seed)));
                refused += u64::from(is_refused(&name, &files));
            }
            assert!(refused > rounds() / 4, "{name} was refused {refused} times");
            files.insert(name, whole);
        }
    });
}
