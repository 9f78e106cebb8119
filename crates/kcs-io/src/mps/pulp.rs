//! Telling the files of PuLP 4 from those of earlier versions.
//!
//! All of them mark a maximum with the comment `*SENSE:Maximize`, but only PuLP 4 also negates the
//! costs. The one other difference is the exponent: PuLP 4 writes `e0` and `e-2` where the earlier
//! versions write `e+00` and `e-02`.

use super::line::Line;
use crate::error::Result;
use crate::text::Text;

/// The version of PuLP that writes a number in some way.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Version {
    Four,
    Earlier,
    /// From `e-10` down, all versions write the same.
    Any,
}

/// The version that wrote the numbers to come, unless none of them looks like PuLP's.
pub(super) fn version(text: &mut Text<'_>) -> Result<Option<Version>> {
    let mut found = None;
    text.look_ahead(|mut block| {
        while !block.is_empty() && matches!(found, None | Some(Version::Any)) {
            let line = Line::take(&mut block);
            if let ([_, _, number] | ["UP" | "LO" | "FX", _, _, number], false) =
                (line.fields(), line.is_silent() || is_bound_without_number(&line))
            {
                found = writer_of(number).or(found);
            }
        }
        matches!(found, None | Some(Version::Any))
    })?;
    Ok(found)
}

fn is_bound_without_number(line: &Line<'_>) -> bool {
    matches!(line.fields(), ["BV" | "FR" | "MI", "BND", _])
}

fn writer_of(number: &str) -> Option<Version> {
    /// PuLP writes one digit, a point and twelve more digits.
    const MANTISSA_BYTES: usize = 14;
    let (mantissa, exponent) = number.trim_start_matches('-').split_once('e')?;
    if mantissa.len() != MANTISSA_BYTES || mantissa.as_bytes()[1] != b'.' {
        return None;
    }
    match exponent.as_bytes() {
        [b'+', ..] | [b'-', b'0', _] => Some(Version::Earlier),
        [b'0'] | [b'1'..=b'9', ..] | [b'-', _] => Some(Version::Four),
        [b'-', ..] => Some(Version::Any),
        _ => None,
    }
}
