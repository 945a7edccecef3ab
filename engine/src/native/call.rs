//! Enters generated code, on a stack of its own.
//!
//! The host's thread may have little stack left, and a separate one has a size that we know. It
//! also makes leaving after an error a matter of switching back, and so is pausing. A paused stack
//! holds only generated frames and a helper's, none of which owns anything. So it can go to another
//! thread, and can be dropped as plain memory.

use corosensei::{Coroutine, CoroutineResult, Yielder};
use fourc_common::ir::FuncId;

use super::code::Entry;
use super::frames::Frames;
use super::sites::{SiteId, SiteTable};
use super::stack::Stack;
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
    /// The context says where it waits.
    Paused,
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

type Running = Coroutine<Word, Exit, (), Stack>;

/// A call that is paused, with what the context held for it.
#[derive(Default)]
pub(crate) struct Fiber {
    /// It is taken out when the call ends.
    coroutine: Option<Running>,
    frame: usize,
    site: Word,
    stack_limit: usize,
    entry_frame: usize,
    running_call: usize,
    under_way: Vec<u8>,
}

// SAFETY: see the top of this file. What its frames point at belongs to a machine, which is `Send`.
unsafe impl Send for Fiber {}

impl Fiber {
    /// Comes after each pause, since other calls may use the context next.
    #[inline(always)]
    fn take_over(&mut self, context: &mut Context) {
        self.frame = context.paused_frame;
        self.site = context.paused_site;
        self.stack_limit = context.stack_limit;
        self.entry_frame = context.entry_frame;
        self.running_call = context.running_call;
        if !context.under_way.is_empty() {
            self.under_way = std::mem::take(&mut context.under_way);
        }
    }
}

impl Drop for Fiber {
    fn drop(&mut self) {
        if let Some(coroutine) = &mut self.coroutine {
            // SAFETY: only `leave` suspends, from frames that have nothing to drop.
            unsafe { coroutine.force_reset() };
        }
    }
}

/// What a new call reads from the host's stack. To move it to the new one would take longer.
struct Launch<'a> {
    code: &'a Code,
    image: &'a Image,
    context: *mut Context,
    entry: Entry,
    args: *const Word,
    calls: usize,
    is_short_of_stack: bool,
}

impl Launch<'_> {
    /// # Safety
    /// As for [`Code::call`]. Nothing else may use the context while the coroutine runs.
    #[inline(always)]
    unsafe fn run(launch: *const Self, yielder: &Yielder<Word, Exit>) {
        // SAFETY: it is read before the call can pause, and so while it is alive.
        let &Launch { code, image, context, entry, args, calls, is_short_of_stack } =
            unsafe { &*launch };
        let call = RunningCall { image, sites: &code.sites, is_short_of_stack, yielder };
        // SAFETY: the stub was compiled for this function's signature, and reads the arguments at once.
        unsafe {
            (*context).running_call = std::ptr::from_ref(&call).expose_provenance();
            let stub = std::mem::transmute::<usize, EntryStub>(entry.stub);
            stub(context, entry.function, args, calls);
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
    ) -> Halt<Box<Fiber>> {
        let entry = self.entries[function.index()].expect("the function is exported");
        let room = self.room_for_recursion(depth);
        let Some(stack) =
            self.stacks.take(&mut context.own_stack, room, self.all_frames + HOST_ROOM)
        else {
            return Halt::stopped(Stop::trapped(Trap::memory_refused(), &NoFrames));
        };
        self.set_up(image, context);
        context.stack_limit = stack.recursion_limit(room);

        let launch = Launch {
            code: self,
            image,
            context,
            entry,
            args: args.as_ptr(),
            calls: depth.calls.min(isize::MAX as usize),
            is_short_of_stack: stack.is_short_of(room),
        };
        let launch = &raw const launch;
        // SAFETY: the caller's promise. The coroutine is started at once, while `launch` is alive.
        let body = move |yielder: &Yielder<Word, Exit>, _| unsafe { Launch::run(launch, yielder) };
        // SAFETY: the coroutine runs only while all that it borrows is alive, by the caller's promise.
        let mut coroutine = unsafe { Coroutine::with_stack_unchecked(stack, body) };
        match coroutine.resume(0) {
            CoroutineResult::Yield(Exit::Paused) => {
                let mut fiber = Box::<Fiber>::default();
                fiber.coroutine = Some(coroutine);
                fiber.take_over(context);
                Halt::Paused(fiber)
            }
            _ => self.end(context, coroutine),
        }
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
        fiber: &mut Fiber,
        answer: Word,
    ) -> Halt<()> {
        context.stack_limit = fiber.stack_limit;
        context.entry_frame = fiber.entry_frame;
        context.running_call = fiber.running_call;
        if self.checks_proofs {
            context.set_under_way(std::mem::take(&mut fiber.under_way));
        }
        // Generated code is about to use the context by its bare address.
        std::ptr::from_mut(context).expose_provenance();
        let coroutine = fiber.coroutine.as_mut().expect("the call has not ended");
        match coroutine.resume(answer) {
            CoroutineResult::Yield(Exit::Paused) => {
                fiber.take_over(context);
                Halt::Paused(())
            }
            _ => self.end(context, fiber.coroutine.take().expect("it was just resumed")),
        }
    }

    /// Takes back the stack of a call that has returned or stopped.
    #[inline(always)]
    fn end<T>(&self, context: &mut Context, mut coroutine: Running) -> Halt<T> {
        if coroutine.done() {
            self.stacks.give_back(&mut context.own_stack, coroutine.into_stack());
            return match context.operands {
                [result, 0] => Halt::Returned(result),
                [_, exception] => Halt::stopped(Stop::Threw(exception)),
            };
        }
        // SAFETY: only `leave` suspends, from frames that have nothing to drop.
        unsafe { coroutine.force_reset() };
        let stop = context.stop.take().expect("a helper says why it leaves");
        let was_deep = matches!(&stop, Stop::Trapped(_, frames) if frames.len() > MANY_FRAMES);
        if !was_deep {
            self.stacks.give_back(&mut context.own_stack, coroutine.into_stack());
        }
        Halt::stopped(stop)
    }

    /// # Safety
    /// The fiber must come from this code.
    pub(crate) unsafe fn frames_of<'a>(&'a self, fiber: &'a Fiber) -> Frames<'a> {
        // SAFETY: the fiber stays stopped there for as long as it is borrowed.
        unsafe { Frames::new(&self.sites, fiber.frame, SiteId(fiber.site), fiber.entry_frame) }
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
