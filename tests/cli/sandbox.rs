//! A temporary folder in which to run the binary.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::{Duration, Instant};

pub(crate) use nix::sys::signal::Signal;
use serde_json::Value;

pub(crate) const ACCESS: &str = "--access state/access.toml";

/// Twelve turbines on an L-shaped site with a pond in it. Tests count on its line numbers.
pub(crate) const FARM: &str = r#"name = "Pond"
[site]
polygons = [[[0, 0], [2000, 0], [2000, 1000], [1000, 1000], [1000, 2000], [0, 2000]]]
exclusions = [{ polygon = [[300, 300], [700, 300], [700, 700], [300, 700]] }]
[turbine]
file = "curve.csv"
diameter = 80
hub_height = 70
[wind]
directions = [0, 90, 180, 270]
frequency = [0.1, 0.2, 0.3, 0.4]
weibull_a = [8, 9, 10, 11]
weibull_k = 2
direction_step = 5
[wake]
model = "jensen"
[layout]
turbines = 12
spacing = "3D"
[goal]
maximize = ["aep_gwh"]
minimize = ["cable_m"]
[search]
algorithm = "nsga2"
population = 10
archive = 12
[islands]
count = 4
interval = 3
fraction = 0.2
"#;

pub(crate) const CURVE: &str =
    "speed,power_kw,thrust\n3,0,0.8\n8,700,0.8\n13,2000,0.4\n25,2000,0.05\n";
pub(crate) const RESULTS: [&str; 4] = ["front.csv", "layouts.csv", "best.csv", "history.csv"];

pub(crate) fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

#[track_caller]
pub(crate) fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

#[track_caller]
pub(crate) fn assert_near(found: &Value, wanted: f64, share: f64) {
    assert!((number(found) - wanted).abs() <= share * wanted.abs(), "{found}, not {wanted}");
}

/// Polls until `condition` gives something. The limit only keeps a broken build from hanging.
#[track_caller]
pub(crate) fn wait_for<T>(mut condition: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(value) = condition() {
            return value;
        }
        assert!(started.elapsed() < Duration::from_secs(300), "it never happened");
        std::thread::sleep(Duration::from_millis(20));
    }
}

pub(crate) struct Sandbox {
    folder: tempfile::TempDir,
    processes: AtomicU32,
}

#[derive(Debug)]
pub(crate) struct Ended {
    pub(crate) code: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

/// A process that is killed when the test is over.
pub(crate) struct Process {
    child: Child,
    logs: [PathBuf; 2],
}

impl Sandbox {
    /// A folder with `farm.toml` and its curve.
    pub(crate) fn new() -> Self {
        let sandbox = Self { folder: tempfile::tempdir().unwrap(), processes: AtomicU32::new(0) };
        sandbox.write("farm.toml", FARM).write("curve.csv", CURVE);
        sandbox
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub(crate) fn table(&self, name: &str) -> Vec<HashMap<String, String>> {
        csv::Reader::from_path(self.path(name)).unwrap().deserialize().map(Result::unwrap).collect()
    }

    pub(crate) fn column(&self, name: &str, column: &str) -> Vec<f64> {
        self.table(name).iter().map(|row| row[column].parse().unwrap()).collect()
    }

    pub(crate) fn results(&self, folder: &str) -> [String; 4] {
        RESULTS.map(|name| self.read(&format!("{folder}/{name}")))
    }

    /// Starts a line of shell in which `aeolia` is the binary and `$REPO` the repository. The
    /// line's last command must be started with `exec`, so that signals reach it.
    pub(crate) fn shell(&self, line: &str) -> Process {
        let number = self.processes.fetch_add(1, Ordering::Relaxed);
        let logs = ["out", "err"].map(|kind| self.path(&format!("{number}.{kind}")));
        let programs = Path::new(env!("CARGO_BIN_EXE_aeolia")).parent().unwrap().display();
        let path = format!("{programs}:{programs}/examples:{}", std::env::var("PATH").unwrap());
        let mut command = Command::new("sh");
        command
            .args(["-c", line])
            .current_dir(self.path(""))
            .env("PATH", path)
            .env("REPO", repository());
        let child = command
            .stdout(fs::File::create(&logs[0]).unwrap())
            .stderr(fs::File::create(&logs[1]).unwrap())
            .spawn();
        Process { child: child.unwrap(), logs }
    }

    pub(crate) fn start(&self, arguments: &str) -> Process {
        self.shell(&format!("exec aeolia {arguments}"))
    }

    /// The JSON of a command that must succeed.
    #[track_caller]
    pub(crate) fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.start(&format!("{arguments} --json")).exits(0, &[]).stdout)
            .unwrap()
    }

    /// Starts a coordinator on `state`, and waits until it serves.
    pub(crate) fn coordinator(&self, flags: &str) -> Process {
        let coordinator = self.start(&format!("coordinator --state state {flags}"));
        coordinator.wait_for_log("coordinator is serving");
        coordinator
    }

    pub(crate) fn worker(&self, flags: &str) -> Process {
        self.start(&format!("worker --access state/access.toml --threads 1 {flags}"))
    }

    /// The status of the coordinator on `state`, once it answers and `holds`.
    #[track_caller]
    pub(crate) fn status_when(&self, state: &str, holds: impl Fn(&Value) -> bool) -> Value {
        wait_for(|| {
            let ended = self.start(&format!("status --json --access {state}/access.toml")).wait();
            serde_json::from_str(&ended.stdout)
                .ok()
                .filter(|status| ended.code == Some(0) && holds(status))
        })
    }

    /// Waits until the first run on `state` has reached a generation.
    pub(crate) fn reach(&self, state: &str, generation: u64) {
        self.status_when(state, |status| {
            status["runs"][0]["cases"][0]["generation"].as_u64() >= Some(generation)
        });
    }
}

impl Process {
    pub(crate) fn signal(&self, signal: Signal) {
        nix::sys::signal::kill(nix::unistd::Pid::from_raw(self.child.id() as i32), signal).unwrap();
    }

    /// Stops it, and waits until every thread has stopped.
    pub(crate) fn freeze(&self) {
        self.signal(Signal::SIGSTOP);
        let pid = nix::unistd::Pid::from_raw(self.child.id() as i32);
        nix::sys::wait::waitpid(pid, Some(nix::sys::wait::WaitPidFlag::WUNTRACED)).unwrap();
    }

    pub(crate) fn is_running(&mut self) -> bool {
        self.child.try_wait().unwrap().is_none()
    }

    pub(crate) fn log(&self) -> String {
        String::from_utf8_lossy(&fs::read(&self.logs[1]).unwrap()).into_owned()
    }

    pub(crate) fn wait_for_log(&self, text: &str) {
        wait_for(|| self.log().contains(text).then_some(()));
    }

    pub(crate) fn wait(mut self) -> Ended {
        let code = wait_for(|| self.child.try_wait().unwrap()).code();
        let ended =
            Ended { code, stdout: fs::read_to_string(&self.logs[0]).unwrap(), stderr: self.log() };
        assert!(!ended.stderr.contains("panicked at src") && code != Some(101), "{ended:#?}");
        ended
    }

    /// Waits for it to end with this code, having said each of `phrases` on stderr.
    #[track_caller]
    pub(crate) fn exits(self, code: i32, phrases: &[&str]) -> Ended {
        let ended = self.wait();
        assert!(
            ended.code == Some(code) && phrases.iter().all(|phrase| ended.stderr.contains(phrase)),
            "{code} {phrases:?}: {ended:#?}"
        );
        ended
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}
