//! Damaged files get an answer or an error, and never a panic.

use kcs_io::{Format, ReadOptions};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::{benchmarks, json, lp, mps, options, read_with, seeded, sheets};

pub(crate) fn samples() -> Vec<(Format, &'static str)> {
    let own = [
        (Format::Mps, mps::PLAIN),
        (Format::Lp, lp::PLAIN),
        (Format::Json, json::PLAIN),
        (Format::Csv, sheets::PLAIN),
    ];
    own.into_iter().chain(benchmarks::SAMPLES.map(|(format, text, _)| (format, text))).collect()
}

#[test]
fn a_cut_is_noticed_in_every_format_that_marks_its_end() {
    for (format, text) in samples() {
        let whole = read_with(text, &options(format));
        for cut in 0..text.len() {
            let result = kcs_io::read(&text.as_bytes()[..cut], &options(format));
            if let (Format::Mps | Format::Lp | Format::Json | Format::Cats, Ok(model)) =
                (format, result)
            {
                assert_eq!(model, whole, "{}", &text[..cut]);
            }
        }
    }
}

const DEBRIS: &[&str] = &[
    "",
    "\n",
    " ",
    "\"",
    ",",
    "-",
    "é",
    "\u{a0}",
    "1e999",
    "1e-400",
    "nan",
    "-inf",
    "0",
    "99999999999999999999",
    "$",
    "*",
    "[",
    ":",
    "#",
    "RHS\n",
    "End",
    "\r",
    "sep=",
    "capacity",
];

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn what_survives_damage_can_be_written_and_read(
        (format, text) in select(samples()),
        edits in prop::collection::vec((any::<Index>(), 0..4_usize, select(DEBRIS)), 1..4),
    ) {
        let mut bytes = text.as_bytes().to_vec();
        for (place, length, debris) in edits {
            let start = place.index(bytes.len());
            bytes.splice(start..bytes.len().min(start + length), debris.bytes());
        }
        for options in [options(format), ReadOptions::default()] {
            if let Ok(model) = kcs_io::read(&bytes[..], &options) {
                let mut json = Vec::new();
                kcs_io::write(&mut json, &model, Format::Json).unwrap();
                prop_assert_eq!(crate::read(json).into_instance(), model.into_instance());
            }
        }
    }
}
