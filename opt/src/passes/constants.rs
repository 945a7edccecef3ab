//! Computes what can be computed now (conditional constant propagation, and copy propagation).
//!
//! Folding `2 + 3` is easy. The hard part is that constants decide branches, and decided branches
//! make more values constant:
//!
//! ```text
//! x = 1                                     while go { }
//! while go { if x != 1 { x = x + 1 } }  =>  print 1
//! print x
//! ```
//!
//! A pass that assumes the worst never gets started here. This one assumes the best: that no edge
//! is ever taken. It sweeps over the blocks that taken edges reach, notes what each value is and
//! which edges can be taken, and repeats until nothing changes. Only then is the code touched.
//! An operation that would fail is left to fail at run time.

use fourc_common::ir::{Block, BlockId, Cfg, Function, Inst, Op, Target, Type, Value, scalar};
use smallvec::SmallVec;

use super::Context;
use crate::analysis::may_loop;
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
    /// By block, whether its first and its second target can be taken.
    taken: Vec<[bool; 2]>,
    has_changed: bool,
}

pub(crate) fn run(function: &mut Function, _: &Context<'_>) {
    let cfg = Cfg::new(function);
    let mut facts = Facts {
        values: vec![Fact::Unreached; function.value_count()],
        taken: vec![[false; 2]; function.blocks.len()],
        has_changed: false,
    };
    // Without a loop, each block comes after all that lead to it, so one sweep is enough.
    let has_loops = may_loop(function);
    for _ in 0..MOST_SWEEPS {
        facts.sweep(function, &cfg);
        if !facts.has_changed || !has_loops {
            facts.apply(function);
            return;
        }
    }
}

impl Facts {
    fn sweep(&mut self, function: &Function, cfg: &Cfg) {
        self.has_changed = false;
        for id in function.block_ids() {
            let edges = self.taken_edges_into(function, cfg, id);
            if edges.is_empty() && id != BlockId::ENTRY {
                continue;
            }
            self.learn_params(&function[id].params, &edges);
            for inst in &function[id].body {
                if let Some(result) = inst.result {
                    let fact = self.evaluate(function, inst, result);
                    self.set(result, fact.unwrap_or(Fact::Same(result)));
                }
            }
            self.learn_edges(id, &function[id].end);
        }
    }

    fn set(&mut self, value: Value, fact: Fact) {
        self.has_changed |= self.values[value.index()] != fact;
        self.values[value.index()] = fact;
    }

    fn taken_edges_into<'a>(
        &self,
        function: &'a Function,
        cfg: &Cfg,
        block: BlockId,
    ) -> SmallVec<[&'a Target; 4]> {
        let mut edges = SmallVec::new();
        for &from in cfg.predecessors(block) {
            for (edge, is_taken) in function[from].targets.iter().zip(self.taken[from.index()]) {
                if is_taken && edge.block == block {
                    edges.push(edge);
                }
            }
        }
        edges
    }

    fn learn_params(&mut self, params: &[Value], edges: &[&Target]) {
        // A jump sets all parameters at once, so none may see another's new fact.
        let mut facts: SmallVec<[Fact; 8]> = SmallVec::new();
        for (index, &param) in params.iter().enumerate() {
            facts.push(self.agreed_fact(param, index, edges));
        }
        for (&param, fact) in params.iter().zip(facts) {
            self.set(param, fact);
        }
    }

    /// A parameter is what all the taken edges agree that it is.
    fn agreed_fact(&self, param: Value, index: usize, edges: &[&Target]) -> Fact {
        let unknown = Fact::Same(param);
        let mut agreed = None;
        for edge in edges {
            // The edge of a call has no arguments.
            let Some(&arg) = edge.args.get(index) else { continue };
            let fact = self.values[arg.index()];
            // What a parameter is passed from itself tells nothing new.
            if arg == param || fact == unknown {
                continue;
            }
            if agreed.is_some_and(|agreed| agreed != fact) {
                return unknown;
            }
            agreed = Some(fact);
        }
        agreed.unwrap_or(unknown)
    }

    /// Each target can be taken, unless a constant condition rules it out.
    fn learn_edges(&mut self, block: BlockId, end: &Inst) {
        let condition = if end.op == Op::Branch { self.constant(end.args[0]) } else { None };
        let [first, second] = self.taken[block.index()];
        let taken = [first || condition != Some(0), second || condition != Some(1)];
        self.has_changed |= taken != [first, second];
        self.taken[block.index()] = taken;
    }

    fn constant(&self, value: Value) -> Option<u64> {
        match self.values[value.index()] {
            Fact::Constant(bits) => Some(bits),
            _ => None,
        }
    }

    /// What an instruction gives, if anything is known of that.
    fn evaluate(&self, function: &Function, inst: &Inst, result: Value) -> Option<Fact> {
        if let Op::Const(bits) = inst.op {
            return Some(Fact::Constant(bits));
        }
        let first = self.constant(*inst.args.first()?)?;
        if inst.op == Op::Select {
            let chosen = if first != 0 { inst.args[1] } else { inst.args[2] };
            return Some(self.values[chosen.index()]);
        }
        // For a unary operation this is the first again, and is ignored.
        let second = self.constant(*inst.args.last()?)?;
        let operand_type = function.type_of(inst.args[0]);
        let result_type = function.type_of(result);
        let bits = if operand_type == Type::BIG || result_type == Type::BIG {
            fold_big(inst.op, operand_type, result_type, first, second)?
        } else {
            scalar::evaluate(inst.op, operand_type, result_type, first, second)?.ok()?
        };
        Some(Fact::Constant(bits))
    }

    fn apply(&self, function: &mut Function) {
        let mut replacements = Replacements::new(function);
        let mut needs_tidying = false;
        for (block, &taken) in function.blocks.iter_mut().zip(&self.taken) {
            self.rewrite_body(block, &mut replacements);
            needs_tidying |= self.rewrite_params(block, &mut replacements);
            needs_tidying |= decide_branch(block, taken);
        }
        needs_tidying |= replacements.apply(function);
        if needs_tidying {
            retain_params(function, |param| self.values[param.index()] == Fact::Same(param));
            function.renumber();
        }
    }

    fn rewrite_body(&self, block: &mut Block, replacements: &mut Replacements) {
        for inst in &mut block.body {
            let Some(result) = inst.result else { continue };
            match self.values[result.index()] {
                Fact::Constant(bits) => rewrite(inst, Op::Const(bits), &[]),
                Fact::Same(other) if other != result => replacements.insert(result, other),
                _ => {}
            }
        }
    }

    /// A constant parameter becomes a `const` at the top of its block. Says whether any
    /// parameter has become needless.
    fn rewrite_params(&self, block: &mut Block, replacements: &mut Replacements) -> bool {
        let mut constants = Vec::new();
        let mut has_needless = false;
        for &param in &block.params {
            match self.values[param.index()] {
                Fact::Constant(bits) => {
                    constants.push(Inst::new(Some(param), Op::Const(bits), &[], block.end.origin));
                }
                Fact::Same(other) if other != param => replacements.insert(param, other),
                _ => continue,
            }
            has_needless = true;
        }
        block.body.splice(..0, constants);
        has_needless
    }
}

/// Turns a branch that can go only one way into a jump, and says whether it did.
fn decide_branch(block: &mut Block, taken: [bool; 2]) -> bool {
    let edge = match (block.end.op, taken) {
        (Op::Branch, [true, false]) => 0,
        (Op::Branch, [false, true]) => 1,
        _ => return false,
    };
    block.jump_to(block.targets[edge].clone());
    true
}

/// Folds unbounded arithmetic as checked 64-bit arithmetic, which gives up if it overflows.
/// Operands of more than a word cost fuel, so they are left alone.
fn fold_big(op: Op, operand_type: Type, result_type: Type, a: u64, b: u64) -> Option<u64> {
    let is_small = |bits: u64| (bits as i64).unsigned_abs() < 1 << 62;
    let is_huge_unsigned = operand_type == Type::U64 && (a as i64) < 0;
    if !operand_type.is_integer() || !is_small(a) || !is_small(b) || is_huge_unsigned {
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
    let result_type = if result_type == Type::BIG { Type::I64 } else { result_type };
    scalar::evaluate(op, Type::I64, result_type, a, b)?.ok()
}
