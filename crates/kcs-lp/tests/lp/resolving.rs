//! Changing a program and solving it again.

use kcs_core::{Budget, Instance, ItemId, Status, UNLIMITED};
use kcs_lp::{Error, Options, Relaxation, Solver};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::cases::*;

#[test]
fn ranges_are_refused_exactly_when_nothing_fits_them() {
    for seed in 0..400 {
        let (instance, rng) = (tiny(seed), &mut Pcg64Mcg::seed_from_u64(seed));
        let options = Options::default().engine(ENGINES[seed as usize / 3 % 3]);
        let mut solver = Solver::new(&instance, &options);
        let mut ranges = vec![0..=UNLIMITED; instance.item_count()];
        for _ in 0..instance.item_count() {
            let item = rng.random_range(0..ranges.len());
            let (low, high) = (rng.random_range(0..3), rng.random_range(0..4));
            let before = std::mem::replace(&mut ranges[item], low..=high);
            let optimum = optimum(&instance, |i, copies| ranges[i.index()].contains(&copies));
            assert_eq!(solver.set_range(ItemId::new(item), low, high).is_ok(), optimum.is_some());
            let Some(optimum) = optimum else {
                ranges[item] = before;
                continue;
            };
            let solution = solver.solve(&mut Budget::unlimited());
            assert_consistent(&instance, Relaxation::Strengthened, &solution);
            assert!(solution.bound() >= optimum, "seed {seed}");
            for (range, copies) in ranges.iter().zip(solution.point()) {
                assert!((*range.start() as f64..=*range.end() as f64).contains(copies));
            }
        }
    }
}

#[test]
fn new_values_give_what_a_fresh_solver_gives() {
    let instance = sparse(2, 600, 150, 90, 100);
    let expected = solve(&instance, Options::default()).value();
    let mut solver = Solver::new(&instance, &Options::default());
    for scale in [0.0, 1e-9, 1e12, 1.0] {
        let values: Vec<_> = instance.values().iter().map(|value| value * scale).collect();
        solver.set_values(&values).unwrap();
        assert_close(solver.solve(&mut Budget::unlimited()).value(), expected * scale, 2e-4);
    }
}

#[test]
fn a_warm_start_saves_work() {
    let instance = sparse(3, 2000, 500, 90, 100);
    let (cold, warm) = (&mut Budget::unlimited(), &mut Budget::unlimited());
    let first = kcs_lp::solve(&instance, &Options::default(), cold);
    let mut solver = Solver::new(&instance, &Options::default());
    solver.warm_start_from(&first);
    assert_close(solver.solve(warm).bound(), first.bound(), 1e-4);
    assert!(10 * warm.spent() < cold.spent());
    solver.warm_start(&[f64::NAN, -1.0, f64::INFINITY], &[f64::MAX, f64::NAN, -1.0]);
    assert_close(solver.solve(warm).bound(), first.bound(), 1e-4);
}

#[test]
fn bad_changes_name_their_item() {
    let mut builder = Instance::builder();
    let bag = builder.constraint(3.0).name("bag").id();
    let tent = builder.item(1.0, [(bag, 2.0)]).name("tent").max(5).id();
    builder.item(0.0, []).name("air").max(UNLIMITED);
    let instance = builder.build().unwrap();
    let mut solver = Solver::new(&instance, &Options::default());
    let message = solver.fix(tent, 2).unwrap_err().to_string();
    assert_eq!(message, r#"2 copies of item "tent" would overload constraint "bag""#);
    assert_eq!(solver.fix(ItemId::new(2), 0), Err(Error::UnknownItem { index: 2 }));
    assert_eq!(solver.set_values(&[1.0]), Err(Error::ValueCount { found: 1, items: 2 }));
    assert_eq!(solver.set_values(&[1.0, 1.0]), Err(Error::Unlimited { item: "air".into() }));
    assert!(matches!(solver.set_values(&[f64::NAN, 0.0]), Err(Error::InvalidValue { .. })));
    assert_eq!(solver.solve(&mut Budget::unlimited()).point(), [1.0, 0.0]);
}

#[test]
fn the_smallest_instalments_still_reach_the_gap() {
    let instance = sparse(5, 600, 150, 90, 100);
    let mut solver = Solver::new(&instance, &Options::default().gap(0.1));
    let mut bound = solver.solve(&mut Budget::unlimited()).bound();
    solver.set_gap(1e-3);
    let reached = (0..2000).any(|_| {
        let solution = solver.solve(&mut Budget::unlimited().work_limit(1));
        assert!(solution.bound() <= bound);
        bound = solution.bound();
        solution.gap() <= 1e-3
    });
    assert!(reached);
}

#[test]
fn fixed_items_cost_nothing_in_a_step() {
    let instance = sparse(6, 4000, 200, 90, 100);
    let work = |free: usize| {
        let mut solver = Solver::new(&instance, &Options::default());
        instance.items().skip(free).for_each(|item| solver.fix(item, 0).unwrap());
        let budget = &mut Budget::unlimited();
        assert!(solver.solve(budget).gap() <= 1e-4);
        budget.spent()
    };
    assert!(2 * work(100) < work(4000));
}

#[test]
fn a_gap_that_cannot_close_ends_the_solve() {
    // The values cancel, so the margin for rounding is all of the bound.
    let mut builder = Instance::builder();
    let items = [1.0, -1.0].map(|value| builder.item(value, []).id());
    let instance = builder.build().unwrap();
    let mut solver = Solver::new(&instance, &Options::default());
    items.into_iter().for_each(|item| solver.fix(item, 1).unwrap());
    let solution = solver.solve(&mut Budget::unlimited());
    assert_eq!((solution.status(), solution.value()), (Status::Finished, 0.0));
    assert!(solution.bound() < 1e-12);
}
