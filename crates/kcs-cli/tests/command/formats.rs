//! Numbers at the edge of what a float holds, and the files that the command reads and writes.

use crate::Desk;

#[test]
fn copies_and_values_are_printed_in_full() {
    let model = r#"{"constraints": [{"name": "c", "capacity": 1e17}],
        "items": [{"name": "a", "value": 1, "max": "unlimited", "uses": {"c": 9}}]}"#;
    let (desk, most) = (Desk::new().with("m.json", model), 11_111_111_111_111_111_u64);
    for answer in ["a.sol", "a.csv", "a.tsv", "a.json", "a.xlsx"] {
        let result = desk.json(&format!("solve m.json --output {answer}"));
        assert_eq!((&result["value"], &result["selection"]["a"]), (&most.into(), &most.into()));
        assert!(result["bound"].as_u64().unwrap() >= most);
        assert_eq!(desk.json(&format!("check m.json {answer}"))["value"], most);
    }
    assert!(
        desk.succeeds("solve m.json")
            .lines()
            .any(|line| line.split_whitespace().eq(["value", &most.to_string()]))
    );
    desk.with("over.sol", &format!("a {}", most + 1)).fails("check m.json over.sol", 1, "over");
}

#[test]
fn noise_is_exact_unless_digits_are_asked_for() {
    let desk = Desk::new().with("m.csv", "item,value,c\na,1,0.30000000000000004\ncapacity,,0.3\n");
    let exact = desk.json("solve m.csv");
    assert!(exact["value"] == 0 && exact["warnings"][0].as_str().unwrap().contains("--digits 12"));
    assert_eq!(desk.json("solve m.csv --digits 12")["value"], 1);
    desk.fails("solve m.csv --digits 0", 2, "1..=17");

    let fits =
        "item,value,c\na,1,99\nb,1,0.30000000000000004\nd,1,0.6999999999999999\ncapacity,,100";
    let result = desk.with("fits.csv", fits).json("solve fits.csv");
    assert_eq!((&result["value"], &result["status"]), (&3.into(), &"optimal".into()));
}

#[test]
fn a_number_that_had_to_change_is_a_warning() {
    let long = "max\n x + y\nst\n 9007199254740993 x + 9007199254740993 y <= 18014398509481984\nbin\n x y\nend";
    let near =
        "max\n 3 x + 2 y\nst\n x + y <= 5\nbounds\n x <= 2.9999999999999996\ngen\n x\nbin\n y\nend";
    let desk = Desk::new().with("long.lp", long).with("near.lp", near);
    assert!(desk.run("solve long.lp").stderr.contains("more digits"));
    let result = desk.json("solve near.lp");
    assert!(result["value"] == 11 && result["warnings"][0].as_str().unwrap().contains("whole"));
}

#[test]
fn an_output_is_what_its_name_promises_or_is_refused_first() {
    let desk = Desk::new();
    desk.fails("solve missing.mps --output a.ods", 1, "cannot be written as .ods");
    desk.fails("solve missing.mps --output a.sol.zst", 1, "cannot be written as .zst");
    desk.fails("solve missing.mps --report r.pdf", 2, "writes HTML");
    desk.fails("convert plan.csv m.lp --to mps", 2, "goes against");
    desk.succeeds("convert plan.csv m.tsv");
    assert!(desk.text("m.tsv").starts_with("item\tvalue"));
    desk.succeeds("convert plan.csv m.mps.xz --negate");
    assert_eq!(desk.json("solve m.mps.xz")["value"], -30);
}

#[test]
fn what_solvers_pass_in_an_lp_file_is_passed() {
    let model = "max\n 3 x + 2 y\nst\n c: x + y <= 5\n c: x + y <= 1\nbin\n x y\nend\nmy notes";
    let result = Desk::new().with("m.lp", model).json("solve m.lp");
    assert_eq!((&result["value"], result["warnings"].as_array().unwrap().len()), (&3.into(), 2));
}

#[test]
fn an_answer_may_list_the_variable_of_the_constant_or_leave_it_out() {
    let desk = Desk::new()
        .with("m.lp", "max\n 3 a + 4 b + 7\nst\n a + b <= 1\nbin\n a b\nend\n")
        .with("with.sol", "# Objective value = 11\na 0\nb 1\nkcs_constant 1\n")
        .with("without.sol", "b 1\n");
    desk.succeeds("convert m.lp again.lp");
    assert!(desk.text("again.lp").contains("+ 7 kcs_constant"));
    for model in ["m.lp", "again.lp"] {
        assert_eq!(desk.json(&format!("solve {model}"))["selection"].to_string(), r#"{"b":1}"#);
        for answer in ["with.sol", "without.sol"] {
            assert_eq!(desk.json(&format!("check {model} {answer}"))["value"], 11);
        }
    }
}
