//! Nothing false from the text of a file to the text of the result.
//!
//! The judge is brute force in exact arithmetic, which shares no code with the crates.

mod cases;
mod exact;
mod model;
mod random;
mod text;

use std::panic::{AssertUnwindSafe, catch_unwind};

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::Value;

use self::exact::Exact;
use self::model::{Model, Row};
use self::text::Format;
use crate::Desk;

const MODELS: u64 = 120;

/// The points that `kcs check` is asked about, beside the one that the limits were placed at.
const OTHER_POINTS: usize = 2;

#[test]
fn lp_files_agree_with_brute_force() {
    agree_with_brute_force(Format::Lp);
}

#[test]
fn mps_files_agree_with_brute_force() {
    agree_with_brute_force(Format::Mps);
}

#[test]
fn json_files_agree_with_brute_force() {
    agree_with_brute_force(Format::Json);
}

/// Judges every model, so that it can show the shortest of those that fail.
fn agree_with_brute_force(format: Format) {
    let (mut failures, mut infeasible) = (Vec::new(), 0);
    for seed in 0..MODELS {
        let random = &mut Pcg64::seed_from_u64(seed);
        let (model, anchor) = random::model(format, random);
        let (file, text) = (format.file_name(), format.write(&model));
        let desk = Desk::new().with(file, &text);
        let mut points = vec![anchor];
        points.extend(model.points().sample(random, OTHER_POINTS).cloned());
        if random.random_bool(0.2) {
            let (mut outside, at) = (points[0].clone(), random.random_range(0..points[0].len()));
            outside[at] = model.variables[at].upper + 1.0;
            points.push(outside);
        }
        infeasible += u64::from(model.best_gain().is_none());
        let judge = || {
            judge_solve(&model, &desk, file);
            points.iter().for_each(|point| judge_check(&model, point, &desk, file));
        };
        if let Err(panic) = catch_unwind(AssertUnwindSafe(judge)) {
            failures.push((text, seed, panic.downcast_ref::<String>().cloned()));
        }
    }
    if let Some((text, seed, why)) = failures.iter().min_by_key(|failure| failure.0.len()) {
        let (count, why) = (failures.len(), why.as_deref().unwrap_or_default());
        panic!("{count} of {MODELS} models fail. The shortest has seed {seed}:\n{text}\n{why}");
    }
    assert!((MODELS / 10..MODELS * 2 / 3).contains(&infeasible), "{infeasible} are infeasible");
}

fn judge_solve(model: &Model, desk: &Desk, file: &str) {
    let run = desk.run(&format!("solve {file} --threads 1 --json"));
    let said: Value =
        serde_json::from_str(&run.stdout).unwrap_or_else(|_| panic!("refused: {}", run.stderr));
    let (status, value, bound) = (&said["status"], &said["value"], &said["bound"]);
    let Some(best) = model.best_gain() else {
        assert!(status == "infeasible" && run.status == Some(3), "infeasible, but is {status}");
        let conflict = said["conflict"].as_array().unwrap();
        let is_named = |row: &&Row| conflict.iter().any(|it| it["name"] == row.name);
        let named: Vec<_> = model.rows.iter().filter(is_named).collect();
        let can_hold = model.points().iter().any(|it| named.iter().all(|row| row.allows(it)));
        assert!(!can_hold, "the conflict can hold: {}", said["conflict"]);
        return;
    };
    assert!(run.status == Some(0), "feasible, but is {status}");
    let copies = |name: &String| said["selection"][name].as_f64().unwrap_or(0.0);
    let point: Vec<_> = model.variables.iter().map(|variable| copies(&variable.name)).collect();
    assert!(model.allows(&point), "the selection is not feasible: {point:?}");

    let gain = model.gain(&point);
    let [value, bound] = [value, bound].map(|it| model.sign() * it.as_f64().unwrap());
    let error = (Exact::of(value) - gain.clone()).nearest().abs();
    assert!(error <= 1e-15 * model.magnitude(&point), "{point:?} does not gain {value}");
    // An optimum of more digits than a float has may be printed as the nearest one.
    assert!(bound >= best.nearest(), "the bound {bound} excludes the gain {}", best.nearest());
    let missed = (best - gain).nearest();
    if model.has_short_costs() {
        assert!(status == "optimal" && missed == 0.0, "{status} misses {missed}");
        assert!(bound == value, "the bound {bound} is not the gain {value}");
    } else if status == "optimal" {
        assert!(missed <= 1e-9 * value.abs(), "{status} misses {missed}");
    }
}

fn judge_check(model: &Model, point: &[f64], desk: &Desk, file: &str) {
    let lines = model.variables.iter().zip(point).map(|(it, x)| format!("{} {x}\n", it.name));
    std::fs::write(desk.0.path().join("point.sol"), lines.collect::<String>()).unwrap();
    let run = desk.run(&format!("check {file} point.sol --json"));
    let said: Value =
        serde_json::from_str(&run.stdout).unwrap_or_else(|_| panic!("refused: {}", run.stderr));
    let is_feasible = model.allows(point);
    assert!(
        said["feasible"] == is_feasible && run.status == Some(i32::from(!is_feasible)),
        "check says of {point:?} that feasible is {}",
        said["feasible"]
    );
}
