//! One running copy of an executable, with its own heap, globals, streams and limits.

use std::hash::BuildHasher;
use std::io::{Read, Write};

use fourc_common::Report;
use fourc_common::ir::{ErrorKind, FuncId, Type, TypeKind};

use crate::interpreter::{self, Interpreter};
use crate::runtime::object::Word;
use crate::runtime::{
    EXCEPTION_FRAMES, NoFrames, Runtime, State, Stop, Trap, Trapped, read_exception,
};
use crate::{CancelHandle, Executable, HostCall, HostError, Limits, Profile, Value, trace};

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
    /// Boxed, because generated code holds its address.
    state: Box<State>,
    executable: Executable,
    limits: Limits,
    has_globals: bool,
    /// The arguments of the call under way, with room for a result and an exception.
    words: Vec<Word>,
    profile: Option<Profile>,
    #[cfg(feature = "native")]
    stack: Option<crate::native::Stack>,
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
        let mut state = Box::<State>::default();
        assert_eq!(hosts.len(), executable.module().imports.len());
        state.hosts = hosts;
        state.globals = vec![0; executable.module().globals.len()];
        state.random_state = std::hash::RandomState::new().hash_one(0);
        let mut machine = Machine {
            state,
            executable: executable.clone(),
            limits: Limits::default(),
            has_globals: false,
            words: Vec::new(),
            profile: None,
            #[cfg(feature = "native")]
            stack: None,
        };
        machine.set_limits(Limits::default());
        machine
    }

    /// Sets the limits, and says whether it could: some [need metering](Limits::needs_metering).
    pub fn set_limits(&mut self, limits: Limits) -> bool {
        let is_possible = self.executable.settings().metered || !limits.needs_metering();
        if is_possible {
            self.state.heap.budget = limits.memory;
            self.state.streams.limit = limits.output;
            self.limits = limits;
        }
        is_possible
    }

    /// A handle that stops this machine, if the program is metered.
    pub fn cancel_handle(&self) -> Option<CancelHandle> {
        let handle = || CancelHandle(self.state.meter.cancelled.clone());
        self.executable.settings().metered.then(handle)
    }

    /// Sets where the script reads from.
    pub fn set_input(&mut self, input: Box<dyn Read + Send>) {
        self.state.streams.set_input(input);
    }

    /// Sends output to a writer instead of capturing it, flushed at each line if so asked.
    pub fn set_output(&mut self, output: Box<dyn Write + Send>, flushes_lines: bool) {
        self.state.streams.writer = Some(output);
        self.state.streams.flushes_lines = flushes_lines;
    }

    /// Takes the output that has been captured.
    pub fn take_output(&mut self) -> String {
        let bytes = std::mem::take(&mut self.state.streams.buffer);
        String::from_utf8(bytes).expect("only whole characters are written")
    }

    /// Makes `random` repeatable.
    pub fn set_seed(&mut self, seed: u64) {
        self.state.random_state = seed;
    }

    /// Collects garbage at every allocation, which is slow and exposes a missing root at once.
    pub fn set_gc_stress(&mut self, is_stressed: bool) {
        self.state.heap.is_stressed = is_stressed;
        self.state.heap.bump.limit = 0;
    }

    /// Starts counting instructions from zero, and says whether this engine can.
    pub fn start_profile(&mut self) -> bool {
        let is_interpreted = self.executable.settings().engine == crate::Engine::Interpreter;
        self.profile = is_interpreted.then(|| Profile::new(self.executable.module()));
        is_interpreted
    }

    /// The counts since [`start_profile`](Self::start_profile).
    pub fn profile(&self) -> Option<&Profile> {
        self.profile.as_ref()
    }

    /// The fuel that the last call of a metered program used.
    pub fn fuel_used(&self) -> u64 {
        self.state.meter.used()
    }

    /// Calls the entry function, with every global back at its zero value.
    pub fn run(&mut self) -> Result<(), CallError> {
        self.has_globals = false;
        self.call(self.executable.module().entry, &[]).map(|_| ())
    }

    /// Calls the entry function or an exported one of the executable's module.
    ///
    /// # Panics
    /// If `id` is neither.
    #[inline]
    pub fn call(&mut self, id: FuncId, args: &[Value]) -> Result<Value, CallError> {
        self.state.meter.start(&self.limits);
        self.state.pinned.clear();
        self.prepare(id, args).map_err(|trap| self.boundary_error(trap))?;
        let word = match self.enter(id, args.len()) {
            Ok(word) => word,
            Err(stop) => return Err(self.flushed_error(stop)),
        };
        if let Err(trap) = self.state.streams.flush() {
            return Err(self.error(Stop::trapped(trap, &NoFrames)));
        }
        let result = self.executable.module()[id].result;
        if let Some(int) = result.int() {
            // Native code leaves the upper bits of a narrow result zero, whatever its sign.
            return Ok(Value::Int(int.number(int.wrap(word.into()))));
        }
        self.runtime().export(result, word).map_err(|trap| self.boundary_error(trap))
    }

    #[inline]
    fn runtime(&mut self) -> Runtime<'_> {
        // An empty struct takes no memory, so this leaks none.
        let stack = Box::leak(Box::new(NoFrames));
        Runtime { image: &self.executable.0.image, state: &mut self.state, stack }
    }

    #[inline]
    fn prepare(&mut self, id: FuncId, args: &[Value]) -> Trapped<()> {
        if !self.has_globals {
            self.start_globals()?;
        }
        if self.words.len() < args.len() + 2 {
            self.words.resize(args.len() + 2, 0);
        }
        let (image, state) = (&self.executable.0.image, &mut *self.state);
        let mut runtime = Runtime { image, state, stack: &mut NoFrames };
        runtime.state.meter.check_cancelled()?;
        runtime.state.heap.resume_collection(&mut runtime.state.meter)?;
        let params = &runtime.image.module[id].params;
        if params.len() != args.len() {
            let message =
                format!("the function takes {} arguments, not {}", params.len(), args.len());
            return Err(Trap::new(ErrorKind::HostError, message));
        }
        runtime.import_into(params.iter().copied().zip(args), &mut self.words)
    }

    fn start_globals(&mut self) -> Trapped<()> {
        let mut runtime = self.runtime();
        let image = runtime.image;
        runtime.state.globals.fill(0);
        runtime.state.heap.abandon_collection();
        for (index, global) in image.module.globals.iter().enumerate() {
            runtime.state.globals[index] = match (global.ty, image.module.types.kind(global.ty)) {
                (Type::STR, _) => image.constants.empty_string(),
                (Type::BIG, _) => runtime.new_big(0)?,
                (_, TypeKind::Array(_)) => runtime.array_of(global.ty, &mut [])?,
                (_, TypeKind::Map(..)) => runtime.new_map()?,
                _ => 0,
            };
        }
        self.has_globals = true;
        Ok(())
    }

    #[inline]
    fn enter(&mut self, id: FuncId, count: usize) -> Result<Word, Stop> {
        let compiled = &*self.executable.0;
        #[cfg(feature = "native")]
        if let Some(code) = &compiled.code {
            let world = (&compiled.image, &mut *self.state);
            return code.call(world, &self.limits, &mut self.stack, id, &mut self.words);
        }
        Interpreter::new(&compiled.image, &mut self.state, &self.limits, self.profile.as_mut())
            .call(id, &self.words[..count])
    }

    #[cold]
    fn boundary_error(&mut self, trap: Trap) -> CallError {
        match *trap.0 {
            (ErrorKind::HostError, message) => CallError::Misfit(message),
            _ => self.error(Stop::trapped(trap, &NoFrames)),
        }
    }

    /// A failure to write the output is worse than an exit, but hides no earlier error.
    #[cold]
    fn flushed_error(&mut self, stop: Stop) -> CallError {
        match (stop, self.state.streams.flush()) {
            (Stop::Exited(_), Err(trap)) => self.error(Stop::trapped(trap, &NoFrames)),
            (stop, _) => self.error(stop),
        }
    }

    #[cold]
    fn error(&mut self, stop: Stop) -> CallError {
        let (error, snapshot, limit) = match stop {
            Stop::Exited(status) => return CallError::Exited(status),
            Stop::Trapped(trap, snapshot) => (*trap.0, *snapshot, usize::MAX),
            Stop::Threw(exception) => {
                let (message, snapshot) = read_exception(exception);
                let message = format!("uncaught exception: {message}");
                ((ErrorKind::UncaughtException, message), snapshot, EXCEPTION_FRAMES)
            }
        };
        let module = self.executable.module();
        let interpreted = || interpreter::places(module, &snapshot);
        #[cfg(feature = "native")]
        let places =
            self.executable.0.code.as_ref().map_or_else(interpreted, |code| code.places(&snapshot));
        #[cfg(not(feature = "native"))]
        let places = interpreted();
        CallError::Failed(
            trace::report(module, error, &places, limit),
            self.state.host_error.take(),
        )
    }
}

#[cfg(feature = "native")]
impl Drop for Machine {
    fn drop(&mut self) {
        if let (Some(code), Some(stack)) = (&self.executable.0.code, self.stack.take()) {
            code.keep_spare(stack);
        }
    }
}
