//! Whole searches on problems whose fronts are known.

use aeolia_evolve::*;

fn evolution(algorithm: Algorithm, population: usize, seed: u64) -> Evolution {
    let mut search = Search::new(Crossover::Sbx, Mutation::Polynomial);
    (search.algorithms, search.population) = (vec![algorithm], population);
    if algorithm == Algorithm::Nsga3 {
        (search.crossover_rate, search.crossover_index) = (1.0, 30.0);
    }
    Evolution { seed, search, migration: Migration::default() }
}

fn evolve(island: &mut Island, evolution: &Evolution, mut benchmark: Benchmark, generations: u64) {
    let space = benchmark.space();
    let mut problem = Problem { space: &space, evaluator: &mut benchmark };
    for _ in 0..generations {
        island.evolve(evolution, &mut problem).unwrap();
    }
}

/// The median over five seeds of the final population's hypervolume.
fn final_volume(algorithm: Algorithm, benchmark: Benchmark, population: usize) -> f64 {
    let mut volumes = [1, 2, 3, 4, 5].map(|seed| {
        let mut island = Island::new(0);
        evolve(&mut island, &evolution(algorithm, population, seed), benchmark, 250);
        let points: Vec<&[f64]> =
            island.population().iter().map(|m| &m.score.objectives[..]).collect();
        assert_eq!(points.len(), population);
        hypervolume(&points, &vec![1.1; benchmark.objectives()])
    });
    volumes.sort_by(f64::total_cmp);
    println!("{} on {}: {volumes:.5?}", algorithm.name(), benchmark.name());
    volumes[2]
}

#[test]
fn nsga2_on_zdt1_is_within_a_fifth_of_a_percent_of_pymoo() {
    assert!(final_volume(Algorithm::Nsga2, Benchmark::Zdt1, 100) > 0.8698 * 0.998);
}

#[test]
fn spea2_on_zdt1_is_within_a_fifth_of_a_percent_of_pymoo() {
    assert!(final_volume(Algorithm::Spea2, Benchmark::Zdt1, 100) > 0.8705 * 0.998);
}

#[test]
fn nsga3_on_dtlz2_is_within_a_fifth_of_a_percent_of_pymoo() {
    assert!(final_volume(Algorithm::Nsga3, Benchmark::Dtlz2, 92) > 0.7442 * 0.998);
}

#[test]
fn saving_an_island_between_generations_changes_nothing() {
    for &algorithm in Algorithm::ALL {
        let evolution = evolution(algorithm, 12, 1);
        let (mut straight, mut saved) = (Island::new(3), Island::new(3));
        evolve(&mut straight, &evolution, Benchmark::Dtlz1, 9);
        for _ in 0..9 {
            evolve(&mut saved, &evolution, Benchmark::Dtlz1, 1);
            saved = codec::decode(&codec::encode(&saved)).unwrap();
        }
        assert_eq!(straight, saved);
    }
}

#[test]
fn immigrants_replace_the_worst_members() {
    let evolution = evolution(Algorithm::Nsga2, 20, 1);
    let (mut from, mut to) = (Island::new(0), Island::new(1));
    evolve(&mut from, &evolution, Benchmark::Zdt1, 3);
    evolve(&mut to, &evolution, Benchmark::Zdt1, 3);
    let before = to.population().to_vec();
    let problem = Problem { space: &Benchmark::Zdt1.space(), evaluator: &mut Benchmark::Zdt1 };
    to.admit(&evolution, &problem, from.emigrants(&evolution));
    assert_eq!(to.population().len(), 20);
    for member in from.population()[..2].iter().chain(&before[..18]) {
        assert!(to.population().contains(member));
    }
}
