//! The current edition's syntax tree. Its parts live in [`Nodes`], and refer to each other by id.

use fourc_common::syntax::{Name, Spanned};
use fourc_common::{Arena, Id};
use serde::Serialize;

pub use crate::operator::BinaryOp;

/// An expression in [`Nodes`].
pub type ExprId = Id<Spanned<Expr>>;
/// A statement in [`Nodes`].
pub type StatementId = Id<Spanned<Statement>>;
/// A written type in [`Nodes`].
pub type TypeId = Id<Spanned<Type>>;
/// A parameter or a field: `name: type`.
pub type Typed = (Name, TypeId);
/// Statements between braces, or those of a whole file.
pub type Block = Spanned<Vec<StatementId>>;

/// A whole file.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Program {
    /// Its statements.
    pub body: Block,
    /// What the ids refer to.
    pub nodes: Nodes,
}

/// Every expression, statement and written type of a program.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Nodes {
    /// The expressions.
    pub expressions: Arena<Spanned<Expr>>,
    /// The statements.
    pub statements: Arena<Spanned<Statement>>,
    /// The types.
    pub types: Arena<Spanned<Type>>,
}

/// A type as it is written.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub enum Type {
    /// A predeclared type or a struct.
    Named(Name),
    /// `[element]`.
    Array(TypeId),
    /// `content?`.
    Optional(TypeId),
    /// `(parameters)->result`.
    Function {
        /// What it takes.
        parameters: Vec<TypeId>,
        /// What it gives.
        result: TypeId,
    },
}

/// A function's declaration.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Function {
    /// Its name.
    pub name: Name,
    /// The name and type of each parameter.
    pub parameters: Vec<Typed>,
    /// The type of its result, if one is written.
    pub result: Option<TypeId>,
    /// Its statements.
    pub body: Block,
}

/// A statement.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub enum Statement {
    /// `let name = value;` or `const name = value;`
    Variable {
        /// What is declared.
        name: Name,
        /// Its first value.
        value: ExprId,
        /// Whether the keyword is `const`.
        is_constant: bool,
    },
    /// `struct name { fields }`
    Struct {
        /// What is declared.
        name: Name,
        /// The name and type of each field.
        fields: Vec<Typed>,
    },
    /// `function name(…) { … }`
    Function(Box<Function>),
    /// `target = value;`
    Assign {
        /// A name, an element or a field.
        target: ExprId,
        /// The new value.
        value: ExprId,
    },
    /// `target++;` or `target--;`
    Bump {
        /// A name, an element or a field.
        target: ExprId,
        /// 1 or -1.
        step: i8,
    },
    /// A call whose result is dropped.
    Call(ExprId),
    /// `break;`
    Break,
    /// `return;` or `return value;`
    Return(Option<ExprId>),
    /// `if … else if … else …`
    If {
        /// Each condition with its block.
        arms: Vec<(ExprId, Block)>,
        /// The block after the last `else`.
        otherwise: Option<Block>,
    },
    /// `while condition { … }`
    While {
        /// Tested before each pass.
        condition: ExprId,
        /// The statements.
        body: Block,
    },
    /// `repeat count { … }`
    Repeat {
        /// The number of passes.
        count: ExprId,
        /// The statements.
        body: Block,
    },
    /// `for iterator in first...bound { … }`, or with `..<`
    ForRange {
        /// Takes each number.
        iterator: Name,
        /// The first number.
        first: ExprId,
        /// Whether the bound is one of the numbers.
        is_inclusive: bool,
        /// Where to stop.
        bound: ExprId,
        /// The statements.
        body: Block,
    },
    /// `for iterator in array { … }`
    ForEach {
        /// Takes each element.
        iterator: Name,
        /// The array.
        array: ExprId,
        /// The statements.
        body: Block,
    },
}

/// An expression.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub enum Expr {
    /// `true` or `false`.
    Boolean(bool),
    /// The digits of an integer of any size.
    Int(Box<str>),
    /// A float.
    Float(f64),
    /// A string, with its escapes read.
    String(String),
    /// A variable or a function, or a struct that is being called.
    Name(Name),
    /// `no T`.
    No(TypeId),
    /// `[T]()`.
    EmptyArray(TypeId),
    /// `[a, b]`.
    Array(Vec<ExprId>),
    /// `(inner)`.
    Parenthesized(ExprId),
    /// `array[index]` or `array?[index]`.
    Index {
        /// The array.
        array: ExprId,
        /// Whether it is written with `?`.
        is_optional: bool,
        /// The position.
        index: ExprId,
    },
    /// `object.field` or `object?.field`.
    Field {
        /// The struct.
        object: ExprId,
        /// Whether it is written with `?`.
        is_optional: bool,
        /// The field's name.
        field: Name,
    },
    /// `callee(arguments)` or `callee?(arguments)`.
    Call {
        /// A function, or the name of a struct.
        callee: ExprId,
        /// Whether it is written with `?`.
        is_optional: bool,
        /// What it is given.
        arguments: Vec<ExprId>,
    },
    /// `op operand`.
    Unary {
        /// The operator.
        op: Spanned<UnaryOp>,
        /// What it applies to.
        operand: ExprId,
    },
    /// `left op right`.
    Binary {
        /// The first operand.
        left: ExprId,
        /// The operator.
        op: Spanned<BinaryOp>,
        /// The second operand.
        right: ExprId,
    },
    /// `condition ? then : otherwise`.
    Conditional {
        /// What decides.
        condition: ExprId,
        /// The value if it is true.
        then: ExprId,
        /// The value if it is false.
        otherwise: ExprId,
    },
}

fourc_common::operators! {
    /// An operator before its operand.
    UnaryOp { Length "#", Negate "-", Not "!", Some "some", Random "random" }
}

impl Nodes {
    /// The operand that is evaluated first, in an expression that can be a link of a long chain.
    /// A plain call of a name is no link, because the name need not be a value.
    pub(crate) fn left_operand(&self, id: ExprId) -> Option<ExprId> {
        match self.expressions[id].kind {
            Expr::Call { callee, is_optional: false, .. }
                if matches!(self.expressions[callee].kind, Expr::Name(_)) =>
            {
                None
            }
            Expr::Call { callee: left, .. }
            | Expr::Index { array: left, .. }
            | Expr::Field { object: left, .. }
            | Expr::Binary { left, .. } => Some(left),
            _ => None,
        }
    }
}
