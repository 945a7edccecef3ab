//! One running copy of a program.

use std::io::{Cursor, Read, Write};
use std::sync::Weak;

use fourc_engine::{Collection, Machine};

use crate::{
    Arguments, AsCaller, Caller, CancelHandle, Error, FromScript, HostState, Limits, Profile,
    Program, Result,
};

/// A program with its own heap, globals, input, output, random seed and limits.
///
/// It is `Send`, and stays usable after any error.
///
/// ```
/// use fourc::{ErrorKind, Language, Limits};
///
/// let mut instance = fourc::compile(Language::Carlos, "while true {}")?.instance();
/// instance.set_limits(Limits::new().fuel(10_000))?;
/// assert_eq!(instance.run().unwrap_err().kind(), Some(ErrorKind::OutOfFuel));
/// # Ok::<(), fourc::Error>(())
/// ```
#[derive(Debug)]
pub struct Instance {
    pub(crate) program: Program,
    pub(crate) machine: Machine,
    pub(crate) top_level: TopLevel,
}

/// Whether a call must first run the top level, to give the globals their values.
#[derive(Debug)]
pub(crate) enum TopLevel {
    ToDo,
    /// A task has paused in it. If that has been dropped or has failed, it is to do again.
    InTask(Weak<()>),
    /// It has ended well, or the host has started it itself and knows how it went.
    Done,
}

/// Running.
impl Instance {
    pub(crate) fn new(program: Program, machine: Machine) -> Instance {
        Instance { program, machine, top_level: TopLevel::ToDo }
    }

    /// The program that this is an instance of.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// Runs the program from its start, with fresh globals, and gives its exit status.
    pub fn run(&mut self) -> Result<u8> {
        self.as_caller().run()
    }

    /// Calls a top-level function. Globals keep their values from one call to the next.
    ///
    /// If the program has not been [run](Self::run) yet, that is done first, to give the globals
    /// their initial values; if it fails, the next call tries again. For many calls,
    /// [`Program::function`] is quicker.
    ///
    /// ```
    /// let source = "let total = 0; function add(n: int): int { total = total + n; return total; }";
    /// let mut instance = fourc::compile(fourc::Language::Carlos, source)?.instance();
    /// instance.call::<i64>("add", (40,))?;
    /// assert_eq!(instance.call::<i64>("add", (2,))?, 42);
    /// # Ok::<(), fourc::Error>(())
    /// ```
    pub fn call<R: FromScript>(&mut self, name: &str, args: impl Arguments) -> Result<R> {
        self.as_caller().call(name, args)
    }

    /// Lends `state` to the host functions of whatever is called on the result.
    /// [`HostState`] has an example.
    #[inline]
    pub fn lend<'a, State: HostState>(&'a mut self, state: &'a mut State) -> Caller<'a, State> {
        Caller::new(self, state)
    }

    /// Like [`call`](Self::call), but the script can use
    /// [async functions](crate::Compiler::async_function), on any executor.
    ///
    /// A metered script yields to the executor now and then, so an endless loop blocks no other work.
    /// Time spent waiting counts against the timeout, which strikes when the wait ends; for a future
    /// that may never end, use the executor's own timeout. Dropping the future ends the call.
    pub async fn call_async<R: FromScript>(
        &mut self,
        name: &str,
        args: impl Arguments,
    ) -> Result<R> {
        let id = self.program.resolve_call::<R, _>(name, &args)?;
        crate::Task::of_call(Some(self.program.clone()), id.into(), args)?.finish(self).await
    }

    /// Like [`run`](Self::run), in the way of [`call_async`](Self::call_async).
    pub async fn run_async(&mut self) -> Result<u8> {
        self.program.task().finish(self).await
    }

    /// Has the next call find every global at its zero value. That ends all tasks and callbacks.
    pub(crate) fn start_over(&mut self, top_level: TopLevel) {
        self.machine.forget_globals();
        self.top_level = top_level;
    }

    pub(crate) fn require_no_top_level(&self) -> Result<()> {
        match &self.top_level {
            TopLevel::InTask(task) if task.strong_count() > 0 => {
                Err(Error::Busy("a task has paused in the script's top level".into()))
            }
            _ => Ok(()),
        }
    }

    /// Takes what the script has printed since this was last called.
    pub fn take_output(&mut self) -> String {
        self.machine.take_output()
    }

    /// The fuel that the last run or call used.
    #[inline]
    pub fn fuel_used(&self) -> u64 {
        self.machine.fuel_used()
    }

    /// How often each instruction of [`Program::ir`] has run since
    /// [`start_profile`](Self::start_profile).
    pub fn profile(&self) -> Option<&Profile> {
        self.machine.profile()
    }
}

/// Memory.
impl Instance {
    /// Collects all garbage now, drops the host's objects that nothing holds, and gives back the
    /// memory that an idle instance does not need.
    pub fn trim(&mut self) -> Result<()> {
        Ok(self.machine.trim()?)
    }

    /// The bytes that its heap has taken: for live objects, for garbage and for objects to come.
    pub fn memory_held(&self) -> usize {
        self.machine.memory_held()
    }

    /// Whether a heap that has grown large keeps its size when a call ends. By default it is trimmed,
    /// which costs a collection and, if the next call is as busy, growing again.
    pub fn keep_memory(&mut self, keeps_memory: bool) -> &mut Self {
        self.machine.set_keeps_memory(keeps_memory);
        self
    }
}

/// Settings.
impl Instance {
    /// Replaces the limits. Fuel, a timeout and a call depth need a
    /// [metered](crate::Compiler::metered) program.
    pub fn set_limits(&mut self, limits: Limits) -> Result<&mut Self> {
        if self.machine.set_limits(limits) { Ok(self) } else { Err(unmetered("obey these limits")) }
    }

    /// A handle that stops this instance from another thread. The program must be metered.
    pub fn cancel_handle(&self) -> Result<CancelHandle> {
        self.machine.cancel_handle().ok_or_else(|| unmetered("be cancelled"))
    }

    /// Gives the script this text to read.
    pub fn set_input(&mut self, text: impl Into<Vec<u8>>) -> &mut Self {
        self.read_from(Cursor::new(text.into()))
    }

    /// Has the script read from a stream. No limit can interrupt a read that blocks.
    pub fn read_from(&mut self, reader: impl Read + Send + 'static) -> &mut Self {
        self.machine.set_input(Box::new(reader));
        self
    }

    /// Sends output to a stream instead of capturing it. It is buffered, and flushed before the
    /// script waits for input and when a call ends.
    pub fn write_to(&mut self, writer: impl Write + Send + 'static) -> &mut Self {
        self.machine.set_output(Box::new(writer), false);
        self
    }

    /// Like [`write_to`](Self::write_to), but flushed at each line, as a terminal wants.
    pub fn write_lines_to(&mut self, writer: impl Write + Send + 'static) -> &mut Self {
        self.machine.set_output(Box::new(writer), true);
        self
    }

    /// Makes the script's random choices repeatable.
    pub fn set_seed(&mut self, seed: u64) -> &mut Self {
        self.machine.set_seed(seed);
        self
    }

    /// Collects garbage at every allocation. This is for testing the collector, and is slow.
    pub fn set_gc_stress(&mut self, is_stressed: bool) -> &mut Self {
        self.machine.set_gc_stress(is_stressed);
        self
    }

    /// Calls `watcher` after each garbage collection. One that panics is not called again.
    ///
    /// ```
    /// # use fourc::{Compiler, Language, Script};
    /// let script = Script::new(Language::Carlos, "for i in 1...5000 { print([i]); }");
    /// let mut instance = Compiler::new().compile(&script)?.instance();
    /// let (log, collections) = std::sync::mpsc::channel();
    /// instance.log_collections(move |collection| _ = log.send(collection.clone()));
    /// instance.run()?;
    /// let first = collections.try_recv().expect("5,000 arrays are enough");
    /// assert!(first.bytes_after < first.bytes_before);
    /// # Ok::<(), fourc::Error>(())
    /// ```
    pub fn log_collections(
        &mut self,
        watcher: impl FnMut(&Collection) + Send + 'static,
    ) -> &mut Self {
        self.machine.log_collections(Box::new(watcher));
        self
    }

    /// Starts counting executed instructions, which only the interpreter does.
    pub fn start_profile(&mut self) -> Result<&mut Self> {
        let refusal = || Error::Unsupported("only the interpreter counts instructions".into());
        if self.machine.start_profile() { Ok(self) } else { Err(refusal()) }
    }
}

pub(crate) fn unmetered(what: &str) -> Error {
    Error::Unsupported(format!("a program that was compiled without metering cannot {what}"))
}
