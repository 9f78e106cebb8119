//! The threads of a solve, which belong to no other solve while it runs.

use std::num::NonZero;
use std::sync::{LazyLock, Mutex};
use std::{mem, panic, process, thread};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::Error;

/// More threads than this only cost memory.
const MOST_THREADS: usize = 256;

/// Asking the system takes longer than a small solve.
static CORES: LazyLock<usize> =
    LazyLock::new(|| thread::available_parallelism().map_or(1, NonZero::get));

/// The pools of finished solves, oldest first, kept because starting one outlasts a short solve.
static IDLE: Mutex<Vec<Pool>> = Mutex::new(Vec::new());

struct Pool {
    threads: ThreadPool,
    /// A forked process inherits the pool, but none of its threads.
    process: u32,
}

/// The threads that a solve gets when it asks for this many. With 0 it is one for each core.
pub(crate) fn count(threads: usize) -> usize {
    if threads == 0 { *CORES } else { threads }.min(MOST_THREADS)
}

/// Runs `task` on a rayon pool of this many threads, or with 0, of one for each core.
///
/// Unlike rayon's global pool, it works in a forked child. Wrap in it what uses the current pool,
/// such as the readers and the relaxations.
///
/// # Errors
///
/// The system refuses to start the threads.
pub fn run<T: Send>(threads: usize, task: impl FnOnce() -> T + Send) -> Result<T, Error> {
    let pool = Pool::take(count(threads))?;
    let run = || pool.threads.install(task);
    // A rayon worker that waits for another pool takes on more of its own pool's jobs. If those are
    // solves too, they pile up on its stack. Waiting for a plain thread, it takes on nothing.
    let result = if rayon::current_thread_index().is_some() { aside(run)? } else { run() };
    pool.give_back();
    Ok(result)
}

fn aside<T: Send>(task: impl FnOnce() -> T + Send) -> Result<T, Error> {
    thread::scope(|scope| {
        let thread = thread::Builder::new().spawn_scoped(scope, task).map_err(refusal)?;
        Ok(thread.join().unwrap_or_else(|payload| panic::resume_unwind(payload)))
    })
}

fn refusal(error: impl ToString) -> Error {
    Error::Threads(error.to_string())
}

// The lock is only ever tried, since a fork may have copied it while it was held.
impl Pool {
    fn take(count: usize) -> Result<Self, Error> {
        let process = process::id();
        if let Ok(mut idle) = IDLE.try_lock() {
            idle.extract_if(.., |pool| pool.process != process).for_each(mem::forget);
            if let Some(at) = idle.iter().position(|it| it.threads.current_num_threads() == count) {
                return Ok(idle.remove(at));
            }
        }
        let builder = ThreadPoolBuilder::new().num_threads(count).thread_name(|_| "kcs".into());
        Ok(Self { threads: builder.build().map_err(refusal)?, process })
    }

    /// Idle threads are kept up to twice the cores.
    fn give_back(self) {
        let Ok(mut idle) = IDLE.try_lock() else { return };
        idle.push(self);
        while idle.iter().map(|it| it.threads.current_num_threads()).sum::<usize>() > 2 * *CORES {
            idle.remove(0);
        }
    }
}
