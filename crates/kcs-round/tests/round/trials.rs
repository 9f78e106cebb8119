//! Random trials: their distribution, and that they repeat.

use kcs_core::Budget;
use kcs_round::{Rounding, Scheme};
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use crate::cases::{PROVEN, instance, knapsack, point};

#[test]
fn items_are_sampled_at_the_scale() {
    let (instance, point) = (knapsack(9.0, [1.0; 3]), [1.0, 0.4, 0.0]);
    let rounding = Rounding::new(&instance, &point, Scheme::Simple).unwrap();
    let mut rng = Pcg64Mcg::seed_from_u64(1);
    let samples: Vec<_> = (0..20_000).map(|_| rounding.sample(&mut rng)).collect();
    for (item, amount) in instance.items().zip(point) {
        let share = samples.iter().filter(|sample| sample.contains(item)).count() as f64 / 20_000.0;
        assert!((share - amount / 4.0).abs() < 0.01);
    }
}

#[test]
fn trials_are_feasible_and_meet_the_ratio_on_average() {
    let mut rng = Pcg64Mcg::seed_from_u64(1);
    for (seed, scheme) in (0..20).flat_map(|seed| PROVEN.map(|scheme| (seed, scheme))) {
        let instance = instance(30, 1 + seed % 2 * 5, seed);
        let rounding =
            Rounding::new(&instance, &point(&instance, scheme.polytope(), seed), scheme).unwrap();
        let trials: Vec<_> = (0..2000).map(|_| rounding.round(&mut rng)).collect();
        assert!(trials.iter().all(|trial| instance.is_feasible(trial)));
        let mean = trials.iter().map(|trial| instance.value_of(trial)).sum::<f64>() / 2000.0;
        let ratio = rounding.guarantee().ratio().unwrap_or(f64::INFINITY);
        assert!(mean >= 0.9 * rounding.fractional_value() / ratio, "{scheme}, seed {seed}");
    }
}

#[test]
fn the_best_trial_is_the_same_on_any_number_of_threads() {
    let instance = instance(300, 1, 2);
    let point = point(&instance, Scheme::Sorted.polytope(), 2);
    let rounding = Rounding::new(&instance, &point, Scheme::Sorted).unwrap();
    let best = |threads, trials, work| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| rounding.best_of(trials, 7, &mut Budget::unlimited().work_limit(work)))
    };
    for (trials, work) in [(3000, u64::MAX), (u64::MAX, 1_000_000)] {
        assert_eq!(best(1, trials, work), best(3, trials, work));
    }
    assert!(instance.value_of(&best(2, 3000, u64::MAX)) > instance.value_of(&best(2, 1, u64::MAX)));
}
