//! Choosing a member, and folders that are not whole.

use std::fs;

use crate::sandbox::*;

#[test]
fn a_member_is_picked_by_id_by_the_knee_or_by_a_metric_under_bounds() {
    let sandbox = Sandbox::new();
    let summary = sandbox.json("run farm.toml --generations 12 --out out");
    let [energy, cable] = ["aep_gwh", "cable_m"].map(|name| sandbox.column("out/front.csv", name));
    let id =
        |flags: &str| sandbox.json(&format!("pick out {flags}"))["id"].as_u64().unwrap() as usize;
    let best = |score: &dyn Fn(usize) -> f64| {
        1 + (0..energy.len()).max_by(|&a, &b| score(a).total_cmp(&score(b))).unwrap()
    };
    let bound = cable[cable.len() / 2];
    assert_eq!(
        id(&format!("--max aep_gwh --where 'cable_m <= {bound}'")),
        best(&|at| if cable[at] <= bound { energy[at] } else { 0.0 })
    );
    assert_eq!(id("--max aep_gwh/cable_m"), best(&|at| energy[at] / cable[at]));
    assert_eq!((id("--min cable_m"), id("--id 2")), (best(&|at| -cable[at]), 2));
    assert_eq!(summary["best_id"], id("--knee --out knee.csv"));
    assert_eq!(sandbox.read("knee.csv"), sandbox.read("out/best.csv"));

    sandbox.start("pick out --where 'cable_m < 1'").exits(3, &["no member has", "runs from"]);
    sandbox.start("pick out --max aep").exits(2, &["`aep_gwh`"]);
    sandbox.start("pick out --out map.kml").exits(2, &["aeolia export"]);
    sandbox.start("pick out --id 99").exits(2, &["from 1 to"]);
    sandbox.start("pick out --id 2 --out out/best.csv").exits(2, &["a run's own files"]);
}

#[test]
fn a_sweep_is_picked_from_as_a_whole_or_by_case() {
    let sandbox = Sandbox::new();
    sandbox
        .json("run farm.toml --generations 3 --out out --set 'sweep.\"layout.turbines\"=[4,8,6]'");
    assert_eq!(sandbox.json("pick out --max aep_gwh")["case"], 2);
    assert_eq!(sandbox.json("pick out --case 3 --id 1")["turbines"], 6);
    sandbox.start("pick out --id 1").exits(2, &["--case"]);
}

#[test]
fn a_merged_front_keeps_its_own_ids_and_is_drawn_whole() {
    let sandbox = Sandbox::new();
    sandbox.json("run farm.toml --generations 6 --out out --set sweep.seed=[1,2,3]");
    let energies = sandbox.column("out/merged/1/front.csv", "aep_gwh");
    let picked = sandbox.json("pick out/merged/1 --min aep_gwh");
    assert_eq!(picked["id"], energies.len());
    assert_eq!(picked["aep_gwh"], energies[energies.len() - 1]);
    sandbox.json("export out/merged/1 --out front.svg");
    assert!(sandbox.read("front.svg").contains(&format!(">{} best trade-offs", energies.len())));
}

#[test]
fn a_missing_or_half_written_folder_is_named_and_running_again_mends_it() {
    let (sandbox, run) = (Sandbox::new(), "run farm.toml --generations 6 --out out");
    for command in ["report", "pick", "export"] {
        sandbox.start(&format!("{command} lost")).exits(2, &["lost: there is no such folder"]);
        sandbox.start(&format!("{command} .")).exits(2, &["`summary.json` is missing"]);
    }
    sandbox.json(run);
    for name in
        ["summary.json", "front.csv", "layouts.csv", "turbines.csv", "history.csv", "farm.bin"]
    {
        let path = sandbox.path(&format!("out/{name}"));
        let whole = fs::read(&path).unwrap();
        let line = whole[..whole.len() - 1].iter().rposition(|byte| *byte == b'\n').unwrap_or(9);
        for length in [Some(0), Some(whole.len() / 2), Some(line + 1), None] {
            length
                .map_or_else(|| fs::remove_file(&path), |n| fs::write(&path, &whole[..n]))
                .unwrap();
            for command in ["report", "export"] {
                sandbox.start(&format!("{command} out")).exits(2, &[name, "help:"]);
            }
        }
        sandbox.json(run);
        assert!(name == "summary.json" || fs::read(&path).unwrap() == whole, "{name}");
    }
}
