//! A compiled script, and finding its functions.

use std::fmt;
use std::sync::Arc;

use fourc_engine::{CallError, Executable, Machine, ScriptFunction};

use crate::fit::{Fit, may_fit};
use crate::ir::{Export, FuncId, Module, Type};
use crate::link::{self, Instantiate};
use crate::task::Callee;
use crate::{Arguments, Diagnostics, Error, FromScript, Function, Instance, Result, Shape, Task};

/// A compiled script. It is `Send + Sync`, and clones share its code.
#[derive(Clone)]
pub struct Program(Arc<Shared>);

struct Shared {
    executable: Executable,
    /// In the order of the module's imports.
    host_functions: Vec<Instantiate>,
    invokers: Vec<(Type, FuncId)>,
    warnings: Diagnostics,
    exposes_globals: bool,
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program").field("executable", &self.0.executable).finish_non_exhaustive()
    }
}

impl Program {
    pub(crate) fn new(
        executable: Executable,
        host_functions: Vec<Instantiate>,
        warnings: Diagnostics,
        exposes_globals: bool,
    ) -> Program {
        let invokers = link::invokers(executable.module());
        Program(Arc::new(Shared {
            executable,
            host_functions,
            invokers,
            warnings,
            exposes_globals,
        }))
    }

    /// A new instance, with the default [`Limits`](crate::Limits), no input and captured output.
    pub fn instance(&self) -> Instance {
        Instance::new(self.clone(), self.machine())
    }

    /// A [run](Instance::run) that can pause, and ends with the exit status.
    pub fn task(&self) -> Task<u8> {
        Task::new(Some(self.clone()), Callee::TopLevel, Vec::new())
    }

    /// What the front end warned of.
    pub fn warnings(&self) -> &Diagnostics {
        &self.0.warnings
    }

    /// The IR that runs, after metering and optimization.
    pub fn ir(&self) -> &Module {
        self.0.executable.module()
    }

    /// Finds a top-level function and checks its signature, once for any number of calls.
    ///
    /// ```
    /// let source = "func area(w: int, h: int) -> int { return w * h }";
    /// let program = fourc::compile(fourc::Language::CSquared, source)?;
    /// let area = program.function::<(i32, i32), i32>("area")?;
    /// assert_eq!(area.call(&mut program.instance(), (6, 7))?, 42);
    /// assert!(program.function::<(i32, i32), String>("area").is_err());
    /// # Ok::<(), fourc::Error>(())
    /// ```
    pub fn function<A: Arguments, R: FromScript>(&self, name: &str) -> Result<Function<A, R>> {
        let id = self.resolve(name, &A::shapes(), R::shape().as_ref())?;
        Ok(Function::new(self.clone(), id))
    }

    /// The functions that the host can call, those of imported files too.
    pub fn functions(&self) -> impl Iterator<Item = Signature> {
        self.exports().map(|export| Signature::of(self.ir(), export))
    }
}

/// For the rest of the crate.
impl Program {
    pub(crate) fn machine(&self) -> Machine {
        let hosts = self.0.host_functions.iter().map(|instantiate| instantiate());
        Machine::new(&self.0.executable, hosts.collect())
    }

    pub(crate) fn executable(&self) -> &Executable {
        &self.0.executable
    }

    pub(crate) fn is_metered(&self) -> bool {
        self.0.executable.settings().metered
    }

    pub(crate) fn exposes_globals(&self) -> bool {
        self.0.exposes_globals
    }

    #[inline]
    pub(crate) fn require_same(&self, other: &Program) -> Result<()> {
        if Arc::ptr_eq(&self.0, &other.0) {
            return Ok(());
        }
        Err(Error::Mismatch("the function belongs to another program".into()))
    }

    /// The function that calls a closure. The machine then checks that the closure is its own.
    #[inline]
    pub(crate) fn invoker(&self, closure: &ScriptFunction) -> Result<FuncId, Box<CallError>> {
        match self.0.invokers.iter().find(|(ty, _)| *ty == closure.ty()) {
            Some(&(_, id)) => Ok(id),
            None => Err(CallError::Misfit(ScriptFunction::STALE.into()).into()),
        }
    }

    fn exports(&self) -> impl Iterator<Item = &Export> {
        self.ir().exports.iter().filter(|export| !link::is_invoker(export))
    }

    pub(crate) fn resolve_call<R: FromScript, A: Arguments>(
        &self,
        name: &str,
        _: &A,
    ) -> Result<FuncId> {
        self.resolve(name, &A::shapes(), R::shape().as_ref())
    }

    /// The first overload of `name` that the shapes fit.
    fn resolve(
        &self,
        name: &str,
        params: &[Option<Shape>],
        result: Option<&Shape>,
    ) -> Result<FuncId> {
        let module = self.ir();
        let mut first_misfit = None;
        for export in self.exports().filter(|export| export.name == name) {
            match fit_signature(module, export.function, params, result) {
                Ok(()) => return Ok(export.function),
                Err(why) => _ = first_misfit.get_or_insert((export, why)),
            }
        }
        let Some((export, why)) = first_misfit else {
            let names = self.exports().map(|export| &*export.name);
            return Err(Error::UnknownFunction(lacks("function", name, names)));
        };
        let signature = Signature::of(module, export);
        Err(Error::Mismatch(format!("the Rust types do not fit `{signature}`: {why}")))
    }
}

/// Says that the script has nothing of a name, and which of its names is near.
pub(crate) fn lacks<'a>(what: &str, name: &str, names: impl Iterator<Item = &'a str>) -> String {
    let mut message = format!("the script has no {what} `{name}`");
    if let Some(nearest) = fourc_common::semantics::nearest(name, names) {
        message += &format!("; did you mean `{nearest}`?");
    }
    message
}

fn fit_signature(
    module: &Module,
    id: FuncId,
    params: &[Option<Shape>],
    result: Option<&Shape>,
) -> Fit {
    let function = &module[id];
    if function.params.len() != params.len() {
        return Err(format!("the number of arguments is {}", params.len()));
    }
    for (shape, &ty) in params.iter().zip(&function.params) {
        may_fit(shape.as_ref(), ty, &module.types)?;
    }
    may_fit(result, function.result, &module.types)
}

/// One of [a program's functions](Program::functions). Its types are spelled as in the IR, and it is
/// displayed as `area(i32, i32) -> i32`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Signature {
    /// The name to call it by. Overloads share one.
    pub name: String,
    /// The type of each parameter.
    pub parameters: Vec<String>,
    /// The type of the result.
    pub result: String,
}

impl Signature {
    fn of(module: &Module, export: &Export) -> Signature {
        let function = &module[export.function];
        Signature {
            name: export.name.clone(),
            parameters: function.params.iter().map(|&ty| module.types.spell(ty)).collect(),
            result: module.types.spell(function.result),
        }
    }
}

impl fmt::Display for Signature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}({}) -> {}", self.name, self.parameters.join(", "), self.result)
    }
}
