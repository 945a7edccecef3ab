//! Walks the machine's frames, to find roots and call stacks.
//!
//! Every function keeps a frame pointer, which leads to its caller's and to the return address.
//! Each place where code calls out is a [`Site`], which says which slots of the frame hold live
//! references there.

use std::ops::Range;

use fourc_common::ir::{FuncId, Origin};
use rustc_hash::FxHashMap;

use crate::runtime::object::{Header, Object, Word};
use crate::runtime::{CallStack, Image, Operation, Place, Snapshot};

/// What generated code wants from a call.
#[derive(Clone, Copy, Debug)]
pub(super) enum Task {
    /// Nothing from the runtime: it calls other generated code.
    Call,
    Execute(Operation),
    Allocate(Header),
    Remember,
    Refuel,
    StackOverflow,
    Exit,
}

#[derive(Clone, Debug)]
pub(super) struct Site {
    pub(super) task: Task,
    pub(super) origin: Origin,
    /// Indices into [`Sites::root_slots`].
    pub(super) roots: Range<u32>,
}

/// The sites of one compiled function.
#[derive(Debug)]
pub(super) struct Sites {
    pub(super) function: FuncId,
    pub(super) sites: Vec<Site>,
    pub(super) root_slots: Vec<u32>,
    /// How far below the frame pointer the slots start.
    pub(super) roots_offset: usize,
}

/// A site's id holds its function's number above its own.
pub(super) fn site_id(unit: usize, index: usize) -> Word {
    (unit as Word) << 32 | index as Word
}

#[derive(Debug, Default)]
pub(super) struct SiteTable {
    pub(super) units: Vec<Sites>,
    pub(super) by_return_address: FxHashMap<Word, Word>,
}

impl SiteTable {
    #[inline]
    pub(super) fn get(&self, id: Word) -> (&Sites, &Site) {
        let unit = &self.units[(id >> 32) as usize];
        (unit, &unit.sites[id as u32 as usize])
    }

    /// Reads what [`Frames::snapshot`] wrote.
    pub(super) fn places(&self, snapshot: &[Word]) -> Vec<Place> {
        let callers = snapshot.iter().skip(1).map(|address| self.by_return_address[address]);
        let sites = snapshot.first().copied().into_iter().chain(callers).map(|id| self.get(id));
        // A function that finds no room on the stack has not started, so the fault is the call's.
        let started = sites.filter(|(_, site)| !matches!(site.task, Task::StackOverflow));
        started.map(|(unit, site)| (unit.function, site.origin)).collect()
    }
}

/// The frames of generated code that is waiting for a helper.
pub(super) struct Frames<'a> {
    pub(super) table: &'a SiteTable,
    pub(super) innermost: Word,
    pub(super) site: Word,
    pub(super) entry: Word,
}

impl Frames<'_> {
    /// Each frame outside the innermost, and the address that it will go on from.
    fn callers(&self) -> impl Iterator<Item = (Word, Word)> {
        let above = |frame: Word| Object(frame).read::<[Word; 2]>(0).into();
        let links =
            std::iter::successors(Some(above(self.innermost)), move |link: &(Word, Word)| {
                Some(above(link.0))
            });
        links.take_while(|link| link.0 != self.entry)
    }
}

impl CallStack for Frames<'_> {
    fn visit_roots(&mut self, _: &Image, visit: &mut dyn FnMut(&mut Word)) {
        let callers = self.callers().map(|(frame, at)| (frame, self.table.by_return_address[&at]));
        for (frame, id) in std::iter::once((self.innermost, self.site)).chain(callers) {
            let (unit, site) = self.table.get(id);
            let area = Object(frame - unit.roots_offset as Word);
            for &slot in &unit.root_slots[site.roots.start as usize..site.roots.end as usize] {
                visit(&mut area.blank(8 * slot as usize, 1)[0]);
            }
        }
    }

    fn bytes(&self) -> usize {
        (self.entry - self.innermost) as usize
    }

    fn snapshot(&self, limit: usize, words: &mut Snapshot) {
        words.push(self.site);
        self.callers().take(limit - 1).for_each(|(_, address)| words.push(address));
    }
}
