//! The host's functions, and how a language finds types of its own for them.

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
    /// Turns it into a language's type, from the inside out.
    fn translate<T>(&self, nearest: &mut impl FnMut(Layer<T>) -> Option<T>) -> Option<T> {
        let layer = match self {
            Shape::Unit => Layer::Unit,
            Shape::Bool => Layer::Bool,
            Shape::Char => Layer::Char,
            &Shape::Int { bits, signed } => Layer::Int { bits, signed },
            &Shape::Float { bits } => Layer::Float { bits },
            Shape::String => Layer::String,
            Shape::Optional(content) => match **content {
                Shape::Optional(_) => Layer::NestedOptional(content.translate(nearest)?),
                _ => Layer::Optional(content.translate(nearest)?),
            },
            Shape::Array(element) => Layer::Array(element.translate(nearest)?),
            Shape::Map(key, value) => {
                Layer::Map(key.translate(nearest)?, value.translate(nearest)?)
            }
        };
        nearest(layer)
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
}

impl HostFunction {
    /// Declares a function.
    pub fn new(name: impl Into<String>, parameters: Vec<Shape>, result: Shape) -> HostFunction {
        HostFunction { name: name.into(), parameters, result }
    }

    /// The types of its parameters and of its result in a language, if that has them all.
    ///
    /// `nearest` gives the language's type for one layer of a shape, or `None` if there is none.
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
