//! Values that know their type and borrow their heap, and the typed views of them.
//!
//! The invariant of a [`Val`], on which every `unsafe` block in this folder rests: its word is a
//! value of its type, as `layout` lays that type out, and any object that it leads to is in place.
//! The borrow keeps the second half true. The first half holds because a value is read only from
//! a place of its type, and every store asserts that the types agree.

mod array;
pub(super) mod big;
mod foreign;
pub(super) mod hash;
pub(crate) mod map;
mod record;
mod row;
pub(super) mod string;

use fourc_common::ir::{Op, Type};

pub(crate) use self::array::Array;
pub(crate) use self::big::Big;
pub(super) use self::hash::Hasher;
pub(crate) use self::map::Map;
pub(crate) use self::string::{Outlook, Short, Str};
use super::constants::Constant;
use super::header::{Header, Word};
use super::mutator::Held;
use super::object::Object;
use super::{Handle, Handles, Heap, Shape};

/// A value of the program, good for as long as nothing is allocated.
#[derive(Clone, Copy)]
pub(crate) struct Val<'h> {
    heap: &'h Heap,
    ty: Type,
    word: Word,
}

impl Heap {
    /// Takes an engine's word for a value.
    ///
    /// # Safety
    /// `word` must be a value of type `ty` in this heap, and a collection since it was made must
    /// have updated it.
    #[inline(always)]
    pub(crate) unsafe fn value(&self, ty: Type, word: Word) -> Val<'_> {
        Val { heap: self, ty, word }
    }

    /// The value in a place that is 0 while it is vacant.
    ///
    /// # Safety
    /// As for `value`, unless `word` is 0.
    #[inline(always)]
    pub(super) unsafe fn occupant(&self, ty: Type, word: Word) -> Val<'_> {
        assert!(word != 0 || self.layouts().can_be_zero(ty), "the place is vacant");
        Val { heap: self, ty, word }
    }

    /// The word of a value that is about to be stored in a place of type `ty` in this heap.
    #[inline(always)]
    pub(super) fn admit(&self, value: Val<'_>, ty: Type) -> Word {
        assert!(value.ty == ty && std::ptr::eq(value.heap, self), "the value does not belong here");
        value.word
    }

    /// A value that is no reference, from its bits.
    #[inline(always)]
    pub(crate) fn scalar(&self, ty: Type, bits: Word) -> Val<'_> {
        assert!(!self.layouts().is_reference(ty), "a reference cannot be made from bits");
        Val { heap: self, ty, word: bits }
    }

    #[inline(always)]
    pub(crate) fn unit(&self) -> Val<'_> {
        Val { heap: self, ty: Type::UNIT, word: 0 }
    }

    #[inline(always)]
    pub(crate) fn truth(&self, is_true: bool) -> Val<'_> {
        Val { heap: self, ty: Type::BOOL, word: is_true.into() }
    }

    /// What a constant instruction of the module gives.
    #[inline]
    pub(crate) fn constant(&self, op: Op, ty: Type) -> Val<'_> {
        let constants = &self.image.constants;
        match op {
            Op::None => self.none(ty),
            Op::Const(bits) if ty != Type::BIG => self.scalar(ty, bits),
            _ => {
                let word = match constants.find(op, ty) {
                    Constant::Plain(word) => word,
                    Constant::Object { offset } => constants.base() + offset,
                };
                Val { heap: self, ty, word }
            }
        }
    }
}

impl<'h> Val<'h> {
    #[inline(always)]
    pub(crate) fn ty(self) -> Type {
        self.ty
    }

    /// The bits of a scalar. Those of a reference are good for comparing, and for the engines.
    #[inline(always)]
    pub(crate) fn word(self) -> Word {
        self.word
    }

    #[inline(always)]
    pub(crate) fn heap(self) -> &'h Heap {
        self.heap
    }

    #[inline(always)]
    pub(crate) fn shape(self) -> &'h Shape {
        self.heap.layouts().shape(self.ty)
    }

    /// Keeps the value alive, and within reach, across allocations.
    #[inline(always)]
    pub(crate) fn hold(self) -> Handle {
        self.heap.push_held(Held::Value(self.ty, self.word))
    }

    /// Releases `parts` and all later handles, and holds this value instead.
    #[inline]
    pub(crate) fn hold_instead_of(self, parts: Handles) -> Handle {
        self.heap.release(parts);
        self.hold()
    }

    /// The length of a string, an array or a map.
    #[inline]
    pub(crate) fn length(self) -> usize {
        let has_length =
            matches!(self.shape(), Shape::Str | Shape::Array { .. } | Shape::Map { .. });
        assert!(has_length, "the value has no length");
        // SAFETY: each of these is an object, with the length in its header.
        unsafe { Object(self.word).header() }.length()
    }

    /// The object of an array, a map or a struct. None of those is ever a constant.
    fn container(self) -> Object {
        let is_container =
            matches!(self.shape(), Shape::Array { .. } | Shape::Map { .. } | Shape::Struct(_));
        assert!(is_container, "the value is no container");
        Object(self.word)
    }

    /// A number that stays with a container for life, given out from 1 as they are asked for.
    pub(crate) fn identity(self) -> u64 {
        self.heap.space.identity(self.container())
    }

    /// Whether a container bears the mark by which a walk over a value notices a cycle.
    pub(crate) fn is_being_visited(self) -> bool {
        // SAFETY: a container is an object.
        unsafe { self.container().header() }.has(Header::VISITING)
    }

    pub(crate) fn set_being_visited(self, is_visited: bool) {
        let object = self.container();
        // SAFETY: a container is an object and no constant, and only a flag changes.
        unsafe { object.set_header(object.header().with(Header::VISITING, is_visited)) };
    }
}

#[cfg(test)]
mod tests;
