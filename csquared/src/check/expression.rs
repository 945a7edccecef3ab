//! The way into checking any expression.

use fourc_common::diagnostic::codes;
use fourc_common::semantics::host::Access;
use fourc_common::semantics::messages;
use fourc_common::{Diagnostic, recurse};

use super::Checker;
use super::tree::{ExprId, ExprKind};
use super::types::{BOOL, STRING, Ty, VOID};
use crate::ast::{self, ExprKind as Syntax};

impl Checker<'_> {
    /// Checks an expression that must give a value.
    pub(super) fn value(&mut self, id: ast::ExprId, hint: Option<Ty>) -> ExprId {
        let value = self.expression(id, hint);
        if self.type_of(value) != VOID {
            return value;
        }
        let syntax = self.syntax(id);
        let callee = match syntax.kind {
            Syntax::Call(callee, _) => Some(&self.syntax(callee).kind),
            _ => None,
        };
        self.refuse(match callee {
            Some(Syntax::Name(name) | Syntax::Member(_, name)) => {
                messages::no_result(syntax.span, &name.text)
            }
            _ => Diagnostic::new(codes::RESULT_MISMATCH, syntax.span, "this call gives no result"),
        })
    }

    /// `hint` is the type that the context asks for. Only literals heed it; the caller converts.
    pub(super) fn expression(&mut self, id: ast::ExprId, hint: Option<Ty>) -> ExprId {
        let ast::Expr { kind, span } = self.syntax(id);
        let span = *span;
        let checked = recurse(|| match kind {
            Syntax::Integer(text) => self.integer_literal(text, false, hint, span),
            Syntax::Float(text) => self.float_literal(text, hint, span),
            Syntax::Bool(truth) => self.expr(ExprKind::Scalar((*truth).into()), BOOL, span),
            Syntax::Nil => self.nil(hint, span),
            Syntax::Text(text) => self.expr(ExprKind::Text(text.clone()), STRING, span),
            Syntax::Interpolation(parts) => {
                let parts = parts.iter().map(|&part| self.value(part, None)).collect();
                self.expr(ExprKind::Format(parts), STRING, span)
            }
            Syntax::Tag(text) => self.tag(text, span),
            Syntax::Array(elements) => self.array_literal(elements, hint, span),
            Syntax::Map(entries) => self.map_literal(entries, hint, span),
            Syntax::Name(name) => self.name_as_value(name),
            Syntax::Function(keyword, function) => self.anonymous_function(keyword, function),
            Syntax::New(name, arguments) => self.new_struct(name, arguments, span),
            Syntax::Spawn(call) => self.spawn(*call, span),
            Syntax::Call(callee, arguments) => self.call(*callee, arguments, span),
            Syntax::Index(base, index) => self.index(*base, *index, span),
            Syntax::Member(base, name) => {
                let owner = self.owner(*base);
                self.member(owner, name, Access::Read)
            }
            Syntax::Unary(op, operand) => self.unary(*op, *operand, hint, span),
            Syntax::Binary(..) => self.binary(id, hint),
            Syntax::Assign(target, value) => self.assignment(*target, *value),
            Syntax::Update(target, operator, operand) => self.update(*target, *operator, *operand),
        });
        self.note_type(span, self.type_of(checked));
        checked
    }
}
