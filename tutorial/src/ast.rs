//! Step 2: the syntax tree. Expressions live in an arena, so even a very deep one is safe to drop.

use fourc_common::ir::Op;
use fourc_common::syntax::{Name, Spanned};
use fourc_common::{Arena, Id};

pub(crate) type Expressions = Arena<Spanned<Expr>>;
pub(crate) type ExprId = Id<Spanned<Expr>>;

pub(crate) enum Statement {
    Let { name: Name, parameters: Vec<Name>, body: ExprId },
    Print(ExprId),
}

pub(crate) enum Expr {
    Number(String),
    Parameter(Name),
    Call(Name, Vec<ExprId>),
    Binary(ExprId, Op, ExprId),
    If(ExprId, ExprId, ExprId),
}
