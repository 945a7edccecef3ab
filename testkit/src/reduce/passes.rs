//! The ways to make a program smaller. Each pass lists edits, the most promising first.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};

use super::{Change, Edit, apply};
use crate::Program;
use crate::program::HOLE;
use crate::tree::{Node, Role};

/// Those that can remove the most come first, since each try costs a run of the compiler.
pub(super) const PASSES: &[fn(&Program) -> Vec<Edit>] =
    &[print_alone, drop_statements, hoist, simplify, isolate, print_as_it_is];

/// A run of no more statements than this is tried only after the single ones.
const SHORT_RUN: usize = 3;
/// How many of a statement's blocks, and of an expression's parts, are tried in its place.
const MOST_INNER_BLOCKS: usize = 4;
const MOST_INNER_EXPRESSIONS: usize = 6;
/// The passes that try each expression or statement alone wait until fewer than this are left.
const FEW_EXPRESSIONS: usize = 100;
const FEW_STATEMENTS: usize = 60;

/// Tries each operation on its own, on the simplest operands: a wrong one often needs no more.
fn print_alone(program: &Program) -> Vec<Edit> {
    let mut operations = Vec::new();
    for expression in expressions(program.tree()) {
        let simpler = simplest_operands(program, expression);
        if !simpler.is_empty() {
            let mut operation = expression.clone();
            apply(&mut operation, &simpler);
            operations.push(operation);
        }
    }
    print_each(program, operations)
}

/// Tries each expression on its own, with the operands that it has.
fn print_as_it_is(program: &Program) -> Vec<Edit> {
    let expressions = expressions(program.tree());
    if expressions.len() >= FEW_EXPRESSIONS {
        return Vec::new();
    }
    print_each(program, expressions.into_iter().cloned().collect())
}

/// Replaces all top-level statements by one that prints an expression.
fn print_each(program: &Program, expressions: Vec<Node>) -> Vec<Edit> {
    let mut edits = Vec::new();
    let mut seen = HashSet::new();
    for expression in expressions {
        if seen.insert(expression.text())
            && let Role::Value(kind) = expression.role
            && let Some(printer) = &program.kind(kind).printer
        {
            let mut alone = Node::block([printer.clone()]);
            apply(&mut alone, &[Change { id: HOLE, replacement: Some(expression) }]);
            for block in outermost_blocks(program.tree()) {
                edits.push(vec![Change::replace(block, alone.clone())]);
            }
        }
    }
    edits
}

/// Removes all of a block, then its halves, its quarters and so on, and then single statements
/// and optional parts. Later ones go before what they depend on.
fn drop_statements(program: &Program) -> Vec<Edit> {
    let mut singles: Vec<&Node> = program.tree().with_role(Role::Optional).collect();
    let mut runs: Vec<Edit> = Vec::new();
    for block in program.tree().with_role(Role::Block) {
        let statements: Vec<&Node> = without_step(block).collect();
        let mut length = statements.len();
        while length > 1 {
            for run in statements.rchunks(length) {
                runs.push(run.iter().map(|statement| Change::remove(statement)).collect());
            }
            length /= 2;
        }
        singles.extend(statements);
    }
    runs.sort_by_key(|run| Reverse(run.len()));
    singles.sort_by_key(|node| Reverse(node.id));

    let short_runs = runs.split_off(runs.partition_point(|run| run.len() > SHORT_RUN));
    let mut edits = runs;
    edits.extend(singles.into_iter().map(|node| vec![Change::remove(node)]));
    edits.extend(short_runs);
    edits
}

/// Replaces a compound statement by one of its blocks.
fn hoist(program: &Program) -> Vec<Edit> {
    let mut edits = Vec::new();
    for statement in statements(program.tree()) {
        for inner in statement.with_role(Role::Block).take(MOST_INNER_BLOCKS) {
            let kept = Node::block(without_step(inner).cloned());
            edits.push(vec![Change::replace(statement, kept)]);
        }
    }
    edits
}

/// Keeps one statement of a nest of blocks and functions, and nothing else.
fn isolate(program: &Program) -> Vec<Edit> {
    let statements = statements(program.tree());
    if statements.len() >= FEW_STATEMENTS {
        return Vec::new();
    }
    let mut edits = Vec::new();
    for block in outermost_blocks(program.tree()) {
        for &kept in &statements {
            edits.push(vec![Change::replace(block, Node::block([kept.clone()]))]);
        }
    }
    edits
}

/// Replaces expressions by the simplest of their type, or by a part of themselves.
fn simplify(program: &Program) -> Vec<Edit> {
    let mut edits = Vec::new();
    let mut alike: BTreeMap<String, Edit> = BTreeMap::new();
    for node in program.tree().descendants() {
        let Role::Value(kind) = node.role else { continue };
        let to_simplest = || Change::replace(node, program.kind(kind).simplest.clone());
        edits.push(vec![to_simplest()]);
        // The first of its own kind is itself.
        for part in node.with_role(node.role).skip(1).take(MOST_INNER_EXPRESSIONS) {
            edits.push(vec![Change::replace(node, part.clone())]);
        }
        // Equal operands often matter because they are equal, so they change together.
        edits.push(simplest_operands(program, node));
        alike.entry(node.text()).or_default().push(to_simplest());
    }
    edits.extend(alike.into_values().filter(|edit| edit.len() > 1));
    edits
}

/// Replaces each of the nearest expressions inside a node by the simplest of its type.
fn simplest_operands(program: &Program, node: &Node) -> Edit {
    let mut edit = Vec::new();
    for child in node.children() {
        match child.role {
            Role::Value(kind) => {
                edit.push(Change::replace(child, program.kind(kind).simplest.clone()));
            }
            Role::Block => {}
            _ => edit.extend(simplest_operands(program, child)),
        }
    }
    edit
}

fn expressions(tree: &Node) -> Vec<&Node> {
    let mut nodes = tree.descendants();
    nodes.retain(|node| matches!(node.role, Role::Value(_)));
    nodes
}

fn statements(tree: &Node) -> Vec<&Node> {
    let in_blocks = tree.with_role(Role::Block).flat_map(Node::children);
    in_blocks.filter(|node| node.role != Role::Block).collect()
}

/// A block's statements, less the one that brings its loop to an end.
fn without_step(block: &Node) -> impl Iterator<Item = &Node> {
    block.children().filter(|statement| statement.role != Role::Step)
}

/// The blocks of which one holds the top-level statements.
fn outermost_blocks(tree: &Node) -> impl Iterator<Item = &Node> {
    tree.children().filter_map(|part| part.with_role(Role::Block).next())
}
