//! The value and the bound over time, as SVG.

use std::io::{self, Write};

use super::watch::Moment;
use crate::terminal::rounded;

/// The picture, and the plot within it, in pixels.
const SIZE: (f64, f64) = (860.0, 300.0);
const LEFT: f64 = 96.0;
const RIGHT: f64 = 800.0;
const TOP: f64 = 12.0;
const BOTTOM: f64 = 268.0;

/// About this many ticks stand on an axis.
const TICKS: f64 = 6.0;

/// A range of numbers, laid over a range of pixels.
struct Axis {
    low: f64,
    high: f64,
    pixels: (f64, f64),
}

impl Axis {
    /// What lies outside is put just past the end, where it is clipped.
    fn place(&self, number: f64) -> f64 {
        let share = ((number - self.low) / (self.high - self.low)).clamp(-0.02, 1.02);
        self.pixels.0 + share * (self.pixels.1 - self.pixels.0)
    }

    /// The multiples of 1, 2 or 5 times a power of ten that lie on the axis.
    fn ticks(&self) -> impl Iterator<Item = f64> {
        let rough = (self.high - self.low) / TICKS;
        let power = 10_f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0].into_iter().map(|m| m * power).find(|&step| step >= rough);
        let step = step.unwrap_or(10.0 * power);
        let all =
            (0..=TICKS as u8).map(move |at| ((self.low / step).ceil() + f64::from(at)) * step);
        all.filter(|&tick| tick <= self.high)
    }
}

/// Draws a history that ends at `last`.
pub(super) fn write(out: &mut dyn Write, history: &[Moment], last: Moment) -> io::Result<()> {
    let time = Axis { low: 0.0, high: last.seconds.max(1e-6), pixels: (LEFT, RIGHT) };
    let worth = worth_axis(history, last);
    let (width, height) = SIZE;
    writeln!(
        out,
        r#"<svg viewBox="0 0 {width} {height}" role="img" aria-label="Value and bound over time">"#
    )?;
    let (across, down) = (RIGHT - LEFT, BOTTOM - TOP);
    writeln!(
        out,
        r#"<clipPath id="plot"><rect x="{LEFT}" y="{TOP}" width="{across}" height="{down}"/></clipPath>"#
    )?;
    for tick in worth.ticks() {
        let (y, label) = (worth.place(tick), rounded(tick, 10));
        writeln!(out, r#"<path class="grid" d="M{LEFT} {y:.1}H{RIGHT}"/>"#)?;
        writeln!(
            out,
            r#"<text x="{LEFT}" y="{y:.1}" dx="-8" dy="4" text-anchor="end">{label}</text>"#
        )?;
    }
    for tick in time.ticks() {
        let (x, label) = (time.place(tick), rounded(tick, 6));
        writeln!(
            out,
            r#"<text x="{x:.1}" y="{BOTTOM}" dy="22" text-anchor="middle">{label} s</text>"#
        )?;
    }
    let is_above = last.bound >= last.value;
    let value: fn(&Moment) -> f64 = |moment| moment.value;
    for (name, of, above) in [
        ("bound", (|moment| moment.bound) as fn(&Moment) -> f64, is_above),
        ("value", value, !is_above),
    ] {
        let first = history.first().unwrap_or(&last);
        let (x, y) = (time.place(first.seconds), worth.place(of(first)));
        write!(out, r#"<path class="{name}" clip-path="url(#plot)" d="M{x:.1} {y:.1}"#)?;
        for moment in history.iter().chain([&last]) {
            write!(out, "H{:.1}V{:.1}", time.place(moment.seconds), worth.place(of(moment)))?;
        }
        let (y, nudge) = (worth.place(of(&last)), if above { -2 } else { 12 });
        writeln!(
            out,
            r#""/><text class="{name}" x="{RIGHT}" y="{y:.1}" dx="8" dy="{nudge}">{name}</text>"#
        )?;
    }
    writeln!(out, "</svg>")
}

/// Frames the end and the first real answer. The first bound is too loose to share a scale.
fn worth_axis(history: &[Moment], last: Moment) -> Axis {
    let empty = history.first().map_or(last.value, |moment| moment.value);
    let first = history.iter().map(|moment| moment.value).find(|&value| value != empty);
    let ends = [first.unwrap_or(last.value), last.value, last.bound];
    let (low, high) =
        ends.iter().fold((f64::MAX, f64::MIN), |(l, h), &end| (l.min(end), h.max(end)));
    let margin = (0.2 * (high - low)).max(1e-3 * high.abs());
    let margin = if margin > f64::MIN_POSITIVE { margin } else { 1.0 };
    Axis { low: low - margin, high: high + margin, pixels: (BOTTOM, TOP) }
}
