//! Every parser, fed seeded corruptions of good input, gives a result or an error.

mod files;
mod submissions;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;
use std::{env, fs, thread};

use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

type Folder = BTreeMap<String, Vec<u8>>;

/// What readers treat specially.
const WORDS: [&str; 24] = [
    "nan",
    "inf",
    "-1",
    "0",
    "1e308",
    "1e-320",
    "99999999999999999999",
    "\"",
    "[",
    "]",
    "{",
    "<",
    "&",
    "*speeds",
    "!include system.yaml",
    "#",
    ",",
    ";",
    "\n",
    "\r",
    "\t",
    "\0",
    "é",
    "\u{feff}",
];

fn mangle(bytes: &[u8], random: &mut Random) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..random.random_range(1..4) {
        let start = random.random_range(0..=bytes.len());
        let end = bytes.len().min(start + random.random_range(1..40));
        let word = WORDS.choose(random).unwrap().bytes();
        match random.random_range(0..7) {
            0 => bytes.truncate(start),
            1 => drop(bytes.drain(start..end)),
            2 => drop(bytes.splice(start..start, bytes[start..end].to_vec())),
            3 => drop(bytes.splice(start..start, word)),
            4 => bytes[start..end].iter_mut().take(1).for_each(|byte| *byte = random.random()),
            5 => bytes[start..end].iter_mut().take(4).for_each(|byte| *byte = 0xff),
            _ => {
                let first =
                    start + bytes[start..].iter().take_while(|b| !b.is_ascii_digit()).count();
                let length =
                    bytes[first..].iter().take_while(|b| b"0123456789.".contains(b)).count();
                bytes.splice(first..first + length, word);
            }
        }
    }
    bytes
}

/// How many corruptions each input gets. `AEOLIA_ROUNDS` makes the tests look further.
fn rounds() -> u64 {
    env::var("AEOLIA_ROUNDS").map_or(150, |text| text.parse().unwrap())
}

/// The files in and below a folder of the repository, without any results.
fn folder(name: &str) -> Folder {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(name);
    let (mut files, mut paths) = (Folder::new(), vec![root.clone()]);
    while let Some(path) = paths.pop() {
        if path.is_file() {
            let name = path.strip_prefix(&root).unwrap().display().to_string();
            files.insert(name, fs::read(path).unwrap());
        } else if !path.ends_with("results") {
            paths.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        }
    }
    files
}

/// Runs attempts, each of which announces itself, and names the one that panics or hangs.
fn watch(attempts: impl FnOnce(&dyn Fn(String)) + Send + 'static) {
    let (sender, announced) = channel();
    let parser = thread::spawn(move || attempts(&|attempt| sender.send(attempt).unwrap()));
    let mut last = String::new();
    loop {
        match announced.recv_timeout(Duration::from_secs(120)) {
            Ok(attempt) => last = attempt,
            Err(RecvTimeoutError::Timeout) => panic!("{last} hangs"),
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    assert!(parser.join().is_ok(), "it failed at {last}");
}
