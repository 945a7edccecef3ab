//! Blocks and jumps, and the order in which the code comes out.
//!
//! The short test at the top of an inner loop is translated again at the bottom, so that a round
//! takes one jump instead of two. Textbooks call that loop inversion:
//!
//! ```text
//! top: if i >= n goto out              if i >= n goto out
//!      body                 =>   top:  body
//!      goto top                        if i < n goto top
//! ```

use cranelift_codegen::ir::{self as clif, BlockArg, InstBuilder};
use fourc_common::ir::{Block, BlockId, Cfg, Function, Op, Type, Value};
use fourc_opt::analysis::Loops;
use smallvec::SmallVec;

use super::{Lowering, Register};
use crate::native::roots::Position;
use crate::native::sites::Task;
use crate::native::switches::Switches;

const LONGEST_TEST: usize = 8;

/// A way out of a block.
pub(super) struct Edge {
    block: clif::Block,
    args: SmallVec<[BlockArg; 4]>,
    /// It leads to code that is yet to be translated.
    is_forward: bool,
    is_unlikely: bool,
}

/// Both ways out of a branch.
pub(super) struct Edges {
    if_true: Edge,
    if_false: Edge,
}

/// By block, whether it is the short test at the top of an inner loop.
pub(super) fn loop_tests(
    function: &Function,
    loops: Option<&Loops>,
    switches: &Switches,
) -> Vec<bool> {
    let mut is_test = vec![false; function.blocks.len()];
    let Some(loops) = loops else { return is_test };
    for (index, candidate) in loops.all().iter().enumerate() {
        let header = &function[candidate.header];
        let can_leave = header.successors().any(|next| !loops.contains(index, next));
        is_test[candidate.header.index()] = candidate.children.is_empty()
            && header.end.op == Op::Branch
            && header.body.len() <= LONGEST_TEST
            && !switches.by_block.contains_key(&candidate.header)
            && can_leave;
    }
    is_test
}

impl Lowering<'_> {
    pub(super) fn body(&mut self, cfg: &Cfg) {
        let after_entry = &cfg.order()[1..];
        for &id in after_entry {
            for &param in &self.function[id].params {
                let register = self.plan.register(self.function.type_of(param));
                self.b.append_block_param(self.blocks[id.index()], register);
            }
            if self.vector_loops.contains_key(&id) {
                let entrance = self.b.create_block();
                self.b.append_block_param(entrance, clif::types::I32);
                self.vector_entrances.insert(id, entrance);
            }
        }
        self.block(BlockId::ENTRY);
        for &id in after_entry {
            if let Some(found) = self.vector_loops.remove(&id) {
                self.vector_loop(id, self.vector_entrances[&id], &found);
            }
            if !self.switches.absorbed.contains(&id) {
                self.start_block(id, cfg);
                self.block(id);
            }
        }
    }

    fn start_block(&mut self, id: BlockId, cfg: &Cfg) {
        let block = &self.function[id];
        let target = self.blocks[id.index()];
        self.b.switch_to_block(target);
        let is_translated = |&from: &BlockId| from < id && !self.is_loop_test[from.index()];
        let has_all_predecessors = cfg.predecessors(id).iter().all(is_translated);
        if has_all_predecessors {
            self.b.seal_block(target);
        }
        let continues_last_block = has_all_predecessors && cfg.predecessors(id) == [self.at.block];
        if !continues_last_block {
            self.loaded.clear();
        }
        if self.is_unlikely(block) {
            self.b.set_cold_block(target);
        }
        self.at = Position { block: id, index: 0 };
        for (index, &param) in block.params.iter().enumerate() {
            self.define_parameter(param, self.b.block_params(target)[index]);
        }
    }

    /// Jumps pass each value in the form in which it is kept.
    fn define_parameter(&mut self, param: Value, kept: Register) {
        let register = self.as_used(param, kept);
        self.define(param, register);
    }

    fn is_unlikely(&self, block: &Block) -> bool {
        let catches = block.params.iter().any(|&it| self.function.type_of(it) == Type::EXCEPTION);
        catches || matches!(block.end.op, Op::Fail(_) | Op::Throw | Op::Exit)
    }

    fn block(&mut self, id: BlockId) {
        let block = &self.function[id];
        for (index, inst) in block.body.iter().enumerate() {
            self.go_to(id, index, inst);
            self.check_operands();
            if index + 1 == block.body.len() && self.only_compares_to_branch(block) {
                if let Some(switch) = self.switches.by_block.remove(&id) {
                    self.switch(&switch);
                    return;
                }
                self.load_held();
                let edges = self.edges();
                self.compare_and_branch(&edges);
                return;
            }
            self.instruction();
        }
        self.go_to(id, block.body.len(), &block.end);
        self.load_held();
        self.terminator();
    }

    /// Whether this instruction is a comparison that nothing but its block's branch uses. It can
    /// then jump straight to the targets.
    fn only_compares_to_branch(&self, block: &Block) -> bool {
        let is_comparison = self.inst.op.compare(0, 0).is_some();
        if !is_comparison || block.end.op != Op::Branch {
            return false;
        }
        let condition = block.end.args[0];
        self.inst.result == Some(condition) && self.use_counts[condition.index()] == 1
    }

    fn terminator(&mut self) {
        match self.inst.op {
            Op::Jump => self.jump(),
            Op::Branch => {
                let [condition] = self.operands();
                let edges = self.edges();
                self.branch(condition, &edges);
            }
            Op::Return => {
                let result = self.inst.args.first().map(|&result| self.get(result));
                self.leave_with(result);
            }
            Op::Throw => {
                let [exception] = self.operands();
                self.throw(exception);
            }
            Op::Exit => {
                let [status] = self.operands();
                let status = self.widen(status, Type::I32);
                self.last_call(Task::Exit, &[status]);
            }
            Op::Fail(_) => {
                let [message] = self.operands();
                self.execute_to_fail(&[message]);
            }
            _ => self.call_and_catch(),
        }
    }

    pub(super) fn take(&mut self, edge: &Edge) {
        self.b.ins().jump(edge.block, &edge.args);
    }

    pub(super) fn edge(&mut self, index: usize) -> Edge {
        let target = &self.function[self.at.block].targets[index];
        let mut args = SmallVec::new();
        for (&arg, &param) in target.args.iter().zip(&self.function[target.block].params) {
            let register = self.get(arg);
            args.push(self.as_kept(param, register).into());
        }
        let is_forward = target.block > self.at.block && !self.is_repeating;
        let is_unlikely = self.is_unlikely(&self.function[target.block]);
        let block = match self.vector_entrances.get(&target.block) {
            Some(&entrance) if self.loop_of(self.at.block) != self.loop_of(target.block) => {
                entrance
            }
            _ => self.blocks[target.block.index()],
        };
        Edge { block, args, is_forward, is_unlikely }
    }

    fn edges(&mut self) -> Edges {
        Edges { if_true: self.edge(0), if_false: self.edge(1) }
    }

    /// The register allocator may need some moves on an edge, and Cranelift puts those right after
    /// the branch, where the other way would have to jump over them. So the way that jumps gets a
    /// block for them, which lands next to its target.
    fn emit_branch(&mut self, condition: Register, jumping: &Edge, falling: &Edge) {
        if !jumping.is_forward || self.loops.is_none() {
            self.b.ins().brif(
                condition,
                jumping.block,
                &jumping.args,
                falling.block,
                &falling.args,
            );
            return;
        }
        let moves = self.b.create_block();
        if jumping.is_unlikely {
            self.b.set_cold_block(moves);
        }
        self.b.ins().brif(condition, moves, &[], falling.block, &falling.args);
        self.enter(moves);
        self.take(jumping);
    }

    /// A branch on a slow path, whose moves must not land among the fast code.
    pub(super) fn cold_branch(&mut self, condition: Register, edges: &Edges) {
        let if_true = self.cold_block();
        let if_false = self.cold_block();
        self.b.ins().brif(condition, if_true, &[], if_false, &[]);
        for (moves, edge) in [(if_true, &edges.if_true), (if_false, &edges.if_false)] {
            self.enter(moves);
            self.take(edge);
        }
    }

    fn jump(&mut self) {
        let to = self.function[self.at.block].targets[0].block;
        let edge = self.edge(0);
        let goes_back_to_test = to <= self.at.block && self.is_loop_test[to.index()];
        if goes_back_to_test {
            self.repeat_test(to, edge);
        } else {
            self.take(&edge);
        }
    }

    fn repeat_test(&mut self, test: BlockId, edge: Edge) {
        self.at = Position { block: test, index: 0 };
        self.is_repeating = true;
        for (&param, arg) in self.function[test].params.iter().zip(edge.args) {
            self.define_parameter(param, arg.as_value().expect("every argument is a value"));
        }
        self.block(test);
        self.is_repeating = false;
    }

    /// Cranelift places a branch's second target next, so that is made the one to fall into.
    pub(super) fn branch(&mut self, condition: Register, edges: &Edges) {
        if self.falls_through_if_true() {
            let opposite = self.opposite(condition);
            self.emit_branch(opposite, &edges.if_false, &edges.if_true);
        } else {
            self.emit_branch(condition, &edges.if_true, &edges.if_false);
        }
    }

    /// Code falls into a target that lies ahead, then into the one that stays in a loop, then into
    /// the first. At the bottom of a loop it is the other way round, for there it jumps to stay.
    fn falls_through_if_true(&self) -> bool {
        let from = self.at.block;
        let appeal = |edge: usize| {
            let to = self.function[from].targets[edge].block;
            let loop_depth = self.loops.as_ref().map(|loops| loops.depth(to));
            (to > from, loop_depth)
        };
        let prefers_true = appeal(0) >= appeal(1);
        prefers_true != self.is_repeating
    }

    /// A call that ends its block: the first target gets the result, the second an exception.
    fn call_and_catch(&mut self) {
        let outcome = self.call();
        let exception = outcome.exception.unwrap_or_else(|| self.word(0));
        let mut returned = self.edge(0);
        let mut threw = self.edge(1);
        if !self.b.block_params(returned.block).is_empty() {
            returned.args.push(outcome.result.into());
        }
        threw.args.push(exception.into());
        self.emit_branch(exception, &threw, &returned);
    }
}
