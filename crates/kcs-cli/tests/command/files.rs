//! `check`, `info`, `convert` and `generate`.

use serde_json::{Value, json};

use crate::Desk;

#[test]
fn a_check_lists_what_is_over_and_by_how_much() {
    let desk = Desk::new().with("a.sol", "=obj= 1\nweb 4\ndb 1\nbatch 0.5\n");
    let run =
        desk.fails("check plan.csv a.sol --json", 1, "claims the value 1, but it is worth 48");
    let expected = json!([
        {"kind": "not_whole", "item": "batch", "copies": 0.5},
        {"kind": "too_many_copies", "item": "web", "copies": 4, "max": 3},
        {"kind": "overloaded", "constraint": "cpu", "load": 12, "capacity": 8, "excess": 4},
        {"kind": "overloaded", "constraint": "ram", "load": 40, "capacity": 32, "excess": 8},
    ]);
    assert_eq!(serde_json::from_str::<Value>(&run.stdout).unwrap()["violations"], expected);
    let run = desk.fails("check plan.csv - <a.sol", 1, "not feasible");
    assert!(run.stdout.contains("constraint ram holds 40, which is 8 over its capacity 32"));
}

#[test]
fn a_check_has_no_tolerance() {
    let sheet = "item,value,room\na,1,1\nb,1,1e-9\ncapacity,,1\n";
    let desk = Desk::new().with("m.csv", sheet).with("a.sol", "a 1\nb 1\n");
    desk.fails("check m.csv a.sol", 1, "1e-9 over");
}

#[test]
fn info_gives_k_b_and_the_ratio() {
    let info = Desk::new().json("info plan.csv");
    assert_eq!((&info["items"], &info["unfit"], &info["k"]), (&json!(4), &json!(1), &json!(2)));
    assert_eq!(info["B"], 8.0 / 7.0);
    // The sorted scheme proves 11.60 at k = 2, and copies add 1.
    assert!((info["ratio"].as_f64().unwrap() - 12.60).abs() < 0.01);
}

#[test]
fn conversions_keep_the_model() {
    let desk = Desk::new();
    for line in [
        "convert plan.csv a.mps.gz",
        "convert a.mps.gz b.lp",
        "convert b.lp c.txt --to json",
        "convert c.txt d.csv --tables",
    ] {
        desk.succeeds(line);
    }
    let sheet =
        desk.succeeds("convert d.csv - --to csv --uses d.uses.csv --capacities d.capacities.csv");
    assert_eq!(sheet, desk.succeeds("convert plan.csv - --to csv"));
    assert!(sheet.contains("\nhuge,99,1,9,\n"));
    desk.fails("convert plan.csv plan.xlsx", 2, ".mps, .lp, .json or .csv");
}

#[test]
fn each_construction_has_the_optimum_that_it_states() {
    let desk = Desk::new();
    for (family, optimum) in [
        ("plane --order 4", 1),
        ("plane --order 2 --epsilon 0.01", 1),
        ("cyclic --k 3", 1),
        ("l1-norm --items 6", 1),
        ("subsets --items 6 --capacity 2.5", 2),
        ("strawman --items 5", 25),
    ] {
        let facts = desk.succeeds(&format!("generate {family} --output m.lp"));
        assert!(
            facts.lines().any(|line| line.split_whitespace().eq(["optimum", &optimum.to_string()])),
            "{facts}"
        );
        assert_eq!(desk.json("solve m.lp")["value"], optimum, "{family}");
    }
    desk.fails("generate plane --order 6", 2, "prime power");
    desk.fails("generate mixed --items 1e12", 2, "error");
}

#[test]
fn every_workload_is_a_family_and_follows_its_seed() {
    let desk = Desk::new();
    for workload in kcs::gaps::Workload::ALL {
        let [a, b, c] = [1, 1, 2]
            .map(|seed| desk.succeeds(&format!("generate {workload} --items 50 --seed {seed}")));
        assert!(a == b && a != c, "{workload}");
    }
}
