//! Work on several cores.

/// Runs `work` on up to `most` threads, this one included, and gives what each returned. The
/// threads should share a queue, so that any one of them can finish the job alone.
pub fn on_cores<T: Send>(most: usize, work: impl Fn() -> T + Sync) -> Vec<T> {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let threads = if most > 1 { most.min(cores()) } else { 1 };
    std::thread::scope(|scope| {
        let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, &work).ok();
        let others: Vec<_> = (1..threads).filter_map(spawn).collect();
        let own = work();
        let joined = others
            .into_iter()
            .map(|it| it.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        std::iter::once(own).chain(joined).collect()
    })
}
