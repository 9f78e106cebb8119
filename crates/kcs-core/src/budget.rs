//! Limits on time and work.

use std::fmt;
use std::time::Duration;

use crate::clock::Stopwatch;
use crate::{Clock, Observer, Progress, Selection, Stage, Status};

/// The work between two looks at the clock and the observer: about 0.1 ms.
const POLL_INTERVAL: u64 = 1 << 15;

/// A time limit this long is none.
const FOREVER: Duration = Duration::from_secs(1 << 62);

/// The time and work that a method may use, and the observer that it reports to.
///
/// Work is counted in steps about as costly as reading one non-zero; threads that run side by
/// side count once. With no time limit, whatever depends on a budget depends only on that count,
/// so runs repeat exactly.
///
/// ```
/// use kcs_core::{Budget, Status};
///
/// let mut budget = Budget::unlimited().work_limit(1000);
/// let first = budget.lend(0.25, |part| {
///     while part.spend(10) {}
///     part.spent()
/// });
/// assert_eq!(first, 250);
/// assert!(!budget.spend(750));
/// assert_eq!(budget.status(), Some(Status::WorkLimit));
/// ```
#[derive(Clone)]
#[must_use]
pub struct Budget<'a> {
    /// Runs from when the outermost budget was made. The two times below are its readings.
    watch: Stopwatch<'a>,
    started: Duration,
    deadline: Option<Duration>,
    work_limit: u64,
    spent: u64,
    next_poll: u64,
    observer: Option<&'a dyn Observer>,
    reports: bool,
}

impl<'a> Budget<'a> {
    /// About how much work a core does in a second.
    pub const WORK_PER_SECOND: f64 = 3e8;

    /// A budget without limits, whose clock starts now.
    pub fn unlimited() -> Self {
        Self {
            watch: Stopwatch::system(),
            started: Duration::ZERO,
            deadline: None,
            work_limit: u64::MAX,
            spent: 0,
            next_poll: 0,
            observer: None,
            reports: true,
        }
    }

    /// A budget without limits, which reads the time from `clock` instead of the system.
    pub fn on_clock(clock: &'a dyn Clock) -> Self {
        Self { watch: Stopwatch::on(clock), ..Self::unlimited() }
    }

    /// Ends the budget this long after it was made, unless it ends sooner already.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        let end = (limit < FOREVER).then(|| self.started.saturating_add(limit));
        self.deadline = self.deadline.into_iter().chain(end).min();
        self.next_poll = 0;
        self
    }

    /// Ends the budget at this much work, unless it ends sooner already.
    pub fn work_limit(mut self, limit: u64) -> Self {
        self.work_limit = self.work_limit.min(limit);
        self.next_poll = 0;
        self
    }

    /// Allows this much more work, on top of the limit or of what is spent if that is more.
    pub fn extend(&mut self, work: u64) {
        self.work_limit = self.work_limit.max(self.spent).saturating_add(work);
    }

    /// Sets who hears of progress and may cancel.
    pub fn observer(mut self, observer: &'a dyn Observer) -> Self {
        self.observer = Some(observer);
        self
    }

    /// Makes a [`portion`](Self::portion) report to its observer, as a whole budget does.
    pub fn reporting(self) -> Self {
        Self { reports: true, ..self }
    }

    /// Counts work done, and says whether to go on. Cheap enough for an inner loop.
    #[inline]
    pub fn spend(&mut self, work: u64) -> bool {
        self.spent = self.spent.saturating_add(work);
        self.spent < self.next_poll || self.poll()
    }

    #[cold]
    fn poll(&mut self) -> bool {
        let open = self.status().is_none();
        if open {
            self.next_poll = self.spent.saturating_add(POLL_INTERVAL).min(self.work_limit);
        }
        open
    }

    /// Why the budget has ended, if it has. This reads the clock.
    pub fn status(&self) -> Option<Status> {
        if self.observer.is_some_and(Observer::is_cancelled) {
            Some(Status::Cancelled)
        } else if self.spent >= self.work_limit {
            Some(Status::WorkLimit)
        } else if self.time_left() == Some(Duration::ZERO) {
            Some(Status::TimeLimit)
        } else {
            None
        }
    }

    /// The work counted so far.
    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// The work that remains, if it is limited.
    pub fn work_left(&self) -> Option<u64> {
        (self.work_limit < u64::MAX).then(|| self.work_limit.saturating_sub(self.spent))
    }

    /// The time that remains, if it is limited.
    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_sub(self.elapsed()))
    }

    /// Whether about this much work fits in the time that remains. Without a time limit, any does.
    ///
    /// It is for planning steps that cannot be interrupted.
    pub fn has_time_for(&self, work: u64) -> bool {
        self.time_left().is_none_or(|left| work_in(left) >= work)
    }

    /// About how much work remains under the nearer limit.
    pub fn affordable(&self) -> u64 {
        self.time_left().map(work_in).into_iter().chain(self.work_left()).min().unwrap_or(u64::MAX)
    }

    /// The time since the outermost budget was made.
    pub fn elapsed(&self) -> Duration {
        self.watch.elapsed()
    }

    /// How much is used, from 0 to 1, of whichever limit is nearer. It is 0 without limits.
    pub fn used(&self) -> f64 {
        let work = self.work_left().map(|_| self.spent as f64 / self.work_limit as f64);
        let since_start = |time: Duration| time.saturating_sub(self.started);
        let time =
            self.deadline.map(|end| since_start(self.elapsed()).div_duration_f64(since_start(end)));
        // A limit of zero gives NaN, which `min` turns into 1.
        work.into_iter().chain(time).fold(0.0, |most, used| used.min(1.0).max(most))
    }

    /// A new budget for a share, from 0 to 1, of the time and work that remain.
    ///
    /// It can be cancelled but does not report, since its values are seldom the whole
    /// problem's. Give its [`spent`](Self::spent) work back to [`spend`](Self::spend).
    pub fn portion(&self, share: f64) -> Self {
        let share = if share > 0.0 { share.min(1.0) } else { 0.0 };
        let started = self.elapsed();
        Self {
            started,
            deadline: self.deadline.map(|end| started + end.saturating_sub(started).mul_f64(share)),
            work_limit: self.work_left().map_or(u64::MAX, |left| (left as f64 * share) as u64),
            spent: 0,
            next_poll: 0,
            reports: false,
            ..*self
        }
    }

    /// Runs `task` on a [`portion`](Self::portion), and counts what it spends.
    pub fn lend<T>(&mut self, share: f64, task: impl FnOnce(&mut Self) -> T) -> T {
        self.lend_at_most(share, u64::MAX, task)
    }

    /// As [`lend`](Self::lend), with at most `work` to spend.
    pub fn lend_at_most<T>(
        &mut self,
        share: f64,
        work: u64,
        task: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mut part = self.portion(share).work_limit(work);
        let result = task(&mut part);
        self.spend(part.spent);
        result
    }

    /// Tells the observer where things stand.
    pub fn report(&self, stage: Stage, value: f64, bound: f64, selection: Option<&Selection>) {
        if let Some(observer) = self.observer.filter(|_| self.reports) {
            observer.progress(&Progress {
                stage,
                elapsed: self.elapsed(),
                value,
                bound,
                selection,
            });
        }
    }
}

fn work_in(time: Duration) -> u64 {
    (time.as_secs_f64() * Budget::WORK_PER_SECOND) as u64
}

impl fmt::Debug for Budget<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Budget")
            .field("time_left", &self.time_left())
            .field("work_left", &self.work_left())
            .finish_non_exhaustive()
    }
}
