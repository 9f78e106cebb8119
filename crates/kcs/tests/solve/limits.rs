//! Limits, starts, observers and repeatability.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use kcs::gaps::Workload;
use kcs::{Error, Instance, Observer, Options, Progress, Selection, Stage, Status};

fn instance() -> Instance {
    Workload::Mixed.generate(1500, 3).unwrap()
}

fn brief<'a>() -> Options<'a> {
    Options::default().threads(2).work_limit(8_000_000)
}

#[test]
fn counted_work_repeats_exactly() {
    for workload in [Workload::Mixed, Workload::Rides, Workload::Ads] {
        let instance = workload.generate(1500, 3).unwrap();
        let [first, second] = [(); 2].map(|()| kcs::solve(&instance, &brief().seed(5)).unwrap());
        assert_eq!(first.selection(), second.selection());
        assert_eq!((first.bound(), first.prices()), (second.bound(), second.prices()));
    }
}

#[test]
fn each_limit_is_a_status_with_an_answer() {
    let (instance, cancelled) = (instance(), AtomicBool::new(true));
    for (options, status) in [
        (Options::default().time_limit(Duration::ZERO), Status::TimeLimit),
        (Options::default().work_limit(0), Status::WorkLimit),
        (Options::default().gap(0.5), Status::GapLimit),
        (Options::default().observer(&cancelled), Status::Cancelled),
        (Options::default(), Status::Finished),
    ] {
        let answer = kcs::solve(&instance, &options).unwrap();
        assert_eq!(answer.status(), status);
        assert!(instance.is_feasible(answer.selection()));
        assert!(answer.value() < answer.bound() && answer.bound().is_finite());
        assert_eq!(answer.prices().len(), instance.constraint_count());
    }
}

#[test]
fn the_answer_is_never_worse_than_the_start() {
    let instance = instance();
    let good = kcs::solve(&instance, &brief()).unwrap();
    for work in [0, 100_000, 1_000_000] {
        let options = Options::default().work_limit(work).start(good.selection().clone());
        assert!(kcs::solve(&instance, &options).unwrap().value() >= good.value());
    }
}

#[test]
fn bad_options_are_errors() {
    let instance = instance();
    let everything = Options::default().start(Selection::from_iter(instance.items()));
    assert!(matches!(kcs::solve(&instance, &everything), Err(Error::InfeasibleStart(_))));
    let nonsense = Options::default().gap(f64::NAN);
    assert!(matches!(kcs::solve(&instance, &nonsense), Err(Error::InvalidGap(_))));
}

#[test]
fn the_observer_hears_each_improvement() {
    let (instance, heard) = (instance(), Mutex::new(Vec::new()));
    let observer = |progress: &Progress<'_>| {
        assert_eq!(instance.value_of(progress.selection.unwrap()), progress.value);
        heard.lock().unwrap().push((progress.value, progress.bound));
    };
    let answer = kcs::solve(&instance, &brief().observer(&observer)).unwrap();
    let heard = heard.into_inner().unwrap();
    assert!(heard.is_sorted_by(|a, b| a.0 <= b.0 && a.1 >= b.1));
    assert_eq!(heard.last(), Some(&(answer.value(), answer.bound())));
}

#[test]
fn cancelling_in_any_stage_leaves_a_real_answer() {
    struct CancelAt(Stage, AtomicBool);
    impl Observer for CancelAt {
        fn progress(&self, progress: &Progress<'_>) {
            self.1.fetch_or(progress.stage == self.0, Ordering::Relaxed);
        }
        fn is_cancelled(&self) -> bool {
            self.1.is_cancelled()
        }
    }
    let instance = instance();
    for stage in [Stage::Relaxation, Stage::Greedy, Stage::Rounding, Stage::Presolve, Stage::Search]
    {
        let observer = CancelAt(stage, AtomicBool::new(false));
        let options = Options::default().time_limit(Duration::MAX).observer(&observer);
        let answer = kcs::solve(&instance, &options).unwrap();
        assert_eq!(answer.status(), Status::Cancelled, "{stage}");
        assert!(answer.value() > 0.0 && instance.is_feasible(answer.selection()), "{stage}");
    }
}
