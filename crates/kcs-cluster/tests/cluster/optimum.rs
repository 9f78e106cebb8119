//! The value and the bound.

use kcs::core::Total;
use kcs::gaps::Workload;
use kcs::{Instance, Selection, Status};
use kcs_cluster::{Cluster, Options};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::{Shards, on_cluster, selection, solve};

/// Three to seven items. Sizes are whole, tenths, or of 17 digits, so that shards differ in their
/// units and some must round.
fn tiny(seed: u64) -> Instance {
    let rng = &mut Pcg64Mcg::seed_from_u64(seed);
    let mut builder = Instance::builder();
    let rows: Vec<_> =
        (0..rng.random_range(1..4)).map(|_| f64::from(rng.random_range(0..40))).collect();
    let ids: Vec<_> = rows.iter().map(|&capacity| builder.constraint(capacity).id()).collect();
    for _ in 0..rng.random_range(3..8) {
        let size = |&id| {
            let size = match rng.random_range(0..=seed % 4) {
                0 => f64::from(rng.random_range(0..20)),
                1 => f64::from(rng.random_range(0..200)) / 10.0,
                2 => rng.random::<f64>() * 20.0,
                _ => rng.random::<f64>() / 1000.0,
            };
            (id, size)
        };
        let uses: Vec<_> = ids.iter().map(size).collect();
        let value = [
            f64::from(rng.random_range(-2..30)),
            f64::from(rng.random_range(1..99)) / 4.0,
            rng.random(),
        ];
        let max = if rng.random_bool(0.3) { rng.random_range(0..4) } else { 1 };
        builder.item(value[rng.random_range(0..=seed as usize % 3)], uses).max(max);
    }
    builder.build().unwrap()
}

fn fits(whole: &Instance, selection: &Selection) -> bool {
    let mut loads = vec![Total::default(); whole.constraint_count()];
    for (item, copies) in selection.iter() {
        whole.sizes(item).for_each(|(j, size)| loads[j.index()] += Total::of(size).times(copies));
    }
    selection.iter().all(|(item, copies)| copies <= whole.max(item))
        && whole.constraints().all(|j| loads[j.index()] <= Total::of(whole.capacity(j)))
}

/// By enumeration, in exact decimals.
fn optimum(whole: &Instance) -> Total {
    let mut all = vec![Selection::default()];
    for item in whole.items() {
        let with = |copies| all.iter().map(move |it| it.iter().chain([(item, copies)]).collect());
        all = (0..=whole.max(item)).flat_map(with).filter(|it| fits(whole, it)).collect();
    }
    all.iter().map(|selection| whole.exact_value_of(selection)).max().unwrap()
}

/// Returns whether the value is the optimum. Only process 0 checks.
fn check(cluster: &Cluster, whole: &Instance, shards: &Shards, work: u64) -> bool {
    let answer = solve(cluster, &shards.path(), Options::default().work_limit(work)).unwrap();
    let (chosen, value, bound, status) =
        (selection(&answer, whole), answer.value(), answer.bound(), answer.status());
    answer.finish().unwrap();
    if cluster.process() > 0 {
        return false;
    }
    let (found, optimum) = (whole.exact_value_of(&chosen), optimum(whole));
    assert!(fits(whole, &chosen), "{whole:?}");
    assert!((found.to_f64() - value).abs() <= 1e-14 * value, "{whole:?}");
    assert!(found <= optimum && optimum <= Total::of(bound), "{whole:?}");
    assert!(status != Status::Optimal || optimum.to_f64() <= value * (1.0 + 1e-12), "{whole:?}");
    found == optimum
}

#[test]
fn the_optimum_lies_between_the_value_and_the_bound() {
    let cases: Vec<_> = (0..48).map(tiny).map(|whole| (Shards::split(&whole, 3), whole)).collect();
    for (processes, cases) in (1..=3).zip(cases.chunks(16)) {
        let run = |cluster: Cluster| {
            let works = [0, 1_000_000, 3_000_000].into_iter().cycle();
            cases
                .iter()
                .zip(works)
                .filter(|((shards, whole), work)| check(&cluster, whole, shards, *work))
                .count()
        };
        assert!(on_cluster(processes, run)[0] >= 10);
    }
}

#[test]
fn an_exact_fit_across_shards_is_within_the_bound() {
    // The sizes add up to the capacity, and have more digits than its units do.
    let mut builder = Instance::builder();
    let room = builder.constraint(1000.0).id();
    for size in [999.0, 0.12345678901234568, 0.8765432109876543, 2e-17] {
        builder.item(1.0, [(room, size)]);
    }
    let whole = builder.build().unwrap();
    assert_eq!(optimum(&whole), Total::of(4.0));
    let shards = Shards::split(&whole, 4);
    on_cluster(2, |cluster| check(&cluster, &whole, &shards, 1_000_000));
}

#[test]
fn values_of_any_scale_are_within_the_bound() {
    for exponent in [-323, -321, -310, -300, 34, 298] {
        let mut builder = Instance::builder();
        let room = builder.constraint(9.0).id();
        for (digit, size) in [(3, 3.0), (4, 4.0), (5, 5.0), (7, 6.0), (6, 0.0)] {
            builder.item(format!("{digit}e{exponent}").parse().unwrap(), [(room, size)]);
        }
        let whole = builder.build().unwrap();
        let shards = Shards::split(&whole, 2);
        for processes in [1, 2] {
            on_cluster(processes, |cluster| check(&cluster, &whole, &shards, 1_000_000));
        }
    }
}

#[test]
fn room_moves_to_the_process_that_makes_more_of_it() {
    // The relaxation prefers the small item, which keeps the large one out.
    let shard = |item| format!("item,value,cpu\n{item}\ncapacity,,10\n");
    let shards = Shards::of(&[("a.csv", &shard("small,2,1")), ("b.csv", &shard("large,10,10"))]);
    on_cluster(2, |cluster| {
        let answer = solve(&cluster, &shards.path(), Options::default()).unwrap();
        assert_eq!((answer.stages()[1].value, answer.value()), (2.0, 10.0));
        answer.finish().unwrap();
    });
}

#[test]
fn the_files_sign_and_constants_are_kept() {
    let shard = |terms: &str, name| {
        format!(
            "Minimize\n obj: {terms}\nSubject To\n room: 2 {name} <= 5\nGeneral\n {name}\nEnd\n"
        )
    };
    let shards =
        Shards::of(&[("a.lp", &shard("- 3 x + 100.1", "x")), ("b.lp", &shard("- y + 0.2", "y"))]);
    on_cluster(2, |cluster| {
        let answer = solve(&cluster, &shards.path(), Options::default()).unwrap();
        // The relaxation takes two of x and half a y.
        assert_eq!(
            (answer.value(), answer.bound(), answer.status()),
            (94.3, 94.3, Status::Optimal)
        );
        answer.finish().unwrap();
    });
}

#[test]
fn shared_values_prove_about_the_bound_of_a_single_solve() {
    // Beside the short constraints there is a long one, which binds.
    let demand = Workload::Demand.generate(1200, 2).unwrap();
    let mut builder = Instance::builder();
    demand.constraints().for_each(|j| _ = builder.constraint(demand.capacity(j)));
    let long = builder.constraint(330.0).id();
    for item in demand.items() {
        builder.item(demand.value(item), demand.sizes(item).chain([(long, 1.0)]));
    }
    let whole = builder.build().unwrap();
    let options = kcs::Options::default().work_limit(10_000_000).threads(1);
    let (alone, shards) = (kcs::solve(&whole, &options).unwrap(), Shards::split(&whole, 3));
    on_cluster(3, |cluster| {
        let options = Options::default().work_limit(6_000_000);
        let answer = solve(&cluster, &shards.path(), options).unwrap();
        let (relaxed, bound, chosen) =
            (answer.stages()[0].bound, answer.bound(), selection(&answer, &whole));
        answer.finish().unwrap();
        assert!(whole.is_feasible(&chosen));
        assert!(alone.value() <= bound && bound < 0.98 * relaxed, "{bound} after {relaxed}");
        assert!((bound / alone.bound() - 1.0).abs() < 0.02, "{bound} against {}", alone.bound());
    });
}

#[test]
fn processes_come_close_to_a_single_solve_and_repeat() {
    for workload in [Workload::Mixed, Workload::Ads] {
        let whole = workload.generate(2000, 1).unwrap();
        let alone =
            kcs::solve(&whole, &kcs::Options::default().work_limit(6_000_000).threads(1)).unwrap();
        let shards = Shards::split(&whole, 6);
        let run = |cluster: &Cluster| {
            let answer =
                solve(cluster, &shards.path(), Options::default().work_limit(2_000_000)).unwrap();
            let found = (selection(&answer, &whole), answer.value(), answer.bound());
            assert_eq!(answer.counts().constraints, whole.constraint_count() as u64);
            answer.finish().unwrap();
            found
        };
        let [first, second] = on_cluster(3, |cluster| [run(&cluster), run(&cluster)]).remove(0);
        assert_eq!(first, second);
        let (chosen, value, bound) = first;
        assert!(whole.is_feasible(&chosen) && whole.value_of(&chosen) == value);
        assert!(
            0.98 * alone.value() <= value && alone.value() <= bound,
            "{workload}: {value} against {}",
            alone.value()
        );
    }
}
