//! Flow control: a coordinator behind a slow relay, such as an SSH tunnel, and a slow client.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::mpsc::channel;
use std::thread;
use std::time::Duration;

use aeolia_proto::Access;
use aeolia_proto::v1::{StatusRequest, WatchRequest};

use crate::sandbox::*;

const BYTES_PER_SECOND: f64 = 2e6 / 8.0;

/// Takes all that is sent at once, as a tunnel's buffers do, and passes it on slowly.
fn pass_slowly(mut from: TcpStream, mut to: TcpStream) {
    let (sender, waiting) = channel();
    thread::spawn(move || {
        let mut bytes = [0; 16_384];
        while let Ok(count @ 1..) = from.read(&mut bytes) {
            sender.send(bytes[..count].to_vec()).ok();
        }
    });
    thread::spawn(move || {
        for bytes in waiting {
            thread::sleep(Duration::from_secs_f64(bytes.len() as f64 / BYTES_PER_SECOND));
            to.write_all(&bytes).ok();
        }
        to.shutdown(Shutdown::Both).ok();
    });
}

#[test]
fn a_study_of_6_mb_gets_through_at_2_mbit_a_second() {
    let sandbox = Sandbox::new();
    let (_coordinator, _worker) = (sandbox.coordinator(""), sandbox.worker(""));
    let access = sandbox.read("state/access.toml");
    let address = access.split('"').find(|own| own.starts_with("127.0.0.1:")).unwrap().to_owned();
    let relay = TcpListener::bind("127.0.0.1:0").unwrap();
    sandbox.write("relay.toml", access.replace(&address, &relay.local_addr().unwrap().to_string()));
    thread::spawn(move || {
        for near in relay.incoming().flatten() {
            let far = TcpStream::connect(&address).unwrap();
            pass_slowly(near.try_clone().unwrap(), far.try_clone().unwrap());
            pass_slowly(far, near);
        }
    });

    let notes = String::from_iter((0..400_000).map(|line| format!("# note {line:07}\n")));
    sandbox.write("farm.toml", notes + FARM);
    sandbox.json("submit farm.toml --access relay.toml --generations 6 --out far");
    sandbox.json("run farm.toml --generations 6 --out near");
    assert_eq!(sandbox.results("far"), sandbox.results("near"));
}

#[tokio::test]
async fn streams_that_are_left_unread_hold_up_no_other_call() {
    let sandbox = Sandbox::new();
    let _coordinator = sandbox.coordinator("");
    let case = |number: u32| format!("[[case]]\nname = '{number:09000}'\n");
    let cases = String::from_iter((0..50).map(case));
    sandbox.write("sweep.toml", format!("base = 'farm.toml'\nstop.generations = 1\n{cases}"));
    sandbox.json(&format!("submit sweep.toml {ACCESS}"));
    let access = Access::read(&sandbox.path("state/access.toml")).unwrap();
    let mut client = access.connect().await.unwrap().coordinator();
    let calls = async {
        let mut unread = Vec::new();
        for _ in 0..3 {
            unread.push(client.watch(WatchRequest { run: 1 }).await.unwrap());
        }
        client.status(StatusRequest { run: 1 }).await.unwrap().into_inner()
    };
    let status = tokio::time::timeout(Duration::from_secs(60), calls).await.unwrap();
    assert!(format!("{:?}", status.runs[0].cases).len() > aeolia_proto::WINDOW as usize);
}
