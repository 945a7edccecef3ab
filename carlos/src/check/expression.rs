//! Finds the type of each expression.

use fourc_common::diagnostic::{codes, quote};
use fourc_common::ir::Type;
use fourc_common::semantics::host::Access;
use fourc_common::semantics::messages;
use fourc_common::syntax::Name;
use fourc_common::{Diagnostic, Span, left_to_right, recurse};

use super::host::Usage;
use super::types::is_assignable;
use super::{Checker, Meaning, UNKNOWN};
use crate::ast::{Expr, ExprId};

impl Checker<'_> {
    pub(super) fn expression(&mut self, id: ExprId) -> Type {
        self.expression_for(id, Access::Read)
    }

    /// Checks an expression that is read, assigned or both.
    pub(super) fn expression_for(&mut self, id: ExprId, access: Access) -> Type {
        let nodes = self.nodes;
        let mut parts = left_to_right(id, |link| nodes.left_operand(link)).peekable();
        while let Some(part) = parts.next() {
            let usage = match parts.peek().map(|&next| &nodes.expressions[next].kind) {
                Some(Expr::Call { .. }) => Usage::Called,
                Some(_) => Usage::Accessed(Access::Read),
                None => Usage::Accessed(access),
            };
            let ty = recurse(|| self.part(part, usage));
            self.checked.expression_types.insert(part, ty);
        }
        self.type_of(id)
    }

    /// Checks an expression that must be assignable to a type. `reason` points at what demands it.
    pub(super) fn expect(&mut self, id: ExprId, expected: Type, reason: Option<(Span, &str)>) {
        let found = self.expression(id);
        if !is_assignable(&self.checked.types, found, expected) {
            self.mismatch(id, expected, reason);
        }
    }

    pub(super) fn mismatch(
        &mut self,
        id: ExprId,
        expected: Type,
        reason: Option<(Span, &str)>,
    ) -> Type {
        let found = self.type_of(id);
        let error =
            messages::mismatch(self.span(id), &self.spell(expected), &self.spell(found), reason);
        let types = &self.checked.types;
        self.refuse(match (expected, found) {
            (Type::F64, Type::BIG) => error.with_help(
                "an int never becomes a float; a float literal has a point, as in `2.0`",
            ),
            (Type::BOOL, Type::BIG) => error.with_help("compare it with something, as in `… != 0`"),
            _ if types.content(expected) == Some(found) => error.with_help("put `some` before it"),
            _ if types.content(found) == Some(expected) => {
                error.with_help("it may be empty, so say what to use then: `… ?? fallback`")
            }
            _ => error,
        })
    }

    /// The type of an expression whose left operand, if it has one, is already checked.
    fn part(&mut self, id: ExprId, usage: Usage) -> Type {
        match &self.nodes.expressions[id].kind {
            Expr::Boolean(_) => Type::BOOL,
            Expr::Int(_) => Type::BIG,
            Expr::Float(_) => Type::F64,
            Expr::String(_) => Type::STR,
            Expr::Name(name) => self.value(id, name),
            &Expr::No(content) => {
                let content = self.written_type(content);
                self.optional_of(content)
            }
            &Expr::EmptyArray(element) => {
                let element = self.written_type(element);
                self.array_of(element)
            }
            Expr::Array(elements) => {
                let element = self.same_type(elements, "the first element is");
                self.array_of(element)
            }
            &Expr::Parenthesized(inner) => self.expression(inner),
            &Expr::Index { array, is_optional, index } => {
                let base = self.base_type(array, is_optional);
                let element = self.index(array, base, index);
                self.postfix_type(element, is_optional)
            }
            Expr::Field { object, is_optional, field } => {
                let owner = self.base_type(*object, *is_optional);
                let ty = match self.checked.types.host_object(owner).map(str::to_owned) {
                    Some(owner) => self.host_member(id, &owner, field, usage),
                    None => self.field(owner, field),
                };
                // A method is no value, so it is its call that may give nothing.
                let is_method = self.checked.methods.get(id).is_some();
                self.postfix_type(ty, *is_optional && !is_method)
            }
            Expr::Call { callee, arguments, .. } if self.nodes.left_operand(id).is_none() => {
                self.call_by_name(id, *callee, arguments)
            }
            Expr::Call { callee, arguments, .. }
                if let Some((_, true)) = self.checked.receiver(self.nodes, id) =>
            {
                let result = self.call(id, *callee, self.type_of(*callee), arguments);
                self.postfix_type(result, true)
            }
            Expr::Call { callee, is_optional, arguments } => {
                let function = self.base_type(*callee, *is_optional);
                let result = self.call(id, *callee, function, arguments);
                self.postfix_type(result, *is_optional)
            }
            &Expr::Unary { op, operand } => self.unary(op, operand),
            &Expr::Binary { left, op, right } => self.binary(left, op, right),
            &Expr::Conditional { condition, then, otherwise } => {
                self.expect(condition, Type::BOOL, None);
                self.same_type(&[then, otherwise], "the other choice is")
            }
        }
    }

    pub(super) fn value(&mut self, id: ExprId, name: &Name) -> Type {
        let Some(meaning) = self.look_up(name, "variable or function") else { return UNKNOWN };
        self.checked.meanings.insert(id, meaning);
        match meaning {
            Meaning::Variable(variable) => {
                self.note_use(variable);
                self.checked.variables[variable].is_read = true;
                self.checked.variables[variable].ty
            }
            Meaning::Pi => Type::F64,
            Meaning::Host(meaning) => self.host_value(name, meaning),
            Meaning::Library(_, ty) => ty,
            Meaning::Type(UNKNOWN) => UNKNOWN,
            Meaning::Type(ty) => {
                let error = Diagnostic::new(
                    codes::WRONG_KIND_OF_NAME,
                    name.span,
                    format!("{} is a type, not a value", quote(&name.text)),
                );
                self.refuse(match self.checked.types.fields(ty) {
                    Some(_) => error.with_help(format!("to make one, write `{}(…)`", name.text)),
                    None => error.with_note("Carlos has no conversions between types"),
                })
            }
        }
    }

    /// The one type that all of these expressions must have.
    fn same_type(&mut self, expressions: &[ExprId], reason: &str) -> Type {
        let first = expressions[0];
        let mut common = self.expression(first);
        for &other in &expressions[1..] {
            let ty = self.expression(other);
            if ty == UNKNOWN || common == UNKNOWN {
                common = UNKNOWN;
            } else if ty != common {
                common = self.mismatch(other, common, Some((self.span(first), reason)));
            }
        }
        common
    }
}
