//! What both engines share: the heap, the limits, and every operation on objects.

pub(crate) mod array;
pub(crate) mod big;
mod collector;
pub(crate) mod constants;
mod equality;
mod execute;
mod format;
pub(crate) mod heap;
pub(crate) mod io;
pub(crate) mod layout;
mod limbs;
pub(crate) mod map;
pub(crate) mod marshal;
pub(crate) mod meter;
pub(crate) mod object;
mod region;
pub(crate) mod string;
mod trap;

use fourc_common::ir::{FuncId, Module, Origin, Type};
use rustc_hash::FxHashMap;

pub(crate) use self::execute::{EXCEPTION_FRAMES, Operation, read_exception};
use self::object::{Header, Object, Word};
pub(crate) use self::trap::{Trap, Trapped};
use crate::HostCall;

/// What all instances of a program share, and none of them writes.
#[derive(Debug)]
pub(crate) struct Image {
    pub(crate) module: Module,
    pub(crate) layouts: layout::Layouts,
    pub(crate) constants: constants::Constants,
    /// The function behind each word that a closure may hold as its code.
    pub(crate) closure_functions: FxHashMap<Word, FuncId>,
    /// The globals that the collector must see.
    pub(crate) reference_globals: Vec<usize>,
}

/// All that one instance can change. Generated code reaches it through the context pointer.
#[derive(Default)]
pub(crate) struct State {
    pub(crate) heap: heap::Heap,
    pub(crate) meter: meter::Meter,
    #[cfg(feature = "native")]
    pub(crate) native: crate::native::Context,
    pub(crate) globals: Vec<Word>,
    pub(crate) streams: io::Streams,
    pub(crate) random_state: u64,
    pub(crate) hosts: Vec<Box<dyn HostCall>>,
    /// What the host function that failed last gave as its reason.
    pub(crate) host_error: Option<crate::HostError>,
    host_arguments: Vec<crate::Value>,
    /// References that the runtime itself holds across an allocation.
    pub(crate) pinned: Vec<Word>,
    pub(crate) last_lookup: map::Lookup,
    scratch: String,
}

/// One frame of machine or interpreter: its function, and how far it has got.
pub(crate) type Place = (FuncId, Origin);

/// An engine's frames, as the runtime needs to see them.
pub(crate) trait CallStack {
    /// Shows every reference that a frame holds.
    fn visit_roots(&mut self, image: &Image, visit: &mut dyn FnMut(&mut Word));

    /// The memory that the frames take.
    fn bytes(&self) -> usize;

    /// Describes the innermost `limit` frames, in words that only this engine can read. It is
    /// done at every throw, so it must be quick.
    fn snapshot(&self, limit: usize, words: &mut Snapshot);
}

pub(crate) type Snapshot = smallvec::SmallVec<[Word; 32]>;

/// The stack between calls.
pub(crate) struct NoFrames;

impl CallStack for NoFrames {
    fn visit_roots(&mut self, _: &Image, _: &mut dyn FnMut(&mut Word)) {}

    fn bytes(&self) -> usize {
        0
    }

    fn snapshot(&self, _: usize, _: &mut Snapshot) {}
}

/// How a call ended, other than by returning.
#[derive(Debug)]
pub(crate) enum Stop {
    /// A run-time error, with a snapshot of the frames.
    Trapped(Trap, Box<Snapshot>),
    /// An exception that nothing caught.
    Threw(Word),
    Exited(u8),
}

impl Stop {
    pub(crate) fn trapped(trap: Trap, stack: &dyn CallStack) -> Stop {
        let mut frames = Box::default();
        stack.snapshot(usize::MAX, &mut frames);
        Stop::Trapped(trap, frames)
    }
}

/// A running program, for the length of one operation.
pub(crate) struct Runtime<'a> {
    pub(crate) image: &'a Image,
    pub(crate) state: &'a mut State,
    pub(crate) stack: &'a mut dyn CallStack,
}

impl Runtime<'_> {
    /// Places an object, for the caller to fill in. That may move every other object, so the
    /// references in `keep` are updated, and any other that the caller holds is stale.
    #[inline]
    pub(crate) fn allocate(&mut self, header: Header, keep: &mut [Word]) -> Trapped<Object> {
        self.allocate_among(header, keep, |_| true)
    }

    /// Like `allocate`, for words of which only some are references.
    #[inline]
    fn allocate_among(
        &mut self,
        header: Header,
        words: &mut [Word],
        is_reference: impl Fn(usize) -> bool,
    ) -> Trapped<Object> {
        match self.state.heap.try_allocate(header) {
            Some(object) => Ok(object),
            None => self.collect_and_allocate(header, words, &is_reference),
        }
    }

    #[cold]
    fn collect_and_allocate(
        &mut self,
        header: Header,
        words: &mut [Word],
        is_reference: &dyn Fn(usize) -> bool,
    ) -> Trapped<Object> {
        let State { heap, meter, globals, pinned, last_lookup, .. } = self.state;
        *last_lookup = map::Lookup::default();
        let stack_bytes = self.stack.bytes();
        let mut roots = heap::Roots {
            globals: &mut |visit| {
                self.image.reference_globals.iter().for_each(|&index| visit(&mut globals[index]));
            },
            of_call: &mut |visit| {
                let kept = words.iter_mut().enumerate().filter(|(index, _)| is_reference(*index));
                kept.map(|(_, word)| word).chain(pinned.iter_mut()).for_each(&mut *visit);
                self.stack.visit_roots(self.image, visit);
            },
        };
        heap.collect_and_allocate(header, stack_bytes, &mut roots, meter)
    }

    /// Stores a value of any type in an object that may be old.
    #[inline]
    fn store(&mut self, object: Object, index: usize, ty: Type, word: Word) {
        match self.image.layouts.is_reference(ty) {
            true => self.state.heap.store(object, index, word),
            false => object.init(index, word),
        }
    }

    /// Refuses work that needs more memory outside the heap than the whole budget.
    fn afford(&self, bytes: usize) -> Trapped<()> {
        if bytes > self.state.heap.budget { Err(self.state.heap.exhausted()) } else { Ok(()) }
    }
}
