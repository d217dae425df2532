//! However deep a submission nests, it is refused, and the coordinator goes on.

use aeolia_proto::Access;
use aeolia_proto::v1::{File, SubmitRequest};

use crate::sandbox::*;

fn nested(open: &str, middle: &str, close: &str, levels: usize) -> String {
    open.repeat(levels) + middle + &close.repeat(levels)
}

/// Each is a study, the file `deep.*` that it may name, and a change from the command line.
fn submissions() -> Vec<(String, (&'static str, String), Vec<String>)> {
    let key = |levels: usize| vec!["a"; levels].join(".");
    let mut studies = vec![
        format!("[sweep]\n'{}' = [1, 2]", key(6000)),
        format!("[sweep]\n{} = [1, 2]", key(6000)),
        format!("[[case]]\nname = 'a'\n'{}' = 1", key(6000)),
        format!("[{}]", key(6000)),
        format!("name = {}", nested("[", "", "]", 6000)),
        format!("name = {}", nested("{ a = ", "1", " }", 6000)),
        format!("name = {}", nested(&format!("{{ {} = ", key(70)), "1", " }", 70)),
        format!("sweep = {}", nested(&format!("{{ '{}' = ", key(60)), "[1]", " }", 60)),
        (1..70).map(|levels| format!("[[{}]]\n", key(levels))).collect(),
    ];
    let formulas = [
        nested("(", "1", ")", 60_000),
        nested("-", "1", "", 60_000),
        nested("1+", "1", "", 60_000),
        nested("1^", "1", "", 60_000),
    ];
    studies.extend(formulas.map(|formula| format!("[metrics]\nown = '{formula}'")));
    let mut all =
        Vec::from_iter(studies.into_iter().map(|own| (own, ("deep", String::new()), Vec::new())));
    let collection = r#"{"type": "GeometryCollection", "geometries": ["#;
    for (key, name, text) in [
        ("site.file", "deep.geojson", nested(collection, "", "]}", 6000)),
        (
            "site.file",
            "deep.kml",
            format!("<kml>{}</kml>", nested("<Folder>", "", "</Folder>", 60_000)),
        ),
        (
            "site.file",
            "deep.csv",
            format!("wkt\n{}", nested("GEOMETRYCOLLECTION(", "POINT(1 1)", ")", 60_000)),
        ),
        ("turbine.file", "deep.wtg", nested("<a>", "", "</a>", 60_000)),
        ("turbine.file", "deep.yaml", nested("[", "", "]", 60_000)),
        ("turbine.file", "deep.yaml", nested("- ", "1", "", 60_000)),
        ("turbine.file", "deep.yaml", "a: !include deep.yaml".into()),
        (
            "turbine.file",
            "deep.yaml",
            (0..6000)
                .map(|n| {
                    format!(
                        "k{n}: &a{} [{}]\n",
                        n + 1,
                        if n == 0 { "1".into() } else { format!("*a{n}") }
                    )
                })
                .collect(),
        ),
        ("base", "deep.toml", "base = 'deep.toml'".into()),
    ] {
        all.push((String::new(), (name, text), vec![format!("{key}={name}")]));
    }
    for change in [
        format!("{}=1", key(6000)),
        format!("name={}", nested(&format!("{{{}=", key(70)), "1", "}", 70)),
        format!("site.crs={}", nested("PROJCS[", "1", "]", 15_000)),
    ] {
        all.push((String::new(), ("deep", String::new()), vec![change]));
    }
    all
}

#[tokio::test]
async fn nesting_of_any_kind_is_refused_by_check_and_by_the_coordinator() {
    let sandbox = Sandbox::new();
    let _coordinator = sandbox.coordinator("");
    let access = Access::read(&sandbox.path("state/access.toml")).unwrap();
    let mut client = access.connect().await.unwrap().coordinator();
    for (text, (name, deep), set) in submissions() {
        let study = format!("base = 'farm.toml'\n{text}");
        let label = format!("{text:.40} {name} {:.40}", set.concat());
        sandbox.write("s.toml", &study).write(name, &deep);
        let flags = String::from_iter(set.iter().map(|own| format!(" --set '{own}'")));
        let ended = sandbox.start(&format!("check s.toml{flags}")).wait();
        assert!(
            ended.code == Some(2) && ended.stderr.contains("help: "),
            "{label}: {:?}",
            ended.code
        );

        let files = [
            ("s.toml", study),
            ("farm.toml", FARM.into()),
            ("curve.csv", CURVE.into()),
            (name, deep),
        ];
        let files = files.map(|(name, text)| File { name: name.into(), content: text.into() });
        let request = SubmitRequest {
            study: "s.toml".into(),
            files: files.into(),
            set,
            ..Default::default()
        };
        let status = client.submit(request).await.unwrap_err();
        assert_eq!(status.code(), tonic::Code::InvalidArgument, "{label}");
    }
}
