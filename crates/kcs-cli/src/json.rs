//! Results for programs.

use std::io::{self, Write};

use serde::{Serialize, Serializer};
use serde_json::ser::Formatter;

use crate::terminal;

/// The `version` of every object printed. Keys may be added without raising it.
pub(crate) const VERSION: u32 = 1;

/// Prints one object on one line.
pub(crate) fn print(object: &impl Serialize) -> io::Result<()> {
    terminal::print(|out| {
        object.serialize(&mut serde_json::Serializer::with_formatter(&mut *out, Harmless))?;
        writeln!(out)
    })
}

/// Also escapes the control characters that JSON lets through, and writes 3 rather than 3.0.
struct Harmless;

impl Formatter for Harmless {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        if !text.contains(terminal::is_harmful) {
            return out.write_all(text.as_bytes());
        }
        text.chars().try_for_each(|c| match terminal::is_harmful(c) {
            true => write!(out, "\\u{:04x}", u32::from(c)),
            false => write!(out, "{c}"),
        })
    }

    fn write_f64<W: ?Sized + Write>(&mut self, out: &mut W, number: f64) -> io::Result<()> {
        let whole = number as i64;
        if whole as f64 == number && whole.unsigned_abs() < 1 << f64::MANTISSA_DIGITS {
            return self.write_i64(out, whole);
        }
        serde_json::ser::CompactFormatter.write_f64(out, number)
    }
}

/// An object of the pairs that a closure yields, which are never all in memory.
pub(crate) struct Object<F>(pub(crate) F);

impl<K: Serialize, V: Serialize, I: Iterator<Item = (K, V)>, F: Fn() -> I> Serialize for Object<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0())
    }
}

/// An array of what a closure yields.
pub(crate) struct Array<F>(pub(crate) F);

impl<I: Iterator<Item: Serialize>, F: Fn() -> I> Serialize for Array<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}
