//! The store: who may open it, what damage does, and that old ones still open.

use std::fs;

use crate::sandbox::*;

const STORE: &str = "out/state/aeolia.sqlite";

#[test]
fn a_second_coordinator_on_the_same_state_is_refused() {
    let sandbox = Sandbox::new();
    let _first = sandbox.coordinator("");
    let before = sandbox.read("state/access.toml");
    sandbox.start("coordinator --state state").exits(1, &["another coordinator"]);
    assert_eq!(sandbox.read("state/access.toml"), before);
}

#[test]
fn a_damaged_or_newer_store_is_refused_and_left_alone() {
    let sandbox = Sandbox::new();
    sandbox.json("run farm.toml --generations 6 --out out");
    let (good, results) = (fs::read(sandbox.path(STORE)).unwrap(), sandbox.results("out"));
    let (mut newer, mut flipped) = (good.clone(), good.clone());
    newer[63] = 9;
    (0..good.len() - 4)
        .filter(|&at| good[at..].starts_with(b"born"))
        .for_each(|at| flipped[at + 4] ^= 1);
    let stores = [
        (&good[..0], "damaged"),
        (&good[..good.len() / 2], "damaged"),
        (&[7; 9000], "damaged"),
        (&flipped, "checksum"),
        (&newer, "format 9"),
    ];
    for (bytes, cause) in stores {
        sandbox
            .write(STORE, bytes)
            .start("run farm.toml --generations 6 --set goal.pick=knee --out out")
            .exits(1, &[STORE, cause]);
        assert!(cause == "checksum" || fs::read(sandbox.path(STORE)).unwrap() == bytes);
        assert_eq!(sandbox.results("out"), results);
    }
}

#[test]
fn a_full_disk_is_named_and_the_run_goes_on_once_there_is_room() {
    let sandbox = Sandbox::new();
    sandbox.json("run farm.toml --generations 1 --out out");
    let blocks = fs::metadata(sandbox.path(STORE)).unwrap().len() / 512;
    let cramped = format!(
        "trap '' XFSZ; ulimit -f {blocks}; exec aeolia run farm.toml --generations 90 --out out"
    );
    sandbox.shell(&cramped).exits(1, &[STORE, "full"]);
    sandbox.json("run farm.toml --generations 90 --out out");
    sandbox.json("run farm.toml --generations 90 --out roomy");
    assert_eq!(sandbox.results("out"), sandbox.results("roomy"));
}

/// Each folder in `tests/stores` was written by `aeolia run study.toml --generations 5` in the
/// release that brought in its format. None may ever be changed.
#[test]
fn every_released_store_opens_whole_and_goes_on() {
    let mut formats = 0;
    for folder in
        fs::read_dir(repository().join("tests/stores")).unwrap().map(|entry| entry.unwrap().path())
    {
        let sandbox = Sandbox::new();
        let stored = |name: &str| fs::read(folder.join(name)).unwrap();
        sandbox.write("study.toml", stored("study.toml")).write(STORE, stored("aeolia.sqlite"));
        sandbox.start("run study.toml --generations 5 --out out").exits(0, &["resuming"]);
        assert_eq!(sandbox.read("out/layouts.csv").as_bytes(), stored("layouts.csv"));
        sandbox.start("run study.toml --generations 9 --out out").exits(0, &["resuming"]);
        assert_eq!(sandbox.column("out/history.csv", "generation"), [2.0, 4.0, 6.0, 8.0, 9.0]);
        formats += 1;
    }
    assert_eq!(formats, 3);
}

/// Each `evaluator.sqlite` is of `aeolia run evaluator.toml --generations 5` in the same release.
#[test]
fn every_released_store_of_an_evaluator_goes_on_with_no_evaluation_repeated() {
    let sandbox = Sandbox::new();
    let stores = repository().join("tests/stores");
    sandbox.write("study.toml", fs::read(stores.join("1/evaluator.toml")).unwrap());
    let calls = |generations: u64, out: &str| {
        let offer = "--evaluator mine=test-evaluator";
        sandbox
            .write("candidates", "")
            .json(&format!("run study.toml {offer} --generations {generations} --out {out}"));
        let mut calls = Vec::from_iter(sandbox.read("candidates").lines().map(String::from));
        calls.sort();
        (calls, ["front.csv", "variables.csv"].map(|name| sandbox.read(&format!("{out}/{name}"))))
    };
    let ((_, front), later) = (calls(5, "fresh"), calls(9, "fresh"));
    assert_eq!(later.0.len(), 4 * 2 * 6);
    for format in ["1", "2", "3"] {
        let store = fs::read(stores.join(format).join("evaluator.sqlite")).unwrap();
        sandbox.write(&format!("{format}/state/aeolia.sqlite"), store);
        assert_eq!(calls(5, format), (Vec::new(), front.clone()));
        assert_eq!(calls(9, format), later);
    }
}

/// `one-objective.sqlite` is of that study with `b` alone, from before `auto` had strategies.
#[test]
fn a_stored_case_keeps_the_defaults_that_it_began_with() {
    let (sandbox, stores) = (Sandbox::new(), repository().join("tests/stores"));
    sandbox.write("s.toml", fs::read(stores.join("1/evaluator.toml")).unwrap());
    sandbox.write(STORE, fs::read(stores.join("2/one-objective.sqlite")).unwrap());
    let run =
        "run s.toml --set 'goal.minimize=[\"b\"]' --evaluator mine=test-evaluator --generations 9";
    sandbox.start(&format!("{run} --out out")).exits(0, &["resuming"]);
    assert_eq!(sandbox.read("candidates").lines().count(), 4 * 2 * 6);
    sandbox.json(&format!("{run} --set search.algorithm=nsga2 --out named"));
    sandbox.json(&format!("{run} --out new"));
    assert_eq!(sandbox.read("out/evaluations.csv"), sandbox.read("named/evaluations.csv"));
    assert_ne!(sandbox.read("out/evaluations.csv"), sandbox.read("new/evaluations.csv"));
}
