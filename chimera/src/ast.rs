//! The syntax tree. Expressions and statements live in [`Nodes`], and refer to each other by id.

use std::fmt;

use fourc_common::syntax::{Name, Spanned};
use fourc_common::{Arena, Id, Span};
use serde::Serialize;

/// An expression in [`Nodes`].
pub type ExprId = Id<Spanned<Expr>>;
/// A statement in [`Nodes`].
pub type StatementId = Id<Spanned<Statement>>;
/// Statements in a row.
pub type Block = Vec<StatementId>;

/// A whole file.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Program {
    /// The global constants and variables.
    pub globals: Declarations,
    /// The procedures.
    pub procedures: Vec<Procedure>,
    /// The word `program`.
    pub keyword: Span,
    /// The statements after that word.
    pub body: Block,
    /// All of it.
    pub span: Span,
    /// What the ids refer to.
    pub nodes: Nodes,
}

/// Every expression and statement of a program.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Nodes {
    /// The expressions.
    pub expressions: Arena<Spanned<Expr>>,
    /// The statements.
    pub statements: Arena<Spanned<Statement>>,
}

/// A `const` and a `var` section.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Declarations {
    /// The constants.
    pub constants: Vec<Constant>,
    /// The variables.
    pub variables: Vec<Variables>,
}

/// `name := literal;`
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Constant {
    /// Its name.
    pub name: Name,
    /// The literal.
    pub value: ExprId,
}

/// `a, b: type;`, as variables or as parameters.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Variables {
    /// Their names.
    pub names: Vec<Name>,
    /// The type of each.
    pub ty: Spanned<Type>,
}

/// A procedure's declaration.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Procedure {
    /// Its name.
    pub name: Name,
    /// Its parameters, in groups.
    pub parameters: Vec<Variables>,
    /// The type of its result, if it has one.
    pub result: Option<Spanned<Type>>,
    /// Its constants and variables.
    pub locals: Declarations,
    /// Its statements.
    pub body: Block,
    /// All of it.
    pub span: Span,
}

/// A type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub enum Type {
    /// A single value.
    Scalar(Scalar),
    /// `list of …`.
    List(Scalar),
}

/// A type that a list can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub enum Scalar {
    /// `integer`.
    Integer,
    /// `string`.
    String,
    /// `boolean`.
    Boolean,
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Scalar(Scalar::Integer) => f.write_str("integer"),
            Type::Scalar(Scalar::String) => f.write_str("string"),
            Type::Scalar(Scalar::Boolean) => f.write_str("boolean"),
            Type::List(element) => write!(f, "list of {}", Type::Scalar(*element)),
        }
    }
}

/// A statement.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub enum Statement {
    /// `target := value;`
    Assign {
        /// A name, or an element of a named list.
        target: ExprId,
        /// The new value.
        value: ExprId,
    },
    /// A call whose procedure has no result.
    Call(ExprId),
    /// `if … elseif … else … end;`
    If {
        /// Each condition with its statements.
        arms: Vec<(ExprId, Block)>,
        /// The statements after `else`.
        otherwise: Block,
    },
    /// `loop … end;`
    Loop(Block),
    /// `for variable in list do … end;`
    For {
        /// The name that takes each element.
        variable: ExprId,
        /// The list.
        list: ExprId,
        /// The statements.
        body: Block,
    },
    /// `return;` or `return value;`
    Return(Option<ExprId>),
    /// `exit;`
    Exit,
}

/// An expression.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub enum Expr {
    /// Digits. A number beyond 64 bits is held as the largest one.
    Integer(u64),
    /// A string, with its doubled quotes made single.
    String(String),
    /// `true` or `false`.
    Boolean(bool),
    /// `{a, b}`.
    List(Vec<ExprId>),
    /// A constant, variable or parameter.
    Name(Name),
    /// `(inner)`.
    Parenthesized(ExprId),
    /// `list[index]`.
    Index {
        /// The list.
        list: ExprId,
        /// The position.
        index: ExprId,
    },
    /// `procedure(arguments)`.
    Call {
        /// What is called.
        procedure: Name,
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
}

impl Expr {
    pub(crate) fn left_operand(&self) -> Option<ExprId> {
        if let Expr::Binary { left, .. } = self { Some(*left) } else { None }
    }
}

fourc_common::operators! {
    /// An operator before its operand.
    UnaryOp { Not "not", Negate "-" }
}

fourc_common::operators! {
    /// An operator between its operands.
    BinaryOp {
        And "and", Or "or", Xor "xor",
        Equal "=", NotEqual "<>", Less "<", LessEqual "<=", Greater ">", GreaterEqual ">=",
        Add "+", Subtract "-", Multiply "*", Divide "div", Remainder "rem"
    }
}
