//! Makes a program smaller by edits that keep its types right.
//!
//! Rounds of edits, from coarse to fine, repeat until none helps. An edit can still drop a
//! declaration that is in use or unbound a recursion, so each result is first run by the reference.

use std::collections::{BTreeMap, HashSet, VecDeque};
use std::time::{Duration, Instant};

use crate::program::HOLE;
use crate::tree::{Node, Part, Role};
use crate::{Program, Setup};

/// The smallest program found within `budget` that is valid, ends, and `still_fails`.
///
/// ```
/// use std::time::Duration;
/// use fourc_testkit::{Generator, Language, reduce};
///
/// let program = Generator::new(Language::Carlos).size(10).program(3);
/// let small = reduce(&program, Duration::MAX, |p| p.source().contains("print"));
/// assert_eq!(small.source().lines().count(), 1);
/// ```
pub fn reduce(
    program: &Program,
    budget: Duration,
    mut still_fails: impl FnMut(&Program) -> bool,
) -> Program {
    reduce_unchecked(program, budget, |candidate| is_valid(candidate) && still_fails(candidate))
}

/// Like [`reduce`], for a test that refuses invalid programs itself.
pub(crate) fn reduce_unchecked(
    program: &Program,
    budget: Duration,
    mut still_fails: impl FnMut(&Program) -> bool,
) -> Program {
    let (start, mut reducer) = (Instant::now(), Reducer::new(program.clone()));
    while let Some(candidate) = reducer.propose().filter(|_| start.elapsed() < budget) {
        if still_fails(&candidate) {
            reducer.accept(candidate);
        }
    }
    reducer.best
}

pub(crate) fn is_valid(program: &Program) -> bool {
    Setup::REFERENCE.run(&program.job()).is_defined()
}

/// Replaces the nodes of some ids, or removes them.
type Edit = Vec<(u32, Option<Node>)>;

const PASSES: &[fn(&Program, &Node, &mut Vec<Edit>)] =
    &[print_alone, drop_statements, hoist, simplify, isolate, print_as_it_is];

pub(crate) struct Reducer {
    pub(crate) best: Program,
    edits: VecDeque<Edit>,
    next_pass: usize,
    /// How many passes in a row have brought nothing.
    idle_passes: usize,
    tried: HashSet<String>,
}

impl Reducer {
    pub(crate) fn new(best: Program) -> Reducer {
        Reducer {
            best,
            edits: VecDeque::new(),
            next_pass: 0,
            idle_passes: 0,
            tried: HashSet::new(),
        }
    }

    pub(crate) fn accept(&mut self, candidate: Program) {
        (self.best, self.idle_passes) = (candidate, 0);
    }

    /// The next program to try, which is smaller than the best so far.
    pub(crate) fn propose(&mut self) -> Option<Program> {
        loop {
            while let Some(edit) = self.edits.pop_front() {
                let mut tree = self.best.tree().clone();
                apply(&mut tree, &edit);
                let candidate = self.best.with_tree(tree);
                if size(&candidate) < size(&self.best)
                    && self.tried.insert(candidate.source().to_owned())
                {
                    return Some(candidate);
                }
            }
            if self.idle_passes > PASSES.len() {
                return None;
            }
            self.plan_pass();
        }
    }

    fn plan_pass(&mut self) {
        let mut tree = self.best.tree().clone();
        number(&mut tree, &mut 0);
        self.best = self.best.with_tree(tree);
        let mut edits = Vec::new();
        PASSES[self.next_pass % PASSES.len()](&self.best, self.best.tree(), &mut edits);
        self.edits = edits.into();
        self.next_pass += 1;
        self.idle_passes += 1;
    }
}

/// Fewer lines come first, then fewer names, since each keeps a declaration alive.
fn size(program: &Program) -> (usize, usize, usize) {
    let source = program.source();
    let pairs = source.as_bytes().windows(2);
    let names = pairs.filter(|pair| pair[0].is_ascii_lowercase() && pair[1].is_ascii_digit());
    (source.lines().count(), names.count(), source.len())
}

fn number(node: &mut Node, last: &mut u32) {
    *last += 1;
    node.id = *last;
    for part in &mut node.parts {
        if let Part::Child(child) = part {
            number(child, last);
        }
    }
}

fn apply(node: &mut Node, edit: &Edit) {
    node.parts.retain_mut(|part| {
        let Part::Child(child) = part else { return true };
        match edit.iter().find(|(id, _)| *id == child.id) {
            Some((_, None)) => return false,
            Some((_, Some(replacement))) => *child = replacement.clone(),
            None => apply(child, edit),
        }
        true
    });
}

fn blocks(node: &Node) -> impl Iterator<Item = &Node> {
    node.descendants().into_iter().filter(|node| node.role == Role::Block)
}

/// The blocks of which one holds the top-level statements.
fn outermost_blocks(tree: &Node) -> impl Iterator<Item = &Node> {
    tree.children().filter_map(|part| blocks(part).next())
}

/// Tries each operation on its own, on the simplest operands: a wrong one often needs no more.
fn print_alone(program: &Program, tree: &Node, edits: &mut Vec<Edit>) {
    let operations = tree.descendants().into_iter().filter_map(|node| {
        let Role::Value(_) = node.role else { return None };
        let (mut operation, simpler) = (node.clone(), simplest_operands(program, node));
        apply(&mut operation, &simpler);
        (!simpler.is_empty()).then_some(operation)
    });
    print_each(program, operations, edits);
}

/// Once few are left, tries each expression on its own, with the operands that it has.
fn print_as_it_is(program: &Program, tree: &Node, edits: &mut Vec<Edit>) {
    let mut expressions = tree.descendants();
    expressions.retain(|node| matches!(node.role, Role::Value(_)));
    if expressions.len() < 100 {
        print_each(program, expressions.into_iter().cloned(), edits);
    }
}

/// Replaces all top-level statements by one that prints an expression.
fn print_each(program: &Program, expressions: impl Iterator<Item = Node>, edits: &mut Vec<Edit>) {
    let mut seen = HashSet::new();
    for expression in expressions.filter(|it| seen.insert(it.text())) {
        let Role::Value(kind) = expression.role else { continue };
        let Some(printer) = &program.kind(kind).printer else { continue };
        let mut alone = Node::block([printer.clone()]);
        apply(&mut alone, &vec![(HOLE, Some(expression))]);
        let blocks = outermost_blocks(program.tree());
        edits.extend(blocks.map(|block| vec![(block.id, Some(alone.clone()))]));
    }
}

/// Removes runs of statements: long ones first, and later ones before what they depend on.
fn drop_statements(_: &Program, tree: &Node, edits: &mut Vec<Edit>) {
    let optional = tree.descendants().into_iter().filter(|node| node.role == Role::Optional);
    let mut singles: Vec<u32> = optional.map(|node| node.id).collect();
    let mut runs: Vec<Edit> = Vec::new();
    for block in blocks(tree) {
        let ids: Vec<u32> =
            block.children().filter(|it| it.role != Role::Step).map(|it| it.id).collect();
        let lengths = std::iter::successors(Some(ids.len()), |length| Some(length / 2));
        for run in lengths.take_while(|&length| length > 1).flat_map(|length| ids.rchunks(length)) {
            runs.push(run.iter().map(|&id| (id, None)).collect());
        }
        singles.extend(ids);
    }
    runs.sort_by_key(|run| std::cmp::Reverse(run.len()));
    singles.sort_by_key(|&id| std::cmp::Reverse(id));
    let (long, short): (Vec<Edit>, Vec<Edit>) = runs.into_iter().partition(|run| run.len() > 3);
    edits.extend(
        long.into_iter().chain(singles.into_iter().map(|id| vec![(id, None)])).chain(short),
    );
}

/// Replaces a compound statement by one of its blocks.
fn hoist(_: &Program, tree: &Node, edits: &mut Vec<Edit>) {
    for statement in blocks(tree).flat_map(Node::children).filter(|node| node.role != Role::Block) {
        for inner in blocks(statement).take(4) {
            let kept = inner.children().filter(|it| it.role != Role::Step).cloned();
            edits.push(vec![(statement.id, Some(Node::block(kept)))]);
        }
    }
}

/// Keeps one statement of a nest of blocks and functions, and nothing else.
fn isolate(_: &Program, tree: &Node, edits: &mut Vec<Edit>) {
    let statements: Vec<&Node> =
        blocks(tree).flat_map(Node::children).filter(|node| node.role != Role::Block).collect();

    for block in outermost_blocks(tree).filter(|_| statements.len() < 60) {
        edits.extend(
            statements.iter().map(|&kept| vec![(block.id, Some(Node::block([kept.clone()])))]),
        );
    }
}

/// Replaces each of the nearest expressions inside a node by the simplest of its type.
fn simplest_operands(program: &Program, node: &Node) -> Edit {
    let nearest = node.children().flat_map(|child| match child.role {
        Role::Value(kind) => vec![(child.id, Some(program.kind(kind).simplest.clone()))],
        Role::Block => Vec::new(),
        _ => simplest_operands(program, child),
    });
    nearest.collect()
}

/// Replaces expressions by the simplest of their type, or by a part of themselves.
fn simplify(program: &Program, tree: &Node, edits: &mut Vec<Edit>) {
    let to_simplest =
        |(node, kind): (&Node, usize)| (node.id, Some(program.kind(kind).simplest.clone()));
    let mut alike: BTreeMap<String, Edit> = BTreeMap::new();
    for node in tree.descendants() {
        let Role::Value(kind) = node.role else { continue };
        edits.push(vec![to_simplest((node, kind))]);
        let inner = node.descendants().into_iter().skip(1).filter(|inner| inner.role == node.role);
        edits.extend(inner.take(6).map(|inner| vec![(node.id, Some(inner.clone()))]));
        // Equal operands often matter because they are equal, so they change together.
        edits.push(simplest_operands(program, node));
        alike.entry(node.text()).or_default().push(to_simplest((node, kind)));
    }
    edits.extend(alike.into_values().filter(|edit| edit.len() > 1));
}
