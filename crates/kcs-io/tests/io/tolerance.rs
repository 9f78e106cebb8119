//! Rows that are forgiven their float noise, or a stated share.

use kcs_core::{Problem, Selection};
use kcs_io::{ErrorKind, Model, ReadOptions, Tolerance};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::{read_with, refused, seeded};

fn denoising() -> Tolerance {
    Tolerance::default().denoise(true)
}

/// One row over general integers, as LP and as MPS and JSON text, and as built in memory.
fn models(sizes: &[f64], [floor, capacity]: [f64; 2], tolerance: Tolerance) -> Vec<Model> {
    let mut builder = Problem::builder();
    let row = builder.between(floor, capacity).id();
    sizes.iter().for_each(|&size| _ = builder.item(1.0, [(row, size)]).max(200));
    let exact = Model::from(builder.build().unwrap());
    let options = ReadOptions::default().floors(true).tolerance(tolerance);
    let read = |format| {
        let mut text = Vec::new();
        kcs_io::write(&mut text, &exact, format).unwrap();
        read_with(text, &options)
    };
    let files = [kcs_io::Format::Lp, kcs_io::Format::Json, kcs_io::Format::Csv].map(read);
    files.into_iter().chain([exact.with_tolerance(tolerance).unwrap()]).collect()
}

/// Whether a model allows a point, on which the solver's rows and the last check must agree.
#[track_caller]
fn allows(model: &Model, point: &[u64]) -> bool {
    let above = |(item, &copies): (_, &u64)| copies.checked_sub(model.lower_bound(item) as u64);
    let above: Option<Vec<_>> = model.instance().items().zip(point).map(above).collect();
    let Some(selection) = above.map(|it| Selection::from_dense(&it)) else { return false };
    let fits = (model.problem())
        .map_or_else(|| model.instance().is_feasible(&selection), |it| it.is_feasible(&selection));
    assert_eq!(model.breaches(&selection).is_empty(), fits, "{point:?} in {model:?}");
    fits
}

proptest! {
    #![proptest_config(seeded(200))]

    /// The row is meant in whole numbers, but is divided and summed in floats.
    #[test]
    fn a_row_computed_in_floats_allows_what_was_meant(
        sizes in vec(1..3000_u32, 3),
        met in vec(0..3_u32, 3),
        divisor in select(vec![3.0, 7.0, 11.0, 100.0, 365.0, 1000.0]),
        is_equality in any::<bool>(),
    ) {
        let load = |point: &[u32]| sizes.iter().zip(point).map(|(a, x)| a * x).sum::<u32>();
        let floats: Vec<f64> = sizes.iter().map(|&size| f64::from(size) / divisor).collect();
        let limit: f64 = floats.iter().zip(&met).map(|(a, &x)| a * f64::from(x)).sum();
        let floor = if is_equality { limit } else { 0.0 };
        for model in models(&floats, [floor, limit], denoising()) {
            for point in (0..27).map(|code| [code % 3, code / 3 % 3, code / 9]) {
                let (own, most) = (load(&point), load(&met));
                let is_meant = own == most || (own < most && !is_equality);
                prop_assert_eq!(allows(&model, &point.map(u64::from)), is_meant, "{:?}", point);
            }
        }
    }
}

#[test]
fn noise_is_forgiven_and_clean_numbers_stay_exact() {
    for (size, capacity, most) in [
        (1.0, 0.29 * 100.0, 29),
        (1.0 / 11.0, 1.0, 11),
        (0.1 + 0.2, 0.9, 3),
        (0.166_666_666_666_667, 1.0, 6),
        (0.166_666_666_666_7, 1.0, 6),
        (100_000.1 - 100_000.0, 1.0, 10),
        (1.0, 1_000_000.1 - 999_990.100_000_000_1, 10),
        (1.0, 28.9999, 28),
        (1.0, 28.999_999_999_99, 28),
        (1e12, 29e12 - 1.0, 28),
        (1e12, 29e12 - 0.5, 28),
        (1.0 / 3.0, 0.999_999_999_9, 2),
    ] {
        for model in models(&[size], [0.0, capacity], denoising()) {
            let allowed = [most, most + 1].map(|copies| allows(&model, &[copies]));
            assert_eq!(allowed, [true, false], "{size} in {capacity}");
        }
    }
}

#[test]
fn a_share_widens_both_limits_and_keeps_a_whole_equality_as_it_is() {
    let share = Tolerance::default().feasibility(1e-5);
    for model in models(&[0.333333, 0.5], [1.0, 1.0], share) {
        let allowed = [[3, 0], [0, 2], [1, 1], [2, 1]].map(|point| allows(&model, &point));
        assert_eq!(allowed, [true, true, false, false]);
    }
    let exact = models(&[1.0, 2.0], [3.0, 3.0], Tolerance::default());
    assert_eq!(models(&[1.0, 2.0], [3.0, 3.0], share), exact);
    let wrong = ReadOptions::default().tolerance(share.feasibility(f64::NAN));
    refused("max\n x\nst\nbin\n x\nend", &wrong, ErrorKind::Unsupported, "tolerance");
}

#[test]
fn constants_lower_bounds_and_slacks_are_forgiven_too() {
    let exact = ReadOptions::default().floors(true);
    for (row, bounds) in [
        ("x + y + 0.30000000000000004 <= 5.3", ""),
        ("0.1 x + 0.1 y <= 0.49999999999999994", "x >= 2"),
        ("x + y + s = 4.999999999999999", ""),
    ] {
        let text = format!("max\n x + y + 7\nst\n r: {row}\nbounds\n {bounds}\ngen\n x y\nend");
        let model = read_with(&text, &exact);
        assert!(!allows(&model, &[2, 3]), "{row}");
        let wider = read_with(&text, &exact.clone().tolerance(denoising()));
        for model in [wider, model.clone().with_tolerance(denoising()).unwrap()] {
            assert!(allows(&model, &[2, 3]) && !allows(&model, &[3, 3]), "{row}");
            assert_eq!(model.file_value(0.0), if bounds.is_empty() { 7.0 } else { 9.0 });
        }
    }
}

#[test]
fn a_limit_counts_wherever_it_is_held() {
    let share = Tolerance::default().feasibility(1e-5);
    for (row, bounds, tolerance, copies) in [
        ("0.333333 x - 100 y = 0", "y = 1", share, 300),
        ("0.333333 x - y = 0", "100 <= y <= 100.1", share, 300),
        ("x - y = 0", "y <= 28.999999999999996", denoising(), 29),
        ("0.10000000000002274 x + 0.3333333333333333 y <= 1", "y = 0", denoising(), 10),
    ] {
        let text = format!("max\n x\nst\n r: {row}\nbounds\n {bounds}\ngen\n x\nend");
        let model = read_with(text, &ReadOptions::default().floors(true).tolerance(tolerance));
        let fixed = model.instance().items().skip(1).map(|item| model.lower_bound(item) as u64);
        let allows = |x| allows(&model, &Vec::from_iter([x].into_iter().chain(fixed.clone())));
        assert!(allows(copies) && !allows(copies + 1), "{row}");
    }
}

#[test]
fn a_fraction_is_pointed_out_as_noise() {
    let said = |size| models(&[size], [0.0, 1.0], Tolerance::default())[0].warnings().concat();
    assert!(said(1.0 / 11.0).contains("looks like 1/11") && said(1.0 / 11.0).contains("--denoise"));
    assert!(said(0.166_666_666_666_7).contains("1/6") && !said(1.0 / 6.0).contains("--digits"));
    assert_eq!(said(2_f64.sqrt()), "");
}
