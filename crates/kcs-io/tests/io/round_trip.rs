//! Writing and then reading gives the same instance.

use kcs_core::{Instance, Selection, UNLIMITED};
use kcs_io::{AnswerFormat, Format, Model, ReadOptions};
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use proptest::sample::select;
use tempfile::TempDir;

use crate::{options, outline, outline_objective, read, read_with, seeded};

const WRITABLE: [Format; 4] = [Format::Mps, Format::Lp, Format::Json, Format::Csv];

/// Names that mean something in one format or another, and pairs that escaping could confuse.
const AWKWARD: &[&str] = &[
    "",
    " ",
    "a b",
    "a%20b",
    "a%20b~",
    " a",
    "a\n",
    "=1+1",
    "'=1+1",
    "\"q\"",
    "a,b;c",
    "007",
    "1e5",
    "e1",
    "inf",
    "nancy",
    "end",
    "free",
    "st",
    "to",
    "obj",
    "rhs",
    "bnd",
    "RHS",
    "name",
    "ENDATA",
    "'MARKER'",
    "$x",
    "*x",
    "#x",
    "item",
    "value",
    "max",
    "weight",
    "capacity",
    "Total",
    "limit",
    "x[1]",
    "Größe",
    "\u{1b}[2J",
    "\u{9b}",
    "copies",
    "{",
];

fn name() -> impl Strategy<Value = String> {
    prop_oneof![
        3 => "[g-h][0-9]{1,2}",
        4 => select(AWKWARD).prop_map(String::from),
        1 => vec(any::<char>(), 1..4).prop_map(String::from_iter),
        1 => "[ab]".prop_map(|last| "long ".repeat(60) + &last),
    ]
}

fn amount() -> impl Strategy<Value = f64> {
    let decimal = (0..20_000_u32, -12..9_i32)
        .prop_map(|(digits, power)| format!("{digits}e{power}").parse().unwrap());
    prop_oneof![Just(0.0), (1..9_u8).prop_map(f64::from), decimal, 0.0..1e3]
}

fn instance() -> impl Strategy<Value = Instance> {
    let item = (amount(), any::<bool>(), select(&[0, 1, 1, 7, UNLIMITED][..]), vec(amount(), 4));
    let names = || btree_set(name(), 0..5);
    (names(), vec(amount(), 4), names(), vec(item, 4)).prop_filter_map(
        "unlimited",
        |(rows, capacities, items, data)| {
            let mut builder = Instance::builder();
            let rows: Vec<_> = rows
                .into_iter()
                .zip(capacities)
                .map(|(n, c)| builder.constraint(c).name(n).id())
                .collect();
            for (name, (value, is_loss, max, sizes)) in items.into_iter().zip(data) {
                let value = if is_loss { -value } else { value };
                builder.item(value, rows.iter().copied().zip(sizes)).name(name).max(max);
            }
            builder.build().ok()
        },
    )
}

fn written(model: &Model, format: Format) -> (Vec<u8>, Vec<String>) {
    let mut text = Vec::new();
    let warnings = kcs_io::write(&mut text, model, format).unwrap();
    (text, warnings)
}

/// Everything but the names.
fn numbers(instance: &Instance) -> impl PartialEq + std::fmt::Debug + use<> {
    let item =
        |item| (instance.value(item), instance.max(item), instance.sizes(item).collect::<Vec<_>>());
    let capacities: Vec<_> = instance.constraints().map(|j| instance.capacity(j)).collect();
    (instance.items().map(item).collect::<Vec<_>>(), capacities)
}

/// Writes a model as tables, and reads it with the options that `more` adds.
fn through_tables(model: &Model, more: impl Fn(ReadOptions, &TempDir) -> ReadOptions) -> Model {
    let folder = TempDir::new().unwrap();
    let path = |name: &str| folder.path().join(name);
    kcs_io::write_tables(path("m.csv"), model).unwrap();
    let options =
        ReadOptions::default().uses(path("m.uses.csv")).capacities(path("m.capacities.csv"));
    kcs_io::read_file(path("m.csv"), &more(options, &folder)).unwrap()
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn only_names_change_and_only_with_a_warning(instance in instance()) {
        let model = Model::from(instance.clone());
        for format in WRITABLE {
            let (text, warnings) = written(&model, format);
            let shown = String::from_utf8(text).unwrap();
            prop_assert!(!shown.contains(|c: char| c.is_control() && c != '\n'), "{}", shown);
            let again = read(&shown).into_instance();
            prop_assert_eq!(numbers(&again), numbers(&instance), "{}", shown);
            prop_assert_eq!(again == instance, warnings.is_empty(), "{}", shown);
        }
        prop_assert_eq!(numbers(through_tables(&model, |options, _| options).instance()), numbers(&instance));
    }

    #[test]
    fn answers_come_back(instance in instance(), copies in vec(0..3_u64, 4)) {
        let selection = Selection::from_dense(&copies[..instance.item_count()]);
        let model = Model::from(instance);
        for format in [AnswerFormat::Sol, AnswerFormat::Csv, AnswerFormat::Json] {
            let mut text = Vec::new();
            kcs_io::write_answer(&mut text, &model, &selection, 1.0, format).unwrap();
            let proposal = kcs_io::read_answer(&text[..], &model).unwrap();
            prop_assert_eq!(proposal.selection(), &selection);
        }
    }
}

#[test]
fn mps_and_lp_keep_the_sense_the_constant_and_the_lower_bounds() {
    let model = read(
        "min\n - 2 x - y + 4 z + 0.1\nst\n 0.1 x + y - z <= 5.3\nbounds\n x >= 2\n z = 0.5\ngen\n x y\nend",
    );
    for format in WRITABLE {
        let (text, warnings) = written(&model, format);
        let again = read_with(text, &options(format));
        assert_eq!(outline(&again), "x=2*inf(c1:0.1) y=1*inf(c1:1) z=-4*0() | c1<=5.6");
        let is_kept =
            again.file_value(1.0) == -2.9 && again.file_copies(&Selection::default()).len() == 2;
        assert_eq!(
            (is_kept, warnings.is_empty()),
            [matches!(format, Format::Mps | Format::Lp); 2].into()
        );
    }
}

#[test]
fn an_objective_is_kept_in_json_and_in_tables() {
    let model = read(
        r#"{"objective": {"kind": "cap", "cap": 2.5, "values": {"=n": 3}},
        "items": [{"name": "a", "covers": {"s": 0.5, "=n": 2}}]}"#,
    );
    assert_eq!(read(written(&model, Format::Json).0), model);
    let again = through_tables(&model, |options, folder| {
        let options = options
            .covers(folder.path().join("m.covers.csv"))
            .elements(folder.path().join("m.elements.csv"));
        options.objective(kcs_io::ObjectiveKind::Cap).cap(2.5)
    });
    assert_eq!(outline_objective(&again), "cap =n=3 s=1 | (s:0.5 =n:2)");
    assert!(kcs_io::write(Vec::new(), &model, Format::Mps).is_err());
}
