//! Calls into an instance: what they are made with, and how one is driven to its end.

use std::any::{Any, type_name};
use std::ops::DerefMut;

use fourc_engine::{Advance, CallError, Interruption, PausedCall, ScriptFunction, Turn};

use crate::convert::take;
use crate::host::{Job, Outcome};
use crate::instance::TopLevel;
use crate::ir::FuncId;
use crate::{Arguments, Error, FromScript, Instance, Program, Result, Task, Value};

/// A type that the host can [lend](Instance::lend) to a call. Any host function can then take it as
/// `&T` or `&mut T`, in any position, and the script gives no argument for it. Derive this.
///
/// ```
/// use fourc::{Compiler, HostState, Language, Script};
///
/// #[derive(HostState)]
/// struct Shop { stock: u32 }
///
/// let compiler = Compiler::new()
///     .function("stock", |shop: &Shop| shop.stock)
///     .function("sell", |shop: &mut Shop, count: u32| shop.stock -= count);
/// let script = Script::new(Language::Carlos, "while stock() > 3 { sell(2); }");
/// let mut shop = Shop { stock: 10 };
/// compiler.compile(&script)?.instance().lend(&mut shop).run()?;
/// assert_eq!(shop.stock, 2);
/// # Ok::<(), fourc::Error>(())
/// ```
#[diagnostic::on_unimplemented(note = "add `#[derive(fourc::HostState)]` to `{Self}`")]
pub trait HostState: Any {}

/// An instance with the state that its host functions may borrow. [`Instance::lend`] makes one, and
/// a host function gets one through [`WithCaller`](crate::WithCaller).
pub struct Caller<'a, State: ?Sized = dyn Any> {
    pub(crate) instance: &'a mut Instance,
    state: Option<&'a mut State>,
    /// The state keeps its own type until it is used, so that a caller is `Send` if that is.
    erase: fn(&mut State) -> &mut dyn Any,
    /// The call whose host function this was given to.
    outer: Option<&'a mut PausedCall>,
}

/// What a call can be made on: an [`Instance`], a [`Caller`], or a pointer to either.
pub trait AsCaller {
    /// Borrows it as a caller.
    fn as_caller(&mut self) -> Caller<'_>;
}

impl AsCaller for Instance {
    #[inline]
    fn as_caller(&mut self) -> Caller<'_> {
        Caller { instance: self, state: None, erase: |state| state, outer: None }
    }
}

impl<State: ?Sized> AsCaller for Caller<'_, State> {
    #[inline]
    fn as_caller(&mut self) -> Caller<'_> {
        Caller {
            instance: self.instance,
            state: self.state.as_deref_mut().map(self.erase),
            erase: |state| state,
            outer: self.outer.as_deref_mut(),
        }
    }
}

impl<Pointer: DerefMut<Target: AsCaller>> AsCaller for Pointer {
    #[inline]
    fn as_caller(&mut self) -> Caller<'_> {
        self.deref_mut().as_caller()
    }
}

impl<'a, State: HostState> Caller<'a, State> {
    #[inline]
    pub(crate) fn new(instance: &'a mut Instance, state: &'a mut State) -> Self {
        Caller { instance, state: Some(state), erase: |state| state, outer: None }
    }
}

impl<State: ?Sized> Caller<'_, State> {
    /// The program that is running.
    pub fn program(&self) -> &Program {
        self.instance.program()
    }

    /// The state that was lent, unless it is of another type or none was.
    pub fn state<T: HostState>(&mut self) -> Result<&mut T> {
        let state = self.state.as_deref_mut().map(self.erase).and_then(|it| it.downcast_mut());
        state.ok_or_else(|| {
            Error::Mismatch(format!("no `{}` was lent for this call", type_name::<T>()))
        })
    }

    /// Like [`Instance::run`]. Inside a host function it is [`Error::Busy`].
    pub fn run(&mut self) -> Result<u8> {
        let mut caller = self.as_caller();
        caller.require_outermost()?;
        caller.instance.start_over(TopLevel::Done);
        caller.run_top_level()
    }

    /// Like [`Instance::call`].
    pub fn call<R: FromScript>(&mut self, name: &str, args: impl Arguments) -> Result<R> {
        let id = self.program().resolve_call::<R, _>(name, &args)?;
        self.as_caller().call_resolved(id, None, args)
    }

    /// Like [`Instance::run_async`].
    pub async fn run_async(&mut self) -> Result<u8> {
        self.program().task().finish(self).await
    }

    /// Like [`Instance::call_async`].
    pub async fn call_async<R: FromScript>(
        &mut self,
        name: &str,
        args: impl Arguments,
    ) -> Result<R> {
        let id = self.program().resolve_call::<R, _>(name, &args)?;
        Task::of_call(Some(self.program().clone()), id.into(), args)?.finish(self).await
    }
}

/// Driving a call.
impl Caller<'_> {
    #[inline(always)]
    pub(crate) fn call_resolved<R: FromScript>(
        &mut self,
        id: FuncId,
        closure: Option<&ScriptFunction>,
        args: impl Arguments,
    ) -> Result<R> {
        self.initialize()?;
        // The values are used where they lie, for the reason that `take` gives.
        match args.into_values() {
            Ok(ref values) => {
                let mut result = Value::Unit;
                self.call_to_end(id, closure, values.as_ref(), &mut result)?;
                let converted = take(&mut result);
                // It owns nothing now, and its destructor would not be inlined.
                std::mem::forget(result);
                converted
            }
            Err(error) => Err(error),
        }
    }

    #[inline]
    fn call_to_end(
        &mut self,
        id: FuncId,
        closure: Option<&ScriptFunction>,
        args: &[Value],
        result: &mut Value,
    ) -> Result<(), Box<CallError>> {
        match self.start(id, closure, args, None, result)? {
            None => Ok(()),
            Some(call) => self.finish(call, result),
        }
    }

    /// Gives the globals their initial values, unless they have them.
    #[inline]
    pub(crate) fn initialize(&mut self) -> Result<()> {
        if matches!(self.instance.top_level, TopLevel::Done) || self.outer.is_some() {
            return Ok(());
        }
        self.initialize_now()
    }

    #[cold]
    fn initialize_now(&mut self) -> Result<()> {
        self.instance.require_no_top_level()?;
        self.instance.start_over(TopLevel::ToDo);
        self.run_top_level()?;
        self.instance.top_level = TopLevel::Done;
        Ok(())
    }

    fn run_top_level(&mut self) -> Result<u8> {
        let entry = self.program().ir().entry;
        match self.call_to_end(entry, None, &[], &mut Value::Unit).map_err(|error| *error) {
            Ok(()) => Ok(0),
            Err(CallError::Exited(status)) => Ok(status),
            Err(error) => Err(error.into()),
        }
    }

    /// Drives a call that is not allowed to wait.
    #[inline(never)]
    fn finish(
        &mut self,
        mut call: Box<PausedCall>,
        result: &mut Value,
    ) -> Result<(), Box<CallError>> {
        loop {
            let mut answer = match Job::of(&mut call).map(|job| *job) {
                Some(Job::WithCaller(work)) => self.within(&mut call, work),
                _ => Err(Interruption::Failed(
                    "it waits, which it can do only in a task or an async call".into(),
                )),
            };
            match self.resume(call, &mut answer, None, result)? {
                None => return Ok(()),
                Some(again) => call = again,
            }
        }
    }

    /// Runs the rest of the host function that `call` waits for.
    pub(crate) fn within(
        &mut self,
        call: &mut PausedCall,
        work: impl FnOnce(&mut Caller<'_>) -> Outcome,
    ) -> Outcome {
        let program = self.program().clone();
        let mut inner = self.as_caller();
        inner.outer = Some(call);
        program.executable().shield(|| work(&mut inner))
    }

    #[inline(always)]
    pub(crate) fn start(
        &mut self,
        id: FuncId,
        closure: Option<&ScriptFunction>,
        args: &[Value],
        fuel: Option<u64>,
        result: &mut Value,
    ) -> Advance {
        let turn =
            Turn { state: self.state.as_deref_mut(), outer: self.outer.as_deref_mut(), fuel };
        self.instance.machine.start(id, closure, args, turn, result)
    }

    #[inline(always)]
    pub(crate) fn resume(
        &mut self,
        call: Box<PausedCall>,
        answer: &mut Outcome,
        fuel: Option<u64>,
        result: &mut Value,
    ) -> Advance {
        let turn =
            Turn { state: self.state.as_deref_mut(), outer: self.outer.as_deref_mut(), fuel };
        self.instance.machine.resume(call, answer, turn, result)
    }

    /// Some things cannot be done from inside a host function.
    #[inline]
    pub(crate) fn require_outermost(&self) -> Result<()> {
        match self.outer {
            None => Ok(()),
            Some(_) => Err(Error::Busy("a host function of this instance is running".into())),
        }
    }

    /// The same state, with another instance.
    pub(crate) fn split(&mut self) -> (&mut Instance, Option<&mut dyn Any>) {
        (self.instance, self.state.as_deref_mut())
    }
}

impl<'a> Caller<'a> {
    pub(crate) fn join(instance: &'a mut Instance, state: Option<&'a mut dyn Any>) -> Caller<'a> {
        Caller { instance, state, erase: |state| state, outer: None }
    }
}

impl<State: ?Sized> std::fmt::Debug for Caller<'_, State> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Caller").field("instance", &self.instance).finish_non_exhaustive()
    }
}
