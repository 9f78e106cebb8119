//! The closed forms of the relaxations, against both linear engines.

use kcs_core::Budget;
use kcs_lp::{Engine, Options, Relaxation};

use crate::constructions::small_constructions;

#[test]
fn both_engines_find_the_closed_forms() {
    for construction in small_constructions() {
        for (relaxation, expected) in [
            (Relaxation::Natural, construction.natural_value()),
            (Relaxation::Strengthened, construction.strengthened_value()),
        ] {
            for engine in [Engine::Simplex, Engine::FirstOrder] {
                let options = Options::default().relaxation(relaxation).engine(engine).gap(1e-7);
                let solution =
                    kcs_lp::solve(construction.instance(), &options, &mut Budget::unlimited());
                for found in [solution.value(), solution.bound()] {
                    assert!(
                        (found / expected - 1.0).abs() < 2e-7,
                        "{engine:?}, {relaxation:?}: {found} for {construction:?}"
                    );
                }
            }
        }
    }
}
