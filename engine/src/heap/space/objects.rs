//! The host's objects. They stay outside the heap, since a moving collector runs no destructors.
//!
//! A script holds one through a *cell*: a small struct in the heap with the number of its entry in a
//! table. The host holds one through a [`Token`]. The table's own link to the cell is weak, and after
//! each collection an entry goes if neither is left:
//!
//! ```text
//! heap                 table                        host
//! [cell: 0] ←─ weak ── 0: Entity { … } ←── token ── Handle<Entity>
//!                      1: Entity { … }              its cell has died, so it is dropped
//! ```

use std::cell::{Cell, OnceCell};
use std::sync::Arc;

use crate::foreign::{Content, Token};
use crate::heap::header::{Header, Word};
use crate::heap::object::Object;

/// What an entry costs beside the object itself.
const BYTES_PER_ENTRY: u64 = 96;

struct Entry {
    content: Content,
    bytes: Cell<u64>,
    /// The address of its cell, or 0 while the script has none.
    cell: Word,
    token: OnceCell<Arc<Token>>,
}

impl Entry {
    fn is_held_by_host(&self) -> bool {
        self.token.get().is_some_and(|token| Arc::strong_count(token) > 1)
    }
}

#[derive(Default)]
pub(crate) struct Objects {
    entries: Vec<Option<Entry>>,
    vacant: Vec<u32>,
    /// The entries that are new, or have a new cell, since the last collection.
    young: Vec<u32>,
    /// Nothing holds these any more. They are dropped once the collection is over.
    dead: Vec<Content>,
    bytes: Cell<u64>,
    /// How much `bytes` has grown since the last collection.
    growth: Cell<u64>,
    /// While the table is on loan to another heap: by entry, its cell in the heap that owns it.
    former_cells: Vec<Word>,
}

impl Objects {
    #[inline]
    fn entry(&self, index: u32) -> &Entry {
        self.entries[index as usize].as_ref().expect("the object is still held")
    }

    /// The memory that counts against the budget.
    pub(super) fn bytes(&self) -> u64 {
        self.bytes.get()
    }

    pub(super) fn growth(&self) -> u64 {
        self.growth.get()
    }

    /// Adds an object that nothing holds yet. It must get a cell or a token before any collection.
    pub(crate) fn add(&mut self, content: Content) -> u32 {
        let entry = Entry { content, bytes: Cell::new(0), cell: 0, token: OnceCell::new() };
        let index = self.vacant.pop().unwrap_or(self.entries.len() as u32);
        if index as usize == self.entries.len() {
            self.entries.push(None);
        }
        self.entries[index as usize] = Some(entry);
        self.young.push(index);
        self.measure(index);
        index
    }

    /// Asks an object how large it is now.
    pub(crate) fn measure(&self, index: u32) {
        let entry = self.entry(index);
        let bytes = BYTES_PER_ENTRY.saturating_add(entry.content.size());
        let before = entry.bytes.replace(bytes);
        self.bytes.set((self.bytes.get() - before).saturating_add(bytes));
        self.growth.set(self.growth.get().saturating_add(bytes.saturating_sub(before)));
    }

    #[inline]
    pub(crate) fn content(&self, index: u32) -> &Content {
        &self.entry(index).content
    }

    #[inline]
    pub(crate) fn name(&self, index: u32) -> &'static str {
        self.entry(index).content.name
    }

    pub(crate) fn token(&self, index: u32) -> Arc<Token> {
        let token = self.entry(index).token.get_or_init(|| Arc::new(Token { index }));
        token.clone()
    }

    /// The entry that a token stands for, unless it is another table's.
    #[inline]
    pub(crate) fn index_of(&self, token: &Arc<Token>) -> Option<u32> {
        let own = self.entries.get(token.index as usize)?.as_ref()?.token.get()?;
        if Arc::ptr_eq(own, token) { Some(token.index) } else { None }
    }

    /// Whether a struct with this address and number is a cell, and no imitation that IR has made.
    #[inline]
    pub(in crate::heap) fn is_cell(&self, address: Word, index: u32) -> bool {
        matches!(self.entries.get(index as usize), Some(Some(entry)) if entry.cell == address)
    }

    /// The same, for a struct of the heap that has lent this table.
    pub(in crate::heap) fn was_cell(&self, address: Word, index: u32) -> bool {
        self.former_cells.get(index as usize) == Some(&address)
    }

    #[inline]
    pub(in crate::heap) fn cell(&self, index: u32) -> Option<Word> {
        Some(self.entry(index).cell).filter(|&cell| cell != 0)
    }

    pub(in crate::heap) fn set_cell(&mut self, index: u32, cell: Word) {
        self.entries[index as usize].as_mut().expect("the object is still held").cell = cell;
        if self.young.last() != Some(&index) {
            self.young.push(index);
        }
    }

    pub(in crate::heap) fn take_dead(&mut self) -> Vec<Content> {
        std::mem::take(&mut self.dead)
    }
}

/// Lending the table to the heap of a program's next version.
impl Objects {
    /// From now on no entry has a cell, but those that had one stay.
    pub(in crate::heap) fn start_loan(&mut self) {
        self.former_cells.clear();
        for entry in &mut self.entries {
            self.former_cells.push(entry.as_mut().map_or(0, |it| std::mem::take(&mut it.cell)));
        }
        self.young.clear();
    }

    /// The other heap keeps the table.
    pub(in crate::heap) fn forgive_loan(&mut self) {
        self.former_cells = Vec::new();
    }

    /// The owner gets it back, and each entry its cell. Any may be young, so all are taken to be.
    pub(in crate::heap) fn end_loan(&mut self) {
        self.young.clear();
        for (index, entry) in self.entries.iter_mut().enumerate() {
            if let Some(entry) = entry {
                entry.cell = self.former_cells.get(index).copied().unwrap_or(0);
                self.young.push(index as u32);
            }
        }
        self.forgive_loan();
    }
}

/// Sweeping.
impl Objects {
    /// # Safety
    /// A minor collection must just have ended, and the nursery not have been reused.
    pub(super) unsafe fn after_minor(&mut self, nursery: super::Young) {
        for index in std::mem::take(&mut self.young) {
            let Some(entry) = &mut self.entries[index as usize] else { continue };
            if nursery.contains(entry.cell) {
                // SAFETY: the caller's promise.
                entry.cell = unsafe { survivor(entry.cell) };
            }
            self.drop_if_unheld(index);
        }
        self.growth.set(0);
    }

    /// # Safety
    /// A major collection must just have ended, and nothing have been freed or unmarked.
    pub(super) unsafe fn after_major(&mut self) {
        for index in 0..self.entries.len() as u32 {
            let Some(entry) = &mut self.entries[index as usize] else { continue };
            if entry.cell != 0 {
                // SAFETY: the caller's promise.
                entry.cell = unsafe { survivor(entry.cell) };
            }
            self.drop_if_unheld(index);
        }
        self.young.clear();
        self.growth.set(0);
    }

    fn drop_if_unheld(&mut self, index: u32) {
        let is_on_loan = self.former_cells.get(index as usize).is_some_and(|&cell| cell != 0);
        let is_unheld = |entry: &mut Entry| entry.cell == 0 && !entry.is_held_by_host();
        if !is_on_loan && let Some(entry) = self.entries[index as usize].take_if(is_unheld) {
            self.bytes.set(self.bytes.get().saturating_sub(entry.bytes.get()));
            self.vacant.push(index);
            self.dead.push(entry.content);
        }
    }

    /// Gives back the room of the entries at the end that are vacant.
    pub(super) fn shrink(&mut self) {
        while let Some(None) = self.entries.last() {
            self.entries.pop();
        }
        self.vacant.retain(|&index| (index as usize) < self.entries.len());
        self.young.retain(|&index| (index as usize) < self.entries.len());
        self.entries.shrink_to_fit();
        self.vacant.shrink_to_fit();
        self.young.shrink_to_fit();
    }
}

/// Where a cell now lies, or 0 if it has died.
///
/// # Safety
/// The address must be that of an object as a collection has just left it.
unsafe fn survivor(address: Word) -> Word {
    // SAFETY: the caller's promise.
    let header: Header = unsafe { Object(address).header() };
    // A cell is too small ever to be a large object, which would be marked instead.
    header.forwarded_to().unwrap_or(0)
}
