//! The token, the certificate, the limits and what a coordinator shows of itself.

use std::io::{Read, Write};
use std::os::unix::fs::PermissionsExt;

use aeolia_proto::v1::worker_message::Kind;
use aeolia_proto::v1::{File, Hello, SubmitRequest, WorkerMessage};
use aeolia_proto::{Access, VERSION};

use crate::sandbox::*;

fn access(sandbox: &Sandbox, state: &str) -> Access {
    Access::read(&sandbox.path(&format!("{state}/access.toml"))).unwrap()
}

#[test]
fn only_the_right_token_and_certificate_get_in_and_the_token_is_never_logged() {
    let sandbox = Sandbox::new();
    let coordinator = sandbox.coordinator("--log-level trace --log-format json");
    let right = access(&sandbox, "state");
    assert!(right.address.starts_with("127.0.0.1:"));
    for secret in ["state/access.toml", "state/key.pem"] {
        assert_eq!(sandbox.path(secret).metadata().unwrap().permissions().mode() & 0o777, 0o600);
    }
    let worker = sandbox.worker("--log-level trace");
    sandbox.json("submit farm.toml --access state/access.toml --generations 3 --wait");

    Access { token: "guess".into(), ..right.clone() }.write(&sandbox.path("guess.toml")).unwrap();
    for command in ["status", "cancel 1", "fetch 1", "worker", "submit farm.toml --wait"] {
        sandbox.start(&format!("{command} --access guess.toml")).exits(1, &["refused the token"]);
    }
    sandbox.json("coordinator --state other --prepare --advertise localhost:1");
    Access { certificate: access(&sandbox, "other").certificate, ..right.clone() }
        .write(&sandbox.path("stranger.toml"))
        .unwrap();
    sandbox.start("status --access stranger.toml").exits(1, &["not the one in the access file"]);

    assert!(!(coordinator.log() + &worker.log()).contains(&right.token));
    assert!(coordinator.log().lines().all(|line| {
        serde_json::from_str::<serde_json::Value>(line).is_ok_and(|line| line["level"].is_string())
    }));
}

#[test]
fn a_coordinator_takes_a_given_certificate_or_prepared_credentials() {
    let sandbox = Sandbox::new();
    sandbox.json("coordinator --state made --prepare --advertise localhost:1");
    let made = access(&sandbox, "made");
    sandbox.write("own.pem", sandbox.read("made/key.pem") + &made.certificate);
    sandbox
        .start("coordinator --state state --certificate own.pem --key farm.toml")
        .exits(2, &["cannot be used"]);
    for (flags, shares_token) in
        [("--certificate own.pem --key own.pem", false), ("--credentials made", true)]
    {
        let _coordinator = sandbox.coordinator(flags);
        let served = access(&sandbox, "state");
        assert_eq!(
            (&served.certificate, served.token == made.token),
            (&made.certificate, shares_token)
        );
        assert_eq!(sandbox.json("status --access state/access.toml")["version"], VERSION);
    }
}

#[tokio::test]
async fn a_worker_of_another_release_is_refused_with_both_named() {
    let sandbox = Sandbox::new();
    let _coordinator = sandbox.coordinator("");
    let hello = WorkerMessage {
        kind: Some(Kind::Hello(Hello { version: "0.0.1".into(), ..Hello::default() })),
    };
    let refusal = access(&sandbox, "state")
        .connect()
        .await
        .unwrap()
        .work()
        .join(tokio_stream::iter([hello]))
        .await
        .unwrap_err();
    assert!(
        refusal.message().contains("0.0.1") && refusal.message().contains(VERSION),
        "{refusal}"
    );
}

#[tokio::test]
async fn a_submitted_study_cannot_read_the_coordinators_disk() {
    let sandbox = Sandbox::new();
    let _coordinator = sandbox.coordinator("");
    let files = vec![File { name: "farm.toml".into(), content: FARM.into() }];
    let request = SubmitRequest { study: "farm.toml".into(), files, ..SubmitRequest::default() };
    let refusal = access(&sandbox, "state")
        .connect()
        .await
        .unwrap()
        .coordinator()
        .submit(request)
        .await
        .unwrap_err();
    assert!(
        refusal.message().contains("farm.toml:6: cannot read `curve.csv`: it was not sent"),
        "{refusal}"
    );
}

#[test]
fn a_file_past_the_limit_is_refused_unread() {
    let sandbox = Sandbox::new();
    std::fs::File::create(sandbox.path("curve.csv")).unwrap().set_len(1 << 30).unwrap();
    sandbox.start("submit farm.toml --access none.toml").exits(2, &["farm.toml:6", "500 MiB"]);
}

#[test]
fn prometheus_sees_the_work_that_was_done() {
    let sandbox = Sandbox::new();
    let (coordinator, _worker) = (sandbox.coordinator("--metrics 127.0.0.1:0"), sandbox.worker(""));
    let evaluations = sandbox
        .json("submit farm.toml --access state/access.toml --generations 3 --wait")["evaluations"]
        .clone();
    let address =
        coordinator.log().split("http://").nth(1).unwrap().split('/').next().unwrap().to_owned();
    let (mut stream, mut page) = (std::net::TcpStream::connect(address).unwrap(), String::new());
    stream.write_all(b"GET /metrics HTTP/1.0\r\n\r\n").unwrap();
    stream.read_to_string(&mut page).unwrap();
    assert!(
        page.contains("\naeolia_workers 1\n")
            && page.contains(&format!("\naeolia_evaluations_total {evaluations}.0\n")),
        "{page}"
    );
}

#[test]
fn no_control_character_of_a_study_or_a_worker_reaches_the_terminal() {
    let sandbox = Sandbox::new();
    let coordinator = sandbox.coordinator("");
    let text = r#""a\u001b]0;title\u0007\r\u009b2J\u202e\nb""#;
    sandbox.write(
        "odd.toml",
        format!("base = 'farm.toml'\nname = {text}\nstop.generations = 1\n[[case]]\nname = {text}"),
    );
    sandbox.write("key.toml", format!("base = 'farm.toml'\n{text} = 1"));
    let worker = sandbox.worker("--name \"$(printf 'w\\033[2J')\"");
    let mut said = String::new();
    for (command, code) in [
        ("check odd.toml", 0),
        ("check key.toml", 2),
        ("submit odd.toml --out out --access state/access.toml", 0),
        ("status --access state/access.toml", 0),
        ("status 1 --access state/access.toml", 0),
        ("status --json --access state/access.toml", 0),
        ("pick out", 0),
        ("cancel --access state/access.toml", 0),
        ("remove 1 --access state/access.toml", 0),
    ] {
        let ended = sandbox.start(command).exits(code, &[]);
        said += &(ended.stdout + &ended.stderr);
    }
    said += &(coordinator.log() + &worker.log());
    assert!(said.contains("title"));
    assert!(!said.contains(|c: char| c.is_control() && c != '\n' || c == '\u{202e}'), "{said:?}");
}
