//! What a host offers its scripts: functions, types, members and constants.

use fourc_common::frontend::{HostApi, MemberKind};

use super::Compiler;
use crate::host::{Awaited, Direct, Registered};
use crate::{AsyncHostFn, HostFn, IntoScript, Result, ScriptType, Shape, StatefulHostFn};

/// A type with an `impl` block that is marked [`#[fourc::api]`](crate::api).
pub trait Api {
    /// Adds that block's functions and constants.
    fn add_to(compiler: Compiler) -> Compiler;
}

/// What scripts can use. A script's own names hide these.
impl Compiler {
    /// Adds a function to the library of every language that has calls. Its signature is taken
    /// from the closure's type. If it returns an `Err` or panics, the script stops with
    /// [`ErrorKind::HostError`](crate::ErrorKind::HostError).
    pub fn function<Params>(self, name: &str, function: impl HostFn<Params>) -> Compiler {
        self.register(None, Registered::new(name, || (), function, Direct))
    }

    /// Adds a function whose first parameter is a state that each instance gets from `new_state`.
    /// For one that the host owns and all functions share, see [`HostState`](crate::HostState).
    ///
    /// ```
    /// # use fourc::{Compiler, Language, Script};
    /// let compiler = Compiler::new().function_with_state("ticket", || 0, |last: &mut i32| {
    ///     *last += 1;
    ///     *last
    /// });
    /// let script = Script::new(Language::Chimera, "program WrInt(ticket() + ticket()); end;");
    /// let mut instance = compiler.compile(&script)?.instance();
    /// instance.run()?;
    /// assert_eq!(instance.take_output(), "3");
    /// # Ok::<(), fourc::Error>(())
    /// ```
    pub fn function_with_state<State: Send + 'static, Params>(
        self,
        name: &str,
        new_state: impl Fn() -> State + Send + Sync + 'static,
        function: impl StatefulHostFn<State, Params>,
    ) -> Compiler {
        self.register(None, Registered::new(name, new_state, function, Direct))
    }

    /// Adds a function that returns a future. To a script it is a function like any other, which can
    /// be used in [`call_async`](crate::Instance::call_async) or in a [`Task`](crate::Task). A method
    /// does the same by returning [`Wait::future`](crate::Wait::future).
    pub fn async_function<Params>(
        self,
        name: &str,
        function: impl AsyncHostFn<Params>,
    ) -> Compiler {
        self.register(None, Registered::new(name, || (), function, Awaited))
    }

    /// Adds `object.name(…)` to the [`HostType`](crate::HostType) that the closure takes first.
    pub fn method<Params>(self, name: &str, function: impl HostFn<Params>) -> Compiler {
        self.register(Some(MemberKind::Method), Registered::new(name, || (), function, Direct))
    }

    /// Adds `object.name`, which the closure computes from the object.
    pub fn property<Params>(self, name: &str, getter: impl HostFn<Params>) -> Compiler {
        self.register(Some(MemberKind::Getter), Registered::new(name, || (), getter, Direct))
    }

    /// Adds `object.name = value`. The closure takes the object and the value.
    pub fn setter<Params>(self, name: &str, setter: impl HostFn<Params>) -> Compiler {
        self.register(Some(MemberKind::Setter), Registered::new(name, || (), setter, Direct))
    }

    /// Adds a name for a number, a `bool`, a `char`, a string or a member of an enum.
    pub fn constant<T: IntoScript>(mut self, name: &str, value: T) -> Compiler {
        self.catalog.add_constant(name, T::shape(), value.into_script());
        self
    }

    /// Says what the function, member or constant that was added last is for. Script authors see
    /// this in the host's [description](Self::describe).
    pub fn doc(mut self, text: &str) -> Compiler {
        self.catalog.add_doc(text);
        self
    }

    /// Lets scripts name a type. One that a function or a member mentions needs no declaring.
    pub fn declare<T: ScriptType>(mut self) -> Compiler {
        self.catalog.add_type(std::any::type_name::<T>(), T::shape());
        self
    }

    /// Adds the functions and constants of `T`'s [`#[fourc::api]`](crate::api) block.
    pub fn api<T: Api>(self) -> Compiler {
        T::add_to(self)
    }

    /// All that has been added, with its docs. Write [it](HostApi::to_json) to a file, and
    /// `fourc check --host FILE` checks scripts without the host.
    pub fn describe(&self) -> Result<HostApi> {
        self.catalog.describe()
    }

    /// Checks scripts as if all that a host has [described](Self::describe) had been added. A script
    /// that calls one of its functions can be [analyzed](Self::analyze), but not compiled.
    pub fn assume(mut self, api: HostApi) -> Compiler {
        self.catalog.add_description(api);
        self
    }

    /// For `#[fourc::api]`, which cannot tell whether `self` is an object or the lent state.
    #[doc(hidden)]
    pub fn function_of<Owner: crate::Parameter, Params>(
        self,
        name: &str,
        function: impl HostFn<Params>,
    ) -> Compiler {
        match Owner::role() {
            crate::host::Role::Object(Some(Shape::Object(_))) => self.method(name, function),
            _ => self.function(name, function),
        }
    }

    fn register(mut self, kind: Option<MemberKind>, function: Registered) -> Compiler {
        self.catalog.add_function(Registered { kind, ..function });
        self
    }
}
