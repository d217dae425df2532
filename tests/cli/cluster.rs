//! A coordinator, workers and clients as separate processes.

use aeolia_evolve::Random;

use crate::sandbox::*;

#[test]
fn workers_and_a_client_that_start_first_give_the_bytes_of_a_local_run() {
    let sandbox = Sandbox::new();
    let workers = [sandbox.worker(""), sandbox.worker("")];
    let client =
        sandbox.start(&format!("submit farm.toml {ACCESS} --generations 20 --wait --out far"));
    client.wait_for_log("waiting for the coordinator");
    let coordinator = sandbox.coordinator("");
    client.exits(0, &[]);
    sandbox.json("run farm.toml --generations 20 --out near");
    assert_eq!(sandbox.results("far"), sandbox.results("near"));
    for process in workers.into_iter().chain([coordinator]) {
        process.signal(Signal::SIGTERM);
        process.exits(0, &["stopped"]);
    }
}

/// Kills and freezes workers and the coordinator in turn, each time that `progress` has passed
/// another `step`, until `client` has its results. Gives the number of faults.
pub(crate) fn inject_faults(
    sandbox: &Sandbox,
    mut client: Process,
    worker_flags: &str,
    progress: fn(&serde_json::Value) -> Option<u64>,
    step: u64,
) -> u64 {
    let mut coordinator = sandbox.coordinator("--lease 1s");
    let mut workers = [(); 2].map(|()| sandbox.worker(worker_flags));
    let (mut random, mut faults) = (Random::keyed(&[]), 0);
    while client.is_running() {
        let run = |status: &serde_json::Value| status["runs"][0].clone();
        let status = sandbox.status_when("state", |status| {
            run(status)["state"] == "done" || progress(&run(status)) >= Some((faults + 1) * step)
        });
        if run(&status)["state"] == "done" {
            break;
        }
        let victim = random.below(2);
        match faults % 4 {
            0 => workers[victim] = sandbox.worker(worker_flags),
            1 => {
                drop(coordinator);
                coordinator = sandbox.coordinator("--lease 1s");
            }
            2 => {
                workers[victim].signal(Signal::SIGSTOP);
                sandbox
                    .status_when("state", |status| status["workers"].as_array().unwrap().len() < 2);
                workers[victim].signal(Signal::SIGCONT);
            }
            _ => {
                coordinator.signal(Signal::SIGSTOP);
                std::thread::sleep(std::time::Duration::from_millis(300));
                coordinator.signal(Signal::SIGCONT);
            }
        }
        faults += 1;
    }
    client.exits(0, &[]);
    faults
}

#[test]
fn killing_and_freezing_workers_and_the_coordinator_changes_no_byte() {
    let sandbox = Sandbox::new();
    let client = sandbox.start(&format!("submit farm.toml {ACCESS} --generations 900 --out far"));
    assert!(
        inject_faults(&sandbox, client, "", |run| run["cases"][0]["generation"].as_u64(), 60) >= 4
    );
    sandbox.json("run farm.toml --generations 900 --out near");
    assert_eq!(sandbox.results("far"), sandbox.results("near"));
}

#[test]
fn a_run_waits_for_workers_and_can_be_fetched_cancelled_and_resumed() {
    let sandbox = Sandbox::new();
    let _coordinator = sandbox.coordinator("");
    let submit = format!("submit farm.toml {ACCESS} --generations 1000000");
    assert_eq!(sandbox.json(&submit)["run"], 1);
    assert!(
        sandbox
            .start(&format!("status {ACCESS}"))
            .exits(0, &[])
            .stdout
            .contains("no worker is connected")
    );

    let _worker = sandbox.start(&format!("worker {ACCESS} --threads 5 --name attic"));
    sandbox.reach("state", 3);
    let status = sandbox.json(&format!("status {ACCESS}"));
    assert!(
        status["workers"][0]["name"] == "attic"
            && status["runs"][0]["cases"][0]["islands"].as_array().unwrap().len() == 4
    );
    assert!(
        status["runs"][0]["notice"].as_str().unwrap().contains("more threads (5) than islands (4)")
    );
    assert_eq!(sandbox.json(&format!("fetch {ACCESS} --out out"))["stop_reason"], "running");

    assert_eq!(sandbox.json(&format!("cancel Pond {ACCESS}"))["state"], "cancelled");
    let reached =
        sandbox.json(&format!("fetch 1 {ACCESS} --out out"))["generations"].as_u64().unwrap();
    assert_eq!(sandbox.json(&submit)["run"], 1);
    sandbox.reach("state", reached + 3);
    sandbox.start(&format!("fetch 7 {ACCESS}")).exits(2, &["no run 7"]);
    sandbox
        .start(&format!("submit farm.toml {ACCESS} --seed 2 --out out"))
        .exits(2, &["another run"]);
}

#[test]
fn a_worker_that_is_told_to_stop_hands_back_the_generations_that_it_made() {
    let sandbox = Sandbox::new();
    let _coordinator = sandbox.coordinator("");
    sandbox.json(&format!(
        "submit farm.toml {ACCESS} --generations 1000000 --set islands.interval=1000000"
    ));
    let worker = sandbox.worker("");
    sandbox.status_when("state", |status| status["totals"]["tasks_done"].as_u64() >= Some(1));
    worker.signal(Signal::SIGTERM);
    worker.exits(0, &[]);
    let status = sandbox.status_when("state", |status| status["workers"] == serde_json::json!([]));
    assert_eq!(status["totals"]["workers_lost"], 0);
    assert!(sandbox.json(&format!("fetch {ACCESS} --out out"))["front_size"].as_u64() > Some(0));
}

#[test]
fn workers_follow_a_coordinator_to_another_address() {
    let sandbox = Sandbox::new();
    let (coordinator, _worker) = (sandbox.coordinator(""), sandbox.worker(""));
    sandbox.status_when("state", |status| status["workers"][0].is_object());
    let before = aeolia_proto::Access::read(&sandbox.path("state/access.toml")).unwrap();
    drop(coordinator);
    let _squatter = std::net::TcpListener::bind(&before.address);
    let _coordinator = sandbox.coordinator("--advertise localhost");
    let after = aeolia_proto::Access::read(&sandbox.path("state/access.toml")).unwrap();
    assert!(
        after.address.starts_with("localhost:")
            && (after.token, after.certificate) == (before.token, before.certificate)
    );
    sandbox.status_when("state", |status| status["workers"][0].is_object());
}

#[test]
fn a_submission_replaces_neither_another_sweep_nor_a_longer_run() {
    let sandbox = Sandbox::new();
    let (_coordinator, _worker) = (sandbox.coordinator(""), sandbox.worker(""));
    let submit = |flags: &str| sandbox.start(&format!("submit {flags} {ACCESS}"));
    sandbox.write("a.toml", "base = 'farm.toml'\nname = 'A'\nsweep.seed = [1, 2]");
    sandbox.write("b.toml", "base = 'farm.toml'\nname = 'B'\nsweep.seed = [1, 3]");
    submit("a.toml --generations 1 --out sweep").exits(0, &[]);
    submit("b.toml --generations 1 --out sweep").exits(2, &["another run"]);
    assert_eq!(sandbox.column("sweep/sweep.csv", "seed"), [1.0, 2.0]);

    sandbox.json("run farm.toml --generations 2 --out out");
    sandbox.json("run farm.toml --generations 6 --out out");
    let longer = sandbox.results("out");
    submit("farm.toml --generations 2 --out out").exits(2, &["at generation 6"]);
    assert_eq!(sandbox.results("out"), longer);
}

#[test]
fn a_larger_budget_goes_on_with_the_furthest_run() {
    let sandbox = Sandbox::new();
    let (_coordinator, _worker) = (sandbox.coordinator(""), sandbox.worker(""));
    let submit = |generations: u32| {
        sandbox.start(&format!("submit farm.toml --generations {generations} --out out {ACCESS}"))
    };
    submit(9).exits(0, &[]);
    submit(2).exits(2, &["another run"]);
    submit(12).exits(0, &["queued as run 1"]);
}
