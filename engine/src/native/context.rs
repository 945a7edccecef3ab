//! What generated code finds behind its context pointer, which stays in a pinned register.
//!
//! The code holds no address of its own: constants, globals and helpers are all reached from here.

use std::mem::offset_of;

use super::call::Escape;
use super::helpers::{HELPER_COUNT, helper_addresses};
use crate::runtime::object::Word;
use crate::runtime::{State, Stop};

pub(crate) struct Context {
    /// What a cold call is given. Passing these in registers would pin hot values to them.
    operands: [Word; 2],
    /// Where a cold call leaves its result, since it preserves every register.
    pub(super) result: Word,
    pub(super) stack_limit: usize,
    /// The frame of the stub through which the host entered.
    pub(super) entry_frame: usize,
    pub(super) constants: Word,
    pub(super) globals: usize,
    helpers: [usize; HELPER_COUNT],
    /// The address of the running call's `Escape`.
    pub(super) escape: usize,
    /// Why the call is being abandoned.
    pub(super) stop: Option<Stop>,
}

impl Default for Context {
    fn default() -> Self {
        let helpers = helper_addresses();
        Context {
            operands: [0; 2],
            result: 0,
            stack_limit: 0,
            entry_frame: 0,
            constants: 0,
            globals: 0,
            helpers,
            escape: 0,
            stop: None,
        }
    }
}

impl Context {
    /// # Safety
    /// A call of generated code must be under way on this context.
    pub(super) unsafe fn escape<'a>(&self) -> &'a Escape<'a> {
        // SAFETY: `Code::call` keeps the `Escape` alive for as long as generated code runs.
        unsafe { &*std::ptr::with_exposed_provenance(self.escape) }
    }
}

pub(super) const TOP: usize = offset_of!(State, heap.bump.top);
pub(super) const LIMIT: usize = offset_of!(State, heap.bump.limit);
pub(super) const NURSERY_START: usize = offset_of!(State, heap.bump.nursery_start);
pub(super) const NURSERY_HALF_SIZE: usize = offset_of!(State, heap.bump.nursery_half_size);
pub(super) const FUEL: usize = offset_of!(State, meter.slice);
pub(super) const LAST_MAP: usize = offset_of!(State, last_lookup.map);
pub(super) const LAST_KEY: usize = offset_of!(State, last_lookup.key);
pub(super) const LAST_SLOT: usize = offset_of!(State, last_lookup.slot);
pub(super) const OPERANDS: usize = offset_of!(State, native.operands);
pub(super) const RESULT: usize = offset_of!(State, native.result);
pub(super) const STACK_LIMIT: usize = offset_of!(State, native.stack_limit);
pub(super) const ENTRY_FRAME: usize = offset_of!(State, native.entry_frame);
pub(super) const CONSTANTS: usize = offset_of!(State, native.constants);
pub(super) const GLOBALS: usize = offset_of!(State, native.globals);
pub(super) const HELPERS: usize = offset_of!(State, native.helpers);
