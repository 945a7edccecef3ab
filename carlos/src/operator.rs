//! The binary operators, which the editions share but for `**` and `??`.

use fourc_common::ir::{Op, Type, Value};
use fourc_common::lowering::Emit;
use fourc_common::syntax::Spanned;

fourc_common::operators! {
    /// An operator between its operands.
    BinaryOp {
        OrElse "??", Or "||", And "&&", BitOr "|", BitXor "^", BitAnd "&",
        Equal "==", NotEqual "!=", Less "<", LessEqual "<=", Greater ">", GreaterEqual ">=",
        ShiftLeft "<<", ShiftRight ">>", Add "+", Subtract "-", Multiply "*", Divide "/", Remainder "%", Power "**"
    }
}

/// Applies an operator to two values of one type. `right` is evaluated only if it is needed.
pub(crate) fn apply<E: Emit>(
    emitter: &mut E,
    op: Spanned<BinaryOp>,
    left: Value,
    right: impl FnOnce(&mut E) -> Value,
) -> Value {
    let instruction = match op.kind {
        BinaryOp::OrElse => return emitter.unwrap_or(left, op.span, right),
        BinaryOp::Or => return emitter.or_else(left, op.span, right),
        BinaryOp::And => return emitter.and_then(left, op.span, right),
        BinaryOp::Add if emitter.builder().type_of(left) == Type::STR => Op::Concat,
        BinaryOp::BitOr => Op::Or,
        BinaryOp::BitXor => Op::Xor,
        BinaryOp::BitAnd => Op::And,
        BinaryOp::Equal => Op::Eq,
        BinaryOp::NotEqual => Op::Ne,
        BinaryOp::Less => Op::Lt,
        BinaryOp::LessEqual => Op::Le,
        BinaryOp::Greater => Op::Gt,
        BinaryOp::GreaterEqual => Op::Ge,
        BinaryOp::ShiftLeft => Op::Shl,
        BinaryOp::ShiftRight => Op::Shr,
        BinaryOp::Add => Op::Add,
        BinaryOp::Subtract => Op::Sub,
        BinaryOp::Multiply => Op::Mul,
        BinaryOp::Divide => Op::Div,
        BinaryOp::Remainder => Op::Rem,
        BinaryOp::Power => Op::Pow,
    };
    let right = right(emitter);
    emitter.builder().op(instruction, &[left, right], op.span)
}
