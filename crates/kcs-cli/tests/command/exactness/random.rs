//! Seeded models whose limits lie on, and a hair beside, what their rows can reach.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64;

use super::exact::Exact;
use super::model::{Limit, Model, Row, Variable};
use super::text::Format;

fn pick<T: Copy>(random: &mut Pcg64, choices: &[T]) -> T {
    *choices.choose(random).unwrap()
}

/// A positive number: whole, short, of 16 or 17 digits, very large or very small.
fn number(random: &mut Pcg64) -> f64 {
    let whole = f64::from(random.random_range(1..10));
    match random.random_range(0..10) {
        0 | 1 => whole,
        2 => whole * 11.0,
        3 => whole / 10.0,
        4 => whole * 0.1,
        5 | 6 => whole / 3.0,
        7 => whole * random.random_range(0.1..1.0),
        8 => whole * 1e12,
        _ => whole / 1e6,
    }
}

/// The float nearest to a number, or now and then one of its neighbours.
fn near(random: &mut Pcg64, number: &Exact) -> f64 {
    let nearest = number.nearest();
    let hair = if nearest == 0.0 { 1e-20 } else { nearest.next_up() - nearest };
    nearest + pick(random, &[0.0, 0.0, 0.0, 0.0, hair, -hair])
}

/// A model that the format can state, and the point at which its limits were placed.
pub(super) fn model(format: Format, random: &mut Pcg64) -> (Model, Vec<f64>) {
    let (count, divisor) = (random.random_range(1..=4), pick(random, &[1.0, 1.0, 4.0, 3.0]));
    let variable = |at| {
        let lower = match random.random_range(0..10) {
            0 if format != Format::Json => pick(random, &[0.5, 1.0 / 3.0]),
            0..4 => f64::from(random.random_range(1..4)),
            _ => 0.0,
        };
        let widths: &[f64] = if lower == 0.0 { &[1.0, 1.0, 2.0] } else { &[0.0, 0.0, 1.0, 2.0] };
        let width = if lower.fract() == 0.0 { pick(random, widths) } else { 0.0 };
        let cost = f64::from(random.random_range(-4..10)) / divisor;
        Variable { name: format!("x{at}"), cost, lower, upper: lower + width }
    };
    let variables: Vec<_> = (0..count).map(variable).collect();
    let anchor: Vec<_> = variables.iter().map(|it| pick(random, &it.values())).collect();
    // Models of capacities alone are solved another way, and would be rare by chance.
    let is_packing = random.random_bool(0.3);
    let rows = (0..random.random_range(1..=3)).map(|at| {
        let mut row = left_side(format, &variables, random);
        let activity = row.activity(&anchor);
        row.name = format!("r{at}");
        row.limit = match is_packing {
            true => Limit::AtMost(near(random, &activity).abs()),
            false => limit(format, activity, random),
        };
        row
    });
    let rows = rows.collect();
    let constant = pick(random, &[0.0, 0.0, -7.5, 1e9]);
    (Model { is_minimized: random.random_bool(0.4), constant, variables, rows }, anchor)
}

/// The coefficients have one sign, but for those of fixed variables.
fn left_side(format: Format, variables: &[Variable], random: &mut Pcg64) -> Row {
    let has_signs = format != Format::Json;
    let sign = if has_signs && random.random_bool(0.2) { -1.0 } else { 1.0 };
    let (sure, density) = (random.random_range(0..variables.len()), pick(random, &[0.0, 0.7, 1.0]));
    let mut terms = Vec::new();
    for (at, variable) in variables.iter().enumerate() {
        if at == sure || random.random_bool(density) {
            let is_flipped =
                has_signs && variable.lower == variable.upper && random.random_bool(0.3);
            terms.push((at, if is_flipped { -sign } else { sign } * number(random)));
        }
    }
    let mut constant = 0.0;
    if format == Format::Lp && random.random_bool(0.4) {
        let (at, first) = pick(random, &terms);
        let second = number(random).copysign(first);
        // A coefficient that no float holds is refused.
        let sum = Exact::of(first) + Exact::of(second);
        terms.extend((Exact::of(sum.nearest()) == sum).then_some((at, second)));
    }
    if format == Format::Lp && random.random_bool(0.3) {
        constant = pick(random, &[1.0, -1.0]) * number(random);
    }
    Row { name: String::new(), terms, constant, limit: Limit::AtMost(0.0) }
}

/// A limit of any kind, with one end at about `activity`.
fn limit(format: Format, activity: Exact, random: &mut Pcg64) -> Limit {
    let end = near(random, &activity);
    let end = if format == Format::Json { end.abs() } else { end };
    let (width, sign) = (number(random), pick(random, &[1.0, -1.0]));
    match (random.random_range(0..8), format) {
        (0 | 1, _) => Limit::AtMost(end),
        (2 | 3, _) => Limit::AtLeast(end),
        (4, _) => Limit::Exactly(end),
        (5, Format::Lp) | (_, Format::Json) if sign > 0.0 => Limit::Between(end, end + width),
        (5, Format::Lp) => Limit::Between(end - width, end),
        (_, Format::Json) => Limit::Between((end - width).max(0.0), end),
        // In these the end that the reader must compute is the one at the activity.
        (5 | 6, Format::Mps) => {
            let rhs = near(random, &(activity - Exact::of(sign * width)));
            let kind = pick(random, &['E', if sign > 0.0 { 'G' } else { 'L' }]);
            Limit::Range { kind, rhs, range: sign * width }
        }
        _ => {
            let coefficient = sign * pick(random, &[1.0, 0.1, 1.0 / 3.0]);
            let rhs = near(random, &(activity + Exact::of(coefficient) * Exact::of(width)));
            Limit::Slack { rhs, coefficient, upper: width }
        }
    }
}
