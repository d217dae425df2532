//! Removing runs, priorities, idle workers, and folders that are deleted while in use.

use std::fs;

use serde_json::{Value, json};

use crate::sandbox::*;

fn runs(status: &Value) -> Vec<u64> {
    status["runs"].as_array().unwrap().iter().map(|run| run["run"].as_u64().unwrap()).collect()
}

#[test]
fn removed_runs_return_their_space_and_leave_the_others_whole() {
    let sandbox = Sandbox::new();
    let (coordinator, _worker) = (sandbox.coordinator(""), sandbox.worker(""));
    let size = || sandbox.path("state/aeolia.sqlite").metadata().unwrap().len();
    sandbox.json(&format!("submit farm.toml {ACCESS} --generations 6 --out kept"));
    let small = size();
    let seeds = Vec::from_iter(1..=40);
    sandbox
        .write("many.toml", format!("base = 'farm.toml'\nname = 'Many'\nsweep.seed = {seeds:?}"));
    sandbox.json(&format!("submit many.toml {ACCESS} --generations 3 --out many"));
    sandbox.json(&format!("submit farm.toml {ACCESS} --seed 99 --generations 1000000"));
    assert!(size() > 4 * small);

    sandbox.start(&format!("remove 2 3 {ACCESS}")).exits(2, &["run 3 has not ended", "--force"]);
    sandbox.start(&format!("remove 2 9 {ACCESS}")).exits(2, &["no run 9", "nothing is removed"]);
    let removed = sandbox.json(&format!("remove Many 3 --force {ACCESS}"));
    assert_eq!(removed["removed"][1]["bytes_after"], size());
    assert!(size() <= small + small / 4, "{} after {small}", size());

    drop(coordinator);
    let _coordinator = sandbox.coordinator("");
    assert_eq!(runs(&sandbox.json(&format!("status {ACCESS}"))), [1]);
    sandbox.json(&format!("fetch 1 {ACCESS} --out again"));
    assert_eq!(sandbox.results("again"), sandbox.results("kept"));
    assert_eq!(sandbox.json(&format!("submit many.toml {ACCESS} --generations 9999"))["run"], 4);
    assert_eq!(sandbox.json(&format!("remove --ended {ACCESS}"))["removed"][0]["run"], 1);
    assert_eq!(runs(&sandbox.json(&format!("status {ACCESS}"))), [4]);
}

#[test]
fn a_released_store_returns_its_space_too() {
    let sandbox = Sandbox::new();
    let stored = fs::read(repository().join("tests/stores/1/aeolia.sqlite")).unwrap();
    sandbox.write("state/aeolia.sqlite", stored);
    let removed = &sandbox.json("remove 1 --state state")["removed"][0];
    assert!(number(&removed["bytes_after"]) < number(&removed["bytes_before"]), "{removed}");
    assert_eq!(sandbox.json("status --state state")["runs"], json!([]));
}

#[test]
fn a_run_waits_while_one_of_a_higher_priority_can_use_every_thread() {
    let sandbox = Sandbox::new();
    let _coordinator = sandbox.coordinator("");
    let submit = |flags: &str| {
        sandbox.json(&format!("submit farm.toml {ACCESS} --generations 1000000 {flags}"));
    };
    let generation =
        |status: &Value, run: usize| number(&status["runs"][run]["cases"][0]["generation"]);
    submit("--seed 1 --priority -1");
    submit("--seed 2");
    let _worker = sandbox.worker("");
    let status = sandbox.status_when("state", |status| generation(status, 1) >= 90.0);
    assert!(generation(&status, 0) < 10.0, "{status}");
    assert!(status["runs"][0]["notice"].as_str().unwrap().contains("priority"), "{status}");

    submit("--seed 1 --priority 5");
    sandbox.status_when("state", |status| generation(status, 0) > generation(status, 1));
}

#[test]
fn a_worker_with_an_idle_timeout_ends_once_there_is_no_work() {
    let sandbox = Sandbox::new();
    sandbox.worker("--idle-timeout 0.2s").exits(0, &["with no task"]);
    let _coordinator = sandbox.coordinator("");
    sandbox.json(&format!("submit farm.toml {ACCESS} --generations 30"));
    sandbox.worker("--idle-timeout 3s").exits(0, &["with no task"]);
    let status = sandbox.json(&format!("status {ACCESS}"));
    assert!(status["runs"][0]["state"] == "done" && status["totals"]["workers_lost"] == 0);
}

#[test]
fn a_coordinator_whose_state_is_deleted_stops_and_does_not_claim_to_have_saved_it() {
    for (deleted, is_busy) in [("state", true), ("state", false), ("state/aeolia.sqlite", true)] {
        let sandbox = Sandbox::new();
        let (coordinator, _worker) = (sandbox.coordinator(""), sandbox.worker(""));
        if is_busy {
            sandbox.json(&format!("submit farm.toml {ACCESS} --generations 1000000"));
        }
        fs::rename(sandbox.path(deleted), sandbox.path("gone")).unwrap();
        let ended = coordinator.exits(1, &["has lost its state", "deleted"]);
        assert!(!ended.stderr.contains("is saved") && !sandbox.path(deleted).exists());
    }
}

#[test]
fn a_sweep_whose_output_is_deleted_under_way_or_afterwards_is_written_anew() {
    let sandbox = Sandbox::new();
    let (_coordinator, _worker) = (sandbox.coordinator(""), sandbox.worker(""));
    sandbox.write(
        "sweep.toml",
        "base = 'farm.toml'\nstop.generations = 3\nsweep.seed = [1, 2]\n[[case]]\nname = 'own'\n\
        [[case]]\nname = 'late'\nproblem.evaluator = 'mine'\ngoal = { minimize = ['noise'] }",
    );
    let submit = || sandbox.start(&format!("submit sweep.toml {ACCESS} --out out"));
    let client = submit();
    wait_for(|| sandbox.path("out/cases/2/report.html").exists().then_some(()));
    fs::rename(sandbox.path("out"), sandbox.path("gone")).unwrap();
    let _scorer = sandbox.worker("--evaluator mine=test-evaluator");
    client.exits(0, &[]);
    assert_eq!(sandbox.results("out/cases/1"), sandbox.results("gone/cases/1"));

    let table = sandbox.read("out/sweep.csv");
    fs::remove_dir_all(sandbox.path("out/cases")).unwrap();
    sandbox.start("report out").exits(2, &["repeat that command"]);
    submit().exits(0, &[]);
    assert_eq!(sandbox.read("out/sweep.csv"), table);
    assert_eq!(sandbox.results("out/cases/1"), sandbox.results("gone/cases/1"));
}
