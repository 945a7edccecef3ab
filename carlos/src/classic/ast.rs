//! The classic edition's syntax tree. Its parts live in [`Nodes`], and refer to each other by id.

use fourc_common::syntax::{Name, Spanned};
use fourc_common::{Arena, Id, Span};
use serde::Serialize;

pub use crate::operator::BinaryOp;

/// An expression in [`Nodes`].
pub type ExprId = Id<Spanned<Expr>>;
/// A statement in [`Nodes`].
pub type StatementId = Id<Spanned<Statement>>;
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

/// Every expression and statement of a program.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Nodes {
    /// The statements.
    pub statements: Arena<Spanned<Statement>>,
    /// The expressions.
    pub expressions: Arena<Spanned<Expr>>,
}

/// A type as it is written.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Type {
    /// What comes before any `[]`.
    pub base: Base,
    /// How many `[]` follow.
    pub dimensions: u32,
    /// All of it.
    pub span: Span,
}

/// A type that is no array.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub enum Base {
    /// `boolean`.
    Boolean,
    /// `char`.
    Char,
    /// `int`.
    Int,
    /// `real`.
    Real,
    /// `string`.
    String,
    /// A struct.
    Named(Name),
}

/// A variable, parameter or field: `type name`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Typed {
    /// Its type.
    pub ty: Type,
    /// Its name.
    pub name: Name,
}

/// A function's declaration.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Function {
    /// The type of its result, or none for `void`.
    pub result: Option<Type>,
    /// Its name, which its overloads share.
    pub name: Name,
    /// Its parameters.
    pub parameters: Vec<Typed>,
    /// Its statements.
    pub body: Block,
}

/// A statement.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub enum Statement {
    /// `type name;` or `type name = value;`
    Variable {
        /// What is declared.
        variable: Typed,
        /// Its initializer.
        value: Option<ExprId>,
    },
    /// `struct name { fields }`
    Struct {
        /// What is declared.
        name: Name,
        /// Its fields.
        fields: Vec<Typed>,
    },
    /// `type name(…) { … }`
    Function(Box<Function>),
    /// `target = value;`
    Assign {
        /// What changes.
        target: ExprId,
        /// What it becomes.
        value: ExprId,
    },
    /// A call of a `void` function, or a `++` or `--`.
    Evaluate(ExprId),
    /// `print a, b;`
    Print(Vec<ExprId>),
    /// `break;`
    Break,
    /// `return;` or `return value;`
    Return(Option<ExprId>),
    /// `if (…) … else if (…) … else …`
    If {
        /// Each condition with its block.
        arms: Vec<(ExprId, Block)>,
        /// The block after the last `else`.
        otherwise: Option<Block>,
    },
    /// `for (start; condition; step) { … }`, or a `while`, which has only a condition.
    Loop {
        /// The iterator's declaration.
        start: Option<StatementId>,
        /// Tested before each pass.
        condition: Option<ExprId>,
        /// Done after each pass.
        step: Option<StatementId>,
        /// The statements.
        body: Block,
    },
}

/// An expression.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub enum Expr {
    /// `null`.
    Null,
    /// `true` or `false`.
    Boolean(bool),
    /// Digits. A number beyond 64 bits is held as the largest one.
    Int(u64),
    /// A number with a point.
    Real(f64),
    /// A character in single quotes.
    Char(char),
    /// A string, with its escapes read.
    String(String),
    /// A variable.
    Name(Name),
    /// `(inner)`.
    Parenthesized(ExprId),
    /// `new Point{1, 2}` or `new int[]{1, 2}`.
    Aggregate {
        /// The struct or array type.
        ty: Box<Type>,
        /// Its fields or elements.
        parts: Vec<ExprId>,
    },
    /// `new int[a][b]`.
    NewArray {
        /// The type of the innermost elements.
        element: Box<Type>,
        /// The lengths, from the innermost array to the outermost.
        bounds: Vec<ExprId>,
    },
    /// `base[index]`.
    Index {
        /// An array or a string.
        base: ExprId,
        /// The position.
        index: ExprId,
    },
    /// `base.field`.
    Field {
        /// The struct.
        base: ExprId,
        /// The field's name.
        field: Name,
    },
    /// `function(arguments)`.
    Call {
        /// The name of the overloads to choose from.
        function: Name,
        /// What the chosen one is given.
        arguments: Vec<ExprId>,
    },
    /// `++` or `--`, before or after a variable.
    Bump {
        /// What changes.
        target: ExprId,
        /// 1 or -1.
        step: i8,
        /// Whether the operator comes last, so that the result is the value from before.
        gives_old: bool,
    },
    /// A prefix operator, conversions included.
    Unary {
        /// The operator.
        op: Spanned<UnaryOp>,
        /// What follows it.
        operand: ExprId,
    },
    /// An operator between two operands.
    Binary {
        /// What comes before it.
        left: ExprId,
        /// The operator.
        op: Spanned<BinaryOp>,
        /// What follows it.
        right: ExprId,
    },
}

impl Expr {
    pub(super) fn left_operand(&self) -> Option<ExprId> {
        match *self {
            Expr::Index { base, .. }
            | Expr::Field { base, .. }
            | Expr::Binary { left: base, .. } => Some(base),
            _ => None,
        }
    }
}

fourc_common::operators! {
    /// An operator before its operand.
    UnaryOp { Negate "-", Not "!", Complement "~", Char "char", Int "int", String "string", Length "length" }
}
