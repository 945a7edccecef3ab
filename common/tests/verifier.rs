//! Each rule of the verifier refuses a module that breaks only that rule, and the dominator tree
//! that it relies on agrees with the definition of dominance.

use fourc_common::ir::{
    self, Block, BlockId, Cfg, Dominators, FuncId, Function, InlinedCall, Module, Op, Target,
    TextId, Type, Value,
};
use fourc_common::{Source, Span};

#[test]
fn wrong_declarations_are_refused() {
    let cases = [
        ("global @g: {f64: i32}", "`f64` cannot be the key of a map"),
        ("global @g: any", "has no zero value"),
        ("enum %E {}", "has no member"),
        ("struct %S {a: i32, a: i32}", "field `a` stands twice"),
        ("entry @f func @f(n: i32) {\nb:\nreturn\n}", "takes nothing and returns `unit`"),
        ("func @f() {}", "it has no block"),
    ];
    for (declaration, expected) in cases {
        assert_refused(&format!("{declaration} func @main() {{\nb:\nreturn\n}}"), expected);
    }
}

#[test]
fn wrong_control_flow_is_refused() {
    // A `|` stands for a line break.
    let cases = [
        ("print yes", "a block must end in"),
        ("jump -> start", "nothing may jump to the first block"),
        ("branch yes -> a|a:|return", "it needs 2 targets, not 1"),
        ("return yes", "it takes 0 operands, not 1"),
        ("jump -> a(yes)|a:|return", "its first target takes 0 arguments, not 1"),
        ("branch yes -> a, b(yes)|a:|return|b(n: i32):|return", "its second target needs `i32`"),
        ("x: unit = call @main -> a, b|a:|return|b:|return", "defines no value"),
        ("call @main -> a, b|a:|return|b:|return", "its second target takes 0 arguments, not 1"),
        ("call @main -> a(yes), b|a(x: bool):|return|b(e: exception):|return", "no arguments"),
        (
            "branch yes -> a, b|a:|x: bool = not yes|jump -> b|b:|print x|return",
            "not defined on every path",
        ),
        ("not yes|return", "it needs a result"),
        ("x: unit = print yes|return", "it gives no result"),
    ];
    for (lines, expected) in cases {
        let body = format!("start:|yes: bool = const true|{lines}").replace('|', "\n");
        assert_refused(&format!("func @main() {{\n{body}\n}}"), expected);
    }
}

fn assert_refused(text: &str, expected: &str) {
    let source = Source::new("test.fir", format!("fourc-ir 1\n{text}"));
    let message = ir::read(&source).expect_err(text).to_string();
    assert!(message.contains(expected), "{text}\n{message}");
}

/// Neither form can spell these faults, but a pass can make them.
#[test]
fn ids_that_lead_nowhere_are_refused() {
    type Damage = fn(&mut Function);
    const FAR: usize = 99;
    let cases: [(Damage, &str); 10] = [
        (|f| f.blocks[0].body[0].op = Op::Text(TextId::from_index(FAR)), "the module lacks"),
        (|f| f.blocks[0].body[0].op = Op::Call(FuncId::from_index(FAR)), "the module lacks"),
        (|f| f.blocks[0].body[0].result = Some(Value::from_index(FAR)), "another function"),
        (|f| f.blocks[0].body[1].result = Some(Value::from_index(0)), "is defined twice"),
        (|f| f.blocks[0].body[1].args[0] = Value::from_index(FAR), "is never defined"),
        (|f| f.blocks[0].targets[0].block = BlockId::from_index(FAR), "its target is no block"),
        (
            |f| f.blocks[0].end.origin.span = Span::new(Default::default(), 0, 9999),
            "outside its file",
        ),
        (|f| f.blocks[0].end.origin.inlined = Some(0), "not declared above it"),
        (inline_into_itself, "not declared above it"),
        (|f| f.result = Type::from_index(FAR), "belongs to another module"),
    ];
    let text = "fourc-ir 1 func @main() {\na:\nx: i32 = const 1\nprint x\njump -> b\nb:\nreturn\n}";
    let sound: Module = ir::read(&Source::new("test.fir", text)).unwrap();
    for (damage, expected) in cases {
        let mut module = sound.clone();
        damage(&mut module.functions[0]);
        let message = ir::verify(&module).expect_err(expected).to_string();
        assert!(message.contains(expected), "{message}");
    }
}

fn inline_into_itself(function: &mut Function) {
    let mut origin = function.blocks[0].end.origin;
    origin.inlined = Some(0);
    function.inlined.push(InlinedCall::new(None, origin));
}

/// A function of `count` blocks, whose two targets each are the digits of `graph` in base `count`.
/// Nothing may lead to the entry, so a 0 stands for no edge.
fn function_with_edges(count: usize, mut graph: usize) -> Function {
    let mut function = Function::new("f", &[], Type::UNIT);
    function.blocks.resize(count, Block::default());
    for block in &mut function.blocks {
        for _ in 0..2 {
            let target = graph % count;
            graph /= count;
            if target != 0 {
                block.targets.push(Target::new(BlockId::from_index(target), &[]));
            }
        }
    }
    function
}

/// By block, whether a path from the entry reaches it without passing through `avoided`.
fn reached_without(function: &Function, avoided: Option<BlockId>) -> Vec<bool> {
    let mut is_reached = vec![false; function.blocks.len()];
    let mut pending = vec![BlockId::ENTRY];
    while let Some(block) = pending.pop() {
        if Some(block) != avoided && !is_reached[block.index()] {
            is_reached[block.index()] = true;
            pending.extend(function[block].successors());
        }
    }
    is_reached
}

#[test]
fn a_block_dominates_exactly_those_that_cannot_be_reached_without_it() {
    // Graphs of five blocks, spread evenly over all that there are.
    const BLOCKS: usize = 5;
    const STRIDE: usize = 499;
    for graph in (0..BLOCKS.pow(2 * BLOCKS as u32)).step_by(STRIDE) {
        let function = function_with_edges(BLOCKS, graph);
        let tree = Dominators::new(&function, &Cfg::new(&function));
        let is_reachable = reached_without(&function, None);
        for dominator in function.block_ids() {
            let has_way_round = reached_without(&function, Some(dominator));
            for block in function.block_ids() {
                let expected = is_reachable[block.index()] && !has_way_round[block.index()];
                assert_eq!(tree.dominates(dominator, block), expected, "graph {graph}");
            }
        }
    }
}
