//! The BOUNDS section.

use kcs_core::Names;

use super::line::Line;
use crate::error::{Result, bail, fault, quote};
use crate::number;
use crate::program::{Interval, Program, widen};

/// The bounds given so far. NaN marks one that is not.
#[derive(Default)]
pub(super) struct Bounds {
    given: Vec<Interval>,
    /// Files mostly list bounds in the order of the columns, which spares looking names up.
    expected: usize,
}

const UNSET: Interval = Interval { lower: f64::NAN, upper: f64::NAN };

/// What one line says.
struct Bound {
    column: usize,
    lower: Option<f64>,
    upper: Option<f64>,
    integer: bool,
}

impl Bounds {
    pub(super) fn add(&mut self, line: &Line<'_>, program: &mut Program) -> Result<()> {
        let names = &program.column_names;
        let bound = line.parse(|fields| self.parse(fields, names))?;
        self.given.resize(names.len(), UNSET);
        self.expected = bound.column + 1;
        program.integer[bound.column] |= bound.integer;
        let Interval { lower, upper } = &mut self.given[bound.column];
        for (slot, new, side) in [(lower, bound.lower, "lower"), (upper, bound.upper, "upper")] {
            let Some(new) = new else { continue };
            // Solvers differ on which of two bounds counts.
            if !slot.is_nan() && *slot != new {
                let name = quote(names.get(bound.column).unwrap_or_default());
                bail!(Invalid, "column {name} has two {side} bounds, {slot} and {new}");
            }
            *slot = new;
        }
        Ok(())
    }

    #[inline]
    fn parse(&self, fields: &[&str], names: &Names) -> Result<Bound> {
        let malformed = || {
            let found = quote(&fields.join(" "));
            fault!(Invalid, "expected a bound's type, set, column and number, found {found}")
        };
        let (kind, rest) = fields.split_first().ok_or_else(malformed)?;
        let letters = <[u8; 2]>::try_from(kind.as_bytes()).unwrap_or_default();
        let letters = letters.map(|letter| letter.to_ascii_uppercase());
        let needs_number = !matches!(&letters, b"BV" | b"FR" | b"MI" | b"PL");
        let (name, word) = match *rest {
            [_, name] if !needs_number && names.position(name).is_some() => (name, "0"),
            [_, name] if !needs_number && number::parse(name).is_none() => (name, "0"),
            [name] if !needs_number => (name, "0"),
            [_, name, word] | [name, word] => (name, word),
            _ => return Err(malformed()),
        };
        if matches!(&letters, b"SC" | b"SI") {
            bail!(NotPacking, "not a packing program: it has semi-continuous variables ({kind})");
        }
        let column = self.find(name, names)?;
        let number = Some(widen(number::any(word)?));
        let (lower, upper) = match &letters {
            b"UP" | b"UI" => (None, number),
            b"LO" | b"LI" => (number, None),
            b"FX" => (number, number),
            b"BV" => (Some(0.0), Some(1.0)),
            b"FR" => (Some(f64::NEG_INFINITY), Some(f64::INFINITY)),
            b"MI" => (Some(f64::NEG_INFINITY), None),
            b"PL" => (None, Some(f64::INFINITY)),
            _ => bail!(Invalid, "{} is not a type of bound", quote(kind)),
        };
        Ok(Bound { column, lower, upper, integer: matches!(&letters, b"BV" | b"LI" | b"UI") })
    }

    #[inline]
    fn find(&self, name: &str, names: &Names) -> Result<usize> {
        let mut near = [self.expected, self.expected.saturating_sub(1)].into_iter();
        let column = near.find(|&at| names.get(at) == Some(name)).or_else(|| names.position(name));
        column.ok_or_else(|| fault!(Invalid, "column {} is not listed under COLUMNS", quote(name)))
    }

    /// Fills in the defaults: from 0 up, but to 1 for an integer that has no bound at all.
    pub(super) fn finish(mut self, integer: &[bool]) -> Vec<Interval> {
        self.given.resize(integer.len(), UNSET);
        for (Interval { lower, upper }, &integer) in self.given.iter_mut().zip(integer) {
            if upper.is_nan() {
                *upper = if integer && lower.is_nan() { 1.0 } else { f64::INFINITY };
            }
            if lower.is_nan() {
                *lower = 0.0;
            }
        }
        self.given
    }
}
