//! Checks subscripts and fields, and the `?` that they and calls can have.

use fourc_common::Diagnostic;
use fourc_common::diagnostic::{codes, quote};
use fourc_common::ir::Type;
use fourc_common::semantics::messages;
use fourc_common::syntax::Name;

use super::{Checker, UNKNOWN};
use crate::ast::{Expr, ExprId, UnaryOp};

impl Checker<'_> {
    /// The type that a subscript, field or call works on: that of `base`, or of its content if the
    /// operator is written with `?`.
    pub(super) fn base_type(&mut self, base: ExprId, is_optional: bool) -> Type {
        let ty = self.type_of(base);
        let (message, help) = match self.checked.types.content(ty) {
            Some(content) if is_optional => return content,
            Some(_) => (
                "this is an optional, so it may be empty",
                "go on with `?.`, `?[` or `?(`, or unwrap it first with `??`",
            ),
            None if is_optional && ty != UNKNOWN => {
                ("this is not an optional", "remove the `?` after it")
            }
            None => return ty,
        };
        let error = Diagnostic::new(codes::BAD_OPERAND, self.span(base), message)
            .with_label(quote(&self.spell(ty)))
            .with_help(help);
        self.refuse(error)
    }

    /// With `?`, what the operator gives becomes optional, unless it is so already.
    pub(super) fn postfix_type(&mut self, result: Type, is_optional: bool) -> Type {
        if is_optional && self.checked.types.content(result).is_none() {
            return self.optional_of(result);
        }
        result
    }

    /// The element type of `array`, whose type is `ty`. `user` is what needs an array.
    pub(super) fn element_of(&mut self, array: ExprId, ty: Type, user: &str) -> Type {
        if ty == UNKNOWN {
            return UNKNOWN;
        }
        if let Some(element) = self.checked.types.element(ty) {
            return element;
        }
        let message =
            format!("{user} needs an array, but this has type {}", quote(&self.spell(ty)));
        let mut error = Diagnostic::new(codes::BAD_OPERAND, self.span(array), message);
        if ty == Type::STR {
            error = error.with_help("`codepoints(…)` gives a string's characters as an array");
        }
        self.refuse(error)
    }

    pub(super) fn index(&mut self, array: ExprId, ty: Type, index: ExprId) -> Type {
        self.expect(index, Type::BIG, None);
        if let Expr::Unary { op, operand } = self.nodes.expressions[index].kind
            && op.kind == UnaryOp::Negate
            && self.is_zero(operand) == Some(false)
        {
            self.diagnostics.push(messages::negative_index(self.span(index)));
        }
        self.element_of(array, ty, "a subscript")
    }

    pub(super) fn field(&mut self, owner: Type, field: &Name) -> Type {
        let fields = self.checked.types.fields(owner).unwrap_or_default();
        if let Some(&number) = self.checked.fields.get(&(owner, &field.text)) {
            self.scopes.record_use(field, self.checked.field_definition(owner, &field.text));
            return fields[number as usize].ty;
        }
        if owner == UNKNOWN || field.is_missing() {
            return UNKNOWN;
        }
        let names = fields.iter().map(|field| &*field.name);
        let mut error = messages::no_such_field(field, &self.spell(owner), names);
        let is_array = self.checked.types.element(owner).is_some();
        if is_array && matches!(&*field.text, "length" | "size" | "len") {
            error = error.with_help("the length of an array is `#array`");
        }
        self.refuse(error)
    }
}
