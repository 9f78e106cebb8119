//! The division of work among methods, by what each has gained of late.

/// What is left of the past after each gain.
const MEMORY: f64 = 0.97;

/// Hands out turns so that each method's work follows its recent gain for the work.
#[derive(Clone, Debug)]
pub(super) struct Shares<M> {
    accounts: Vec<Account<M>>,
}

#[derive(Clone, Debug)]
struct Account<M> {
    method: M,
    /// The method's weight while it gains nothing. The one that gains the most has 1 more.
    floor: f64,
    gain: f64,
    work: f64,
    /// The work so far, each part divided by the weight at its time. The lowest goes next.
    clock: f64,
}

impl<M: Copy> Shares<M> {
    /// Shares for at least one method, each with its positive weight while it gains nothing.
    pub(super) fn new(methods: impl IntoIterator<Item = (M, f64)>) -> Self {
        let account = |(method, floor)| Account { method, floor, gain: 0.0, work: 1.0, clock: 0.0 };
        Self { accounts: methods.into_iter().map(account).collect() }
    }

    fn turn(&self) -> usize {
        let clock = |at: &usize| self.accounts[*at].clock;
        (0..self.accounts.len()).min_by(|a, b| clock(a).total_cmp(&clock(b))).unwrap_or(0)
    }

    /// The method whose turn it is.
    pub(super) fn next(&self) -> M {
        self.accounts[self.turn()].method
    }

    /// Ends the turn, with what it gained and the work that it took.
    pub(super) fn settle(&mut self, gain: f64, work: u64) {
        if gain > 0.0 {
            for account in &mut self.accounts {
                (account.gain, account.work) = (account.gain * MEMORY, account.work * MEMORY);
            }
        }
        let turn = self.turn();
        self.accounts[turn].gain += gain.max(0.0);
        self.accounts[turn].work += work as f64;
        let rate = |account: &Account<M>| account.gain / account.work;
        let best = self.accounts.iter().map(rate).fold(f64::MIN_POSITIVE, f64::max);
        let account = &mut self.accounts[turn];
        account.clock += work as f64 / (account.floor + (rate(account) / best).powi(2));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_follows_the_gains_and_starves_nobody() {
        let mut shares = Shares::new([(0, 0.1), (1, 0.1)]);
        for winner in [0, 1] {
            let mut turns = [0; 2];
            for _ in 0..2000 {
                let method = shares.next();
                turns[method] += 1;
                shares.settle(f64::from(method == winner), 100);
            }
            assert!((100..400).contains(&turns[1 - winner]), "{turns:?}");
        }
    }
}
