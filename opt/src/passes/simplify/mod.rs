//! Rewrites single instructions into cheaper ones (peephole optimization, or instruction combining).
//!
//! Each rule looks at one instruction and at those that made its operands, which SSA makes easy to
//! find. Nobody writes such code, but lowering and inlining do:
//!
//! ```text
//! f = closure.new @add_to, k
//! a = some x                      =>    y = call @add_to k, x
//! y = call.closure f, (unwrap a)
//! ```
//!
//! What is no longer used, as `f` and `a` are, is left for `dead-code`. The rules are in
//! `arithmetic.rs`, `comparisons.rs`, `objects.rs` and `strings.rs`.

mod arithmetic;
mod comparisons;
mod objects;
mod strings;

use fourc_common::ir::{Args, BlockId, Function, Inst, Op, Type, Value};

use super::Context;
use crate::edit::{Replacements, rewrite};

/// What a rule makes of an instruction. A rule that does not apply gives `None`.
enum Simpler {
    /// Its result is this value, which is there already.
    Same(Value),
    /// Another operation gives the same result.
    Other(Op, Args),
}

fn same(value: Value) -> Option<Simpler> {
    Some(Simpler::Same(value))
}

fn other(op: Op, args: &[Value]) -> Option<Simpler> {
    Some(Simpler::Other(op, args.into()))
}

struct Simplifier<'a> {
    function: &'a mut Function,
    context: &'a Context<'a>,
    replacements: Replacements,
    /// By value, the operation and operands that made it.
    definitions: Vec<Option<(Op, Args)>>,
    /// The new body of the block at hand.
    body: Vec<Inst>,
    /// By block, how many edges lead to it.
    entrances: Vec<u32>,
    /// By block, the condition of the branch whose first edge is the only way in.
    conditions: Vec<Option<Value>>,
    block: BlockId,
    needs_renumbering: bool,
}

pub(crate) fn run(function: &mut Function, context: &Context<'_>) {
    let mut entrances = vec![0; function.blocks.len()];
    for next in function.blocks.iter().flat_map(|block| block.successors()) {
        entrances[next.index()] += 1;
    }
    let mut simplifier = Simplifier {
        entrances,
        conditions: vec![None; function.blocks.len()],
        block: BlockId::ENTRY,
        context,
        replacements: Replacements::new(function),
        definitions: vec![None; function.value_count()],
        body: Vec::new(),
        needs_renumbering: false,
        function,
    };
    for id in simplifier.function.block_ids() {
        simplifier.block = id;
        simplifier.simplify_body(id);
        simplifier.simplify_end(id);
    }
    let Simplifier { replacements, needs_renumbering, .. } = simplifier;
    if replacements.apply(function) || needs_renumbering {
        function.renumber();
    }
}

impl Simplifier<'_> {
    fn simplify_body(&mut self, id: BlockId) {
        let mut old_body = std::mem::take(&mut self.function[id].body);
        self.body.reserve(old_body.len());
        for mut inst in old_body.drain(..) {
            self.replacements.update(&mut inst);
            match (self.simplify(&inst), inst.result) {
                (Some(Simpler::Same(value)), Some(result)) => {
                    self.replacements.insert(result, value);
                }
                (Some(Simpler::Other(op, args)), _) => {
                    rewrite(&mut inst, op, &args);
                    self.push(inst);
                }
                _ => self.push(inst),
            }
        }
        // The emptied list serves the next block.
        self.function[id].body = std::mem::replace(&mut self.body, old_body);
    }

    fn simplify_end(&mut self, id: BlockId) {
        let mut end = self.function[id].end.clone();
        self.replacements.update(&mut end);
        if end.op == Op::Branch
            && let Some((Op::Not, &[opposite])) = self.definition(end.args[0])
        {
            // `branch (not c) -> a, b` is `branch c -> b, a`.
            end.args[0] = opposite;
            self.function[id].targets.swap(0, 1);
            self.needs_renumbering = true;
        } else if let Some(Simpler::Other(op, args)) = self.simplify(&end) {
            rewrite(&mut end, op, &args);
        }
        if end.op == Op::Branch {
            let if_true = self.function[id].targets[0].block.index();
            if self.entrances[if_true] == 1 {
                self.conditions[if_true] = Some(end.args[0]);
            }
        }
        self.function[id].end = end;
    }

    /// Hands an instruction to the rules for its operation.
    fn simplify(&mut self, inst: &Inst) -> Option<Simpler> {
        let ty = self.function.type_of(*inst.args.first()?);
        match inst.op {
            Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge if ty == Type::STR => {
                self.compare_characters(inst)
            }
            _ if let Some(simpler) = self.test_of_order(inst) => Some(simpler),
            Op::Eq | Op::Ne => self.equality(inst, ty),
            Op::Unwrap | Op::IsSome | Op::ExceptionMessage => self.look_inside(inst),
            Op::Length if ty == Type::STR => self.string_length(inst),
            Op::StrGet => self.known_character(inst),
            Op::Parse => self.parse_digit(inst),
            Op::Length => self.length(inst, ty),
            Op::CallClosure => self.call_directly(inst),
            Op::Convert | Op::Format => self.conversion(inst, ty),
            Op::Not => self.double_negation(inst, ty),
            _ if inst.args.len() != 2 => None,
            _ if ty.is_float() => self.float_arithmetic(inst, ty),
            _ => self.integer_arithmetic(inst, ty),
        }
    }

    fn push(&mut self, inst: Inst) {
        if let Some(result) = inst.result {
            self.definitions[result.index()] = Some((inst.op, inst.args.clone()));
        }
        self.body.push(inst);
    }

    /// Adds an instruction before `at`.
    fn emit(&mut self, at: &Inst, op: Op, ty: Type, args: &[Value]) -> Value {
        let result = self.function.new_value(ty);
        self.definitions.push(None);
        self.push(Inst::new(Some(result), op, args, at.origin));
        self.needs_renumbering = true;
        result
    }

    /// The operation and operands that made a value; none for a parameter.
    fn definition(&self, value: Value) -> Option<(Op, &[Value])> {
        let (op, args) = self.definitions[value.index()].as_ref()?;
        Some((*op, args))
    }

    fn constant(&self, value: Value) -> Option<u64> {
        match self.definition(value)? {
            (Op::Const(bits), _) => Some(bits),
            _ => None,
        }
    }
}
