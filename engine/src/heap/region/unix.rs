//! Large regions on Unix, where a page becomes memory when it is first touched.

use memmap2::MmapMut;

use crate::heap::Word;

const HUGE_PAGE: usize = 2 << 20;

#[derive(Debug)]
pub(super) struct Mapping {
    _memory: MmapMut,
    start: usize,
}

impl Mapping {
    pub(super) fn reserve(size: usize) -> Option<Mapping> {
        // Huge pages save most page faults and address translations, but must be aligned.
        let wants_huge_pages = cfg!(target_os = "linux") && size >= HUGE_PAGE;
        let slack = if wants_huge_pages { HUGE_PAGE } else { 0 };
        let mut memory = MmapMut::map_anon(size.checked_add(slack)?).ok()?;
        let base = memory.as_mut_ptr().expose_provenance();
        let start = base.next_multiple_of(slack.max(1));
        #[cfg(target_os = "linux")]
        if wants_huge_pages {
            // This is only a wish, so a refusal is no error.
            let whole_pages = size - size % HUGE_PAGE;
            _ = memory.advise_range(memmap2::Advice::HugePage, start - base, whole_pages);
        }
        Some(Mapping { _memory: memory, start })
    }

    pub(super) fn start(&self) -> Word {
        self.start as Word
    }

    pub(super) fn commit(&mut self, _size: usize) -> bool {
        true
    }
}
