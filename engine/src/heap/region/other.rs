//! Large regions where there is no virtual memory, as in WebAssembly: the allocator has them too.

use super::Allocation;
use crate::heap::Word;

#[derive(Debug)]
pub(super) struct Mapping(Allocation);

impl Mapping {
    pub(super) fn reserve(size: usize) -> Option<Mapping> {
        Allocation::new(size).map(Mapping)
    }

    pub(super) fn start(&self) -> Word {
        self.0.start
    }

    pub(super) fn commit(&mut self, _size: usize) -> bool {
        true
    }
}
