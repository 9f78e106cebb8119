//! Limits that no float holds, and the check against the rows as written.

use kcs_core::{ConstraintId, Selection};
use kcs_io::{Breach, Format, IntegerProgram, Model, ReadOptions, Reduction, Sense};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::{outline, read_with, seeded};

fn read(text: impl AsRef<[u8]>) -> Model {
    read_with(text, &ReadOptions::default().floors(true))
}

/// The selection that gives the file's variables these values, if there is one.
fn selection(model: &Model, point: &[u64]) -> Option<Selection> {
    let above = |(item, &copies): (_, &u64)| copies.checked_sub(model.lower_bound(item) as u64);
    let above: Option<Vec<_>> = model.instance().items().zip(point).map(above).collect();
    Some(Selection::from_dense(&above?))
}

/// Whether the solver's model allows a point. The check as written must agree.
#[track_caller]
fn allows(model: &Model, point: &[u64]) -> bool {
    let Some(selection) = &selection(model, point) else { return false };
    let fits = (model.problem())
        .map_or_else(|| model.instance().is_feasible(selection), |it| it.is_feasible(selection));
    assert_eq!(model.breaches(selection).is_empty(), fits, "{point:?} in {model:?}");
    fits
}

/// What is wrong with the values of an answer file.
fn breaches(model: &Model, answer: &str) -> Vec<String> {
    let proposal = kcs_io::read_answer(answer.as_bytes(), model).unwrap();
    proposal.breaches(model).iter().map(Breach::to_string).collect()
}

const ONE: i128 = 10_i128.pow(18);

/// Floats, in units of 10^-18. Many of their sums meet exactly, or miss by the last digit.
const NUMBERS: &[i128] = &[
    0,
    1,
    ONE / 3 / 100 * 100,
    2 * (ONE / 3 / 100 * 100),
    300_000_000_000_000_040,
    ONE / 10,
    ONE,
    99 * ONE,
    100 * ONE,
    1_000_000_000_000 * ONE,
];

/// `sizes · x + constant`, in a relation to a right-hand side.
#[derive(Clone, Debug)]
struct Row {
    sizes: Vec<i128>,
    constant: i128,
    relation: &'static str,
    rhs: i128,
}

impl Row {
    fn holds(&self, point: &[u64]) -> bool {
        let terms = self.sizes.iter().zip(point).map(|(size, &copies)| size * i128::from(copies));
        let left = terms.sum::<i128>() + self.constant;
        match self.relation {
            "<=" => left <= self.rhs,
            ">=" => left >= self.rhs,
            _ => left == self.rhs,
        }
    }
}

/// The first variable is fixed, so its sign is free.
fn row() -> impl Strategy<Value = Row> {
    let (number, sign) = (|| select(NUMBERS), || select(&[1, 1, -1][..]));
    let relation = select(&["<=", "<=", ">=", "="][..]);
    (vec(number(), 4), [sign(), sign(), sign()], number(), relation, number()).prop_map(
        |(mut sizes, [whole, first, own], constant, relation, rhs)| {
            sizes[0] *= first;
            sizes.iter_mut().for_each(|size| *size *= whole);
            Row { sizes, constant: own * constant, relation, rhs: whole * rhs }
        },
    )
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn the_model_the_check_and_every_conversion_allow_what_whole_numbers_allow(
        rows in vec(row(), 1..3),
        lower in vec(0..2_u64, 3),
    ) {
        let mut text = String::from("max\n x0 + x1 + x2 + x3\nst\n");
        for Row { sizes, constant, relation, rhs } in &rows {
            text.extend(sizes.iter().enumerate().map(|(i, size)| format!(" {size:+}e-18 x{i}")));
            text += &format!(" {constant:+}e-18 {relation} {rhs}e-18\n");
        }
        text += "bounds\n x0 = 1\n";
        text.extend(lower.iter().zip(1..).map(|(lower, i)| format!(" {lower} <= x{i} <= 2\n")));
        text += "gen\n x0 x1 x2 x3\nend";

        let mut models = vec![read(&text)];
        for format in [Format::Mps, Format::Lp, Format::Json, Format::Csv] {
            let mut written = Vec::new();
            let warnings = kcs_io::write(&mut written, &models[0], format).unwrap();
            if !warnings.iter().any(|it| it.contains("not be the same model")) {
                models.push(read(written));
            }
        }
        for point in (0..27).map(|code| [1, code % 3, code / 3 % 3, code / 9]) {
            let is_within = lower.iter().zip(&point[1..]).all(|(lower, copies)| lower <= copies);
            let expected = is_within && rows.iter().all(|row| row.holds(&point));
            for model in &models {
                prop_assert_eq!(allows(model, &point), expected, "{:?} as {:?} of\n{}", point, model.format(), text);
            }
            // What fits in the units is feasible, and what is feasible fits in the loosened twin.
            if let (None, Some(chosen)) = (models[0].problem(), selection(&models[0], &point)) {
                let instance = models[0].instance();
                let twin = instance.loosened().unwrap();
                prop_assert!(expected || !instance.fits_in_units(&chosen), "{:?} of\n{}", point, text);
                prop_assert!(!expected || twin.fits_in_units(&chosen), "{:?} of\n{}", point, text);
                prop_assert!(instance.is_rounded() || instance.fits_in_units(&chosen) == expected);
            }
        }
    }
}

#[test]
fn a_range_keeps_every_digit() {
    let text = "NAME\nROWS\n N o\n KIND r\nCOLUMNS\n a o -1 r 1e12\n b o -1 r 1e-6\n\
        RHS\n s r 1e12\nRANGES\n s r RANGE\nBOUNDS\n BV s a\n UI s b 9\nENDATA\n";
    for (kind, range) in [("G", "2e-6"), ("G", "-2e-6"), ("E", "2e-6")] {
        let model = read(text.replace("KIND", kind).replace("RANGE\n", &format!("{range}\n")));
        assert_eq!([0, 2, 3].map(|b| allows(&model, &[1, b])), [true, true, false], "{kind}");
    }
    let model = read(
        text.replace("KIND", "L")
            .replace("1e12\n b", "999999999999\n b")
            .replace("RANGE\n", "0.999998\n"),
    );
    assert_eq!([1, 2].map(|b| allows(&model, &[1, b])), [false, true]);
}

#[test]
fn a_slack_gives_its_row_an_exact_range() {
    let text = "max\n a + b\nst\n r: 1e12 a + 1e-6 b - 1e-6 s = 1e12\n\
        bounds\n 2 <= s <= 3\n b <= 9\nbin\n a\ngen\n b\nend";
    let model = read(text);
    assert_eq!([1, 2, 3, 4].map(|b| allows(&model, &[1, b])), [false, true, true, false]);
}

#[test]
fn least_copies_leave_an_exact_capacity() {
    let json = r#"{"constraints": [{"name": "r", "capacity": 100}], "items": [
        {"name": "x", "value": 1, "min": 1, "uses": {"r": 0.3333333333333333}},
        {"name": "y", "value": 5, "uses": {"r": 0.6666666666666666}},
        {"name": "z", "value": 5, "uses": {"r": 99}}]}"#;
    let sheet = "item,value,min,r\nx,1,1,0.3333333333333333\ny,5,,0.6666666666666666\n\
        z,5,,99\ncapacity,,,100\n";
    for model in [json, sheet].map(read) {
        assert!(allows(&model, &[1, 1, 1]));
        assert_eq!(model.file_limits(ConstraintId::new(0)), (None, Some(100.0)));
        assert!(kcs_io::write(Vec::new(), &model, Format::Lp).is_ok());
    }
}

#[test]
fn numbers_far_apart_are_added_exactly() {
    let text = "max\n a + b\nst\n r: 1e-300 a + 1e19 b + 1e-200 <= 1e19\nbin\n a b\nend";
    assert_eq!([[1, 0], [0, 1]].map(|point| allows(&read(text), &point)), [true, false]);

    let mut program = IntegerProgram::new(Sense::Maximize, 0.0);
    let row = program.row_with_constant("r", 1e12, f64::INFINITY, -1e-6);
    program.variable("a", 1.0, (0.0, 2.0), true, [(row, 1e12)]).unwrap();
    let Ok(Reduction::Model(model)) = program.reduce() else { panic!("no model") };
    assert_eq!([1, 2].map(|a| allows(&model, &[a])), [false, true]);
}

#[test]
fn repeated_terms_add_up_exactly_or_with_a_warning() {
    let text = "max\n 1e17 a + a - 1e17 a\nst\n r: 1e17 a + 2 a - 1e17 a <= 3\ngen\n a\nend";
    let model = read(text);
    assert_eq!(outline(&model), "a=1*inf(r:2) | r<=3");
    assert_eq!([1, 2].map(|a| allows(&model, &[a])), [true, false]);

    for (from, place) in [(" - 1e17 a <=", "row \"r\""), (" - 1e17 a\n", "the objective")] {
        let text = text.replace(from, &from[9..]);
        let said = read(&text).warnings().join("");
        assert!(said.contains(&format!("\"a\" in {place} were read as 1e+17")), "{said}");
        assert_eq!(read_with(&text, &ReadOptions::default().digits(15)).warnings(), [""; 0]);
    }
}

#[test]
fn a_conversion_warns_of_a_rounded_limit_only_where_a_selection_may_tell() {
    let text = "max\n a\nst\n r: 1e12 a + SIZE b + 1e-6 <= 1e12\nbin\n a b\nend";
    for format in [Format::Mps, Format::Lp, Format::Json, Format::Csv] {
        let mut written = Vec::new();
        let said = kcs_io::write(&mut written, &read(text.replace("SIZE", "1")), format).unwrap();
        assert_eq!(said, [""; 0]);
        assert!(!allows(&read(written), &[1, 0]));
        let said = kcs_io::write(Vec::new(), &read(text.replace("SIZE", "1e-7")), format).unwrap();
        assert!(said.concat().contains("\"r\", were rounded inward"));
    }
}

#[test]
fn an_answer_is_held_against_rows_that_the_model_has_dropped() {
    let text = "max\n x + y\nst\n must: x >= 1\n same: f - g = 0\n room: - x - y >= -2\n\
        bounds\n f = 2\n g = 2\n y <= 2.5\ngen\n x y\nend";
    let model = read(text);
    assert_eq!(model.instance().constraint_count(), 1);
    assert_eq!(breaches(&model, "x 1\ny 1\nf 2\ng 2\n"), [""; 0]);
    assert_eq!(
        breaches(&model, "y 3\nf 2\ng 1\n"),
        [
            "item \"g\" is chosen 1 times, under its lower bound 2",
            "item \"y\" is chosen 3 times, over its upper bound 2.5",
            "constraint \"same\" holds 1, which is 1 over its capacity 0",
            "constraint \"room\" holds 3, which is 1 over its capacity 2",
            "constraint \"must\" holds 0, which is 1 short of its floor 1",
        ]
    );
}

#[test]
fn a_row_that_became_a_bound_belongs_to_a_conflict() {
    let text = "max\n x + y\nst\n must: x >= 1\n other: z >= 1\n room: 3 x + y <= 2\nBOUNDS\
        gen\n x y z\nend";
    let model = read(text.replace("BOUNDS", ""));
    let problem = model.problem().unwrap();
    assert!(problem.items().all(|item| problem.min(item) == 0));

    // Only their rows make these variables counts.
    let model = read(text.replace("BOUNDS", "bounds\n x free\n z free\n"));
    let find = |name| model.instance().find_constraint(name).unwrap();
    assert_eq!(model.file_conflict(&[find("room")]), [find("must"), find("room")]);
}
