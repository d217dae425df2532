//! Results from a state that no coordinator is serving, and sweeps without case folders.

use crate::sandbox::*;

#[test]
fn a_state_whose_coordinator_was_killed_gives_its_results_so_far() {
    let sandbox = Sandbox::new();
    let coordinator = sandbox.start("coordinator --state job/state");
    let _worker = sandbox.start("worker --access job/state/access.toml --threads 1");
    let access = "--access job/state/access.toml";
    let _client = sandbox.start(&format!("submit farm.toml {access} --generations 1000000 --wait"));
    sandbox.reach("job/state", 12);
    sandbox.json(&format!("fetch {access} --out early"));
    drop(coordinator);
    let access_file = sandbox.read("job/state/access.toml");

    let reached = &sandbox.json(&format!("fetch {access} --out far"))["generations"];
    assert!(number(reached) >= 12.0);
    sandbox.json(&format!("run farm.toml --generations {reached} --out near"));
    assert_eq!(sandbox.results("far"), sandbox.results("near"));
    for folder in ["job/state", "job"] {
        assert_eq!(
            sandbox.json(&format!("pick {folder}"))["metrics"],
            sandbox.json("pick near")["metrics"]
        );
        sandbox.json(&format!("report {folder}"));
    }
    assert_eq!(sandbox.results("job"), sandbox.results("near"));
    assert!(sandbox.path("job/state/results/report.html").exists());
    assert_eq!(sandbox.json("status --state job")["runs"][0]["name"], "Pond");
    assert_eq!(sandbox.read("job/state/access.toml"), access_file);
    sandbox.start("fetch --state nowhere").exits(2, &["no store"]);
    assert!(!sandbox.path("nowhere").exists());
}

#[test]
fn a_sweep_without_case_folders_has_the_same_tables_and_gives_a_folder_on_demand() {
    let sandbox = Sandbox::new();
    sandbox.write("sweep.toml", "base = 'farm.toml'\nstop.generations = 3\nsweep.seed = [1, 2, 3]");
    sandbox.json("run sweep.toml --out whole");
    for _ in 0..2 {
        sandbox.json("run sweep.toml --no-case-folders --out brief");
        assert!(
            !sandbox.path("brief/cases").exists() && sandbox.path("brief/report.html").exists()
        );
        assert_eq!(sandbox.read("brief/seeds.csv"), sandbox.read("whole/seeds.csv"));
        let [brief, whole] =
            ["brief", "whole"].map(|own| sandbox.column(&format!("{own}/sweep.csv"), "aep_gwh"));
        assert_eq!(brief, whole);
    }
    sandbox.json("fetch --state brief --out brief --case 2");
    assert_eq!(sandbox.results("brief/cases/2"), sandbox.results("whole/cases/2"));
    assert!(!sandbox.path("brief/cases/1").exists());
    let pick = |own: &str| sandbox.json(&format!("pick {own} --case 3"))["aep_gwh"].clone();
    assert!(pick("brief").is_number() && pick("brief") == pick("whole"));
    sandbox.start("fetch --state brief --out brief --case 4").exits(2, &["no case 4"]);

    sandbox.write("brief/fronts.jsonl", &(sandbox.read("brief/fronts.jsonl") + "\n \n"));
    sandbox.start("report brief").exits(0, &[]);
    sandbox.write("brief/fronts.jsonl", &sandbox.read("brief/fronts.jsonl")[..200]);
    sandbox.start("report brief").exits(2, &["fronts.jsonl", "line 1"]);
    sandbox.json("run sweep.toml --out brief");
    assert_eq!(sandbox.results("brief/cases/1"), sandbox.results("whole/cases/1"));
    assert!(!sandbox.path("brief/fronts.jsonl").exists());
}
