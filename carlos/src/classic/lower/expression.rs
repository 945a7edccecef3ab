//! Lowers expressions. A reference is an optional, and is unwrapped just before it is used.

use fourc_common::ir::{ErrorKind, Op, Type, Value};
use fourc_common::lowering::{Emit, Place};
use fourc_common::syntax::Spanned;
use fourc_common::{Span, left_chain, recurse};

use super::Lowerer;
use crate::classic::ast::{BinaryOp, Expr, ExprId, UnaryOp};
use crate::classic::check::{Body, NULL};
use crate::classic::library;
use crate::operator;

impl Lowerer<'_, '_> {
    pub(super) fn expression(&mut self, id: ExprId) -> Value {
        let expressions = &self.nodes.expressions;
        let (first, links) = left_chain(id, |link| expressions[link].kind.left_operand());
        recurse(|| {
            links.fold(self.operand(first, self.span(first)), |left, link| self.link(left, link))
        })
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
        match &self.nodes.expressions[id].kind {
            &Expr::Index { index, .. } => Place::Element(base, self.expression(index)),
            Expr::Field { field, .. } => {
                Place::Field(base, self.checked.fields[&(self.b.type_of(base), &*field.text)].0)
            }
            _ => unreachable!("only elements and fields are parts"),
        }
    }

    pub(super) fn check_place(&mut self, place: Place, id: ExprId) -> Place {
        let span = self.span(id);
        match (place, &self.nodes.expressions[id].kind) {
            (Place::Element(array, index), _) => {
                Place::Element(self.b.op(Op::Unwrap, &[array], span), index)
            }
            (Place::Field(object, number), Expr::Field { .. }) => {
                Place::Field(self.b.op(Op::Unwrap, &[object], span), number)
            }
            _ => place,
        }
    }

    /// An expression that has no left operand, as if it stood at `span`.
    fn operand(&mut self, id: ExprId, span: Span) -> Value {
        match &self.nodes.expressions[id].kind {
            Expr::Null => self.b.unit(),
            &Expr::Boolean(truth) => self.b.bool(truth, span),
            &Expr::Int(number) => self.b.int(Type::I32, number.into(), span),
            &Expr::Real(number) => self.b.float(Type::F64, number, span),
            &Expr::Char(character) => self.b.int(Type::CHAR, u32::from(character).into(), span),
            Expr::String(_) => {
                let text = self.printable(id);
                self.b.op(Op::Some, &[text], span)
            }
            Expr::Name(_) => match self.literals.get(self.checked.names[id]) {
                Some(&literal) => {
                    let value = self.operand(literal, span);
                    self.coerce(value, self.checked.expression_types[id], span)
                }
                None => self.unchecked_place(id).load(&mut self.b, span),
            },
            &Expr::Parenthesized(inner) => self.expression(inner),
            Expr::Aggregate { parts, .. } => {
                self.aggregate(self.checked.expression_types[id], parts, span)
            }
            Expr::NewArray { bounds, .. } => {
                let bounds: Vec<Value> =
                    bounds.iter().map(|&bound| self.expression(bound)).collect();
                for &bound in &bounds {
                    let is_too_small = self.with_constant(Op::Lt, bound, 1, span);
                    self.when(is_too_small, span, |this| {
                        this.b.fail(
                            ErrorKind::InvalidArgument,
                            "a new array needs a length of at least 1",
                            span,
                        )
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
            Expr::Index { .. } | Expr::Field { .. } | Expr::Binary { .. } => {
                unreachable!("these are links of a chain")
            }
        }
    }

    fn aggregate(&mut self, ty: Type, parts: &[ExprId], span: Span) -> Value {
        let types = &self.checked.types;
        let object = types.content(ty).expect("an aggregate is a reference");
        let part_type = |position: usize| {
            types.element(object).or_else(|| Some(types.fields(object)?[position].ty))
        };
        let typed = parts.iter().zip((0..).map_while(part_type));
        let values: Vec<Value> = typed.map(|(&part, ty)| self.expression_as(part, ty)).collect();
        let op = if types.element(object).is_some() { Op::ArrayNew } else { Op::StructNew };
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
        let (span, callee) = (self.span(id), self.checked.callees[id]);
        let function = &self.checked.functions[callee];
        let pairs = arguments.iter().zip(&function.parameters);
        let own: Vec<Value> =
            pairs.map(|(&argument, &ty)| self.expression_as(argument, ty)).collect();
        let op = match function.body {
            Body::Library(routine) => return library::call(&mut self.b, routine, &own, span),
            Body::Source(_) => Op::Call(self.functions[callee]),
            Body::Host | Body::Inexpressible => Op::CallImport(self.b.declare_import(
                function.name,
                &function.parameters,
                function.result,
            )),
        };
        // Captures are read last, because evaluating an argument may change one.
        let captured = self.places.arguments(&mut self.b, self.checked.captures.of(callee), span);
        self.b.op(op, &[captured, own].concat(), span)
    }

    fn unary(&mut self, op: UnaryOp, operand: ExprId, span: Span) -> Value {
        let value =
            if op == UnaryOp::String { self.printable(operand) } else { self.expression(operand) };
        let mut in_turn =
            |ops: &[Op]| ops.iter().fold(value, |value, &op| self.b.op(op, &[value], span));
        match op {
            UnaryOp::Negate => in_turn(&[Op::Neg]),
            UnaryOp::Not | UnaryOp::Complement => in_turn(&[Op::Not]),
            UnaryOp::String => in_turn(&[Op::Format, Op::Some]),
            UnaryOp::Length => in_turn(&[Op::Unwrap, Op::Length]),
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
        let ty = match (self.b.type_of(left), self.checked.expression_types[right]) {
            (Type::UNIT, NULL) => Type::UNIT,
            (Type::UNIT | Type::I32, other) => other,
            (ty, _) => ty,
        };
        let left = self.coerce(left, ty, op.span);
        if !self.checked.is_string(ty) || matches!(op.kind, BinaryOp::Equal | BinaryOp::NotEqual) {
            return operator::apply(self, op, left, |this| this.expression_as(right, ty));
        }
        let right = self.expression(right);
        let [left, right] = [left, right].map(|string| self.b.op(Op::Unwrap, &[string], op.span));
        operator::apply(self, op, left, |_| right)
    }
}
