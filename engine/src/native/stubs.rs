//! The glue between generated code, the host and the helpers.

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::types::{F32, F64, I32, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData, Signature, TrapCode};
use cranelift_codegen::isa::CallConv;

use super::context;
use super::helpers::Helper;
use super::plan::word_signature;

pub(super) const TRUSTED: MemFlagsData = MemFlagsData::trusted();

/// For a trap that follows a call that never returns.
pub(super) const UNREACHABLE: TrapCode = TrapCode::unwrap_user(1);

/// Both of these stubs take a site, and find two more words in the context.
pub(super) fn stub_signature(returns: bool) -> Signature {
    word_signature(1, 0, if returns { CallConv::PreserveAll } else { CallConv::Tail })
}

pub(super) fn helper_signature(host: CallConv) -> Signature {
    word_signature(6, 1, host)
}

fn build(
    signature: Signature,
    body: impl FnOnce(&mut FuncCursor<'_>, &[clif::Value]),
) -> clif::Function {
    let mut function = clif::Function::with_name_signature(Default::default(), signature.clone());
    let block = function.dfg.make_block();
    function.layout.append_block(block);
    let types = signature.params.iter().map(|param| param.value_type);
    let params: Vec<_> = types.map(|ty| function.dfg.append_block_param(block, ty)).collect();
    body(&mut FuncCursor::new(&mut function).at_bottom(block), &params);
    function
}

/// Calls the general helper on behalf of its caller, which keeps the cold paths short.
pub(super) fn helper_call(returns: bool, host: CallConv) -> clif::Function {
    build(stub_signature(returns), |at, params| {
        let state = at.ins().get_pinned_reg(I64);
        let own_frame = at.ins().get_frame_pointer(I64);
        let frame = at.ins().load(I64, TRUSTED, own_frame, 0);
        let offset = context::HELPERS + 8 * Helper::Any as usize;
        let helper = at.ins().load(I64, TRUSTED, state, offset as i32);
        let signature = at.func.import_signature(helper_signature(host));
        let [a, b] =
            [0, 8].map(|it| at.ins().load(I64, TRUSTED, state, context::OPERANDS as i32 + it));
        let args = [state, frame, params[0], a, b, b];
        let call = at.ins().call_indirect(signature, helper, &args);
        let (result, state) = (at.func.dfg.first_result(call), at.ins().get_pinned_reg(I64));
        at.ins().store(TRUSTED, result, state, context::RESULT as i32);
        at.ins().return_(&[]);
    })
}

/// Unpacks the host's arguments for a function of signature `callee`, and packs its results.
pub(super) fn entry(callee: &Signature, is_metered: bool, host: CallConv) -> clif::Function {
    build(word_signature(4, 0, host), |at, params| {
        let [state, function, words, depth] = [0, 1, 2, 3].map(|index| params[index]);
        // The host expects the pinned register to be preserved.
        let hosts_register = at.ins().get_pinned_reg(I64);
        at.ins().set_pinned_reg(state);
        let frame = at.ins().get_frame_pointer(I64);
        at.ins().store(TRUSTED, frame, state, context::ENTRY_FRAME as i32);
        let given = &callee.params[..callee.params.len() - 2 * usize::from(is_metered)];
        let loads = given.iter().zip((0..).step_by(8));
        let mut args: Vec<_> = loads
            .map(|(it, offset)| at.ins().load(it.value_type, TRUSTED, words, offset))
            .collect();
        if is_metered {
            args.extend([depth, at.ins().load(I64, TRUSTED, state, context::FUEL as i32)]);
        }
        let signature = at.func.import_signature(callee.clone());
        let call = at.ins().call_indirect(signature, function, &args);
        let mut results = at.func.dfg.inst_results(call).to_vec();
        if let Some(fuel) = results.pop_if(|_| is_metered) {
            at.ins().store(TRUSTED, fuel, state, context::FUEL as i32);
        }
        results.push(at.ins().iconst(I64, 0));
        for (result, offset) in results.into_iter().zip([0, 8]) {
            let word = to_word(at, result, false);
            at.ins().store(TRUSTED, word, words, offset);
        }
        at.ins().set_pinned_reg(hosts_register);
        at.ins().return_(&[]);
    })
}

/// A register's content as a word.
pub(super) fn to_word(at: &mut FuncCursor<'_>, value: clif::Value, is_signed: bool) -> clif::Value {
    match at.func.dfg.value_type(value) {
        I64 => value,
        F64 => at.ins().bitcast(I64, MemFlagsData::new(), value),
        F32 => {
            let bits = at.ins().bitcast(I32, MemFlagsData::new(), value);
            at.ins().uextend(I64, bits)
        }
        _ if is_signed => at.ins().sextend(I64, value),
        _ => at.ins().uextend(I64, value),
    }
}
