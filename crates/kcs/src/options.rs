//! What a caller can ask of a solve.

use std::fmt;
use std::time::Duration;

use kcs_core::{Budget, Clock, Instance, Observer, Selection};

use crate::{Error, Scheme};

/// Limits and settings for a solve.
///
/// By default a solve uses every core and ends by itself, after an amount of counted work that
/// fits the instance, and up to a few seconds more while a proof is in sight. Without a time limit, the same instance, seed and number of threads give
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
    pub(crate) proves: bool,
    pub(crate) gap: f64,
    pub(crate) offset: f64,
    pub(crate) threads: usize,
    pub(crate) seed: u64,
    pub(crate) start: Selection,
    pub(crate) rounding: Option<Scheme>,
    pub(crate) rounds_only: bool,
    pub(crate) off: Vec<String>,
    pub(crate) observer: Option<&'a dyn Observer>,
    pub(crate) clock: Option<&'a dyn Clock>,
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

    /// With `true`, a solve does not end by itself, but runs until its answer is proven. That may
    /// take for ever. Limits that are set, and the [gap](Self::gap), still end it, and so does a
    /// model that no method can prove, such as one with floors and over 2^52 copies of an item.
    pub fn prove(mut self, prove: bool) -> Self {
        self.proves = prove;
        self
    }

    /// Stops as soon as the [gap](crate::Answer::gap) is this small; 0.01 is one per cent.
    pub fn gap(mut self, gap: f64) -> Self {
        self.gap = gap;
        self
    }

    /// A constant that the caller adds to every value and bound. The answer leaves it out, but
    /// the [gap](Self::gap) and the status `Optimal` are judged with it.
    pub fn offset(mut self, offset: f64) -> Self {
        self.offset = offset;
        self
    }

    /// The number of threads, up to 256. The default, 0, is one for each core.
    ///
    /// Each running solve has its own, so give 1 where many run side by side.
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

    /// Switches off one of the [`method_names`](crate::method_names). It may be called for several.
    pub fn without(mut self, method: impl Into<String>) -> Self {
        self.off.push(method.into());
        self
    }

    /// Who hears of each improvement, and may cancel.
    pub fn observer(mut self, observer: &'a dyn Observer) -> Self {
        self.observer = Some(observer);
        self
    }

    /// Reads the time from this clock instead of the system's.
    pub fn clock(mut self, clock: &'a dyn Clock) -> Self {
        self.clock = Some(clock);
        self
    }

    /// Whether the caller set a limit, rather than leave the effort to us.
    pub(crate) fn is_limited(&self) -> bool {
        self.time_limit.is_some() || self.work_limit.is_some()
    }

    /// Whether it is for us to say when to stop.
    pub(crate) fn ends_by_itself(&self) -> bool {
        !self.is_limited() && !self.proves
    }

    pub(crate) fn is_off(&self, method: &str) -> bool {
        self.off.iter().any(|off| off == method)
    }

    /// Finds any fault in the options.
    pub(crate) fn check(&self, instance: &Instance) -> Result<(), Error> {
        self.check_with(|start| instance.violations(start).first().map(|it| it.describe(instance)))
    }

    /// The same, where `fault` says what is wrong with a start.
    pub(crate) fn check_with(
        &self,
        fault: impl FnOnce(&Selection) -> Option<String>,
    ) -> Result<(), Error> {
        let is_unknown = |name: &&String| !crate::method_names().contains(&name.as_str());
        if let Some(name) = self.off.iter().find(is_unknown) {
            return Err(Error::UnknownMethod(name.clone()));
        } else if !(0.0..=1.0).contains(&self.gap) {
            return Err(Error::InvalidGap(self.gap));
        } else if !self.offset.is_finite() {
            return Err(Error::InvalidOffset(self.offset));
        } else if self.start.is_empty() {
            return Ok(());
        }
        fault(&self.start).map_or(Ok(()), |fault| Err(Error::InfeasibleStart(fault)))
    }

    /// The budget that the options ask for, from now. `default_work` is the limit if they give none.
    pub(crate) fn budget(&self, default_work: u64) -> Budget<'a> {
        let work =
            if self.is_limited() { self.work_limit.unwrap_or(u64::MAX) } else { default_work };
        let budget = self.clock.map_or_else(Budget::unlimited, Budget::on_clock);
        let budget = budget.time_limit(self.time_limit.unwrap_or(Duration::MAX)).work_limit(work);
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
            .field("prove", &self.proves)
            .field("gap", &self.gap)
            .field("offset", &self.offset)
            .field("threads", &self.threads)
            .field("seed", &self.seed)
            .field("rounding", &self.rounding)
            .field("improve", &!self.rounds_only)
            .field("without", &self.off)
            .finish_non_exhaustive()
    }
}
