//! Whether a Rust type can meet a script's type, as far as that is known before any value crosses.

use fourc_common::frontend::Definition;

use crate::Shape;
use crate::ir::{Field, Type, TypeKind, Types, shown_name};

/// The error says why not.
pub(crate) type Fit = Result<(), String>;

/// A Rust type without a shape may fit any type.
pub(crate) fn may_fit(shape: Option<&Shape>, ty: Type, types: &Types) -> Fit {
    match shape {
        Some(shape) => fit(shape, ty, types),
        None => Ok(()),
    }
}

/// Whether some values of a shape can be values of a type. Ranges are checked value by value.
fn fit(shape: &Shape, ty: Type, types: &Types) -> Fit {
    let fits = match (shape, types.kind(ty)) {
        _ if ty == Type::ANY => true,
        (Shape::Optional(inner), TypeKind::Optional(content)) => {
            return fit(inner, *content, types);
        }
        (_, TypeKind::Optional(content)) => return fit(shape, *content, types),
        (Shape::Optional(inner), _) => return fit(inner, ty, types),
        (Shape::Array(inner), TypeKind::Array(element)) => return fit(inner, *element, types),
        (Shape::Map(keys, values), TypeKind::Map(key, value)) => {
            fit(keys, *key, types)?;
            return fit(values, *value, types);
        }
        (Shape::Struct(ours), TypeKind::Struct(theirs)) if !theirs.opaque => {
            return fit_fields(ours, shown_name(&theirs.name), &theirs.fields, types);
        }
        (Shape::Function(shapes, result_shape), TypeKind::Closure(params, result))
            if shapes.len() == params.len() =>
        {
            for (shape, &param) in shapes.iter().zip(params) {
                fit(shape, param, types)?;
            }
            return fit(result_shape, *result, types);
        }
        (Shape::Object(definition), _) => types.host_object(ty) == Some(&definition.name),
        (Shape::String | Shape::Enum(_), TypeKind::Enum(_)) => true,
        (Shape::Enum(_), _) => ty == Type::STR,
        (Shape::String | Shape::Char, _) => ty == Type::STR || ty == Type::CHAR,
        (Shape::Int { .. } | Shape::Big, _) => ty.is_integer(),
        (Shape::Float { .. }, _) => ty.is_float(),
        (Shape::Bool, _) => ty == Type::BOOL,
        (Shape::Unit, _) => ty == Type::UNIT,
        _ => false,
    };
    if fits {
        Ok(())
    } else {
        Err(format!("Rust has `{shape}` where the script has `{}`", types.spell(ty)))
    }
}

/// Structs meet by the names of their fields, whatever their own names are.
fn fit_fields(ours: &Definition, their_name: &str, theirs: &[Field], types: &Types) -> Fit {
    for part in &ours.parts {
        let name = &part.name;
        let Some(field) = theirs.iter().find(|field| field.name == *name) else {
            return Err(format!("the script's `{their_name}` has no field `{name}`"));
        };
        fit(&part.shape, field.ty, types)
            .map_err(|why| format!("in the field `{name}` of `{}`, {why}", ours.name))?;
    }
    match theirs.iter().find(|field| ours.parts.iter().all(|part| part.name != field.name)) {
        Some(field) => Err(format!("Rust's `{}` has no field `{}`", ours.name, field.name)),
        None => Ok(()),
    }
}
