//! The remark of §2.1: the simple scheme needs only a pairwise independent sample.

use kcs_core::{Budget, Selection};

use crate::{Error, Rounding, Scheme};

/// The prime is this many times the number of candidates. Rounding each probability down to a
/// multiple of 1/prime then costs the average sample at most 1/1024 of the best single value.
const RESOLUTION: u64 = 1024;

/// The lines `slope × index + offset` modulo a prime. Over all of them, the heights at any two
/// indices are independent and uniform.
struct Lines {
    prime: u64,
}

impl Lines {
    fn with_prime_from(least: u64) -> Self {
        let is_prime = |n: &u64| (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor));
        Self { prime: (least.max(5)..).find(is_prime).expect("there is always another prime") }
    }

    /// Every line once, as its heights at 0, 1, 2, …. Strides near irrational shares of the prime
    /// make the first few lines unlike one another.
    fn iter(&self) -> impl Iterator<Item = impl Iterator<Item = u64>> {
        let prime = self.prime;
        let line = move |offset: u64, slope: u64| {
            std::iter::successors(Some(offset), move |height| Some((height + slope) % prime))
        };
        let stride = move |share: f64| (prime as f64 * share) as u64;
        (0..prime).flat_map(move |shift| {
            let slopes = line(stride(0.618_034), stride(0.618_034));
            let offsets = line(shift, stride(0.414_214));
            offsets.zip(slopes).take(prime as usize).map(move |(offset, slope)| line(offset, slope))
        })
    }
}

impl Rounding<'_> {
    /// Rounds without chance, by trying the members of a pairwise independent family of samples
    /// in a fixed order, until one of them or the best single item meets the ratio 8*k*.
    ///
    /// The family's average proves that one comes within 0.1% of the ratio, and the best is
    /// returned if none meets it or the budget ends. There are O(*n*²) members, each as costly as
    /// a [trial](Self::round), but one of the first few is nearly always enough.
    ///
    /// # Errors
    ///
    /// For any scheme but the simple one: the other proofs need full independence.
    pub fn derandomize_pairwise(&self, budget: &mut Budget<'_>) -> Result<Selection, Error> {
        let scheme = self.guarantee.scheme();
        if scheme != Scheme::Simple {
            let method = "a pairwise independent sample";
            return Err(Error::CannotDerandomize { scheme, method });
        }
        let (task, work) = (self.task(), self.trial_work());
        let lines = Lines::with_prime_from(RESOLUTION * task.candidates.len() as u64);
        let single = task.candidates.iter().max_by(|a, b| a.value.total_cmp(&b.value));
        let mut best: Selection = single.map(|candidate| candidate.item).into_iter().collect();
        for heights in lines.iter() {
            let drawn = task.candidates.iter().zip(heights).filter(|(candidate, height)| {
                *height < (candidate.probability * lines.prime as f64) as u64
            });
            let kept = self.alteration.keep(drawn.map(|(candidate, _)| candidate.item).collect());
            if self.instance.value_of(&kept) > self.instance.value_of(&best) {
                best = kept;
            }
            if !budget.spend(work) || self.instance.value_of(&best) >= task.promise {
                break;
            }
        }
        Ok(self.or_whole(best))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::Lines;

    #[test]
    fn any_two_indices_take_every_pair_of_heights_once() {
        let lines = Lines::with_prime_from(12);
        let all: Vec<Vec<u64>> = lines.iter().map(|line| line.take(13).collect()).collect();
        assert_eq!(all.len(), 13 * 13);
        for (a, b) in (0..13).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let pairs: HashSet<_> = all.iter().map(|line| (line[a], line[b])).collect();
            assert_eq!(pairs.len(), 13 * 13);
        }
    }
}
