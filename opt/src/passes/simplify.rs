//! Local rewrites, each of which looks at one instruction and at those that made its operands.

use fourc_common::ir::{Args, Function, Inst, Op, Type, Value, scalar};

use super::Context;
use crate::edit::{Replacements, rewrite};

/// What an instruction becomes.
enum Simpler {
    Same(Value),
    Other(Op, Args),
}

fn other(op: Op, args: &[Value]) -> Option<Simpler> {
    Some(Simpler::Other(op, args.into()))
}

struct Simplifier<'a> {
    function: &'a mut Function,
    context: &'a Context<'a>,
    /// By value, the operation and operands that made it.
    definitions: Vec<Option<(Op, Args)>>,
    /// The new body of the block at hand.
    body: Vec<Inst>,
}

pub(crate) fn run(function: &mut Function, context: &Context<'_>) {
    let mut replacements = Replacements::new(function);
    let (ids, value_count) = (function.block_ids(), function.value_count());
    let mut this =
        Simplifier { function, context, definitions: vec![None; value_count], body: Vec::new() };
    let mut has_swapped = false;
    for id in ids {
        let mut old_body = std::mem::take(&mut this.function[id].body);
        this.body.reserve(old_body.len());
        for mut inst in old_body.drain(..) {
            replacements.update(&mut inst);
            match (this.simplify(&inst), inst.result) {
                (Some(Simpler::Same(value)), Some(result)) => replacements.insert(result, value),
                (simpler, _) => {
                    if let Some(Simpler::Other(op, args)) = simpler {
                        rewrite(&mut inst, op, &args);
                    }
                    this.push(inst);
                }
            }
        }
        this.function[id].body = std::mem::replace(&mut this.body, old_body);
        let mut end = this.function[id].end.clone();
        replacements.update(&mut end);
        if let (Op::Branch, Some((Op::Not, &[opposite]))) = (end.op, this.operand(&end, 0)) {
            end.args[0] = opposite;
            this.function[id].targets.swap(0, 1);
            has_swapped = true;
        } else if let Some(Simpler::Other(op, args)) = this.simplify(&end) {
            rewrite(&mut end, op, &args);
        }
        this.function[id].end = end;
    }
    if replacements.apply(function) || has_swapped || function.value_count() > value_count {
        function.renumber();
    }
}

impl Simplifier<'_> {
    fn push(&mut self, inst: Inst) {
        if let Some(result) = inst.result {
            self.definitions.resize(self.function.value_count(), None);
            self.definitions[result.index()] = Some((inst.op, inst.args.clone()));
        }
        self.body.push(inst);
    }

    /// Adds an instruction before `at`.
    fn emit(&mut self, at: &Inst, op: Op, ty: Type, args: &[Value]) -> Value {
        let result = self.function.new_value(ty);
        self.push(Inst::new(Some(result), op, args, at.origin));
        result
    }

    fn definition(&self, value: Value) -> Option<(Op, &[Value])> {
        self.definitions[value.index()].as_ref().map(|(op, args)| (*op, &args[..]))
    }

    fn operand(&self, inst: &Inst, index: usize) -> Option<(Op, &[Value])> {
        self.definition(*inst.args.get(index)?)
    }

    fn constant(&self, value: Value) -> Option<u64> {
        if let (Op::Const(bits), _) = self.definition(value)? { Some(bits) } else { None }
    }

    fn simplify(&mut self, inst: &Inst) -> Option<Simpler> {
        let ty = self.function.type_of(*inst.args.first()?);
        if ty == Type::STR && inst.op.compare(0, 0).is_some() {
            return self.compare_characters(inst);
        }
        if matches!(inst.op, Op::Eq | Op::Ne) {
            return self.equality(inst, ty);
        }
        let result = inst.result.map(|result| self.function.type_of(result));
        let may_resize = self.context.effects.may_resize(ty);
        match (inst.op, self.operand(inst, 0)) {
            (Op::Unwrap, Some((Op::Some, &[content])))
            | (Op::ExceptionMessage, Some((Op::ExceptionNew, &[content])))
            | (Op::Not, Some((Op::Not, &[content])))
                if ty != Type::BIG =>
            {
                Some(Simpler::Same(content))
            }
            (Op::IsSome, Some((op @ (Op::Some | Op::None), _))) => {
                other(Op::Const((op == Op::Some).into()), &[])
            }
            (Op::Length, Some((Op::ArrayNew, elements))) if !may_resize => {
                other(Op::Const(elements.len() as u64), &[])
            }
            (Op::Length, Some((Op::ArrayFill, &[length, _]))) if !may_resize => {
                other(Op::Convert, &[length])
            }
            (Op::CallClosure, Some((op, captures))) if !op.is_call() => {
                other(Op::Call(op.function()?), &[captures, &inst.args[1..]].concat())
            }
            (Op::Convert | Op::Format, _) if Some(ty) == result => {
                Some(Simpler::Same(inst.args[0]))
            }
            (Op::Convert, Some((Op::Convert, &[source])))
                if ty == Type::BIG && result?.int().is_some() =>
            {
                other(Op::Convert, &[source])
            }
            _ if inst.args.len() == 2 => self.arithmetic(inst, ty),
            _ => None,
        }
    }

    /// Whether arithmetic on this type is free to change: on `big` it can cost fuel.
    fn is_free(&self, ty: Type) -> bool {
        ty.int().is_some() || (ty == Type::BIG && !self.context.effects.is_metered())
    }

    fn arithmetic(&mut self, inst: &Inst, ty: Type) -> Option<Simpler> {
        let (a, b) = (inst.args[0], inst.args[1]);
        if ty.is_float() && inst.op == Op::Pow {
            let is_square = scalar::read_float(ty, self.constant(b)?) == 2.0;
            return other(Op::Mul, &[a, a]).filter(|_| is_square);
        }
        if ty == Type::F64 && inst.op == Op::Div {
            // The reciprocal of a power of two is exact, and multiplying is much the quicker.
            let divisor = f64::from_bits(self.constant(b)?);
            let is_exact =
                divisor.to_bits() << 12 == 0 && divisor.is_normal() && divisor.recip().is_normal();
            let reciprocal = is_exact.then(|| {
                self.emit(inst, Op::Const(scalar::float_bits(ty, divisor.recip())), ty, &[])
            });
            return other(Op::Mul, &[a, reciprocal?]);
        }
        match (inst.op.unchecked(), self.constant(a), self.constant(b)) {
            _ if !self.is_free(ty) => None,
            (Op::Add | Op::Sub | Op::Or | Op::Xor | Op::Shl | Op::Shr, _, Some(0))
            | (Op::Mul | Op::Div | Op::Pow, _, Some(1)) => Some(Simpler::Same(a)),
            (Op::Add, Some(0), _) | (Op::Mul, Some(1), _) => Some(Simpler::Same(b)),
            // The checked form stays, since its message names the operation.
            (Op::Pow, _, Some(2)) if inst.op == Op::Pow => other(Op::Mul, &[a, a]),
            _ => None,
        }
    }

    fn equality(&mut self, inst: &Inst, ty: Type) -> Option<Simpler> {
        let (a, b) = (inst.args[0], inst.args[1]);
        match (self.definition(a), self.definition(b)) {
            (Some((Op::None, _)), _) => self.is_none(inst, b),
            (_, Some((Op::None, _))) => self.is_none(inst, a),
            (Some((Op::Some, &[x])), Some((Op::Some, &[y]))) => other(inst.op, &[x, y]),
            // Only the low bits tell whether a power of two divides a number.
            (Some((Op::Rem, &[x, divisor])), Some((Op::Const(0), _))) if self.is_free(ty) => {
                let divisor =
                    self.constant(divisor).filter(|&it| it.is_power_of_two() && it < 1 << 62)?;
                let mask = self.emit(inst, Op::Const(divisor - 1), ty, &[]);
                other(inst.op, &[self.emit(inst, Op::And, ty, &[x, mask]), b])
            }
            _ => None,
        }
    }

    fn is_none(&mut self, comparison: &Inst, optional: Value) -> Option<Simpler> {
        if comparison.op == Op::Ne {
            return other(Op::IsSome, &[optional]);
        }
        other(Op::Not, &[self.emit(comparison, Op::IsSome, Type::BOOL, &[optional])])
    }

    /// Strings of one character compare as their characters do.
    fn compare_characters(&mut self, inst: &Inst) -> Option<Simpler> {
        let characters = [self.character(inst.args[0])?, self.character(inst.args[1])?];
        let constant =
            |this: &mut Self, code: char| this.emit(inst, Op::Const(code.into()), Type::CHAR, &[]);
        other(inst.op, &characters.map(|it| it.unwrap_or_else(|code| constant(self, code))))
    }

    /// The one character of a string: a value, or a constant.
    fn character(&self, text: Value) -> Option<Result<Value, char>> {
        match self.definition(text)? {
            (Op::Format, &[code]) if self.function.type_of(code) == Type::CHAR => Some(Ok(code)),
            (Op::Text(id), _) => self.context.module[id].parse().ok().map(Err),
            _ => None,
        }
    }
}
