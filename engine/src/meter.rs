//! Fuel, the deadline and cancellation.
//!
//! Code counts down a slice of the fuel, and the clock is read only when a slice runs out, so no
//! timer thread or signal is needed.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
use std::time::Instant;

use fourc_common::ir::ErrorKind;
// There the standard library has no clock, so JavaScript's is read.
#[cfg(all(target_family = "wasm", target_os = "unknown"))]
use web_time::Instant;

use crate::Limits;
use crate::trap::{Trap, Trapped};

/// Some tens of microseconds of native code, or some hundreds of the interpreter.
const SLICE: u64 = 1 << 16;
/// One unit of fuel pays for a built-in to write this many bytes, or to compute for this long.
pub(crate) const BYTES_PER_FUEL: u64 = 64;
const NANOSECONDS_PER_FUEL: u64 = 4;
/// Work that is shorter than this does not repay a look at the clock.
const NOTICEABLE_NANOSECONDS: u64 = 1_000_000;

/// The counters are cells, so that work can be charged while views borrow the rest of the state.
#[derive(Debug, Default)]
pub(crate) struct Meter {
    /// What is left of the current slice. Generated code counts it down.
    pub(crate) slice: Cell<i64>,
    /// The fuel for later slices.
    reserve: Cell<u64>,
    allowance: u64,
    /// The call is to pause when less fuel than this is left.
    end_of_turn: u64,
    deadline: Option<Deadline>,
    unpolled_bytes: Cell<u64>,
    pub(crate) cancelled: Arc<AtomicBool>,
}

#[derive(Clone, Copy, Debug)]
struct Deadline {
    end: Instant,
    timeout: Duration,
}

/// What is left of the limits of a call that is not running.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Allowance {
    total: u64,
    left: u64,
    deadline: Option<Deadline>,
    /// Since when time does not count.
    stopped_at: Option<Instant>,
}

impl Allowance {
    #[inline]
    pub(crate) fn stop_clock(&mut self) {
        if self.deadline.is_some() {
            self.stopped_at.get_or_insert_with(Instant::now);
        }
    }
}

impl Meter {
    /// One for work that no limit applies to.
    pub(crate) fn unlimited() -> Meter {
        let mut meter = Meter::default();
        meter.start(&Limits::default(), None);
        meter
    }

    /// Starts a call with the whole of each limit, and a first turn of so much fuel.
    #[inline]
    pub(crate) fn start(&mut self, limits: &Limits, turn: Option<u64>) {
        self.allowance = limits.fuel.unwrap_or(u64::MAX);
        self.start_turn(self.allowance, turn);
        self.deadline = None;
        if let Some(timeout) = limits.timeout
            && let Some(end) = Instant::now().checked_add(timeout)
        {
            self.deadline = Some(Deadline { end, timeout });
        }
    }

    #[inline]
    fn start_turn(&mut self, left: u64, turn: Option<u64>) {
        self.end_of_turn = turn.map_or(0, |fuel| left.saturating_sub(fuel));
        self.cut_slice(left);
    }

    #[inline]
    pub(crate) fn save(&self) -> Allowance {
        Allowance {
            total: self.allowance,
            left: self.left(),
            deadline: self.deadline,
            stopped_at: None,
        }
    }

    /// Goes on with a call, for a turn of so much fuel.
    #[inline]
    pub(crate) fn restore(&mut self, saved: &Allowance, turn: Option<u64>) {
        self.allowance = saved.total;
        self.start_turn(saved.left, turn);
        self.deadline = saved.deadline;
        if let (Some(deadline), Some(stopped_at)) = (&mut self.deadline, saved.stopped_at) {
            deadline.end = deadline.end.checked_add(stopped_at.elapsed()).unwrap_or(deadline.end);
        }
    }

    #[inline]
    fn left(&self) -> u64 {
        self.reserve.get().saturating_add_signed(self.slice.get())
    }

    /// Comes after a `fuel` instruction, which is the only place where a turn ends.
    #[inline]
    pub(crate) fn pause_if_turn_is_over(&self) -> Trapped<()> {
        if self.left() < self.end_of_turn { Err(Trap::suspension()) } else { Ok(()) }
    }

    #[inline]
    fn cut_slice(&self, left: u64) {
        let slice = left.saturating_sub(self.end_of_turn).min(SLICE);
        self.slice.set(slice as i64);
        self.reserve.set(left - slice);
    }

    /// The fuel used since the call started.
    #[inline]
    pub(crate) fn used(&self) -> u64 {
        self.allowance - self.left()
    }

    /// Uses up fuel.
    #[inline]
    pub(crate) fn charge(&self, fuel: u64) -> Trapped<()> {
        self.slice.set(self.slice.get().saturating_sub_unsigned(fuel));
        if self.slice.get() < 0 { self.next_slice() } else { Ok(()) }
    }

    /// Uses up fuel, if the slice has that much left.
    #[inline(always)]
    pub(crate) fn try_charge(&self, fuel: u32) -> Option<()> {
        let left = self.slice.get() - i64::from(fuel);
        if left < 0 {
            return None;
        }
        self.slice.set(left);
        Some(())
    }

    /// Charges a built-in for the bytes that it is about to write.
    #[inline]
    pub(crate) fn charge_bytes(&self, bytes: u64) -> Trapped<()> {
        self.charge(bytes / BYTES_PER_FUEL)
    }

    /// Charges for work that cannot be interrupted, and refuses it if it would outlast the time.
    pub(crate) fn charge_ahead(&self, nanoseconds: u64) -> Trapped<()> {
        self.charge(nanoseconds / NANOSECONDS_PER_FUEL)?;
        self.expect(nanoseconds)
    }

    /// Refuses work that cannot be interrupted, if it would outlast the time.
    #[inline]
    pub(crate) fn expect(&self, nanoseconds: u64) -> Trapped<()> {
        if nanoseconds < NOTICEABLE_NANOSECONDS {
            return Ok(());
        }
        self.poll(Duration::from_nanos(nanoseconds))
    }

    /// Lets the deadline strike during work that costs no fuel, because how much of it is done
    /// depends on the optimizer.
    #[inline]
    pub(crate) fn note_bytes(&self, bytes: u64) -> Trapped<()> {
        let unpolled = self.unpolled_bytes.get() + bytes;
        if unpolled < BYTES_PER_FUEL * SLICE {
            self.unpolled_bytes.set(unpolled);
            return Ok(());
        }
        self.poll_after_work()
    }

    #[cold]
    fn poll_after_work(&self) -> Trapped<()> {
        self.unpolled_bytes.set(0);
        self.poll(Duration::ZERO)
    }

    /// Goes on after the slice has dropped below zero.
    #[cold]
    pub(crate) fn next_slice(&self) -> Trapped<()> {
        let Some(left) = self.reserve.get().checked_add_signed(self.slice.get()) else {
            let message = format!("the program used up its {} units of fuel", self.allowance);
            return Err(Trap::new(ErrorKind::OutOfFuel, message));
        };
        self.cut_slice(left);
        self.poll(Duration::ZERO)
    }

    #[inline]
    pub(crate) fn check_cancelled(&self) -> Trapped<()> {
        if self.cancelled.load(Ordering::Relaxed) {
            self.cancelled.store(false, Ordering::Relaxed);
            return Err(Trap::new(ErrorKind::Cancelled, "the host cancelled the program"));
        }
        Ok(())
    }

    /// Whether [`poll`](Self::poll) would succeed.
    #[cfg(feature = "native")]
    #[inline(always)]
    pub(crate) fn may_go_on(&self) -> bool {
        !self.cancelled.load(Ordering::Relaxed)
            && self.deadline.is_none_or(|it| Instant::now() < it.end)
    }

    /// Stops the program if it is cancelled, or has less than `needed` of its time left.
    #[inline]
    pub(crate) fn poll(&self, needed: Duration) -> Trapped<()> {
        self.check_cancelled()?;
        if let Some(Deadline { end, timeout }) = self.deadline
            && end.saturating_duration_since(Instant::now()) <= needed
        {
            let message = format!("the program needs more than its time limit of {timeout:?}");
            return Err(Trap::new(ErrorKind::Timeout, message));
        }
        Ok(())
    }
}
