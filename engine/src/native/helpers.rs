//! The functions that generated code calls. Each turns bare words into values, and hands those to
//! the runtime.
//!
//! A helper that fails does not return: it records the error and leaves the script's stack
//! altogether. So generated code checks no status, and nothing ever unwinds through it.

mod shortcuts;

use fourc_common::ir::{ImportId, Op, Type, scalar};

use self::shortcuts::shortcut;
use super::Context;
use super::call::{Exit, RunningCall};
use super::frames::Frames;
use super::sites::{SiteId, Task};
use crate::heap::{Handles, Heap, Outlook, Word};
use crate::runtime::host::Quick;
use crate::runtime::map::{note_lookup, walk_to};
use crate::runtime::{Operation, Runtime, equality};
use crate::trap::{Stop, Trap, Trapped};

/// Each is given three words, called `a`, `b` and `c` here. `Any` can do every task. The others
/// are for the busiest, and spare those its dispatch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Helper {
    /// Does the site's task.
    Any,
    /// Makes an array of type `c` from the `b` words at address `a`.
    NewArray,
    /// Calls host function `c` with the `b` words at address `a`.
    CallHost,
    /// Joins strings `a` and `b`, with the outlook `c`.
    Concat,
    /// The same, where `b` is a character.
    AppendCharacter,
    /// The same, where `b` is an `i64`.
    AppendInteger,
    /// Gives the part of string `a` from `b` up to `c`.
    Slice,
    /// Turns `a`, of type `b`, into a string.
    Format,
    /// Prints `a`, of type `b`.
    Print,
    /// Gives the number that string `a` spells, as the optional type `b`.
    Parse,
    /// Gives the number of the entry of key `b` in map `a`, of type `c`, or [`NO_ENTRY`].
    FindScalar,
    /// The same, where the keys are strings.
    FindString,
    /// Removes key `b` from map `a`, of type `c`.
    Remove,
    /// Adds key `b` to map `a`, of type `c`, which lacks it. Gives the number of its entry.
    AddKey,
    /// Moves walk `a`, of type `c`, to the index `b`, which is in bounds.
    WalkTo,
    /// Gives 1 if strings `a` and `b` are equal.
    EqualStrings,
    /// Gives -1, 0 or 1 for the order of strings `a` and `b`.
    OrderStrings,
}

/// In the order of their numbers.
const HELPERS: [Helper; 17] = [
    Helper::Any,
    Helper::NewArray,
    Helper::CallHost,
    Helper::Concat,
    Helper::AppendCharacter,
    Helper::AppendInteger,
    Helper::Slice,
    Helper::Format,
    Helper::Print,
    Helper::Parse,
    Helper::FindScalar,
    Helper::FindString,
    Helper::Remove,
    Helper::AddKey,
    Helper::WalkTo,
    Helper::EqualStrings,
    Helper::OrderStrings,
];

/// The entry of a key that a map lacks.
pub(super) const NO_ENTRY: Word = Word::MAX;

/// An outlook as a word for a helper.
pub(super) fn outlook_word(outlook: Outlook) -> Word {
    Word::from(outlook.ends_left) | Word::from(outlook.will_grow) << 1
}

#[inline(always)]
fn outlook_in(word: Word) -> Outlook {
    Outlook { ends_left: word & 1 != 0, will_grow: word & 2 != 0 }
}

/// These follow the helpers in the context's table, and take and give plain floats.
pub(super) const MATH: [Op; 8] =
    [Op::Sin, Op::Cos, Op::Exp, Op::Ln, Op::Hypot, Op::Atan2, Op::Pow, Op::Rem];
pub(super) const FIRST_MATH: usize = HELPERS.len();
pub(super) const HELPER_COUNT: usize = FIRST_MATH + MATH.len();

pub(super) fn helper_addresses() -> [usize; HELPER_COUNT] {
    let addresses: [*const (); HELPER_COUNT] = [
        helper::<0> as _,
        helper::<1> as _,
        helper::<2> as _,
        helper::<3> as _,
        helper::<4> as _,
        helper::<5> as _,
        helper::<6> as _,
        helper::<7> as _,
        helper::<8> as _,
        helper::<9> as _,
        helper::<10> as _,
        helper::<11> as _,
        helper::<12> as _,
        helper::<13> as _,
        helper::<14> as _,
        helper::<15> as _,
        helper::<16> as _,
        math::<0> as _,
        math::<1> as _,
        math::<2> as _,
        math::<3> as _,
        math::<4> as _,
        math::<5> as _,
        math::<6> as _,
        math::<7> as _,
    ];
    addresses.map(|address| address.expose_provenance())
}

extern "C" fn math<const NUMBER: usize>(a: f64, b: f64) -> f64 {
    match scalar::evaluate(MATH[NUMBER], Type::F64, Type::F64, a.to_bits(), b.to_bits()) {
        Some(Ok(bits)) => f64::from_bits(bits),
        _ => unreachable!("an operation on floats cannot fail"),
    }
}

impl Context {
    /// # Safety
    /// Generated code must be running, and the result not be used after its call has ended.
    #[inline(always)]
    unsafe fn running_call<'a>(&self) -> &'a RunningCall<'a> {
        // SAFETY: `Code::call` keeps this alive for as long as generated code runs.
        unsafe { &*std::ptr::with_exposed_provenance(self.running_call) }
    }
}

/// What a helper is asked to do.
#[derive(Clone, Copy)]
struct Request<'a> {
    call: &'a RunningCall<'a>,
    site: SiteId,
    words: [Word; 3],
}

/// The helper with this number. Each is compiled on its own, with only its arm of each `match`.
///
/// # Safety
/// Only generated code may call this: with its own context, frame and site, and with the words
/// that [`Helper`] describes.
unsafe extern "C" fn helper<const NUMBER: usize>(
    context: *mut Context,
    frame: usize,
    site: Word,
    a: Word,
    b: Word,
    c: Word,
) -> Word {
    const { assert!(HELPERS[NUMBER] as usize == NUMBER) };
    // SAFETY: the caller's promise.
    unsafe {
        if HELPERS[NUMBER] == Helper::CallHost {
            match shortcuts::call_host(&mut *context, [a, b, c]) {
                Quick::Returned(word) => return word,
                Quick::Waits => return pause(&mut *context, frame, site),
                Quick::Unfinished => {}
            }
        }
        match shortcut(HELPERS[NUMBER], &(*context).state.heap, [a, b, c]) {
            Some(word) => word,
            None => with_runtime::<NUMBER>(context, frame, site, a, b, c),
        }
    }
}

/// Starts an operation of the runtime, and leaves the script's stack if that fails or has to wait.
///
/// # Safety
/// As for `helper`.
#[inline(never)]
unsafe extern "C" fn with_runtime<const NUMBER: usize>(
    context: *mut Context,
    frame: usize,
    site: Word,
    a: Word,
    b: Word,
    c: Word,
) -> Word {
    let site = SiteId(site);
    // SAFETY: the caller is stopped until this returns, so nothing else uses the context.
    let context = unsafe { &mut *context };
    // SAFETY: generated code is the caller.
    let call = unsafe { context.running_call() };
    // SAFETY: the caller is stopped in that frame and at that site.
    let mut frames = unsafe { Frames::new(call.sites, frame, site, context.entry_frame) };

    let mut runtime = context.state.runtime(call.image, &mut frames);
    let request = Request { call, site, words: [a, b, c] };
    // SAFETY: the caller vouches for the words.
    match unsafe { serve(HELPERS[NUMBER], &mut runtime, request) } {
        Ok(word) => word,
        Err(trap) if trap.is_suspension() => {
            drop(trap);
            // SAFETY: the trap was all that this frame owned.
            unsafe { pause(context, frame, site.0) }
        }
        Err(trap) => {
            context.stop = Some(Stop::trapped(trap, &frames));
            // SAFETY: the trap was all that this frame owned, and generated code owns nothing.
            unsafe { call.leave(Exit::Stopped) }
        }
    }
}

/// Leaves the script's stack until the call is resumed, and gives the word that it waited for.
///
/// # Safety
/// As for `helper`. The caller must own nothing, and only return that word.
#[inline(always)]
unsafe fn pause(context: &mut Context, frame: usize, site: Word) -> Word {
    context.paused_frame = frame;
    context.paused_site = site;
    // SAFETY: the caller's promise.
    unsafe { context.running_call().leave(Exit::Paused) }
}

/// # Safety
/// The words must be as [`Helper`] describes them.
#[inline(always)]
unsafe fn serve(helper: Helper, runtime: &mut Runtime<'_>, request: Request<'_>) -> Trapped<Word> {
    let [a, b, c] = request.words;
    let heap = &*runtime.heap;
    // SAFETY: each word is taken for what the caller says that it is, before any allocation.
    unsafe {
        match helper {
            Helper::Any => do_task(runtime, request),
            Helper::NewArray => {
                let element = runtime.image.layouts.element(type_in(c));
                let elements = hold_all(heap, words_at(a, b), |_| element);
                Ok(runtime.array_of(type_in(c), elements)?.word())
            }
            Helper::CallHost => {
                let import = ImportId::from_index(c as usize);
                let params = &runtime.image.module[import].params;
                let args = hold_all(heap, words_at(a, b), |index| params[index]);
                Ok(runtime.call_host(import, args)?.word())
            }
            Helper::Concat => {
                let left = heap.value(Type::STR, a).hold();
                let right = heap.value(Type::STR, b).hold();
                Ok(runtime.heap.concat_with(left, right, outlook_in(c))?.word())
            }
            Helper::AppendCharacter | Helper::AppendInteger => {
                let ty = if helper == Helper::AppendCharacter { Type::CHAR } else { Type::I64 };
                let left = heap.value(Type::STR, a).hold();
                let scalar = heap.value(ty, b).hold();
                let right = runtime.format(scalar)?.hold();
                Ok(runtime.heap.concat_with(left, right, outlook_in(c))?.word())
            }
            Helper::Slice => {
                let text = heap.value(Type::STR, a).hold();
                let from = heap.value(Type::I32, b).hold();
                let to = heap.value(Type::I32, c).hold();
                Ok(runtime.slice(text, from, to)?.word())
            }
            Helper::Format => {
                let value = heap.value(type_in(b), a).hold();
                Ok(runtime.format(value)?.word())
            }
            Helper::Print => {
                let value = heap.value(type_in(b), a).hold();
                runtime.print(value)?;
                Ok(0)
            }
            Helper::Parse => {
                let text = heap.value(Type::STR, a).hold();
                Ok(runtime.parse(text, type_in(b))?.word())
            }
            Helper::FindScalar | Helper::FindString | Helper::Remove => {
                let map = heap.value(type_in(c), a).as_map();
                let key = heap.value(map.key_type(), b);
                note_lookup(runtime.meter, key)?;
                if helper == Helper::Remove {
                    map.remove(key);
                    return Ok(0);
                }
                Ok(entry_word(map.find(key)))
            }
            Helper::AddKey => {
                let map = heap.value(type_in(c), a);
                let key = heap.value(map.as_map().key_type(), b).hold();
                let map = map.hold();
                Ok(runtime.heap.add_key(map, key)? as Word)
            }
            Helper::WalkTo => {
                walk_to(runtime.meter, heap.value(type_in(c), a), b as usize)?;
                Ok(0)
            }
            Helper::EqualStrings => {
                let left = heap.value(Type::STR, a);
                let right = heap.value(Type::STR, b);
                Ok(equality::are_equal_strings(runtime.meter, left, right)?.into())
            }
            Helper::OrderStrings => {
                let left = heap.value(Type::STR, a);
                let right = heap.value(Type::STR, b);
                Ok(equality::order(runtime.meter, left, right)? as Word)
            }
        }
    }
}

/// # Safety
/// The words must be what the site's task takes.
#[inline(always)]
unsafe fn do_task(runtime: &mut Runtime<'_>, request: Request<'_>) -> Trapped<Word> {
    let first = request.words[0];
    match request.task() {
        Task::Execute { operation, operands } => {
            let words = &request.words[..*operands];
            // SAFETY: these are the instruction's operands.
            let args = unsafe { hold_all(&runtime.heap, words, |index| operation.operands[index]) };
            execute(runtime, operation, args)
        }
        Task::Allocate(header) => runtime.heap.allocate_raw(*header),
        Task::Remember => {
            // SAFETY: the inline half of the barrier has found this slot in an old object.
            unsafe { runtime.heap.remember(first) };
            Ok(0)
        }
        Task::RememberRecord => {
            // SAFETY: the inline half of the barrier has found this struct to be watched.
            unsafe { runtime.heap.remember_record(first) };
            Ok(0)
        }
        Task::Refuel => {
            runtime.meter.next_slice()?;
            runtime.meter.pause_if_turn_is_over()?;
            Ok(0)
        }
        Task::StackFull if request.call.is_short_of_stack => Err(Trap::stack_refused()),
        Task::StackFull | Task::TooDeep => Err(Trap::stack_overflow()),
        Task::Exit => Err(Trap::exit(first as u8)),
        Task::BrokenProof(claim) => Err(Trap::broken_proof(claim.failure().to_owned())),
        Task::Call | Task::Math | Task::Listed => unreachable!("such a site calls no helper"),
    }
}

#[inline(always)]
fn execute(runtime: &mut Runtime<'_>, operation: &Operation, args: Handles) -> Trapped<Word> {
    let op = operation.op;
    // Arithmetic that has outgrown one word is the commonest task, so it skips the dispatch.
    let is_arithmetic = matches!(op, Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Rem);
    if is_arithmetic && operation.result == Type::BIG {
        return Ok(runtime.big_binary(op, args.at(0), args.at(1))?.word());
    }
    Ok(runtime.execute(operation, args)?.word())
}

impl<'a> Request<'a> {
    #[inline(always)]
    fn task(self) -> &'a Task {
        &self.call.sites.site(self.site).task
    }
}

#[inline(always)]
fn entry_word(entry: Option<usize>) -> Word {
    entry.map_or(NO_ENTRY, |number| number as Word)
}

#[inline(always)]
fn type_in(word: Word) -> Type {
    Type::from_index(word as usize)
}

/// # Safety
/// There must be `count` words at `address`, which nothing writes for `'a`.
#[inline(always)]
unsafe fn words_at<'a>(address: Word, count: Word) -> &'a [Word] {
    let start = std::ptr::with_exposed_provenance(address as usize);
    // SAFETY: the caller's promise.
    unsafe { std::slice::from_raw_parts(start, count as usize) }
}

/// # Safety
/// Each word must be a value of the type that `type_at` gives for its index.
#[inline(always)]
unsafe fn hold_all(heap: &Heap, words: &[Word], type_at: impl Fn(usize) -> Type) -> Handles {
    for (index, &word) in words.iter().enumerate() {
        // SAFETY: the caller's promise.
        unsafe { heap.value(type_at(index), word) }.hold();
    }
    heap.last_held(words.len())
}
