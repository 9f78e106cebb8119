//! Workloads repeat, and have the stated shape at any size.

use kcs_gaps::{Error, Workload};

#[test]
fn a_seed_fixes_the_instance() {
    for workload in Workload::ALL {
        assert_eq!(workload.generate(500, 1), workload.generate(500, 1));
        assert_ne!(workload.generate(500, 1), workload.generate(500, 2));
    }
}

#[test]
fn every_item_is_useful_but_not_all_fit() {
    for workload in Workload::ALL {
        let instance = workload.generate(5000, 3).unwrap();
        assert_eq!(instance.sparsity(), workload.sparsity());
        assert!(instance.items().all(|i| instance.max_alone(i) == 1 && instance.value(i) >= 1.0));
        assert!(!instance.is_feasible(&instance.items().collect()));
    }
}

#[test]
fn any_size_is_made_or_refused() {
    for workload in Workload::ALL {
        for items in 0..70 {
            assert_eq!(workload.generate(items, 1).unwrap().item_count(), items);
        }
        assert!(matches!(workload.generate(usize::MAX, 1), Err(Error::TooLarge { .. })));
    }
}

#[test]
fn names_parse() {
    assert!(Workload::ALL.iter().all(|workload| workload.to_string().parse() == Ok(*workload)));
    assert!("ad".parse::<Workload>().unwrap_err().to_string().contains("ads, rides"));
}
