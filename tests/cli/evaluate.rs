//! Scoring one layout.

use crate::sandbox::*;

fn one_wind(direction: u32) -> String {
    format!(
        "--set 'wind.directions=[{direction}]' --set 'wind.speeds=[8]' --set 'wind.probability=[1]'"
    )
}

#[test]
fn a_west_wind_wakes_the_eastern_of_two_turbines() {
    let sandbox = Sandbox::new();
    sandbox.write("pair.csv", "x,y\n100,100\n500,100\n");
    let powers = |direction: u32| {
        let scored =
            sandbox.json(&format!("evaluate farm.toml --layout pair.csv {}", one_wind(direction)));
        [0, 1].map(|turbine| scored["per_turbine"][turbine]["power_kw"].as_f64().unwrap())
    };
    sandbox.write("farm.toml", FARM.replace("direction_step = 5", ""));
    let deficit = (1.0 - 0.2f64.sqrt()) / 1.5f64.powi(2);
    let waked = 700.0 * (8.0 * (1.0 - deficit) - 3.0) / 5.0;
    let [west, east] = powers(270);
    assert!(west == 700.0 && (east - waked).abs() < 1e-9, "{west} {east}");
    assert_eq!(powers(90), [east, west]);
    assert_eq!(powers(0), [700.0; 2]);
}

#[test]
fn the_order_and_the_spelling_of_a_roses_rows_change_nothing() {
    let sandbox = Sandbox::new();
    // A step would spread each direction over its whole sector, and thin out the wakes.
    sandbox.write("farm.toml", FARM.replace("direction_step = 5", ""));
    sandbox.write("three.csv", "x,y\n100,100\n500,130\n900,90\n");
    sandbox.write(
        "plain.csv",
        "direction,speed,probability\n0,8,0.125\n90,6,0.25\n90,10.5,0.125\n270,9,0.5\n",
    );
    sandbox.write("saved.csv", "\u{feff}Mast 4\r\n\r\nFrequency [%];WS (m/s);Wind Direction\r\n50;9;270\r\n12,5;10,5;90\r\n;;\r\n12,5;8;360\r\n25;6;90\r\n");
    let [plain, saved] = ["plain", "saved"].map(|rose| {
        sandbox.json(&format!("evaluate farm.toml --layout three.csv --set wind.file={rose}.csv"))
    });
    assert_eq!(plain, saved);
    assert!(plain["efficiency"].as_f64().unwrap() < 0.9);
}

#[test]
fn an_infeasible_layout_is_scored_with_each_violation_named() {
    let sandbox = Sandbox::new();
    sandbox.write("bad.csv", "x,y\n1500,1500\n500,500\n100,100\n100,200\n");
    let scored = sandbox
        .json("evaluate farm.toml --layout bad.csv --set 'goal.constraints=[\"cable_m <= 10\"]'");
    let kinds: Vec<&str> = scored["violations"]
        .as_array()
        .unwrap()
        .iter()
        .map(|v| v.as_str().unwrap().split(':').next().unwrap())
        .collect();
    assert_eq!(kinds, ["turbines", "boundary", "exclusion", "spacing", "constraint"]);
    assert!(
        scored["feasible"] == false
            && scored["turbines"] == 4
            && scored["aep_gwh"].as_f64().unwrap() > 0.0
    );
}

#[test]
fn a_series_counts_calms_as_time_and_leaves_gaps_out() {
    let sandbox = Sandbox::new();
    sandbox
        .write("one.csv", "x,y\n100,100\n")
        .write("mast.csv", "time,Spd,Dir,Spd2\n1,8,10\n2,0,\n3,13,200\n4,-999,-999\n5,0,0\n");
    let flags = "evaluate farm.toml --layout one.csv --set wind.file=mast.csv";
    sandbox.start(flags).exits(2, &["mast.csv:1", "speed_column", "`Spd`"]);
    let scored = sandbox.json(&format!("{flags} --set wind.speed_column=Spd"));
    assert_eq!(scored["power_kw"], (700.0 + 2000.0) / 4.0);
    assert!(scored["warnings"][0].as_str().unwrap().contains("1 of 5 rows"));
}

#[test]
fn bench_reports_the_energy_that_the_kernel_gave() {
    let sandbox = Sandbox::new();
    let [timed, exact] = ["bench", "evaluate"]
        .map(|command| sandbox.json(&format!("{command} $REPO/examples/horns-rev.toml")));
    assert!(
        (timed["aep_gwh"].as_f64().unwrap() / exact["aep_gwh"].as_f64().unwrap() - 1.0).abs()
            < 1e-4
    );
    assert!(timed["evaluate_s"].as_f64().unwrap() > 0.0 && timed["move_s"].as_f64().unwrap() > 0.0);
}
