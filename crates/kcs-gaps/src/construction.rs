//! The paper's examples, with their values in closed form.

use kcs_core::Instance;

use crate::Error;
use crate::draft::Draft;
use crate::error::require;

/// An instance whose optimum and relaxations are known without solving it.
///
/// ```
/// use kcs_gaps::Construction;
///
/// let cyclic = Construction::cyclic(3)?;
/// assert_eq!(cyclic.optimum(), 1.0);
/// assert!(cyclic.strengthened_gap() > 4.9999);
/// # Ok::<(), kcs_gaps::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Construction {
    instance: Instance,
    witness: Vec<f64>,
    optimum: f64,
    natural: f64,
    strengthened: f64,
}

impl Construction {
    /// §2.2: the instance whose gap is 2*k* − 1 even for the strengthened relaxation.
    ///
    /// This is [`cyclic_with`](Self::cyclic_with) an ε of 10⁻⁶, or for *k* > 22 the greatest
    /// power of ten with which ε·*k*·(2*k* − 1) is at most 10⁻³.
    ///
    /// # Errors
    ///
    /// If *k* is 0 or too large.
    pub fn cyclic(k: usize) -> Result<Self, Error> {
        let digits = (k as f64 * (2.0 * k as f64 - 1.0)).log10().ceil() + 3.0;
        Self::cyclic_with(k, 1.0 / 10_u64.pow(digits.clamp(6.0, 15.0) as u32) as f64)
    }

    /// §2.2: 2*k* − 1 items and constraints on a circle. Each item fills its own constraint, and
    /// takes ε of the next *k* − 1.
    ///
    /// Of any two items, one reaches into the other's constraint, so the optimum is 1. Both
    /// relaxations give (2*k* − 1) / (1 + (*k* − 1)ε).
    ///
    /// # Errors
    ///
    /// If *k* is 0 or too large, or ε is not between 10⁻¹⁵ and ½.
    pub fn cyclic_with(k: usize, epsilon: f64) -> Result<Self, Error> {
        require(k >= 1, "k", k as f64, "at least 1")?;
        require((1e-15..=0.5).contains(&epsilon), "epsilon", epsilon, "between 1e-15 and 0.5")?;
        let count = 2.0 * k as f64 - 1.0;
        let mut draft = Draft::new(count, count, count * k as f64)?;
        let items = count as usize;
        for i in 0..items {
            draft.uses(i, 1.0);
            (i + 1..i + k).for_each(|j| draft.uses(j % items, epsilon));
            draft.item(1.0);
        }
        let value = count / (1.0 + (k - 1) as f64 * epsilon);
        Ok(Self::uniform(draft.finish(vec![1.0; items]), 1.0, value, value))
    }

    /// §2.2: n items, each of which fills its own constraint and takes 1/n of every other. So that
    /// sizes are whole, the capacities are n.
    ///
    /// No item's shares of the capacities add up to 2, yet the optimum is 1 and both relaxations
    /// give n²/(2n − 1), which is over n/2. So a column's ℓ₁-norm cannot stand in for *k*.
    ///
    /// # Errors
    ///
    /// If n is 0 or too large.
    pub fn l1_norm(items: usize) -> Result<Self, Error> {
        let n = items as f64;
        require(items >= 1, "the number of items", n, "at least 1")?;
        let mut draft = Draft::new(n, n, n * n)?;
        for i in 0..items {
            (0..items).for_each(|j| draft.uses(j, if i == j { items as u64 } else { 1 }));
            draft.item(1.0);
        }
        let value = n * n / (2.0 * n - 1.0);
        Ok(Self::uniform(draft.finish(vec![items as u64; items]), 1.0, value, value))
    }

    /// §4.1: n items of size 1, and a constraint of capacity *B* for each t + 1 of them, where
    /// t = ⌊*B*⌋.
    ///
    /// The optimum is t and the natural relaxation gives n·*B*/(t + 1). As *k* is n − 1 choose t,
    /// the gap is at least the t-th root of *k*, over 2e.
    ///
    /// # Errors
    ///
    /// Unless 1 ≤ *B* < n, or if the subsets are too many.
    pub fn subsets(items: usize, slack: f64) -> Result<Self, Error> {
        let n = items as f64;
        let expected = "at least 1 and below the number of items";
        require((1.0..n).contains(&slack), "the slack", slack, expected)?;
        let t = slack as usize;
        let (k, count) = (choose(items - 1, t), choose(items, t + 1));
        let mut draft = Draft::new(n, count, n * k)?;

        // Each item's constraints, gathered in one walk over the subsets.
        let mut columns = vec![Vec::new(); items];
        let mut subset: Vec<_> = (0..=t).collect();
        for constraint in 0..count as u32 {
            subset.iter().for_each(|&item| columns[item].push(constraint));
            next_subset(&mut subset);
        }
        for column in columns {
            column.into_iter().for_each(|constraint| draft.uses(constraint as usize, 1.0));
            draft.item(1.0);
        }
        let natural = n * slack / (t + 1) as f64;
        // With a capacity below 2 every item is big.
        let strengthened = if t == 1 { n / 2.0 } else { natural };
        Ok(Self::uniform(
            draft.finish(vec![slack; count as usize]),
            t as f64,
            natural,
            strengthened,
        ))
    }

    /// §2: the strawman's counterexample. One item fills a capacity of M, and M − 1 others have
    /// size 1. The witness takes half of each.
    ///
    /// The paper gives no values. Here the big item is worth M² and the others 1, so there is no
    /// gap, but the strawman keeps a share of the witness that vanishes as M grows.
    ///
    /// # Errors
    ///
    /// If M is below 2 or too large.
    pub fn strawman(items: usize) -> Result<Self, Error> {
        let m = items as f64;
        require(items >= 2, "the number of items", m, "at least 2")?;
        let mut draft = Draft::new(m, 1.0, m)?;
        for size in std::iter::once(items as u64).chain(std::iter::repeat_n(1, items - 1)) {
            draft.uses(0, size);
            draft.item((size * size) as f64);
        }
        let (instance, optimum) = (draft.finish(vec![items as u64]), m * m);
        Ok(Self {
            instance,
            witness: vec![0.5; items],
            optimum,
            natural: optimum,
            strengthened: optimum,
        })
    }

    /// A symmetric instance of unit values, where equal coordinates are optimal.
    pub(crate) fn uniform(
        instance: Instance,
        optimum: f64,
        natural: f64,
        strengthened: f64,
    ) -> Self {
        let witness = vec![natural / instance.item_count() as f64; instance.item_count()];
        Self { instance, witness, optimum, natural, strengthened }
    }

    /// The instance.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The instance, without the rest.
    pub fn into_instance(self) -> Instance {
        self.instance
    }

    /// A point of the natural relaxation. It is optimal, except in the [strawman's
    /// counterexample](Self::strawman).
    pub fn witness(&self) -> &[f64] {
        &self.witness
    }

    /// The value of the best selection.
    pub fn optimum(&self) -> f64 {
        self.optimum
    }

    /// The optimum of the natural relaxation.
    pub fn natural_value(&self) -> f64 {
        self.natural
    }

    /// The optimum of the relaxation that allows one big item in each constraint.
    pub fn strengthened_value(&self) -> f64 {
        self.strengthened
    }

    /// The integrality gap: the natural relaxation's value over the optimum.
    pub fn gap(&self) -> f64 {
        self.natural / self.optimum
    }

    /// The strengthened relaxation's value over the optimum.
    pub fn strengthened_gap(&self) -> f64 {
        self.strengthened / self.optimum
    }
}

/// The binomial coefficient. It is exact for any instance that fits, and may be infinite.
fn choose(n: usize, r: usize) -> f64 {
    // Each factor is at least 2, so more of them than this overflow anyway.
    let factors = r.min(n - r).min(f64::MAX_EXP as usize);
    (0..factors).fold(1.0, |product, i| product * (n - i) as f64 / (i + 1) as f64)
}

/// Steps a rising list to the next subset, in the order that compares the largest members first.
fn next_subset(subset: &mut [usize]) {
    let run = subset.windows(2).take_while(|pair| pair[0] + 1 == pair[1]).count();
    subset[run] += 1;
    subset[..run].iter_mut().zip(0..).for_each(|(member, lowest)| *member = lowest);
}
