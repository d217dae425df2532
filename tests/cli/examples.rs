//! Every example is valid, and the kept layouts are what the docs say.

use crate::sandbox::*;

#[test]
fn every_example_is_written_by_init_and_runs() {
    let listed = Sandbox::new().json("init");
    let names =
        listed["examples"].as_array().unwrap().iter().map(|own| own["name"].as_str().unwrap());
    let studies = Sandbox::new()
        .shell("find $REPO/examples -name '*.toml' ! -name '*-wind.toml' ! -name access.toml")
        .wait();
    assert_eq!(names.clone().count(), studies.stdout.lines().count());
    for name in names {
        let sandbox = Sandbox::new();
        let written = sandbox.json(&format!("init {name} --out new"));
        // Evaluators need Python, so the cluster tests run those.
        if written["command"].as_str().unwrap().contains("--evaluator") {
            sandbox.json(&format!("check new/{name}.toml"));
            continue;
        }
        // No random layout meets this one's bounds on power and efficiency.
        let generations = if name == "mosetti-weibull" { 300 } else { 1 };
        let flags = format!("--generations {generations} --set islands.count=1");
        sandbox.json(&format!("run new/{name}.toml {flags} --out out"));
        assert!(sandbox.path("out/report.html").exists(), "{name}");
    }
}

#[test]
fn init_overwrites_nothing_and_leaves_a_study_that_needs_no_naming() {
    let sandbox = Sandbox::new();
    sandbox.shell("mkdir new && cd new && aeolia init horns-rev && aeolia check").exits(0, &[]);
    sandbox.write("new/data/vestas-v80.csv", "mine");
    sandbox.start("init horns-rev --out new").exits(2, &["vestas-v80.csv", "in the way"]);
    assert_eq!(sandbox.read("new/data/vestas-v80.csv"), "mine");
    sandbox.start("init horns").exits(2, &["horns-rev"]);
}

#[test]
fn every_command_has_an_example_and_is_completed() {
    let sandbox = Sandbox::new();
    let said = |arguments: &str| sandbox.start(arguments).exits(0, &[]).stdout;
    let (help, script) = (said("-h"), said("completions bash"));
    let lines =
        help.split_once("Commands:\n").unwrap().1.lines().take_while(|line| !line.is_empty());
    let commands = lines.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let commands = Vec::from_iter(commands.filter(|command| !["", "help"].contains(command)));
    assert!(commands.len() >= 16 && script.contains("--dashboard"));
    for command in commands {
        let help = said(&format!("{command} --help"));
        assert!(help.split_once("Example").unwrap().1.contains(&format!("aeolia {command}")));
        assert!(script.contains(&format!("aeolia,{command})")), "{command}");
    }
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
