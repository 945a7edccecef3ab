//! What the generator knows of the program so far: its types, variables and functions.

use std::sync::Arc;

use crate::tree::Node;

/// Every array has at least this many elements, so small indexes are always safe.
pub(super) const SHORTEST_ARRAY: usize = 3;
/// No array or map grows past this, so a loop over one has a known cost.
pub(super) const LONGEST_ARRAY: usize = 8;

/// The types of all five languages.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Type {
    Bool,
    /// The language's everyday integer.
    Int,
    Sized {
        signed: bool,
        bits: u32,
    },
    Float,
    Float32,
    Char,
    Text,
    Tag,
    Any,
    Enum {
        name: String,
        members: usize,
    },
    /// An index into the generator's structs.
    Struct(usize),
    Array(Arc<Type>),
    Map(Arc<Type>, Arc<Type>),
    Optional(Arc<Type>),
    Function(Arc<Signature>),
    Task(Arc<Type>),
}

impl Type {
    pub(super) fn is_integer(&self) -> bool {
        matches!(self, Type::Int | Type::Sized { .. })
    }

    pub(super) fn is_float(&self) -> bool {
        matches!(self, Type::Float | Type::Float32)
    }

    pub(super) fn is_number(&self) -> bool {
        self.is_integer() || self.is_float()
    }

    /// Whether a value of it prints as a short text.
    pub(super) fn is_scalar(&self) -> bool {
        self.is_number() || matches!(self, Type::Bool | Type::Char | Type::Tag | Type::Enum { .. })
    }

    pub(super) fn is_simple(&self) -> bool {
        self.is_scalar() || *self == Type::Text
    }

    pub(super) fn array(&self) -> Type {
        Type::Array(Arc::new(self.clone()))
    }

    pub(super) fn optional(&self) -> Type {
        Type::Optional(Arc::new(self.clone()))
    }

    /// An array's element, a map's value, or what an optional or a task gives.
    pub(super) fn content(&self) -> Option<&Type> {
        match self {
            Type::Array(inner) | Type::Map(_, inner) => Some(inner),
            Type::Optional(inner) | Type::Task(inner) => Some(inner),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Signature {
    pub(super) parameters: Vec<Type>,
    pub(super) result: Option<Type>,
}

#[derive(Clone, Debug)]
pub(super) struct Struct {
    pub(super) name: String,
    pub(super) fields: Vec<(String, Type)>,
}

#[derive(Clone, Debug)]
pub(super) struct Variable {
    pub(super) name: String,
    pub(super) ty: Type,
    pub(super) writable: bool,
    /// The array variable whose positions this one counts through.
    pub(super) indexes: Option<String>,
}

/// What sets a function apart from an ordinary one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Style {
    Plain,
    /// Small, and calls only its like. No other function becomes a value, so a call through a
    /// value is cheap and cannot start a recursion.
    Leaf,
    /// Its first parameter counts down to the end of the recursion.
    Recursive,
    /// May throw, so it is called only where that is caught.
    Throwing,
    /// Its first parameter is the receiver.
    Method,
    /// Its last parameter has a default.
    Default,
    /// Its last parameter collects the remaining arguments.
    Rest,
}

#[derive(Clone, Debug)]
pub(super) struct Function {
    pub(super) name: String,
    pub(super) signature: Signature,
    pub(super) style: Style,
    /// Roughly how many operations one call takes.
    pub(super) cost: usize,
}

/// A function's parts, for its language to put together.
pub(super) struct Routine {
    pub(super) function: Function,
    pub(super) parameters: Vec<String>,
    pub(super) declarations: Declarations,
    pub(super) body: Node,
}

/// What stands ahead of the statements, in languages that have sections for it.
#[derive(Default)]
pub(super) struct Declarations {
    pub(super) constants: Vec<Node>,
    pub(super) variables: Vec<Node>,
    /// Types and functions.
    pub(super) items: Vec<Node>,
}

/// An expression, and a bound that keeps its value from growing out of hand.
///
/// For an integer the bound is on its magnitude. For a string it is on how many stored strings it
/// repeats: storing only those of bound 1 lets strings grow steadily but never double.
#[derive(Clone, Debug)]
pub(super) struct Expr {
    pub(super) node: Node,
    pub(super) bound: f64,
}

impl Node {
    pub(super) fn bounded(self, bound: f64) -> Expr {
        Expr { node: self, bound }
    }

    /// As an expression of a type that needs no bound, or of a short string.
    pub(super) fn value(self) -> Expr {
        self.bounded(0.0)
    }
}

impl Expr {
    /// In parentheses unless it is a name, a literal or a call.
    pub(super) fn tight(self) -> Node {
        self.node.operand(crate::tree::ATOM)
    }
}

impl From<Expr> for Node {
    fn from(expr: Expr) -> Node {
        expr.node
    }
}
