//! A solve finds structure wherever it lies, proves the optimum by it, and says so.

use kcs::{Answer, Budget, Builder, ConstraintId, Instance, Options, Selection, Status, Structure};
use rand::{Rng, RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// Adds a program to a builder. Its items all use `also`.
type Shape = fn(&mut Builder, &[(ConstraintId, f64)], &mut Pcg64Mcg);

fn constraints(builder: &mut Builder, count: usize, capacity: f64) -> Vec<ConstraintId> {
    (0..count).map(|_| builder.constraint(capacity).id()).collect()
}

fn draw(rng: &mut impl Rng, from: u32, to: u32) -> f64 {
    rng.random_range(from..to).into()
}

const REVIEWERS: Shape = |builder, also, rng| {
    let (papers, reviewers) = (constraints(builder, 60, 2.0), constraints(builder, 40, 3.0));
    for (at, &paper) in papers.iter().enumerate() {
        for step in 0..8 {
            let uses = [(paper, 1.0), (reviewers[(at + step * step) % 37], 1.0)];
            builder.item(draw(rng, 1, 999), [&uses, also].concat());
        }
    }
};

const PAIRS: Shape = |builder, also, rng| {
    let people = constraints(builder, 101, 1.0);
    for (at, step) in (0..101).flat_map(|at| [1, 2, 3, 7].map(|step| (at, step))) {
        let uses = [(people[at], 1.0), (people[(at + step) % 101], 1.0)];
        builder.item(draw(rng, 900, 999), [&uses, also].concat());
    }
};

const VANS: Shape = |builder, also, rng| {
    let vans = constraints(builder, 5, 120.0);
    for once in constraints(builder, 18, 1.0) {
        let (value, size) = (draw(rng, 10, 60), draw(rng, 29, 54));
        vans.iter()
            .for_each(|&van| _ = builder.item(value, [&[(once, 1.0), (van, size)], also].concat()));
    }
};

const COUPONS: Shape = |builder, also, rng| {
    let money = builder.constraint(3000.0).id();
    for one_of in constraints(builder, 100, 1.0) {
        for size in [0; 4].map(|_| draw(rng, 10, 99)) {
            builder.item(size + draw(rng, 0, 30), [&[(one_of, 1.0), (money, size)], also].concat());
        }
    }
};

const INVOICES: Shape = |builder, also, rng| {
    let amounts = [0; 44].map(|_| draw(rng, 1 << 20, 1 << 30));
    let payment = builder.constraint(amounts.iter().step_by(3).sum()).id();
    amounts
        .iter()
        .for_each(|&amount| _ = builder.item(amount, [&[(payment, amount)], also].concat()));
};

const SHAPES: [(Structure, Shape); 5] = [
    (Structure::BMatching, REVIEWERS),
    (Structure::Matching, PAIRS),
    (Structure::SubsetSum, INVOICES),
    (Structure::MultipleChoice, COUPONS),
    (Structure::IdenticalBins, VANS),
];

/// The optimum of each shape, from outside kcs. SCIP proves that of the pairs, the invoices' payment
/// is a sum of some of them, and CP-SAT proves the others.
const OPTIMA: [f64; 5] = [92_168.0, 49_182.0, 8_670_292_802.0, 5015.0, 645.0];

/// The shapes side by side, under some common constraints that cannot bind.
fn build(shapes: &[Shape], idle: usize) -> Instance {
    let mut builder = Instance::builder();
    let also: Vec<_> = constraints(&mut builder, idle, 1e6).into_iter().map(|j| (j, 1.0)).collect();
    shapes.iter().for_each(|shape| shape(&mut builder, &also, &mut Pcg64Mcg::seed_from_u64(1)));
    builder.build().unwrap()
}

fn prove(instance: &Instance) -> Answer {
    let answer =
        kcs::solve(instance, &Options::default().threads(2).work_limit(100_000_000)).unwrap();
    assert_eq!(answer.status(), Status::Optimal, "{:?}", answer.structures());
    assert!(answer.fractional_value() > 0.0 && answer.prices().iter().any(|&price| price > 0.0));
    answer
}

#[test]
fn a_structure_is_found_alone_behind_idle_constraints_and_beside_others() {
    let mut total = 0.0;
    for (structure, shape) in SHAPES {
        let (plain, hidden) = (prove(&build(&[shape], 0)), prove(&build(&[shape], 7)));
        assert_eq!(plain.structures(), [structure]);
        // The relaxation may prove a flow before presolve has had a look.
        assert!(hidden.structures() == [structure] || structure == Structure::BMatching);
        assert_eq!(plain.value(), hidden.value());
        total += plain.value();
    }
    let together = prove(&build(&SHAPES.map(|it| it.1), 0));
    assert_eq!((together.value(), together.structures()), (total, &SHAPES.map(|it| it.0)[..]));
}

#[test]
fn any_limit_leaves_a_true_bound() {
    for ((_, shape), optimum) in SHAPES.into_iter().zip(OPTIMA) {
        let instance = build(&[shape], 0);
        assert_eq!(prove(&instance).value(), optimum);
        for work in (8..20).map(|bits| 1 << bits) {
            let answer =
                kcs::solve(&instance, &Options::default().threads(1).work_limit(work)).unwrap();
            assert!(answer.value() <= optimum && optimum <= answer.bound());
        }
    }
}

#[test]
fn the_specialist_can_be_switched_off() {
    let options = Options::default().without("specialist").work_limit(1_000_000);
    assert_eq!(kcs::solve(&build(&[PAIRS], 0), &options).unwrap().structures(), []);
}

#[test]
fn duplicates_are_merged_and_parted_again() {
    let (mut listed, mut merged) = (Instance::builder(), Instance::builder());
    let rows =
        [&mut listed, &mut merged].map(|it| [1_003_618.0, 43_774.0].map(|c| it.constraint(c).id()));
    let rng = &mut Pcg64Mcg::seed_from_u64(1);
    for _ in 0..7 {
        let (sizes, copies) =
            ([draw(rng, 30_000, 70_000), draw(rng, 300, 3500)], rng.random_range(5..12));
        merged.item(sizes[0], rows[1].into_iter().zip(sizes)).max(copies);
        (0..copies).for_each(|_| _ = listed.item(sizes[0], rows[0].into_iter().zip(sizes)));
    }
    let (listed, merged) = (listed.build().unwrap(), merged.build().unwrap());
    let answer = prove(&listed);
    assert_eq!(
        (answer.value(), answer.structures()),
        (prove(&merged).value(), &[Structure::Duplicates][..])
    );

    let reduced = kcs::search::presolve::presolve(&listed, &mut Budget::unlimited());
    let there_and_back: Selection = reduced.lift(&reduced.project(answer.selection()));
    assert_eq!(
        (reduced.instance().item_count(), listed.value_of(&there_and_back)),
        (7, answer.value())
    );
}
