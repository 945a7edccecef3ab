//! The operations on strings that can fail or use fuel.

use fourc_common::ir::{ErrorKind, Type, scalar};

use super::Runtime;
use crate::heap::{Handle, Heap, Str, Val, Word};
use crate::trap::{Trap, Trapped};

/// A program's string, cut to a length that suits an error message.
pub(crate) fn as_message(text: Val<'_>) -> String {
    const LONGEST: usize = 2000;
    let text = text.as_str();
    let mut message: String = text.chars().take(LONGEST).collect();
    if text.len() > LONGEST {
        message.push('…');
    }
    message
}

impl Runtime<'_> {
    pub(crate) fn slice(&mut self, text: Handle, from: Handle, to: Handle) -> Trapped<Val<'_>> {
        let length = self.heap.get(text).as_str().len();
        let from = self.heap.get(from).word() as i64;
        let to = self.heap.get(to).word() as i64;
        if from < 0 || from > to || to > length as i64 {
            let message = format!("a string of length {length} has no part from {from} to {to}");
            return Err(Trap::new(ErrorKind::IndexOutOfBounds, message));
        }
        self.heap.substring(text, from as usize..to as usize)
    }

    /// `ty` is that of the array to make.
    pub(super) fn code_points(&mut self, text: Handle, ty: Type) -> Trapped<Val<'_>> {
        let length = self.heap.get(text).as_str().len();
        self.heap.afford(8 * length as u64)?;
        self.meter.charge_bytes(8 * length as u64)?;
        let element = self.image.layouts.element(ty);
        self.heap.new_array(ty, length, |heap, index| {
            integer(heap, element, heap.get(text).as_str().code_point(index))
        })
    }

    /// `ty` is that of the array to make.
    pub(super) fn utf8_bytes(&mut self, text: Handle, ty: Type) -> Trapped<Val<'_>> {
        let text = self.heap.get(text).as_str();
        self.heap.afford_scratch(8 * text.len() as u64)?;
        let bytes = match text.as_ascii() {
            Some(bytes) => bytes.to_vec(),
            None => text.chars().collect::<String>().into_bytes(),
        };
        self.meter.charge_bytes(8 * bytes.len() as u64)?;
        let element = self.image.layouts.element(ty);
        self.heap
            .new_array(ty, bytes.len(), |heap, index| integer(heap, element, bytes[index].into()))
    }

    /// `ty` is that of the optional to make.
    #[inline]
    pub(crate) fn parse(&mut self, text: Handle, ty: Type) -> Trapped<Val<'_>> {
        let text = self.heap.get(text).as_str();
        self.meter.note_bytes(8 * text.len() as u64)?;
        let (number_type, _) = self.image.layouts.optional(ty);
        let Some(bits) = parse_number(text, number_type) else { return Ok(self.heap.none(ty)) };
        let number = self.heap.scalar(number_type, bits).hold();
        self.heap.new_some(ty, number)
    }
}

/// A number as a value of any integer type, wrapped if it does not fit.
fn integer(heap: &Heap, ty: Type, number: u32) -> Val<'_> {
    match ty.int() {
        Some(int) => heap.scalar(ty, int.wrap(number.into())),
        None => heap.small(number.into()),
    }
}

/// The bits of the number of type `ty` that a string spells in plain decimal.
#[inline(always)]
pub(crate) fn parse_number(text: Str<'_>, ty: Type) -> Option<Word> {
    let text = text.as_latin1()?;
    let (is_negative, unsigned) = match text {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    };
    if let Some(int) = ty.int() {
        let magnitude = i128::from(parse_digits(unsigned)?);
        let number = if is_negative { -magnitude } else { magnitude };
        return if int.holds(number) { Some(int.wrap(number)) } else { None };
    }
    parse_float(text, unsigned, ty)
}

/// `unsigned` is `text` without its sign.
fn parse_float(text: &[u8], unsigned: &[u8], ty: Type) -> Option<Word> {
    for digits in unsigned.splitn(2, |&byte| byte == b'.') {
        if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
            return None;
        }
    }
    let text = str::from_utf8(text).ok()?;
    // An `f32` is rounded once, straight from the digits.
    let number: f64 =
        if ty == Type::F32 { text.parse::<f32>().ok()?.into() } else { text.parse().ok()? };
    if number.is_finite() { Some(scalar::float_bits(ty, number)) } else { None }
}

/// The number that one or more digits spell, if 64 bits hold it.
#[inline]
fn parse_digits(digits: &[u8]) -> Option<u64> {
    if digits.is_empty() {
        return None;
    }
    let mut number: u64 = 0;
    for &byte in digits {
        let digit = char::from(byte).to_digit(10)?;
        number = number.checked_mul(10)?.checked_add(digit.into())?;
    }
    Some(number)
}
