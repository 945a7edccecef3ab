//! Blocks and jumps, and the order in which the code comes out.

use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::{self as clif, BlockArg, InstBuilder, InstructionData};
use fourc_common::ir::{BlockId, Cfg, Function, Op, Type};
use fourc_opt::analysis::Loops;
use smallvec::SmallVec;

use super::super::frames::Task;
use super::{Lowering, Register};

/// Both ways out of a branch, with their arguments.
pub(super) type Edges = [(clif::Block, SmallVec<[BlockArg; 4]>); 2];

const LONGEST_TEST: usize = 8;

/// By block, whether it is the short test at the top of an inner loop. Such a test is repeated at
/// the bottom, so that a turn takes one jump instead of two.
pub(super) fn loop_tests(function: &Function, loops: Option<&Loops>) -> Vec<bool> {
    let mut is_test = vec![false; function.blocks.len()];
    for (index, it) in loops.iter().flat_map(|loops| loops.all()).enumerate() {
        let header = &function[it.header];
        let leaves = |next| loops.is_some_and(|loops| !loops.contains(index, next));
        is_test[it.header.index()] = it.children.is_empty()
            && header.end.op == Op::Branch
            && header.body.len() <= LONGEST_TEST
            && header.successors().any(leaves);
    }
    is_test
}

impl Lowering<'_> {
    pub(super) fn body(&mut self, cfg: &Cfg) {
        let function = self.function;
        for &id in &cfg.order()[1..] {
            for &param in &function[id].params {
                let register = self.plan.register(function.type_of(param));
                self.b.append_block_param(self.blocks[id.index()], register);
            }
        }
        self.block(BlockId::ENTRY);
        for &id in &cfg.order()[1..] {
            self.start_block(id, cfg);
            self.block(id);
        }
    }

    fn start_block(&mut self, id: BlockId, cfg: &Cfg) {
        let (block, target) = (&self.function[id], self.blocks[id.index()]);
        self.b.switch_to_block(target);
        let is_complete =
            cfg.predecessors(id).iter().all(|&it| it < id && !self.is_loop_test[it.index()]);
        if is_complete {
            self.b.seal_block(target);
        }
        if !is_complete || cfg.predecessors(id) != [self.at.0] {
            self.loaded.clear();
        }
        let handles = block.params.iter().any(|&it| self.function.type_of(it) == Type::EXCEPTION);
        if handles || matches!(block.end.op, Op::Fail(_) | Op::Throw | Op::Exit) {
            self.b.set_cold_block(target);
        }
        self.at = (id, 0);
        for (index, &param) in block.params.iter().enumerate() {
            self.define(param, self.b.block_params(target)[index]);
        }
    }

    fn block(&mut self, id: BlockId) {
        let block = &self.function[id];
        // A comparison that only the branch uses can jump straight to the targets.
        let is_fused = block.end.op == Op::Branch
            && self.use_counts[block.end.args[0].index()] == 1
            && block.body.last().is_some_and(|last| {
                last.result == Some(block.end.args[0]) && last.op.compare(0, 0).is_some()
            });
        for (index, inst) in block.body.iter().enumerate() {
            self.go_to(id, index, inst);
            if is_fused && index + 1 == block.body.len() {
                self.load_held();
                let edges = self.edges();
                return self.compare_and_branch(&edges);
            }
            self.instruction();
        }
        self.go_to(id, block.body.len(), &block.end);
        self.load_held();
        self.terminator();
    }

    fn edge(&mut self, index: usize) -> (clif::Block, SmallVec<[BlockArg; 4]>) {
        let target = &self.function[self.at.0].targets[index];
        (
            self.blocks[target.block.index()],
            target.args.iter().map(|&arg| self.get(arg).into()).collect(),
        )
    }

    fn edges(&mut self) -> Edges {
        [0, 1].map(|index| self.edge(index))
    }

    fn jump(&mut self) {
        let (from, to) = (self.at.0, self.function[self.at.0].targets[0].block);
        let (block, args) = self.edge(0);
        if to > from || !self.is_loop_test[to.index()] {
            self.b.ins().jump(block, &args);
            return;
        }
        (self.at, self.is_repeating) = ((to, 0), true);
        for (&param, arg) in self.function[to].params.iter().zip(args) {
            self.define(param, arg.as_value().expect("every argument is a value"));
        }
        self.block(to);
        self.is_repeating = false;
    }

    /// Cranelift places a branch's second target next, so that is made the one to fall into: the
    /// one that stays in a loop, or else the first. At the bottom of a loop it is the way out.
    pub(super) fn branch(&mut self, condition: Register, [yes, no]: &Edges) {
        let (from, targets) = (self.at.0, &self.function[self.at.0].targets);
        let liking = |to: BlockId| (to > from, self.loops.as_ref().map(|loops| loops.depth(to)));
        if (liking(targets[0].block) >= liking(targets[1].block)) == self.is_repeating {
            self.b.ins().brif(condition, yes.0, &yes.1, no.0, &no.1);
            return;
        }
        let opposite = self.opposite(condition);
        self.b.ins().brif(opposite, no.0, &no.1, yes.0, &yes.1);
    }

    pub(super) fn opposite(&mut self, condition: Register) -> Register {
        let graph = &self.b.func.dfg;
        match graph.value_def(condition).inst().map(|inst| graph.insts[inst]) {
            Some(InstructionData::IntCompare { args: [a, b], cond, .. }) => {
                self.b.ins().icmp(cond.complement(), a, b)
            }
            Some(InstructionData::FloatCompare { args: [a, b], cond, .. })
                if cfg!(target_arch = "x86_64") =>
            {
                self.b.ins().fcmp(cond.complement(), a, b)
            }
            _ => self.test(IntCC::Equal, condition, 0),
        }
    }

    fn terminator(&mut self) {
        match self.inst.op {
            Op::Jump => self.jump(),
            Op::Branch => {
                let ([condition], edges) = (self.operands(), self.edges());
                self.branch(condition, &edges);
            }
            Op::Return => {
                let result = self.inst.args.first().map(|&result| self.get(result));
                self.leave(result, None);
            }
            Op::Throw => {
                let [exception] = self.operands();
                self.leave(None, Some(exception));
            }
            Op::Exit => {
                let args = self.operands::<1>();
                self.last_call(Task::Exit, &args);
            }
            Op::Fail(_) => {
                let args = self.operands::<1>();
                self.last_call(self.own_task(), &args);
            }
            _ => {
                let (result, exception) = self.call();
                let exception = exception.unwrap_or_else(|| self.word(0));
                let [mut returned, mut threw] = self.edges();
                returned
                    .1
                    .extend((!self.b.block_params(returned.0).is_empty()).then_some(result.into()));
                threw.1.push(exception.into());
                self.b.ins().brif(exception, threw.0, &threw.1, returned.0, &returned.1);
            }
        }
    }
}
