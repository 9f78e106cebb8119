//! Dates and durations, as the text of a cell.

use calamine::ExcelDateTime;

use crate::tab::{Kind, clock};

/// A date is text, which may be a name but is no number. A time without a date is a duration.
pub(super) fn from_excel(moment: &ExcelDateTime) -> (Kind, String) {
    /// The day after the last of the year 9999.
    const END: f64 = 2_958_466.0;
    if moment.is_duration() || !(1.0..END).contains(&moment.as_f64()) {
        return duration(moment.as_f64() * 86_400.0);
    }
    let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
    let date = format!("{year:04}-{month:02}-{day:02}");
    match (hour, minute, second) {
        (0, 0, 0) => (Kind::Text, date),
        _ => (Kind::Text, format!("{date}T{hour:02}:{minute:02}:{second:02}")),
    }
}

/// A duration in ISO 8601, such as `PT02H30M00S`. One in months or years stays text.
pub(super) fn from_iso(text: &str) -> (Kind, String) {
    iso_seconds(text).map_or_else(|| (Kind::Text, text.into()), duration)
}

fn iso_seconds(text: &str) -> Option<f64> {
    let (sign, unsigned) = text.strip_prefix('-').map_or((1.0, text), |rest| (-1.0, rest));
    let parts = unsigned.strip_prefix('P')?;
    let (days, time) = parts.split_once('T').unwrap_or((parts, ""));
    let mut seconds = 0.0;
    let clock_units = [('H', 3600.0), ('M', 60.0), ('S', 1.0)];
    for (mut rest, units) in [(days, &[('D', 86_400.0)][..]), (time, &clock_units[..])] {
        for &(letter, length) in units {
            if let Some((count, after)) = rest.split_once(letter) {
                seconds += count.parse::<f64>().ok()? * length;
                rest = after;
            }
        }
        if !rest.is_empty() {
            return None;
        }
    }
    Some(sign * seconds)
}

/// Spreadsheets show no less than a millisecond. Below that is the noise of counting in days.
fn duration(seconds: f64) -> (Kind, String) {
    /// Some 30,000 years, up to which the milliseconds have at most 15 digits.
    const MOST_SECONDS: f64 = 1e12;
    if seconds.abs() < MOST_SECONDS {
        (Kind::Duration, clock((seconds * 1000.0).round() as i64))
    } else {
        (Kind::Fault, "a date or a duration that is out of range".into())
    }
}
