//! What the operations on machine numbers compute. Interpreting and constant folding share it.
//!
//! An integer operation is done on `i128`, which has room for the sum or difference of any two
//! machine integers. The exact answer is then wrapped into its type, or refused as an overflow.

use super::{ErrorKind, IntType, Op, Type, maths};

/// The bits of a result, or the error that stops the program. `None` is "not such an operation".
type Outcome = Option<Result<u64, ErrorKind>>;

/// Applies `op` to operands of type `ty`, given and returned as the bits of [`Op::Const`].
///
/// A unary operation ignores `b`, and only `convert` looks at `result`. The answer is `None`
/// unless `op` is arithmetic, logic, comparison or conversion on machine integers, floats, `bool`
/// or `char`.
#[inline(always)]
pub fn evaluate(op: Op, ty: Type, result: Type, a: u64, b: u64) -> Option<Result<u64, ErrorKind>> {
    if matches!(op, Op::Convert) {
        return convert(ty, result, a);
    }
    if let Some(int) = ty.int() {
        return integer(op, int, int.number(a), int.number(b));
    }
    match ty {
        Type::F32 | Type::F64 => float(op, ty, read_float(ty, a), read_float(ty, b)).map(Ok),
        Type::BOOL | Type::CHAR => logic(op, a, b).map(Ok),
        _ => None,
    }
}

/// Logic on two truths, or a comparison of two truths or characters.
#[inline(always)]
fn logic(op: Op, a: u64, b: u64) -> Option<u64> {
    match op {
        Op::And => Some(a & b),
        Op::Or => Some(a | b),
        Op::Xor => Some(a ^ b),
        Op::Not => Some(a ^ 1),
        _ => op.compare(a, b).map(u64::from),
    }
}

impl Op {
    /// Applies a comparison, or gives `None` if this is not one.
    pub fn compare<T: PartialOrd>(self, a: T, b: T) -> Option<bool> {
        Some(match self {
            Op::Eq => a == b,
            Op::Ne => a != b,
            Op::Lt => a < b,
            Op::Le => a <= b,
            Op::Gt => a > b,
            Op::Ge => a >= b,
            _ => return None,
        })
    }

    /// The wrapping twin of a checked operation; any other is its own.
    pub fn unchecked(self) -> Op {
        match self {
            Op::AddChecked => Op::Add,
            Op::SubChecked => Op::Sub,
            Op::MulChecked => Op::Mul,
            Op::DivChecked => Op::Div,
            Op::PowChecked => Op::Pow,
            Op::NegChecked => Op::Neg,
            other => other,
        }
    }
}

fn integer(op: Op, int: IntType, a: i128, b: i128) -> Outcome {
    let shift = b as u32 % int.bits();
    let (number, overflowed) = match op.unchecked() {
        Op::Div | Op::Rem if b == 0 => return Some(Err(ErrorKind::DivisionByZero)),
        Op::Pow if b < 0 => return Some(Err(ErrorKind::InvalidArgument)),
        Op::Add => (a + b, false),
        Op::Sub => (a - b, false),
        Op::Mul => a.overflowing_mul(b),
        Op::Div => (a / b, false),
        Op::Rem => (a % b, false),
        Op::Pow => power(a, b as u64),
        Op::Neg => (-a, false),
        Op::And => (a & b, false),
        Op::Or => (a | b, false),
        Op::Xor => (a ^ b, false),
        Op::Not => (!a, false),
        Op::Shl => (a << shift, false),
        Op::Shr => (a >> shift, false),
        _ => return Some(Ok(op.compare(a, b)?.into())),
    };
    let is_checked = op != op.unchecked();
    if is_checked && (overflowed || !int.holds(number)) {
        return Some(Err(ErrorKind::Overflow));
    }
    Some(Ok(int.wrap(number)))
}

/// The power modulo 2^128, and whether that lost anything.
///
/// It reads the exponent from its highest bit down, squares at each bit, and multiplies by the
/// base at each 1. So `x^5`, with the bits 101, is `((1² · x)²)² · x`.
fn power(base: i128, exponent: u64) -> (i128, bool) {
    let bit_count = u64::BITS - exponent.leading_zeros();
    let mut result: i128 = 1;
    let mut overflowed = false;
    for bit in (0..bit_count).rev() {
        let factor = if (exponent >> bit) & 1 == 1 { base } else { 1 };
        let (square, square_overflowed) = result.overflowing_mul(result);
        let (product, product_overflowed) = square.overflowing_mul(factor);
        result = product;
        overflowed |= square_overflowed || product_overflowed;
    }
    (result, overflowed)
}

/// An `f32` sum, difference, product or quotient rounds the same by way of `f64`.
#[inline(always)]
fn float(op: Op, ty: Type, a: f64, b: f64) -> Option<u64> {
    let number = match op {
        Op::Add => a + b,
        Op::Sub => a - b,
        Op::Mul => a * b,
        Op::Div => a / b,
        Op::Rem => remainder(a, b),
        Op::Neg => -a,
        Op::Sqrt => a.sqrt(),
        Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge => {
            return op.compare(a, b).map(u64::from);
        }
        _ => maths::apply(op, a, b)?,
    };
    Some(float_bits(ty, number))
}

/// The library finds `a % b` bit by bit. But if `b` is whole, the whole part of `a` can be divided as
/// an integer, and its fraction stays. No step rounds, since a remainder is always exact.
#[inline]
fn remainder(a: f64, b: f64) -> f64 {
    const BEYOND_WORDS: f64 = -(i64::MIN as f64);
    let divisor = b as i64;
    if a.abs() < BEYOND_WORDS && b < BEYOND_WORDS && divisor > 0 && divisor as f64 == b {
        let whole = a as i64;
        let fraction = a - whole as f64;
        return ((whole % divisor) as f64 + fraction).copysign(a);
    }
    a % b
}

fn convert(from: Type, to: Type, bits: u64) -> Outcome {
    if from == Type::BIG || to == Type::BIG {
        return None;
    }
    if from.is_float() {
        return Some(Ok(convert_float(read_float(from, bits), to)));
    }
    let number = match from.int() {
        Some(int) => int.number(bits),
        // The bits of a `bool`, a `char` or an enum member are its number.
        None => i128::from(bits),
    };
    Some(convert_integer(number, to))
}

fn convert_float(number: f64, to: Type) -> u64 {
    match to.int() {
        // `as` truncates toward zero, and makes 0 of a NaN.
        Some(int) => int.wrap((number as i128).clamp(int.min(), int.max())),
        None => float_bits(to, number),
    }
}

fn convert_integer(number: i128, to: Type) -> Result<u64, ErrorKind> {
    if let Some(int) = to.int() {
        return Ok(int.wrap(number));
    }
    match to {
        Type::F32 => Ok((number as f32).to_bits().into()),
        Type::F64 => Ok((number as f64).to_bits()),
        _ => match u32::try_from(number).ok().and_then(char::from_u32) {
            Some(character) => Ok(character.into()),
            None => Err(ErrorKind::InvalidArgument),
        },
    }
}

/// The number that the bits of an `f32` or `f64` constant stand for.
#[inline]
pub fn read_float(ty: Type, bits: u64) -> f64 {
    if ty == Type::F32 { f32::from_bits(bits as u32).into() } else { f64::from_bits(bits) }
}

/// The bits of the `f32` or `f64` constant nearest to `number`.
#[inline]
pub fn float_bits(ty: Type, number: f64) -> u64 {
    if ty == Type::F32 { (number as f32).to_bits().into() } else { number.to_bits() }
}
