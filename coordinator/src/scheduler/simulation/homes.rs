//! Islands that stay on their workers, and runs that share those.

use aeolia_evolve::Topology;

use super::cluster::{SimulatedCluster, submission};
use super::{study, undisturbed};
use crate::scheduler::{Detail, Refusal, WorkerId};
use crate::submission::Submission;

const GENERATIONS: u64 = 120;

/// Four islands on two workers, some way past their last checkpoints.
fn midway() -> (SimulatedCluster, [WorkerId; 2]) {
    let mut cluster = SimulatedCluster::new();
    cluster.scheduler.options.checkpoint_bytes = 400.0;
    let workers = [cluster.join(2), cluster.join(2)];
    cluster.submit(&study(1, Topology::Ring, 1, GENERATIONS));
    workers.repeat(46).into_iter().for_each(|worker| assert!(cluster.finish_one(worker)));
    (cluster, workers)
}

/// The generations that were repeated by the time that the run has ended.
fn finish(mut cluster: SimulatedCluster) -> u64 {
    cluster.join(1);
    while cluster.scheduler.is_open(1) {
        let workers = Vec::from_iter(cluster.scheduler.workers.keys().copied());
        assert!(workers.into_iter().filter(|own| cluster.finish_one(*own)).count() > 0);
    }
    let stored = cluster.stored(1, 1);
    assert_eq!(stored.global.latest().archive, undisturbed(&stored.case));
    cluster.generations - 4 * GENERATIONS
}

#[test]
fn few_reports_are_whole_states_and_an_island_moves_to_an_idle_worker() {
    let (mut cluster, workers) = midway();
    let totals = cluster.scheduler.totals;
    assert!((4..=totals.tasks_done / 8).contains(&totals.checkpoints), "{totals:?}");
    cluster.leave(workers[1]);
    (0..8).for_each(|_| assert!(cluster.finish_one(workers[0])));
    assert_eq!(cluster.held(), [4]);
    let late = cluster.join(2);
    [workers[0], late].repeat(6).into_iter().for_each(|own| _ = cluster.finish_one(own));
    assert_eq!(cluster.held(), [2, 2]);
    assert_eq!(finish(cluster), 0);
}

#[test]
fn stopping_cancelling_and_leaving_repeat_no_work() {
    let interruptions: [fn(&mut SimulatedCluster, [WorkerId; 2]); 3] = [
        |cluster, _| cluster.stop_and_start(),
        |cluster, _| {
            cluster.scheduler.on_cancel(1);
            cluster.apply_effects();
            cluster.submit(&study(1, Topology::Ring, 1, GENERATIONS));
        },
        |cluster, workers| {
            workers.into_iter().for_each(|worker| cluster.leave(worker));
            cluster.stop_and_start();
        },
    ];
    for interrupt in interruptions {
        let (mut cluster, workers) = midway();
        interrupt(&mut cluster, workers);
        assert_eq!(finish(cluster), 0);
    }
}

#[test]
fn a_lost_worker_costs_only_its_own_islands_and_a_crash_no_result() {
    let (mut cluster, workers) = midway();
    cluster.scheduler.on_remove_worker(workers[0]);
    cluster.apply_effects();
    let notice = cluster.scheduler.run_status(1, Detail::None).unwrap().notice;
    assert!(notice.contains("repeating lost work"), "{notice}");
    let after_loss = finish(cluster);

    let (mut cluster, _) = midway();
    let merged = cluster.stored(1, 1).global.merged;
    cluster.restart();
    assert_eq!(cluster.stored(1, 1).global.merged, merged);
    let after_crash = finish(cluster);
    assert!(after_loss > 0 && after_crash == 2 * after_loss, "{after_loss} {after_crash}");
    assert!(after_crash < 4 * merged.generation / 2);
}

#[test]
fn a_higher_priority_has_every_thread_until_it_ends_or_is_lowered() {
    let (mut cluster, workers) = midway();
    let submit = |cluster: &mut SimulatedCluster, priority: Option<i32>| {
        let other = submission(&study(2, Topology::Ring, 1, 60));
        cluster.scheduler.on_submit(Submission { priority, ..other }).unwrap();
        cluster.apply_effects();
    };
    let progress = |cluster: &mut SimulatedCluster| {
        workers.repeat(12).into_iter().for_each(|own| _ = cluster.finish_one(own));
        [1, 2].map(|run| cluster.scheduler.runs[&run].cases[0].progress.generation)
    };
    submit(&mut cluster, Some(5));
    let before = progress(&mut cluster);
    submit(&mut cluster, None);
    let after = progress(&mut cluster);
    assert!(after[0] == before[0] && after[1] > before[1], "{before:?} {after:?}");
    let notice = cluster.scheduler.run_status(1, Detail::None).unwrap().notice;
    assert!(notice.contains("higher priority"), "{notice}");

    submit(&mut cluster, Some(-1));
    let (before, after) = (progress(&mut cluster), progress(&mut cluster));
    assert!(after[0] > before[0] && after[1] == before[1], "{before:?} {after:?}");
}

#[test]
fn a_run_that_is_removed_under_way_leaves_nothing_on_its_workers() {
    let (mut cluster, workers) = midway();
    assert_eq!(cluster.scheduler.on_remove(1, false), Err(Refusal::Open));
    assert_eq!(cluster.scheduler.on_remove(1, true), Ok("study".into()));
    cluster.apply_effects();
    assert!(cluster.held() == [0, 0] && !cluster.finish_one(workers[0]));
    assert!(cluster.disk.catalogue().runs.is_empty());
    assert_eq!(cluster.scheduler.on_remove(1, true), Err(Refusal::Unknown));
    assert_eq!(cluster.submit(&study(1, Topology::Ring, 1, GENERATIONS)), 2);
}

#[test]
fn an_island_too_many_does_not_wander_between_large_workers() {
    let mut cluster = SimulatedCluster::new();
    cluster.scheduler.options.checkpoint_bytes = 1.0;
    let workers = [cluster.join(8), cluster.join(8)];
    cluster.submit(&study(1, Topology::Ring, 1, 300).replace("count = 4", "count = 17"));
    let random = &mut aeolia_evolve::Random::keyed(&[1]);
    while cluster.scheduler.is_open(1) {
        // Each task takes 0.1 s, and 16 run at once.
        cluster.finish_after(workers[random.below(2)], 0.1 / 16.0);
        cluster.pass(0.0, &workers);
    }
    let totals = cluster.scheduler.totals;
    assert!(totals.checkpoints < totals.tasks_done / 25, "{totals:?}");
    let stored = cluster.stored(1, 1);
    assert_eq!(stored.global.latest().archive, undisturbed(&stored.case));
}
