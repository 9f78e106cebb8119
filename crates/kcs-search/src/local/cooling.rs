//! The course of one annealing run.

/// The temperature at `progress`, from 0 to 1, as a share of the first.
///
/// Most of what can be gained is gained in a narrow range, so the run lingers there, and freezes
/// only at the end.
pub(super) fn cooling(progress: f64) -> f64 {
    (1.0 - 0.6 * progress).min(4.0 * (1.0 - progress))
}

/// Until this far into a run, nothing counts as its best. A start that stayed the best would hide
/// the good pieces of everything found after it.
pub(super) const DEPARTURE: f64 = 0.2;
