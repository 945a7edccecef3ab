//! Work on several cores.

/// Runs `work` on up to `most` threads, this one included, and gives what each returned. The
/// threads should share a queue, so that any one of them can finish the job alone.
pub fn on_cores<T: Send>(most: usize, work: impl Fn() -> T + Sync) -> Vec<T> {
    let mut threads = 1;
    // Asking for the cores reads files on Linux, so a small job does not.
    if most > 1 {
        threads = most.min(std::thread::available_parallelism().map_or(1, usize::from));
    }
    if threads == 1 {
        return vec![work()];
    }
    std::thread::scope(|scope| {
        let mut others = Vec::new();
        for _ in 1..threads {
            // If the system refuses a thread, the others do its share.
            if let Ok(thread) = std::thread::Builder::new().spawn_scoped(scope, &work) {
                others.push(thread);
            }
        }
        let mut results = vec![work()];
        for thread in others {
            match thread.join() {
                Ok(result) => results.push(result),
                Err(panic) => std::panic::resume_unwind(panic),
            }
        }
        results
    })
}
