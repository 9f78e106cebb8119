//! Limits, starts, observers and prices.

use std::sync::Mutex;

use kcs::{
    ConstraintId, Error, Instance, Options, Problem, Progress, Selection, Status, Verdict,
    solve_problem,
};

use crate::cases::Assignment;

fn tight() -> Problem {
    Assignment::new(100, 6, 0.8, 1).builder().build().unwrap()
}

#[test]
fn a_packing_program_gets_the_answer_of_solve() {
    let mut builder = Problem::builder();
    let room = builder.minimize().constant(100.0).at_most(10.0).id();
    builder.item(-7.0, [(room, 6.0)]);
    builder.item(-5.0, [(room, 5.0)]).max(2);
    let problem = builder.build().unwrap();
    let instance: &Instance = problem.as_packing().unwrap();
    let answer = kcs::solve(instance, &Options::default()).unwrap();
    let outcome = solve_problem(&problem, &Options::default()).unwrap();
    assert_eq!(outcome.selection(), Some(answer.selection()));
    assert_eq!((outcome.value(), outcome.bound()), (Some(90.0), 90.0));
}

#[test]
fn without_work_the_verdict_is_unknown_and_the_bound_holds() {
    let assignment = Assignment::new(18, 3, 0.8, 1);
    let (problem, optimum) = (assignment.builder().build().unwrap(), assignment.optimum().unwrap());
    let within = |work| solve_problem(&problem, &Options::default().work_limit(work)).unwrap();
    let outcome = within(0);
    assert_eq!((outcome.verdict(), outcome.status()), (Verdict::Unknown, Status::WorkLimit));
    assert_eq!((outcome.selection(), outcome.gap()), (None, None));
    assert!((0.0..=optimum).contains(&outcome.bound()), "{outcome:?}");

    // With more work the bound rises to the optimum of dynamic programming, and never past it.
    let bounds: Vec<f64> = (4..26).map(|bits| within(1 << bits).bound()).collect();
    assert!(bounds.iter().all(|&bound| bound <= optimum), "{bounds:?} against {optimum}");
    assert!(bounds.iter().any(|&bound| 0.9 * optimum < bound && bound < optimum), "{bounds:?}");
    assert_eq!(bounds.last(), Some(&optimum));
}

#[test]
fn runs_repeat_and_a_start_is_kept() {
    let (problem, options) = (tight(), Options::default().threads(2).work_limit(8_000_000));
    let [first, second] = [(); 2].map(|()| solve_problem(&problem, &options).unwrap());
    assert_eq!((first.selection(), first.bound()), (second.selection(), second.bound()));
    assert!(first.gap().unwrap() < 0.005, "{first:?}");

    let start = first.selection().unwrap().clone();
    let resumed = solve_problem(&problem, &options.clone().start(start).work_limit(0)).unwrap();
    assert_eq!(resumed.value(), first.value());
    let error = solve_problem(&problem, &options.start(Selection::from_dense(&[1]))).unwrap_err();
    assert!(matches!(&error, Error::InfeasibleStart(why) if why.contains("short of its floor")));
}

#[test]
fn an_observer_hears_of_costs_until_the_gap_is_met() {
    let (problem, heard) = (tight(), Mutex::new(Vec::new()));
    let observer = |progress: &Progress<'_>| {
        let value = progress.selection.map_or(f64::INFINITY, |it| problem.value_of(it));
        assert!(progress.selection.is_none_or(|it| problem.is_feasible(it)));
        assert!(value == progress.value && progress.bound <= value);
        heard.lock().unwrap().push(value);
    };
    let outcome =
        solve_problem(&problem, &Options::default().gap(0.05).observer(&observer)).unwrap();
    assert_eq!(outcome.status(), Status::GapLimit);
    let heard = heard.into_inner().unwrap();
    assert!(heard.is_sorted_by(|a, b| a >= b) && heard.last().copied() == outcome.value());
}

#[test]
fn a_conflict_is_found_among_many_harmless_constraints() {
    let mut builder = Assignment::new(300, 10, 1.0, 2).builder();
    let rooms = [3.0, 3.0].map(|capacity| builder.at_most(capacity).id());
    let mut culprits = rooms.to_vec();
    for _ in 0..3 {
        let guest = builder.exactly(1.0).id();
        rooms.iter().for_each(|&room| _ = builder.item(1.0, [(guest, 1.0), (room, 2.0)]));
        culprits.push(guest);
    }
    let outcome = solve_problem(&builder.build().unwrap(), &Options::default()).unwrap();
    assert_eq!((outcome.verdict(), outcome.conflict()), (Verdict::Infeasible, &culprits[..]));
}

#[test]
fn prices_have_the_sign_of_the_change_in_cost() {
    let mut builder = Problem::builder();
    builder.minimize();
    let [need, room, idle]: [ConstraintId; 3] =
        [builder.at_least(5.0).id(), builder.at_most(0.4).id(), builder.at_most(900.0).id()];
    builder.item(2.0, [(need, 0.5), (room, 0.1)]).max(20);
    builder.item(2.5, [(need, 0.5), (room, 0.1)]).max(20);
    builder.item(3.0, [(need, 0.5), (idle, 1.0)]).max(20);
    let outcome = solve_problem(&builder.build().unwrap(), &Options::default()).unwrap();
    assert_eq!(outcome.value(), Some(26.0));
    let is_near = |(price, wanted): (&f64, f64)| (price - wanted).abs() < 1e-9;
    assert!(outcome.prices().iter().zip([6.0, -10.0, 0.0]).all(is_near), "{outcome:?}");
}
