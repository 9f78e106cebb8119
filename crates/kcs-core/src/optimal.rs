//! The one rule for the status `optimal`.

/// The largest share of the reported value that rounding error may leave open.
const MOST_OPEN: f64 = 1e-9;

/// Whether an answer is [`Optimal`](crate::Status::Optimal): its proven bound is beyond its value
/// by no more than rounding error, and by no more than a part in 10^9 of the value as reported.
///
/// - `distance` is how much better than the value the bound is.
/// - `rounding_error` is how much of that the arithmetic can explain. It is 0 where values are held
///   exactly. After a search that has come to its end, it is the whole distance.
/// - `reported` is the value that the user sees, with any constant.
///
/// ```
/// use kcs_core::is_optimal;
///
/// assert!(is_optimal(0.0, 0.0, 7.0) && !is_optimal(1.0, 0.0, 1e15));
/// assert!(is_optimal(1e-4, 1e-3, 1e9));
/// // A constant has cancelled the value, so the same rounding error now matters.
/// assert!(!is_optimal(1e-4, 1e-3, 2.0));
/// ```
pub fn is_optimal(distance: f64, rounding_error: f64, reported: f64) -> bool {
    distance <= rounding_error && distance <= MOST_OPEN * reported.abs()
}
