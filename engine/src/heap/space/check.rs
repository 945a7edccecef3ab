//! Verifies the heap after a collection, in the mode that checks the proofs.
//!
//! A missing root or write barrier leaves a reference to where an object used to be. So this
//! finds out where objects now start, without following any reference, and then follows every
//! reference that the program can reach and makes sure that it leads to such a start.

use super::{Roots, Space};
use crate::heap::constants::Constants;
use crate::heap::header::{Header, Word, is_address};
use crate::heap::object::{Object, pointer};
use crate::trap::{Trap, Trapped};

/// What is known of an address.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    NoObject,
    Unvisited,
    Visited,
}

/// Where the objects of a heap start.
struct Census {
    old_start: Word,
    /// For each word of the old space.
    old: Vec<Mark>,
    large: Vec<(Word, Mark)>,
}

impl Census {
    fn mark_of(&mut self, address: Word) -> Option<&mut Mark> {
        let distance = address.wrapping_sub(self.old_start);
        if distance.is_multiple_of(8) && distance / 8 < self.old.len() as u64 {
            return Some(&mut self.old[(distance / 8) as usize]);
        }
        let (_, mark) = self.large.iter_mut().find(|(start, _)| *start == address)?;
        Some(mark)
    }
}

fn damaged(problem: &str, address: Word) -> Trap {
    Trap::broken_proof(format!("after a collection, {problem} at {address:#x}"))
}

impl Space {
    pub(super) fn check(&self, roots: &mut dyn Roots, constants: &Constants) -> Trapped<()> {
        let mut census = self.take_census()?;
        let mut pending = Vec::new();
        roots.visit_globals(&mut |root| pending.push(*root));
        roots.visit_call(&mut |root| pending.push(*root));
        while let Some(word) = pending.pop() {
            if !is_address(word) || constants.contains(word) {
                continue;
            }
            match census.mark_of(word) {
                Some(Mark::Visited) => continue,
                Some(mark @ Mark::Unvisited) => *mark = Mark::Visited,
                Some(Mark::NoObject) | None => {
                    return Err(damaged("a live reference finds no object", word));
                }
            }
            let object = Object(word);
            // SAFETY: the census saw an object here, all of which lies in its region.
            unsafe {
                for index in object.header().references() {
                    pending.push(object.word(index));
                }
            }
        }
        Ok(())
    }

    fn take_census(&self) -> Trapped<Census> {
        let old_start = self.old.start();
        let mut old = vec![Mark::NoObject; (self.old_bytes() / 8) as usize];
        let mut address = old_start;
        while address < self.old_top {
            old[((address - old_start) / 8) as usize] = Mark::Unvisited;
            // SAFETY: the address lies in the used part of the old space.
            address += unsafe { checked_size(address, self.old_top, false) }?;
        }
        let mut large = Vec::new();
        for region in &self.large {
            // SAFETY: this is the start of a region.
            unsafe { checked_size(region.start(), region.end(), true) }?;
            large.push((region.start(), Mark::Unvisited));
        }
        Ok(Census { old_start, old, large })
    }
}

/// The size of the object at `address`, if its header is one that a collection may leave.
///
/// # Safety
/// The memory from `address` to `end` must be readable, and at least one word.
unsafe fn checked_size(address: Word, end: Word, is_large: bool) -> Trapped<u64> {
    // SAFETY: the caller's promise.
    let header = unsafe { pointer::<Header>(address).read() };
    let has_wrong_flags = header.forwarded_to().is_some()
        || header.has(Header::CONSTANT | Header::MARKED)
        || header.has(Header::LARGE) != is_large;
    let size = header.size();
    let references_fit = 8 + 8 * header.references().end as u64 <= size;
    if has_wrong_flags || !references_fit || address + size > end {
        return Err(damaged("a header is damaged", address));
    }
    Ok(size)
}
