//! The functions that generated code calls.
//!
//! A helper that fails does not return: it records the error and leaves the script's stack
//! altogether. So generated code checks no status, and nothing ever unwinds through it.

use fourc_common::ir::{ImportId, Op, Type, scalar};

use super::frames::{Frames, SiteTable, Task};
use crate::runtime::object::{Object, Word};
use crate::runtime::{Operation, Runtime, State, Stop, Trap, Trapped};

/// Each takes the context, the caller's frame pointer, its site, and three words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Helper {
    /// Does the site's task.
    Any,
    /// Executes the site's operation on the `b` words at address `a`.
    Variadic,
    /// Calls host function `c` with the `b` words at address `a`.
    CallHost,
    // These do what `Any` would, without its dispatch.
    Concat,
    Format,
    Print,
    /// Gives the address of the value of key `b` in map `a`, or 0.
    FindScalar,
    FindString,
    /// Adds an entry to a map that lacks its key.
    Insert,
    EqualStrings,
    /// Gives -1, 0 or 1.
    OrderStrings,
}

/// These follow the helpers in the context's table, and take and give plain floats.
pub(super) const MATH: [Op; 8] =
    [Op::Sin, Op::Cos, Op::Exp, Op::Ln, Op::Hypot, Op::Atan2, Op::Pow, Op::Rem];
pub(super) const FIRST_MATH: usize = Helper::OrderStrings as usize + 1;
pub(super) const HELPER_COUNT: usize = FIRST_MATH + MATH.len();

pub(super) fn helper_addresses() -> [usize; HELPER_COUNT] {
    type Entry = unsafe extern "C" fn(*mut State, Word, Word, Word, Word, Word) -> Word;
    let helpers: [Entry; FIRST_MATH] = [
        any,
        variadic,
        call_host,
        concat,
        format,
        print,
        find_scalar,
        find_string,
        insert,
        equal_strings,
        order_strings,
    ];
    let math: [extern "C" fn(f64, f64) -> f64; MATH.len()] =
        [math::<0>, math::<1>, math::<2>, math::<3>, math::<4>, math::<5>, math::<6>, math::<7>];
    std::array::from_fn(|at| {
        helpers.get(at).map_or_else(|| math[at - FIRST_MATH] as usize, |&it| it as usize)
    })
}

extern "C" fn math<const INDEX: usize>(a: f64, b: f64) -> f64 {
    let outcome = scalar::evaluate(MATH[INDEX], Type::F64, Type::F64, a.to_bits(), b.to_bits());
    outcome.and_then(Result::ok).map_or(f64::NAN, f64::from_bits)
}

macro_rules! helper {
    ($name:ident, |$runtime:ident, $task:pat_param, $args:pat_param| $body:expr) => {
        /// # Safety
        /// Only generated code may call this, with its own context, frame and site.
        unsafe extern "C" fn $name(
            state: *mut State,
            frame: Word,
            site: Word,
            a: Word,
            b: Word,
            c: Word,
        ) -> Word {
            let work = |$runtime: &mut Runtime<'_>, $task: Pending<'_>| -> Trapped<Word> {
                let $args = [a, b, c];
                $body
            };
            // SAFETY: the caller is generated code, which is stopped until this returns.
            unsafe { serve(&mut *state, frame, site, work) }
        }
    };
}

helper!(any, |runtime, task, mut args| match *task.get() {
    Task::Execute(Operation {
        op: op @ (Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Rem),
        first: Type::BIG,
        ..
    }) => runtime.big_arithmetic(op, args[0], args[1]),
    Task::Execute(operation) => runtime.execute(operation, &mut args),
    Task::Allocate(header) => runtime.allocate(header, &mut []).map(|object| object.0),
    Task::Remember => {
        runtime.state.heap.remember(args[0]);
        Ok(0)
    }
    Task::Refuel => runtime.state.meter.next_slice().map(|()| 0),
    Task::StackOverflow => Err(Trap::stack_overflow()),
    Task::Exit | Task::Call => {
        runtime.state.native.stop = Some(Stop::Exited(args[0] as u8));
        // Any error leaves the stack, and the first reason that was recorded is the one kept.
        Err(Trap::stack_overflow())
    }
});

helper!(variadic, |runtime, task, [address, count, _]| {
    runtime.execute(task.operation(), Object(address).blank(0, count as usize))
});
helper!(call_host, |runtime, _, [address, count, import]| {
    runtime
        .call_host(ImportId::from_index(import as usize), Object(address).blank(0, count as usize))
});
helper!(concat, |runtime, _, [a, b, _]| runtime.concat(a, b));
helper!(format, |runtime, task, [word, ..]| runtime.format(task.operation().first, word));
helper!(print, |runtime, task, [word, ..]| runtime.print(task.operation().first, word).map(|()| 0));
helper!(find_scalar, |runtime, _, [map, key, _]| runtime.find(false, map, key));
helper!(find_string, |runtime, _, [map, key, _]| runtime.find(true, map, key));
helper!(insert, |runtime, task, args| {
    runtime.insert(runtime.entry_types(task.operation().first), args).map(|()| 0)
});
helper!(equal_strings, |runtime, _, [a, b, _]| runtime.equal_strings(a, b).map(Word::from));
helper!(order_strings, |runtime, _, [a, b, _]| runtime.order_strings(a, b).map(|it| it as Word));

/// The task of a site, which the busiest helpers never need to look up.
#[derive(Clone, Copy)]
struct Pending<'a> {
    table: &'a SiteTable,
    site: Word,
}

impl<'a> Pending<'a> {
    #[inline]
    fn get(self) -> &'a Task {
        &self.table.get(self.site).1.task
    }

    #[inline]
    fn operation(self) -> Operation {
        let Task::Execute(operation) = *self.get() else { unreachable!("it has no operation") };
        operation
    }
}

/// # Safety
/// Generated code must be running on `state`, with `frame` innermost and stopped at `site`.
#[inline(always)]
unsafe fn serve(
    state: &mut State,
    frame: Word,
    site: Word,
    work: impl FnOnce(&mut Runtime<'_>, Pending<'_>) -> Trapped<Word>,
) -> Word {
    // SAFETY: the caller promises that a call is under way.
    let escape = unsafe { state.native.escape() };
    let (table, entry) = (escape.sites, state.native.entry_frame as Word);
    let mut frames = Frames { table, innermost: frame, site, entry };
    match work(
        &mut Runtime { image: escape.image, state, stack: &mut frames },
        Pending { table, site },
    ) {
        Ok(word) => word,
        Err(trap) => {
            record(state, trap, &frames);
            escape.leave()
        }
    }
}

/// A function of its own, so that nothing is left to drop in the frame that leaves.
#[cold]
fn record(state: &mut State, trap: Trap, frames: &Frames<'_>) {
    state.native.stop.get_or_insert_with(|| Stop::trapped(trap, frames));
}
