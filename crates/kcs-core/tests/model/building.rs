use kcs_core::{Columns, ConstraintId, Error, Instance, ItemId, Selection, UNLIMITED};

fn one_item(value: f64, size: f64, capacity: f64, max: u64) -> Result<Instance, Error> {
    let mut builder = Instance::builder();
    let cpu = builder.constraint(capacity).name("cpu").id();
    builder.item(value, [(cpu, size)]).name("web").max(max);
    builder.build()
}

#[test]
fn bad_numbers_are_refused_by_name() {
    for bad in [f64::NAN, f64::INFINITY, -1.0] {
        let size = one_item(1.0, bad, 1.0, 1).unwrap_err().to_string();
        assert!(size.contains("web") && size.contains("cpu"), "{size}");
        let capacity = one_item(1.0, 1.0, bad, 1).unwrap_err();
        assert!(
            matches!(capacity, Error::InvalidCapacity { constraint, .. } if constraint == "cpu")
        );
    }
    let value = one_item(f64::NAN, 1.0, 1.0, 1).unwrap_err();
    assert!(matches!(value, Error::InvalidValue { item, .. } if item == "web"));
    assert_eq!(one_item(1.0, 0.0, 1.0, UNLIMITED), Err(Error::Unlimited { item: "web".into() }));
    assert_eq!(one_item(1e300, 1.0, 9.0, 9), Err(Error::ValueOverflow { item: "web".into() }));
}

#[test]
fn odd_but_meaningful_instances_are_accepted() {
    assert_eq!(Instance::builder().build().unwrap().trivial_bound(), 0.0);
    for (value, size, capacity, max) in
        [(1.0, 1.0, 0.0, 1), (1.0, 2.0, 1.0, 1), (0.0, 0.0, 1.0, UNLIMITED), (-1.0, 1.0, 1.0, 1)]
    {
        assert_eq!(one_item(value, size, capacity, max).unwrap().trivial_bound(), 0.0);
    }
    assert_eq!(one_item(2.0, 0.3, 1.0, UNLIMITED).unwrap().trivial_bound(), 6.0);
}

#[test]
fn bad_entries_and_names_are_refused() {
    let mut builder = Instance::builder();
    let cpu = builder.constraint(1.0).name("cpu").id();
    let mut unknown = builder.clone();
    unknown.item(1.0, [(ConstraintId::new(7), 1.0)]);
    assert_eq!(unknown.build(), Err(Error::UnknownConstraint { item: "x0".into(), index: 7 }));
    let mut repeated = builder.clone();
    repeated.item(1.0, [(cpu, 0.0), (cpu, 1.0)]);
    assert!(matches!(repeated.build(), Err(Error::RepeatedEntry { .. })));
    builder.constraint(2.0).name("cpu");
    assert_eq!(
        builder.build(),
        Err(Error::RepeatedName { kind: "constraint", name: "cpu".into() })
    );
}

#[test]
fn arrays_that_do_not_match_are_refused() {
    for starts in [vec![], vec![0, 1], vec![1, 1, 1], vec![0, 2, 1], vec![0, 1, 5]] {
        let used = vec![ConstraintId::new(0)];
        let columns = Columns::new(vec![1.0, 1.0], starts, used, vec![1.0], vec![1.0]);
        assert!(matches!(columns.build(), Err(Error::Shape { .. })));
    }
}

#[test]
fn made_up_names_avoid_given_ones() {
    let mut builder = Instance::builder();
    let (first, second) = (builder.item(1.0, []).id(), builder.item(1.0, []).name("x0").id());
    builder.constraint(1.0);
    let instance = builder.build().unwrap();
    assert_eq!(instance.item_name(first), "x0_");
    assert_eq!(instance.find_item("x0"), Some(second));
    assert_eq!(instance.find_constraint("c0"), Some(ConstraintId::new(0)));
    assert_eq!(instance.find_constraint("c00"), None);
}

#[test]
fn k_and_b_leave_out_items_that_cannot_fit() {
    let mut builder = Instance::builder();
    let [a, b, c] = [10.0, 0.9, 4.0].map(|capacity| builder.constraint(capacity).id());
    let fits = builder.item(1.0, [(b, 0.3), (c, 0.0), (a, 2.0)]).id();
    builder.item(1.0, [(a, 9.0), (b, 0.1), (c, 5.0)]);
    let instance = builder.build().unwrap();
    assert_eq!(
        (instance.sparsity(), instance.slack(), instance.whole_slack()),
        (2, Some(3.0), Some(3))
    );
    assert_eq!(instance.sizes(fits).collect::<Vec<_>>(), [(a, 2.0), (b, 0.3)]);
    assert_eq!(instance.to_rows().row(b).units(), [3, 1]);
}

#[test]
fn a_selection_adds_up_repeats() {
    let [a, b, c] = [0, 1, 2].map(ItemId::new);
    let selection = Selection::from_iter([(c, 2), (a, 1), (b, 0), (c, 3)]);
    assert_eq!(selection.to_dense(3), [1, 0, 5]);
    assert_eq!(selection, Selection::from_dense(&[1, 0, 5]));
}
