//! What the code of `#[derive(Data)]` calls. A struct travels as a map from its field names, and an
//! enum's member as its name.

use std::sync::Arc;

use crate::diagnostic::enumerate;
use crate::frontend::{Definition, Part};
use crate::{Error, FromScript, Result, Shape, Value};

/// Each field has a name, a doc and a shape.
#[doc(hidden)]
pub fn struct_shape(
    name: &str,
    doc: &str,
    fields: Vec<(&str, &str, Option<Shape>)>,
) -> Option<Shape> {
    let mut parts = Vec::new();
    for (name, doc, shape) in fields {
        parts.push(Part::new(name, doc, shape?));
    }
    Some(Shape::Struct(Arc::new(Definition::new(name, doc, parts))))
}

/// Each member has a name and a doc.
#[doc(hidden)]
pub fn enum_shape(name: &str, doc: &str, members: &[(&str, &str)]) -> Option<Shape> {
    let parts = members.iter().map(|(name, doc)| Part::new(name, doc, Shape::Unit));
    Some(Shape::Enum(Arc::new(Definition::new(name, doc, parts.collect()))))
}

/// The number of the member that a value names.
#[doc(hidden)]
pub fn member_number(owner: &str, members: &[&str], value: Value) -> Result<usize> {
    let value = without_optional(value);
    if let Value::String(name) = &value
        && let Some(number) = members.iter().position(|member| member == name)
    {
        return Ok(number);
    }
    let members: Vec<String> = members.iter().map(|member| format!("`{member}`")).collect();
    let members = enumerate(&members, "or");
    Err(Error::Mismatch(format!("{} does not fit `{owner}`, which is {members}", value.describe())))
}

/// The fields of a script's struct, to be taken one by one.
#[doc(hidden)]
pub struct Fields {
    owner: &'static str,
    entries: Vec<(Value, Value)>,
}

impl Fields {
    pub fn of(owner: &'static str, value: Value) -> Result<Fields> {
        match without_optional(value) {
            Value::Map(entries) => Ok(Fields { owner, entries }),
            other => Err(Error::Mismatch(format!(
                "{} does not fit the struct `{owner}`",
                other.describe()
            ))),
        }
    }

    pub fn take<T: FromScript>(&mut self, name: &str) -> Result<T> {
        let owner = self.owner;
        let is_named = |key: &Value| matches!(key, Value::String(key) if key == name);
        let Some((_, value)) = self.entries.iter_mut().find(|(key, _)| is_named(key)) else {
            return Err(Error::Mismatch(format!("the field `{name}` of `{owner}` is missing")));
        };
        super::take(value).map_err(|error| {
            Error::Mismatch(format!("in the field `{name}` of `{owner}`, {error}"))
        })
    }
}

fn without_optional(mut value: Value) -> Value {
    while let Value::Optional(Some(content)) = value {
        value = *content;
    }
    value
}
