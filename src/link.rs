//! Joins a module to its host: finds each import, and adds a way in for each type of callback.

use std::collections::HashSet;
use std::sync::Arc;

use fourc_common::frontend::{ENTER_HOOK, LEAVE_HOOK, THROWN_IMPORT, TRY_PREFIX};
use fourc_engine::HostCall;

use crate::host::Catalog;
use crate::ir::{self, BlockId, FuncId, Inst, Module, Op, Origin, Type, TypeKind};
use crate::{Error, Result, Value};

/// Makes one instance's copy of a host function.
pub(crate) type Instantiate = Arc<dyn Fn() -> Box<dyn HostCall> + Send + Sync>;

/// The host's function for each of a module's imports. Marks those that can pause.
pub(crate) fn link_imports(module: &mut Module, catalog: &Catalog) -> Result<Vec<Instantiate>> {
    let mut linked: Vec<Instantiate> = Vec::new();
    for import in &mut module.imports {
        if import.name == THROWN_IMPORT {
            // The engine puts the message in the place of this result.
            linked.push(Arc::new(|| Box::new(|_: &mut [Value]| Ok(Value::Unit))));
            continue;
        }
        let name = import.name.strip_prefix(TRY_PREFIX).unwrap_or(&import.name);
        let Some(function) = catalog.function(name) else {
            let message = format!("the IR imports `{name}`, which the host lacks");
            return Err(Error::UnknownFunction(message));
        };
        import.suspends = function.may_pause;
        linked.push(function.instantiate.clone());
    }
    Ok(linked)
}

/// Starts the export name of an invoker, which no language can spell. The type's number follows.
const INVOKER_PREFIX: &str = "invoke closure ";

/// The host calls a script's closure through an *invoker*: an exported function that takes the
/// closure and its arguments, and calls it. So the engines need no second way in, and the optimizer
/// sees that such closures can be called from outside.
pub(crate) fn add_invokers(module: &mut Module) {
    for ty in closure_types_that_leave(module) {
        let name = format!("{INVOKER_PREFIX}{}", ty.index());
        // The IR of a program that was compiled before has them already.
        if module.exports.iter().all(|export| export.name != name) {
            module.functions.push(invoker(module, &name, ty));
            module.export(&name, FuncId::from_index(module.functions.len() - 1));
        }
    }
}

pub(crate) fn is_invoker(export: &ir::Export) -> bool {
    export.name.starts_with(INVOKER_PREFIX)
}

/// Each closure type that has an invoker, with that.
pub(crate) fn invokers(module: &Module) -> Vec<(Type, FuncId)> {
    let mut invokers = Vec::new();
    for export in &module.exports {
        if is_invoker(export)
            && let Some(&closure) = module[export.function].params.first()
        {
            invokers.push((closure, export.function));
        }
    }
    invokers
}

fn invoker(module: &Module, name: &str, closure: Type) -> ir::Function {
    let (params, result) = module.types.signature(closure).expect("it is a closure type");
    let mut function = ir::Function::new(name, &[&[closure], params].concat(), result);
    function.hidden = true;
    let returned = if result == Type::UNIT { None } else { Some(function.new_value(result)) };
    let origin = Origin::default();
    let mut body =
        vec![Inst::new(returned, Op::CallClosure, &function[BlockId::ENTRY].params, origin)];
    if let Some((enter, leave)) = hooks(module) {
        let saved = function.new_value(module[enter].result);
        body.insert(0, Inst::new(Some(saved), Op::Call(enter), &[], origin));
        body.push(Inst::new(None, Op::Call(leave), &[saved], origin));
    }
    let block = &mut function[BlockId::ENTRY];
    block.body = body;
    block.end = Inst::new(None, Op::Return, returned.as_slice(), origin);
    function
}

/// What a language wants called before and after each callback. C² runs its tasks in them.
fn hooks(module: &Module) -> Option<(FuncId, FuncId)> {
    let find = |name: &str| module.function_ids().find(|&id| *module[id].name == *name);
    let (enter, leave) = (find(ENTER_HOOK)?, find(LEAVE_HOOK)?);
    let saved = module[enter].result;
    let fits = module[enter].params.is_empty()
        && saved != Type::UNIT
        && module[leave].params == [saved]
        && module[leave].result == Type::UNIT;
    if fits { Some((enter, leave)) } else { None }
}

/// The module has not been verified yet, so no index is trusted.
fn closure_types_that_leave(module: &Module) -> Vec<Type> {
    let mut pending: Vec<Type> = Vec::new();
    for import in &module.imports {
        pending.extend(&import.params);
    }
    for export in &module.exports {
        pending.extend(module.functions.get(export.function.index()).map(|it| it.result));
    }
    for exposed in &module.exposed {
        pending.extend(module.globals.get(exposed.global.index()).map(|it| it.ty));
    }

    let mut seen = HashSet::new();
    let mut closures = Vec::new();
    while let Some(ty) = pending.pop() {
        if ty.index() >= module.types.iter().len() || !seen.insert(ty) {
            continue;
        }
        match module.types.kind(ty) {
            _ if ty == Type::ANY => pending.extend(module.types.iter().map(|(ty, _)| ty)),
            &TypeKind::Array(part) | &TypeKind::Optional(part) => pending.push(part),
            &TypeKind::Map(_, value) => pending.push(value),
            TypeKind::Struct(def) => pending.extend(def.fields.iter().map(|field| field.ty)),
            &TypeKind::Closure(_, result) => {
                closures.push(ty);
                pending.push(result);
            }
            _ => {}
        }
    }
    closures
}
