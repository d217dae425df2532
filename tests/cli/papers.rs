//! The figures of the five papers that can be checked exactly.

use serde_json::Value;

use crate::sandbox::*;

const PAPERS: &str = "$REPO/examples/papers";

/// The figures of a row of turbines, too far apart to wake each other.
fn unwaked(study: &str, turbines: usize, flags: &str) -> Value {
    let rows: String = (0..turbines).map(|index| format!("{},0\n", 10_000 * index)).collect();
    Sandbox::new()
        .write("row.csv", format!("x,y\n{rows}"))
        .json(&format!("evaluate {PAPERS}/{study} --layout row.csv {flags}"))
}

#[test]
fn gokceadas_costs_and_powers_are_the_papers() {
    let costs = [
        (25, 19_960_950.0),
        (24, 19_162_477.0),
        (23, 18_364_008.0),
        (10, 7_984_336.0),
        (9, 7_186_010.0),
        (8, 6_387_694.0),
    ];
    for (turbines, cost) in costs {
        assert_near(&unwaked("gokceada.toml", turbines, "")["cost"], cost, 5e-5);
    }
    assert_near(&unwaked("gokceada.toml", 1, "")["power_kw"], 321.2145, 1e-6);
    let bound = unwaked("gokceada.toml", 25, "--set wind.speeds=[8.89]");
    assert_near(&bound["power_kw"], 8568.0, 0.5 / 8568.0);
}

#[test]
fn kahrizaks_cost_is_the_papers() {
    assert_near(&unwaked("kahrizak.toml", 56, "")["cost"], 37.41, 0.005 / 37.41);
}

#[test]
fn ga_finds_gradys_optimum() {
    let flags = "--set stop.target=0.00154341";
    let best = &Sandbox::new().json(&format!("run {PAPERS}/mosetti-1.toml {flags}"))["best"];
    assert_eq!(best["turbines"], 30);
    assert_near(&best["cost_per_kw"], 0.0015434, 5e-6);
}
