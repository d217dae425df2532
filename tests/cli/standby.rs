//! A second coordinator that waits on the same state.

use std::collections::BTreeMap;
use std::fs;

use crate::sandbox::*;

const SUBMIT: &str = "submit farm.toml --access state/access.toml --generations 1000000";

fn standby(sandbox: &Sandbox) -> Process {
    let standby = sandbox.start("coordinator --state state --standby");
    standby.wait_for_log("standing by");
    standby
}

fn generation(sandbox: &Sandbox) -> u64 {
    sandbox.status_when("state", |_| true)["runs"][0]["cases"][0]["generation"].as_u64().unwrap()
}

/// Lets the run go on a little, cancels it, and compares what `client` fetches with a local run.
fn assert_undisturbed(sandbox: &Sandbox, client: Process) {
    sandbox.reach("state", generation(sandbox) + 30);
    sandbox.json("cancel --access state/access.toml");
    client.exits(1, &["was cancelled"]);
    sandbox.json(&format!("run farm.toml --generations {} --out near", generation(sandbox)));
    assert_eq!(sandbox.results("far"), sandbox.results("near"));
}

#[test]
fn standbys_take_over_in_turn_and_workers_and_the_client_follow() {
    let sandbox = Sandbox::new();
    let mut primary = sandbox.coordinator("--standby");
    let _workers = [sandbox.worker(""), sandbox.worker("")];
    let client = sandbox.start(&format!("{SUBMIT} --out far"));
    sandbox.reach("state", 3);
    for signal in [Signal::SIGKILL, Signal::SIGTERM, Signal::SIGKILL] {
        let next = standby(&sandbox);
        sandbox.reach("state", generation(&sandbox) + 30);
        primary.signal(signal);
        next.wait_for_log("coordinator is serving");
        primary = next;
    }
    assert_undisturbed(&sandbox, client);
}

#[test]
fn a_frozen_primary_keeps_its_lock_and_goes_on_when_it_wakes() {
    let sandbox = Sandbox::new();
    let (primary, _worker) = (sandbox.coordinator(""), sandbox.worker(""));
    let client = sandbox.start(&format!("{SUBMIT} --out far"));
    sandbox.reach("state", 3);
    primary.signal(Signal::SIGSTOP);
    let standby = standby(&sandbox);
    primary.signal(Signal::SIGCONT);
    assert_undisturbed(&sandbox, client);
    assert!(!standby.log().contains("taking over"));
}

/// A network file system takes its locks from a host that it has lost. Copies of the files, under
/// the same names, are free of locks in the same way.
#[test]
fn a_frozen_primary_that_has_lost_its_lock_writes_nothing_when_it_wakes() {
    let sandbox = Sandbox::new();
    let (primary, _worker) = (sandbox.coordinator(""), sandbox.worker(""));
    let client = sandbox.start(&format!("{SUBMIT} --out far"));
    sandbox.reach("state", 30);
    let files = || -> BTreeMap<_, _> {
        let paths = fs::read_dir(sandbox.path("state")).unwrap().map(|own| own.unwrap().path());
        paths.map(|path| (path.clone(), fs::read(path).unwrap())).collect()
    };
    primary.freeze();
    // The originals stay open in the primary, so they show whether it writes.
    for (path, bytes) in files() {
        fs::rename(&path, sandbox.path("").join(path.file_name().unwrap())).unwrap();
        fs::write(path, bytes).unwrap();
    }
    let standby = sandbox.coordinator("--standby");
    sandbox.reach("state", generation(&sandbox) + 30);

    standby.freeze();
    let before = (files(), fs::read(sandbox.path("aeolia.sqlite")).unwrap());
    primary.signal(Signal::SIGCONT);
    primary.exits(1, &["has lost its state", "taken over by a coordinator"]);
    assert!(before == (files(), fs::read(sandbox.path("aeolia.sqlite")).unwrap()));
    standby.signal(Signal::SIGCONT);
    assert_undisturbed(&sandbox, client);
}

#[test]
fn a_standby_with_a_bad_setting_says_so_at_once() {
    let sandbox = Sandbox::new();
    let _primary = sandbox.coordinator("");
    sandbox.start("coordinator --state state --standby --listen nowhere").exits(2, &["nowhere"]);
}
