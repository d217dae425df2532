//! What real sites contain: neighbours, several types, rows and cables.

use crate::sandbox::*;

const WEST: &str = "--set wind.directions=[270] --set wind.speeds=[8] --set wind.probability=[1] --set wind.direction_step=360";
const TYPES: &str = "[types.tall]\nhub_height = 130\n";

fn positions(sandbox: &Sandbox, name: &str) -> Vec<(f64, f64)> {
    sandbox.column(name, "x").into_iter().zip(sandbox.column(name, "y")).collect()
}

#[test]
fn a_neighbour_casts_its_wake_and_stays_out_of_the_objective() {
    let sandbox = Sandbox::new();
    sandbox.write("one.csv", "x,y\n100,100\n").write("two.csv", "x,y\n100,100\n-400,100\n");
    let score = |flags: &str| sandbox.json(&format!("evaluate farm.toml {WEST} --layout {flags}"));
    let (beside, both) = (score("one.csv --set site.neighbours=[-400,100]"), score("two.csv"));
    assert_eq!(beside["turbines"], 1);
    assert_eq!(beside["power_kw"], both["per_turbine"][0]["power_kw"]);
    assert!(number(&beside["power_kw"]) < 0.8 * number(&score("one.csv")["power_kw"]));
}

#[test]
fn each_hub_gets_the_wind_of_its_own_height() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "farm.toml",
        FARM.replace("turbines = 12", "types = { turbine = 1, tall = 1 }") + TYPES,
    );
    sandbox.write("pair.csv", "x,y,type\n100,100,tall\n100,900,turbine\n");
    let flags = "--set wind.height=70 --set wind.shear=0.2 --layout pair.csv";
    let each = &sandbox.json(&format!("evaluate farm.toml {WEST} {flags}"))["per_turbine"];
    let speed = 8.0 * (130.0f64 / 70.0).powf(0.2);
    assert_near(&each[0]["power_kw"], 700.0 + 260.0 * (speed - 8.0), 1e-12);
    assert_near(&each[1]["power_kw"], 700.0, 1e-12);
}

#[test]
fn a_varied_farm_gives_the_same_bytes_anywhere_and_scores_as_it_is_written() {
    let sandbox = Sandbox::new();
    let farm = FARM.replace("turbines = 12", "types = { turbine = 7, tall = 5 }");
    sandbox.write(
        "farm.toml",
        farm.replace("\"nsga2\"", "\"auto\"").replace("cable_m", "network_m") + TYPES,
    );
    let flags = "farm.toml --set site.neighbours=[[-300,0],[-300,500]] --set site.substation=[1200,1200] --set wind.height=70 --set wind.shear=0.15";
    let best = &sandbox.json(&format!("run {flags} --generations 4 --out a"))["best"];
    sandbox
        .shell(&format!(
            "AEOLIA_SIMD=portable aeolia run {flags} --generations 4 --out b --threads 1"
        ))
        .exits(0, &[]);
    assert_eq!(sandbox.results("a"), sandbox.results("b"));
    assert_eq!(sandbox.read("a/best.csv").matches("tall").count(), 5);
    let scored = sandbox.json(&format!("evaluate {flags} --layout a/best.csv"));
    assert_eq!(scored["feasible"], true);
    assert!(["aep_gwh", "network_m"].iter().all(|metric| scored[metric] == best[metric]));
}

#[test]
fn regular_layouts_lie_on_a_lattice_and_others_are_told_apart() {
    let sandbox = Sandbox::new();
    let flags = "farm.toml --set layout.regular=true";
    sandbox.json(&format!("run {flags} --generations 6 --set search.algorithm=auto --out rows"));
    let points = positions(&sandbox, "rows/best.csv");
    let offsets = Vec::from_iter(points.iter().map(|p| (p.0 - points[0].0, p.1 - points[0].1)));
    let steps =
        Vec::from_iter(offsets.iter().flat_map(|a| offsets.iter().map(|b| (a.0 - b.0, a.1 - b.1))));
    let cross = |a: &(f64, f64), b: &(f64, f64)| a.0 * b.1 - a.1 * b.0;
    let spans = |a: &(f64, f64), b: &(f64, f64)| {
        let shares = offsets.iter().flat_map(|own| [cross(own, b), cross(a, own)]);
        cross(a, b) > 5e4
            && shares.map(|own| own / cross(a, b)).all(|n| (n - n.round()).abs() < 1e-3)
    };
    assert!(points.len() == 12 && steps.iter().any(|a| steps.iter().any(|b| spans(a, b))));
    assert_eq!(sandbox.json(&format!("evaluate {flags} --layout rows/best.csv"))["feasible"], true);

    sandbox.json("run farm.toml --generations 1 --out free");
    assert_eq!(
        sandbox.json(&format!("evaluate {flags} --layout free/best.csv"))["feasible"],
        false
    );
}

#[test]
fn the_cost_of_energy_is_an_annuity_and_the_running_costs_over_the_energy() {
    let sandbox = Sandbox::new();
    let cost = "[cost]\nper_turbine = 3e6\nper_network_m = 500\nopex_per_turbine = 1e5\nopex_per_mwh = 2\ndiscount_rate = 0.05\nlife = 20\n";
    sandbox.write("farm.toml", FARM.to_owned() + cost).write("row.csv", "x,y\n500,0\n1000,0\n");
    let scored = sandbox.json("evaluate farm.toml --layout row.csv --set site.substation=[0,0]");
    assert_eq!((number(&scored["network_m"]), number(&scored["cost"])), (1000.0, 6.5e6));
    let years: f64 = (1..=20).map(|year| 1.05f64.powi(-year)).sum();
    let wanted = (6.5e6 / years + 2e5) / (1000.0 * number(&scored["aep_gwh"])) + 2.0;
    assert_near(&scored["lcoe"], wanted, 1e-12);
}

#[test]
fn the_search_leaves_room_round_a_substation_and_a_given_layout_need_not() {
    let sandbox = Sandbox::new();
    sandbox
        .write("farm.toml", FARM.replace("\"nsga2\"", "\"auto\"").replace("cable_m", "network_m"));
    let flags = "farm.toml --set site.substation=[300,300] --set layout.turbines=4";
    sandbox.json(&format!("run {flags} --generations 4 --out out"));
    let gaps = positions(&sandbox, "out/layouts.csv")
        .into_iter()
        .map(|(x, y)| (x - 300.0).hypot(y - 300.0));
    assert!((80.0..200.0).contains(&gaps.fold(f64::MAX, f64::min)));
    sandbox.write("on.csv", "x,y\n300,300\n");
    let flags = format!("{flags} --set layout.turbines=1 --layout on.csv");
    assert_eq!(sandbox.json(&format!("evaluate {flags}"))["feasible"], true);
}

#[test]
fn parcels_that_overlap_or_touch_are_noted() {
    let sandbox = Sandbox::new();
    let pair = |east: u32| {
        format!(
            "check farm.toml --set site.setback=50 --set 'site.polygons=[[[0,0],[900,0],[900,900],[0,900]],[[{east},0],[2000,0],[2000,900],[{east},900]]]'"
        )
    };
    let warnings = [800, 900, 1000].map(|east| sandbox.json(&pair(east))["warnings"].to_string());
    assert_eq!(warnings.each_ref().map(|own| own.contains("90000 m² twice")), [true, false, false]);
    assert_eq!(warnings.each_ref().map(|own| own.contains("between parcels")), [true, true, false]);
}
