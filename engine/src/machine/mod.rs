//! One running copy of an executable, with its own heap, globals, streams and limits.

mod between;
mod calls;
mod paused;

use std::hash::BuildHasher;
use std::io::{Read, Write};
use std::sync::{Arc, Weak};

use fourc_common::Report;
use fourc_common::ir::{ErrorKind, FuncId, Type};

pub use self::between::Loss;
pub use self::calls::{Advance, Turn};
pub use self::paused::PausedCall;
use crate::heap::{Heap, NoFrames, Word};
use crate::meter::Meter;
use crate::runtime::{EXCEPTION_FRAMES, State, World, string};
use crate::trap::{Cause, Stop, Trap};
use crate::{
    CancelHandle, Collection, Executable, HostCall, HostError, Limits, Profile, Value, trace,
};

/// Why a call gave no result. The machine is usable again after each of these.
#[derive(Debug)]
#[non_exhaustive]
pub enum CallError {
    /// A run-time error, and the host function's own error if one was the cause.
    Failed(Report, Option<HostError>),
    /// The script ended itself with this status.
    Exited(u8),
    /// An argument or the result does not fit its type.
    Misfit(String),
    /// Another call is between two of its turns.
    Busy,
}

/// An instance of an [`Executable`]. It starts with an empty heap, no input and captured output.
pub struct Machine {
    context: Box<Context>,
    executable: Executable,
    limits: Limits,
    has_globals: bool,
    keeps_memory: bool,
    /// Paused calls hold it too, and are good for as long as it is the machine's.
    life: Option<Arc<()>>,
    /// The call that is between two of its turns, if there is one.
    sliced: Weak<paused::Berth>,
    /// The arguments of the call that is about to start.
    words: Vec<Word>,
    profile: Option<Profile>,
}

// The state of an instance, with what native code keeps beside it.
#[cfg(feature = "native")]
use crate::native::Context;

#[cfg(not(feature = "native"))]
struct Context {
    state: State,
}

#[cfg(not(feature = "native"))]
impl Context {
    fn new(state: State) -> Context {
        Context { state }
    }
}

impl std::fmt::Debug for Machine {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Machine").field("limits", &self.limits).finish_non_exhaustive()
    }
}

impl Machine {
    /// Makes an instance, with a host function for each of the module's imports, in order.
    ///
    /// # Panics
    /// If their numbers differ.
    pub fn new(executable: &Executable, hosts: Vec<Box<dyn HostCall>>) -> Machine {
        assert_eq!(hosts.len(), executable.module().imports.len());
        let mut world = World::default();
        world.hosts.set_functions(hosts);
        world.random_state = std::hash::RandomState::new().hash_one(0);
        let heap = Heap::new(executable.0.image.clone(), executable.settings().checks_proofs);
        let state = State { heap, meter: Meter::default(), world };
        let mut machine = Machine {
            context: Box::new(Context::new(state)),
            executable: executable.clone(),
            limits: Limits::default(),
            has_globals: false,
            keeps_memory: false,
            life: None,
            sliced: Weak::new(),
            words: Vec::new(),
            profile: None,
        };
        machine.set_limits(Limits::default());
        machine
    }

    /// Sets the limits, and says whether it could: some [need metering](Limits::needs_metering).
    pub fn set_limits(&mut self, limits: Limits) -> bool {
        let is_possible = self.executable.settings().metered || !limits.needs_metering();
        if is_possible {
            self.context.state.heap.set_budget(limits.memory as u64);
            self.context.state.world.streams.limit = limits.output;
            self.limits = limits;
        }
        is_possible
    }

    /// A handle that stops this machine, if the program is metered.
    pub fn cancel_handle(&self) -> Option<CancelHandle> {
        if !self.executable.settings().metered {
            return None;
        }
        Some(CancelHandle(self.context.state.meter.cancelled.clone()))
    }

    /// Sets where the script reads from.
    pub fn set_input(&mut self, input: Box<dyn Read + Send>) {
        self.context.state.world.streams.set_input(input);
    }

    /// Sends output to a writer instead of capturing it, flushed at each line if so asked.
    pub fn set_output(&mut self, output: Box<dyn Write + Send>, flushes_lines: bool) {
        self.context.state.world.streams.writer = Some(output);
        self.context.state.world.streams.flushes_lines = flushes_lines;
    }

    /// Takes the output that has been captured.
    pub fn take_output(&mut self) -> String {
        let bytes = std::mem::take(&mut self.context.state.world.streams.buffer);
        String::from_utf8(bytes).expect("only whole characters are written")
    }

    /// Makes `random` repeatable.
    pub fn set_seed(&mut self, seed: u64) {
        self.context.state.world.random_state = seed;
    }

    /// Collects garbage at every allocation, which is slow and exposes a missing root at once.
    pub fn set_gc_stress(&mut self, is_stressed: bool) {
        self.context.state.heap.set_stress(is_stressed);
    }

    /// Calls `watcher` after each garbage collection. One that panics is not called again.
    pub fn log_collections(&mut self, watcher: Box<dyn FnMut(&Collection) + Send>) {
        self.context.state.heap.set_watcher(watcher);
    }

    /// Starts counting instructions from zero, and says whether this engine can.
    pub fn start_profile(&mut self) -> bool {
        let is_interpreted = self.executable.settings().engine == crate::Engine::Interpreter;
        if is_interpreted {
            self.profile = Some(Profile::new(self.executable.module()));
        }
        is_interpreted
    }

    /// The counts since [`start_profile`](Self::start_profile).
    pub fn profile(&self) -> Option<&Profile> {
        self.profile.as_ref()
    }

    /// The fuel that the last call of a metered program used.
    #[inline]
    pub fn fuel_used(&self) -> u64 {
        self.context.state.meter.used()
    }

    /// Calls the entry function, with every global back at its zero value.
    pub fn run(&mut self) -> Result<(), CallError> {
        self.forget_globals();
        self.call(self.executable.module().entry, &[]).map(|_| ())
    }

    /// Calls the entry function or an exported one of the executable's module.
    ///
    /// # Panics
    /// If `id` is neither, or a [proof that is being checked](crate::Settings::checks_proofs)
    /// turns out false.
    #[inline]
    pub fn call(&mut self, id: FuncId, args: &[Value]) -> Result<Value, CallError> {
        let mut result = Value::Unit;
        match self.start(id, None, args, Turn::default(), &mut result) {
            Ok(None) => Ok(result),
            Ok(Some(_)) => Err(CallError::Misfit("this call cannot wait".to_owned())),
            Err(error) => Err(*error),
        }
    }

    /// Has the next call start with every global at its zero value. That also ends the calls that are
    /// paused, and the host's hold on closures.
    #[doc(hidden)]
    pub fn forget_globals(&mut self) {
        self.has_globals = false;
        self.life = None;
        self.sliced = Weak::new();
    }

    /// Gives the stack that is kept between calls back to the program.
    fn release_stack(&mut self) {
        #[cfg(feature = "native")]
        if let Some(code) = &self.executable.0.code {
            code.release_stack(&mut self.context);
        }
    }

    /// An error while arguments or the result were being copied.
    #[cold]
    fn boundary_error(&mut self, trap: Trap) -> CallError {
        match trap.cause() {
            Cause::Error(ErrorKind::HostError, message) => CallError::Misfit(message.clone()),
            _ => self.error(Stop::trapped(trap, &NoFrames)),
        }
    }

    /// The error for a call that has just stopped.
    #[cold]
    fn error(&mut self, stop: Stop) -> CallError {
        let report = match stop {
            Stop::Trapped(trap, snapshot) => match trap.into_cause() {
                Cause::Exit(status) => return CallError::Exited(status),
                Cause::Error(kind, message) => self.report(kind, message, &snapshot, usize::MAX),
                Cause::Suspension => unreachable!("the engines pause at a suspension"),
                Cause::BrokenProof(what_happened) => self.broken_proof(&what_happened, &snapshot),
            },
            Stop::Threw(word) => {
                // SAFETY: this was thrown, and nothing has been allocated since.
                let exception = unsafe { self.context.state.heap.value(Type::EXCEPTION, word) };
                let exception = exception.as_exception();
                let message =
                    format!("uncaught exception: {}", string::as_message(exception.message));
                self.report(
                    ErrorKind::UncaughtException,
                    message,
                    exception.snapshot,
                    EXCEPTION_FRAMES,
                )
            }
        };
        CallError::Failed(report, self.context.state.world.hosts.last_error.take())
    }

    fn report(&self, kind: ErrorKind, message: String, snapshot: &[Word], limit: usize) -> Report {
        let mut places = self.executable.places(snapshot);
        trace::report(self.executable.module(), kind, message, &mut places, limit)
    }

    fn broken_proof(&mut self, what_happened: &str, snapshot: &[Word]) -> ! {
        // The heap may be damaged, so a host that catches the panic starts afresh.
        self.forget_globals();
        let module = self.executable.module();
        let innermost = self.executable.places(snapshot).next();
        let function = innermost.map_or("the runtime", |place| &module[place.function].name);
        panic!("fourc has a bug, for a proof is false in `{function}`: {what_happened}");
    }
}

impl Drop for Machine {
    fn drop(&mut self) {
        self.release_stack();
    }
}
