//! Unbounded integers. One that fits in 63 bits is *small*, and is the odd word `2n + 1`. Any
//! other is an object of 64-bit *limbs*, least significant first, with the sign in its header.
//!
//! Each number has one form only: no small number is an object, and no limb at the top is zero.

use dashu_int::{IBig, Sign};
use fourc_common::ir::Type;

use super::Val;
use crate::heap::header::{Header, Kind, MAX_LENGTH, Word, offset};
use crate::heap::layout::WORD_SHIFT;
use crate::heap::object::Object;
use crate::heap::{Heap, Mutator};
use crate::trap::Trapped;

/// The library computes in words of the processor's size, so a limb is one or two of them.
const LIBRARY_WORDS_PER_LIMB: usize = size_of::<u64>() / size_of::<dashu_int::Word>();

/// The word of a number, if it is small.
#[inline]
pub(in crate::heap) fn tag(number: i128) -> Option<Word> {
    let is_small = (-(1 << 62)..1 << 62).contains(&number);
    if is_small { Some((number as u64) << 1 | 1) } else { None }
}

#[derive(Clone, Copy)]
pub(crate) enum Big<'h> {
    Small { is_negative: bool, magnitude: u64 },
    Long { is_negative: bool, limbs: &'h [u64] },
}

impl<'h> Val<'h> {
    #[inline(always)]
    pub(crate) fn as_big(self) -> Big<'h> {
        if let Some(number) = self.as_small() {
            return Big::Small { is_negative: number < 0, magnitude: number.unsigned_abs() };
        }
        // SAFETY: a number that is not small is an object of limbs, and is never written.
        unsafe {
            let object = Object(self.word).of_kind(&[Kind::Scalars]);
            let header = object.header();
            let limbs = object.slice(offset::BODY, header.length());
            Big::Long { is_negative: header.has(Header::NEGATIVE), limbs }
        }
    }

    /// The number in an unbounded integer, if it is small.
    #[inline(always)]
    pub(crate) fn as_small(self) -> Option<i64> {
        assert!(self.ty == Type::BIG, "the value is no unbounded integer");
        if self.word & 1 == 1 { Some(self.word as i64 >> 1) } else { None }
    }
}

impl Big<'_> {
    #[inline(always)]
    pub(crate) fn is_negative(&self) -> bool {
        match *self {
            Big::Small { is_negative, .. } | Big::Long { is_negative, .. } => is_negative,
        }
    }

    /// The magnitude. That of 0 has no limbs.
    #[inline(always)]
    pub(crate) fn limbs(&self) -> &[u64] {
        match self {
            Big::Small { magnitude: 0, .. } => &[],
            Big::Small { magnitude, .. } => std::slice::from_ref(magnitude),
            Big::Long { limbs, .. } => limbs,
        }
    }

    /// A copy for the big-integer library.
    pub(crate) fn to_library(self) -> IBig {
        let sign = if self.is_negative() { Sign::Negative } else { Sign::Positive };
        IBig::from_sign_words(sign, bytemuck::cast_slice(self.limbs()))
    }
}

fn header(limbs: usize, is_negative: bool) -> Header {
    Header::scalars(limbs, WORD_SHIFT).with(Header::NEGATIVE, is_negative)
}

fn limb_count(number: &IBig) -> usize {
    let (_, words) = number.as_sign_words();
    words.len().div_ceil(LIBRARY_WORDS_PER_LIMB)
}

/// Copies the magnitude of a number into its `limb_count` limbs, and says whether it is negative.
fn copy_limbs(number: &IBig, limbs: &mut [u64]) -> bool {
    let (sign, words) = number.as_sign_words();
    let (used, padding) = bytemuck::cast_slice_mut(limbs).split_at_mut(words.len());
    used.copy_from_slice(words);
    padding.fill(0);
    sign == Sign::Negative
}

pub(in crate::heap) fn header_of(number: &IBig) -> Header {
    header(limb_count(number), number.sign() == Sign::Negative)
}

/// # Safety
/// `object` must be new, and have the header of `number`.
pub(in crate::heap) unsafe fn fill(object: Object, number: &IBig) {
    // SAFETY: the caller's promise.
    copy_limbs(number, unsafe { object.blank(offset::BODY, limb_count(number)) });
}

/// The word of the number with this sign and magnitude, if it is small.
#[inline(always)]
fn tag_limbs(is_negative: bool, limbs: &[u64]) -> Option<Word> {
    match *limbs {
        [] => tag(0),
        [limb] if is_negative => tag(-i128::from(limb)),
        [limb] => tag(limb.into()),
        _ => None,
    }
}

impl Heap {
    /// An unbounded integer that needs no allocation.
    ///
    /// # Panics
    /// If the number does not fit in 63 bits.
    #[inline(always)]
    pub(crate) fn small(&self, number: i64) -> Val<'_> {
        Val { heap: self, ty: Type::BIG, word: tag(number.into()).expect("the number is small") }
    }

    #[inline(always)]
    pub(crate) fn try_small(&self, number: i128) -> Option<Val<'_>> {
        Some(Val { heap: self, ty: Type::BIG, word: tag(number)? })
    }
}

impl Mutator<'_> {
    /// An unbounded integer of at most `length` limbs. After the allocation, `compute` writes
    /// every limb and says whether the number is negative.
    #[inline(always)]
    pub(crate) fn new_big_with(
        &mut self,
        length: usize,
        compute: impl FnOnce(&Heap, &mut [u64]) -> bool,
    ) -> Trapped<Val<'_>> {
        if length > MAX_LENGTH {
            return Err(self.exhausted());
        }
        let object = self.allocate(header(length, false))?;
        // SAFETY: the object is new, and nothing else can reach it.
        let limbs = unsafe { object.blank::<u64>(offset::BODY, length) };
        let is_negative = compute(self, limbs);

        let mut used = length;
        while used > 0 && limbs[used - 1] == 0 {
            used -= 1;
        }
        if let Some(word) = tag_limbs(is_negative, &limbs[..used]) {
            return Ok(Val { heap: self, ty: Type::BIG, word });
        }
        // SAFETY: the object only gets shorter. Nothing walks the nursery, so a gap does no harm.
        unsafe {
            let trimmed = object.header().with_length(used);
            object.set_header(trimmed.with(Header::NEGATIVE, is_negative));
            Ok(self.value(Type::BIG, object.0))
        }
    }

    /// An unbounded integer from a sign and a magnitude of up to two limbs.
    #[inline(always)]
    pub(crate) fn new_wide(&mut self, is_negative: bool, magnitude: u128) -> Trapped<Val<'_>> {
        let low = magnitude as u64;
        let high = (magnitude >> 64) as u64;
        if high == 0
            && let Some(word) = tag_limbs(is_negative, &[low])
        {
            return Ok(Val { heap: self, ty: Type::BIG, word });
        }
        let object = self.allocate(header(if high == 0 { 1 } else { 2 }, is_negative))?;
        // SAFETY: the object is new, and gets just the limbs that its header counts.
        unsafe {
            object.set_word(0, low);
            if high != 0 {
                object.set_word(1, high);
            }
            Ok(self.value(Type::BIG, object.0))
        }
    }

    #[inline]
    pub(crate) fn new_big(&mut self, number: i128) -> Trapped<Val<'_>> {
        self.new_wide(number < 0, number.unsigned_abs())
    }

    pub(crate) fn new_big_from_library(&mut self, number: &IBig) -> Trapped<Val<'_>> {
        self.new_big_with(limb_count(number), |_, limbs| copy_limbs(number, limbs))
    }
}
