//! How much a script may use.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// The bounds of one instance. A script that passes one is stopped, and cannot catch that.
///
/// Fuel and time are given afresh to each call; the rest hold for the instance's whole life.
///
/// ```
/// # use fourc_engine::Limits;
/// let limits = Limits::new().fuel(1_000_000).memory(16 << 20);
/// assert_ne!(limits, Limits::default());
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Limits {
    pub(crate) fuel: Option<u64>,
    pub(crate) timeout: Option<Duration>,
    pub(crate) memory: usize,
    pub(crate) call_depth: Option<usize>,
    pub(crate) output: Option<usize>,
}

const DEFAULT_CALL_DEPTH: usize = 250_000;

impl Default for Limits {
    fn default() -> Self {
        Limits { fuel: None, timeout: None, memory: 256 << 20, call_depth: None, output: None }
    }
}

impl Limits {
    /// 256 MB of memory, calls 250,000 deep and 16 MB of captured output; any fuel and any time.
    pub fn new() -> Limits {
        Limits::default()
    }

    /// The work that one call may do, in units of about one IR instruction. A program uses the
    /// same amount on every machine, on both engines and at every level of optimization.
    pub fn fuel(self, fuel: u64) -> Limits {
        Limits { fuel: Some(fuel), ..self }
    }

    /// The wall-clock time that one call may take.
    pub fn timeout(self, timeout: Duration) -> Limits {
        Limits { timeout: Some(timeout), ..self }
    }

    /// The bytes that the script's live objects and its call stack may take together.
    pub fn memory(self, bytes: usize) -> Limits {
        Limits { memory: bytes, ..self }
    }

    /// How deeply calls may nest. Calls that were inlined can go a few levels further.
    pub fn call_depth(self, call_depth: usize) -> Limits {
        Limits { call_depth: Some(call_depth), ..self }
    }

    /// The bytes of output that may be captured and not yet taken, or written to a stream in all.
    pub fn output(self, bytes: usize) -> Limits {
        Limits { output: Some(bytes), ..self }
    }

    /// Whether only a metered program can obey these limits.
    pub fn needs_metering(&self) -> bool {
        self.fuel.is_some() || self.timeout.is_some() || self.call_depth.is_some()
    }

    #[inline]
    pub(crate) fn depth(&self) -> Depth {
        let calls = self.call_depth.unwrap_or(DEFAULT_CALL_DEPTH);
        Depth { calls, bytes: (self.memory / 2).min(1 << 30) }
    }
}

/// How deep a call may go.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Depth {
    pub(crate) calls: usize,
    /// The share of the memory that its frames may take.
    pub(crate) bytes: usize,
}

/// Stops an instance from another thread.
#[derive(Clone, Debug)]
pub struct CancelHandle(pub(crate) Arc<AtomicBool>);

impl CancelHandle {
    /// Ends the running call, or else the next one, with a `cancelled` error.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}
