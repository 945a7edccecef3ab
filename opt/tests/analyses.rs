//! The analyses, each on a small function, or against its definition on random graphs.

use std::collections::BTreeSet;

use fourc_common::Source;
use fourc_common::ir::{self, Block, BlockId, FuncId, Function, Module, Op, Target, Type, Value};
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
fn a_values_range_holds_everywhere() {
    let module = nested_loops();
    let function = &module.functions[0];
    let effects = Effects::new(&module, &CallGraph::new(&module));
    let ranges = Ranges::new(function, &Flow::new(function), &effects);
    assert_eq!(ranges.of(function[block(1)].params[0]), Interval::new(0, 10));
}

fn calls() -> Module {
    ir::read(&Source::new("test.fir", include_str!("calls.fir"))).unwrap_or_else(|e| panic!("{e}"))
}

/// The names of the functions of which something holds.
fn names(module: &Module, holds: impl Fn(FuncId) -> bool) -> String {
    let chosen = module.function_ids().filter(|&id| holds(id));
    chosen.map(|id| &*module[id].name).collect::<Vec<_>>().join(" ")
}

#[test]
fn recursion_is_found_through_other_functions_and_through_closures() {
    let module = calls();
    let graph = CallGraph::new(&module);
    assert_eq!(
        names(&module, |id| graph.is_recursive(id)),
        "itself ping pong constant bound adapted"
    );
}

#[test]
fn heat_spreads_from_loops_and_recursion_to_callees() {
    let module = calls();
    let graph = CallGraph::new(&module);
    assert_eq!(names(&module, |id| !graph.is_hot(id)), "leaf make_closures apply resize main");
    assert_eq!(names(&module, |id| !graph.repays_tuning(id)), "leaf make_closures apply resize");
}

#[test]
fn an_exception_spreads_to_every_caller() {
    let module = calls();
    let effects = Effects::new(&module, &CallGraph::new(&module));
    let throwing = names(&module, |id| effects.may_throw(Op::Call(id)));
    assert_eq!(throwing, "ping pong raise constant bound adapted apply");
    assert!(effects.may_throw(Op::CallClosure));
}

#[test]
fn a_type_is_resized_if_any_instruction_adds_or_removes() {
    let module = calls();
    let effects = Effects::new(&module, &CallGraph::new(&module));
    let resize = module.functions.iter().find(|function| &*function.name == "resize").unwrap();
    let answers: Vec<bool> = resize.params[..5].iter().map(|&ty| effects.may_resize(ty)).collect();
    assert_eq!(answers, [true, true, false, true, true]);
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
        for value in function[block].definitions() {
            live.remove(&value);
        }
    }
}

/// Functions with random jumps and no instructions. Most have cycles with several entrances.
fn random_graphs() -> impl Iterator<Item = Function> {
    const BLOCKS: usize = 12;
    let mut random = fastrand::Rng::with_seed(7);
    (0..500).map(move |_| {
        let mut function = Function::new("f", &[], Type::UNIT);
        function.blocks.resize(BLOCKS, Block::default());
        for from in &mut function.blocks {
            for _ in 0..random.usize(1..=2) {
                from.targets.push(Target::new(block(random.usize(1..BLOCKS)), &[]));
            }
        }
        function
    })
}

/// Gives each block a value, and a use of the value of some block that dominates it.
fn add_values(function: &mut Function, cfg: &Cfg, random: &mut fastrand::Rng) {
    let dominators = Dominators::new(function, cfg);
    for (position, &user) in cfg.order().iter().enumerate() {
        let own = function.new_value(Type::I32);
        function[user].params.push(own);
        let earlier = cfg.order()[..=position].iter();
        let homes: Vec<_> = earlier.filter(|&&home| dominators.dominates(home, user)).collect();
        let used = function[*homes[random.usize(..homes.len())]].params[0];
        function[user].end.args.push(used);
    }
}

#[test]
fn liveness_agrees_with_the_textbook_data_flow_problem() {
    let mut random = fastrand::Rng::with_seed(7);
    for mut function in random_graphs() {
        let cfg = Cfg::new(&function);
        add_values(&mut function, &cfg, &mut random);
        let liveness = Liveness::new(&function, &cfg, |_| true);
        for (id, (out, into)) in function.block_ids().zip(Live.solve(&function, &cfg)) {
            assert_eq!(liveness.live_out(id), Vec::from_iter(out));
            assert_eq!(liveness.live_in(id), Vec::from_iter(into));
        }
    }
}

#[test]
fn a_block_dominates_what_cannot_be_reached_without_it() {
    for function in random_graphs() {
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
