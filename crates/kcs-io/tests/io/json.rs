use kcs_io::ErrorKind::Invalid;
use kcs_io::Format;

use crate::{options, outline, outline_objective, read, refused};

pub(crate) const PLAIN: &str = r#"{"version": 1,
"constraints": [{"name": "cpu", "capacity": 8}, {"name": "ram", "capacity": 0.5}],
"items": [{"name": "web", "value": 5, "uses": {"ram": 0.1, "cpu": 2}, "max": 3}]}"#;

const COVERAGE: &str = r#"{"items": [{"name": "a", "covers": {"north": 0.8, "7": 0.5}},
{"name": "b", "value": 2, "covers": [7]}], "objective": {"values": {"north": 3}, "kind": "probabilistic"}}"#;

#[test]
fn keys_may_come_in_any_order() {
    let reversed = r#"{"items": [{"max": 3.0, "uses": {"ram": 0.1, "cpu": 2}, "value": 5, "name": "web"}],
        "constraints": [{"capacity": 8, "name": "cpu"}, {"capacity": 0.5, "name": "ram"}]}"#;
    for text in [PLAIN, reversed] {
        assert_eq!(outline(&read(text)), "web=5*3(cpu:2 ram:0.1) | cpu<=8 ram<=0.5");
    }
}

#[test]
fn an_objective_has_elements_worth_one_by_default() {
    let model = read(COVERAGE);
    assert_eq!(outline(&model), "a=0() b=2() |");
    assert_eq!(
        outline_objective(&model),
        "probabilistic_coverage north=3 7=1 | (north:0.8 7:0.5) (7:1)"
    );
    let misspelt = read(COVERAGE.replace(r#""north": 3"#, r#""nort": 3"#));
    assert_eq!(misspelt.warnings(), ["no item covers element \"nort\""]);
}

#[test]
fn faults_are_named() {
    for (text, from, to, words) in [
        (PLAIN, "\"value\"", "\"valeu\"", "did you mean \"value\"?"),
        (
            PLAIN,
            "\"cpu\": 2",
            "\"cpus\": 2",
            "item \"web\" uses \"cpus\", which is not a constraint; did you mean \"cpu\"?",
        ),
        (PLAIN, "\"cpu\": 2", "\"ram\": 2", "lists constraint \"ram\" twice"),
        (PLAIN, "\"value\": 5,", "", "item \"web\" has no value"),
        (PLAIN, "\"value\": 5,", "\"value\": 5, \"value\": 6,", "twice"),
        (PLAIN, "\"value\": 5", "\"value\": \"5\"", "line 3: column 38: invalid type"),
        (PLAIN, "3}", "2.5}", "a count of copies"),
        (PLAIN, "\"version\": 1", "\"version\": 2", "version 2"),
        (PLAIN, "\"max\": 3", "\"covers\": [\"x\"]", "no \"objective\""),
        (PLAIN, "3}]}", "3}", "cut off"),
        (PLAIN, "3}]}", "3}]}{}", "trailing"),
        (COVERAGE, "0.8", "1.8", "a probability is at most 1"),
        (COVERAGE, "probabilistic", "coverage", "plain coverage has no amounts"),
        (COVERAGE, "probabilistic", "cover", "not a kind of objective"),
        (COVERAGE, "[7]", "[7, 7]", "listed twice"),
        (COVERAGE, ": 3}", ": -3}", "element \"north\""),
    ] {
        refused(text.replacen(from, to, 1), &options(Format::Json), Invalid, words);
    }
}

#[test]
fn deep_nesting_is_refused_at_its_first_level() {
    refused(
        format!("{{\"items\": {}", "[".repeat(1 << 20)),
        &options(Format::Json),
        Invalid,
        "expected an item",
    );
}
