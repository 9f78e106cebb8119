//! Single solves.

use kcs_core::{Budget, Instance, Status};
use kcs_lp::{Engine, Options, Relaxation, certify};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::cases::*;

#[test]
fn every_engine_closes_the_gap_above_the_optimum_at_any_scale() {
    for seed in 0..1500 {
        let instance = tiny(seed);
        let optimum = optimum(&instance, |_, _| true).unwrap();
        for (relaxation, engine) in RELAXATIONS.into_iter().flat_map(|r| ENGINES.map(|e| (r, e))) {
            let options = Options::default().relaxation(relaxation).engine(engine).gap(1e-8);
            let solution = solve(&instance, options);
            assert_consistent(&instance, relaxation, &solution);
            assert!(solution.bound() >= optimum, "seed {seed}");
            assert!(solution.gap() <= 1e-8, "seed {seed}, {options:?}: {}", solution.gap());
        }
    }
}

#[test]
fn the_engines_agree() {
    for seed in 0..12 {
        let (most, capacity) = [(1, 1), (90, 100), (20, 100)][seed as usize % 3];
        let instance = sparse(seed, 120, 30, most, capacity);
        for relaxation in RELAXATIONS {
            let options = Options::default().relaxation(relaxation).gap(1e-8);
            let vertex = solve(&instance, options.engine(Engine::Simplex));
            let limit = solve(&instance, options.engine(Engine::FirstOrder));
            assert_eq!(vertex.status(), Status::Optimal);
            assert_close(limit.value(), vertex.bound(), 2e-8);
            assert_close(limit.bound(), vertex.value(), 2e-8);
        }
    }
}

#[test]
fn big_item_rows_strengthen_the_bound() {
    for (sizes, price, big_price) in [([6.0, 6.0], 0.5, 0.0), ([6.0, 7.0], 0.0, 3.0)] {
        let mut builder = Instance::builder();
        let bag = builder.constraint(10.0).id();
        for size in [sizes[0], sizes[1], sizes[0]] {
            builder.item(3.0, [(bag, size)]);
        }
        let instance = builder.build().unwrap();
        let natural = solve(&instance, Options::default().relaxation(Relaxation::Natural));
        assert_close(natural.bound(), 5.0, 1e-9);
        let strong = solve(&instance, Options::default());
        assert_close(strong.bound(), 3.0, 1e-9);
        assert_close(strong.prices()[0], price, 1e-9);
        assert_close(strong.big_prices()[0], big_price, 1e-9);
    }
}

#[test]
fn any_stop_is_feasible_and_bounded() {
    let instance = sparse(1, 2000, 500, 90, 100);
    let exact = solve(&instance, Options::default());
    for work in [0, 1, 50_000, 200_000, 500_000] {
        let budget = &mut Budget::unlimited().work_limit(work);
        let solution = kcs_lp::solve(&instance, &Options::default().gap(0.0), budget);
        assert_eq!(solution.status(), Status::WorkLimit);
        assert_consistent(&instance, Relaxation::Strengthened, &solution);
        assert!(solution.bound() >= exact.value());
    }
}

#[test]
fn a_solution_s_prices_prove_its_bound_and_any_others_a_true_one() {
    for seed in 0..300 {
        let instance = tiny(seed);
        let solution = solve(&instance, Options::default());
        let again = certify(&instance, solution.prices(), solution.big_prices());
        assert_close(again.bound(), solution.bound(), 1e-12);
        let optimum = optimum(&instance, |_, _| true).unwrap();
        for junk in [-1.0, f64::NAN, f64::INFINITY, f64::MAX, 1e-3, 1e9] {
            assert!(certify(&instance, &[junk; 3], &[junk; 9]).bound() >= optimum);
        }
    }
}

#[test]
fn the_first_order_method_converges_on_badly_scaled_programs() {
    for seed in 0..100 {
        let instance = wild(
            seed,
            [1.0, 3.0, 6.0, 12.0, 18.0][seed as usize % 5],
            [5, 5, 60][seed as usize % 3],
        );
        let options = Options::default().engine(Engine::FirstOrder).gap(1e-5);
        let budget = &mut Budget::unlimited().work_limit(30_000_000);
        let solution = kcs_lp::solve(&instance, &options, budget);
        assert!(solution.gap() <= 1e-5, "seed {seed}: {}", solution.gap());
        assert_consistent(&instance, Relaxation::Strengthened, &solution);
    }
}

#[test]
fn threads_agree_with_one_thread_and_repeat_exactly() {
    let instance = sparse(4, 24_000, 20_000, 90, 100);
    let run = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| solve(&instance, Options::default().gap(1e-2)))
    };
    let (one, three) = (run(1), run(3));
    assert_consistent(&instance, Relaxation::Strengthened, &three);
    assert!(three.gap() <= 1e-2 && three.value() <= one.bound() && one.value() <= three.bound());
    assert_eq!(three, run(3));
}

#[test]
fn a_single_row_is_solved_exactly() {
    for seed in 0..20 {
        let instance = sparse(seed, 300, 1, 20, 50 << (seed % 8));
        let direct = solve(&instance, Options::default().gap(0.5));
        assert_eq!(direct.status(), Status::Optimal);
        let simplex = solve(&instance, Options::default().engine(Engine::Simplex));
        assert_close(direct.value(), simplex.value(), 1e-9);
    }
}

#[test]
fn every_size_of_a_long_column_counts_in_its_big_item_row() {
    for shared in 0..40 {
        let mut builder = Instance::builder();
        let ids: Vec<_> = (0..40).map(|_| builder.constraint(10.0).id()).collect();
        builder.item(1.0, ids.iter().map(|&id| (id, 6.0)));
        builder.item(1.0, [(ids[shared], 7.0)]);
        let instance = builder.build().unwrap();
        for engine in ENGINES {
            assert_close(solve(&instance, Options::default().engine(engine)).bound(), 1.0, 2e-4);
        }
    }
}

#[test]
fn a_dense_knapsack_takes_few_passes() {
    let rng = &mut Pcg64Mcg::seed_from_u64(1);
    let mut builder = Instance::builder();
    let ids: Vec<_> = (0..40).map(|_| builder.constraint(5000.0).id()).collect();
    for _ in 0..200 {
        let uses: Vec<_> = ids.iter().map(|&id| (id, rng.random_range(1..100).into())).collect();
        builder.item(rng.random_range(95.0..105.0), uses);
    }
    let (instance, budget) = (builder.build().unwrap(), &mut Budget::unlimited());
    let solution = kcs_lp::solve(&instance, &Options::default(), budget);
    let vertex = solve(&instance, Options::default().engine(Engine::Simplex));
    assert_close(solution.value(), vertex.value(), 1e-4);
    // Without deflation it takes about 180.
    assert!(budget.spent() / 8000 < 120, "{} passes", budget.spent() / 8000);
}
