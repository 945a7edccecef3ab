//! Unbounded integers. One of 63 bits is the odd word `2n + 1`; any other, and no smaller one, is
//! an object of 64-bit limbs with a sign in its header.

use std::cmp::Ordering;

use dashu_int::ops::BitTest;
use dashu_int::{IBig, Sign};
use fourc_common::ir::Op;

use super::object::{Header, Kind, MAX_LENGTH, Object, Word, offset};
use super::{Runtime, Trap, Trapped, limbs};

/// The tagged word for a number, if it is small.
#[inline]
pub(crate) fn small(number: i128) -> Option<Word> {
    (-(1 << 62)..1 << 62).contains(&number).then_some((number as u64) << 1 | 1)
}

#[inline]
pub(crate) fn as_small(word: Word) -> Option<i64> {
    (word & 1 == 1).then_some(word as i64 >> 1)
}

/// Either form, as a sign and limbs without leading zeros.
struct Parts {
    word: Word,
    is_negative: bool,
    single: [u64; 1],
}

impl Parts {
    fn of(word: Word) -> Parts {
        match as_small(word) {
            Some(number) => {
                Parts { word, is_negative: number < 0, single: [number.unsigned_abs()] }
            }
            None => Parts {
                word,
                is_negative: Object(word).header().has(Header::NEGATIVE),
                single: [0],
            },
        }
    }

    fn limbs(&self) -> &[u64] {
        match as_small(self.word) {
            Some(number) => &self.single[..usize::from(number != 0)],
            None => Object(self.word).slice(offset::BODY, Object(self.word).length()),
        }
    }
}

fn header(limbs: usize, is_negative: bool) -> Header {
    Header::new(Kind::Scalars, limbs, 3).with(Header::NEGATIVE, is_negative)
}

pub(crate) fn header_of(number: &IBig) -> Header {
    let (sign, limbs) = number.as_sign_words();
    header(limbs.len(), sign == Sign::Negative)
}

pub(crate) fn fill(object: Object, number: &IBig) {
    object.blank(offset::BODY, object.length()).copy_from_slice(number.as_sign_words().1);
}

/// The small form of an object without leading zeros, if it has one.
pub(crate) fn shrunk(object: Object) -> Option<Word> {
    (object.length() <= 1).then(|| to_i128(object.0).and_then(small)).flatten()
}

fn normalized(object: Object) -> Word {
    let limbs: &[u64] = object.slice(offset::BODY, object.length());
    let length = limbs.iter().rposition(|&limb| limb != 0).map_or(0, |last| last + 1);
    object.set_header(object.header().with_length(length));
    shrunk(object).unwrap_or(object.0)
}

pub(crate) fn to_ibig(word: Word) -> IBig {
    let parts = Parts::of(word);
    let sign = if parts.is_negative { Sign::Negative } else { Sign::Positive };
    IBig::from_sign_words(sign, parts.limbs())
}

/// A number of at most two limbs, on which the processor computes quicker than any library.
#[derive(Clone, Copy)]
struct Wide {
    is_negative: bool,
    magnitude: u128,
}

impl Wide {
    #[inline(always)]
    fn of(word: Word) -> Option<Wide> {
        if let Some(number) = as_small(word) {
            return Some(i128::from(number).into());
        }
        let object = Object(word);
        let magnitude = match *object.slice::<u64>(offset::BODY, object.length()) {
            [] => 0,
            [low] => u128::from(low),
            [low, high] => u128::from(high) << 64 | u128::from(low),
            _ => return None,
        };
        Some(Wide { is_negative: object.header().has(Header::NEGATIVE), magnitude })
    }

    /// The answer, if it is such a number too.
    #[inline(always)]
    fn apply(self, op: Op, other: Wide) -> Option<Wide> {
        let (a, b) = (self.magnitude, other.magnitude);
        let signs_differ = self.is_negative != other.is_negative;
        let (is_negative, magnitude) = match op {
            Op::Add | Op::Sub if signs_differ == matches!(op, Op::Sub) => {
                (self.is_negative, a.checked_add(b)?)
            }
            Op::Add | Op::Sub => (self.is_negative != (a < b), a.abs_diff(b)),
            Op::Mul => (signs_differ, a.checked_mul(b)?),
            Op::Div => (signs_differ, a.checked_div(b)?),
            Op::Rem => (self.is_negative, a.checked_rem(b)?),
            _ => return None,
        };
        Some(Wide { is_negative, magnitude })
    }
}

impl From<i128> for Wide {
    fn from(number: i128) -> Wide {
        Wide { is_negative: number < 0, magnitude: number.unsigned_abs() }
    }
}

pub(crate) fn to_i128(word: Word) -> Option<i128> {
    let Wide { is_negative, magnitude } = Wide::of(word)?;
    match is_negative {
        true => 0_i128.checked_sub_unsigned(magnitude),
        false => magnitude.try_into().ok(),
    }
}

/// The lowest 64 bits in two's complement.
pub(crate) fn low_bits(word: Word) -> u64 {
    let parts = Parts::of(word);
    let low = parts.limbs().first().copied().unwrap_or(0);
    if parts.is_negative { low.wrapping_neg() } else { low }
}

pub(crate) fn is_negative(word: Word) -> bool {
    Parts::of(word).is_negative
}

pub(crate) fn limb_count(word: Word) -> usize {
    Parts::of(word).limbs().len()
}

pub(crate) fn compare(a: Word, b: Word) -> Ordering {
    let (a, b) = (Parts::of(a), Parts::of(b));
    match (a.is_negative, b.is_negative) {
        (false, false) => limbs::compare(a.limbs(), b.limbs()),
        (true, true) => limbs::compare(b.limbs(), a.limbs()),
        _ => b.is_negative.cmp(&a.is_negative),
    }
}

/// A generous estimate in nanoseconds for multiplying numbers of that many limbs: schoolbook,
/// then Toom-Cook, then a transform.
fn product_time(a: usize, b: usize) -> u64 {
    let (short, long) = (a.min(b).max(1) as u64, a.max(b) as u64);
    long.saturating_mul(short.min(6 * short.isqrt()).min(60 * u64::from(short.ilog2() + 1)))
}

/// A power or a bitwise operation on small operands, when 128 bits are sure to hold it.
fn small_arithmetic(op: Op, a: i128, b: i128) -> Option<i128> {
    Some(match op {
        Op::Pow => a.checked_pow(b.try_into().ok()?)?,
        Op::And => a & b,
        Op::Or => a | b,
        Op::Xor => a ^ b,
        Op::Shl if (0..64).contains(&b) => a << b,
        Op::Shr if b >= 0 => a >> b.min(127),
        _ => return None,
    })
}

impl Runtime<'_> {
    #[inline]
    pub(crate) fn new_big(&mut self, number: i128) -> Trapped<Word> {
        small(number).map_or_else(|| self.new_wide(number.into()), Ok)
    }

    #[inline(always)]
    fn new_wide(&mut self, Wide { is_negative, magnitude }: Wide) -> Trapped<Word> {
        let (low, high) = (magnitude as u64, (magnitude >> 64) as u64);
        let signed = if is_negative { -i128::from(low) } else { i128::from(low) };
        if let Some(word) = small(signed).filter(|_| high == 0) {
            return Ok(word);
        }
        let object = self.allocate(header(1 + usize::from(high != 0), is_negative), &mut [])?;
        object.write(offset::BODY, low);
        if high != 0 {
            object.write(offset::BODY + 8, high);
        }
        Ok(object.0)
    }

    pub(crate) fn new_big_from(&mut self, number: &IBig) -> Trapped<Word> {
        let object = self.allocate(header_of(number), &mut [])?;
        fill(object, number);
        Ok(normalized(object))
    }

    /// Any arithmetic or bitwise operation; a unary one ignores `b`. It uses fuel only when an
    /// operand or the result is beyond 128 bits or an operand is not small.
    #[inline(always)]
    pub(crate) fn big_arithmetic(&mut self, op: Op, a: Word, b: Word) -> Trapped<Word> {
        if matches!(op, Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Rem)
            && let (Some(a), Some(b)) = (Wide::of(a), Wide::of(b))
            && let Some(number) = a.apply(op, b)
        {
            return self.new_wide(number);
        }
        self.long_arithmetic(op, a, b)
    }

    #[inline(never)]
    fn long_arithmetic(&mut self, op: Op, a: Word, b: Word) -> Trapped<Word> {
        const ZERO: Word = 1;
        const MINUS_ONE: Word = Word::MAX;
        if let Op::Neg | Op::Not = op {
            return self.big_arithmetic(Op::Sub, if op == Op::Neg { ZERO } else { MINUS_ONE }, a);
        }
        if let (Some(a), Some(b)) = (as_small(a), as_small(b))
            && let Some(number) = small_arithmetic(op, a.into(), b.into())
        {
            return self.new_big(number);
        }
        let sizes = (limb_count(a), limb_count(b));
        self.state.meter.charge_bytes(8 * (sizes.0 + sizes.1))?;
        match (op, sizes) {
            (Op::Add | Op::Sub, _) => self.big_sum(a, b, op == Op::Sub),
            (Op::Div | Op::Rem, (_, 0)) => Err(Trap::division_by_zero()),
            (Op::Mul | Op::Div | Op::Rem, (_, 1)) => self.big_by_limb(op, a, b),
            (Op::Mul, (1, _)) => self.big_by_limb(op, b, a),
            (Op::Pow, _) => self.big_power(a, b),
            (Op::Shl | Op::Shr, _) => self.big_shift(a, b, (op == Op::Shl) != is_negative(b)),
            _ => {
                let time = match op {
                    Op::Mul => product_time(sizes.0, sizes.1),
                    Op::Div | Op::Rem => 4 * product_time(sizes.0.saturating_sub(sizes.1), sizes.1),
                    _ => 0,
                };
                self.prepare_big((sizes.0 + sizes.1) as u128, time)?;
                let (x, y) = (to_ibig(a), to_ibig(b));
                self.new_big_from(&match op {
                    Op::Mul if x == y => x.sqr().into(),
                    Op::Mul => x * y,
                    Op::Div => x / y,
                    Op::Rem => x % y,
                    Op::And => x & y,
                    Op::Or => x | y,
                    _ => x ^ y,
                })
            }
        }
    }

    /// Charges for a call of the library, which cannot be interrupted and needs scratch space of
    /// several times the result.
    fn prepare_big(&mut self, limbs: u128, nanoseconds: u64) -> Trapped<()> {
        if limbs > MAX_LENGTH as u128 {
            return Err(self.state.heap.exhausted());
        }
        self.afford(6 * 8 * limbs as usize)?;
        self.state.meter.charge_ahead(nanoseconds.saturating_add(4 * limbs as u64))
    }

    fn big_sum(&mut self, a: Word, b: Word, subtracts: bool) -> Trapped<Word> {
        let mut keep = [a, b];
        let length = limb_count(a).max(limb_count(b)) + 1;
        let sum = self.allocate(header(length, false), &mut keep)?;
        let [mut larger, mut smaller] = keep.map(Parts::of);
        smaller.is_negative ^= subtracts;
        if limbs::compare(larger.limbs(), smaller.limbs()).is_lt() {
            std::mem::swap(&mut larger, &mut smaller);
        }
        let combine =
            if larger.is_negative == smaller.is_negative { limbs::add } else { limbs::subtract };
        combine(sum.blank(offset::BODY, length), larger.limbs(), smaller.limbs());
        sum.set_header(sum.header().with(Header::NEGATIVE, larger.is_negative));
        Ok(normalized(sum))
    }

    fn big_by_limb(&mut self, op: Op, a: Word, b: Word) -> Trapped<Word> {
        let limb = Parts::of(b).limbs()[0];
        if op == Op::Rem {
            let remainder = i128::from(limbs::divide(Parts::of(a).limbs(), limb, |_, _| {}));
            return self.new_big(if is_negative(a) { -remainder } else { remainder });
        }
        let (mut keep, length) = ([a], limb_count(a) + usize::from(op == Op::Mul));
        let result = self.allocate(header(length, is_negative(a) != is_negative(b)), &mut keep)?;
        let (a, out) = (Parts::of(keep[0]), result.blank(offset::BODY, length));
        if op == Op::Mul {
            limbs::multiply(out, a.limbs(), limb);
        } else {
            limbs::divide(a.limbs(), limb, |index, part| out[index] = part);
        }
        Ok(normalized(result))
    }

    fn big_power(&mut self, base: Word, exponent: Word) -> Trapped<Word> {
        if is_negative(exponent) {
            return Err(Trap::negative_exponent());
        }
        if let Some(base @ -1..=1) = as_small(base) {
            // The exponent is not 0 here, so only its parity matters.
            return self
                .new_big(if low_bits(exponent) & 1 == 1 { base } else { base.abs() }.into());
        }
        let (base, exponent) = (to_ibig(base), as_small(exponent).unwrap_or(i64::MAX));
        let limbs = base.bit_len() as u128 * exponent as u128 / 64 + 1;
        let half = (limbs / 2).min(MAX_LENGTH as u128) as usize;
        self.prepare_big(limbs, 2 * product_time(half, half))?;
        self.new_big_from(&base.pow(exponent as usize))
    }

    fn big_shift(&mut self, number: Word, count: Word, is_left: bool) -> Trapped<Word> {
        let count = as_small(count).map_or(u64::MAX, i64::unsigned_abs);
        let limbs = limb_count(number);
        if limbs == 0 || (!is_left && count / 64 >= limbs as u64) {
            return self.new_big(-i128::from(is_negative(number)));
        }
        self.prepare_big(limbs as u128 + if is_left { u128::from(count) / 64 } else { 0 }, 0)?;
        let (number, count) = (to_ibig(number), count as usize);
        self.new_big_from(&if is_left { number << count } else { number >> count })
    }

    /// The number in decimal.
    pub(crate) fn big_digits(&mut self, word: Word) -> Trapped<String> {
        let limbs = limb_count(word);
        self.prepare_big(limbs as u128, 6 * product_time(limbs, limbs))?;
        Ok(to_ibig(word).to_string())
    }
}
