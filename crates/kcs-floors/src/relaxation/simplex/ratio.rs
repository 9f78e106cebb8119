//! The long-step ratio test, with Harris's tolerance.

/// Smaller entries of the pivot row count as zero.
const LEAST_PIVOT: f64 = 1e-8;

/// A shorter step is taken if the last pivot is under this share of an earlier one.
const STABLE_SHARE: f64 = 1e-2;

/// A non-basic variable that could move the leaving one toward its range.
#[derive(Clone, Copy, Debug)]
struct Candidate {
    /// The cost of each unit of that move.
    ratio: f64,
    pivot: f64,
    /// The move that it gives by flipping to its other bound.
    reach: f64,
    /// Its place in the pivot row.
    place: usize,
}

/// Candidates flip to their other bound, cheapest first, until one can finish the move and enters.
#[derive(Clone, Debug, Default)]
pub(super) struct RatioTest {
    candidates: Vec<Candidate>,
    flips: usize,
}

impl RatioTest {
    /// Picks the place of the entering variable, if the leaving one can move by `distance`. Each
    /// variable comes with the move for each unit that it leaves its bound, the cost of that unit,
    /// and the width of its range.
    #[inline]
    pub(super) fn choose(
        &mut self,
        distance: f64,
        tolerance: f64,
        row: impl Iterator<Item = (f64, f64, f64)>,
    ) -> Option<usize> {
        self.candidates.clear();
        // No step goes past a candidate that can finish the move alone.
        let mut limit = f64::MAX;
        for (place, (pivot, cost, width)) in row.enumerate() {
            if (pivot > LEAST_PIVOT) & (cost <= limit * pivot) {
                let (cost, reach) = (cost.max(0.0), pivot * width);
                self.candidates.push(Candidate { ratio: cost / pivot, pivot, reach, place });
                if reach >= distance {
                    limit = limit.min((cost + tolerance) / pivot);
                }
            }
        }
        self.candidates.retain(|candidate| candidate.ratio <= limit);
        // Ratios are not negative, so their bits are in the same order as they are.
        self.candidates.sort_unstable_by_key(|candidate| candidate.ratio.abs().to_bits());

        let mut left = distance;
        let last = self.candidates.iter().position(|candidate| {
            left -= candidate.reach;
            left <= 1e-9
        })?;
        let (mut best, mut limit) = (last, f64::MAX);
        for (at, candidate) in self.candidates.iter().enumerate().skip(last) {
            if candidate.ratio > limit {
                break;
            }
            limit = limit.min(candidate.ratio + tolerance / candidate.pivot);
            if candidate.pivot > self.candidates[best].pivot {
                best = at;
            }
        }
        let passed = &self.candidates[..last];
        let stable = STABLE_SHARE * passed.iter().map(|it| it.pivot).fold(0.0, f64::max);
        if self.candidates[best].pivot < stable {
            best = passed.iter().rposition(|it| it.pivot >= stable).unwrap_or(best);
        }
        self.flips = last.min(best);
        Some(self.candidates[best].place)
    }

    /// The work of sorting the last choice's candidates.
    pub(super) fn work(&self) -> usize {
        self.candidates.len() * (1 + self.candidates.len()).ilog2() as usize
    }

    /// The places of the variables that flip before the chosen one enters.
    pub(super) fn flips(&self) -> impl ExactSizeIterator<Item = usize> {
        self.candidates[..self.flips].iter().map(|candidate| candidate.place)
    }
}
