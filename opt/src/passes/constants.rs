//! Conditional constant and copy propagation.
//!
//! It starts from the hope that no block runs and that every parameter has just one value, and
//! sweeps the function until the facts stop changing. So it sees through loops, and through
//! branches that constants decide. An operation that would fail is left to fail at run time.

use fourc_common::ir::{BlockId, Cfg, Function, Inst, Op, Type, Value, scalar};

use super::Context;
use crate::edit::{Replacements, retain_params, rewrite};

/// A function that has not settled by now is left alone, which keeps the pass linear.
const MOST_SWEEPS: usize = 12;

#[derive(Clone, Copy, PartialEq)]
enum Fact {
    Unreached,
    Constant(u64),
    /// It equals this value, which is itself if nothing better is known.
    Same(Value),
}

struct Facts {
    values: Vec<Fact>,
    /// By block, which of its targets can be taken.
    edges: Vec<[bool; 2]>,
}

pub(crate) fn run(function: &mut Function, _: &Context<'_>) {
    let cfg = Cfg::new(function);
    let values = vec![Fact::Unreached; function.value_count()];
    let mut facts = Facts { values, edges: vec![[false; 2]; function.blocks.len()] };
    let has_loops = crate::analysis::may_loop(function);
    if (0..MOST_SWEEPS).any(|_| !facts.sweep(function, &cfg) || !has_loops) {
        facts.apply(function);
    }
}

impl Facts {
    /// Says whether anything changed.
    fn sweep(&mut self, function: &Function, cfg: &Cfg) -> bool {
        let mut has_changed = false;
        for id in function.block_ids() {
            let block = &function[id];
            let edges = cfg.predecessors(id).iter().flat_map(|from| {
                let taken = function[*from].targets.iter().zip(self.edges[from.index()]);
                taken.filter(|(edge, is_taken)| *is_taken && edge.block == id).map(|(edge, _)| edge)
            });
            let edges: smallvec::SmallVec<[_; 4]> = edges.collect();
            if edges.is_empty() && id != BlockId::ENTRY {
                continue;
            }
            let params = block.params.iter().enumerate().map(|(index, &param)| {
                // What a parameter is passed from itself tells nothing new.
                let args = edges
                    .iter()
                    .filter_map(|edge| edge.args.get(index))
                    .filter(|&&arg| arg != param);
                let facts =
                    args.map(|arg| self.values[arg.index()]).filter(|&it| it != Fact::Same(param));
                facts
                    .reduce(|a, b| if a == b { a } else { Fact::Same(param) })
                    .unwrap_or(Fact::Same(param))
            });
            let params: smallvec::SmallVec<[_; 8]> = params.collect();
            for (param, fact) in block.params.iter().zip(params) {
                has_changed |= std::mem::replace(&mut self.values[param.index()], fact) != fact;
            }
            for inst in &block.body {
                if let Some(result) = inst.result {
                    let fact = self.evaluate(function, inst, result).unwrap_or(Fact::Same(result));
                    has_changed |=
                        std::mem::replace(&mut self.values[result.index()], fact) != fact;
                }
            }
            let decided =
                (block.end.op == Op::Branch).then(|| self.constant(block.end.args[0])).flatten();
            let [first, second] = self.edges[id.index()];
            let taken = [first || decided != Some(0), second || decided != Some(1)];
            has_changed |= std::mem::replace(&mut self.edges[id.index()], taken) != taken;
        }
        has_changed
    }

    fn constant(&self, value: Value) -> Option<u64> {
        if let Fact::Constant(bits) = self.values[value.index()] { Some(bits) } else { None }
    }

    fn evaluate(&self, function: &Function, inst: &Inst, result: Value) -> Option<Fact> {
        if let Op::Const(bits) = inst.op {
            return Some(Fact::Constant(bits));
        }
        let a = self.constant(*inst.args.first()?)?;
        if inst.op == Op::Select {
            return Some(self.values[inst.args[if a != 0 { 1 } else { 2 }].index()]);
        }
        let b = self.constant(*inst.args.last()?)?;
        let (ty, result) = (function.type_of(inst.args[0]), function.type_of(result));
        match ty == Type::BIG || result == Type::BIG {
            true => fold_big(inst.op, ty, result, a, b),
            false => scalar::evaluate(inst.op, ty, result, a, b)?.ok(),
        }
        .map(Fact::Constant)
    }

    fn apply(&self, function: &mut Function) {
        let mut replacements = Replacements::new(function);
        let mut has_changed = false;
        for (block, edges) in function.blocks.iter_mut().zip(&self.edges) {
            for inst in &mut block.body {
                match inst.result.map(|result| (result, self.values[result.index()])) {
                    Some((_, Fact::Constant(bits))) => rewrite(inst, Op::Const(bits), &[]),
                    Some((result, Fact::Same(other))) if other != result => {
                        replacements.insert(result, other)
                    }
                    _ => {}
                }
            }
            let mut constants = Vec::new();
            for &param in &block.params {
                match self.values[param.index()] {
                    Fact::Constant(bits) => constants.push(Inst::new(
                        Some(param),
                        Op::Const(bits),
                        &[],
                        block.end.origin,
                    )),
                    Fact::Same(other) if other != param => replacements.insert(param, other),
                    _ => continue,
                }
                has_changed = true;
            }
            block.body.splice(..0, constants);
            if block.end.op == Op::Branch && edges[0] != edges[1] {
                block.jump_to(block.targets[usize::from(edges[1])].clone());
                has_changed = true;
            }
        }
        if replacements.apply(function) || has_changed {
            retain_params(function, |param| self.values[param.index()] == Fact::Same(param));
            function.renumber();
        }
    }
}

/// Folds as checked 64-bit arithmetic. Larger operands cost fuel, so they are left alone.
fn fold_big(op: Op, ty: Type, result: Type, a: u64, b: u64) -> Option<u64> {
    let is_small = |bits: u64| (bits as i64).unsigned_abs() < 1 << 62;
    if !ty.is_integer() || !is_small(a) || !is_small(b) || (ty == Type::U64 && (a as i64) < 0) {
        return None;
    }
    let (op, b) = match op {
        Op::Add => (Op::AddChecked, b),
        Op::Sub => (Op::SubChecked, b),
        Op::Mul => (Op::MulChecked, b),
        Op::Pow if b < 64 => (Op::PowChecked, b),
        Op::Shl if b < 62 => (Op::MulChecked, 1 << b),
        Op::Shr if b < 64 => (Op::Shr, b),
        Op::Pow | Op::Shl | Op::Shr => return None,
        other => (other, b),
    };
    scalar::evaluate(op, Type::I64, if result == Type::BIG { Type::I64 } else { result }, a, b)?
        .ok()
}
