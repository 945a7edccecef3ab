//! The keys that a map had at one moment, without a copy of them.
//!
//! A loop over a map starts with `map.keys`, and may stop at the first. Where the program only
//! counts through such an array (`walks.rs` finds those), a *walk* stands in for it. The walk
//! borrows the map's own rows, and a map whose rows are *lent* only ever adds to them: a removed key
//! stays in its entry, and rebuilding moves to new rows.
//!
//! ```text
//! entry     0      1         2      3         4
//! keys     "a"    "b"       "c"    "d"       "e"
//! marks    live   removal 1  live  removal 2  live
//! ```
//!
//! A walk that set out after the first removal, with 3 keys, gives "a", "c" and "d". It remembers
//! where it is, so that the next key takes constant time.

use fourc_common::ir::Type;

use super::marks::Marks;
use super::parts::{cells, odd, row};
use crate::heap::header::{Header, Kind, Word, offset};
use crate::heap::object::Object;
use crate::heap::{Handle, Heap, Mutator, Shape, Val};
use crate::trap::Trapped;

/// The words of a walk. Its length is that of the array that it stands for. A number is held as
/// the odd word `2n + 1`.
pub(crate) mod part {
    pub(crate) const KEYS: usize = 0;
    pub(crate) const MARKS: usize = 1;
    pub(super) const MAP: usize = 2;
    /// How many keys had been removed from these rows when it set out.
    pub(super) const REMOVALS: usize = 3;
    /// How many of its keys lie before `ENTRY`.
    pub(crate) const INDEX: usize = 4;
    /// The entry after that of the key that it gave last.
    pub(crate) const ENTRY: usize = 5;
    pub(super) const COUNT: usize = 6;
}

#[derive(Clone, Copy)]
pub(crate) struct Walk<'h> {
    heap: &'h Heap,
    object: Object,
    key_type: Type,
}

impl<'h> Val<'h> {
    #[inline]
    pub(crate) fn as_walk(self) -> Walk<'h> {
        let key_type = self.heap.layouts().element(self.ty);
        let object = Object(self.word);
        assert!(self.is_walk(), "the value is no walk");
        Walk { heap: self.heap, object, key_type }
    }

    #[inline(always)]
    pub(in crate::heap) fn is_walk(self) -> bool {
        // SAFETY: an array is an object.
        matches!(self.shape(), Shape::Array { .. })
            && unsafe { Object(self.word).header() }.with_length(0)
                == Header::new(Kind::Owner, 0, part::COUNT)
    }
}

impl<'h> Walk<'h> {
    /// The key with this index, and the number of entries that were looked at to find it.
    #[inline]
    pub(crate) fn key(self, index: usize) -> (Val<'h>, usize) {
        // SAFETY: the walk is in place for `'h`.
        assert!(index < unsafe { self.object.length() }, "the index is out of bounds");
        let removals = self.number(part::REMOVALS);
        let mut passed = self.number(part::INDEX);
        let mut entry = self.number(part::ENTRY);
        let mut steps = 0;
        if removals == 0 {
            passed = index + 1;
            entry = index + 1;
        }
        // SAFETY: `new_walk` took these from a map with this type of key.
        let (keys, marks) = unsafe {
            let marks = Marks(cells(Object(self.word(part::MARKS))));
            (row(self.heap, Object(self.word(part::KEYS)), self.key_type), marks)
        };
        while passed <= index {
            if self.is_up_to_date() {
                entry = marks.next_live(entry, marks.0.len());
            }
            passed += usize::from(marks.outlived(entry, removals));
            entry += 1;
            steps += 1;
        }
        // Only IR that counts backwards has passed it already.
        while passed > index + 1 || !marks.outlived(entry - 1, removals) {
            entry -= 1;
            passed -= usize::from(marks.outlived(entry, removals));
            steps += 1;
        }
        // SAFETY: odd words need no barrier.
        unsafe {
            self.object.set_word(part::INDEX, odd(passed));
            self.object.set_word(part::ENTRY, odd(entry));
        }
        (keys.get(entry - 1), steps)
    }

    /// Whether every gap is older than the walk, so that it may skip them as the map does.
    #[inline]
    fn is_up_to_date(self) -> bool {
        let map = Object(self.word(part::MAP));
        // SAFETY: this is a map, and in place.
        let (marks, used, length) = unsafe {
            (map.word(super::map_part::MARKS), map.word(super::map_part::USED) >> 1, map.length())
        };
        marks == self.word(part::MARKS) && used as usize - length == self.number(part::REMOVALS)
    }

    #[inline(always)]
    fn number(self, which: usize) -> usize {
        (self.word(which) >> 1) as usize
    }

    #[inline(always)]
    fn word(self, which: usize) -> Word {
        assert!(which < part::COUNT);
        // SAFETY: the walk is in place for `'h`, and has that many words.
        unsafe { self.object.word(which) }
    }
}

impl Mutator<'_> {
    /// A walk over the keys of a map, which passes for an array of type `ty`.
    /// It has a `length`, but no view other than `as_walk`.
    pub(crate) fn new_walk(&mut self, map: Handle, ty: Type) -> Trapped<Val<'_>> {
        let length = self.get(map).as_map().len();
        let walk = self.allocate(Header::new(Kind::Owner, length, part::COUNT))?;
        let address = self.get(map).word();
        let map = self.get(map).as_map();
        assert!(map.key_type() == self.layouts().element(ty));
        map.lend_rows();
        // SAFETY: the walk is new, and gets all of its words.
        unsafe {
            let words = walk.blank::<Word>(offset::BODY, part::COUNT);
            words[part::KEYS] = map.word(super::map_part::KEYS);
            words[part::MARKS] = map.word(super::map_part::MARKS);
            words[part::MAP] = address;
            words[part::REMOVALS] = odd(map.used() - length);
            words[part::INDEX] = odd(0);
            words[part::ENTRY] = odd(0);
            Ok(self.value(ty, walk.0))
        }
    }
}
