//! All that a host offers its scripts, as plain data.

use super::{HostFunction, Shape};

/// The host's functions, types and constants. It is all that a front end needs to check a script.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct HostApi {
    /// The functions that belong to no type.
    pub functions: Vec<HostFunction>,
    /// Each object, struct and enum that anything here mentions, after those that it mentions itself.
    pub types: Vec<Shape>,
    /// The methods and properties of the objects.
    pub members: Vec<HostMember>,
    /// The constants.
    pub constants: Vec<HostConstant>,
}

/// A host's type that has a name: an object, a struct or an enum.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Definition {
    /// The name that scripts know it by.
    pub name: String,
    /// What it is for, or nothing.
    pub doc: String,
    /// A struct's fields, or an enum's members. An object has none.
    pub parts: Vec<Part>,
}

impl Definition {
    /// Defines a type.
    pub fn new(name: &str, doc: &str, parts: Vec<Part>) -> Definition {
        Definition { name: name.to_owned(), doc: doc.to_owned(), parts }
    }
}

/// A field of a host's struct, or a member of its enum.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Part {
    /// The name that scripts know it by.
    pub name: String,
    /// What it is for, or nothing.
    pub doc: String,
    /// A field's type. That of a member is [`Shape::Unit`].
    pub shape: Shape,
}

impl Part {
    /// Defines a field or a member.
    pub fn new(name: &str, doc: &str, shape: Shape) -> Part {
        Part { name: name.to_owned(), doc: doc.to_owned(), shape }
    }
}

/// A function that belongs to a type of object, which is its first parameter.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct HostMember {
    /// How scripts write it.
    pub kind: MemberKind,
    /// Its name is the bare one, without the type's.
    pub function: HostFunction,
}

/// How scripts write a [`HostMember`], in a language that has the syntax.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MemberKind {
    /// `object.name(…)`
    Method,
    /// `object.name`
    Getter,
    /// `object.name = value`
    Setter,
}

impl HostMember {
    /// Declares a member.
    pub fn new(kind: MemberKind, function: HostFunction) -> HostMember {
        HostMember { kind, function }
    }

    /// The name of the type that it belongs to, if its first parameter is an object.
    pub fn owner(&self) -> Option<&str> {
        match self.function.parameters.first() {
            Some(Shape::Object(definition)) => Some(&definition.name),
            _ => None,
        }
    }

    /// Whether its parameters and its result suit its kind.
    pub(crate) fn is_well_formed(&self) -> bool {
        let HostFunction { parameters, result, .. } = &self.function;
        match self.kind {
            _ if self.owner().is_none() => false,
            MemberKind::Method => true,
            MemberKind::Getter => parameters.len() == 1 && *result != Shape::Unit,
            MemberKind::Setter => parameters.len() == 2 && *result == Shape::Unit,
        }
    }

    /// The name that IR imports it by: `Entity.move`, `get Entity.health` or `set Entity.health`.
    pub fn import_name(&self) -> String {
        let verb = match self.kind {
            MemberKind::Method => "",
            MemberKind::Getter => "get ",
            MemberKind::Setter => "set ",
        };
        format!("{verb}{}.{}", self.owner().unwrap_or_default(), self.function.name)
    }
}

/// A name for a value that never changes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct HostConstant {
    /// The name that scripts know it by.
    pub name: String,
    /// What it is for, or nothing.
    pub doc: String,
    /// Its type.
    pub shape: Shape,
    /// Its value.
    pub value: Literal,
}

impl HostConstant {
    /// Declares a constant.
    pub fn new(name: &str, shape: Shape, value: Literal) -> HostConstant {
        HostConstant { name: name.to_owned(), doc: String::new(), shape, value }
    }

    /// Whether its value is one of its type.
    pub(crate) fn is_well_formed(&self) -> bool {
        match (&self.shape, &self.value) {
            (&Shape::Int { bits, signed }, &Literal::Int(number)) => {
                let magnitude = if number < 0 { !number } else { number };
                let needed = i128::BITS - magnitude.leading_zeros() + u32::from(signed);
                (signed || number >= 0) && needed <= bits.into()
            }
            (Shape::Enum(definition), Literal::String(name)) => {
                definition.parts.iter().any(|member| member.name == *name)
            }
            (Shape::Bool, Literal::Bool(_))
            | (Shape::Big, Literal::Int(_))
            | (Shape::Float { .. }, Literal::Float(_))
            | (Shape::Char, Literal::Char(_))
            | (Shape::String, Literal::String(_)) => true,
            _ => false,
        }
    }
}

/// The value of a [`HostConstant`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Literal {
    /// True or false.
    Bool(bool),
    /// An integer.
    Int(i128),
    /// A floating-point number.
    Float(f64),
    /// One code point.
    Char(char),
    /// Text.
    String(String),
}

/// IR has no import that throws. Instead, the import named this and then a function's own name gives
/// an optional of the function's result, or of `true` if it has none, which is empty if it threw.
pub const TRY_PREFIX: &str = "try ";

/// The import, of no parameters, that gives the `str` that a host function threw last.
pub const THROWN_IMPORT: &str = "thrown message";

/// A module may have a function of this name, which takes nothing and gives a value. It is called
/// before each closure that the host calls.
pub const ENTER_HOOK: &str = "host.enter";

/// The function that gets the value of [`ENTER_HOOK`] once the closure has returned, and gives nothing.
pub const LEAVE_HOOK: &str = "host.leave";
