//! Room for host functions that would otherwise run on whatever stack the host's thread has left.

/// What a Rust thread gets.
pub(crate) const HOST_ROOM: usize = 2 << 20;

pub(crate) use self::system::Rooms;

#[cfg(all(any(unix, windows), any(target_arch = "x86_64", target_arch = "aarch64")))]
mod system {
    use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
    use std::sync::Mutex;

    use corosensei::stack::DefaultStack;

    /// For our own frames below the host function's.
    const MARGIN: usize = 128 << 10;
    const MOST_SPARE: usize = 16;

    /// Stacks that all instances of a program share.
    #[derive(Default)]
    pub(crate) struct Rooms(Mutex<Vec<DefaultStack>>);

    impl Rooms {
        /// Runs `work` on a stack of its own, or on this one if the system refuses another.
        pub(crate) fn run<T>(&self, work: impl FnOnce() -> T) -> T {
            let spare = self.0.lock().ok().and_then(|mut spares| spares.pop());
            let stack = spare.or_else(|| DefaultStack::new(super::HOST_ROOM + MARGIN).ok());
            let Some(mut stack) = stack else { return work() };
            let outcome = corosensei::on_stack(&mut stack, || catch_unwind(AssertUnwindSafe(work)));
            if let Ok(mut spares) = self.0.lock()
                && spares.len() < MOST_SPARE
            {
                spares.push(stack);
            }
            outcome.unwrap_or_else(|panic| resume_unwind(panic))
        }
    }
}

#[cfg(not(all(any(unix, windows), any(target_arch = "x86_64", target_arch = "aarch64"))))]
mod system {
    /// Here stacks cannot be switched.
    #[derive(Default)]
    pub(crate) struct Rooms(());

    impl Rooms {
        pub(crate) fn run<T>(&self, work: impl FnOnce() -> T) -> T {
            work()
        }
    }
}

impl std::fmt::Debug for Rooms {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Rooms")
    }
}
