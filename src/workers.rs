//! The threads that share a run's work, and the order in which work that depends on other work gets to them.

use rayon::{Scope, ThreadPool, ThreadPoolBuilder};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The stages recurse as deep as the source is nested. Only the part that is used takes memory.
pub const STACK_BYTES: usize = 1 << 30;

static POOL: LazyLock<Option<ThreadPool>> = LazyLock::new(|| {
    let threads = |count| ThreadPoolBuilder::new().stack_size(STACK_BYTES).num_threads(count).build();
    // Zero is one for each core. Under a limit on address space, the caller's own thread may have to do.
    threads(0).or_else(|_| ThreadPoolBuilder::new().num_threads(1).use_current_thread().build()).ok()
});

/// Runs `work` where its parallel iterators get threads with room for any source.
pub fn run<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    match &*POOL {
        Some(pool) => pool.install(work),
        None => work(),
    }
}

/// Runs `work` once for each index of `needs`, after it has run for all those listed there.
pub fn in_order<'n, N: IntoIterator<Item = &'n usize>>(
    needs: impl ExactSizeIterator<Item = N>,
    work: impl Fn(usize) + Sync,
) {
    let mut users = vec![Vec::new(); needs.len()];
    let count = |(user, needs): (usize, N)| needs.into_iter().map(|&need| users[need].push(user)).count();
    let waits = Vec::from_iter(needs.enumerate().map(count).map(AtomicUsize::new));
    let ready = Vec::from_iter((0..waits.len()).filter(|&index| waits[index].load(Ordering::Relaxed) == 0));
    let jobs = Jobs { users, waits, work: &work };
    run(|| rayon::scope(|scope| ready.into_iter().for_each(|index| jobs.start(scope, index))));
}

struct Jobs<'w> {
    users: Vec<Vec<usize>>,
    /// For each job, how many of its needs have not run yet.
    waits: Vec<AtomicUsize>,
    work: &'w (dyn Fn(usize) + Sync),
}

impl Jobs<'_> {
    fn start<'s>(&'s self, scope: &Scope<'s>, index: usize) {
        scope.spawn(move |scope| {
            (self.work)(index);
            let is_ready = |&&user: &&usize| self.waits[user].fetch_sub(1, Ordering::AcqRel) == 1;
            self.users[index].iter().filter(is_ready).for_each(|&user| self.start(scope, user));
        });
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    #[test]
    fn each_job_runs_once_and_after_its_needs() {
        let needs =
            Vec::from_iter((0..500).map(|job| Vec::from_iter((2..job).filter(|need| job % need == 0))));
        let log = Mutex::new(Vec::new());
        super::in_order(needs.iter(), |job| log.lock().unwrap().push(job));
        let log = log.into_inner().unwrap();
        let turn = |job| log.iter().position(|&logged| logged == job).unwrap();
        assert_eq!(log.len(), needs.len());
        assert!(
            needs.iter().enumerate().all(|(job, needs)| needs.iter().all(|&need| turn(need) < turn(job)))
        );
    }
}
