//! The questions that have been answered, and whether an answer still holds.
//!
//! An answer holds in the blocks that its own block dominates. If it was read from memory, nothing
//! may have written that place since. So the table keeps a list of the writes on the way from the
//! entry to the point that the walk has reached, and each answer remembers how long that list was:
//!
//! ```text
//!                       writes
//! x = p.n               []             the answer x is entered at length 0
//! a[i] = y              [a[]]
//! if c { q.n = z }
//! join:                 [a[], .n]      entering `join` adds what either arm may have written
//! w = p.n                              `.n` is in the list from 0 on, so x is stale
//! ```

use fourc_common::ir::{Args, BlockId, Function, Op, Type, Value};
use rustc_hash::FxHashMap;

use crate::analysis::{Effects, Flow, Places, written_on_arrival};

/// How many writes are looked through. Past that, anything may have been written,
/// which keeps the pass linear.
const HORIZON: usize = 64;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Question {
    op: Op,
    /// Tells `const 1` as an `i32` from `const 1` as a `u8`.
    result_type: Type,
    args: Args,
}

impl Question {
    pub(super) fn new(op: Op, result_type: Type, args: &[Value]) -> Question {
        let mut args = Args::from(args);
        // `a + b` and `b + a` are one question.
        if matches!(op, Op::Add | Op::Mul | Op::And | Op::Or | Op::Xor | Op::Eq | Op::Ne) {
            args.sort_unstable();
        }
        Question { op, result_type, args }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Answer {
    Value(Value),
    Truth(bool),
}

struct Entry {
    answer: Answer,
    block: BlockId,
    writes_before: usize,
}

struct Write {
    block: BlockId,
    places: Places,
}

pub(super) struct Table<'a> {
    flow: &'a Flow,
    /// By block, what may be written between the end of its immediate dominator and its start.
    written_on_arrival: Vec<Places>,
    entries: FxHashMap<Question, Entry>,
    writes: Vec<Write>,
    /// The block that the walk has reached.
    block: BlockId,
}

impl<'a> Table<'a> {
    pub(super) fn new(function: &Function, flow: &'a Flow, effects: &Effects) -> Self {
        Table {
            flow,
            written_on_arrival: written_on_arrival(flow, &effects.writes_by_block(function)),
            entries: FxHashMap::default(),
            writes: Vec::new(),
            block: BlockId::ENTRY,
        }
    }

    /// Moves on to the next block in a walk down the dominator tree.
    pub(super) fn enter(&mut self, block: BlockId) {
        self.block = block;
        while let Some(last) = self.writes.last()
            && !self.flow.dominators.dominates(last.block, block)
        {
            self.writes.pop();
        }
        self.note_write(self.written_on_arrival[block.index()]);
    }

    pub(super) fn note_write(&mut self, places: Places) {
        if places != Places::NONE {
            self.writes.push(Write { block: self.block, places });
        }
    }

    pub(super) fn insert(&mut self, question: Question, answer: Answer) {
        let entry = Entry { answer, block: self.block, writes_before: self.writes.len() };
        self.entries.insert(question, entry);
    }

    /// The answer to a question that reads these places, if one holds here.
    pub(super) fn find(&self, question: &Question, reads: Places) -> Option<Answer> {
        let entry = self.entries.get(question)?;
        if !self.flow.dominators.dominates(entry.block, self.block) {
            return None;
        }
        if reads != Places::NONE && self.may_have_written(reads, entry) {
            return None;
        }
        Some(entry.answer)
    }

    fn may_have_written(&self, places: Places, since: &Entry) -> bool {
        let writes = &self.writes[since.writes_before..];
        writes.len() > HORIZON || writes.iter().any(|write| write.places.meets(places))
    }
}
