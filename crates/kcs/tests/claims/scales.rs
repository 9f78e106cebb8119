//! Values from the least float to the largest, against enumeration in exact decimals.

use kcs::core::Total;
use kcs::submod::Objective;
use kcs::{Error, Instance, Options, Problem, Status, solve_problem};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

const EXPONENTS: [i32; 12] = [-323, -321, -315, -309, -305, -280, -150, -20, 0, 34, 150, 297];
const CAPACITY: u32 = 20;

/// The values and sizes of a knapsack. The values are short, or of 17 digits, or of two scales.
fn items(seed: u64) -> Vec<(f64, u32)> {
    let random = &mut Pcg64::seed_from_u64(seed);
    let mut exponents = [0; 2].map(|_| *EXPONENTS.choose(random).unwrap());
    exponents[1] = exponents[usize::from(seed.is_multiple_of(5))];
    let (divisor, least) = ([1.0, 3.0, 7.0][seed as usize % 3], [1, -9][seed as usize % 2]);
    let item = |_| {
        let digits = f64::from(random.random_range(least..20)) / divisor;
        let value = format!("{digits}e{}", exponents.choose(random).unwrap());
        (value.parse().unwrap(), random.random_range(1..10))
    };
    (0..7).map(item).collect()
}

fn optimum(items: &[(f64, u32)], floor: u32) -> Option<Total> {
    let chosen = |set: usize| (0..items.len()).filter(move |i| set >> i & 1 == 1).map(|i| items[i]);
    let fits = |&set: &usize| (floor..=CAPACITY).contains(&chosen(set).map(|it| it.1).sum());
    let sets = (0..1 << items.len()).filter(fits);
    sets.map(|set| chosen(set).map(|it| Total::of(it.0)).sum()).max()
}

#[test]
fn linear_values_of_any_scale_get_true_claims() {
    let (mut feasible, mut proven) = (0, 0);
    for (seed, floor) in (0..150).flat_map(|seed| [0, 1, 18].map(|floor| (seed, floor))) {
        let items = items(seed);
        let Some(optimum) = optimum(&items, floor) else { continue };
        let mut builder = Problem::builder();
        let row = builder.between(floor.into(), CAPACITY.into()).id();
        items.iter().for_each(|&(value, size)| _ = builder.item(value, [(row, size.into())]));
        let problem = builder.build().unwrap();
        let outcome = solve_problem(&problem, &Options::default().work_limit(300_000));
        let context = format!("{items:?} from {floor}: {outcome:?}");
        let outcome = outcome.expect(&context);
        let value = problem.exact_value_of(outcome.selection().expect(&context));
        assert!(Total::of(outcome.bound()) >= optimum, "{context}");
        if outcome.status() == Status::Optimal {
            let missed = (optimum - value.clone()).shifted(9);
            assert!(missed <= value.clone().max(-value), "{context}");
            proven += 1;
        }
        feasible += 1;
    }
    assert!(proven * 10 > feasible * 9, "{proven} of {feasible}");
}

#[test]
fn a_submodular_objective_is_solved_or_refused_for_its_scale() {
    for seed in (0..200).step_by(2) {
        let items = items(seed);
        let mut builder = Instance::builder();
        let row = builder.constraint(CAPACITY.into()).id();
        items.iter().for_each(|&(_, size)| _ = builder.item(0.0, [(row, size.into())]));
        let (instance, values) = (builder.build().unwrap(), items.iter().map(|it| it.0));
        let reach = Objective::coverage(values.clone().collect(), (0..7).map(|at| [at])).unwrap();
        let answer = kcs::maximize(&instance, &reach, &Options::default());
        let total: f64 = values.sum();
        if 0.0 < total && total < 1e-300 {
            assert!(matches!(answer, Err(Error::TinyObjective(_))), "{items:?}: {answer:?}");
            continue;
        } else if total > 1e290 {
            assert!(matches!(answer, Err(Error::Objective(_))), "{items:?}: {answer:?}");
            continue;
        }
        let (answer, optimum) = (answer.unwrap(), optimum(&items, 0).unwrap());
        assert!(Total::of(answer.bound()) >= optimum, "{items:?}: {answer:?}");
        assert_eq!(answer.status(), Status::Optimal, "{items:?}");
        assert!((answer.value() / optimum.to_f64() - 1.0).abs() < 1e-12, "{items:?}: {answer:?}");
    }
}
