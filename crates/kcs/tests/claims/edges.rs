//! Single programs, each at one edge of the numbers.

use kcs::gaps::Workload;
use kcs::submod::Objective;
use kcs::{Answer, Error, ItemId, Options, Selection, Status, UNLIMITED};

use crate::oracle::Program;

fn knapsack(items: &[(f64, f64)], capacity: f64) -> Program {
    let (values, sizes) = items.iter().copied().unzip();
    Program { values, max: vec![1; items.len()], rows: vec![(sizes, capacity)] }
}

fn claim(answer: &Answer) -> (f64, f64, Status) {
    (answer.value(), answer.bound(), answer.status())
}

fn solve(program: &Program, options: &Options<'_>) -> (f64, f64, Status) {
    claim(&kcs::solve(&program.instance(), options).unwrap())
}

#[test]
fn the_last_digit_decides_what_fits() {
    for (second, third, optimum) in [
        (0.30000000000000004, 0.6999999999999999, 3.0),
        (0.30000000000000004, 0.7, 2.0),
        (0.12345678901234568, 0.8765432109876543, 3.0),
        (0.1234567890123458, 0.8765432109876543, 2.0),
    ] {
        let program = knapsack(&[(1.0, 99.0), (1.0, second), (1.0, third)], 100.0);
        assert_eq!(solve(&program, &Options::default()), (optimum, optimum, Status::Optimal));
    }
}

#[test]
fn a_start_that_fits_only_as_written_is_kept() {
    let items = [(1.0, 999.0), (1.0, 0.12345678901234568), (1.0, 0.8765432109876543)];
    let instance = knapsack(&items, 1000.0).instance();
    let options = Options::default().start(instance.items().collect()).work_limit(0);
    assert_eq!(claim(&kcs::solve(&instance, &options).unwrap()), (3.0, 3.0, Status::Optimal));
}

#[test]
fn a_weight_does_not_hide_small_values() {
    let program = knapsack(&[(1e15, 0.0), (700.0, 6.0), (500.0, 5.0), (500.0, 5.0)], 10.0);
    let optimum = 1e15 + 1000.0;
    let options = Options::default().offset(-optimum);
    assert_eq!(solve(&program, &options), (optimum, optimum, Status::Optimal));

    let program = knapsack(&[(0.0, 0.0), (0.0, 6.0), (0.0, 5.0), (0.0, 5.0)], 10.0);
    let reach = Objective::coverage(vec![1e10, 7.5, 5.0, 5.0], [[0], [1], [2], [3]]).unwrap();
    let answer = kcs::maximize(&program.instance(), &reach, &Options::default()).unwrap();
    assert_eq!(claim(&answer), (1e10 + 10.0, 1e10 + 10.0, Status::Optimal));
}

#[test]
fn a_weight_costs_the_search_nothing_of_the_small_values() {
    let plain = Workload::Mixed.generate(300, 1).unwrap();
    let first = plain.items().find(|&item| plain.max_alone(item) > 0).unwrap();
    let rest_with = |weight: f64| {
        let mut values = plain.values().to_vec();
        values[first.index()] = weight;
        let options = Options::default().threads(1).work_limit(5_000_000);
        let answer = kcs::solve(&plain.with_values(values).unwrap(), &options).unwrap();
        assert!(answer.selection().contains(first));
        plain.value_of(&answer.selection().iter().filter(|&(item, _)| item != first).collect())
    };
    assert!(rest_with(1e24) > 0.98 * rest_with(plain.trivial_bound()));
}

#[test]
fn the_tolerance_stays_in_the_bound_and_is_judged_with_the_offset() {
    let third = 1e9 / 3.0;
    let program = knapsack(&[(third, 6.0), (third / 1.7, 5.0), (third / 1.9, 5.0)], 10.0);
    let answer = kcs::solve(&program.instance(), &Options::default()).unwrap();
    assert_eq!((answer.status(), answer.is_exact()), (Status::Optimal, false));
    assert!(answer.bound() > answer.value() && answer.gap() < 2e-12);
    let cancelling = Options::default().offset(-answer.value());
    assert_eq!(solve(&program, &cancelling).2, Status::Finished);
}

#[test]
fn a_large_value_is_the_sum_of_the_decimals() {
    let program = Program { max: vec![3, 1], ..knapsack(&[(2e34, 1.0), (1.0, 6.0)], 6.0) };
    let answer = kcs::solve(&program.instance(), &Options::default()).unwrap();
    assert_eq!((answer.value(), answer.status()), (6e34, Status::Optimal));
    assert_eq!(answer.stages().last().unwrap().value, 6e34);
}

#[test]
fn a_loss_in_the_start_is_not_rounded_away() {
    let instance = knapsack(&[(10.0, 1.0), (-0.3, 1.0)], 2.0).instance();
    let options = Options::default().start(instance.items().collect());
    assert_eq!(claim(&kcs::solve(&instance, &options).unwrap()), (10.0, 10.0, Status::Optimal));
}

#[test]
fn copies_are_counted_past_a_float_and_refused_past_64_bits() {
    let unlimited = |size| Program { max: vec![UNLIMITED], ..knapsack(&[(1.0, size)], 1e17) };
    let answer = kcs::solve(&unlimited(9.0).instance(), &Options::default()).unwrap();
    let all = Selection::from_iter([(ItemId::new(0), 11_111_111_111_111_111)]);
    assert_eq!((answer.selection(), answer.status()), (&all, Status::Optimal));
    let error = kcs::solve(&unlimited(1e-9).instance(), &Options::default()).unwrap_err();
    assert!(error.to_string().contains("copies of item \"x0\""), "{error}");
}

#[test]
fn an_oracle_that_is_not_submodular_gets_no_proof() {
    let instance = knapsack(&[(0.0, 1.0); 30], 5.0).instance();
    let synergy = |items: &[ItemId]| (items.len() as f64).powi(2);
    let result = kcs::maximize(&instance, &synergy, &Options::default().threads(1));
    assert!(matches!(result, Err(Error::Unsound(_))), "{result:?}");
}
