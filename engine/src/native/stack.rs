//! The stack that a call runs on. It is address space: only the pages that the call reaches become
//! memory.
//!
//! ```text
//! base                           limit                                    guard page
//! | room for recursion           | every function's frame once | helpers |
//! ```
//!
//! Only recursive functions check the limit. Any other can be under way just once on a stack, so all of
//! those fit beyond it.
//!
//! A system allows only some tens of thousands of mappings, so an idle instance cannot have a stack.
//! The first few keep theirs all the same, which spares their calls a lock. The others share.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use corosensei::stack::{DefaultStack, Stack as _, StackPointer};

/// When the system is short of memory, less room for recursion than this is not worth trying.
const LEAST_ROOM: usize = 64 << 10;
/// How many of a program's instances may keep a stack, and how many stacks may lie spare beside.
const MOST_KEPT: usize = 64;

/// Stacks start at different places in their first page. If all started alike, the frames of paused
/// calls would compete for the same few sets of the processor's caches.
const STAGGERS: usize = 43;
const CACHE_LINE: usize = 64;
const PAGE: usize = 4096;

/// It is two words, because each call moves it several times.
pub(super) struct Stack {
    base: StackPointer,
    mapping: Box<Mapping>,
}

struct Mapping {
    memory: DefaultStack,
    /// The room for recursion that it was to have.
    wanted_room: usize,
    /// The room that it has, which is less if the system refused.
    room: usize,
}

// SAFETY: it is a `DefaultStack` whose base has been lowered by a few aligned bytes.
#[allow(unsafe_code)]
unsafe impl corosensei::stack::Stack for Stack {
    #[inline]
    fn base(&self) -> StackPointer {
        self.base
    }

    #[inline]
    fn limit(&self) -> StackPointer {
        self.mapping.memory.limit()
    }

    #[cfg(windows)]
    fn teb_fields(&self) -> corosensei::stack::StackTebFields {
        self.mapping.memory.teb_fields()
    }

    #[cfg(windows)]
    fn update_teb_fields(&mut self, stack_limit: usize, guaranteed_stack_bytes: usize) {
        self.mapping.memory.update_teb_fields(stack_limit, guaranteed_stack_bytes);
    }
}

impl Stack {
    /// A stack with `beyond_limit` bytes and as much of the wanted room as the system grants.
    fn new(wanted_room: usize, beyond_limit: usize) -> Option<Stack> {
        let with_room = |room: usize| {
            let memory = DefaultStack::new(room + beyond_limit + STAGGERS * CACHE_LINE).ok()?;
            let top = memory.base().get();
            let base = StackPointer::new(top - top / PAGE % STAGGERS * CACHE_LINE)?;
            Some(Stack { base, mapping: Box::new(Mapping { memory, wanted_room, room }) })
        };
        if let Some(stack) = with_room(wanted_room) {
            return Some(stack);
        }
        let mut room = wanted_room / 2;
        while room >= LEAST_ROOM {
            if with_room(room).is_some() {
                // The heap needs memory too, so only half of what could be had is taken.
                return with_room(room / 2);
            }
            room /= 2;
        }
        None
    }

    /// The address that recursion must stay above, to take at most `room` bytes.
    #[inline]
    pub(super) fn recursion_limit(&self, room: usize) -> usize {
        self.base.get() - room.min(self.mapping.room)
    }

    /// Whether it has less room than this, because the system refused.
    #[inline]
    pub(super) fn is_short_of(&self, room: usize) -> bool {
        self.mapping.room < room
    }
}

/// What one instance has of its program's stacks.
#[derive(Default)]
pub(super) struct OwnStack {
    stack: Option<Stack>,
    /// It is one of the instances that may keep one.
    may_keep: bool,
}

/// The stacks of a program that no call is using.
#[derive(Default)]
pub(super) struct Stacks {
    spare: Mutex<Vec<Stack>>,
    /// How many instances may keep one.
    keepers: AtomicUsize,
}

impl std::fmt::Debug for Stacks {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Stacks")
    }
}

impl Stacks {
    #[inline]
    pub(super) fn take(
        &self,
        own: &mut OwnStack,
        room: usize,
        beyond_limit: usize,
    ) -> Option<Stack> {
        match own.stack.take() {
            // A new one would be no better.
            Some(stack) if stack.mapping.wanted_room >= room => Some(stack),
            _ => self.take_spare(room, beyond_limit),
        }
    }

    fn take_spare(&self, room: usize, beyond_limit: usize) -> Option<Stack> {
        let spare = self.spare.lock().ok().and_then(|mut spare| spare.pop());
        let fitting = spare.filter(|stack| !stack.is_short_of(room));
        fitting.or_else(|| Stack::new(room, beyond_limit))
    }

    #[inline]
    pub(super) fn give_back(&self, own: &mut OwnStack, stack: Stack) {
        if own.stack.is_none() && (own.may_keep || self.admit(own)) {
            own.stack = Some(stack);
        } else {
            self.add_spare(stack);
        }
    }

    fn admit(&self, own: &mut OwnStack) -> bool {
        let one_more = |keepers| if keepers < MOST_KEPT { Some(keepers + 1) } else { None };
        own.may_keep =
            self.keepers.fetch_update(Ordering::Relaxed, Ordering::Relaxed, one_more).is_ok();
        own.may_keep
    }

    fn add_spare(&self, stack: Stack) {
        if let Ok(mut spare) = self.spare.lock()
            && spare.len() < MOST_KEPT
        {
            spare.push(stack);
        }
    }

    pub(super) fn release(&self, own: &mut OwnStack) {
        if std::mem::take(&mut own.may_keep) {
            self.keepers.fetch_sub(1, Ordering::Relaxed);
        }
        if let Some(stack) = own.stack.take() {
            self.add_spare(stack);
        }
    }
}
