//! A compiled script, and typed handles to its functions.

use std::marker::PhantomData;
use std::sync::Arc;

use fourc_engine::{Executable, Machine};

use crate::host::Registered;
use crate::ir::{FuncId, Module, Type, TypeKind, Types};
use crate::{Arguments, Diagnostics, Error, FromScript, Instance, Result, Shape};

/// A compiled script. It is `Send + Sync`, and clones share its code.
#[derive(Clone, Debug)]
pub struct Program(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    executable: Executable,
    /// In the order of the module's imports.
    host_functions: Vec<Registered>,
    warnings: Diagnostics,
}

impl Program {
    pub(crate) fn new(
        executable: Executable,
        host_functions: Vec<Registered>,
        warnings: Diagnostics,
    ) -> Program {
        Program(Arc::new(Shared { executable, host_functions, warnings }))
    }

    /// A new instance, with the default [`Limits`](crate::Limits), no input and captured output.
    pub fn instance(&self) -> Instance {
        let hosts = self.0.host_functions.iter().map(|function| (function.instantiate)());
        Instance::new(self.clone(), Machine::new(&self.0.executable, hosts.collect()))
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
        Ok(Function { program: self.clone(), id, signature: PhantomData })
    }

    pub(crate) fn is(&self, other: &Program) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// The first overload of `name` that the shapes fit.
    pub(crate) fn resolve(
        &self,
        name: &str,
        params: &[Option<Shape>],
        result: Option<&Shape>,
    ) -> Result<FuncId> {
        let module = self.ir();
        let mut first_overload = None;
        for export in module.exports.iter().filter(|export| export.name == name) {
            if signature_fits(module, export.function, params, result) {
                return Ok(export.function);
            }
            first_overload = first_overload.or(Some(export.function));
        }
        Err(match first_overload {
            Some(id) => wrong_signature(module, name, id),
            None => unknown_function(module, name),
        })
    }
}

fn unknown_function(module: &Module, name: &str) -> Error {
    let mut message = format!("the script has no function `{name}`");
    let names = module.exports.iter().map(|export| &*export.name);
    if let Some(nearest) = fourc_common::semantics::nearest(name, names) {
        message += &format!("; did you mean `{nearest}`?");
    }
    Error::UnknownFunction(message)
}

fn wrong_signature(module: &Module, name: &str, id: FuncId) -> Error {
    let params: Vec<String> = module[id].params.iter().map(|&ty| module.types.spell(ty)).collect();
    let params = params.join(", ");
    let result = module.types.spell(module[id].result);
    Error::Mismatch(format!("the Rust types do not fit `{name}({params}) -> {result}`"))
}

/// A Rust type without a shape may fit any type.
fn signature_fits(
    module: &Module,
    id: FuncId,
    params: &[Option<Shape>],
    result: Option<&Shape>,
) -> bool {
    let function = &module[id];
    let may_fit =
        |shape: Option<&Shape>, ty| shape.is_none_or(|shape| fits(shape, ty, &module.types));
    function.params.len() == params.len()
        && params.iter().zip(&function.params).all(|(shape, &ty)| may_fit(shape.as_ref(), ty))
        && may_fit(result, function.result)
}

/// Whether some values of a shape can be values of a type. Ranges are checked value by value.
fn fits(shape: &Shape, ty: Type, types: &Types) -> bool {
    match (shape, types.kind(ty)) {
        _ if ty == Type::ANY => true,
        (Shape::Optional(inner), TypeKind::Optional(content)) => fits(inner, *content, types),
        (_, TypeKind::Optional(content)) => fits(shape, *content, types),
        (Shape::Optional(inner), _) => fits(inner, ty, types),
        (Shape::Array(inner), TypeKind::Array(element)) => fits(inner, *element, types),
        (Shape::Map(keys, values), TypeKind::Map(key, value)) => {
            fits(keys, *key, types) && fits(values, *value, types)
        }
        (Shape::String, TypeKind::Enum(_)) => true,
        (Shape::String | Shape::Char, _) => ty == Type::STR || ty == Type::CHAR,
        (Shape::Int { .. }, _) => ty.is_integer(),
        (Shape::Float { .. }, _) => ty.is_float(),
        (Shape::Bool, _) => ty == Type::BOOL,
        (Shape::Unit, _) => ty == Type::UNIT,
        _ => false,
    }
}

/// A script's function with a checked signature. It works on every instance of its program.
pub struct Function<A, R> {
    program: Program,
    id: FuncId,
    signature: PhantomData<fn(A) -> R>,
}

impl<A: Arguments, R: FromScript> Function<A, R> {
    /// Calls the function as [`Instance::call`] does.
    #[inline]
    pub fn call(&self, instance: &mut Instance, args: A) -> Result<R> {
        if !self.program.is(instance.program()) {
            return Err(Error::Mismatch("the function belongs to another program".into()));
        }
        instance.call_resolved(self.id, args)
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
