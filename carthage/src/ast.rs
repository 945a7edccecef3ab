//! The syntax tree. Expressions and statements live in [`Nodes`], and refer to each other by id.

use fourc_common::syntax::{Name, Spanned};
use fourc_common::{Arena, Id, Span};
use serde::Serialize;

/// A value or a test in [`Nodes`].
pub type ExprId = Id<Spanned<Expr>>;
/// A statement in [`Nodes`].
pub type StatementId = Id<Spanned<Statement>>;
/// The statements between `{ #TRUE#` or `{ #LOOP#` and `#STOP# }`.
pub type Block = Spanned<Vec<StatementId>>;

/// A whole file.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Program {
    /// What stands under `#VAR#`.
    pub declarations: Vec<Spanned<Declaration>>,
    /// What stands under `#RUN#`.
    pub body: Vec<StatementId>,
    /// The variable under `#YIELD#`.
    pub result: Option<ExprId>,
    /// All of it.
    pub span: Span,
    /// What the ids refer to.
    pub nodes: Nodes,
}

/// Every value, test and statement of a program.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Nodes {
    /// The values and tests.
    pub expressions: Arena<Spanned<Expr>>,
    /// The statements.
    pub statements: Arena<Spanned<Statement>>,
}

/// `#int# !name# = value;`
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Declaration {
    /// The type word, which may be left out.
    pub word: Option<Spanned<Type>>,
    /// The variable, with its marks.
    pub name: Name,
    /// Its first value.
    pub value: Option<ExprId>,
}

/// The type of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub enum Type {
    /// A whole number, marked `#`.
    Int,
    /// A number with a point, marked `$`.
    Dec,
    /// One character, marked `?`.
    Char,
    /// Text, marked `@`.
    Text,
}

impl Type {
    /// The type that a variable's last character gives it.
    pub fn of(variable: &str) -> Option<Type> {
        [Type::Int, Type::Dec, Type::Char, Type::Text]
            .into_iter()
            .find(|ty| variable.ends_with(ty.earmark()))
    }

    /// The character that its variables end in.
    pub fn earmark(self) -> char {
        match self {
            Type::Int => '#',
            Type::Dec => '$',
            Type::Char => '?',
            Type::Text => '@',
        }
    }

    /// Its word, without `#`.
    pub fn word(self) -> &'static str {
        match self {
            Type::Int => "int",
            Type::Dec => "dec",
            Type::Char => "char",
            Type::Text => "text",
        }
    }
}

/// A statement.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub enum Statement {
    /// `target = value;`
    Assign {
        /// A variable.
        target: ExprId,
        /// What to put in it.
        value: ExprId,
    },
    /// `++!a#;` or `--!a#;`
    Bump(ExprId),
    /// `#input#(!a#, !b#);`
    Input(Vec<ExprId>),
    /// `#output#(a << b);`
    Output {
        /// The first value.
        first: ExprId,
        /// Each further value, with what comes before it.
        rest: Vec<(Separator, ExprId)>,
    },
    /// `#IF#(condition) { … } #EL# { … }`
    If {
        /// The test.
        condition: ExprId,
        /// What to do if it holds.
        then: Block,
        /// What to do if not.
        otherwise: Option<Block>,
    },
    /// `#WHILE#(condition) { … }`
    While {
        /// Tested before each pass.
        condition: ExprId,
        /// What to repeat.
        body: Block,
    },
    /// `#DO# { … } #WHILE#(condition)`
    DoWhile {
        /// What to repeat.
        body: Block,
        /// Tested after each pass.
        condition: ExprId,
    },
}

/// A value or a test.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub enum Expr {
    /// Digits. A number beyond 64 bits is held as the largest one.
    Int(u64),
    /// Digits with a point.
    Dec(f64),
    /// A character in single quotes.
    Char(char),
    /// Text, with its escapes read.
    Text(String),
    /// A variable, with its marks.
    Variable(Name),
    /// `#input#()`.
    ReadLine,
    /// A value or a test in parentheses.
    Parenthesized(ExprId),
    /// A sign, `N`, `++` or `--`.
    Unary {
        /// Which of those.
        op: Spanned<UnaryOp>,
        /// What it stands before.
        operand: ExprId,
    },
    /// A sum, a comparison, or two tests joined.
    Binary {
        /// The left side.
        left: ExprId,
        /// The sign in the middle.
        op: Spanned<BinaryOp>,
        /// The right side.
        right: ExprId,
    },
}

impl Expr {
    pub(crate) fn left_operand(&self) -> Option<ExprId> {
        if let Expr::Binary { left, .. } = self { Some(*left) } else { None }
    }
}

fourc_common::operators! {
    /// What `#output#` writes between two values.
    Separator { Nothing "<", Space "<<", Line "<n<", Tab "<t<" }
}

fourc_common::operators! {
    /// An operator before its operand.
    UnaryOp { Plus "+", Negate "-", Not "N", Increment "++", Decrement "--" }
}

fourc_common::operators! {
    /// An operator between its operands.
    BinaryOp {
        Or "|", And "&", Equal "=", NotEqual "~", Less "<", Greater ">", LessEqual "<=", GreaterEqual ">=",
        Add "+", Subtract "-", Multiply "*", Divide "/", Remainder "%", Power "**"
    }
}
