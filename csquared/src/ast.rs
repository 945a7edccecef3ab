//! The syntax tree of one C² file.
//!
//! Nodes live in the arenas of a [`Program`] and refer to each other by id, so a tree of any depth
//! can be dropped and serialized. Parentheses leave no node.

use fourc_common::syntax::Name;
use fourc_common::{Arena, Id, Span};
use serde::Serialize;

/// The id of an expression.
pub type ExprId = Id<Expr>;
/// The id of a statement.
pub type StmtId = Id<Stmt>;
/// The id of a written type.
pub type TypeId = Id<TypeExpr>;

/// One file.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Program {
    /// The top-level statements and declarations.
    pub body: Block,
    /// Every statement.
    pub statements: Arena<Stmt>,
    /// Every expression, each after its operands.
    pub expressions: Arena<Expr>,
    /// Every written type.
    pub types: Arena<TypeExpr>,
}

/// Statements in braces.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Block {
    /// The statements.
    pub statements: Vec<StmtId>,
    /// Its source.
    pub span: Span,
}

/// A statement, a declaration or a struct's member.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Stmt {
    /// What it is.
    pub kind: StmtKind,
    /// The word `private` before it.
    pub private: Option<Span>,
    /// Its source.
    pub span: Span,
}

/// The kinds of [`Stmt`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub enum StmtKind {
    /// A variable, a constant or a field.
    Variable(Variable),
    /// A named function or a method.
    Function(Name, Box<Function>),
    /// A struct, with its constructor's parameters and its members.
    Struct(Name, Vec<Parameter>, Vec<StmtId>),
    /// An enum, with its members.
    Enum(Name, Vec<Name>),
    /// `import "path"`.
    Import(String),
    /// A `#name` that no function follows.
    Decorator(Name),
    /// An expression, evaluated for what it does.
    Expression(ExprId),
    /// The `if` and `else if` arms, and the `else`.
    If(Vec<(ExprId, Block)>, Option<Block>),
    /// The subject, the cases with their values, and the `default`.
    Switch(ExprId, Vec<(Vec<ExprId>, Block)>, Option<Block>),
    /// `while`, with or without a condition.
    While(Option<ExprId>, Block),
    /// `until`.
    Until(ExprId, Block),
    /// `repeat`.
    Repeat(ExprId, Block),
    /// `for names in subject`.
    For(Vec<Name>, ExprId, Block),
    /// `try { … } catch (name) { … }`.
    Try(Block, Name, Block),
    /// `defer`; a deferred expression is a block of one statement.
    Defer(Block),
    /// `throw`.
    Throw(ExprId),
    /// `return`.
    Return(Option<ExprId>),
    /// `break`.
    Break,
    /// `continue`.
    Continue,
}

/// A name with a type, a value or both.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Variable {
    /// Its name.
    pub name: Name,
    /// Whether `const` stands before it.
    pub constant: bool,
    /// Its type, unless that is to be inferred.
    pub ty: Option<TypeId>,
    /// Its first value; only a field may lack one.
    pub value: Option<ExprId>,
}

/// A function, named or not.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Function {
    /// The names after each `#` before it, from the top down.
    pub decorators: Vec<Name>,
    /// Its parameters.
    pub parameters: Vec<Parameter>,
    /// The type after `->`.
    pub result: Option<TypeId>,
    /// Its body.
    pub body: Block,
}

/// A parameter of a function or of a struct.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name.
    pub name: Name,
    /// Its type; `self` has none.
    pub ty: Option<TypeId>,
    /// Its default.
    pub default: Option<ExprId>,
    /// Whether `...` stands before it.
    pub rest: bool,
}

/// A type as it is written.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TypeExpr {
    /// What it is.
    pub kind: TypeKind,
    /// Its source.
    pub span: Span,
}

/// The kinds of [`TypeExpr`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub enum TypeKind {
    /// `int`, `Point`.
    Named(Name),
    /// `const int`.
    Constant(TypeId),
    /// `[T]`.
    Array(TypeId),
    /// `{K, V}`.
    Map(TypeId, TypeId),
    /// `(A, B) R`.
    Function(Vec<TypeId>, TypeId),
    /// `T?` or `optional T`.
    Optional(TypeId),
}

/// An expression.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Expr {
    /// What it is.
    pub kind: ExprKind,
    /// Its source.
    pub span: Span,
}

/// The kinds of [`Expr`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub enum ExprKind {
    /// An integer literal as it is spelt, since its context decides its type.
    Integer(Box<str>),
    /// A float literal as it is spelt.
    Float(Box<str>),
    /// `true` or `false`.
    Bool(bool),
    /// `nil`.
    Nil,
    /// A string, or a stretch of one between insertions.
    Text(String),
    /// A string with `${…}` in it: its stretches and insertions in order.
    Interpolation(Vec<ExprId>),
    /// `@"name"`.
    Tag(String),
    /// `[a, b]`.
    Array(Vec<ExprId>),
    /// `{[key]: value}`.
    Map(Vec<(ExprId, ExprId)>),
    /// A name, `self` and the type of a conversion included.
    Name(Name),
    /// An anonymous function, with its keyword.
    Function(Name, Box<Function>),
    /// `new Name(arguments)`.
    New(Name, Vec<ExprId>),
    /// `spawn` and its call.
    Spawn(ExprId),
    /// A callee and its arguments.
    Call(ExprId, Vec<ExprId>),
    /// `base[index]`.
    Index(ExprId, ExprId),
    /// `base.name`.
    Member(ExprId, Name),
    /// A prefix operator.
    Unary(UnaryOp, ExprId),
    /// An infix operator.
    Binary(ExprId, Operator, ExprId),
    /// `target = value`.
    Assign(ExprId, ExprId),
    /// `target += value` and its like; with no value, `target++` or `target--`.
    Update(ExprId, Operator, Option<ExprId>),
}

fourc_common::operators! {
    /// The prefix operators.
    UnaryOp { Negate "-", Not "!", Length "#" }
}

/// An infix operator and its place.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Operator {
    /// Which one it is.
    pub op: BinaryOp,
    /// Its source.
    pub span: Span,
}

fourc_common::operators! {
    /// The infix operators.
    BinaryOp {
        Or "or", And "and", Equal "==", NotEqual "!=", Less "<", LessEqual "<=", Greater ">",
        GreaterEqual ">=", Range "..", BitOr "|", BitAnd "&", Add "+", Subtract "-", Multiply "*",
        Divide "/", Remainder "%", Power "^"
    }
}

/// What the grammar's actions build the tree with.
impl Program {
    pub(crate) fn expr(&mut self, kind: ExprKind, span: Span) -> ExprId {
        self.expressions.add(Expr { kind, span })
    }

    pub(crate) fn stmt(&mut self, kind: StmtKind, span: Span) -> StmtId {
        self.statements.add(Stmt { kind, private: None, span })
    }

    pub(crate) fn ty(&mut self, kind: TypeKind, span: Span) -> TypeId {
        self.types.add(TypeExpr { kind, span })
    }

    /// Adds a statement to a list. A function takes the decorators that stand just before it.
    pub(crate) fn append(&mut self, mut list: Vec<StmtId>, id: StmtId) -> Vec<StmtId> {
        if let StmtKind::Function(..) = self.statements[id].kind {
            self.take_decorators(id, &mut list);
        }
        list.push(id);
        list
    }

    /// To the grammar a decorator is a statement. This moves those at the end of `list` into a
    /// function, together with any `private` before them.
    fn take_decorators(&mut self, function: StmtId, list: &mut Vec<StmtId>) {
        let mut names = Vec::new();
        while let Some(&last) = list.last()
            && let Stmt { kind: StmtKind::Decorator(ref name), private, span } =
                self.statements[last]
        {
            names.push(name.clone());
            let statement = &mut self.statements[function];
            statement.private = statement.private.or(private);
            statement.span.start = span.start;
            list.pop();
        }
        if let StmtKind::Function(_, function) = &mut self.statements[function].kind {
            function.decorators.extend(names.into_iter().rev());
        }
    }
}
