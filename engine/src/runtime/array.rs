//! The operations on arrays that can fail or use fuel.

use fourc_common::ir::{ErrorKind, Type};

use super::{Runtime, big};
use crate::heap::{Handle, Handles, MAX_LENGTH, Val};
use crate::trap::{Trap, Trapped};

/// An integer of any type as a number, with the huge ones saturated.
#[inline]
fn saturated(integer: Val<'_>) -> i128 {
    if let Some(int) = integer.ty().int() {
        return int.number(integer.word());
    }
    let number = integer.as_big();
    let limit = if number.is_negative() { i128::MIN } else { i128::MAX };
    big::to_i128(number).unwrap_or(limit)
}

/// Checks an index of any integer type against the length of an array or string.
#[inline]
pub(super) fn checked_index(sequence: Val<'_>, index: Val<'_>) -> Trapped<usize> {
    let index = saturated(index);
    let length = sequence.length();
    if 0 <= index && index < length as i128 {
        Ok(index as usize)
    } else {
        Err(out_of_bounds(index, length))
    }
}

#[cold]
fn out_of_bounds(index: i128, length: usize) -> Trap {
    let is_huge = index == i128::MIN || index == i128::MAX;
    let index = if is_huge { "the index".to_owned() } else { format!("index {index}") };
    let message = match length {
        0 => format!("{index} is out of bounds: the length is 0"),
        _ => format!("{index} is out of bounds: the valid ones go from 0 to {}", length - 1),
    };
    Trap::new(ErrorKind::IndexOutOfBounds, message)
}

pub(super) fn pop(array: Val<'_>) -> Trapped<Val<'_>> {
    match array.as_array().pop() {
        Some(last) => Ok(last),
        None => Err(Trap::new(ErrorKind::IndexOutOfBounds, "an empty array has no last element")),
    }
}

impl Runtime<'_> {
    pub(crate) fn array_of(&mut self, ty: Type, elements: Handles) -> Trapped<Val<'_>> {
        self.heap.new_array(ty, elements.len(), |heap, index| heap.get(elements.at(index)))
    }

    pub(super) fn filled_array(
        &mut self,
        ty: Type,
        length: Handle,
        value: Handle,
    ) -> Trapped<Val<'_>> {
        let length = saturated(self.heap.get(length));
        if length < 0 {
            let message = format!("an array cannot have a negative size ({length})");
            return Err(Trap::new(ErrorKind::InvalidArgument, message));
        }
        // Any length beyond the greatest is refused alike, and this one fits in every type.
        let length = length.min(MAX_LENGTH as i128 + 1) as usize;
        let layouts = &self.image.layouts;
        let bytes = (length as u64) << layouts.shift(layouts.element(ty));
        self.heap.afford(bytes)?;
        self.meter.charge_bytes(bytes)?;
        self.heap.filled_array(ty, length, value)
    }
}
