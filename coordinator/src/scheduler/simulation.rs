//! The scheduler against simulated workers, network and disk.

mod cluster;
mod disk;
mod evaluator;
mod histories;
mod homes;
mod scoring;
mod worker;

use aeolia_evolve::codec::{decode, encode};
use aeolia_evolve::{
    Archive, Benchmark, Evaluator, Individual, Island, Named, Problem, Random, StopReason, Topology,
};
use aeolia_plan::Case;
use aeolia_proto::api::report::Outcome;
use cluster::{SimulatedCluster, submission};

use crate::record::Ending;

const SMALL: &str = "problem.benchmark = 'dtlz1'\nsearch = { population = 4, archive = 6 }\n";

fn study(seed: u64, topology: Topology, delay: u64, generations: u64) -> String {
    let islands = format!(
        "count = 4, interval = 3, fraction = 0.5, topology = '{}', delay = {delay}",
        topology.name()
    );
    format!("seed = {seed}\n{SMALL}islands = {{ {islands} }}\nstop.generations = {generations}\n")
}

fn undisturbed(case: &Case) -> Archive {
    undisturbed_with(case, &mut Benchmark::Dtlz1)
}

/// The island model as a plain loop, with no scheduler.
fn undisturbed_with(case: &Case, evaluator: &mut dyn Evaluator) -> Archive {
    let (evolution, last) = (&case.plan.evolution, case.stop.generations.unwrap());
    let mut problem = Problem { space: &Benchmark::Dtlz1.space(), evaluator };
    let mut islands: Vec<Island> = (0..evolution.migration.islands).map(Island::new).collect();
    let (mut ends, mut front) =
        (std::collections::BTreeMap::<u64, Vec<Island>>::new(), Archive::default());
    for start in (0..last).step_by(evolution.migration.interval as usize) {
        let end = last.min(start + evolution.migration.interval);
        for island in &mut islands {
            if let Some(departure) = evolution.migration.departure(start) {
                let sources = &evolution.routes(departure)[island.index() as usize];
                let migrant_groups: Vec<_> = sources
                    .iter()
                    .map(|&from| ends[&departure][from as usize].emigrants(evolution))
                    .collect();
                island.admit(
                    evolution,
                    &problem,
                    &evolution.arrivals(island.index(), &migrant_groups),
                );
            }
            (start..end).for_each(|_| island.evolve(evolution, &mut problem).unwrap());
        }
        let members = islands.iter().flat_map(|island| island.archive().members());
        front.merge(members.filter(|member| member.born > start), evolution.search.archive);
        ends.insert(end, islands.clone());
    }
    front
}

#[test]
fn a_run_stopped_by_time_is_repeated_by_its_generation_and_can_go_on() {
    for seed in 0..300 {
        let mut cluster = SimulatedCluster::new();
        cluster.fault_rate = [1.0, 0.1, 0.0][seed as usize % 3];
        let text =
            study(seed, Topology::Ring, 1, 1).replace("stop.generations = 1", "stop.time = 20");
        cluster.submit(&text);
        cluster.run_with_faults(&mut Random::keyed(&[seed]));
        assert_eq!(cluster.ending(1, 1), Some(Ending::Done(StopReason::Time)));
        let mut stored = cluster.stored(1, 1);
        let reached = stored.global.latest().generation;
        stored.case.stop.generations = Some(reached);
        assert_eq!(stored.global.latest().archive, undisturbed(&stored.case));

        assert_eq!(cluster.submit(&study(seed, Topology::Ring, 1, reached + 1 + seed % 5)), 1);
        cluster.run_with_faults(&mut Random::keyed(&[seed, 1]));
        let stored = cluster.stored(1, 1);
        assert_eq!(stored.global.latest().archive, undisturbed(&stored.case));
    }
}

#[test]
fn the_configured_migrants_reach_the_next_island_at_the_configured_generation() {
    let mut cluster = SimulatedCluster::new();
    let text = study(1, Topology::Ring, 2, 14)
        .replace("population = 4", "population = 10")
        .replace("0.5", "0.3");
    cluster.submit(&text);
    let worker = cluster.join(1);
    let mut states = std::collections::BTreeMap::new();
    let mut arrivals = Vec::new();
    while let Some(task) = cluster.take(worker) {
        if !task.immigrants.is_empty() {
            let generation = task.from;
            let neighbour: &Island = &states[&((task.island + 3) % 4, generation - 6)];
            assert_eq!(
                decode::<Vec<Individual>>(&task.immigrants).unwrap(),
                neighbour.population()[..3]
            );
            arrivals.push((generation, task.island));
        }
        let island = cluster.compute(worker, &task, 3);
        cluster.report(worker, &task, Outcome::State(encode(&island).into()));
        states.insert((task.island, island.generation()), island);
    }
    assert_eq!(
        arrivals,
        [9, 12].map(|generation| [0, 1, 2, 3].map(|island| (generation, island))).concat()
    );
    let immigrants = |generation: u64| {
        (0..4)
            .flat_map(|i| states[&(i, generation)].population().iter().filter(move |m| m.home != i))
            .count()
    };
    assert_eq!(immigrants(9), 0);
    assert!(immigrants(12) + immigrants(14) > 0);
}

#[test]
fn late_result_from_an_expired_lease_is_dropped_and_the_lost_task_goes_first() {
    let mut cluster = SimulatedCluster::new();
    cluster.submit(&study(1, Topology::Ring, 1, 9));
    let frozen = cluster.join(1);
    for _ in 0..4 {
        cluster.finish_one(frozen);
    }
    let (task, healthy) = (cluster.take(frozen).unwrap(), cluster.join(1));
    cluster.pass(7.0, &[healthy]);
    assert_eq!(cluster.scheduler.totals.tasks_lost, 0);
    cluster.pass(2.0, &[healthy]);
    cluster.finish_one(healthy);
    let again = cluster.take(healthy).unwrap();
    assert_eq!((again.island, again.from), (task.island, 0));
    cluster.report(frozen, &task, Outcome::Fault("late".into()));
    let totals = cluster.scheduler.totals;
    // The frozen worker had another task in its queue.
    assert_eq!((totals.tasks_lost, totals.results_dropped, totals.tasks_failed), (2, 1, 0));
}

#[test]
fn a_straggler_is_duplicated_and_the_first_result_wins() {
    let mut cluster = SimulatedCluster::new();
    cluster.submit(&study(1, Topology::None, 1, 3));
    let (slow, fast) = (cluster.join(1), cluster.join(1));
    while cluster.finish_one(fast) {}
    cluster.pass(3.0, &[slow, fast]);
    assert!(cluster.finish_one(fast));
    assert_eq!(cluster.ending(1, 1), Some(Ending::Done(StopReason::Generations)));
    assert!(cluster.take(slow).is_none(), "the slow worker's copy is withdrawn");
}

#[test]
fn malformed_and_non_finite_results_never_reach_the_archive() {
    let mut cluster = SimulatedCluster::new();
    cluster.submit(&study(1, Topology::Ring, 1, 6));
    let healthy = cluster.join(1);
    let corruptions: [fn(&Island) -> Vec<u8>; 3] = [
        |island| encode(island)[..40].to_vec(),
        |island| encode(&Island::new(island.index())),
        |island| {
            let (mut bytes, value) =
                (encode(island), island.archive().members()[0].score.objectives[0]);
            let at = bytes.windows(8).rposition(|window| window == value.to_be_bytes()).unwrap();
            bytes[at..at + 8].copy_from_slice(&f64::NEG_INFINITY.to_be_bytes());
            bytes
        },
    ];
    for corrupt in corruptions {
        let faulty = cluster.join(1);
        while let Some(task) = cluster.take(faulty) {
            let island = cluster.compute(faulty, &task, 3);
            cluster.report(faulty, &task, Outcome::State(corrupt(&island).into()));
        }
    }
    while cluster.finish_one(healthy) {}
    assert_eq!(cluster.scheduler.totals.tasks_failed, 6);
    let stored = cluster.stored(1, 1);
    assert_eq!(stored.global.latest().archive, undisturbed(&stored.case));
}

#[test]
fn a_task_that_fails_everywhere_fails_its_own_run_and_no_other() {
    let mut cluster = SimulatedCluster::new();
    cluster.submit(&study(1, Topology::Ring, 1, 6));
    cluster.submit(&study(2, Topology::Ring, 1, 6));
    let workers = [(); 4].map(|()| cluster.join(1));
    for worker in workers.repeat(50) {
        let Some(task) = cluster.take(worker) else { continue };
        let outcome = match cluster.plan(worker, &task).evolution.seed {
            1 if task.island == 2 => Outcome::Fault("out of licences".into()),
            _ => Outcome::State(encode(&cluster.compute(worker, &task, 3)).into()),
        };
        cluster.report(worker, &task, outcome);
    }
    assert!(
        matches!(cluster.ending(1, 1), Some(Ending::Failed(cause)) if cause.contains("out of licences"))
    );
    assert_eq!(cluster.ending(2, 1), Some(Ending::Done(StopReason::Generations)));
}

#[test]
fn a_later_submission_takes_turns_with_a_long_sweep() {
    let mut cluster = SimulatedCluster::new();
    cluster.submit(
        &(study(1, Topology::Ring, 1, 6) + &format!("sweep.seed = {:?}", Vec::from_iter(0..50))),
    );
    let worker = cluster.join(1);
    (0..40).for_each(|_| assert!(cluster.finish_one(worker)));
    cluster.submit(&study(2, Topology::Ring, 1, 6));
    (0..18).for_each(|_| assert!(cluster.finish_one(worker)));
    assert!(cluster.ending(2, 1).is_some());
    assert!(cluster.ending(1, 6).is_some(), "the sweep had its turns too");
    assert_eq!(
        cluster.scheduler.runs[&1].cases[20].progress.seconds, 0.0,
        "a case's clock stands while it waits"
    );
}

#[test]
fn the_stored_states_do_not_grow_with_the_epochs() {
    let checkpoints = [30, 300].map(|generations| {
        let mut cluster = SimulatedCluster::new();
        cluster.submit(&study(1, Topology::Ring, 1, generations));
        let worker = cluster.join(2);
        while cluster.finish_one(worker) {}
        let stored = cluster.stored(1, 1);
        [stored.checkpoints.len(), stored.summaries.len()]
    });
    assert_eq!(checkpoints, [[4, 4], [4, 4]]);
}

#[test]
fn submitting_again_gives_the_same_run_unless_it_would_change_one_under_way() {
    let mut cluster = SimulatedCluster::new();
    let runs =
        [6, 6, 9].map(|generations| cluster.submit(&study(1, Topology::Ring, 1, generations)));
    assert_eq!(runs, [1, 1, 2]);
    let grown = submission(&(study(1, Topology::Ring, 1, 6) + "sweep.seed = [3, 1, 2]"));
    assert_eq!(cluster.submit(&(study(1, Topology::Ring, 1, 6) + "sweep.seed = [1, 2]")), 3);
    let answer = cluster.scheduler.on_submit(grown).unwrap();
    assert_eq!((answer.run, answer.cases, answer.new_cases), (3, 3, 1));
}

#[test]
fn correcting_a_sweep_keeps_its_run_but_another_sweep_of_its_name_drops_nothing_under_way() {
    let mut cluster = SimulatedCluster::new();
    let mut submit = |seeds: &str| {
        let text = study(1, Topology::Ring, 1, 6) + "sweep.seed = " + seeds;
        let answer = cluster.scheduler.on_submit(submission(&text)).unwrap();
        (answer.run, answer.new_cases, answer.dropped_cases)
    };
    let answers = ["[1, 2, 30, 4]", "[1, 2, 3, 4]", "[1, 2, 3]", "[1, 2, 3, 4]", "[4, 5, 6]"]
        .map(&mut submit);
    assert_eq!(answers, [(1, 4, 0), (1, 1, 1), (1, 0, 1), (1, 0, 0), (2, 3, 0)]);
}
