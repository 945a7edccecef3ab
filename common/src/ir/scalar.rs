//! What the operations on machine numbers compute. Interpreting and constant folding share it.

use super::{ErrorKind, IntType, Op, Type};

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
    match (ty, ty.int()) {
        (_, Some(int)) => integer(op, int, int.number(a), int.number(b)),
        (Type::F32 | Type::F64, _) => float(op, ty, read_float(ty, a), read_float(ty, b)).map(Ok),
        (Type::BOOL | Type::CHAR, _) => Some(Ok(match op {
            Op::And => a & b,
            Op::Or => a | b,
            Op::Xor => a ^ b,
            Op::Not => a ^ 1,
            _ => op.compare(a, b)?.into(),
        })),
        _ => None,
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
    let count = b as u32 % int.bits();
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
        Op::Shl => (a << count, false),
        Op::Shr => (a >> count, false),
        _ => return Some(Ok(op.compare(a, b)?.into())),
    };
    let fails = op != op.unchecked() && (overflowed || !int.holds(number));
    Some(if fails { Err(ErrorKind::Overflow) } else { Ok(int.wrap(number)) })
}

/// The power modulo 2^128, and whether that lost anything.
fn power(base: i128, exponent: u64) -> (i128, bool) {
    let bits = (0..u64::BITS - exponent.leading_zeros()).rev();
    bits.fold((1, false), |(so_far, lost): (i128, bool), bit| {
        let (squared, lost_squaring) = so_far.overflowing_mul(so_far);
        let (next, lost_now) =
            squared.overflowing_mul(if exponent >> bit & 1 == 1 { base } else { 1 });
        (next, lost || lost_squaring || lost_now)
    })
}

/// An `f32` sum, difference, product or quotient rounds the same by way of `f64`.
#[inline(always)]
fn float(op: Op, ty: Type, a: f64, b: f64) -> Option<u64> {
    let number = match op {
        Op::Add => a + b,
        Op::Sub => a - b,
        Op::Mul => a * b,
        Op::Div => a / b,
        Op::Rem => a % b,
        // A maths library may round a square the wrong way, and the optimizer multiplies.
        Op::Pow if b == 2.0 => a * a,
        Op::Pow => a.powf(b),
        Op::Neg => -a,
        Op::Sqrt => a.sqrt(),
        Op::Sin => a.sin(),
        Op::Cos => a.cos(),
        Op::Exp => a.exp(),
        Op::Ln => a.ln(),
        Op::Hypot => a.hypot(b),
        Op::Atan2 => a.atan2(b),
        _ => return op.compare(a, b).map(u64::from),
    };
    Some(float_bits(ty, number))
}

fn convert(from: Type, to: Type, bits: u64) -> Outcome {
    if from == Type::BIG || to == Type::BIG {
        return None;
    }
    let whole = from.int().map_or(i128::from(bits), |int| int.number(bits));
    Some(Ok(match (from.is_float(), to.int()) {
        (true, Some(int)) => int.wrap((read_float(from, bits) as i128).clamp(int.min(), int.max())),
        (true, None) => float_bits(to, read_float(from, bits)),
        (false, Some(int)) => int.wrap(whole),
        (false, None) if to == Type::F32 => (whole as f32).to_bits().into(),
        (false, None) if to == Type::F64 => (whole as f64).to_bits(),
        _ if u32::try_from(whole).ok().and_then(char::from_u32).is_some() => bits,
        _ => return Some(Err(ErrorKind::InvalidArgument)),
    }))
}

/// The number that the bits of an `f32` or `f64` constant stand for.
pub fn read_float(ty: Type, bits: u64) -> f64 {
    if ty == Type::F32 { f32::from_bits(bits as u32).into() } else { f64::from_bits(bits) }
}

/// The bits of the `f32` or `f64` constant nearest to `number`.
pub fn float_bits(ty: Type, number: f64) -> u64 {
    if ty == Type::F32 { (number as f32).to_bits().into() } else { number.to_bits() }
}
