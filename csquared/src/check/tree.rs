//! The checked program: every name resolved, every conversion spelt out, all files in one.
//!
//! It is smaller than the syntax tree. A `switch` has become an `if`, a method a function, and a
//! struct's initializers the body of its constructor.

use fourc_common::semantics::Captures;
use fourc_common::{Arena, Id, Span};
use rustc_hash::FxHashMap;

use super::types::{Ty, Types};
use crate::ast::{BinaryOp, UnaryOp};
use crate::library::Builtin;

pub(crate) type ExprId = Id<Expr>;
pub(crate) type VarId = Id<Variable>;
pub(crate) type FuncId = Id<Function>;
pub(crate) type Block = Vec<Id<Stmt>>;

#[derive(Default)]
pub(crate) struct Checked {
    pub(crate) types: Types,
    pub(crate) variables: Arena<Variable>,
    pub(crate) functions: Arena<Function>,
    pub(crate) structs: Arena<Struct>,
    pub(crate) enums: Arena<Enum>,
    pub(crate) imports: Arena<Import>,
    pub(crate) expressions: Arena<Expr>,
    pub(crate) statements: Arena<Stmt>,
    pub(crate) captures: Captures<FuncId, VarId>,
    /// The text of each tag, by its number.
    pub(crate) tags: Vec<String>,
    /// The top-level statements of each file, imported ones first.
    pub(crate) files: Vec<FuncId>,
    /// The call of `main`.
    pub(crate) main: Option<ExprId>,
    /// The functions that a host may call.
    pub(crate) exports: Vec<(FuncId, Callee)>,
    pub(crate) annotations: Annotations,
}

/// What the typed view of a syntax tree shows. It stays empty unless that view is wanted.
#[derive(Default)]
pub(crate) struct Annotations {
    /// The type of the expression or declared name at each place.
    pub(crate) types: FxHashMap<Span, Ty>,
    /// Where the name at each place is declared.
    pub(crate) definitions: FxHashMap<Span, Span>,
}

pub(crate) struct Variable {
    pub(crate) name: Box<str>,
    pub(crate) span: Span,
    pub(crate) ty: Ty,
    pub(crate) constant: bool,
    pub(crate) global: bool,
    pub(crate) assigned: bool,
    /// A nested function's name, captured by that function before it has its value.
    pub(crate) captured_early: bool,
    /// The literal that a global has from before any function can read it.
    pub(crate) literal: Option<ExprId>,
    /// The name by which the host can reach a global.
    pub(crate) exposed_as: Option<String>,
}

/// One use of a function or a member of the host.
pub(crate) struct Import {
    pub(crate) name: String,
    pub(crate) result: Ty,
    pub(crate) may_throw: bool,
}

pub(crate) struct Function {
    pub(crate) name: String,
    pub(crate) span: Span,
    pub(crate) parameters: Vec<VarId>,
    pub(crate) result: Ty,
    pub(crate) body: Block,
    /// Whether its body has a `defer`.
    pub(crate) defers: bool,
}

pub(crate) struct Struct {
    pub(crate) fields: Vec<(Box<str>, Ty)>,
}

pub(crate) struct Enum {
    pub(crate) members: Vec<Box<str>>,
}

pub(crate) struct Expr {
    pub(crate) kind: ExprKind,
    pub(crate) ty: Ty,
    /// Where a failure of it is reported.
    pub(crate) span: Span,
}

pub(crate) enum ExprKind {
    /// What has been reported as wrong; a program that holds one is never lowered.
    Error,
    /// An integer, a truth value, or the number of a tag or an enum's member.
    Scalar(i128),
    Float(f64),
    Text(String),
    /// The zero value of its type, such as `nil`.
    Zero,
    /// Values of any type, written one after the other into a string.
    Format(Vec<ExprId>),
    Array(Vec<ExprId>),
    Map(Vec<(ExprId, ExprId)>),
    Struct(Vec<ExprId>),
    /// A top-level function as a value.
    Function(FuncId),
    Closure(FuncId),
    Read(Place),
    Assign(Place, ExprId),
    /// Reads the place into `old`, then stores `new`, which is computed from that.
    Update {
        place: Place,
        old: VarId,
        new: ExprId,
        gives_old: bool,
    },
    Call(Call),
    Spawn(Call),
    Wait(ExprId),
    Builtin(Builtin, Vec<ExprId>),
    Host(Id<Import>, Vec<ExprId>),
    Unary(UnaryOp, ExprId),
    Binary(ExprId, BinaryOp, ExprId),
    /// From a number, a `bool` or an enum to a number; or from an optional number to another.
    Convert(ExprId),
    Parse(ExprId),
    Wrap(ExprId),
    Unwrap(ExprId),
    /// Whether a variable lies between two bounds, which are both evaluated.
    Within(ExprId, ExprId, ExprId),
}

/// What can be read or assigned. Its base may be an optional, which is checked last.
#[derive(Clone, Copy)]
pub(crate) enum Place {
    Variable(VarId),
    Field(ExprId, u32),
    /// Into an array, a map or a string.
    Index(ExprId, ExprId),
    /// Of one of the host's objects. It has the accessors that its use needs.
    Property {
        object: ExprId,
        getter: Option<Id<Import>>,
        setter: Option<Id<Import>>,
    },
}

pub(crate) struct Call {
    pub(crate) callee: Callee,
    /// One for each parameter, defaults and the array for `...` included.
    pub(crate) arguments: Vec<ExprId>,
}

#[derive(Clone, Copy)]
pub(crate) enum Callee {
    /// A top-level function, or the nested one that makes the call.
    Function(FuncId),
    Value(ExprId),
}

pub(crate) struct Stmt {
    pub(crate) kind: StmtKind,
    pub(crate) span: Span,
}

pub(crate) enum StmtKind {
    /// Variables with their first values, in order. Each may capture the others.
    Let(Vec<(VarId, ExprId)>),
    Expression(ExprId),
    Block(Block),
    /// An arm runs if any of its conditions holds.
    If(Vec<(Vec<ExprId>, Block)>, Block),
    While(Option<ExprId>, Block),
    Repeat(ExprId, Block),
    For(LoopVariables, Sequence, Block),
    Try {
        body: Block,
        message: VarId,
        handler: Block,
    },
    Defer(Block),
    Throw(ExprId),
    Return(Option<ExprId>),
    Break,
    Continue,
}

/// The variables of a `for`, of which a program may name one or both.
#[derive(Clone, Copy)]
pub(crate) struct LoopVariables {
    /// Takes each position, or each key of a map.
    pub(crate) key: Option<VarId>,
    pub(crate) element: Option<VarId>,
}

#[derive(Clone, Copy)]
pub(crate) enum Sequence {
    Range(ExprId, ExprId),
    /// An array or a string.
    Elements(ExprId),
    Map(ExprId),
}
