//! Blocks of zeroed memory that objects are placed in.
//!
//! A small block comes from Rust's allocator. A large one comes straight from the system, so that
//! it costs nothing until it is touched, and goes back when it is dropped.

#[cfg_attr(unix, path = "region/unix.rs")]
#[cfg_attr(windows, path = "region/windows.rs")]
#[cfg_attr(not(any(unix, windows)), path = "region/other.rs")]
mod system;

use std::alloc::Layout;

use super::header::Word;
use super::object::pointer;

const SMALLEST_MAPPING: usize = 256 << 10;

#[derive(Debug, Default)]
pub(super) struct Region {
    start: Word,
    size: u64,
    /// Owns the memory, which is only ever reached through `start`.
    owner: Owner,
}

#[derive(Debug, Default)]
enum Owner {
    #[default]
    Nobody,
    Allocator(#[expect(dead_code, reason = "it frees when it is dropped")] Allocation),
    System(system::Mapping),
}

impl Region {
    /// A region that is ready for use, unless the system refuses.
    pub(super) fn new(size: u64) -> Option<Region> {
        let mut region = Region::reserve(size)?;
        if region.commit(size) { Some(region) } else { None }
    }

    /// A region of which only the [committed](Self::commit) part may be touched.
    pub(super) fn reserve(size: u64) -> Option<Region> {
        let bytes = usize::try_from(size).ok()?;
        if bytes < SMALLEST_MAPPING {
            let allocation = Allocation::new(bytes)?;
            Some(Region { start: allocation.start, size, owner: Owner::Allocator(allocation) })
        } else {
            let mapping = system::Mapping::reserve(bytes)?;
            Some(Region { start: mapping.start(), size, owner: Owner::System(mapping) })
        }
    }

    /// Makes at least the first `size` bytes usable, and says whether the system agreed.
    #[must_use]
    pub(super) fn commit(&mut self, size: u64) -> bool {
        assert!(size <= self.size);
        match &mut self.owner {
            Owner::System(mapping) => mapping.commit(size as usize),
            Owner::Nobody | Owner::Allocator(_) => true,
        }
    }

    pub(super) fn start(&self) -> Word {
        self.start
    }

    pub(super) fn size(&self) -> u64 {
        self.size
    }

    pub(super) fn end(&self) -> Word {
        self.start + self.size
    }
}

/// Zeroed memory from Rust's allocator. Unlike a `Vec`, it reports a refusal and does not abort.
#[derive(Debug)]
struct Allocation {
    start: Word,
    layout: Layout,
}

impl Allocation {
    fn new(size: usize) -> Option<Allocation> {
        let layout = Layout::from_size_align(size.max(8), 8).ok()?;
        // SAFETY: the size is not zero.
        let start = unsafe { std::alloc::alloc_zeroed(layout) };
        if start.is_null() {
            return None;
        }
        Some(Allocation { start: start.expose_provenance() as Word, layout })
    }
}

impl Drop for Allocation {
    fn drop(&mut self) {
        // SAFETY: this is what `new` allocated, with the same layout.
        unsafe { std::alloc::dealloc(pointer(self.start), self.layout) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_committed_is_zeroed_and_keeps_its_content_as_more_is() {
        let mut region = Region::reserve(64 << 20).unwrap();
        let mut touched = Vec::new();
        for size in [8, 4096, 1 << 20, 64 << 20] {
            assert!(region.commit(size));
            let last = pointer::<u64>(region.start() + size - 8);
            // SAFETY: the word is committed.
            assert_eq!(unsafe { last.replace(size) }, 0);
            touched.push((last, size));
        }
        for (word, size) in touched {
            // SAFETY: it is still committed.
            assert_eq!(unsafe { word.read() }, size);
        }
    }

    #[test]
    fn more_than_any_system_has_is_refused() {
        assert!(Region::new(1 << 62).is_none());
    }
}
