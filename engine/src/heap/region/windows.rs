//! Large regions on Windows, which counts committed memory against the machine's total whether
//! it is touched or not. So addresses are reserved first, and committed as they are needed.

use windows_sys::Win32::System::Memory::{
    MEM_COMMIT, MEM_RELEASE, MEM_RESERVE, PAGE_READWRITE, VirtualAlloc, VirtualFree,
};

use crate::heap::Word;
use crate::heap::object::pointer;

/// Committing this much at a time saves system calls.
const STEP: usize = 256 << 10;

#[derive(Debug)]
pub(super) struct Mapping {
    start: Word,
    reserved: usize,
    committed: usize,
}

impl Mapping {
    pub(super) fn reserve(size: usize) -> Option<Mapping> {
        // SAFETY: with no address given, the system picks one that is unused.
        let start = unsafe { VirtualAlloc(std::ptr::null(), size, MEM_RESERVE, PAGE_READWRITE) };
        if start.is_null() {
            return None;
        }
        Some(Mapping { start: start.expose_provenance() as Word, reserved: size, committed: 0 })
    }

    pub(super) fn start(&self) -> Word {
        self.start
    }

    pub(super) fn commit(&mut self, size: usize) -> bool {
        if size <= self.committed {
            return true;
        }
        let end = size.next_multiple_of(STEP).min(self.reserved);
        let first = pointer(self.start + self.committed as Word);
        // SAFETY: the range lies in our own reservation.
        let done = unsafe { VirtualAlloc(first, end - self.committed, MEM_COMMIT, PAGE_READWRITE) };
        if done.is_null() {
            return false;
        }
        self.committed = end;
        true
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: this is the start of our own reservation, and a size of 0 releases all of it.
        unsafe { VirtualFree(pointer(self.start), 0, MEM_RELEASE) };
    }
}
