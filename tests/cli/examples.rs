//! Every example is valid, and the kept layouts are what the docs say.

use std::fs;

use crate::sandbox::*;

#[test]
fn every_example_runs() {
    let (sandbox, mut count) = (Sandbox::new(), 0);
    for folder in ["", "papers", "iea37", "evaluators"] {
        for entry in fs::read_dir(repository().join("examples").join(folder)).unwrap() {
            let path = entry.unwrap().path().display().to_string();
            if !path.ends_with(".toml") || path.ends_with("-wind.toml") {
                continue;
            }
            let checked = sandbox.json(&format!("check {path}"));
            // Evaluators need Python, so the cluster tests run those.
            if folder != "evaluators" && checked["cases"].as_u64() <= Some(6) {
                // No random layout meets this one's bounds on power and efficiency.
                let generations = if path.ends_with("mosetti-weibull.toml") { 300 } else { 1 };
                let flags = format!("--generations {generations} --set islands.count=1");
                sandbox.json(&format!("run {path} {flags} --out {count}"));
            }
            count += 1;
        }
    }
    assert!(count >= 25, "{count}");
}

#[test]
fn the_kept_layouts_are_feasible_and_beat_the_published_ones() {
    for (name, published) in
        [("16", 424.13), ("36", 882.38), ("64", 1543.80), ("borssele", 2913.22)]
    {
        let folder = "$REPO/examples/iea37";
        let scored = Sandbox::new()
            .json(&format!("evaluate {folder}/{name}.toml --layout {folder}/best/{name}.csv"));
        assert!(scored["feasible"] == true && scored["aep_gwh"].as_f64() >= Some(published));
    }
}
