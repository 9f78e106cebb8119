//! Points outside the polytope, and points on its very edge.

use kcs_core::{Budget, Instance, UNLIMITED};
use kcs_round::{Rounding, Scheme};

use crate::cases::knapsack;

#[test]
fn a_point_outside_is_refused_by_name() {
    let instance = knapsack(1.0, [0.6, 0.6, 2.0]);
    let message =
        |point: &[f64], scheme| Rounding::new(&instance, point, scheme).unwrap_err().to_string();
    assert!(message(&[0.5], Scheme::Simple).contains("has 3 items"));
    assert!(message(&[f64::NAN, 0.0, 0.0], Scheme::Simple).contains("\"x0\""));
    assert!(message(&[0.0, -0.1, 0.0], Scheme::Simple).contains("between 0 and 1"));
    assert!(message(&[0.0, 0.0, 0.1], Scheme::Simple).contains("does not fit"));
    assert!(message(&[1.0, 1.0, 0.0], Scheme::Simple).contains("\"van\", over its capacity 1"));
    assert!(message(&[0.8, 0.8, 0.0], Scheme::Sorted).contains("strengthened"));
    assert!(Rounding::new(&instance, &[0.8, 0.8, 0.0], Scheme::Simple).is_ok());
    assert!(Rounding::new(&instance, &[1.0 + 1e-9, -1e-12, 1e-12], Scheme::Sorted).is_ok());
}

#[test]
fn whole_copies_fit_exactly_when_the_point_barely_does_not() {
    let mut builder = Instance::builder();
    let disk = builder.constraint(1e17).id();
    builder.item(1.0, [(disk, 1e17)]);
    builder.item(1.0, [(disk, 1.0)]).max(UNLIMITED);
    let instance = builder.build().unwrap();
    let rounding = Rounding::new(&instance, &[1.0, 1e8], Scheme::Sorted).unwrap();
    let selection = rounding.derandomize(&mut Budget::unlimited()).unwrap();
    assert!(instance.is_feasible(&selection));
    assert!(instance.value_of(&selection) > 0.9999e8);
}
