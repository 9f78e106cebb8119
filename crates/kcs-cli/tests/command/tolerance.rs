//! Float noise, a feasibility tolerance, and running until a proof.

use serde_json::Value;

use crate::Desk;

fn desk(row: &str) -> Desk {
    Desk::new().with("m.lp", &format!("Maximize\n x\nSubject To\n r: {row}\nGenerals\n x\nEnd\n"))
}

#[test]
fn solve_and_check_are_exact_unless_told_to_forgive() {
    for (row, flag) in
        [("x <= 28.999999999999996", "--denoise"), ("x <= 28.9999", "--tolerance 1e-5")]
    {
        let desk = desk(row);
        assert_eq!(desk.json("solve m.lp")["value"], 28);
        let wider = desk.json(&format!("solve m.lp {flag} --output a.sol"));
        assert!(wider["value"] == 29 && wider["warnings"][0].is_null(), "{wider}");
        assert_eq!(desk.run(&format!("check m.lp a.sol {flag}")).status, Some(0));
        assert_eq!(desk.run("check m.lp a.sol").status, Some(1));
    }
}

#[test]
fn a_model_that_is_infeasible_by_a_hair_names_the_option() {
    for (row, advice) in [
        ("0.1 x = 0.30000000000000004", Some("with --denoise it is feasible")),
        ("0.333333 x = 1", Some("with --tolerance 1e-5 it is feasible")),
        ("0.33 x = 1", None),
        ("x >= 1000009\n s: x <= 1000000", None),
    ] {
        let run = desk(row).fails("solve m.lp --json", 3, "");
        let warnings = serde_json::from_str::<Value>(&run.stdout).unwrap()["warnings"].to_string();
        for said in [&run.stderr, &warnings] {
            assert!(advice.map_or(!said.contains("hair"), |it| said.contains(it)), "{said}");
        }
    }
}

#[test]
fn no_hint_names_an_option_that_was_given() {
    let run = desk("0.333328 x = 1").fails("solve m.lp --tolerance 1e-5", 3, "");
    assert!(!run.stderr.contains("hair"), "{}", run.stderr);
}
