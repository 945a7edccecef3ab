//! Finds the type of each expression.

use fourc_common::diagnostic::{codes, quote};
use fourc_common::ir::Type;
use fourc_common::semantics::host::{self, Access, HostTypes};
use fourc_common::semantics::messages;
use fourc_common::syntax::{Name, Spanned};
use fourc_common::{Diagnostic, Span, left_to_right, recurse};

use super::{Checker, Meaning, VariableId};
use crate::check::UNKNOWN;
use crate::classic::ast::{BinaryOp, Expr, ExprId, UnaryOp};

impl<'a> Checker<'a> {
    pub(super) fn expression(&mut self, id: ExprId) -> Type {
        self.expression_for(id, Access::Read)
    }

    /// Checks an expression that is read, assigned or both.
    fn expression_for(&mut self, id: ExprId, access: Access) -> Type {
        let expressions = &self.nodes.expressions;
        for part in left_to_right(id, |link| expressions[link].kind.left_operand()) {
            let access = if part == id { access } else { Access::Read };
            let ty = recurse(|| self.part(part, access));
            self.checked.expression_types.insert(part, ty);
        }
        self.type_of(id)
    }

    /// Checks an expression that must be compatible with a type. `reason` points at what demands it.
    pub(super) fn expect(&mut self, id: ExprId, expected: Type, reason: Option<(Span, &str)>) {
        self.expression(id);
        self.require(id, expected, reason);
    }

    /// Like `expect`, for an expression that is already checked.
    pub(super) fn require(&mut self, id: ExprId, expected: Type, reason: Option<(Span, &str)>) {
        let found = self.type_of(id);
        if self.checked.is_compatible(found, expected) {
            return;
        }
        let error = messages::mismatch(
            self.span(id),
            &self.checked.spell(expected),
            &self.checked.spell(found),
            reason,
        );
        self.diagnostics.push(match (expected, found) {
            (Type::I32, Type::CHAR) => error.with_help("`int c` gives a character's code point"),
            (Type::I32, Type::F64) => {
                error.with_help("an int can become a real, but a real never becomes an int")
            }
            (Type::CHAR, _) if self.checked.is_string(found) => {
                error.with_help("a character is written in single quotes, like 'a'")
            }
            (Type::BOOL, Type::I32) => error.with_help("compare it with something, as in `… != 0`"),
            _ if self.checked.is_string(expected) => {
                error.with_help("`string x` turns any value into a string")
            }
            _ => error,
        });
    }

    /// The type of an expression whose left operand, if it has one, is already checked.
    fn part(&mut self, id: ExprId, access: Access) -> Type {
        let span = self.span(id);
        match &self.nodes.expressions[id].kind {
            Expr::Null => super::NULL,
            Expr::Boolean(_) => Type::BOOL,
            &Expr::Int(number) if number > i32::MAX as u64 => {
                self.refuse(messages::too_large(span, "int", i32::MAX))
            }
            Expr::Int(_) => Type::I32,
            Expr::Real(_) => Type::F64,
            Expr::Char(_) => Type::CHAR,
            Expr::String(_) => self.string_type(),
            Expr::Name(name)
                if let Some(&Meaning::Constant(constant)) = self.scopes.get(&name.text) =>
            {
                self.scopes.record_use(name, None);
                self.checked.constants.insert(id, constant);
                self.host_constant(name, constant).unwrap_or_else(|error| self.refuse(error))
            }
            Expr::Name(name) => {
                let Some(variable) = self.variable(id, name) else { return UNKNOWN };
                self.checked.variables[variable].is_read = true;
                self.checked.variables[variable].ty
            }
            &Expr::Parenthesized(inner) => self.expression(inner),
            Expr::Aggregate { ty, parts } => self.aggregate(span, ty, parts),
            Expr::NewArray { element, bounds } => {
                for &bound in bounds {
                    self.expect(bound, Type::I32, None);
                }
                let element = self.written_type(element);
                if bounds.len() > self.max_nesting {
                    self.too_deep(span)
                } else {
                    self.array_of(element, bounds.len())
                }
            }
            &Expr::Index { base, index } => self.index(base, index),
            Expr::Field { base, field } => {
                match self.object_name(self.type_of(*base)).map(str::to_owned) {
                    Some(owner) if !field.is_missing() => self.property(id, &owner, field, access),
                    _ => self.field(self.type_of(*base), field),
                }
            }
            Expr::Call { function, arguments } => match self.call(id, function, arguments) {
                Type::UNIT => self.refuse(messages::no_result(span, &function.text)),
                result => result,
            },
            &Expr::Bump { target, step, .. } => self.bump(target, step, span),
            &Expr::Unary { op, operand } => self.unary(op, operand),
            &Expr::Binary { left, op, right } => self.binary(left, op, right),
        }
    }

    fn variable(&mut self, id: ExprId, name: &Name) -> Option<VariableId<'a>> {
        let variable = match self.look_up(name, "variable")? {
            Meaning::Variable(variable) => variable,
            other => {
                self.wrong_kind(name, other, "a variable");
                return None;
            }
        };
        self.checked.names.insert(id, variable);
        let entry = &mut self.checked.variables[variable];
        entry.is_shared |= entry.depth < self.checked.captures.depth();
        if !entry.is_top_level {
            self.checked.captures.note_use(variable, entry.depth);
        }
        Some(variable)
    }

    /// `++` or `--`, which both reads and assigns.
    fn bump(&mut self, target: ExprId, step: i8, span: Span) -> Type {
        let ty = self.target(target, Access::Update);
        if !matches!(ty, Type::I32 | UNKNOWN) {
            let symbol = if step > 0 { "++" } else { "--" };
            return self.bad_operands((span, symbol), &[target], "an int");
        }
        if let Some(&variable) = self.checked.names.get(target) {
            self.checked.variables[variable].is_read = true;
        }
        ty
    }

    /// The type of something that is assigned.
    pub(super) fn target(&mut self, id: ExprId, access: Access) -> Type {
        let span = self.span(id);
        let read_only = |what: &str| {
            Diagnostic::new(codes::NOT_ASSIGNABLE, span, format!("{what} cannot be assigned"))
        };
        let mut ty = match &self.nodes.expressions[id].kind {
            Expr::Name(name) if let Some(Meaning::Constant(_)) = self.scopes.get(&name.text) => {
                self.refuse(host::messages::constant_assigned(name))
            }
            Expr::Name(name) => self.assigned_variable(id, name),
            Expr::Call { .. } => self.refuse(read_only("the result of a call")),
            &Expr::Index { base, .. } => {
                let element = self.expression(id);
                if self.checked.is_string(self.type_of(base)) {
                    let help = "strings never change; use a `char[]`";
                    self.refuse(read_only("a character of a string").with_help(help))
                } else {
                    element
                }
            }
            _ => self.expression_for(id, access),
        };
        if ty != UNKNOWN
            && let Some(error) = self.assigns_copy(id)
        {
            ty = self.refuse(error);
        }
        self.checked.expression_types.insert(id, ty);
        ty
    }

    fn assigned_variable(&mut self, id: ExprId, name: &Name) -> Type {
        let Some(variable) = self.variable(id, name) else { return UNKNOWN };
        let entry = &mut self.checked.variables[variable];
        entry.is_constant = false;
        entry.is_assigned_inside |= entry.depth < self.checked.captures.depth();
        entry.ty
    }

    fn index(&mut self, base: ExprId, index: ExprId) -> Type {
        let ty = self.type_of(base);
        self.expect(index, Type::I32, None);
        if let Expr::Unary { op: Spanned { kind: UnaryOp::Negate, .. }, operand } =
            self.nodes.expressions[index].kind
            && let Expr::Int(1..) = self.nodes.expressions[operand].kind
        {
            self.diagnostics.push(messages::negative_index(self.span(index)));
        }
        match self.checked.element(ty) {
            Some(element) => element,
            None if self.checked.is_string(ty) => Type::CHAR,
            None if ty == UNKNOWN => UNKNOWN,
            None => {
                let message = format!(
                    "only an array or a string can be indexed, but this has type {}",
                    quote(&self.checked.spell(ty))
                );
                self.refuse(Diagnostic::new(codes::BAD_OPERAND, self.span(base), message))
            }
        }
    }

    fn field(&mut self, owner: Type, name: &Name) -> Type {
        if let Some(field) = self.checked.fields.get(&(owner, &name.text)) {
            self.scopes.record_use(name, field.span);
            return field.ty;
        }
        if owner == UNKNOWN || name.is_missing() {
            return UNKNOWN;
        }
        let types = &self.checked.types;
        let fields = types.content(owner).and_then(|object| types.fields(object));
        let known = fields.unwrap_or_default().iter().map(|field| &*field.name);
        self.refuse(messages::no_such_field(name, &self.checked.spell(owner), known))
    }

    fn unary(&mut self, op: Spanned<UnaryOp>, operand: ExprId) -> Type {
        let ty = self.expression(operand);
        let (fits, result, takes) = match op.kind {
            UnaryOp::Negate => (is_number(ty), ty, "an int or a real"),
            UnaryOp::Not => (ty == Type::BOOL, ty, "a boolean"),
            UnaryOp::Complement => (ty == Type::I32, ty, "an int"),
            UnaryOp::Char => (ty == Type::I32, Type::CHAR, "an int"),
            UnaryOp::Int => (ty == Type::CHAR, Type::I32, "a char"),
            UnaryOp::String => (true, self.string_type(), "anything"),
            UnaryOp::Length => (
                self.checked.is_string(ty) || self.checked.element(ty).is_some(),
                Type::I32,
                "a string or an array",
            ),
        };
        if fits || ty == UNKNOWN {
            result
        } else {
            self.bad_operands((op.span, op.kind.symbol()), &[operand], takes)
        }
    }

    fn binary(&mut self, left: ExprId, op: Spanned<BinaryOp>, right: ExprId) -> Type {
        use BinaryOp::*;
        let a = self.type_of(left);
        let b = self.expression(right);
        if a == UNKNOWN || b == UNKNOWN {
            return UNKNOWN;
        }
        let both = |ty| a == ty && b == ty;
        let numbers = is_number(a) && is_number(b);
        // Whether the operands suit it, the type that it gives, and in words what would suit it.
        let (fits, result, takes) = match op.kind {
            Or | And | OrElse => (both(Type::BOOL), Type::BOOL, "two booleans"),
            BitOr | BitXor | BitAnd | ShiftLeft | ShiftRight | Remainder => {
                (both(Type::I32), Type::I32, "two ints")
            }
            Equal | NotEqual => (
                self.checked.is_compatible(a, b) || self.checked.is_compatible(b, a),
                Type::BOOL,
                "two values of one type",
            ),
            Less | LessEqual | Greater | GreaterEqual => (
                numbers || both(Type::CHAR) || both(self.string_type()),
                Type::BOOL,
                "two numbers, two chars or two strings",
            ),
            Add | Subtract | Multiply | Divide | Power => {
                (numbers, if both(Type::I32) { a } else { Type::F64 }, "two numbers")
            }
        };
        if !fits {
            return self.bad_operands((op.span, op.kind.symbol()), &[left, right], takes);
        }
        let divides_ints = matches!(op.kind, Divide | Remainder) && result == Type::I32;
        if divides_ints && let Expr::Int(0) = self.nodes.expressions[right].kind {
            self.diagnostics.push(messages::divides_by_zero(self.span(right)));
        }
        result
    }

    fn bad_operands(
        &mut self,
        (span, symbol): (Span, &str),
        operands: &[ExprId],
        takes: &str,
    ) -> Type {
        let describe = |&id: &ExprId| (self.span(id), self.checked.spell(self.type_of(id)));
        let described: Vec<_> = operands.iter().map(describe).collect();
        let mut error = messages::bad_operands((span, symbol), &described, takes);
        if symbol == "+" && operands.iter().any(|&id| self.checked.is_string(self.type_of(id))) {
            let note = "strings cannot be joined, but `print a, b;` writes one after the other";
            error = error.with_note(note);
        }
        self.refuse(error)
    }
}

fn is_number(ty: Type) -> bool {
    ty == Type::I32 || ty == Type::F64
}
