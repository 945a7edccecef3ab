//! Spreads independent work over threads.

use std::num::NonZero;
use std::sync::Mutex;

/// One thread for each core.
pub(crate) fn all_cores() -> usize {
    std::thread::available_parallelism().map_or(1, NonZero::get)
}

/// Works on each item, and gives the results in the items' order. Items are drawn only as threads
/// become free, so an iterator can end the work early.
pub(crate) fn map<T, R: Send>(
    threads: usize,
    items: impl Iterator<Item = T> + Send,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let queue = Mutex::new(items.enumerate());
    // The lock is held only while an item is drawn.
    let draw = || queue.lock().ok()?.next();
    let work_through_queue = || {
        let mut done = Vec::new();
        while let Some((index, item)) = draw() {
            done.push((index, work(item)));
        }
        done
    };

    let mut results: Vec<(usize, R)> = Vec::new();
    std::thread::scope(|scope| {
        let workers: Vec<_> =
            (0..threads.max(1)).map(|_| scope.spawn(work_through_queue)).collect();
        for worker in workers {
            match worker.join() {
                Ok(done) => results.extend(done),
                Err(panic) => std::panic::resume_unwind(panic),
            }
        }
    });
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}
