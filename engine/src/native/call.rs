//! Enters generated code, on a stack of its own.
//!
//! The host's thread may have little stack left, and a separate one has a size that we know. It
//! also makes leaving after an error a matter of switching back, and so is pausing. A paused stack
//! holds only generated frames and a helper's, none of which owns anything. So it can go to another
//! thread, and can be dropped as plain memory.

use corosensei::stack::DefaultStack;
use corosensei::{Coroutine, CoroutineResult, Yielder};
use fourc_common::ir::FuncId;

use super::frames::Frames;
use super::sites::{SiteId, SiteTable};
use super::stack::{Stack, StackSize};
use super::{Code, Context};
use crate::heap::{NoFrames, Word};
use crate::image::Image;
use crate::limits::Depth;
use crate::room::HOST_ROOM;
use crate::trap::{Halt, Stop, Trap};

const USUAL_ROOM: usize = 16 << 20;
/// A recursion this deep has touched many pages, which a spare stack should not hold.
const MANY_FRAMES: usize = 1000;

/// What helpers need to know of the call that is under way.
pub(super) struct RunningCall<'a> {
    pub(super) image: &'a Image,
    pub(super) sites: &'a SiteTable,
    /// The system gave less stack than the limits allow.
    pub(super) is_short_of_stack: bool,
    yielder: &'a Yielder<Word, Exit>,
}

/// Why generated code has switched back to the host's stack.
pub(super) enum Exit {
    /// The context says what stopped it.
    Stopped,
    /// It waits in this frame, at this site.
    Paused(usize, SiteId),
}

impl RunningCall<'_> {
    /// Switches back to the host's stack. If the call is resumed, this gives the word that it waited for.
    ///
    /// # Safety
    /// No frame on the script's stack may have anything to drop, or use a reference afterwards that
    /// it had before, except to the image and the sites.
    pub(super) unsafe fn leave(&self, exit: Exit) -> Word {
        self.yielder.suspend(exit)
    }
}

/// Takes the context, the function, its arguments and the call depth that is left. It leaves the
/// result and the exception, or 0, in the context's operands.
type EntryStub = unsafe extern "C" fn(*mut Context, usize, *const Word, usize);

type Running = Coroutine<Word, Exit, (), DefaultStack>;

/// A call that is paused, with what the context held for it.
pub(crate) struct Fiber {
    /// It is taken out only to be resumed.
    coroutine: Option<Running>,
    size: StackSize,
    frame: usize,
    site: SiteId,
    stack_limit: usize,
    entry_frame: usize,
    running_call: usize,
    under_way: Vec<u8>,
}

// SAFETY: see the top of this file. What its frames point at belongs to a machine, which is `Send`.
unsafe impl Send for Fiber {}

impl Drop for Fiber {
    fn drop(&mut self) {
        if let Some(coroutine) = &mut self.coroutine {
            // SAFETY: only `leave` suspends, from frames that have nothing to drop.
            unsafe { coroutine.force_reset() };
        }
    }
}

impl Code {
    /// Calls the entry function or an exported one, and runs until it ends or pauses.
    ///
    /// # Safety
    /// The code and the context's heap must belong to `image`, and `args` be values of the function's
    /// parameters in that heap. The image and the context must stay where they are until the call ends.
    #[inline]
    pub(crate) unsafe fn call(
        &self,
        image: &Image,
        context: &mut Context,
        depth: Depth,
        function: FuncId,
        args: &[Word],
    ) -> Halt<Fiber> {
        let entry = self.entries[function.index()].expect("the function is exported");
        let room = self.room_for_recursion(depth);
        let Some(stack) =
            self.stacks.take(&mut context.own_stack, room, self.all_frames + HOST_ROOM)
        else {
            return Halt::Stopped(Stop::trapped(Trap::memory_refused(), &NoFrames));
        };
        self.set_up(image, context);
        context.stack_limit = stack.limit(room);

        let is_short_of_stack = stack.size.is_short_of(room);
        let calls = depth.calls.min(isize::MAX as usize);
        let raw_context = std::ptr::from_mut(context);
        let args = args.as_ptr();
        let body = move |yielder: &Yielder<Word, Exit>, _| {
            let call = RunningCall { image, sites: &self.sites, is_short_of_stack, yielder };
            // SAFETY: the stub was compiled for this function's signature. It reads the arguments at
            // once, and nothing else uses the context while the coroutine runs.
            unsafe {
                (*raw_context).running_call = std::ptr::from_ref(&call).expose_provenance();
                let stub = std::mem::transmute::<usize, EntryStub>(entry.stub);
                stub(raw_context, entry.function, args, calls);
            }
        };
        // SAFETY: the coroutine runs only while all that it borrows is alive, by the caller's promise.
        let mut coroutine = unsafe { Coroutine::with_stack_unchecked(stack.memory, body) };
        let ending = coroutine.resume(0);
        self.after_running(context, coroutine, stack.size, ending)
    }

    /// Goes on with a paused call.
    ///
    /// # Safety
    /// The fiber must come from this code and this context, and the collector must have seen its
    /// frames. `answer` must be a value of the type that it waits for.
    #[inline]
    pub(crate) unsafe fn resume(
        &self,
        context: &mut Context,
        mut fiber: Fiber,
        answer: Word,
    ) -> Halt<Fiber> {
        context.stack_limit = fiber.stack_limit;
        context.entry_frame = fiber.entry_frame;
        context.running_call = fiber.running_call;
        context.set_under_way(std::mem::take(&mut fiber.under_way));
        // Generated code is about to use the context by its bare address.
        std::ptr::from_mut(context).expose_provenance();
        let mut coroutine = fiber.coroutine.take().expect("a fiber is resumed once");
        let ending = coroutine.resume(answer);
        self.after_running(context, coroutine, fiber.size, ending)
    }

    #[inline(always)]
    fn after_running(
        &self,
        context: &mut Context,
        mut coroutine: Running,
        size: StackSize,
        ending: CoroutineResult<Exit, ()>,
    ) -> Halt<Fiber> {
        let halt = match ending {
            CoroutineResult::Return(()) => match context.operands {
                [result, 0] => Halt::Returned(result),
                [_, exception] => Halt::Stopped(Stop::Threw(exception)),
            },
            CoroutineResult::Yield(Exit::Stopped) => {
                // SAFETY: only `leave` suspends, from frames that have nothing to drop.
                unsafe { coroutine.force_reset() };
                Halt::Stopped(context.stop.take().expect("a helper says why it leaves"))
            }
            CoroutineResult::Yield(Exit::Paused(frame, site)) => {
                return Halt::Paused(Fiber {
                    coroutine: Some(coroutine),
                    size,
                    frame,
                    site,
                    stack_limit: context.stack_limit,
                    entry_frame: context.entry_frame,
                    running_call: context.running_call,
                    under_way: std::mem::take(&mut context.under_way),
                });
            }
        };
        let was_deep =
            matches!(&halt, Halt::Stopped(Stop::Trapped(_, frames)) if frames.len() > MANY_FRAMES);
        if !was_deep {
            self.stacks
                .give_back(&mut context.own_stack, Stack { memory: coroutine.into_stack(), size });
        }
        halt
    }

    /// # Safety
    /// The fiber must come from this code.
    pub(crate) unsafe fn frames_of<'a>(&'a self, fiber: &'a Fiber) -> Frames<'a> {
        // SAFETY: the fiber stays stopped there for as long as it is borrowed.
        unsafe { Frames::new(&self.sites, fiber.frame, fiber.site, fiber.entry_frame) }
    }

    #[inline]
    fn room_for_recursion(&self, depth: Depth) -> usize {
        let for_deepest = depth.calls.saturating_mul(self.largest_recursive_frame);
        for_deepest.max(USUAL_ROOM).min(depth.bytes)
    }

    /// Puts the addresses that the code needs into the context.
    #[inline]
    fn set_up(&self, image: &Image, context: &mut Context) {
        context.constants = image.constants.base();
        context.globals = context.state.heap.globals_address();
        if self.checks_proofs {
            context.set_under_way(vec![0; image.module.functions.len()]);
        }
    }

    /// Takes back the stack that an instance has kept between its calls.
    pub(crate) fn release_stack(&self, context: &mut Context) {
        self.stacks.release(&mut context.own_stack);
    }
}
