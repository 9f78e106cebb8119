//! The ratios, against values worked out separately.

use kcs_core::Instance;
use kcs_round::{Error, Guarantee, Scheme};

use crate::cases::instance;

#[test]
fn sorted_ratios_match_the_table() {
    for (k, alpha, ratio, digit) in [
        (1, 3.87, 7.24, 0.01),
        (2, 2.80, 11.60, 0.01),
        (3, 2.42, 15.74, 0.01),
        (5, 2.08, 23.67, 0.01),
        (10, 1.79, 42.47, 0.01),
        (100, 1.34, 341.1, 0.1),
        (10_000, 1.08, 28740.0, 10.0),
    ] {
        let guarantee = Guarantee::new(Scheme::Sorted, k, 1);
        assert!((guarantee.alpha() - alpha).abs() <= 0.005, "{guarantee:?}");
        assert!((guarantee.ratio().unwrap() - ratio).abs() <= digit / 2.0, "{guarantee:?}");
    }
}

#[test]
fn theorem_2_9_the_sorted_ratio_tends_to_e_k() {
    let paper = |k| Guarantee::new(Scheme::Sorted, k, 1).with_alpha(1.0).unwrap().ratio();
    assert_eq!((paper(1), paper(2)), (None, None));
    assert!((paper(1_000_000_000).unwrap() / 1e9 - std::f64::consts::E).abs() < 0.01);
}

#[test]
fn large_capacity_ratios_match_the_table() {
    let ratio = |k, slack| Guarantee::new(Scheme::LargeCapacity, k, slack).ratio();
    for (k, slack, expected) in
        [(10, 2, 81.21), (10, 5, 29.10), (100, 10, 23.98), (3, 1 << 59, 10.87)]
    {
        assert!((ratio(k, slack).unwrap() - expected).abs() <= 0.005);
    }
    assert_eq!(ratio(1, 1), None);
}

#[test]
fn the_best_scheme_has_the_least_ratio() {
    for (k, slack) in (0..40).flat_map(|k| (1..12).map(move |slack| (k, slack))) {
        let best = Guarantee::best(k, slack).ratio().unwrap();
        let ratios = Scheme::ALL.iter().filter_map(|&s| Guarantee::new(s, k, slack).ratio());
        assert_eq!(best, ratios.fold(f64::INFINITY, f64::min));
    }
}

#[test]
fn copies_add_one_and_no_constraints_lose_nothing() {
    let copies = instance(10, 5, 1);
    assert_eq!(
        Scheme::Simple.guarantee(&copies).ratio(),
        Some(8.0 * copies.sparsity() as f64 + 1.0)
    );
    let empty = Instance::builder().build().unwrap();
    assert_eq!(Scheme::best(&empty).guarantee(&empty).ratio(), Some(1.0));
}

#[test]
fn bad_alphas_and_names_are_refused() {
    for alpha in [f64::NAN, f64::INFINITY, -1.0, 0.2] {
        let result = Guarantee::new(Scheme::Sorted, 4, 1).with_alpha(alpha);
        assert!(matches!(result, Err(Error::InvalidAlpha { least: 0.25, .. })));
    }
    assert!(Scheme::ALL.iter().all(|scheme| scheme.to_string().parse() == Ok(*scheme)));
    assert!("sort".parse::<Scheme>().unwrap_err().to_string().contains("simple, sorted"));
}
