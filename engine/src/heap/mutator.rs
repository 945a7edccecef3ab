//! The right to allocate, and the handles that outlive an allocation.
//!
//! Books on garbage collection call the running program the *mutator*. Ours exists for one
//! operation, and joins the heap to the two things that a collection needs: the frames, which
//! hold roots, and the meter, which may interrupt it.

use std::cell::Cell;
use std::ops::Deref;

use fourc_common::ir::Type;

use super::header::{Header, Word};
use super::kept::Kept;
use super::object::Object;
use super::space::{Objects, Roots, Space};
use super::{Constants, Heap, Val};
use crate::image::Image;
use crate::meter::Meter;
use crate::trap::Trapped;

/// An engine's frames, as the heap needs to see them.
///
/// # Safety
/// `visit_roots` must show every reference of this heap that the frames will use again, and no
/// word that is not a reference.
pub(crate) unsafe trait CallStack {
    fn visit_roots(&mut self, image: &Image, visit: &mut dyn FnMut(&mut Word));

    /// The memory that the frames take.
    fn bytes(&self) -> u64;

    /// Describes the innermost `limit` frames, or as many as there is memory for, in words that
    /// only this engine can read. It is done at every throw, so it must be quick.
    fn snapshot(&self, limit: usize, words: &mut Snapshot);
}

pub(crate) type Snapshot = smallvec::SmallVec<[Word; 32]>;

/// The stack between calls.
pub(crate) struct NoFrames;

// SAFETY: there are no references to show.
unsafe impl CallStack for NoFrames {
    fn visit_roots(&mut self, _: &Image, _: &mut dyn FnMut(&mut Word)) {}

    fn bytes(&self) -> u64 {
        0
    }

    fn snapshot(&self, _: usize, _: &mut Snapshot) {}
}

/// Stands for a value until the operation ends or an allocation fails.
///
/// It is only a position in the heap's list of held values, which also has their types. So one
/// that is used too late gives a panic or another valid value, never a dangling one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Handle(usize);

/// Handles that were made one after another, such as those of an instruction's operands.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Handles {
    first: usize,
    count: usize,
}

impl Handles {
    #[inline]
    pub(crate) fn len(self) -> usize {
        self.count
    }

    #[inline]
    pub(crate) fn at(self, index: usize) -> Handle {
        assert!(index < self.count, "there is no such operand");
        Handle(self.first + index)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Held {
    Value(Type, Word),
    /// An object that is no value by itself, such as the storage of a list that is being made.
    Part(Word),
}

impl Heap {
    /// The value that a handle stands for, where it now is.
    #[inline]
    pub(crate) fn get(&self, handle: Handle) -> Val<'_> {
        let Held::Value(ty, word) = self.held.borrow()[handle.0] else {
            panic!("the handle is stale");
        };
        // SAFETY: it was a value of that type when it was held, and the collector has updated it.
        unsafe { self.value(ty, word) }
    }

    /// The handles that were made last.
    #[inline]
    pub(crate) fn last_held(&self, count: usize) -> Handles {
        Handles { first: self.held.borrow().len() - count, count }
    }

    /// Lets go of these handles, and of all that were made after them.
    #[inline]
    pub(crate) fn release(&self, handles: Handles) {
        self.held.borrow_mut().truncate(handles.first);
    }

    #[inline]
    pub(super) fn push_held(&self, entry: Held) -> Handle {
        let mut held = self.held.borrow_mut();
        held.push(entry);
        Handle(held.len() - 1)
    }

    /// # Safety
    /// The object must be in place, with all of its references filled in.
    #[inline]
    pub(super) unsafe fn hold_part(&self, object: Object) -> Handle {
        self.push_held(Held::Part(object.0))
    }

    /// The object that `hold_part` was given, where it now is.
    #[inline]
    pub(super) fn part(&self, handle: Handle) -> Object {
        match self.held.borrow()[handle.0] {
            Held::Part(address) => Object(address),
            Held::Value(..) => panic!("the handle is stale"),
        }
    }
}

/// A heap that can be allocated in. The views add a constructor for each kind of value.
pub(crate) struct Mutator<'a> {
    heap: &'a mut Heap,
    pub(super) meter: &'a Meter,
    stack: &'a mut dyn CallStack,
}

impl Deref for Mutator<'_> {
    type Target = Heap;

    #[inline]
    fn deref(&self) -> &Heap {
        self.heap
    }
}

impl<'a> Mutator<'a> {
    /// Starts an operation, and lets go of what the one before held.
    #[inline]
    pub(crate) fn new(heap: &'a mut Heap, meter: &'a Meter, stack: &'a mut dyn CallStack) -> Self {
        heap.held.get_mut().clear();
        Mutator { heap, meter, stack }
    }

    pub(crate) fn stack(&self) -> &dyn CallStack {
        self.stack
    }

    /// Places an object with only its header filled in. That may move every other object.
    ///
    /// The object is garbage until something refers to it. Whoever makes that happen, which takes
    /// unsafe code, must have filled in its references first.
    #[inline(always)]
    pub(super) fn allocate(&mut self, header: Header) -> Trapped<Object> {
        match self.heap.space.try_allocate(header) {
            Some(object) => Ok(object),
            None => self.collect_and_allocate(header),
        }
    }

    /// The slow path of an allocation that generated code has inline.
    #[cfg(feature = "native")]
    pub(crate) fn allocate_raw(&mut self, header: Header) -> Trapped<Word> {
        Ok(self.allocate(header)?.0)
    }

    /// The second half of the write barrier for a struct.
    ///
    /// # Safety
    /// `record` must be the address of a struct that is watched.
    #[cfg(feature = "native")]
    pub(crate) unsafe fn remember_record(&mut self, record: Word) {
        // SAFETY: the caller's promise.
        unsafe { self.heap.space.remember_record(Object(record)) }
    }

    #[cold]
    fn collect_and_allocate(&mut self, header: Header) -> Trapped<Object> {
        let meter = self.meter;
        self.collecting(|space, roots, constants| {
            space.collect_and_allocate(header, roots, constants, meter)
        })
    }

    /// Collects if the host's objects have grown by as much as would fill the nursery.
    #[inline]
    pub(crate) fn account_for_objects(&mut self) -> Trapped<()> {
        if self.heap.space.have_objects_grown() {
            self.collect_and_allocate(Header::scalars(0, 0))?;
        }
        Ok(())
    }

    pub(super) fn objects_mut(&mut self) -> &mut Objects {
        &mut self.heap.space.objects
    }

    /// Collects, and gives back the memory that is not needed between calls.
    pub(crate) fn trim(&mut self, is_thorough: bool) -> Trapped<()> {
        let meter = self.meter;
        self.collecting(|space, roots, _| space.trim(roots, meter, is_thorough))?;
        self.heap.kept.get_mut().shrink();
        self.heap.held.get_mut().shrink_to_fit();
        Ok(())
    }

    /// Does something to the space that needs all the roots.
    fn collecting<T>(
        &mut self,
        work: impl FnOnce(&mut Space, &mut dyn Roots, &Constants) -> Trapped<T>,
    ) -> Trapped<T> {
        let Heap { space, image, globals, kept, held, .. } = &mut *self.heap;
        let kept = kept.get_mut();
        let mut roots = AllRoots { image, globals, kept, held: held.get_mut(), stack: self.stack };
        let outcome = work(space, &mut roots, &image.constants);
        if outcome.is_err() {
            // A collection that was interrupted has not kept these up to date.
            held.get_mut().clear();
        }
        for object in space.objects.take_dead() {
            object.discard();
        }
        outcome
    }
}

struct AllRoots<'a> {
    image: &'a Image,
    globals: &'a mut [Cell<Word>],
    kept: &'a mut Kept,
    held: &'a mut [Held],
    stack: &'a mut dyn CallStack,
}

// SAFETY: values and views borrow the heap, so none exists during an allocation. Any other
// reference is in a global, kept, held, or in a frame, and its type says whether it is one.
unsafe impl Roots for AllRoots<'_> {
    fn visit_globals(&mut self, visit: &mut dyn FnMut(&mut Word)) {
        for &index in &self.image.reference_globals {
            visit(self.globals[index].get_mut());
        }
        self.kept.visit(self.image, visit);
    }

    fn visit_call(&mut self, visit: &mut dyn FnMut(&mut Word)) {
        for held in self.held.iter_mut() {
            match held {
                Held::Value(ty, word) if self.image.layouts.is_reference(*ty) => visit(word),
                Held::Value(..) => {}
                Held::Part(address) => visit(address),
            }
        }
        self.stack.visit_roots(self.image, visit);
    }

    fn bytes(&self) -> u64 {
        self.stack.bytes() + self.kept.bytes()
    }
}
