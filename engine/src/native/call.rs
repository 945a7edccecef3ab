//! Enters generated code, on a stack of its own.
//!
//! The host's thread may have little stack left, and a separate one has a size that we know. It
//! also makes leaving after an error a matter of switching back.

use corosensei::stack::{DefaultStack, Stack as _};
use corosensei::{Coroutine, CoroutineResult, Yielder};
use fourc_common::ir::FuncId;

use super::Code;
use super::frames::SiteTable;
use crate::Limits;
use crate::runtime::object::Word;
use crate::runtime::{Image, NoFrames, State, Stop, Trap};

/// Room below the script's limit for helpers and host functions: what a Rust thread gets.
const HOST_ROOM: usize = 2 << 20;
const SMALLEST_STACK: usize = 16 << 20;

/// Address space for frames. Only the pages that a call reaches become memory.
pub(crate) struct Stack {
    memory: DefaultStack,
    size: usize,
}

impl std::fmt::Debug for Stack {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Stack").field("size", &self.size).finish_non_exhaustive()
    }
}

/// What helpers need to know of the call that is under way.
pub(super) struct Escape<'a> {
    pub(super) image: &'a Image,
    pub(super) sites: &'a SiteTable,
    yielder: &'a Yielder<(), ()>,
}

impl Escape<'_> {
    /// Abandons the script's stack. No frame on it may have anything to drop.
    pub(super) fn leave(&self) -> ! {
        self.yielder.suspend(());
        unreachable!("an abandoned call is never resumed")
    }
}

/// Takes the context, the function, its arguments and the call depth that is left. The result
/// and the exception, if any, replace the first two arguments.
type EntryStub = unsafe extern "C" fn(*mut State, usize, *mut Word, usize);

impl Code {
    #[inline]
    pub(crate) fn call(
        &self,
        (image, state): (&Image, &mut State),
        limits: &Limits,
        kept_stack: &mut Option<Stack>,
        function: FuncId,
        args: &mut [Word],
    ) -> Result<Word, Stop> {
        let (stub, address) = self.entries[function.index()].expect("the function is exported");
        let wanted = limits.deepest().saturating_mul(self.largest_recursive_frame);
        let room = wanted.max(SMALLEST_STACK).min(limits.stack_bytes());
        // Only recursive functions check the limit, so all other frames must fit beyond it.
        let size = room + self.all_frames + HOST_ROOM;
        let stack = match kept_stack {
            Some(stack) if stack.size >= size => stack,
            _ => kept_stack.insert(self.new_stack(size)?),
        };
        state.native.stack_limit = stack.memory.base().get() - room;
        state.native.constants = image.constants.base();
        state.native.globals = state.globals.as_mut_ptr().expose_provenance();
        assert!(args.len() >= 2, "there is room for the result and the exception");
        let (context, words) = (std::ptr::from_mut(state), args.as_mut_ptr());
        let depth = limits.deepest().min(isize::MAX as usize);
        let sites = &self.sites;
        let body = move |yielder: &Yielder<(), ()>, ()| {
            let escape = Escape { image, sites, yielder };
            // SAFETY: `stub` was compiled for this function's signature, `words` holds arguments
            // of its types, and nothing else uses the state until the coroutine is over.
            unsafe {
                (*context).native.escape = std::ptr::from_ref(&escape).expose_provenance();
                std::mem::transmute::<usize, EntryStub>(stub)(context, address, words, depth);
            }
        };
        // SAFETY: the coroutine ends or is reset before anything that it borrows does.
        let mut coroutine = unsafe { Coroutine::with_stack_unchecked(&mut stack.memory, body) };
        if let CoroutineResult::Return(()) = coroutine.resume(()) {
            return if args[1] == 0 { Ok(args[0]) } else { Err(Stop::Threw(args[1])) };
        }
        // SAFETY: only `Escape::leave` suspends, from frames that have nothing to drop.
        unsafe { coroutine.force_reset() };
        drop(coroutine);
        let stop = state.native.stop.take().expect("a helper says why it leaves");
        if matches!(&stop, Stop::Trapped(_, frames) if frames.len() > 1000) {
            // A runaway recursion touched many pages, which an idle instance should not hold.
            *kept_stack = None;
        }
        Err(stop)
    }

    #[cold]
    fn new_stack(&self, size: usize) -> Result<Stack, Stop> {
        let spare = self.spare_stack.lock().ok().and_then(|mut spare| spare.take());
        let fresh = || DefaultStack::new(size).ok().map(|memory| Stack { memory, size });
        let stack = spare.filter(|stack| stack.size >= size).or_else(fresh);
        stack.ok_or_else(|| Stop::trapped(Trap::out_of_memory(size), &NoFrames))
    }

    /// Keeps a dropped instance's stack for the next one, which saves three system calls.
    pub(crate) fn keep_spare(&self, stack: Stack) {
        if let Ok(mut spare) = self.spare_stack.lock() {
            *spare = Some(stack);
        }
    }
}
