//! Seeded histories of faults. `AEOLIA_HISTORIES` sets how many, and `AEOLIA_FIRST_HISTORY` the first.

use aeolia_evolve::{Named, Random, StopReason, Topology};

use super::cluster::SimulatedCluster;
use super::evaluator::PROBLEM;
use super::{SMALL, study, undisturbed, undisturbed_with};
use crate::record::{CaseKey, Ending};

/// What struck in some histories, by name.
type Counts = [(&'static str, u64); 7];

/// One history in five is of an external evaluator, and one in seven of a sweep.
fn history(seed: u64) -> Counts {
    let random = &mut Random::keyed(&[seed]);
    let (is_scored, cases) = (seed % 5 == 4, 1 + u32::from(seed.is_multiple_of(7)));
    let generations = if is_scored { 4 + random.below(5) } else { 10 + random.below(21) } as u64;
    let topology = Topology::ALL[random.below(Topology::ALL.len())];
    let mut text = study(seed, topology, random.below(3) as u64, generations);
    if is_scored {
        text = text.replace(SMALL, PROBLEM);
    }
    if cases == 2 {
        text += "sweep.'search.crossover_rate' = [0.5, 0.9]\n";
    }
    let mut cluster = SimulatedCluster::new();
    // After a fault every task is a checkpoint for a while, so only calmer histories lose islands.
    cluster.fault_rate = [1.0, 0.3, 0.1][random.below(3)];
    cluster.scheduler.options.checkpoint_bytes = random.log_between(100.0, 1e4);
    cluster.submit(&text);
    cluster.run_with_faults(random);
    let mut failures = 0;
    for number in 1..=cases {
        let stored = cluster.stored(1, number);
        let expected = match is_scored {
            true => undisturbed_with(&stored.case, &mut cluster.model),
            false => undisturbed(&stored.case),
        };
        assert_eq!(stored.global.latest().archive, expected);
        assert_eq!(cluster.ending(1, number), Some(Ending::Done(StopReason::Generations)));
        let epochs = Vec::from_iter((3..=generations).step_by(3));
        assert_eq!(cluster.disk.history(CaseKey { run: 1, number })[0], epochs);
        failures += stored.global.latest().failures;
    }
    assert_eq!(cluster.leased_after_scored, 0);
    let totals = cluster.scheduler.totals;
    [
        ("restarts", cluster.restarts),
        ("tasks lost", totals.tasks_lost),
        ("results dropped", totals.results_dropped),
        ("tasks duplicated", totals.tasks_duplicated),
        ("tasks failed", totals.tasks_failed),
        ("candidates not scored", failures),
        (
            "generations repeated",
            cluster.generations.saturating_sub(4 * generations * u64::from(cases)),
        ),
    ]
}

#[test]
fn histories_of_faults_end_with_the_undisturbed_result() {
    let setting = |name: &str| std::env::var(name).ok().map(|text| text.parse::<u64>().unwrap());
    let first = setting("AEOLIA_FIRST_HISTORY").unwrap_or(0);
    let mut totals = history(first).map(|(name, _)| (name, 0));
    for seed in first..first + setting("AEOLIA_HISTORIES").unwrap_or(1500) {
        let counts = std::panic::catch_unwind(|| history(seed));
        let counts = counts.unwrap_or_else(|_| panic!("history {seed} failed"));
        totals.iter_mut().zip(counts).for_each(|(total, count)| total.1 += count.1);
    }
    println!("{totals:?}");
    assert!(totals.iter().all(|total| total.1 > 100), "{totals:?}");
}
