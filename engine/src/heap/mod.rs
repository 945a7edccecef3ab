//! The memory of one instance, behind an interface that cannot corrupt it.
//!
//! The collector moves objects, so an address is good only until the next allocation. Rust's
//! borrow rules enforce that here:
//!
//! - A [`Val`] is a value with its IR type, and *borrows* the heap. So do the typed views that it
//!   turns into, such as [`Str`] and [`Array`], and every slice that those hand out.
//! - Allocating takes the heap *mutably*, through a [`Mutator`]. No value or view survives that.
//! - What must outlive an allocation is [held](Val::hold). The [`Handle`] that this gives borrows
//!   nothing, and the collector keeps what it stands for alive and up to date.
//!
//! ```text
//! let text = heap.get(operand);              let text = heap.get(operand).hold();
//! heap.new_map(ty)?;                         heap.new_map(ty)?;
//! text.as_str()   // refused by rustc        heap.get(text).as_str()
//! ```
//!
//! A method whose name starts with `try_` is the common case of one that allocates. It gives up
//! rather than collect, so nothing moves, and it can take values in place of handles.
//!
//! Views check types and bounds in every build, so a mistake in `runtime` panics and harms no
//! memory. The engines keep values as bare words, in registers and frames. They come in through
//! [`Heap::value`], which is unsafe: there the verifier's word is taken for the type.
//!
//! From the bottom up: `region` gets memory, `header` and `layout` say how objects lie in it,
//! `object` reads and writes them, `space` places and collects them, and `view` gives them types.

pub(crate) mod bare;
mod constants;
mod globals;
mod header;
mod kept;
mod layout;
mod mutator;
mod object;
mod region;
mod space;
mod view;

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use fourc_common::ir::GlobalId;

pub(crate) use self::constants::Constants;
pub(crate) use self::header::{MAX_FIELDS, MAX_LENGTH, Word};
pub(crate) use self::kept::Parked;
pub(crate) use self::layout::{Layouts, Shape};
pub(crate) use self::mutator::{CallStack, Handle, Handles, Mutator, NoFrames, Snapshot};
pub(crate) use self::space::Objects;
pub use self::space::{Collection, CollectionKind};
pub(crate) use self::view::{Array, Big, Map, Outlook, Short, Str, Val};
use crate::image::Image;
use crate::meter::Meter;
use crate::trap::{Trap, Trapped};

/// What a back end must know to reach objects without the views.
#[cfg(feature = "native")]
pub(crate) mod raw {
    use std::mem::offset_of;

    use super::Heap;
    pub(crate) use super::constants::{CHARACTER_SIZE, Constant};
    pub(crate) use super::globals::MOST_NEAR_GLOBALS;
    pub(crate) use super::header::{Header, offset};
    pub(crate) use super::layout::{OptionalForm, Record, WORD_SHIFT};
    pub(crate) use super::view::hash::{HASHED, MIXER};
    pub(crate) use super::view::map::{map_part, walk_part};

    // Byte offsets into a `Heap`.
    pub(crate) const NEAR_GLOBALS: usize = offset_of!(Heap, globals.near);
    pub(crate) const TOP: usize = offset_of!(Heap, space.bump.top);
    pub(crate) const LIMIT: usize = offset_of!(Heap, space.bump.limit);
    pub(crate) const NURSERY_START: usize = offset_of!(Heap, space.young.start);
    pub(crate) const NURSERY_HALF_SIZE: usize = offset_of!(Heap, space.young.half_size);
    pub(crate) const HASH_SECRET: usize = offset_of!(Heap, hasher.secret);
}

/// From this size on, work outside the heap first asks the system whether it can have its memory.
const LARGE_SCRATCH: u64 = 1 << 20;

pub(crate) struct Heap {
    space: space::Space,
    /// The layouts that give the words their meaning, and the constants that they may point at.
    image: Arc<Image>,
    globals: globals::Globals,
    kept: RefCell<kept::Kept>,
    /// What the handles stand for.
    held: RefCell<Vec<mutator::Held>>,
    /// A copy of the one that the constants were hashed with.
    hasher: view::Hasher,
}

impl Heap {
    /// An empty heap whose globals are vacant. With `is_checked` it verifies each collection.
    pub(crate) fn new(image: Arc<Image>, is_checked: bool) -> Heap {
        let mut space = space::Space::default();
        space.is_checked = is_checked;
        Heap {
            space,
            hasher: image.constants.hasher.clone(),
            globals: globals::Globals::new(image.module.globals.len()),
            image,
            kept: RefCell::default(),
            held: RefCell::default(),
        }
    }

    #[inline]
    pub(crate) fn image(&self) -> &Image {
        &self.image
    }

    #[inline]
    fn layouts(&self) -> &Layouts {
        &self.image.layouts
    }

    pub(crate) fn budget(&self) -> u64 {
        self.space.budget
    }

    pub(crate) fn set_budget(&mut self, bytes: u64) {
        self.space.budget = bytes;
    }

    pub(crate) fn set_stress(&mut self, is_stressed: bool) {
        self.space.is_stressed = is_stressed;
        self.space.bump.limit = 0;
    }

    pub(crate) fn set_watcher(&mut self, watcher: Box<dyn FnMut(&Collection) + Send>) {
        self.space.log.watcher = Some(watcher);
    }

    /// The error of a program that needs more than its budget.
    pub(crate) fn exhausted(&self) -> Trap {
        self.space.exhausted()
    }

    /// Refuses work that needs more memory than the whole budget.
    #[inline]
    pub(crate) fn afford(&self, bytes: u64) -> Trapped<()> {
        if bytes > self.budget() { Err(self.exhausted()) } else { Ok(()) }
    }

    /// Like `afford`, for memory that a library is about to take from Rust's allocator. There a
    /// refusal would abort the process, so the system is asked first.
    pub(crate) fn afford_scratch(&self, bytes: u64) -> Trapped<()> {
        self.afford(bytes)?;
        if bytes >= LARGE_SCRATCH && region::Region::new(bytes).is_none() {
            return Err(Trap::memory_refused());
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn global(&self, id: GlobalId) -> Val<'_> {
        assert!(self.space.is_whole(), "a collection is unfinished");
        // SAFETY: a global is vacant or holds a value of its type, and the collector updates it.
        unsafe { self.occupant(self.image.module[id].ty, self.globals[id.index()].get()) }
    }

    #[inline]
    pub(crate) fn set_global(&self, id: GlobalId, value: Val<'_>) {
        self.globals[id.index()].set(self.admit(value, self.image.module[id].ty));
    }

    /// The bytes that have been taken for objects.
    pub(crate) fn footprint(&self) -> u64 {
        self.space.footprint()
    }

    /// Notes that a call has ended, and says whether it left enough behind to be worth trimming.
    #[inline]
    pub(crate) fn comes_to_rest(&mut self) -> bool {
        self.space.comes_to_rest(self.kept.get_mut().call_count())
    }

    /// Exchanges with another heap whether it is under stress, and who watches it.
    pub(crate) fn exchange_settings(&mut self, other: &mut Heap) {
        let is_stressed = self.space.is_stressed;
        self.set_stress(other.space.is_stressed);
        other.set_stress(is_stressed);
        std::mem::swap(&mut self.space.log.watcher, &mut other.space.log.watcher);
    }

    /// Makes every global vacant and forgets what the host keeps, so that every object is garbage.
    pub(crate) fn start_afresh(&mut self) {
        self.kept.take();
        self.globals.fill(Cell::new(0));
        // SAFETY: no global leads anywhere.
        unsafe { self.space.abandon_collection() };
    }

    /// Finishes the collection that a timeout interrupted, if there is one.
    #[inline]
    pub(crate) fn resume_collection(&mut self, meter: &Meter) -> Trapped<()> {
        self.space.resume_collection(meter)
    }

    #[cfg(feature = "native")]
    pub(crate) fn globals_address(&self) -> usize {
        self.globals.as_ptr().expose_provenance()
    }

    /// The second half of the write barrier, whose first half generated code has inline.
    ///
    /// # Safety
    /// `slot` must be the address of a reference in an object outside the nursery.
    #[cfg(feature = "native")]
    pub(crate) unsafe fn remember(&self, slot: Word) {
        // SAFETY: the caller's promise.
        unsafe { self.space.remember(slot) }
    }
}
