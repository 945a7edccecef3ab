//! Checks subscripts, fields and calls, and their forms with `?`.

use fourc_common::diagnostic::{codes, quote};
use fourc_common::ir::Type;
use fourc_common::semantics::messages;
use fourc_common::syntax::Name;
use fourc_common::{Diagnostic, Span};

use super::{Checker, Meaning, Role, UNKNOWN};
use crate::ast::{Expr, ExprId, Typed, UnaryOp};

impl<'a> Checker<'a> {
    /// The type that `apply` gives for `base`, or for its content if the operator has a `?`.
    pub(super) fn postfix(
        &mut self,
        base: ExprId,
        is_optional: bool,
        apply: impl FnOnce(&mut Self, Type) -> Type,
    ) -> Type {
        let ty = self.checked.expression_types[base];
        let error = |message: &str| {
            Diagnostic::new(codes::BAD_OPERAND, self.span(base), message)
                .with_label(quote(&self.spell(ty)))
        };
        let operand = match (self.checked.types.content(ty), is_optional) {
            (Some(content), true) => content,
            (None, true) if ty != UNKNOWN => {
                self.refuse(error("this is not an optional").with_help("remove the `?` after it"))
            }
            (Some(_), false) => {
                let help = "go on with `?.`, `?[` or `?(`, or unwrap it first with `??`";
                self.refuse(error("this is an optional, so it may be empty").with_help(help))
            }
            (None, _) => ty,
        };
        let result = apply(self, operand);
        if is_optional && self.checked.types.content(result).is_none() {
            self.optional_of(result)
        } else {
            result
        }
    }

    /// The element type of `array`, whose type is `ty`. `user` is what needs an array.
    pub(super) fn element_of(&mut self, array: ExprId, ty: Type, user: &str) -> Type {
        if ty == UNKNOWN {
            return UNKNOWN;
        }
        self.checked.types.element(ty).unwrap_or_else(|| {
            let message =
                format!("{user} needs an array, but this has type {}", quote(&self.spell(ty)));
            let error = Diagnostic::new(codes::BAD_OPERAND, self.span(array), message);
            self.refuse(if ty == Type::STR {
                error.with_help("`codepoints(…)` gives a string's characters as an array")
            } else {
                error
            })
        })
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
        match self.checked.fields.get(&(owner, &field.text)) {
            Some(&number) => fields[number as usize].ty,
            None if owner == UNKNOWN || field.is_missing() => UNKNOWN,
            None => {
                let error = messages::no_such_field(
                    field,
                    &self.spell(owner),
                    fields.iter().map(|field| &*field.name),
                );
                let is_length = self.checked.types.element(owner).is_some()
                    && matches!(&*field.text, "length" | "size" | "len");
                self.refuse(if is_length {
                    error.with_help("the length of an array is `#array`")
                } else {
                    error
                })
            }
        }
    }

    /// A call of a name, which may be a struct's, or a function's that then needs no closure.
    pub(super) fn call_by_name(
        &mut self,
        call: ExprId,
        callee: ExprId,
        arguments: &[ExprId],
    ) -> Type {
        let Expr::Name(name) = &self.nodes.expressions[callee].kind else { return UNKNOWN };
        let meaning = self.scopes.get(&name.text).copied();
        meaning.into_iter().for_each(|meaning| self.checked.meanings.insert(callee, meaning));
        let (ty, written) = match meaning {
            Some(Meaning::Type(owner)) if self.checked.structs.contains_key(&owner) => {
                let fields = self.checked.types.fields(owner).unwrap_or_default();
                let fields: Vec<Type> = fields.iter().map(|field| field.ty).collect();
                (self.function_of(&fields, owner), self.checked.structs[&owner].1)
            }
            Some(Meaning::Variable(id))
                if let Role::Function(function) = self.checked.variables[id].role =>
            {
                self.checked.captures.note_call(id);
                (self.checked.variables[id].ty, &function.parameters[..])
            }
            _ => (self.value(callee, name), &[][..]),
        };
        self.checked.expression_types.insert(callee, ty);
        self.arguments(call, (name.span, &name.text), (ty, written), arguments)
    }

    pub(super) fn call(
        &mut self,
        call: ExprId,
        callee: ExprId,
        ty: Type,
        arguments: &[ExprId],
    ) -> Type {
        let name = match &self.nodes.expressions[callee].kind {
            Expr::Name(name) | Expr::Field { field: name, .. } => &name.text,
            _ => "function",
        };
        self.arguments(call, (self.span(callee), name), (ty, &[]), arguments)
    }

    /// Checks arguments against a function type, and the parameters as `written` if they are known.
    fn arguments(
        &mut self,
        call: ExprId,
        (callee, name): (Span, &str),
        (ty, written): (Type, &[Typed]),
        arguments: &[ExprId],
    ) -> Type {
        let (parameters, result) = match self.checked.types.signature(ty) {
            Some((parameters, result)) if parameters.len() == arguments.len() => {
                (parameters.to_vec(), result)
            }
            Some((parameters, _)) => {
                let counts = (parameters.len(), arguments.len());
                let error = messages::argument_count(
                    self.span(call),
                    name,
                    counts,
                    &format!("{name}: {}", self.spell(ty)),
                );
                let help =
                    "`print` writes one value and ends the line; use one call for each value";
                (
                    Vec::new(),
                    self.refuse(if name == "print" { error.with_help(help) } else { error }),
                )
            }
            None if ty == UNKNOWN => (Vec::new(), UNKNOWN),
            None => {
                let message = format!(
                    "only a function can be called, but this has type {}",
                    quote(&self.spell(ty))
                );
                (Vec::new(), self.refuse(Diagnostic::new(codes::BAD_OPERAND, callee, message)))
            }
        };
        for (position, &argument) in arguments.iter().enumerate() {
            let declared = written
                .get(position)
                .map(|&(_, ty)| (self.nodes.types[ty].span, "it is declared as"));
            self.expect(
                argument,
                parameters.get(position).copied().unwrap_or(UNKNOWN),
                declared.or(Some((callee, "this takes"))),
            );
        }
        result
    }
}
