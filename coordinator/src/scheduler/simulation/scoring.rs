//! Histories of cases that have an external evaluator.

use aeolia_evolve::{Named, Random, StopReason, Topology};

use super::cluster::SimulatedCluster;
use super::evaluator::{Model, PROBLEM};
use super::{SMALL, study};
use crate::record::{Ending, Snapshot};
use crate::scheduler::Detail;

fn scored_study(seed: u64, stop: &str) -> String {
    let topology = Topology::ALL[seed as usize % Topology::ALL.len()];
    let text = study(seed % 7, topology, seed / 6 % 3, 1);
    text.replace(SMALL, PROBLEM).replace("generations = 1", stop)
}

/// The results of a study on one thread with no faults.
fn quiet(text: &str, model: Model) -> (Snapshot, [Vec<u64>; 2]) {
    let mut cluster = SimulatedCluster::new();
    cluster.model = model;
    cluster.submit(text);
    let worker = cluster.join(1);
    cluster.work_until_idle(&[worker]);
    cluster.results(1)
}

#[test]
fn any_number_in_flight_and_any_budget_give_one_result_whatever_fails() {
    for seed in 0..60 {
        let budget = 5 + 3 * seed;
        let algorithm = ["auto", "spea2"][seed as usize % 2];
        let text = scored_study(seed, &format!("evaluations = {budget}")).replace(
            "archive = 6",
            &format!("archive = 6, algorithm = '{algorithm}', in_flight = {}", 16 * (1 + seed % 3)),
        );
        let mut cluster = SimulatedCluster::new();
        cluster.submit(&text);
        cluster.run_with_faults(&mut Random::keyed(&[seed]));
        let results = cluster.results(1);
        assert_eq!(results, quiet(&text, cluster.model), "history {seed}");
        assert_eq!((results.0.evaluations, &results.1[1]), (budget, &Vec::from_iter(1..=budget)));
        assert!(cluster.leased.len() as u64 <= budget, "history {seed}");
    }
}

#[test]
fn a_run_stopped_by_time_is_repeated_by_its_evaluations_and_can_go_on() {
    for seed in 0..60 {
        let mut cluster = SimulatedCluster::new();
        cluster.model.limit = 1.0;
        cluster.submit(&scored_study(seed, "time = 20"));
        cluster.run_with_faults(&mut Random::keyed(&[seed]));
        assert_eq!(cluster.ending(1, 1), Some(Ending::Done(StopReason::Time)));
        for more in [0, 1 + seed] {
            let reached = cluster.results(1).0.evaluations;
            let text = scored_study(seed, &format!("evaluations = {}", reached + more));
            if more > 0 {
                assert_eq!(cluster.submit(&text), 1);
                cluster.run_with_faults(&mut Random::keyed(&[seed, 1]));
            }
            assert_eq!(cluster.results(1), quiet(&text, cluster.model), "history {seed}");
        }
    }
}

#[test]
fn submitting_again_retries_failures_and_ends_as_if_they_had_never_failed() {
    for seed in 0..30 {
        let (text, mut cluster) = (scored_study(seed, "generations = 5"), SimulatedCluster::new());
        cluster.model.limit = 0.6;
        for limit in [0.6, 0.6, 0.8, 1.0] {
            cluster.model.limit = limit;
            assert_eq!(cluster.submit(&text), 1);
            cluster.run_with_faults(&mut Random::keyed(&[seed, limit.to_bits()]));
            assert_eq!(
                cluster.results(1),
                quiet(&text, cluster.model),
                "history {seed}, up to {limit}"
            );
        }
    }
}

#[test]
fn a_broken_worker_is_held_back_and_named_until_it_works_again() {
    let mut cluster = SimulatedCluster::new();
    cluster.submit(&scored_study(0, "generations = 50"));
    let worker = cluster.join(3);
    (0..5).for_each(|_| assert!(cluster.score_one(worker)));
    cluster.set_broken(worker, true);
    while cluster.score_one(worker) {}
    let notice =
        |cluster: &SimulatedCluster| cluster.scheduler.run_status(1, Detail::None).unwrap().notice;
    assert!(
        notice(&cluster).contains("works on no worker")
            && notice(&cluster).contains("the control failed")
    );

    let probes = (0..600).filter(|_| {
        cluster.pass(0.1, &[worker]);
        cluster.score_one(worker)
    });
    assert!((5..20).contains(&probes.count()));
    cluster.set_broken(worker, false);
    cluster.work_until_idle(&[worker]);
    assert_eq!(cluster.ending(1, 1), Some(Ending::Done(StopReason::Generations)));
}

#[test]
fn a_case_that_nothing_can_score_waits_until_the_evaluator_has_worked_and_then_fails_alone() {
    let mut cluster = SimulatedCluster::new();
    let ranges = ["min = 0.95, max = 1", "min = 0, max = 1"];
    let variables =
        ranges.map(|range| format!("[{{ name = 'x', {range}, count = 7 }}]")).join(", ");
    let sweep = format!("sweep.'problem.variables' = [{variables}]\n");
    cluster.submit(&(scored_study(0, "generations = 3") + &sweep));
    let workers = [cluster.join(2), cluster.join(1)];
    cluster.work_until_idle(&workers);
    assert!(
        matches!(cluster.ending(1, 1), Some(Ending::Failed(cause)) if cause.contains("gave `null`"))
    );
    assert_eq!(cluster.ending(1, 2), Some(Ending::Done(StopReason::Generations)));
}

#[test]
fn idle_threads_name_the_key_that_would_use_them() {
    let mut cluster = SimulatedCluster::new();
    cluster.submit(&scored_study(0, "generations = 50"));
    cluster.join(16);
    assert_eq!(cluster.scheduler.run_status(1, Detail::None).unwrap().notice, "");
    cluster.join(24);
    let notice = cluster.scheduler.run_status(1, Detail::None).unwrap().notice;
    assert!(notice.contains("raise `search.in_flight` to 80"), "{notice}");
}
