//! The files that leave Aeolia: exports, drawings and the report.

use quick_xml::events::Event;

use crate::sandbox::*;

const SYSTEM: &str = "$REPO/tests/samples/system.yaml";

/// The names of a document's elements, and all its text. It must be well formed.
fn parse(document: &str) -> (Vec<String>, String) {
    let (mut reader, mut names, mut text) =
        (quick_xml::Reader::from_str(document), vec![], String::new());
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) | Event::Empty(tag) => names.push(tag.name().as_ref().to_owned()),
            Event::Text(part) => text += &part,
            Event::GeneralRef(name) => text += &format!("&{};", &*name),
            Event::Eof => return (names, quick_xml::escape::unescape(&text).unwrap().into()),
            _ => {}
        }
    }
}

#[test]
fn every_export_reads_back_as_the_same_feasible_layout() {
    let sandbox = Sandbox::new();
    let study = format!("{SYSTEM} --set layout.turbines=9 --set site.file=site.kml");
    let best = &sandbox.json(&format!("run {study} --generations 2 --out out"))["best"];
    sandbox.json("export out");
    for arguments in [
        format!("{study} --layout out/export/layout.csv"),
        format!("{study} --layout out/export/layout.geojson"),
        format!("{study} --layout out/export/layout.kml"),
        "out/export/system.yaml".to_owned(),
    ] {
        let scored = sandbox.json(&format!("evaluate {arguments}"));
        assert_eq!(scored["feasible"], true, "{arguments}: {}", scored["violations"]);
        assert_near(&scored["aep_gwh"], number(&best["aep_gwh"]), 1e-6);
    }
    let within = |name: &str, low: f64, high: f64| {
        sandbox.column("out/export/layout.csv", name).iter().all(|own| (low..high).contains(own))
    };
    assert!(within("longitude", 8.999, 9.033) && within("latitude", 55.945, 55.959));
}

#[test]
fn a_map_needs_to_know_where_on_earth_the_site_is() {
    let sandbox = Sandbox::new();
    sandbox.json("run farm.toml --generations 1 --out out");
    sandbox.start("export out --out map.kml").exits(2, &["--crs"]);
    sandbox.start("export out").exits(0, &["no kml is written"]);
    assert!(sandbox.path("out/export/front.svg").exists());
    sandbox.json("export out --out map.kml --crs EPSG:32632");
    assert_eq!(parse(&sandbox.read("map.kml")).0.iter().filter(|tag| *tag == "Point").count(), 12);
}

#[test]
fn names_stay_text_in_every_file() {
    let (sandbox, name) = (Sandbox::new(), "=1+</script><script>x()</script> & ]]><!-- \"q\"");
    let farm = FARM.replace("\"Pond\"", &format!("'{name}'"));
    let farm = farm.replace("turbines = 12", &format!("types = {{ turbine = 2, '{name}' = 2 }}"));
    sandbox.write("farm.toml", format!("{farm}[types.'{name}']\ndiameter = 90\n"));
    sandbox.json("run farm.toml --generations 1 --out out");
    sandbox.json("export out --crs EPSG:32632 --out .");
    sandbox.json("evaluate farm.toml --layout out/best.csv --draw drawn.svg");
    for file in ["layout.svg", "front.svg", "convergence.svg", "drawn.svg", "layout.kml"] {
        let (elements, text) = parse(&sandbox.read(file));
        assert!(text.contains(name) && !elements.contains(&"script".to_owned()), "{file}");
    }
    for file in ["layout.csv", "out/best.csv", "out/layouts.csv"] {
        assert!(sandbox.table(file).iter().any(|row| row["type"] == format!("'{name}")), "{file}");
    }
    let page = sandbox.read("out/report.html");
    assert!(page.matches("<script").count() == 2 && !page.contains("<!--"));
}

#[test]
fn the_report_of_500_layouts_of_80_turbines_is_under_5_mb() {
    let sandbox = Sandbox::new();
    let flags = "--set wind.direction_step=30 --set search.algorithm=nsga2 --set islands.count=1";
    let mut summary = sandbox
        .json(&format!("run $REPO/examples/horns-rev.toml {flags} --generations 1 --out out"));
    // A search would take minutes to fill such a front, so its members are repeated.
    let found = summary["front_size"].as_u64().unwrap() as usize;
    for name in ["out/front.csv", "out/layouts.csv", "out/turbines.csv"] {
        let text = sandbox.read(name);
        let (header, rows) = text.split_once('\n').unwrap();
        let each = rows.lines().count() / found;
        let rows = rows.lines().cycle().take(500 * each).enumerate();
        let rows =
            rows.map(|(at, row)| format!("{},{}\n", at / each + 1, row.split_once(',').unwrap().1));
        sandbox.write(name, format!("{header}\n{}", String::from_iter(rows)));
    }
    summary = sandbox.read("out/summary.json").parse().unwrap();
    summary["front_size"] = 500.into();
    sandbox.write("out/summary.json", summary.to_string());
    let bytes = number(&sandbox.json("report out")["bytes"]);
    assert!((1e6..5e6).contains(&bytes), "{bytes}");
}
