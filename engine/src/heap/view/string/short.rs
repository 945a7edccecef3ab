//! A few bytes of text, held in one number.
//!
//! Most strings are short. A loop over their bytes, or a call of `memcpy`, spends its time on
//! guessing wrongly how short. As a number they are copied, compared and hashed without a branch.
//! The first byte is the lowest, and zeros fill the rest: `"ab"` is `0x6261`.

use std::cmp::Ordering;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Short {
    bits: u128,
    length: usize,
}

const EIGHT_DIGITS: u64 = 100_000_000;
/// Fifteen digits leave room for a sign.
const FIFTEEN_DIGITS: u64 = 1_000_000_000_000_000;
/// Added to eight digits, this makes them characters.
const ZEROS: u64 = u64::from_le_bytes(*b"00000000");

impl Short {
    pub(in crate::heap) const LONGEST: usize = size_of::<u128>();

    /// The last `length` of these bytes.
    #[inline(always)]
    pub(super) fn end_of(bytes: [u8; Short::LONGEST], length: usize) -> Short {
        let unwanted = 8 * (Short::LONGEST - length) as u32;
        Short { bits: u128::from_le_bytes(bytes).unbounded_shr(unwanted), length }
    }

    #[inline(always)]
    pub(crate) fn of_byte(byte: u8) -> Short {
        Short { bits: byte.into(), length: 1 }
    }

    /// An integer in decimal, unless it has more than 15 digits.
    #[inline(always)]
    pub(crate) fn of_integer(number: i64) -> Option<Short> {
        let magnitude = number.unsigned_abs();
        let digits = if magnitude < EIGHT_DIGITS {
            without_leading_zeros(magnitude)
        } else if magnitude < FIFTEEN_DIGITS {
            let low =
                Short { bits: (eight_digits(magnitude % EIGHT_DIGITS) | ZEROS).into(), length: 8 };
            without_leading_zeros(magnitude / EIGHT_DIGITS).then(low)
        } else {
            return None;
        };
        Some(if number < 0 { Short::of_byte(b'-').then(digits) } else { digits })
    }

    #[inline(always)]
    pub(in crate::heap) fn len(self) -> usize {
        self.length
    }

    #[inline(always)]
    pub(in crate::heap) fn bits(self) -> u128 {
        self.bits
    }

    /// Both joined. Together they must be short too.
    #[inline(always)]
    pub(super) fn then(self, tail: Short) -> Short {
        debug_assert!(self.length + tail.length <= Short::LONGEST);
        let bits = self.bits | tail.bits.unbounded_shl(8 * self.length as u32);
        Short { bits, length: self.length + tail.length }
    }

    /// With the first byte as the highest, numbers are ordered as a dictionary is.
    #[inline(always)]
    pub(super) fn compare(self, other: Short) -> Ordering {
        self.bits.swap_bytes().cmp(&other.bits.swap_bytes()).then(self.length.cmp(&other.length))
    }

    /// Writes the bytes at the start of `room`, and may overwrite the rest of it.
    #[inline(always)]
    pub(super) fn write(self, room: &mut [u8]) {
        if let Some(whole) = room.first_chunk_mut() {
            *whole = self.bits.to_le_bytes();
        } else if let Some(half) = room.first_chunk_mut()
            && self.length <= size_of::<u64>()
        {
            *half = (self.bits as u64).to_le_bytes();
        } else {
            self.write_exactly(room);
        }
    }

    #[inline(never)]
    fn write_exactly(self, room: &mut [u8]) {
        room[..self.length].copy_from_slice(&self.bits.to_le_bytes()[..self.length]);
    }
}

/// A number below 10^8.
#[inline(always)]
fn without_leading_zeros(number: u64) -> Short {
    let digits = eight_digits(number);
    // The last digit stays even if it is 0.
    let zeros = (digits | 1 << 56).trailing_zeros() / 8;
    Short { bits: ((digits | ZEROS) >> (8 * zeros)).into(), length: 8 - zeros as usize }
}

/// The digits of a number below 10^8, one to a byte. Each step halves all groups of digits at
/// once: `12345678`, then `1234 5678`, then `12 34 56 78`, then `1 2 3 4 5 6 7 8`.
#[inline(always)]
fn eight_digits(number: u64) -> u64 {
    let fours = (number / 10_000) | ((number % 10_000) << 32);
    // For numbers this small, `n * 10486 >> 20` is `n / 100`, and `n * 103 >> 10` is `n / 10`.
    let hundreds = ((fours * 10486) >> 20) & 0x0000_007f_0000_007f;
    let twos = hundreds | ((fours - 100 * hundreds) << 16);
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | ((twos - 10 * tens) << 8)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn short(text: &[u8]) -> Short {
        let mut bytes = [0xff; Short::LONGEST];
        bytes[Short::LONGEST - text.len()..].copy_from_slice(text);
        Short::end_of(bytes, text.len())
    }

    #[test]
    fn integers_have_the_digits_that_the_standard_library_gives() {
        let groups = (0..10_000).map(|group| group * 10_001);
        let edges = (0..=18).flat_map(|power| [-1, 0, 1].map(|step| 10_i64.pow(power) + step));
        for number in groups.chain(edges).flat_map(|number| [number, -number]) {
            let fits = number.unsigned_abs() < FIFTEEN_DIGITS;
            let expected = if fits { Some(short(number.to_string().as_bytes())) } else { None };
            assert_eq!(Short::of_integer(number), expected, "{number}");
        }
    }

    #[test]
    fn texts_are_ordered_as_their_bytes_are() {
        let texts: [&[u8]; 7] = [b"", b"\0", b"a", b"a\0", b"ab", b"b", &[0xff; 16]];
        for a in texts {
            for b in texts {
                assert_eq!(short(a).compare(short(b)), a.cmp(b));
            }
        }
    }

    #[test]
    fn every_length_is_written_into_every_room_that_holds_it() {
        for length in 0..=Short::LONGEST {
            let text: Vec<u8> = (1..=length as u8).collect();
            for size in length..20 {
                let mut room = vec![0; size];
                short(&text).write(&mut room);
                assert_eq!(room[..length], text);
            }
        }
    }
}
