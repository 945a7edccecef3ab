//! The verifier's first round: everything outside the bodies of functions.

use rustc_hash::FxHashSet;

use super::{Verdict, fault};
use crate::ir::{Module, Type, TypeKind, Types};

pub(super) fn check(module: &Module) -> Verdict {
    for (ty, kind) in module.types.iter() {
        check_type(&module.types, ty, kind)?;
    }
    let type_count = module.types.iter().len();
    for global in &module.globals {
        all_below(type_count, &[global.ty])?;
        if !module.types.has_zero(global.ty) {
            let name = &global.name;
            return fault(format!(
                "global `{name}` has no zero value to start from; make it optional"
            ));
        }
    }
    for import in &module.imports {
        all_below(type_count, &import.params)?;
        all_below(type_count, &[import.result])?;
    }
    for function in &module.functions {
        all_below(type_count, &function.params)?;
        all_below(type_count, &[function.result])?;
        all_below(type_count, &function.value_types)?;
    }
    distinct("global", module.globals.iter().map(|global| &*global.name))?;
    distinct("import", module.imports.iter().map(|import| &*import.name))?;
    distinct("function", module.functions.iter().map(|function| &*function.name))?;
    check_ways_in(module)
}

/// A type's parts must come before it, so that no type contains itself. Only a struct may.
fn check_type(types: &Types, ty: Type, kind: &TypeKind) -> Verdict {
    match kind {
        TypeKind::BuiltIn => {}
        TypeKind::Array(part) | TypeKind::Optional(part) => all_below(ty.index(), &[*part])?,
        TypeKind::Closure(params, result) => {
            all_below(ty.index(), params)?;
            all_below(ty.index(), &[*result])?;
        }
        TypeKind::Map(key, value) => {
            all_below(ty.index(), &[*key, *value])?;
            if !can_be_key(types, *key) {
                return fault(format!("`{}` cannot be the key of a map", types.spell(*key)));
            }
        }
        TypeKind::Struct(def) => {
            for field in &def.fields {
                all_below(types.iter().len(), &[field.ty])?;
            }
            distinct("field", def.fields.iter().map(|field| &*field.name))?;
        }
        TypeKind::Enum(def) => {
            if def.members.is_empty() {
                return fault(format!("enum `{}` has no member", def.name));
            }
        }
    }
    Ok(())
}

fn can_be_key(types: &Types, ty: Type) -> bool {
    matches!(ty, Type::BOOL | Type::CHAR | Type::STR)
        || ty.int().is_some()
        || types.members(ty).is_some()
}

/// The functions that can be called from outside.
fn check_ways_in(module: &Module) -> Verdict {
    for export in &module.exports {
        if export.function.index() >= module.functions.len() {
            return fault(format!("export `{}` names no function", export.name));
        }
    }
    for exposed in &module.exposed {
        if exposed.global.index() >= module.globals.len() {
            return fault(format!("`{}` is exposed, but names no global", exposed.name));
        }
    }
    match module.functions.get(module.entry.index()) {
        Some(entry) if entry.params.is_empty() && entry.result == Type::UNIT => Ok(()),
        _ => fault("the entry must be a function that takes nothing and returns `unit`"),
    }
}

fn all_below(limit: usize, types: &[Type]) -> Verdict {
    if types.iter().any(|ty| ty.index() >= limit) {
        return fault("a type belongs to another module");
    }
    Ok(())
}

fn distinct<'a>(what: &str, names: impl Iterator<Item = &'a str>) -> Verdict {
    let mut seen = FxHashSet::default();
    for name in names {
        if !seen.insert(name) {
            return fault(format!("{what} `{name}` stands twice"));
        }
    }
    Ok(())
}
