//! What generated code finds behind its context pointer, which stays in a pinned register.
//!
//! The code holds no address of its own: constants, globals and helpers are all reached from here.

use std::mem::offset_of;

use super::helpers::{HELPER_COUNT, helper_addresses};
use super::stack::OwnStack;
use crate::heap::{Word, raw};
use crate::runtime::State;
use crate::trap::Stop;

/// How many operands a cold call can be given.
pub(super) const COLD_OPERANDS: usize = 2;

/// The state of an instance, and what native code needs beside it.
pub(crate) struct Context {
    pub(crate) state: State,
    /// What a cold call is given. Passing these in registers would pin hot values to them.
    /// A call that returns leaves its result and its exception here.
    pub(super) operands: [Word; COLD_OPERANDS],
    /// Where a cold call leaves its result, since it preserves every register.
    result: Word,
    pub(super) stack_limit: usize,
    /// The frame of the stub through which the host entered.
    pub(super) entry_frame: usize,
    pub(super) constants: Word,
    pub(super) globals: usize,
    helpers: [usize; HELPER_COUNT],
    /// While proofs are checked: a byte for each function, which is 1 while it is under way.
    pub(super) under_way: Vec<u8>,
    pub(super) under_way_address: usize,
    /// The address of the `RunningCall`.
    pub(super) running_call: usize,
    /// Where the call has paused.
    pub(super) paused_frame: usize,
    pub(super) paused_site: Word,
    /// Why the call is being abandoned.
    pub(super) stop: Option<Stop>,
    pub(super) own_stack: OwnStack,
}

impl Context {
    pub(crate) fn new(state: State) -> Context {
        Context {
            state,
            operands: [0; COLD_OPERANDS],
            result: 0,
            stack_limit: 0,
            entry_frame: 0,
            constants: 0,
            globals: 0,
            helpers: helper_addresses(),
            under_way: Vec::new(),
            under_way_address: 0,
            running_call: 0,
            paused_frame: 0,
            paused_site: 0,
            stop: None,
            own_stack: OwnStack::default(),
        }
    }

    #[inline]
    pub(super) fn set_under_way(&mut self, flags: Vec<u8>) {
        self.under_way = flags;
        self.under_way_address = self.under_way.as_mut_ptr().expose_provenance();
    }
}

const HEAP: usize = offset_of!(Context, state.heap);
pub(super) const TOP: usize = HEAP + raw::TOP;
pub(super) const LIMIT: usize = HEAP + raw::LIMIT;
pub(super) const NURSERY_START: usize = HEAP + raw::NURSERY_START;
pub(super) const NURSERY_HALF_SIZE: usize = HEAP + raw::NURSERY_HALF_SIZE;
pub(super) const HASH_SECRET: usize = HEAP + raw::HASH_SECRET;
pub(super) const FUEL: usize = offset_of!(Context, state.meter.slice);
pub(super) const OPERANDS: usize = offset_of!(Context, operands);
pub(super) const RESULT: usize = offset_of!(Context, result);
pub(super) const STACK_LIMIT: usize = offset_of!(Context, stack_limit);
pub(super) const ENTRY_FRAME: usize = offset_of!(Context, entry_frame);
pub(super) const CONSTANTS: usize = offset_of!(Context, constants);
pub(super) const NEAR_GLOBALS: usize = HEAP + raw::NEAR_GLOBALS;
pub(super) const GLOBALS: usize = offset_of!(Context, globals);
pub(super) const HELPERS: usize = offset_of!(Context, helpers);
pub(super) const UNDER_WAY: usize = offset_of!(Context, under_way_address);
