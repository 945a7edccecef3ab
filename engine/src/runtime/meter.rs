//! Fuel, the deadline and cancellation.
//!
//! Code counts down a slice of the fuel, and the clock is read only when a slice runs out, so no
//! timer thread or signal is needed.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use fourc_common::ir::ErrorKind;

use super::{Trap, Trapped};
use crate::Limits;

/// Some tens of microseconds of native code, or a few milliseconds of the interpreter.
const SLICE: u64 = 1 << 16;

#[derive(Debug, Default)]
#[repr(C)]
pub(crate) struct Meter {
    /// What is left of the current slice. Generated code counts it down.
    pub(crate) slice: i64,
    reserve: u64,
    allowance: u64,
    deadline: Option<(Instant, Duration)>,
    unpolled_work: u64,
    pub(crate) cancelled: Arc<AtomicBool>,
}

impl Meter {
    /// Starts a call with the whole of each limit.
    #[inline]
    pub(crate) fn start(&mut self, limits: &Limits) {
        self.allowance = limits.fuel.unwrap_or(u64::MAX);
        self.slice = self.allowance.min(SLICE) as i64;
        self.reserve = self.allowance - self.slice as u64;
        self.deadline = limits.timeout.and_then(|it| Some((Instant::now().checked_add(it)?, it)));
    }

    /// The fuel used since the call started.
    pub(crate) fn used(&self) -> u64 {
        self.allowance - self.reserve.saturating_add_signed(self.slice)
    }

    /// Uses up fuel.
    #[inline]
    pub(crate) fn charge(&mut self, fuel: u64) -> Trapped<()> {
        self.slice = self.slice.saturating_sub_unsigned(fuel);
        if self.slice < 0 { self.next_slice() } else { Ok(()) }
    }

    /// Charges a built-in for the bytes that it is about to write.
    #[inline]
    pub(crate) fn charge_bytes(&mut self, bytes: usize) -> Trapped<()> {
        self.charge(bytes as u64 / 64)
    }

    /// Charges for work that cannot be interrupted, and refuses it if it would outlast the time.
    pub(crate) fn charge_ahead(&mut self, nanoseconds: u64) -> Trapped<()> {
        self.charge(nanoseconds / 4)?;
        self.expect(nanoseconds)
    }

    /// Refuses work that cannot be interrupted, if it would outlast the time.
    #[inline]
    pub(crate) fn expect(&mut self, nanoseconds: u64) -> Trapped<()> {
        if nanoseconds < 1_000_000 { Ok(()) } else { self.poll(Duration::from_nanos(nanoseconds)) }
    }

    /// Lets the deadline strike during work that costs no fuel, because how much of it is done
    /// depends on the optimizer.
    #[inline]
    pub(crate) fn note_bytes(&mut self, bytes: usize) -> Trapped<()> {
        self.unpolled_work += bytes as u64;
        if self.unpolled_work < 64 * SLICE {
            return Ok(());
        }
        self.unpolled_work = 0;
        self.poll(Duration::ZERO)
    }

    #[cold]
    pub(crate) fn next_slice(&mut self) -> Trapped<()> {
        let left = self.reserve.checked_add_signed(self.slice).ok_or_else(|| {
            let message = format!("the program used up its {} units of fuel", self.allowance);
            Trap::new(ErrorKind::OutOfFuel, message)
        })?;
        self.slice = left.min(SLICE) as i64;
        self.reserve = left - self.slice as u64;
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

    /// Stops the program if it is cancelled, or has less than `needed` of its time left.
    #[inline]
    pub(crate) fn poll(&mut self, needed: Duration) -> Trapped<()> {
        self.check_cancelled()?;
        match self.deadline {
            Some((end, limit)) if end.saturating_duration_since(Instant::now()) <= needed => {
                let message = format!("the program needs more than its time limit of {limit:?}");
                Err(Trap::new(ErrorKind::Timeout, message))
            }
            _ => Ok(()),
        }
    }
}
