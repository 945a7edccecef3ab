//! Typed handles to a script's functions: those found by name, and those that it hands over.

use std::marker::PhantomData;

use fourc_engine::ScriptFunction;

use crate::convert::from_other;
use crate::ir::FuncId;
use crate::task::Callee;
use crate::{
    Arguments, AsCaller, FromScript, IntoScript, Program, Result, ScriptType, Shape, Task, Value,
};

/// A script's function with a checked signature. It works on every instance of its program.
pub struct Function<A, R> {
    program: Program,
    id: FuncId,
    signature: PhantomData<fn(A) -> R>,
}

impl<A: Arguments, R: FromScript> Function<A, R> {
    pub(crate) fn new(program: Program, id: FuncId) -> Self {
        Function { program, id, signature: PhantomData }
    }

    /// Calls the function as [`Instance::call`](crate::Instance::call) does.
    #[inline]
    pub fn call(&self, on: &mut (impl AsCaller + ?Sized), args: A) -> Result<R> {
        let mut caller = on.as_caller();
        self.program.require_same(caller.program())?;
        caller.call_resolved(self.id, None, args)
    }

    /// Calls the function as [`Instance::call_async`](crate::Instance::call_async) does.
    pub async fn call_async(&self, on: &mut (impl AsCaller + ?Sized), args: A) -> Result<R> {
        self.task(args)?.finish(on).await
    }

    /// A call that can pause. Nothing runs until it is resumed.
    pub fn task(&self, args: A) -> Result<Task<R>> {
        Task::of_call(Some(self.program.clone()), self.id.into(), args)
    }
}

impl<A, R> Clone for Function<A, R> {
    fn clone(&self) -> Self {
        Function { program: self.program.clone(), ..*self }
    }
}

impl<A, R> std::fmt::Debug for Function<A, R> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Function").field(&self.program.ir()[self.id].name).finish()
    }
}

/// A function or closure that a script has handed over, with all that it captured. It stays alive
/// for as long as the host keeps this.
///
/// It belongs to one instance, until that is run again or reloaded; after that, calling it is an
/// error. To call it from inside a host function, see [`WithCaller`](crate::WithCaller).
///
/// ```
/// use fourc::{Callback, Compiler, HostState, Language, Script};
///
/// #[derive(HostState, Default)]
/// struct Events { on_key: Vec<Callback<(char,)>> }
///
/// let on_key = |events: &mut Events, handler: Callback<(char,)>| events.on_key.push(handler);
/// let source = "function echo(key: string) { print(key); } onKey(echo);";
/// let compiler = Compiler::new().function("onKey", on_key);
/// let mut instance = compiler.compile(&Script::new(Language::Carlos, source))?.instance();
/// let mut events = Events::default();
/// instance.lend(&mut events).run()?;
/// events.on_key[0].call(&mut instance, ('q',))?;
/// assert_eq!(instance.take_output(), "q\n");
/// # Ok::<(), fourc::Error>(())
/// ```
pub struct Callback<A = (), R = ()> {
    closure: ScriptFunction,
    signature: PhantomData<fn(A) -> R>,
}

impl<A: Arguments, R: FromScript> Callback<A, R> {
    /// Calls it, under the instance's limits.
    #[inline]
    pub fn call(&self, on: &mut (impl AsCaller + ?Sized), args: A) -> Result<R> {
        let mut caller = on.as_caller();
        let invoker = caller.program().invoker(&self.closure)?;
        caller.call_resolved(invoker, Some(&self.closure), args)
    }

    /// Calls it as [`Instance::call_async`](crate::Instance::call_async) does.
    pub async fn call_async(&self, on: &mut (impl AsCaller + ?Sized), args: A) -> Result<R> {
        self.task(args)?.finish(on).await
    }

    /// A call that can pause. Nothing runs until it is resumed.
    pub fn task(&self, args: A) -> Result<Task<R>> {
        Task::of_call(None, Callee::Closure(self.closure.clone()), args)
    }
}

impl<A: Arguments, R: FromScript> ScriptType for Callback<A, R> {
    fn shape() -> Option<Shape> {
        let parameters: Option<Vec<Shape>> = A::shapes().into_iter().collect();
        Some(Shape::Function(parameters?, Box::new(R::shape()?)))
    }

    const DEPTH: usize = 1 + A::DEPTH + R::DEPTH;
}

impl<A: Arguments, R: FromScript> FromScript for Callback<A, R> {
    fn from_script(value: Value) -> Result<Self> {
        match value {
            Value::Function(closure) => Ok(Callback { closure, signature: PhantomData }),
            other => from_other(other),
        }
    }
}

impl<A: Arguments, R: FromScript> IntoScript for Callback<A, R> {
    fn into_script(self) -> Result<Value> {
        Ok(Value::Function(self.closure))
    }
}

impl<A, R> Clone for Callback<A, R> {
    fn clone(&self) -> Self {
        Callback { closure: self.closure.clone(), signature: PhantomData }
    }
}

impl<A, R> std::fmt::Debug for Callback<A, R> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Callback")
    }
}
