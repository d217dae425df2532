//! Studies and submissions, as the coordinator resolves them.

use aeolia_coordinator::fingerprint_of;
use aeolia_proto::api::{File, SubmitRequest};
use prost::Message;

use crate::*;

/// Values of every type, at their extremes.
const VALUES: &str = r#"0 -1 1 2 0.5 1e308 -1e308 1e-320 nan inf 4294967296 9223372036854775807 true
    "" "0D" "1e308D" "0s" "9999999999999h" "." "\u0000" 1979-05-27 [] [0] [nan] [1,1] [[]] [[0,0]]
    [[[0,0],[0,0],[0,0]]] [""] {} [{}] {a={}}"#;

/// Each example that resolves alone, as a client submits it.
fn examples() -> Vec<SubmitRequest> {
    let files = folder("examples");
    let all =
        files.iter().map(|(name, own)| File { name: name.clone(), content: own.clone().into() });
    let files = Vec::from_iter(all);
    let studies = files.iter().filter(|file| file.name.ends_with(".toml"));
    let request = |study: &File| SubmitRequest {
        study: study.name.clone(),
        files: files.clone(),
        // A sweep's many seeds would only take time.
        seed: Some(1),
        ..Default::default()
    };
    let requests = Vec::from_iter(studies.map(request).filter(|own| !is_refused(own.clone())));
    assert!(requests.len() > 20, "{}", requests.len());
    requests
}

fn is_refused(request: SubmitRequest) -> bool {
    let error = fingerprint_of(request).err();
    assert!(error.iter().all(|error| error.to_string().contains("help: ")));
    error.is_some()
}

/// The dotted keys and the one-line values of the examples.
fn settings(requests: &[SubmitRequest]) -> Vec<(String, String)> {
    let mut settings = Vec::new();
    for file in requests[0].files.iter().filter(|file| file.name.ends_with(".toml")) {
        let mut table = String::new();
        for line in str::from_utf8(&file.content).unwrap().lines() {
            if let Some(name) = line.strip_prefix('[') {
                table = format!("{}.", name.trim_matches(['[', ']']));
            } else if let Some((key, value)) =
                line.split_once(" = ").filter(|_| !line.starts_with(['#', ' ']))
            {
                settings.push((format!("{table}{key}"), value.to_owned()));
            }
        }
    }
    settings.sort();
    settings.dedup_by(|a, b| a.0 == b.0);
    settings
}

#[test]
fn a_mangled_study_or_submission_gives_cases_or_an_error() {
    watch(|announce| {
        let (requests, mut counts) = (examples(), [0, 0]);
        let (settings, values) = (settings(&requests), Vec::from_iter(VALUES.split_whitespace()));
        for seed in 0..10 * rounds() {
            let random = &mut Random::seed_from_u64(seed);
            let mut request = requests.choose(random).unwrap().clone();
            let setting = |random: &mut Random| {
                let (key, value) = settings.choose(random).unwrap();
                let value = match random.random_range(0..4) {
                    0 => value.clone(),
                    1 => String::from_utf8_lossy(&mangle(value.as_bytes(), random)).into_owned(),
                    _ => (*values.choose(random).unwrap()).to_owned(),
                };
                (key, value)
            };
            let study = request.files.iter_mut().find(|file| file.name == request.study).unwrap();
            let (key, value) = setting(random);
            match seed % 5 {
                0 => study.content = mangle(&study.content, random).into(),
                1 => request.set = vec![format!("{key}={value}")],
                2 => {
                    let table = ["[sweep]", "[[case]]", "[[scenario]]"].choose(random).unwrap();
                    let added = format!("\n{table}\n'{key}' = [{value}, {}]", setting(random).1);
                    study.content = [&study.content, added.as_bytes()].concat().into();
                }
                3 => {
                    // Another value for one of its own keys.
                    let mut lines = Vec::from_iter(str::from_utf8(&study.content).unwrap().lines());
                    let line = random.random_range(0..lines.len());
                    let changed = format!("{}= {value}", lines[line].split('=').next().unwrap());
                    lines[line] = &changed;
                    study.content = lines.join("\n").into();
                }
                _ => {
                    // The message itself, in which the files would take nearly every corruption.
                    let files = std::mem::take(&mut request.files);
                    (request.generations, request.seconds) = (Some(5), Some(1.0));
                    request.set = vec![format!("{key}={value}")];
                    let bytes = mangle(&request.encode_to_vec(), random);
                    request = SubmitRequest::decode(&bytes[..]).unwrap_or_default();
                    request.files.extend(files);
                }
            }
            announce(format!("{}, seed {seed}, {key} = {value}", request.study));
            counts[usize::from(is_refused(request))] += 1;
        }
        println!("accepted and refused: {counts:?}");
        assert!(counts.iter().all(|&count| count > rounds() / 4), "{counts:?}");
    });
}
