//! One running copy of an executable, with its own heap, globals, streams and limits.

use std::hash::BuildHasher;
use std::io::{Read, Write};

use fourc_common::Report;
use fourc_common::ir::{ErrorKind, FuncId, GlobalId, Type};

use crate::heap::{Heap, NoFrames, Shape, Word};
use crate::interpreter::Interpreter;
use crate::meter::Meter;
use crate::runtime::marshal::{export, misfit};
use crate::runtime::{EXCEPTION_FRAMES, Runtime, State, World, string};
use crate::trap::{Cause, Stop, Trap, Trapped};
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
}

/// An instance of an [`Executable`]. It starts with an empty heap, no input and captured output.
pub struct Machine {
    context: Box<Context>,
    executable: Executable,
    limits: Limits,
    has_globals: bool,
    /// The arguments of the call under way, with room for a result and an exception.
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
        world.hosts.functions = hosts;
        world.random_state = std::hash::RandomState::new().hash_one(0);
        let heap = Heap::new(executable.0.image.clone(), executable.settings().checks_proofs);
        let state = State { heap, meter: Meter::default(), world };
        let mut machine = Machine {
            context: Box::new(Context::new(state)),
            executable: executable.clone(),
            limits: Limits::default(),
            has_globals: false,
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
    pub fn fuel_used(&self) -> u64 {
        self.context.state.meter.used()
    }

    /// Calls the entry function, with every global back at its zero value.
    pub fn run(&mut self) -> Result<(), CallError> {
        self.has_globals = false;
        self.call(self.executable.module().entry, &[]).map(|_| ())
    }

    /// Calls the entry function or an exported one of the executable's module.
    ///
    /// # Panics
    /// If `id` is neither, or a [proof that is being checked](crate::Settings::checks_proofs)
    /// turns out false.
    #[inline]
    pub fn call(&mut self, id: FuncId, args: &[Value]) -> Result<Value, CallError> {
        self.context.state.meter.start(&self.limits);
        if let Err(trap) = self.prepare(id, args) {
            return Err(self.boundary_error(trap));
        }
        // SAFETY: `prepare` has just left the arguments in `words`.
        let outcome = unsafe { self.enter(id, args.len()) };
        let flushed = self.context.state.world.streams.flush();
        let word = match (outcome, flushed) {
            (Ok(word), Ok(())) => word,
            (outcome, flushed) => return Err(self.error(worse_of(outcome.err(), flushed.err()))),
        };

        let ty = self.executable.module()[id].result;
        if let Some(int) = ty.int() {
            // Native code leaves the upper bits of a narrow result zero, whatever its sign.
            return Ok(Value::Int(int.number(int.wrap(word.into()))));
        }
        let state = &self.context.state;
        // SAFETY: the function has just returned this word.
        let result = unsafe { state.heap.value(ty, word) };
        export(&state.meter, result).map_err(|trap| self.boundary_error(trap))
    }

    /// Makes the heap ready for a call, and copies the arguments into it and into `words`.
    #[inline]
    fn prepare(&mut self, id: FuncId, args: &[Value]) -> Trapped<()> {
        let image = &*self.executable.0.image;
        let state = &mut self.context.state;
        if !self.has_globals {
            state.heap.clear_globals();
            start_globals(&mut state.runtime(image, &mut NoFrames))?;
            self.has_globals = true;
        }
        state.meter.check_cancelled()?;
        state.heap.resume_collection(&state.meter)?;

        let params = &image.module[id].params;
        if params.len() != args.len() {
            let message =
                format!("the function takes {} arguments, not {}", params.len(), args.len());
            return Err(misfit(message));
        }
        let mut no_frames = NoFrames;
        let mut runtime = state.runtime(image, &mut no_frames);
        for (&ty, arg) in params.iter().zip(args) {
            runtime.import(ty, arg)?;
        }
        // Only now that nothing more is allocated do the copies stay where they are.
        let copies = runtime.heap.last_held(args.len());
        if self.words.len() < args.len() + 2 {
            self.words.resize(args.len() + 2, 0);
        }
        for index in 0..args.len() {
            self.words[index] = runtime.heap.get(copies.at(index)).word();
        }
        Ok(())
    }

    /// # Safety
    /// `words` must start with `count` values of the function's parameters.
    #[inline]
    unsafe fn enter(&mut self, id: FuncId, count: usize) -> Result<Word, Stop> {
        let compiled = &*self.executable.0;
        #[cfg(feature = "native")]
        if let Some(code) = &compiled.code {
            let context = &mut *self.context;
            // SAFETY: the caller's promise; the code and the heap belong to this image.
            return unsafe {
                code.call(&compiled.image, context, &self.limits, id, &mut self.words)
            };
        }
        let state = &mut self.context.state;
        let interpreter = Interpreter::new(compiled, state, &self.limits, self.profile.as_mut());
        // SAFETY: the caller's promise; the heap belongs to this image.
        unsafe { interpreter.call(id, &self.words[..count]) }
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
        self.has_globals = false;
        let module = self.executable.module();
        let innermost = self.executable.places(snapshot).next();
        let function = innermost.map_or("the runtime", |place| &module[place.function].name);
        panic!("fourc has a bug, for a proof is false in `{function}`: {what_happened}");
    }
}

/// Gives each global its type's zero value.
fn start_globals(runtime: &mut Runtime<'_>) -> Trapped<()> {
    let image = runtime.image;
    for (index, global) in image.module.globals.iter().enumerate() {
        let no_elements = runtime.heap.last_held(0);
        let zero = match image.layouts.shape(global.ty) {
            Shape::Str => runtime.heap.empty_string(),
            Shape::Big => runtime.heap.small(0),
            Shape::Array { .. } => runtime.array_of(global.ty, no_elements)?,
            Shape::Map { .. } => runtime.heap.new_map(global.ty)?,
            // That of a scalar or an optional is the word 0, which the global already holds.
            _ => continue,
        };
        zero.heap().set_global(GlobalId::from_index(index), zero);
    }
    Ok(())
}

/// A failure to write the output is worse than an exit, but hides no earlier error.
#[cold]
fn worse_of(stop: Option<Stop>, failed_flush: Option<Trap>) -> Stop {
    let is_error = match &stop {
        Some(Stop::Trapped(trap, _)) => !matches!(trap.cause(), Cause::Exit(_)),
        Some(Stop::Threw(_)) => true,
        None => false,
    };
    match failed_flush {
        Some(trap) if !is_error => Stop::trapped(trap, &NoFrames),
        _ => stop.expect("something went wrong"),
    }
}

#[cfg(feature = "native")]
impl Drop for Machine {
    fn drop(&mut self) {
        if let Some(code) = &self.executable.0.code {
            code.keep_spare_stack(&mut self.context);
        }
    }
}
