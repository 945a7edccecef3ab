//! What a host tells a front end: limits, where imports come from, and its own functions.

use std::fmt;
use std::sync::Arc;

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

/// Fetches the files that a program imports.
pub trait Loader: Send + Sync {
    /// The bytes of the file at `path`, or a few words on why there are none.
    ///
    /// The path is already joined to the folder of the importing file's name.
    fn load(&self, path: &str) -> Result<Vec<u8>, String>;
}

impl<F: Fn(&str) -> Result<Vec<u8>, String> + Send + Sync> Loader for F {
    fn load(&self, path: &str) -> Result<Vec<u8>, String> {
        self(path)
    }
}

/// The settings of a front end.
#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// The most bytes that one file may have: 64 MB by default, and never more than 1 GB.
    pub max_source_size: usize,
    /// How deeply brackets, blocks, prefix operators, types and imports may nest: 1,000 by default.
    pub max_nesting: usize,
    /// Where imported files come from. By default nothing can be imported.
    pub loader: Option<Arc<dyn Loader>>,
    /// The host's functions.
    pub host_functions: Vec<HostFunction>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            max_source_size: 64 << 20,
            max_nesting: 1000,
            loader: None,
            host_functions: Vec::new(),
        }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("max_source_size", &self.max_source_size)
            .field("max_nesting", &self.max_nesting)
            .field("host_functions", &self.host_functions)
            .finish_non_exhaustive()
    }
}
