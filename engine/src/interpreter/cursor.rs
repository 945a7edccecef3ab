//! The running frame, as two pointers that the processor can keep in its own registers.
//!
//! Nothing here checks a bound, except in a debug build. What makes that safe is how a routine is
//! decoded: its frame has every register that its steps name, each of its jumps leads to one of
//! its steps, and the last of those never runs on.

use std::marker::PhantomData;

use super::step::{Address, Binary, Fork, Register, Step, Unary};
use crate::heap::{Word, bare};

pub(super) struct Cursor<'code, 'frame> {
    steps: &'code [Step],
    next: *const Step,
    registers: *mut Word,
    register_count: usize,
    frame: PhantomData<&'frame mut [Word]>,
}

/// The methods that are unsafe all ask the same: the cursor must have been made from the steps and
/// the frame of one routine, and each register or address must come from one of those steps.
#[allow(clippy::missing_safety_doc)]
impl<'code, 'frame> Cursor<'code, 'frame> {
    #[inline(always)]
    pub(super) fn new(steps: &'code [Step], start: Address, frame: &'frame mut [Word]) -> Self {
        Cursor {
            steps,
            next: steps.as_ptr().wrapping_add(start.0 as usize),
            registers: frame.as_mut_ptr(),
            register_count: frame.len(),
            frame: PhantomData,
        }
    }

    /// Gives the next step, and moves past it.
    #[inline(always)]
    pub(super) unsafe fn fetch(&mut self) -> &'code Step {
        debug_assert!(self.steps.as_ptr_range().contains(&self.next));
        // SAFETY: see the top of the file.
        let step = unsafe { &*self.next };
        self.next = self.next.wrapping_add(1);
        step
    }

    /// The address of the step that was fetched last, if that did not jump.
    #[inline(always)]
    pub(super) fn fetched(&self) -> Address {
        let bytes = self.next.addr() - self.steps.as_ptr().addr();
        Address((bytes / size_of::<Step>() - 1) as u32)
    }

    #[inline(always)]
    pub(super) fn jump(&mut self, to: Address) {
        self.next = self.steps.as_ptr().wrapping_add(to.0 as usize);
    }

    #[inline(always)]
    pub(super) unsafe fn read(&self, register: Register) -> Word {
        debug_assert!((register.0 as usize) < self.register_count);
        // SAFETY: see the top of the file.
        unsafe { self.registers.add(register.0 as usize).read() }
    }

    #[inline(always)]
    pub(super) unsafe fn write(&mut self, register: Register, word: Word) {
        debug_assert!((register.0 as usize) < self.register_count);
        // SAFETY: see the top of the file.
        unsafe { self.registers.add(register.0 as usize).write(word) }
    }

    /// `to = compute(a)`. If that gives nothing, nothing is written.
    #[inline(always)]
    pub(super) unsafe fn unary<A: InWord, R: InWord>(
        &mut self,
        operands: &Unary,
        compute: impl FnOnce(A) -> Option<R>,
    ) -> Option<()> {
        // SAFETY: the caller's promise.
        unsafe {
            let result = compute(A::from_word(self.read(operands.a))?)?;
            self.write(operands.to, result.to_word()?);
        }
        Some(())
    }

    /// `to = compute(a, b)`. If that gives nothing, nothing is written.
    #[inline(always)]
    pub(super) unsafe fn binary<A: InWord, R: InWord>(
        &mut self,
        operands: &Binary,
        compute: impl FnOnce(A, A) -> Option<R>,
    ) -> Option<()> {
        // SAFETY: the caller's promise.
        unsafe {
            let a = A::from_word(self.read(operands.a))?;
            let b = A::from_word(self.read(operands.b))?;
            self.write(operands.to, compute(a, b)?.to_word()?);
        }
        Some(())
    }

    #[inline(always)]
    pub(super) unsafe fn branch<A: InWord>(
        &mut self,
        fork: &Fork,
        test: impl FnOnce(A, A) -> bool,
    ) -> Option<()> {
        // SAFETY: the caller's promise.
        let (a, b) = unsafe { (self.read(fork.a), self.read(fork.b)) };
        if test(A::from_word(a)?, A::from_word(b)?) {
            self.jump(fork.yes);
        } else {
            // Without this, rustc picks the address by a conditional move. The processor predicts
            // a branch, but it must wait for a move before it can fetch the next step.
            std::hint::cold_path();
            self.jump(fork.no);
        }
        Some(())
    }
}

/// A Rust type that a register can be read as. Only [`Small`] ever gives `None`.
pub(super) trait InWord: Sized {
    fn from_word(word: Word) -> Option<Self>;
    fn to_word(self) -> Option<Word>;
}

/// An unbounded integer that needs no object.
#[derive(Clone, Copy)]
pub(super) struct Small(pub(super) i64);

macro_rules! in_word {
    ($($ty:ty: |$word:ident| $from:expr, |$value:ident| $to:expr;)*) => {$(
        impl InWord for $ty {
            #[inline(always)]
            fn from_word($word: Word) -> Option<$ty> {
                $from
            }

            #[inline(always)]
            fn to_word(self) -> Option<Word> {
                let $value = self;
                $to
            }
        }
    )*};
}

in_word! {
    Word: |word| Some(word), |word| Some(word);
    bool: |word| Some(word != 0), |truth| Some(truth.into());
    i32: |word| Some(word as i32), |number| Some(number as Word);
    i64: |word| Some(word as i64), |number| Some(number as Word);
    f64: |word| Some(f64::from_bits(word)), |number| Some(number.to_bits());
    Small: |word| bare::untag(word).map(Small), |number| bare::tag(number.0);
}
