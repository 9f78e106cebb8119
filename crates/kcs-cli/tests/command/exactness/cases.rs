//! Single files, each of which once got a false result or none.

use serde_json::{Value, json};

use crate::Desk;

fn desk(objective: &str, rest: &str) -> Desk {
    Desk::new().with("m.lp", &format!("{objective}\nSubject To\n {rest}\nEnd\n"))
}

/// Also has the answer checked.
#[track_caller]
fn assert_proves(desk: &Desk, file: &str, optimum: f64) {
    let said = desk.json(&format!("solve {file} --output best.sol"));
    let claim = (said["status"].as_str(), said["value"].as_f64(), said["bound"].as_f64());
    assert_eq!(claim, (Some("optimal"), Some(optimum), Some(optimum)), "{}", desk.text(file));
    let checked = desk.json(&format!("check {file} best.sol"));
    assert_eq!(checked["value"].as_f64(), Some(optimum));
}

#[test]
fn a_fixed_variable_may_leave_a_limit_that_no_float_holds() {
    let rest = "r: 0.3333333333333333 x + 0.6666666666666666 y + 99 z <= 100\n\
                Bounds\n x = 1\nBinaries\n y z\nGenerals\n x";
    assert_proves(&desk("Maximize\n x + 5 y + 5 z", rest), "m.lp", 11.0);
}

#[test]
fn a_fixed_variable_may_leave_an_equality_that_no_float_holds() {
    let rest = "r: - 0.3333333333333333 x + 0.3333333333333333 y + 100 z = 100\n\
                Bounds\n x = 1\nBinaries\n y z\nGenerals\n x";
    assert_proves(&desk("Maximize\n y + z", rest), "m.lp", 2.0);
}

#[test]
fn a_small_constant_on_the_left_of_a_large_limit_counts() {
    let rest = "r: 1000000000000 y + 0.000001 <= 1000000000000\nBinaries\n y";
    assert_proves(&desk("Maximize\n y", rest), "m.lp", 0.0);
}

#[test]
fn a_constant_that_cancels_leaves_the_last_digits() {
    let rest = "r: x + y <= 2\nBinaries\n x y";
    assert_proves(&desk("Maximize\n 1e15 x + 0.3 y - 1e15", rest), "m.lp", 0.3);
    let rest = "r: y + z >= 1\n f: x = 1\nBinaries\n x y z";
    assert_proves(&desk("Minimize\n 1e15 x + 0.5 y + 0.7 z - 1e15", rest), "m.lp", 0.5);
}

#[test]
fn an_optimum_that_no_float_holds_is_within_its_bound() {
    let desk = desk("Maximize\n 6e17 x + 0.1 y", "r: y = 1\n s: x <= 1\nBinaries\n x y");
    assert!(desk.json("solve m.lp")["bound"].as_f64() > Some(6e17));
}

#[test]
#[cfg(feature = "cluster")]
fn a_limit_that_no_float_holds_is_split_in_whole_units() {
    let desk = desk("Maximize\n x + y", "r: x + y + 0.3333333333333333 <= 100\nGenerals\n x y");
    assert_eq!(desk.run("split m.lp --shards 2 --output shards").status, Some(0));
    assert_eq!(desk.json("cluster shards --processes 1")["value"].as_f64(), Some(99.0));
}

#[test]
fn a_row_of_one_variable_belongs_to_its_conflict() {
    let desk = desk("Maximize\n x + y", "must: x >= 1\n room: 3 x + y <= 2\nBinaries\n x y");
    let said: Value = serde_json::from_str(&desk.fails("solve m.lp --json", 3, "").stdout).unwrap();
    let names: Vec<_> = said["conflict"].as_array().unwrap().iter().map(|it| &it["name"]).collect();
    assert_eq!(names, ["must", "room"]);
}

#[test]
fn too_many_copies_are_refused_by_name_with_and_without_a_floor() {
    for floor in ["", "s: y + z >= 1"] {
        let rest = format!("r: 0.000001 x + y + z <= 1e15\n {floor}\nBinaries\n y z\nGenerals\n x");
        desk("Maximize\n x + y", &rest).fails("solve m.lp", 1, "copies of item \"x\"");
    }
}

#[test]
fn a_deep_dive_ends_at_its_limit() {
    // The right side is the Frobenius number of the two sizes, so nothing is feasible.
    let rest = "r: 1000003 x + 999983 y = 999983999963\nGenerals\n x y";
    let run = desk("Minimize\n x + y", rest).run("solve m.lp --threads 1 --work-limit 2e6 --json");
    assert!(matches!(run.status, Some(3 | 4)), "{:?} {}", run.status, run.stderr);
}

#[test]
fn values_of_any_scale_are_added_as_decimals() {
    for exponent in [-323, -321, -310, -300, -30, 34, 200, 298] {
        for (floor, sense, optimum) in [(0, "maximize", 9), (8, "maximize", 9), (6, "minimize", 6)]
        {
            let scaled = |digit: u32| format!("{digit}e{exponent}").parse::<f64>().unwrap();
            let item = |size| json!({"name": format!("x{size}"), "value": scaled(size), "uses": {"r": size}});
            let row = json!({"name": "r", "floor": floor, "capacity": 9});
            let model =
                json!({"sense": sense, "constraints": [row], "items": ([3, 4, 5, 6].map(item))});
            let desk = Desk::new().with("m.json", &model.to_string());
            assert_proves(&desk, "m.json", scaled(optimum));
        }
    }
}

#[test]
fn subnormal_values_in_an_lp_file_are_added_as_decimals() {
    let objective = "Maximize\n 3e-321 a + 4e-321 b + 5e-321 c + 6e-321 d";
    let rest = "r: 3 a + 4 b + 5 c + 6 d <= 9\nBinaries\n a b c d";
    assert_proves(&desk(objective, rest), "m.lp", 9e-321);
}
