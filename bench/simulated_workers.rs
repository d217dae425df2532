//! Many worker threads in one process, to load a coordinator over real gRPC.
//!
//! `simulated-workers ACCESS CONNECTIONS THREADS GENERATIONS` first evolves one real island of the
//! first task's plan for that many generations, and records its last epochs. It then joins with all
//! its connections. Each task is answered with one of those epochs, under the task's own island and
//! generation, after as long as that epoch took.

use std::error::Error;
use std::sync::Arc;
use std::time::{Duration, Instant};

use aeolia_evolve::codec::{decode, encode};
use aeolia_evolve::{Island, Problem};
use aeolia_plan::{DesignSpace, Plan};
use aeolia_proto::api::coordinator_message::Kind as Received;
use aeolia_proto::api::report::Outcome;
use aeolia_proto::api::worker_message::Kind as Sent;
use aeolia_proto::api::{CoordinatorMessage, Hello, IslandState, Report, WorkerMessage};
use aeolia_proto::{Access, Link, VERSION};
use aeolia_wind::{FarmEvaluator, Kernel, LayoutSpace, Model, SimdPath};
use bytes::Bytes;
use tokio::sync::Semaphore;
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::Streaming;

type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

/// How many epochs are recorded.
const EPOCHS: usize = 50;

struct Epoch {
    state: Vec<u8>,
    summary: Vec<u8>,
    time: Duration,
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    let [_, access, connections, threads, generations] = &Vec::from_iter(std::env::args())[..]
    else {
        return Err("usage: simulated-workers ACCESS CONNECTIONS THREADS GENERATIONS".into());
    };
    let (access, threads) = (Access::read(access.as_ref())?, threads.parse()?);
    let epochs = Arc::new(record(&first_plan(&access).await?, generations.parse()?)?);
    let mean = |of: fn(&Epoch) -> f64| epochs.iter().map(of).sum::<f64>() / epochs.len() as f64;
    let figures = serde_json::json!({
        "state_bytes": mean(|own| own.state.len() as f64),
        "summary_bytes": mean(|own| own.summary.len() as f64),
        "seconds": mean(|own| own.time.as_secs_f64()),
    });
    let mut workers = tokio::task::JoinSet::new();
    let mut links = Vec::new();
    for _ in 0..connections.parse::<u32>()? {
        links.push(access.connect().await?);
    }
    for link in links {
        let epochs = Arc::clone(&epochs);
        workers.spawn(async move { work(join(link, threads).await?, threads, epochs).await });
    }
    println!("{figures}");
    workers.join_next().await.ok_or("no workers")??
}

type Stream = (UnboundedSender<WorkerMessage>, Streaming<CoordinatorMessage>);

async fn join(link: Link, threads: u32) -> Result<Stream> {
    let (outbox, outgoing) = unbounded_channel();
    let hello =
        Hello { version: VERSION.into(), name: "simulated".into(), threads, ..Hello::default() };
    outbox.send(WorkerMessage { kind: Some(Sent::Hello(hello)) })?;
    let mut client = link.work_client();
    Ok((outbox, client.join(UnboundedReceiverStream::new(outgoing)).await?.into_inner()))
}

async fn first_plan(access: &Access) -> Result<Plan> {
    let (outbox, mut inbox) = join(access.connect().await?, 1).await?;
    loop {
        if let Some(Received::Task(task)) = inbox.message().await?.ok_or("no task came")?.kind {
            outbox.send(WorkerMessage { kind: Some(Sent::Leave(Default::default())) })?;
            drop(outbox);
            while inbox.message().await?.is_some() {}
            return Ok(decode(&task.plan)?);
        }
    }
}

fn record(plan: &Plan, generations: u64) -> Result<Vec<Epoch>> {
    let DesignSpace::Farm(farm) = &plan.space else { return Err("it is not a farm".into()) };
    let model = Arc::new(Model::from_plant((**farm).clone()));
    let (kernel, space) =
        (Kernel::new(&model, SimdPath::fastest()), LayoutSpace::new(model.clone())?);
    let mut evaluator = FarmEvaluator::new(&model, &kernel, &space, &plan.goal);
    let mut problem = Problem { space: space.space(), evaluator: &mut evaluator };
    let (mut island, mut epochs, evolution) = (Island::new(0), Vec::new(), &plan.evolution);
    while island.generation() < generations {
        let started = Instant::now();
        (0..evolution.migration.interval)
            .try_for_each(|_| island.evolve(evolution, &mut problem))?;
        let (state, summary) = (encode(&island), encode(&island.summary(evolution)));
        epochs.push(Epoch { state, summary, time: started.elapsed() });
    }
    Ok(epochs.split_off(epochs.len().saturating_sub(EPOCHS)))
}

/// A recorded state or summary with other numbers under these keys, which are its first.
fn relabelled(bytes: &[u8], numbers: &[(&str, u64)]) -> Bytes {
    let (mut new, mut rest) = (Vec::with_capacity(bytes.len() + 16), &bytes[2..]);
    new.extend(&bytes[..2]);
    for (key, number) in numbers {
        let (name, value) = rest.split_at(1 + key.len());
        assert!(name.ends_with(key.as_bytes()), "the stored form has changed");
        // MessagePack's unsigned integers take 1, 2, 4 or 8 bytes after a mark, or are the mark.
        rest = &value[1 + value[0].checked_sub(0xcc).map_or(0, |power| 1 << power)..];
        new.extend(name.iter().chain(&[0xcf]).chain(&number.to_be_bytes()));
    }
    new.extend_from_slice(rest);
    new.into()
}

async fn work((outbox, mut inbox): Stream, threads: u32, epochs: Arc<Vec<Epoch>>) -> Result<()> {
    let threads = Arc::new(Semaphore::new(threads as usize));
    let epoch = |island: u32, generation: u64| {
        let random = aeolia_evolve::Random::keyed(&[island.into(), generation]).below(epochs.len());
        &epochs[random]
    };
    let state = |island: u32, generation: u64| {
        let numbers = [("index", island.into()), ("generation", generation)];
        relabelled(&epoch(island, generation).state, &numbers)
    };
    let heartbeats = outbox.clone();
    tokio::spawn(async move {
        while heartbeats.send(WorkerMessage { kind: None }).is_ok() {
            tokio::time::sleep(Duration::from_secs(2)).await;
        }
    });
    loop {
        match inbox.message().await?.ok_or("the stream was closed")?.kind {
            Some(Received::Task(task)) => {
                let Epoch { summary, time, .. } = epoch(task.island, task.until);
                let outcome = match task.until >= task.checkpoint_at {
                    true => Outcome::State(state(task.island, task.until)),
                    false => Outcome::Summary(relabelled(summary, &[("generation", task.until)])),
                };
                let report =
                    Report { task: task.id, seconds: time.as_secs_f64(), outcome: Some(outcome) };
                let (outbox, threads, time) = (outbox.clone(), Arc::clone(&threads), *time);
                tokio::spawn(async move {
                    let _thread = threads.acquire().await;
                    tokio::time::sleep(time).await;
                    outbox.send(WorkerMessage { kind: Some(Sent::Report(report)) })
                });
            }
            Some(Received::Recall(wanted)) => {
                let state =
                    IslandState { state: state(wanted.island, wanted.generation), ..wanted };
                outbox.send(WorkerMessage { kind: Some(Sent::State(state)) })?;
            }
            _ => {}
        }
    }
}
