//! What recent collections have cost, which decides what the next one is and how large the nursery.
//!
//! Work is measured in bytes that were copied, or that take as long to copy as the work did.

#[derive(Debug, Default)]
pub(super) struct Costs {
    last_minor: u64,
    last_major: u64,
    /// The work of the last collection of either kind.
    last: u64,
    /// The work of all since the nursery last grew.
    at_this_size: u64,
}

/// Below this, the fixed costs of a major collection count for more than what it copies.
const LEAST_MAJOR: u64 = 32 << 10;

impl Costs {
    pub(super) fn note_minor(&mut self, work: u64) {
        self.last_minor = work;
        self.note(work);
    }

    pub(super) fn note_major(&mut self, work: u64) {
        self.last_major = work;
        // The program may have changed its ways, so in time a minor one gets another try.
        self.last_minor -= self.last_minor / 16;
        self.note(work);
    }

    fn note(&mut self, work: u64) {
        self.last = work;
        self.at_this_size += work;
    }

    pub(super) fn note_growth(&mut self) {
        self.at_this_size = 0;
    }

    /// A minor collection takes every old object to be alive. A dead one then keeps young ones
    /// alive, and they others; in a queue, that is all that ever passed through it. Textbooks call
    /// this nepotism. It can then be less work to copy all that really lives.
    pub(super) fn is_major_cheaper(&self) -> bool {
        2 * self.last_major.max(LEAST_MAJOR) < self.last_minor
    }

    /// Whether enough survives that objects should get more time to die.
    pub(super) fn is_nursery_small(&self, size: u64) -> bool {
        self.last > size / 16
    }

    /// Fresh memory costs about as much as copying, so a larger nursery must first be earned.
    pub(super) fn has_earned(&self, size: u64) -> bool {
        self.at_this_size > size
    }
}
