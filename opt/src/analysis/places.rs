//! Which loads and stores may touch the same memory (type-based alias analysis).
//!
//! Two values may be the same object, and nothing here tries to tell. But the IR is typed and has
//! no casts, so a store to one field of one struct type changes no other field, and a store into
//! an `[i32]` changes no `[f64]`. Such a class of locations is a *place*:
//!
//! ```text
//! x = field.get .x p      reads  Point.x
//! field.set .y q, one     writes Point.y, so x is still right, even if q is p
//! field.set .x q, one     writes Point.x, so x must be loaded again, even if q is not p
//! ```

use fourc_common::ir::{BlockId, Function, GlobalId, Inst, Op, Type};

use super::{Flow, Loops};

/// How many blocks are looked back through. Past that, anything may have been written, which keeps
/// the analysis linear.
const HORIZON: usize = 64;

/// Globals get the first half of a set's bits, and the parts of objects the second.
const HALF: usize = 128;

/// How far apart the bits of two types lie. It is prime, so that they seldom fall together.
const BITS_PER_TYPE: usize = 13;

/// A set of places. Several places may share a bit, so a set can claim too much, which is safe.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Places {
    globals: u128,
    parts: u128,
}

impl Places {
    pub(crate) const NONE: Places = Places { globals: 0, parts: 0 };
    pub(crate) const ALL: Places = Places { globals: u128::MAX, parts: u128::MAX };

    pub(crate) fn global(global: GlobalId) -> Places {
        Places { globals: 1 << (global.index() % HALF), parts: 0 }
    }

    /// The elements of all arrays, or the entries of all maps, of a type.
    pub(super) fn contents(ty: Type) -> Places {
        Places::part(ty, 0)
    }

    /// The lengths of all arrays or maps of a type.
    pub(super) fn length(ty: Type) -> Places {
        Places::part(ty, 1)
    }

    /// The place that a load reads or a store writes.
    pub(super) fn named_by(function: &Function, inst: &Inst) -> Places {
        let owner = || function.type_of(inst.args[0]);
        match inst.op {
            Op::GlobalGet(global) | Op::GlobalSet(global) => Places::global(global),
            Op::FieldGet(field) | Op::FieldSet(field) => Places::part(owner(), field as usize),
            _ => Places::contents(owner()),
        }
    }

    fn part(ty: Type, part: usize) -> Places {
        Places { globals: 0, parts: 1 << ((ty.index() * BITS_PER_TYPE + part) % HALF) }
    }

    /// The union.
    pub(crate) fn with(self, other: Places) -> Places {
        Places { globals: self.globals | other.globals, parts: self.parts | other.parts }
    }

    /// Whether a place may be in both.
    pub(crate) fn meets(self, other: Places) -> bool {
        self.globals & other.globals != 0 || self.parts & other.parts != 0
    }
}

impl FromIterator<Places> for Places {
    fn from_iter<I: IntoIterator<Item = Places>>(sets: I) -> Places {
        sets.into_iter().fold(Places::NONE, Places::with)
    }
}

/// Sums up by loop what each block writes, inner loops included.
pub(crate) fn writes_by_loop(loops: &Loops, by_block: &[Places]) -> Vec<Places> {
    let mut by_loop: Vec<Places> = Vec::new();
    for current in loops.all() {
        let mut writes = Places::NONE;
        for block in &current.own_blocks {
            writes = writes.with(by_block[block.index()]);
        }
        // Inner loops come first in the list, so they are done.
        for &inner in &current.children {
            writes = writes.with(by_loop[inner]);
        }
        by_loop.push(writes);
    }
    by_loop
}

/// By block, what may be written between the end of its immediate dominator and its start.
pub(crate) fn written_on_arrival(flow: &Flow, by_block: &[Places]) -> Vec<Places> {
    let by_loop = writes_by_loop(&flow.loops, by_block);
    let mut on_arrival = vec![Places::NONE; by_block.len()];
    for &id in flow.cfg.order() {
        let mut written = Places::NONE;
        for &from in flow.cfg.predecessors(id) {
            let on_this_edge = if flow.cfg.rank(from) < flow.cfg.rank(id) {
                written_since(flow.dominators.parent(id), from, flow, by_block, &on_arrival)
            } else {
                match flow.loops.innermost(id) {
                    Some(index) if flow.dominators.dominates(id, from) => by_loop[index],
                    // It closes a cycle that is no natural loop.
                    _ => Places::ALL,
                }
            };
            written = written.with(on_this_edge);
        }
        on_arrival[id.index()] = written;
    }
    on_arrival
}

/// What may be written between the end of `dominator` and the end of `last`. That is what each
/// block writes, and what is written on arrival there, on the way up the tree from one to the other.
fn written_since(
    dominator: Option<BlockId>,
    last: BlockId,
    flow: &Flow,
    by_block: &[Places],
    on_arrival: &[Places],
) -> Places {
    let mut written = Places::NONE;
    let mut next = Some(last);
    for _ in 0..=HORIZON {
        match next {
            Some(block) if next != dominator => {
                written = written.with(by_block[block.index()]).with(on_arrival[block.index()]);
                next = flow.dominators.parent(block);
            }
            _ => return written,
        }
    }
    Places::ALL
}
