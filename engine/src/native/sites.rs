//! What is known about each place where generated code makes a call: what it wants, which source
//! it stands for, and which slots of its frame hold live references.
//!
//! A helper is told the id of the site that called it. The sites of the frames further out are
//! found by their return addresses.

use std::ops::Range;

use fourc_common::ir::{FuncId, Origin};
use rustc_hash::FxHashMap;

use crate::heap::Word;
use crate::heap::raw::Header;
use crate::image::Place;
use crate::runtime::Operation;

/// What generated code wants from a call.
#[derive(Clone, Copy, Debug)]
pub(super) enum Task {
    /// Nothing from the runtime: it calls other generated code.
    Call,
    /// A function on floats, which sees neither the heap nor the frames.
    Math,
    /// An instruction, on its first `operands`. One that is sure to fail may be given fewer than
    /// it has.
    Execute {
        operation: Operation,
        operands: usize,
    },
    Allocate(Header),
    /// The second half of the write barrier for a slot.
    Remember,
    /// The same, for a whole struct.
    RememberRecord,
    Refuel,
    /// Calls nest more deeply than the limits allow.
    TooDeep,
    /// The stack has no more room.
    StackFull,
    Exit,
    BrokenProof(Claim),
    /// No call at all: a listing gives every instruction a site, to know its source.
    Listed,
}

/// Something that an analysis has proved, and that a check was left out for.
#[derive(Clone, Copy, Debug)]
pub(super) enum Claim {
    InInterval,
    InBounds,
    NoOverflow,
    Present,
    NeverThrows,
    NotRecursive,
}

impl Claim {
    /// What has happened if the claim is false.
    pub(super) fn failure(self) -> &'static str {
        match self {
            Claim::InInterval => "a number lies outside its interval",
            Claim::InBounds => "an index is out of bounds",
            Claim::NoOverflow => "a result overflows",
            Claim::Present => "an optional is empty",
            Claim::NeverThrows => "an exception leaves a function that was to throw none",
            Claim::NotRecursive => "a function that was not to be recursive is entered twice",
        }
    }
}

/// Indices into [`Sites::root_slots`], or none where the collector was proved not to run.
pub(super) type SiteRoots = Option<Range<u32>>;

#[derive(Clone, Debug)]
pub(super) struct Site {
    pub(super) task: Task,
    pub(super) origin: Origin,
    pub(super) roots: SiteRoots,
}

/// The sites of one unit of machine code.
#[derive(Debug)]
pub(super) struct Sites {
    pub(super) function: FuncId,
    pub(super) sites: Vec<Site>,
    pub(super) root_slots: Vec<u32>,
    /// How far below the frame pointer the slots start.
    pub(super) roots_offset: usize,
}

impl Sites {
    pub(super) fn new(function: FuncId) -> Sites {
        Sites { function, sites: Vec::new(), root_slots: Vec::new(), roots_offset: 0 }
    }
}

/// A unit's number, above the number of one of its sites.
#[derive(Clone, Copy, Debug)]
pub(super) struct SiteId(pub(super) Word);

impl SiteId {
    pub(super) fn new(unit: usize, index: usize) -> SiteId {
        SiteId((unit as Word) << 32 | index as Word)
    }

    fn unit(self) -> usize {
        (self.0 >> 32) as usize
    }

    pub(super) fn index(self) -> u32 {
        self.0 as u32
    }
}

#[derive(Debug, Default)]
pub(super) struct SiteTable {
    pub(super) units: Vec<Sites>,
    /// The sites that call generated code.
    pub(super) by_return_address: FxHashMap<Word, SiteId>,
}

impl SiteTable {
    #[inline]
    pub(super) fn unit(&self, id: SiteId) -> &Sites {
        &self.units[id.unit()]
    }

    #[inline]
    pub(super) fn site(&self, id: SiteId) -> &Site {
        &self.unit(id).sites[id.index() as usize]
    }

    #[inline]
    pub(super) fn returning_to(&self, address: Word) -> SiteId {
        *self.by_return_address.get(&address).expect("compiling checked that each call has a site")
    }

    /// Reads a snapshot: the id of the innermost site, and then return addresses.
    pub(super) fn places(&self, snapshot: &[Word]) -> impl Iterator<Item = Place> {
        snapshot.iter().enumerate().filter_map(|(depth, &word)| {
            let id = if depth == 0 { SiteId(word) } else { self.returning_to(word) };
            let site = self.site(id);
            // A function that finds no room has not started, so the fault is the call's.
            if let Task::TooDeep | Task::StackFull = site.task {
                return None;
            }
            Some(Place { function: self.unit(id).function, origin: site.origin })
        })
    }
}
