//! Costly evaluators: budgets, outages, kills, failures and versions.

use std::collections::HashSet;

use crate::cluster::inject_faults;
use crate::evaluators::{run, sandbox};
use crate::sandbox::*;

const SLOW: &str = "--set problem.parameters.sleep_ms=10";
const FILES: [&str; 5] =
    ["front.csv", "variables.csv", "best.csv", "history.csv", "evaluations.csv"];

fn results(sandbox: &Sandbox, folder: &str) -> [String; 5] {
    FILES.map(|name| sandbox.read(&format!("{folder}/{name}")))
}

/// How many calls the evaluators have had since this was last asked, and for how many candidates.
fn calls(sandbox: &Sandbox) -> (usize, usize) {
    let log = std::fs::read_to_string(sandbox.path("candidates")).unwrap_or_default();
    sandbox.write("candidates", "");
    (log.lines().count(), log.lines().collect::<HashSet<_>>().len())
}

fn notice_has(sandbox: &Sandbox, text: &str) {
    sandbox.status_when("state", |status| {
        status["runs"][0]["notice"].as_str().is_some_and(|notice| notice.contains(text))
    });
}

#[test]
fn the_budget_of_evaluations_is_kept_and_each_is_listed_once() {
    let sandbox = sandbox();
    let summary = sandbox.json(&format!("{} --evaluations 47 --threads 16", run("good")));
    let rows = sandbox.table("out-good/evaluations.csv");
    assert_eq!(
        (summary["evaluations"].as_u64(), calls(&sandbox)),
        (Some(47), (rows.len(), rows.len()))
    );
    assert!(rows.len() > 40 && rows.len() <= 47 && rows.iter().all(|row| row["a"] == row["x"]));
    assert_eq!(
        sandbox.column("out-good/history.csv", "evaluations"),
        Vec::from_iter((1..=47).map(f64::from))
    );

    sandbox.json(&format!("{} --evaluations 300 --threads 3", run("good")));
    assert_eq!(calls(&sandbox).0, sandbox.table("out-good/evaluations.csv").len() - rows.len());
    sandbox.json(&format!("{} --evaluations 300 --threads 1", run("alone")));
    assert_eq!(results(&sandbox, "out-good"), results(&sandbox, "out-alone"));
}

#[test]
fn a_run_stopped_by_time_records_the_budget_that_repeats_it() {
    let sandbox = sandbox();
    let summary = sandbox.json(&format!("{} {SLOW} --time 0.5s --threads 4", run("timed")));
    assert!(
        summary["stop_reason"] == "time"
            && summary["budget"]["evaluations"] == summary["evaluations"]
    );
    sandbox.json(&format!("{} {SLOW} --evaluations {}", run("again"), summary["evaluations"]));
    assert_eq!(results(&sandbox, "out-timed")[..4], results(&sandbox, "out-again")[..4]);
}

#[test]
fn many_threads_under_a_low_limit_on_files_give_the_bytes_of_one() {
    let sandbox = sandbox();
    let flags = format!("{SLOW} --set search.in_flight=200 --evaluations 600");
    let line = format!("ulimit -n 256; exec aeolia {} {flags} --threads 60", run("many"));
    sandbox.shell(&line).exits(0, &[]);
    let slots = sandbox.read("slots");
    assert!(slots.lines().all(|line| line.split_once(' ').is_some_and(|(env, told)| env == told)));
    assert!(slots.lines().collect::<HashSet<_>>().len() > 1);
    sandbox.json(&format!("{} {flags} --threads 1", run("one")));
    assert_eq!(results(&sandbox, "out-many"), results(&sandbox, "out-one"));
    sandbox.shell(&line.replace("--threads 60", "--threads 99")).exits(1, &["ulimit -n"]);
}

#[test]
fn kills_of_workers_and_the_coordinator_change_no_byte_and_repeat_little() {
    let sandbox = sandbox();
    let flags = format!("{SLOW} --evaluations 400");
    let client = sandbox.start(&format!("submit problem.toml {flags} {ACCESS} --out out"));
    let progress = |run: &serde_json::Value| run["cases"][0]["evaluations"].as_u64();
    let kills =
        inject_faults(&sandbox, client, "--evaluator mine=test-evaluator", progress, 40) as usize;
    let (all, distinct) = calls(&sandbox);
    // Each of two workers may hold a task and have another queued, and one may not yet be
    // committed.
    assert!(kills >= 4 && all - distinct <= 12 * kills, "{kills} {all} {distinct}");
    sandbox.json(&format!("{} {flags} --threads 8", run("calm")));
    assert_eq!(results(&sandbox, "out"), results(&sandbox, "out-calm"));
}

#[test]
fn a_missing_program_a_bad_node_and_an_outage_change_no_byte_and_fail_no_case() {
    let sandbox = sandbox();
    let study =
        format!("problem.toml {SLOW} --set sweep.problem.parameters.scale=[1,2,3] --generations 9");
    let (_coordinator, _lacking) =
        (sandbox.coordinator(""), sandbox.worker("--evaluator mine=no-such-program"));
    let client = sandbox.start(&format!("submit {study} {ACCESS} --out out"));
    notice_has(&sandbox, "not found");

    sandbox.write("outage-a", "");
    let _a = sandbox.worker("--name a --evaluator 'mine=test-evaluator nan a'");
    let _b = sandbox.worker("--name b --evaluator 'mine=test-evaluator nan b'");
    notice_has(&sandbox, "from 2 of 3 workers");
    sandbox.write("outage-b", "");
    notice_has(&sandbox, "works on no worker");
    let status = sandbox.start(&format!("status {ACCESS}")).exits(0, &[]).stdout;
    assert!(status.contains("the data file is gone"), "{status}");
    ["outage-a", "outage-b"]
        .iter()
        .for_each(|name| std::fs::remove_file(sandbox.path(name)).unwrap());
    client.exits(0, &[]);

    sandbox
        .json(&format!("run {study} --evaluator 'mine=test-evaluator nan' --threads 8 --out calm"));
    assert_eq!(sandbox.read("out/sweep.csv"), sandbox.read("calm/sweep.csv"));
    for case in 1..=3 {
        assert_eq!(
            results(&sandbox, &format!("out/cases/{case}")),
            results(&sandbox, &format!("calm/cases/{case}"))
        );
    }
}

#[test]
fn failures_are_listed_and_counted_and_submitting_again_retries_them_alone() {
    let sandbox = sandbox();
    let (_coordinator, _worker) =
        (sandbox.coordinator(""), sandbox.worker("--evaluator 'mine=test-evaluator nan'"));
    // The evaluator does not start with a negative scale.
    let study = "problem.toml --set sweep.problem.parameters.scale=[-1,1]";
    let submit = format!("submit {study} {ACCESS} --out out");
    let overview = sandbox.json(&submit);
    let failures = sandbox.table("out/cases/2/failures.csv");
    assert!(
        !failures.is_empty()
            && failures.iter().all(|row| {
                row["x"].as_str() > "0.9"
                    && row["cause"].contains("no finite `b`")
                    && row["stderr"] == "singular matrix"
            })
    );
    let (cases, count) = (sandbox.table("out/sweep.csv"), &overview["failed_evaluations"]);
    assert!(cases[0]["status"] == "failed" && cases[0]["error"].contains("the scale is negative"));
    assert!(
        cases[1]["failed_evaluations"].parse().ok() == count.as_u64()
            && number(count) >= failures.len() as f64
    );
    let status = sandbox.start(&format!("status {ACCESS}")).exits(0, &[]).stdout;
    assert!(
        status.contains(&format!("1 failed, {count} candidates could not be scored")),
        "{status}"
    );

    let before = (calls(&sandbox), results(&sandbox, "out/cases/2")).1;
    sandbox.json(&submit);
    assert!(calls(&sandbox).1 <= failures.len() + 2 && results(&sandbox, "out/cases/2") == before);

    sandbox.write("repaired", "");
    assert_eq!(sandbox.json(&submit)["done"], 2);
    assert!(!sandbox.path("out/cases/2/failures.csv").exists());
    sandbox.json(&format!("run {study} --evaluator mine=test-evaluator --out fresh"));
    assert_eq!(results(&sandbox, "out/cases/2")[..4], results(&sandbox, "fresh/cases/2")[..4]);
}

#[test]
fn a_resume_under_another_version_is_refused_unless_forced() {
    let sandbox = sandbox();
    sandbox.write("version", "1.0").json(&format!("{} --generations 1", run("good")));
    let (longer, before) =
        (format!("{} --generations 3", run("good")), results(&sandbox, "out-good"));
    sandbox.write("version", "2.0").start(&longer).exits(2, &["`2.0`", "`1.0`", "--force"]);
    assert_eq!(results(&sandbox, "out-good"), before);
    sandbox.json(&format!("{longer} --force"));
    let rows = sandbox.table("out-good/evaluations.csv");
    assert_eq!([&rows[0], &rows[rows.len() - 1]].map(|row| &row["version"]), ["1.0", "2.0"]);

    let (_coordinator, offer) = (sandbox.coordinator(""), "--evaluator mine=test-evaluator");
    let (worker, submit) =
        (sandbox.worker(offer), format!("submit problem.toml {ACCESS} --out far"));
    sandbox.json(&format!("{submit} --generations 1"));
    drop(worker);
    let _worker = sandbox.write("version", "3.0").worker(offer);
    sandbox.start(&format!("{submit} --generations 2")).exits(1, &["`3.0`", "`2.0`", "--force"]);
    assert_eq!(sandbox.json(&format!("{submit} --generations 2 --force"))["generations"], 2);
}

#[test]
fn the_cases_of_a_sweep_share_their_scores() {
    let sandbox = sandbox();
    sandbox.json(&format!(
        "{} {SLOW} --threads 8 --set sweep.search.crossover_rate=[0.5,0.7,0.9]",
        run("good")
    ));
    let (all, distinct) = calls(&sandbox);
    let listed = |case| sandbox.table(&format!("out-good/cases/{case}/evaluations.csv")).len();
    assert!(all == distinct && (1..=3).map(listed).sum::<usize>() >= all + 2 * 20);
}

#[test]
fn an_evaluator_is_told_each_turbines_type() {
    let sandbox = Sandbox::new();
    let types = "[types.big]\nfile = 'curve.csv'\ndiameter = 90\nhub_height = 80\n";
    sandbox.write(
        "mixed.toml",
        format!("base = 'farm.toml'\nlayout.types = {{ turbine = 10, big = 2 }}\n{types}"),
    );
    let study = "mixed.toml --set problem.evaluator=mine --set goal.minimize=noise --evaluator mine=test-evaluator";
    sandbox.json(&format!("run {study} --evaluations 3 --out out"));
    sandbox.json(&format!("evaluate {study} --layout out/best.csv"));
    let expected =
        Vec::from_iter(sandbox.table("out/best.csv").iter().map(|row| row["type"].clone()));
    for line in sandbox.read("candidates").lines() {
        assert_eq!(
            line.parse::<serde_json::Value>().unwrap()["types"],
            serde_json::json!(expected)
        );
    }
    assert_eq!(sandbox.table("out/evaluations.csv")[0].len(), 3 + 1 + 2 * 12);
}
