use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use kcs_core::{Budget, Progress, Stage, Status};

#[test]
fn the_extremes_of_a_limit_are_limits_too() {
    let mut none = Budget::unlimited().time_limit(Duration::ZERO);
    assert!(!none.spend(0));
    assert_eq!((none.status(), none.used()), (Some(Status::TimeLimit), 1.0));
    let mut endless = Budget::unlimited().time_limit(Duration::MAX);
    assert!(endless.spend(1 << 60));
    assert_eq!((endless.status(), endless.used()), (None, 0.0));
    assert_eq!(Budget::unlimited().work_limit(9).portion(f64::NAN).work_left(), Some(0));
}

#[test]
fn cancelling_reaches_a_portion() {
    let cancelled = AtomicBool::new(false);
    let mut part = Budget::unlimited().observer(&cancelled).portion(0.5);
    assert!(part.spend(1));
    cancelled.store(true, Ordering::Relaxed);
    assert!(!part.spend(1 << 20));
    assert_eq!(part.status(), Some(Status::Cancelled));
}

#[test]
fn only_the_whole_budget_reports() {
    let heard = Mutex::new(Vec::new());
    let observer = |progress: &Progress<'_>| heard.lock().unwrap().push(progress.value);
    let budget = Budget::unlimited().observer(&observer);
    budget.report(Stage::Search, 1.0, 3.0, None);
    budget.portion(1.0).report(Stage::Search, 2.0, 3.0, None);
    assert_eq!(*heard.lock().unwrap(), [1.0]);
}
