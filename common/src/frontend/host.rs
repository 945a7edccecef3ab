//! The host's functions, and how a language finds types of its own for them.

use std::fmt;
use std::sync::Arc;

use super::Definition;
use crate::ir::{Type, Types};

/// A type at the boundary between a host and a script, in no language's terms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shape {
    /// No value.
    Unit,
    /// True or false.
    Bool,
    /// One code point.
    Char,
    /// An integer.
    Int {
        /// Its width.
        bits: u8,
        /// Whether it can be negative.
        signed: bool,
    },
    /// A floating-point number.
    Float {
        /// Its width.
        bits: u8,
    },
    /// Text.
    String,
    /// A value or nothing.
    Optional(Box<Shape>),
    /// A sequence.
    Array(Box<Shape>),
    /// Keys and their values.
    Map(Box<Shape>, Box<Shape>),
    /// An integer of any size.
    Big,
    /// A value that stays with the host, and that scripts hold by a handle.
    Object(Arc<Definition>),
    /// Named fields, which are copied across.
    Struct(Arc<Definition>),
    /// One of some names.
    Enum(Arc<Definition>),
    /// A script's function, with these parameters and this result.
    Function(Vec<Shape>, Box<Shape>),
}

/// One level of a [`Shape`], whose parts a language has already turned into its own types `T`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layer<T> {
    /// No value.
    Unit,
    /// True or false.
    Bool,
    /// One code point.
    Char,
    /// An integer of so many bits, which is signed or not.
    Int {
        /// How many.
        bits: u8,
        /// Whether it is signed.
        signed: bool,
    },
    /// A float of so many bits.
    Float {
        /// 32 or 64.
        bits: u8,
    },
    /// Text.
    String,
    /// An optional of something that is not one.
    Optional(T),
    /// An optional of an optional, which a language with a single `null` cannot hold.
    NestedOptional(T),
    /// A sequence of these elements.
    Array(T),
    /// These keys, with these values.
    Map(T, T),
}

impl Shape {
    /// That of an object, a struct or an enum.
    pub fn definition(&self) -> Option<&Definition> {
        match self {
            Shape::Object(named) | Shape::Struct(named) | Shape::Enum(named) => Some(named),
            _ => None,
        }
    }

    /// The shapes that it is made of.
    #[doc(hidden)]
    pub fn parts(&self) -> Vec<&Shape> {
        match self {
            Shape::Optional(part) | Shape::Array(part) => vec![part],
            Shape::Map(key, value) => vec![key, value],
            Shape::Struct(definition) => definition.parts.iter().map(|it| &it.shape).collect(),
            Shape::Function(parameters, result) => parameters.iter().chain([&**result]).collect(),
            _ => Vec::new(),
        }
    }

    /// Its outermost level, with what `translate` makes of its parts. It is the error itself if it
    /// is of a kind that no [`Layer`] stands for.
    pub(crate) fn layer<'a, T>(
        &'a self,
        mut translate: impl FnMut(&'a Shape) -> Result<T, &'a Shape>,
    ) -> Result<Layer<T>, &'a Shape> {
        Ok(match self {
            Shape::Unit => Layer::Unit,
            Shape::Bool => Layer::Bool,
            Shape::Char => Layer::Char,
            &Shape::Int { bits, signed } => Layer::Int { bits, signed },
            &Shape::Float { bits } => Layer::Float { bits },
            Shape::String => Layer::String,
            Shape::Optional(content) => match **content {
                Shape::Optional(_) => Layer::NestedOptional(translate(content)?),
                _ => Layer::Optional(translate(content)?),
            },
            Shape::Array(element) => Layer::Array(translate(element)?),
            Shape::Map(key, value) => Layer::Map(translate(key)?, translate(value)?),
            Shape::Big | Shape::Object(_) | Shape::Struct(_) | Shape::Enum(_) => return Err(self),
            Shape::Function(..) => return Err(self),
        })
    }

    /// Turns it into a language's type, from the inside out.
    fn translate<T>(&self, nearest: &mut impl FnMut(Layer<T>) -> Option<T>) -> Option<T> {
        let layer = self.layer(|part| part.translate(nearest).ok_or(part)).ok()?;
        nearest(layer)
    }
}

/// As the IR spells types.
impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Shape::Unit => f.write_str("unit"),
            Shape::Bool => f.write_str("bool"),
            Shape::Char => f.write_str("char"),
            Shape::Int { bits, signed: true } => write!(f, "i{bits}"),
            Shape::Int { bits, signed: false } => write!(f, "u{bits}"),
            Shape::Big => f.write_str("big"),
            Shape::Float { bits } => write!(f, "f{bits}"),
            Shape::String => f.write_str("str"),
            Shape::Optional(content) => write!(f, "{content}?"),
            Shape::Array(element) => write!(f, "[{element}]"),
            Shape::Map(key, value) => write!(f, "{{{key}: {value}}}"),
            Shape::Object(named) | Shape::Struct(named) | Shape::Enum(named) => {
                f.write_str(&named.name)
            }
            Shape::Function(parameters, result) => {
                let parameters: Vec<String> = parameters.iter().map(Shape::to_string).collect();
                write!(f, "fn({}) -> {result}", parameters.join(", "))
            }
        }
    }
}

/// A function of the host, which scripts see as part of their library.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct HostFunction {
    /// The name that scripts call it by.
    pub name: String,
    /// What it takes.
    pub parameters: Vec<Shape>,
    /// What it gives.
    pub result: Shape,
    /// What it does, or nothing.
    pub doc: String,
    /// Whether it may throw an exception that scripts can catch.
    pub may_throw: bool,
}

impl HostFunction {
    /// Declares a function.
    pub fn new(name: impl Into<String>, parameters: Vec<Shape>, result: Shape) -> HostFunction {
        HostFunction { name: name.into(), parameters, result, doc: String::new(), may_throw: false }
    }

    /// The types of its parameters and of its result in a language, if that has them all.
    ///
    /// `nearest` gives the language's type for one layer of a shape, or `None` if there is none.
    /// Named types, functions and big integers need [`HostTypes`](crate::semantics::host::HostTypes).
    ///
    /// ```
    /// use fourc_common::frontend::{HostFunction, Layer, Shape};
    ///
    /// let nearest = |layer: Layer<String>| match layer {
    ///     Layer::Bool => Some("truth".to_owned()),
    ///     Layer::Array(element) => Some(format!("list of {element}")),
    ///     _ => None,
    /// };
    /// let all = HostFunction::new("all", vec![Shape::Array(Box::new(Shape::Bool))], Shape::Bool);
    /// assert_eq!(all.signature(nearest), Some((vec!["list of truth".into()], "truth".into())));
    /// assert_eq!(HostFunction::new("name", vec![], Shape::String).signature(nearest), None);
    /// ```
    pub fn signature<T>(
        &self,
        mut nearest: impl FnMut(Layer<T>) -> Option<T>,
    ) -> Option<(Vec<T>, T)> {
        let mut parameters = Vec::with_capacity(self.parameters.len());
        for shape in &self.parameters {
            parameters.push(shape.translate(&mut nearest)?);
        }
        Some((parameters, self.result.translate(&mut nearest)?))
    }

    /// Its type as an IR closure, if `nearest` finds a type for each parameter and for the result.
    pub fn ir_type(
        &self,
        types: &mut Types,
        nearest: impl Fn(&mut Types, &Shape) -> Option<Type>,
    ) -> Option<Type> {
        let parameters: Option<Vec<Type>> =
            self.parameters.iter().map(|shape| nearest(types, shape)).collect();
        let result = nearest(types, &self.result)?;
        Some(types.closure(&parameters?, result))
    }
}
