//! Enters generated code, on a stack of its own.
//!
//! The host's thread may have little stack left, and a separate one has a size that we know. It
//! also makes leaving after an error a matter of switching back.

use corosensei::{Coroutine, CoroutineResult, Yielder};
use fourc_common::ir::FuncId;

use super::sites::SiteTable;
use super::stack::{HOST_ROOM, Stack};
use super::{Code, Context};
use crate::Limits;
use crate::heap::{NoFrames, Word};
use crate::image::Image;
use crate::trap::{Stop, Trap};

const USUAL_ROOM: usize = 16 << 20;
/// A recursion this deep has touched many pages, which an idle instance should not hold.
const MANY_FRAMES: usize = 1000;

/// What helpers need to know of the call that is under way.
pub(super) struct RunningCall<'a> {
    pub(super) image: &'a Image,
    pub(super) sites: &'a SiteTable,
    /// The system gave less stack than the limits allow.
    pub(super) is_short_of_stack: bool,
    yielder: &'a Yielder<(), ()>,
}

impl RunningCall<'_> {
    /// Switches back to the host's stack for good.
    ///
    /// # Safety
    /// No frame on the script's stack may have anything to drop.
    pub(super) unsafe fn abandon(&self) -> ! {
        self.yielder.suspend(());
        unreachable!("an abandoned call is never resumed")
    }
}

/// Takes the context, the function, its arguments and the call depth that is left. The result
/// and the exception, or 0, replace the first two arguments.
type EntryStub = unsafe extern "C" fn(*mut Context, usize, *mut Word, usize);

impl Code {
    /// Calls the entry function or an exported one, and runs until it returns.
    ///
    /// # Safety
    /// The code and the context's heap must belong to `image`, and `words` start with values of
    /// the function's parameters in that heap.
    #[inline]
    pub(crate) unsafe fn call(
        &self,
        image: &Image,
        context: &mut Context,
        limits: &Limits,
        function: FuncId,
        words: &mut [Word],
    ) -> Result<Word, Stop> {
        let entry = self.entries[function.index()].expect("the function is exported");
        assert!(words.len() >= 2, "there is room for the result and the exception");
        let room = self.room_for_recursion(limits);
        let mut stack = match context.idle_stack.take() {
            Some(stack) if stack.will_do_for(room) => stack,
            _ => self.new_stack(room)?,
        };
        self.set_up(image, context);
        context.stack_limit = stack.limit(room);

        let is_short_of_stack = stack.is_short_of(room);
        let depth = limits.deepest().min(isize::MAX as usize);
        let raw_context = std::ptr::from_mut(context);
        let raw_words = words.as_mut_ptr();
        let body = move |yielder: &Yielder<(), ()>, ()| {
            let call = RunningCall { image, sites: &self.sites, is_short_of_stack, yielder };
            // SAFETY: the stub was compiled for this function's signature, the words are its
            // arguments, and nothing else uses them or the context until the coroutine is over.
            unsafe {
                (*raw_context).running_call = std::ptr::from_ref(&call).expose_provenance();
                let stub = std::mem::transmute::<usize, EntryStub>(entry.stub);
                stub(raw_context, entry.function, raw_words, depth);
            }
        };
        // SAFETY: the coroutine ends or is reset before anything that it borrows does.
        let mut coroutine = unsafe { Coroutine::with_stack_unchecked(&mut stack.memory, body) };
        if let CoroutineResult::Return(()) = coroutine.resume(()) {
            drop(coroutine);
            context.idle_stack = Some(stack);
            let (result, exception) = (words[0], words[1]);
            return if exception == 0 { Ok(result) } else { Err(Stop::Threw(exception)) };
        }

        // SAFETY: only `abandon` suspends, from frames that have nothing to drop.
        unsafe { coroutine.force_reset() };
        drop(coroutine);
        let stop = context.stop.take().expect("a helper says why it leaves");
        let was_deep = matches!(&stop, Stop::Trapped(_, frames) if frames.len() > MANY_FRAMES);
        if !was_deep {
            context.idle_stack = Some(stack);
        }
        Err(stop)
    }

    #[inline]
    fn room_for_recursion(&self, limits: &Limits) -> usize {
        let for_deepest = limits.deepest().saturating_mul(self.largest_recursive_frame);
        for_deepest.max(USUAL_ROOM).min(limits.stack_bytes())
    }

    /// Puts the addresses that the code needs into the context.
    #[inline]
    fn set_up(&self, image: &Image, context: &mut Context) {
        context.constants = image.constants.base();
        context.globals = context.state.heap.globals_address();
        if self.checks_proofs {
            context.under_way.clear();
            context.under_way.resize(image.module.functions.len(), 0);
            context.under_way_address = context.under_way.as_mut_ptr().expose_provenance();
        }
    }

    #[cold]
    fn new_stack(&self, room: usize) -> Result<Stack, Stop> {
        if let Ok(mut spare) = self.spare_stack.lock()
            && let Some(stack) = spare.take()
            && !stack.is_short_of(room)
        {
            return Ok(stack);
        }
        let stack = Stack::new(room, self.all_frames + HOST_ROOM);
        stack.ok_or_else(|| Stop::trapped(Trap::memory_refused(), &NoFrames))
    }

    /// Keeps a dropped instance's stack for the next one, which saves three system calls.
    pub(crate) fn keep_spare_stack(&self, context: &mut Context) {
        if let Some(stack) = context.idle_stack.take()
            && let Ok(mut spare) = self.spare_stack.lock()
        {
            *spare = Some(stack);
        }
    }
}
