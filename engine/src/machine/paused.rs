//! Calls that have stopped for now: to wait for a host function, or because their turn is over.
//!
//! The two differ in what may happen meanwhile. The optimizer knows which imports can wait, and takes
//! it that anything may change during those. So other calls can run, and the collector sees the waiting
//! frames. But a turn can end in any loop, where globals lie in registers and no roots are recorded. So
//! until such a call goes on or is dropped, the machine is *busy* and does nothing else.

use std::cell::Cell;
use std::sync::Arc;

use fourc_common::ir::{ErrorKind, FuncId, ImportId};

use super::{CallError, Machine};
use crate::heap::{CallStack, Parked, Word};
use crate::image::Image;
use crate::limits::Depth;
use crate::meter::Allowance;
use crate::trap::{Stop, Trap, Trapped};
use crate::{Executable, Interruption, Request, interpreter};

/// The frames of a paused call.
pub(super) enum Thread {
    #[cfg(feature = "native")]
    Native(Box<crate::native::Fiber>),
    Interpreted(Box<interpreter::Suspended>),
}

/// Where the frames lie while the call is not running, and where the collector finds them.
pub(super) struct Berth {
    executable: Executable,
    /// Whoever uses the frames takes them out, and puts them back.
    thread: Cell<Option<Thread>>,
}

// SAFETY: `thread` is touched only by whoever has the call's machine to itself: by its collector, and
// by its methods once `can_resume` has found the call to be theirs. A lock would double a pause's cost.
unsafe impl Sync for Berth {}

impl Berth {
    fn with_frames<T>(&self, work: impl FnOnce(&mut dyn CallStack) -> T) -> Option<T> {
        let compiled = &*self.executable.0;
        let mut thread = self.thread.take()?;
        let result = match &mut thread {
            #[cfg(feature = "native")]
            // SAFETY: the fiber is one of this executable's.
            Thread::Native(fiber) => work(&mut unsafe { compiled.code.as_ref()?.frames_of(fiber) }),
            Thread::Interpreted(suspended) => work(&mut suspended.frames(compiled)),
        };
        self.thread.set(Some(thread));
        Some(result)
    }
}

// SAFETY: the frames are those of either engine. While the call runs, that engine shows them itself.
unsafe impl Parked for Berth {
    fn visit_roots(&self, image: &Image, visit: &mut dyn FnMut(&mut Word)) {
        self.with_frames(|frames| frames.visit_roots(image, visit));
    }

    fn bytes(&self) -> u64 {
        self.with_frames(|frames| frames.bytes()).unwrap_or(0)
    }
}

/// A limit that an inner call has run into. It ends the outer call too, whatever the host does.
#[derive(Clone)]
enum Limit {
    Error(ErrorKind, String),
    Exit(u8),
}

/// A call that can be [resumed](Machine::resume). Dropping it frees its frames.
#[doc(hidden)]
pub struct PausedCall {
    berth: Arc<Berth>,
    /// That of the machine when the call was made.
    life: Arc<()>,
    pub(super) function: FuncId,
    pub(super) depth: Depth,
    /// How many calls it lies inside.
    pub(super) nesting: usize,
    pub(super) allowance: Allowance,
    /// It is to go on with the whole of each limit, in place of `allowance`.
    pub(super) is_renewed: bool,
    /// None if it paused for fuel.
    pub(super) waits_for: Option<ImportId>,
    pub(super) request: Option<Request>,
    limit: Option<Limit>,
}

impl PausedCall {
    /// Whether it waits for a host function. If not, its turn was over.
    #[inline]
    pub fn is_waiting(&self) -> bool {
        self.waits_for.is_some()
    }

    /// What the host function asked to wait for.
    #[inline]
    pub fn request(&mut self) -> &mut Option<Request> {
        &mut self.request
    }

    /// Keeps the time until it is resumed from counting against its timeout.
    #[inline]
    pub fn stop_clock(&mut self) {
        self.allowance.stop_clock();
    }

    #[inline]
    pub fn renew_limits(&mut self) {
        self.is_renewed = true;
    }

    #[inline]
    pub(super) fn unpark(&mut self) -> Thread {
        self.berth.thread.take().expect("a paused call has frames")
    }

    /// Ends the call where it waits.
    pub(super) fn stop(&mut self, trap: Trap) -> Stop {
        self.berth.with_frames(|frames| Stop::trapped(trap, frames)).expect("it has frames")
    }

    /// How much deeper a call inside this one may go.
    pub(super) fn depth_left(&self) -> Depth {
        Depth { bytes: self.depth.bytes.saturating_sub(self.berth.bytes() as usize), ..self.depth }
    }

    #[inline]
    pub(super) fn check_limits(&self) -> Trapped<()> {
        match &self.limit {
            None => Ok(()),
            Some(Limit::Error(kind, message)) => Err(Trap::new(*kind, message.clone())),
            Some(Limit::Exit(status)) => Err(Trap::exit(*status)),
        }
    }

    /// Goes on from where an inner call has left the limits.
    pub(super) fn take_over(&mut self, allowance: Allowance, error: Option<&CallError>) {
        use ErrorKind::{Cancelled, OutOfFuel, OutOfMemory, OutputLimit, StackOverflow, Timeout};
        self.allowance = allowance;
        let limit = match error {
            Some(&CallError::Exited(status)) => Limit::Exit(status),
            Some(CallError::Failed(report, _)) => {
                let diagnostic = report.diagnostic();
                match diagnostic.code().kind().and_then(ErrorKind::from_name) {
                    Some(
                        kind @ (OutOfFuel | Timeout | Cancelled | OutOfMemory | StackOverflow
                        | OutputLimit),
                    ) => Limit::Error(kind, diagnostic.message().to_owned()),
                    _ => return,
                }
            }
            _ => return,
        };
        self.limit.get_or_insert(limit);
    }
}

impl Machine {
    pub(super) fn new_paused_call(
        &mut self,
        function: FuncId,
        depth: Depth,
        outer: Option<&PausedCall>,
    ) -> Box<PausedCall> {
        let berth =
            Arc::new(Berth { executable: self.executable.clone(), thread: Cell::new(None) });
        // SAFETY: only this machine's frames are put there, as `can_resume` sees to.
        unsafe { self.context.state.heap.park(Arc::<Berth>::downgrade(&berth)) };
        Box::new(PausedCall {
            berth,
            life: self.life.get_or_insert_default().clone(),
            function,
            depth,
            nesting: outer.map_or(0, |outer| outer.nesting + 1),
            allowance: self.context.state.meter.save(),
            is_renewed: false,
            waits_for: None,
            request: None,
            limit: None,
        })
    }

    /// Puts the frames of a call that has just paused away.
    #[inline(always)]
    pub(super) fn pause(
        &mut self,
        call: &mut PausedCall,
        thread: Thread,
    ) -> Result<(), Box<CallError>> {
        call.berth.thread.set(Some(thread));
        let state = &mut self.context.state;
        call.allowance = state.meter.save();
        call.waits_for = None;
        if let Some((import, request)) = state.world.hosts.request.take() {
            call.waits_for = Some(import);
            call.request = Some(request);
        }
        if !call.is_waiting() {
            self.sliced = Arc::downgrade(&call.berth);
        }
        state.world.streams.flush().map_err(|trap| Box::new(self.error(call.stop(trap))))
    }

    /// Whether a call is between two of its turns, so that nothing else may touch the heap.
    #[inline]
    pub(super) fn is_busy(&self) -> bool {
        self.sliced.strong_count() > 0
    }

    #[doc(hidden)]
    #[inline]
    pub fn require_free(&self) -> Result<(), CallError> {
        if self.is_busy() { Err(CallError::Busy) } else { Ok(()) }
    }

    /// Whether [`resume`](Self::resume) would take this call.
    #[doc(hidden)]
    #[inline]
    pub fn can_resume(&self, call: &PausedCall) -> Result<(), CallError> {
        if !self.life.as_ref().is_some_and(|life| Arc::ptr_eq(life, &call.life)) {
            let problem =
                "belongs to another instance, or to this one before it was run again or reloaded";
            return Err(CallError::Misfit(format!("the paused call {problem}")));
        }
        if self.sliced.as_ptr() == Arc::as_ptr(&call.berth) { Ok(()) } else { self.require_free() }
    }
}

impl Executable {
    /// Runs a host function outside any call, with the room and the shield that it would have in one.
    #[doc(hidden)]
    pub fn shield<T>(
        &self,
        work: impl FnOnce() -> Result<T, Interruption>,
    ) -> Result<T, Interruption> {
        let shielded = || std::panic::catch_unwind(std::panic::AssertUnwindSafe(work));
        match self.0.rooms.run(shielded) {
            Ok(outcome) => outcome,
            Err(panic) => Err(Interruption::from_panic(&*panic)),
        }
    }
}
