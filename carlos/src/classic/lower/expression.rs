//! Lowers expressions. A reference is an optional, and is unwrapped just before it is used.

use fourc_common::ir::{ErrorKind, Op, Type, Value};
use fourc_common::lowering::{Emit, Literal, Place};
use fourc_common::syntax::Spanned;
use fourc_common::{Span, recurse};

use super::Lowerer;
use crate::classic::ast::{BinaryOp, Expr, ExprId, UnaryOp};
use crate::classic::check::{Body, NULL};
use crate::classic::library;
use crate::operator;

impl Lowerer<'_, '_> {
    pub(super) fn expression(&mut self, id: ExprId) -> Value {
        let expressions = &self.nodes.expressions;
        let left = |link| expressions[link].kind.left_operand();
        self.expression_chain(id, left, Self::operand, Self::link)
    }

    pub(super) fn condition(&mut self, id: ExprId) -> (Value, Span) {
        (self.expression(id), self.span(id))
    }

    pub(super) fn expression_as(&mut self, id: ExprId, ty: Type) -> Value {
        let value = self.expression(id);
        self.coerce(value, ty, self.span(id))
    }

    /// `null` is lowered as the unit value, until the type that it must have is known.
    fn coerce(&mut self, value: Value, to: Type, span: Span) -> Value {
        match self.b.type_of(value) {
            from if from == to => value,
            Type::UNIT => self.zero(to, span),
            _ => self.b.typed(Op::Convert, to, &[value], span),
        }
    }

    /// A value that the IR writes as `string` would convert the expression.
    pub(super) fn printable(&mut self, id: ExprId) -> Value {
        match &self.nodes.expressions[id].kind {
            Expr::String(text) => self.b.string(text, self.span(id)),
            _ if self.checked.expression_types[id] == NULL => self.b.string("null", self.span(id)),
            _ => self.expression(id),
        }
    }

    /// Evaluates the parts of a target. Its array or struct may still be null.
    pub(super) fn unchecked_place(&mut self, id: ExprId) -> Place {
        match self.nodes.expressions[id].kind.left_operand() {
            Some(base) => {
                let base = self.expression(base);
                self.part_of(base, id)
            }
            None => self.places.get(self.checked.names[id]),
        }
    }

    fn part_of(&mut self, base: Value, id: ExprId) -> Place {
        if let Some(property) = self.checked.properties.get(id) {
            return Place::property(&mut self.b, base, property);
        }
        match &self.nodes.expressions[id].kind {
            &Expr::Index { index, .. } => Place::Element(base, self.expression(index)),
            Expr::Field { field, .. } => Place::Field(
                base,
                self.checked.fields[&(self.b.type_of(base), &*field.text)].number,
            ),
            _ => unreachable!("only elements and fields are parts"),
        }
    }

    /// Unwraps the array or struct of a place, which fails if that is null.
    pub(super) fn check_place(&mut self, place: Place, id: ExprId) -> Place {
        let span = self.span(id);
        match (place, &self.nodes.expressions[id].kind) {
            (Place::Element(array, index), _) => {
                Place::Element(self.b.op(Op::Unwrap, &[array], span), index)
            }
            (Place::Field(object, number), Expr::Field { .. }) => {
                Place::Field(self.b.op(Op::Unwrap, &[object], span), number)
            }
            (Place::Property { object, .. }, _) => {
                self.b.effect(Op::Unwrap, &[object], span);
                place
            }
            _ => place,
        }
    }

    /// A string is none, because it must be wrapped in an optional.
    pub(super) fn literal(&self, id: ExprId) -> Option<Literal<'static>> {
        match self.nodes.expressions[id].kind {
            Expr::Boolean(truth) => Some(Literal::Bool(truth)),
            Expr::Int(number) => Some(Literal::Int(Type::I32, number.into())),
            Expr::Real(number) => Some(Literal::Float(Type::F64, number)),
            Expr::Char(character) => Some(Literal::Int(Type::CHAR, u32::from(character).into())),
            _ => None,
        }
    }

    /// An expression that has no left operand.
    fn operand(&mut self, id: ExprId) -> Value {
        let span = self.span(id);
        if let Some(literal) = self.literal(id) {
            return literal.emit(&mut self.b, span);
        }
        match &self.nodes.expressions[id].kind {
            Expr::Null => self.b.unit(),
            Expr::String(_) => {
                let text = self.printable(id);
                self.b.op(Op::Some, &[text], span)
            }
            Expr::Name(_) if let Some(constant) = self.checked.constants.get(id) => {
                self.b.host_constant(constant, self.checked.expression_types[id], span)
            }
            Expr::Name(_) if let Some(&callback) = self.checked.callees.get(id) => {
                self.b.op(Op::Function(self.functions[callback]), &[], span)
            }
            Expr::Name(_) => {
                let value = self.places.load(&mut self.b, self.checked.names[id], span);
                // The literal that stands for a `real` variable may be an int.
                self.coerce(value, self.checked.expression_types[id], span)
            }
            &Expr::Parenthesized(inner) => self.expression(inner),
            Expr::Aggregate { parts, .. } => {
                self.aggregate(self.checked.expression_types[id], parts, span)
            }
            Expr::NewArray { bounds, .. } => {
                let bounds: Vec<Value> =
                    bounds.iter().map(|&bound| self.expression(bound)).collect();
                for &bound in &bounds {
                    let is_too_small = self.with_constant(Op::Lt, bound, 1, span);
                    let message = "a new array needs a length of at least 1";
                    self.b.when(is_too_small, span, |b| {
                        b.fail(ErrorKind::InvalidArgument, message, span)
                    });
                }
                self.new_array(self.checked.expression_types[id], &bounds, span)
            }
            Expr::Call { arguments, .. } => self.call(id, arguments),
            &Expr::Bump { target, step, gives_old } => {
                let place = self.unchecked_place(target);
                let place = self.check_place(place, target);
                let old = place.load(&mut self.b, span);
                let new = self.with_constant(Op::Add, old, step.into(), span);
                place.store(&mut self.b, new, span);
                if gives_old { old } else { new }
            }
            &Expr::Unary { op, operand } => self.unary(op.kind, operand, span),
            _ => unreachable!("the rest are literals, or links of a chain"),
        }
    }

    fn aggregate(&mut self, ty: Type, parts: &[ExprId], span: Span) -> Value {
        let types = &self.checked.types;
        let object = types.content(ty).expect("an aggregate is a reference");
        let element = types.element(object);
        let fields = types.fields(object).unwrap_or_default();
        let mut values = Vec::with_capacity(parts.len());
        for (position, &part) in parts.iter().enumerate() {
            let ty = element.unwrap_or_else(|| fields[position].ty);
            values.push(self.expression_as(part, ty));
        }
        let op = if element.is_some() { Op::ArrayNew } else { Op::StructNew };
        let object = self.b.typed(op, object, &values, span);
        self.b.op(Op::Some, &[object], span)
    }

    /// An array whose length is the last bound, and whose elements are made from the others.
    fn new_array(&mut self, ty: Type, bounds: &[Value], span: Span) -> Value {
        let (&length, inner) = bounds.split_last().expect("`new` has a bound");
        let element = self.checked.element(ty).expect("`new` with bounds makes an array");
        let start = self.zero(element, span);
        let array = self.b.op(Op::ArrayFill, &[length, start], span);
        if !inner.is_empty() {
            let first = self.b.int(Type::I32, 0, span);
            self.count((first, Op::Lt, length), span, |this, index, _| {
                let row = recurse(|| this.new_array(element, inner, span));
                this.b.effect(Op::ArraySet, &[array, index, row], span);
            });
        }
        self.b.op(Op::Some, &[array], span)
    }

    fn call(&mut self, id: ExprId, arguments: &[ExprId]) -> Value {
        let span = self.span(id);
        let callee = self.checked.callees[id];
        let function = &self.checked.functions[callee];
        let mut own = Vec::with_capacity(arguments.len());
        for (&argument, &ty) in arguments.iter().zip(&function.parameters) {
            own.push(self.expression_as(argument, ty));
        }
        let op = match function.body {
            Body::Library(routine) => return library::call(&mut self.b, routine, &own, span),
            Body::Source(_) => Op::Call(self.functions[callee]),
            Body::Host(_) | Body::Inexpressible(_) => {
                return self.b.call_host(function.name, &own, function.result, span);
            }
            Body::Method(member) => {
                self.b.effect(Op::Unwrap, &own[..1], span);
                return self.b.call_host(&member.import_name(), &own, function.result, span);
            }
        };
        // Captures are read last, because evaluating an argument may change one.
        let captured = self.places.pass(&mut self.b, self.checked.captures.of(callee), span);
        self.b.op(op, &[captured, own].concat(), span)
    }

    fn unary(&mut self, op: UnaryOp, operand: ExprId, span: Span) -> Value {
        let value =
            if op == UnaryOp::String { self.printable(operand) } else { self.expression(operand) };
        match op {
            UnaryOp::Negate => self.b.op(Op::Neg, &[value], span),
            UnaryOp::Not | UnaryOp::Complement => self.b.op(Op::Not, &[value], span),
            UnaryOp::String => {
                let text = self.b.op(Op::Format, &[value], span);
                self.b.op(Op::Some, &[text], span)
            }
            UnaryOp::Length => {
                let object = self.b.op(Op::Unwrap, &[value], span);
                self.b.op(Op::Length, &[object], span)
            }
            UnaryOp::Char => self.coerce(value, Type::CHAR, span),
            UnaryOp::Int => self.coerce(value, Type::I32, span),
        }
    }

    /// An expression whose left operand has the value `left`.
    fn link(&mut self, left: Value, id: ExprId) -> Value {
        let span = self.span(id);
        if let Expr::Binary { op, right, .. } = self.nodes.expressions[id].kind {
            return self.binary(left, op, right);
        }
        let place = self.part_of(left, id);
        match self.check_place(place, id) {
            Place::Element(text, index) if self.b.type_of(text) == Type::STR => {
                self.b.op(Op::StrGet, &[text, index], span)
            }
            place => place.load(&mut self.b, span),
        }
    }

    fn binary(&mut self, left: Value, op: Spanned<BinaryOp>, right: ExprId) -> Value {
        // The type in which both meet: `null` and an int take that of the other side.
        let ty = match (self.b.type_of(left), self.checked.expression_types[right]) {
            (Type::UNIT, NULL) => Type::UNIT,
            (Type::UNIT | Type::I32, other) => other,
            (ty, _) => ty,
        };
        let left = self.coerce(left, ty, op.span);
        if !self.checked.is_string(ty) || matches!(op.kind, BinaryOp::Equal | BinaryOp::NotEqual) {
            return operator::apply(self, op, left, |this| this.expression_as(right, ty));
        }
        // Null strings can be equal, but they have no order.
        let right = self.expression(right);
        let left = self.b.op(Op::Unwrap, &[left], op.span);
        let right = self.b.op(Op::Unwrap, &[right], op.span);
        operator::apply(self, op, left, |_| right)
    }
}
