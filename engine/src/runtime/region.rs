//! Blocks of zeroed memory that objects are placed in. Untouched pages cost nothing.

use memmap2::MmapMut;

use super::object::Word;

/// From this size on a block comes straight from the system, and goes back when it is dropped.
const MAPPED: usize = 256 << 10;
const HUGE_PAGE: usize = 2 << 20;

#[derive(Debug, Default)]
pub(crate) struct Region {
    pub(crate) start: Word,
    pub(crate) size: usize,
    /// One of these owns the memory, which is only ever reached through `start`.
    _small: Vec<Word>,
    _mapped: Option<MmapMut>,
}

impl Region {
    /// None if the system has no memory to give.
    pub(crate) fn new(size: usize) -> Option<Region> {
        if size < MAPPED {
            let mut words = vec![0; size.div_ceil(8).max(1)];
            let start = words.as_mut_ptr().expose_provenance() as Word;
            return Some(Region { start, size, _small: words, _mapped: None });
        }
        let slack = if size >= HUGE_PAGE { HUGE_PAGE } else { 0 };
        let mut mapped = MmapMut::map_anon(size.checked_add(slack)?).ok()?;
        let base = mapped.as_mut_ptr().expose_provenance();
        let start = base.next_multiple_of(slack.max(1));
        // Huge pages save most page faults and address translations. They are only a wish.
        #[cfg(target_os = "linux")]
        let _ =
            mapped.advise_range(memmap2::Advice::HugePage, start - base, size - size % HUGE_PAGE);
        Some(Region { start: start as Word, size, _small: Vec::new(), _mapped: Some(mapped) })
    }

    pub(crate) fn end(&self) -> Word {
        self.start + self.size as Word
    }
}
