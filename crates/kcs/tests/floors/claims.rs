//! No value, bound, verdict or conflict is ever wrong.

use kcs::core::Total;
use kcs::{Budget, Options, Problem, Selection, Status, UNLIMITED, Verdict, solve_problem};
use kcs_floors::{Settings, Solver};

use crate::cases::{Assignment, best_gain, can_hold, change, gain, small};

fn assert_bounds(problem: &Problem, bound: f64, best: &Total, seed: u64) {
    let bound = problem.sense().apply(bound);
    assert!(bound.is_finite() && Total::of(bound) >= *best, "{seed}");
}

#[test]
fn small_problems_agree_with_enumeration() {
    let mut infeasible = 0;
    for seed in 0..2000 {
        let problem = small(seed);
        let outcome = solve_problem(&problem, &Options::default().seed(seed)).unwrap();
        let Some(best) = best_gain(&problem) else {
            assert_eq!(outcome.verdict(), Verdict::Infeasible, "{seed}");
            assert!(!problem.is_feasible(outcome.nearest().unwrap()), "{seed}");
            let conflict = outcome.conflict();
            assert!(!can_hold(&problem, conflict), "{seed}");
            for at in 0..conflict.len() {
                let rest = [&conflict[..at], &conflict[at + 1..]].concat();
                assert!(can_hold(&problem, &rest), "{seed}");
            }
            infeasible += 1;
            continue;
        };
        let selection = outcome.selection().unwrap_or_else(|| panic!("{seed}"));
        assert!(problem.is_feasible(selection), "{seed}");
        assert_eq!(outcome.value(), Some(problem.value_of(selection)), "{seed}");
        assert_bounds(&problem, outcome.bound(), &best, seed);
        // Thirds that cancel leave a value of rounding error alone, which no float bound can meet.
        let (best, is_noise) = (best.to_f64(), best.to_f64().abs() < 1e-9);
        let missed = best - gain(&problem, selection).to_f64();
        assert!(missed <= 1e-9 * if is_noise { 1.0 } else { best.abs() }, "{seed}");
        assert!(is_noise || outcome.status() == Status::Optimal, "{seed}: {outcome:?}");
    }
    assert!((500..1500).contains(&infeasible), "{infeasible}");
}

/// The facade hands some of these to the packing solver, so this also asks the solver itself.
#[test]
fn a_solve_that_is_cut_short_claims_nothing_false() {
    for seed in 2000..3000 {
        let problem = small(seed);
        let budget = &mut Budget::unlimited().work_limit(1 << (seed % 22));
        let solver = Solver::new(&problem, &Selection::default(), budget);
        let finding = solver.solve(&Settings::default(), budget);
        assert!(finding.selection.iter().all(|it| problem.is_feasible(it)), "{seed}");
        match best_gain(&problem) {
            Some(best) => assert_bounds(&problem, finding.bound, &best, seed),
            None => assert!(finding.bound.is_finite() || !can_hold(&problem, &finding.conflict)),
        }
    }
}

#[test]
fn assignments_agree_with_dynamic_programming() {
    let mut infeasible = 0;
    for seed in 0..40 {
        let assignment = Assignment::new(18, 3, 0.5 + 0.01 * seed as f64, seed);
        let problem = assignment.builder().build().unwrap();
        let outcome = solve_problem(&problem, &Options::default().threads(2)).unwrap();
        assert_eq!(outcome.value(), assignment.optimum(), "{seed}");
        assert_eq!(outcome.bound(), assignment.optimum().unwrap_or(f64::INFINITY), "{seed}");
        infeasible += usize::from(outcome.verdict() == Verdict::Infeasible);
    }
    assert!((3..30).contains(&infeasible), "{infeasible}");
}

#[test]
fn many_copies_are_counted_exactly() {
    let fewest = |coins: &[f64], amount| {
        let outcome = solve_problem(&change(coins, amount), &Options::default()).unwrap();
        (outcome.verdict(), outcome.value())
    };
    assert_eq!(fewest(&[6.0, 9.0, 20.0], 43.0), (Verdict::Infeasible, None));
    assert_eq!(fewest(&[0.06, 0.09, 0.2], 0.44), (Verdict::Feasible, Some(4.0)));
    assert_eq!(fewest(&[1.0, 5.0, 25.0], 1e9 + 7.0), (Verdict::Feasible, Some(4e7 + 3.0)));
    assert_eq!(fewest(&[4.0, 6.0], 1e15 + 1.0), (Verdict::Infeasible, None));
    // More copies than floats can count are needed: there is no answer, but no false proof.
    assert_eq!(fewest(&[1.0], 1e17).0, Verdict::Unknown);
}

#[test]
fn copies_past_64_bits_are_refused_and_get_no_false_bound() {
    let with_size = |size: f64, capacity: f64| {
        let mut builder = Problem::builder();
        let (room, need) = (builder.at_most(capacity).id(), builder.at_least(1.0).id());
        builder.item(1.0, [(room, size)]).name("dust").max(UNLIMITED);
        builder.item(0.0, [(need, 1.0)]);
        builder.build().unwrap()
    };
    let options = Options::default().work_limit(100_000);
    for (size, capacity, copies) in [(1e-6, 1e15, 1e21), (1e-320, 1e-299, 1e21), (1.0, 2e19, 2e19)]
    {
        let problem = with_size(size, capacity);
        let error = solve_problem(&problem, &options).unwrap_err();
        assert!(error.to_string().contains("copies of item \"dust\""), "{error}");
        let budget = &mut Budget::unlimited().work_limit(100_000);
        let solver = Solver::new(&problem, &Selection::default(), budget);
        assert!(solver.solve(&Settings::default(), budget).bound >= copies);
    }
    for (size, capacity, copies) in [(1.0, 1.8e19, 1.8e19), (3e-321, 9e-321, 3.0)] {
        let bound = solve_problem(&with_size(size, capacity), &options).unwrap().bound();
        assert!(copies <= bound && bound < 1.001 * copies, "{bound}");
    }
}
