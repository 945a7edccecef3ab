//! Finds chains of tests of one value against constants, which can be one jump through a table.
//!
//! The IR has no `switch`, and some of our languages have none either. So what a program means by
//! one is found again here:
//!
//! ```text
//! if op == 3 { a } else if op == 4 { b } else if op == 6 { c } else { d }
//!                                                       =>    goto [a, b, d, c][op - 3], or d
//! ```

use fourc_common::ir::{Block, BlockId, Cfg, Function, Op, Type, Value};
use fourc_opt::analysis::Interval;
use rustc_hash::{FxHashMap, FxHashSet};

/// A shorter chain is as quick as a table.
const FEWEST_CASES: usize = 6;
/// A table may have this many entries for each case.
const SPARSEST: i128 = 16;

/// A block that ends by testing `subject == number`.
#[derive(Clone, Copy)]
pub(super) struct Case {
    pub(super) block: BlockId,
    pub(super) subject: Value,
    pub(super) number: i128,
    /// The target that is taken if the two are equal.
    pub(super) edge: usize,
}

impl Case {
    pub(super) fn other_edge(self) -> usize {
        1 - self.edge
    }
}

/// The cases, in the order in which they are tested.
pub(super) struct Switch {
    pub(super) cases: Vec<Case>,
    pub(super) least: i128,
    pub(super) greatest: i128,
}

#[derive(Default)]
pub(super) struct Switches {
    /// By the block of the first case.
    pub(super) by_block: FxHashMap<BlockId, Switch>,
    /// The blocks of the other cases, which need no code.
    pub(super) absorbed: FxHashSet<BlockId>,
}

struct Finder<'a> {
    function: &'a Function,
    cfg: &'a Cfg,
    use_counts: &'a [u32],
    constants: FxHashMap<Value, u64>,
}

impl Switches {
    pub(super) fn new(function: &Function, cfg: &Cfg, use_counts: &[u32]) -> Switches {
        let mut switches = Switches::default();
        if function.blocks.len() <= FEWEST_CASES {
            return switches;
        }
        let mut finder = Finder { function, cfg, use_counts, constants: FxHashMap::default() };
        for inst in function.insts() {
            if let (Op::Const(bits), Some(result)) = (inst.op, inst.result) {
                finder.constants.insert(result, bits);
            }
        }
        let mut seen = FxHashSet::default();
        for &block in cfg.order() {
            if seen.contains(&block) {
                continue;
            }
            let cases = finder.chain(block);
            seen.extend(cases.iter().map(|case| case.block));
            if let Some(switch) = worth_a_table(cases) {
                switches.absorbed.extend(switch.cases[1..].iter().map(|case| case.block));
                switches.by_block.insert(block, switch);
            }
        }
        switches
    }
}

fn worth_a_table(cases: Vec<Case>) -> Option<Switch> {
    let least = cases.iter().map(|case| case.number).min()?;
    let greatest = cases.iter().map(|case| case.number).max()?;
    let is_dense = greatest - least < SPARSEST * cases.len() as i128;
    if cases.len() >= FEWEST_CASES && is_dense {
        Some(Switch { cases, least, greatest })
    } else {
        None
    }
}

impl Finder<'_> {
    fn chain(&self, first: BlockId) -> Vec<Case> {
        let mut cases = Vec::new();
        let mut next = self.case(first);
        while let Some(case) = next {
            cases.push(case);
            let block = self.function[case.block].targets[case.other_edge()].block;
            let is_only_a_test =
                self.cfg.predecessors(block).len() == 1 && only_tests(&self.function[block]);
            next = self.case(block).filter(|it| is_only_a_test && it.subject == case.subject);
        }
        cases
    }

    fn case(&self, id: BlockId) -> Option<Case> {
        let block = &self.function[id];
        let test = block.body.last()?;
        let edge = match (test.op, block.end.op) {
            (Op::Eq, Op::Branch) => 0,
            (Op::Ne, Op::Branch) => 1,
            _ => return None,
        };
        let condition = block.end.args[0];
        if test.result != Some(condition) || self.use_counts[condition.index()] > 1 {
            return None;
        }
        let (subject, bits) = match self.constants.get(&test.args[1]) {
            Some(&bits) => (test.args[0], bits),
            None => (test.args[1], *self.constants.get(&test.args[0])?),
        };
        let ty = self.function.type_of(subject);
        if ty.is_float() {
            return None;
        }
        // The bits of a `char` or of an enum's member are its number.
        let number = Interval::of_constant(if ty.is_integer() { ty } else { Type::U32 }, bits);
        let number = number.constant().filter(|&number| i32::try_from(number).is_ok())?;
        Some(Case { block: id, subject, number, edge })
    }
}

/// Whether a block does nothing before its last instruction.
fn only_tests(block: &Block) -> bool {
    let mut before = block.body.iter().rev().skip(1);
    block.params.is_empty() && before.all(|inst| matches!(inst.op, Op::Const(_)))
}
