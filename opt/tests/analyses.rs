//! The analyses, each on a small function, and dominators on random graphs too.

use std::collections::BTreeSet;

use fourc_common::Source;
use fourc_common::ir::{self, Block, BlockId, Function, Module, Target, Type, Value};
use fourc_opt::analysis::*;

fn nested_loops() -> Module {
    ir::read(&Source::new("test.fir", include_str!("nested-loops.fir"))).unwrap()
}

fn block(index: usize) -> BlockId {
    BlockId::from_index(index)
}

#[test]
fn loops_nest() {
    let loops = Flow::new(&nested_loops().functions[0]).loops;
    let depths: Vec<usize> = (0..6).map(|index| loops.depth(block(index))).collect();
    assert_eq!(depths, [0, 1, 2, 2, 1, 0]);
    assert_eq!(loops.all().iter().map(|it| it.header).collect::<Vec<_>>(), [block(2), block(1)]);
    assert!(loops.contains(1, block(3)) && !loops.contains(0, block(4)));
}

#[test]
fn an_index_that_counts_up_to_a_length_is_in_bounds_and_the_next_one_is_not() {
    let module = nested_loops();
    let (function, effects) =
        (&module.functions[0], Effects::new(&module, &CallGraph::new(&module)));
    let ranges = Ranges::new(function, &Flow::new(function), &effects);
    assert!(ranges.before(block(3), 0).is_in_bounds);
    assert_eq!(ranges.before(block(3), 1).operands[0], Interval::new(0, (1 << 31) - 2));
    assert!(!ranges.before(block(3), 2).is_in_bounds);
    assert_eq!(ranges.of(function[block(1)].params[0]), Interval::new(0, 10));
}

struct Live;

impl Dataflow for Live {
    type Fact = BTreeSet<Value>;
    const DIRECTION: Direction = Direction::Backward;

    fn boundary(&self) -> Self::Fact {
        BTreeSet::new()
    }

    fn neutral(&self) -> Self::Fact {
        BTreeSet::new()
    }

    fn merge(&self, into: &mut Self::Fact, from: &Self::Fact) {
        into.extend(from);
    }

    fn transfer(&self, function: &Function, block: BlockId, live: &mut Self::Fact) {
        live.extend(function[block].uses());
        function[block].definitions().for_each(|value| _ = live.remove(&value));
    }
}

#[test]
fn liveness_agrees_with_the_textbook_data_flow_problem() {
    let function = &nested_loops().functions[0];
    let cfg = Cfg::new(function);
    let liveness = Liveness::new(function, &cfg, |_| true);
    for (id, (out, into)) in function.block_ids().zip(Live.solve(function, &cfg)) {
        assert_eq!(liveness.live_out(id), Vec::from_iter(out));
        assert_eq!(liveness.live_in(id), Vec::from_iter(into));
    }
    assert!(liveness.live_in(block(4)).contains(&Value::from_index(0)));
}

#[test]
fn a_block_dominates_what_cannot_be_reached_without_it() {
    let mut state = 7_u64;
    let mut random = |bound: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % bound
    };
    for _ in 0..500 {
        let mut function = Function::new("f", &[], Type::UNIT);
        function.blocks.resize(12, Block::default());
        for it in &mut function.blocks {
            it.targets =
                (0..1 + random(2)).map(|_| Target::new(block(1 + random(11)), &[])).collect();
        }
        let cfg = Cfg::new(&function);
        let dominators = Dominators::new(&function, &cfg);
        for &removed in cfg.order() {
            let mut cut = function.clone();
            cut[removed].targets.clear();
            let without = Cfg::new(&cut);
            for &other in cfg.order() {
                let expected = other == removed || without.rank(other).is_none();
                assert_eq!(dominators.dominates(removed, other), expected);
            }
        }
    }
}
