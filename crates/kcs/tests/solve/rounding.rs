//! The paper's algorithms alone.

use kcs::gaps::Workload;
use kcs::{Options, Scheme, Stage};

#[test]
fn each_scheme_alone_meets_its_ratio() {
    let instance = Workload::Mixed.generate(600, 1).unwrap();
    let improved = kcs::solve(&instance, &Options::default().work_limit(3_000_000)).unwrap();
    for scheme in [Scheme::Strawman, Scheme::Simple, Scheme::Sorted, Scheme::LargeCapacity] {
        let answer =
            kcs::solve(&instance, &Options::default().rounding(scheme).improve(false)).unwrap();
        assert!(instance.is_feasible(answer.selection()), "{scheme}");
        assert_eq!(answer.ratio(), scheme.guarantee(&instance).ratio().unwrap_or(f64::INFINITY));
        assert!(answer.fractional_value() > 0.999 * answer.bound(), "{scheme}");
        assert!(answer.value() >= answer.fractional_value() / answer.ratio(), "{scheme}");
        assert!(0.0 < answer.value() && answer.value() < 0.7 * improved.value(), "{scheme}");
        let stages: Vec<_> = answer.stages().iter().map(|step| step.stage).collect();
        assert_eq!(stages, [Stage::Relaxation, Stage::Rounding]);
    }
}
