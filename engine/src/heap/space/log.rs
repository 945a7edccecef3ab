//! Tells a host about each collection, so that people can watch the collector work.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::Space;

/// How much of the heap a collection looked at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CollectionKind {
    /// Only the objects that were made since the collection before.
    Minor,
    /// All objects.
    Major,
}

/// What one garbage collection did. It displays as one line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Collection {
    /// How many collections the instance has had, this one included.
    pub number: u64,
    /// How much of the heap it looked at.
    pub kind: CollectionKind,
    /// The references in globals and frames that it started from.
    pub roots: u64,
    /// The places in old objects that a minor collection started from too, because young objects
    /// were stored there. It is 0 where no such places are kept.
    pub remembered: u64,
    /// The bytes of all objects before it, dead or alive.
    pub bytes_before: u64,
    /// The bytes that it copied, which is what its time depends on.
    pub bytes_copied: u64,
    /// The bytes of all objects after it. After a minor collection, old ones may be dead.
    pub bytes_after: u64,
}

impl Collection {
    pub(super) fn start(kind: CollectionKind, space: &Space) -> Collection {
        Collection {
            number: space.log.recorded + 1,
            kind,
            roots: 0,
            remembered: 0,
            bytes_before: space.object_bytes(),
            bytes_copied: 0,
            bytes_after: 0,
        }
    }
}

impl fmt::Display for Collection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "collection {}, ", self.number)?;
        match self.kind {
            CollectionKind::Minor => {
                write!(f, "minor: roots {}, remembered {}", self.roots, self.remembered)?;
            }
            CollectionKind::Major => write!(f, "major: roots {}", self.roots)?,
        }
        let freed = self.bytes_before.saturating_sub(self.bytes_after);
        write!(f, "; copied {} bytes, freed {freed}, kept {}", self.bytes_copied, self.bytes_after)
    }
}

pub(crate) type Watcher = Box<dyn FnMut(&Collection) + Send>;

#[derive(Default)]
pub(in crate::heap) struct Log {
    recorded: u64,
    pub(in crate::heap) watcher: Option<Watcher>,
}

impl Space {
    fn object_bytes(&self) -> u64 {
        self.young_bytes() + self.old_bytes() + self.large_bytes
    }

    /// Completes the entry of a collection that has just ended, and shows it to the watcher.
    pub(super) fn record(&mut self, mut entry: Collection) {
        entry.bytes_after = self.object_bytes();
        self.log.recorded += 1;
        let Some(watcher) = &mut self.log.watcher else { return };
        // No panic of the host's may unwind through generated code.
        if catch_unwind(AssertUnwindSafe(|| watcher(&entry))).is_err() {
            self.log.watcher = None;
        }
    }
}
