//! The stack that a script runs on. It is address space: only the pages that a call reaches
//! become memory.
//!
//! ```text
//! base                           limit                                    guard page
//! | room for recursion           | every function's frame once | helpers |
//! ```
//!
//! Only recursive functions check the limit. Any other can be under way just once, so all of those
//! fit beyond it.

use corosensei::stack::{DefaultStack, Stack as _};

/// Room for helpers and host functions: what a Rust thread gets.
pub(super) const HOST_ROOM: usize = 2 << 20;
/// When the system is short of memory, less room for recursion than this is not worth trying.
const LEAST_ROOM: usize = 64 << 10;

pub(super) struct Stack {
    pub(super) memory: DefaultStack,
    /// The room for recursion that it was to have.
    wanted_room: usize,
    /// The room that it has, which is less if the system refused.
    room: usize,
}

impl std::fmt::Debug for Stack {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Stack").field("room", &self.room).finish_non_exhaustive()
    }
}

impl Stack {
    /// A stack with `beyond_limit` bytes and as much of the wanted room as the system grants.
    pub(super) fn new(wanted_room: usize, beyond_limit: usize) -> Option<Stack> {
        let with_room = |room: usize| {
            let memory = DefaultStack::new(room + beyond_limit).ok()?;
            Some(Stack { memory, wanted_room, room })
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

    /// Whether a new stack for this much room would be no better.
    #[inline]
    pub(super) fn will_do_for(&self, room: usize) -> bool {
        self.wanted_room >= room
    }

    /// Whether it has less room than this, because the system refused.
    #[inline]
    pub(super) fn is_short_of(&self, room: usize) -> bool {
        self.room < room
    }

    /// The address that recursion must stay above, to take at most `room` bytes.
    #[inline]
    pub(super) fn limit(&self, room: usize) -> usize {
        self.memory.base().get() - room.min(self.room)
    }
}
