//! Makes a failing program smaller (test-case reduction, by hierarchical delta debugging).
//!
//! A hundred generated lines hide the one that matters. The reducer tries an edit, keeps it if the
//! program got smaller and still fails, and goes on until no edit helps. If `<=` is compiled wrongly:
//!
//! ```text
//! let v1 = 7;                           let v1 = 7;
//! let v2 = "ab";                   =>   print(v1 <= 7);      =>    print(0 <= 0);
//! if v1 > 0 { print(v1 <= 7); }
//! ```
//!
//! Cutting text would nearly always break the program, so edits work on the generator's tree, and
//! keep types right. An edit can still drop a declaration that is in use or unbound a recursion, so
//! each result is first run by the reference. The *passes* in `passes.rs` propose the edits, and
//! take turns.

mod passes;

use std::collections::{HashSet, VecDeque};
use std::time::{Duration, Instant};

use self::passes::PASSES;
use crate::tree::{Node, Part};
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
    let start = Instant::now();
    let mut reducer = Reducer::new(program.clone());
    while let Some(candidate) = reducer.propose()
        && start.elapsed() < budget
    {
        if still_fails(&candidate) {
            reducer.accept(candidate);
        }
    }
    reducer.best
}

pub(crate) fn is_valid(program: &Program) -> bool {
    Setup::REFERENCE.run(&program.job()).is_defined()
}

/// Changes that are tried together.
type Edit = Vec<Change>;

/// Puts something else, or nothing, in place of one node.
struct Change {
    id: u32,
    replacement: Option<Node>,
}

impl Change {
    fn replace(node: &Node, replacement: Node) -> Change {
        Change { id: node.id, replacement: Some(replacement) }
    }

    fn remove(node: &Node) -> Change {
        Change { id: node.id, replacement: None }
    }
}

pub(crate) struct Reducer {
    pub(crate) best: Program,
    /// What is left of the current pass. An edit whose nodes are gone changes nothing.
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
        self.best = candidate;
        self.idle_passes = 0;
    }

    /// The next program to try, which is smaller than the best so far.
    pub(crate) fn propose(&mut self) -> Option<Program> {
        loop {
            while let Some(edit) = self.edits.pop_front() {
                let mut tree = self.best.tree().clone();
                apply(&mut tree, &edit);
                let candidate = self.best.with_tree(tree);
                let is_smaller = Size::of(&candidate) < Size::of(&self.best);
                if is_smaller && self.tried.insert(candidate.source().to_owned()) {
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
        let pass = PASSES[self.next_pass % PASSES.len()];
        self.edits = pass(&self.best).into();
        self.next_pass += 1;
        self.idle_passes += 1;
    }
}

/// Sizes compare by their first field first. Names count, since each keeps a declaration alive.
#[derive(PartialEq, PartialOrd)]
struct Size {
    lines: usize,
    names: usize,
    bytes: usize,
}

impl Size {
    fn of(program: &Program) -> Size {
        let source = program.source();
        // Generated names look like `v12`.
        let pairs = source.as_bytes().windows(2);
        let names = pairs.filter(|pair| pair[0].is_ascii_lowercase() && pair[1].is_ascii_digit());
        Size { lines: source.lines().count(), names: names.count(), bytes: source.len() }
    }
}

/// Gives each node an id, parents first.
fn number(node: &mut Node, last: &mut u32) {
    *last += 1;
    node.id = *last;
    for part in &mut node.parts {
        if let Part::Child(child) = part {
            number(child, last);
        }
    }
}

fn apply(node: &mut Node, edit: &[Change]) {
    node.parts.retain_mut(|part| {
        let Part::Child(child) = part else { return true };
        match edit.iter().find(|change| change.id == child.id) {
            Some(Change { replacement: None, .. }) => return false,
            Some(Change { replacement: Some(new), .. }) => *child = new.clone(),
            None => apply(child, edit),
        }
        true
    });
}
