//! What a caller can ask of a solve.

use std::fmt;
use std::num::NonZero;
use std::time::Duration;

use kcs_core::{Budget, Instance, Observer, Selection};

use crate::{Error, Scheme};

/// More threads than this only cost memory.
const MOST_THREADS: usize = 256;

/// Limits and settings for a solve.
///
/// By default a solve uses every core and ends by itself, after an amount of counted work that
/// fits the instance. Without a time limit, the same instance, seed and number of threads give
/// the same answer.
///
/// ```
/// use std::time::Duration;
///
/// let options = kcs::Options::default().time_limit(Duration::from_secs(1)).gap(0.01);
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Options<'a> {
    pub(crate) time_limit: Option<Duration>,
    pub(crate) work_limit: Option<u64>,
    pub(crate) gap: f64,
    pub(crate) threads: usize,
    pub(crate) seed: u64,
    pub(crate) start: Selection,
    pub(crate) rounding: Option<Scheme>,
    pub(crate) rounds_only: bool,
    pub(crate) observer: Option<&'a dyn Observer>,
}

impl<'a> Options<'a> {
    /// Runs for this long, unless the answer is proven first. The clock covers every stage.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Runs for this much counted work, which repeats exactly. A second is about 3 × 10^8.
    pub fn work_limit(mut self, limit: u64) -> Self {
        self.work_limit = Some(limit);
        self
    }

    /// Stops as soon as the [gap](crate::Answer::gap) is this small; 0.01 is one per cent.
    pub fn gap(mut self, gap: f64) -> Self {
        self.gap = gap;
        self
    }

    /// The number of threads, up to 256. The default, 0, is one for each core.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// The seed of every random choice. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// A feasible selection that the answer will be no worse than.
    pub fn start(mut self, start: Selection) -> Self {
        self.start = start;
        self
    }

    /// Rounds with this scheme of the paper, on the relaxation that it needs. By default the
    /// scheme with the best proof is used, and only if nothing else has met its ratio.
    pub fn rounding(mut self, scheme: Scheme) -> Self {
        self.rounding = Some(scheme);
        self
    }

    /// With `false`, greedy and search are left out, to show the paper's algorithm alone.
    pub fn improve(mut self, improve: bool) -> Self {
        self.rounds_only = !improve;
        self
    }

    /// Who hears of each improvement, and may cancel.
    pub fn observer(mut self, observer: &'a dyn Observer) -> Self {
        self.observer = Some(observer);
        self
    }

    /// Whether the caller set a limit, rather than leave the effort to us.
    pub(crate) fn is_limited(&self) -> bool {
        self.time_limit.is_some() || self.work_limit.is_some()
    }

    /// Checks the options, then runs `task` on the threads and with the budget that they ask for.
    /// `default_work` is the limit where they give none.
    pub(crate) fn run<T: Send>(
        &self,
        instance: &Instance,
        default_work: u64,
        task: impl FnOnce(&mut Budget<'a>) -> T + Send,
    ) -> Result<T, Error> {
        let mut budget = self.budget(default_work);
        if !(0.0..=1.0).contains(&self.gap) {
            return Err(Error::InvalidGap(self.gap));
        }
        if let Some(violation) = instance.violations(&self.start).first() {
            return Err(Error::InfeasibleStart(violation.describe(instance)));
        }
        let threads = match self.threads {
            0 => std::thread::available_parallelism().map_or(1, NonZero::get),
            threads => threads,
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.min(MOST_THREADS)).build();
        let pool = pool.map_err(|error| Error::Threads(error.to_string()))?;
        Ok(pool.install(|| task(&mut budget)))
    }

    fn budget(&self, default_work: u64) -> Budget<'a> {
        let budget =
            Budget::unlimited().time_limit(self.time_limit.unwrap_or(Duration::MAX)).work_limit(
                if self.is_limited() { self.work_limit.unwrap_or(u64::MAX) } else { default_work },
            );
        match self.observer {
            Some(observer) => budget.observer(observer),
            None => budget,
        }
    }
}

impl fmt::Debug for Options<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("time_limit", &self.time_limit)
            .field("work_limit", &self.work_limit)
            .field("gap", &self.gap)
            .field("threads", &self.threads)
            .field("seed", &self.seed)
            .field("rounding", &self.rounding)
            .field("improve", &!self.rounds_only)
            .finish_non_exhaustive()
    }
}
