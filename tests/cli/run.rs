//! `aeolia run`.

use aeolia_wind::SimdPath;

use crate::sandbox::*;

#[test]
fn results_are_feasible_undominated_and_what_evaluate_says() {
    let sandbox = Sandbox::new();
    let summary = sandbox.json("run farm.toml --generations 10 --out out");
    assert!(summary["generations"] == 10 && summary["stop_reason"] == "generations");
    assert_eq!(sandbox.column("out/history.csv", "generation"), [3.0, 6.0, 9.0, 10.0]);
    let [energy, cable] =
        ["aep_gwh", "cable_m"].map(|metric| sandbox.column("out/front.csv", metric));
    assert!(
        energy.len() > 3 && energy.is_sorted_by(|a, b| a > b) && cable.is_sorted_by(|a, b| a > b)
    );

    let layouts = sandbox.table("out/layouts.csv");
    for member in sandbox.table("out/front.csv") {
        let rows = layouts
            .iter()
            .filter(|row| row["id"] == member["id"])
            .map(|row| format!("{},{}\n", row["x"], row["y"]));
        let scored = sandbox
            .write("member.csv", rows.collect::<String>())
            .json("evaluate farm.toml --layout member.csv");
        assert_eq!(scored["feasible"], true);
        assert!(
            member
                .iter()
                .all(|(metric, value)| metric == "id"
                    || scored[metric].as_f64() == value.parse().ok())
        );
    }
    assert_eq!(
        sandbox.json("evaluate farm.toml --layout out/best.csv")["aep_gwh"],
        summary["best"]["aep_gwh"]
    );
}

#[test]
fn threads_and_instruction_sets_change_no_byte_but_the_seed_does() {
    let sandbox = Sandbox::new();
    let run = "aeolia run farm.toml --generations 7 --set 'search.algorithm=[\"auto\", \"nsga2\"]'";
    sandbox.shell(&format!("exec {run} --threads 1 --out one")).exits(0, &[]);
    for path in SimdPath::available().into_iter().map(SimdPath::name) {
        sandbox
            .shell(&format!("AEOLIA_SIMD={path} exec {run} --threads 3 --out {path}"))
            .exits(0, &[]);
        assert_eq!(sandbox.results(path), sandbox.results("one"));
    }
    sandbox.shell(&format!("exec {run} --seed 2 --out other")).exits(0, &[]);
    assert_ne!(sandbox.results("other"), sandbox.results("one"));
}

#[test]
fn a_run_that_is_interrupted_killed_and_extended_equals_one_that_is_not() {
    let sandbox = Sandbox::new();
    let endless = "run farm.toml --generations 1000000 --out out";
    let run = sandbox.start(endless);
    sandbox.reach("out/state", 6);
    run.signal(Signal::SIGINT);
    run.exits(1, &["the same command resumes"]);
    assert!(sandbox.read("out/summary.json").contains("\"stop_reason\": \"interrupted\""));
    let reached = *sandbox.column("out/history.csv", "generation").last().unwrap() as u64;

    let run = sandbox.start(endless);
    sandbox.reach("out/state", reached + 60);
    drop(run);
    let stopped = sandbox.json("run farm.toml --set 'stop.target={aep_gwh=1}' --out out");
    let total = stopped["generations"].as_u64().unwrap() + 4;
    assert!(total > reached);
    sandbox.json(&format!("run farm.toml --generations {total} --out out"));
    sandbox.json(&format!("run farm.toml --generations {total} --out straight"));
    assert_eq!(sandbox.results("out"), sandbox.results("straight"));
}

#[test]
fn a_run_stopped_by_time_is_repeated_by_its_generations() {
    let sandbox = Sandbox::new();
    let timed = sandbox.json("run farm.toml --time 0.5 --set islands.interval=1000 --out timed");
    assert_eq!(timed["stop_reason"], "time");
    sandbox.json(&format!(
        "run farm.toml --generations {} --set islands.interval=1000 --out counted",
        timed["generations"]
    ));
    assert_eq!(sandbox.results("timed"), sandbox.results("counted"));
}

#[test]
fn each_stop_rule_ends_a_run() {
    let sandbox = Sandbox::new();
    let rules = [
        ("evaluations", "evaluations=200"),
        ("target", "target={aep_gwh=10}"),
        ("stall", "stall={generations=6,tolerance=0.5}"),
        ("stall", "stall={generations=6,tolerance=0.5,measure=\"spread\"}"),
    ];
    for (number, (reason, rule)) in rules.into_iter().enumerate() {
        let summary = sandbox.json(&format!("run farm.toml --set 'stop.{rule}' --out {number}"));
        assert!(
            summary["stop_reason"] == reason
                && summary["generations"].as_u64().unwrap().is_multiple_of(3),
            "{summary}"
        );
    }
}

#[test]
fn no_earlier_result_is_overwritten() {
    let sandbox = Sandbox::new();
    sandbox.json("run farm.toml --generations 6 --out out");
    let before = sandbox.results("out");
    sandbox
        .start("run farm.toml --generations 6 --seed 2 --out out")
        .exits(2, &["a different study"]);
    sandbox.start("run farm.toml --generations 3 --out out").exits(2, &["past this budget"]);
    sandbox
        .write("curve.csv", CURVE.replace("700", "710"))
        .start("run farm.toml --generations 6 --out out")
        .exits(2, &["a different study"]);
    assert_eq!(sandbox.results("out"), before);
    sandbox
        .write("theirs/front.csv", "precious")
        .start("run farm.toml --generations 3 --out theirs")
        .exits(2, &["another run"]);
    assert_eq!(sandbox.read("theirs/front.csv"), "precious");
}

#[test]
fn a_slightly_infeasible_start_is_repaired_and_joins_the_population() {
    let sandbox = Sandbox::new();
    sandbox.write("start.csv", "x,y\n-2,0\n235,0\n480,0\n");
    let flags = "--set layout.turbines=3 --set layout.initial=start.csv --set 'goal={minimize=\"cable_m\"}' --generations 1";
    let ended =
        sandbox.start(&format!("run farm.toml {flags} --out out")).exits(0, &["is repaired"]);
    assert!(ended.stdout.contains("Gain over the initial layout"));
    assert!(sandbox.column("out/front.csv", "cable_m")[0] < 490.0);
}

#[test]
fn a_gain_on_coarse_directions_is_checked_on_a_fine_rose() {
    let sandbox = Sandbox::new();
    let flags = "--set wind.direction_step=90 --set 'goal.minimize=[]' --set layout.turbines=20";
    let summary = sandbox.json(&format!("run farm.toml {flags} --generations 60 --out out"));
    let fine = sandbox.json("evaluate farm.toml --layout out/best.csv --set wind.direction_step=1");
    assert_eq!(summary["fine_rose"]["aep_gwh"], fine["aep_gwh"]);
    assert!(summary["warnings"][0].as_str().unwrap().contains("does not survive"), "{summary}");
}

#[test]
fn a_benchmark_gives_objectives_and_variables() {
    let sandbox = Sandbox::new();
    sandbox.write("zdt.toml", "problem.benchmark = 'zdt1'\nislands.count = 1");
    sandbox.start("run zdt.toml --generations 100 --threads 2 --out out").exits(0, &[]);
    assert!(sandbox.read("out/front.csv").starts_with("id,f1,f2\n"));
    assert_eq!(sandbox.column("out/front.csv", "f1"), sandbox.column("out/variables.csv", "x1"));
    assert!(sandbox.column("out/history.csv", "hypervolume")[9] > 0.7);
}

#[test]
fn a_site_is_filled_by_a_free_number_of_turbines_and_by_an_exact_fit() {
    let sandbox = Sandbox::new();
    for algorithm in ["auto", "nsga2"] {
        let free =
            "--set 'layout.turbines={min=2,max=60}' --set 'goal.constraints=[\"turbines >= 58\"]'";
        let flags = format!("--set search.algorithm={algorithm} --generations 3 --out {algorithm}");
        let summary = sandbox.json(&format!("run farm.toml {free} {flags}"));
        assert!(summary["best"]["turbines"].as_u64() >= Some(58));
    }
    let plot =
        "--set 'site={polygons=[[[0,0],[480,0],[480,480],[0,480]]]}' --set layout.turbines=9";
    let summary =
        sandbox.json(&format!("run farm.toml {plot} --set search.algorithm=auto --generations 1"));
    assert_eq!(summary["best"]["cable_m"], 8.0 * 240.0);
}
