use kcs_core::{ItemId, Selection};
use kcs_io::{AnswerFormat, Model, Proposal};

use crate::read;

fn model() -> Model {
    read("item,value,max,cpu\nweb,5,3,2\ndb,9,,4\n=SUM(A1) x,1,,1\ncapacity,,,8\n")
}

fn proposal(text: &str, model: &Model) -> Proposal {
    kcs_io::read_answer(text.as_bytes(), model).unwrap_or_else(|error| panic!("{error} in\n{text}"))
}

#[test]
fn each_solvers_file_gives_the_same_selection() {
    for text in [
        "=obj= 19\nweb 2\ndb 1\n",
        "solution status: optimal solution found\nobjective value:   19\nweb   2 \t(obj:5)\ndb  1 \t(obj:9)\n",
        "# Solution for model m\n# Objective value = 1.9e+01\nweb 1.9999999997\ndb 1\n",
        "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 19\n# Columns 2\nweb 2\ndb 1\n# Rows 1\ncpu 8\n",
        "Model status\nOptimal\nObjective 19\nMIP_rel_gap 0\n# Columns -2 sparse\nweb 2 0\ndb 1 1\n",
        "Optimal - objective value 19.00000000\n      0 web      2      -5\n      1 db     1      -9\n",
        r#"{"status": "optimal", "value": 19, "stages": [{"a": []}], "selection": {"db": 1, "web": 2}}"#,
    ] {
        let proposal = proposal(text, &model());
        assert_eq!(*proposal.selection(), Selection::from_dense(&[2, 1]), "{text}");
        assert_eq!((proposal.claimed_value(), proposal.misfits()), (Some(19.0), &[][..]), "{text}");
    }
}

#[test]
fn names_stay_text_and_come_back() {
    let (model, selection) = (model(), Selection::from_dense(&[2, 0, 1]));
    for (format, line) in [
        (AnswerFormat::Sol, "\n%3DSUM(A1)%20x 1\n"),
        (AnswerFormat::Csv, "\n'=SUM(A1) x,1\n"),
        (AnswerFormat::Json, "\"=SUM(A1) x\": 1\n"),
    ] {
        let mut text = Vec::new();
        let warnings = kcs_io::write_answer(&mut text, &model, &selection, 11.0, format).unwrap();
        let text = String::from_utf8(text).unwrap();
        assert!(text.contains(line), "{text}");
        assert_eq!(warnings.len(), usize::from(format == AnswerFormat::Sol));
        assert_eq!(*proposal(&text, &model).selection(), selection);
    }
}

#[test]
fn answers_are_in_the_files_own_terms() {
    let model = read("min\n - 2 x - y + 10\nst\n x + y <= 5\nbounds\n x >= 2\ngen\n x y\nend");
    let mut text = Vec::new();
    kcs_io::write_answer(&mut text, &model, &Selection::from_dense(&[1]), 2.0, AnswerFormat::Sol)
        .unwrap();
    assert_eq!(text, b"=obj= 4\nx 3\n");
    assert_eq!(*proposal("x 3\n", &model).selection(), Selection::from_dense(&[1]));
    assert_eq!(
        proposal("y 0.5\n", &model).misfits(),
        [(ItemId::new(0), 0.0), (ItemId::new(1), 0.5)]
    );
}

#[test]
fn faults_are_named() {
    let deep = format!("{{\"other\": {}", "[".repeat(1 << 20));
    for (text, words) in [
        ("web 1\nwebb 1\n", "line 2: the model has no item \"webb\"; did you mean \"web\"?"),
        ("web 1\nweb 1\n", "listed twice"),
        ("web one\n", "not a finite number"),
        ("=infeas=\n", "no solution"),
        ("Model status\nInfeasible\n", "no solution"),
        ("", "empty"),
        (r#"{"version": 2, "selection": {}}"#, "version 2"),
        (&deep, "cut off"),
    ] {
        let error = kcs_io::read_answer(text.as_bytes(), &model()).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}
