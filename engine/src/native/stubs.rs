//! The glue between generated code, the host and the helpers.

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::types::{F32, F64, I32, I64};
use cranelift_codegen::ir::{
    self as clif, AbiParam, InstBuilder, MemFlagsData, Signature, TrapCode,
};
use cranelift_codegen::isa::CallConv;

use super::context;
use super::helpers::Helper;
use super::plan::Unit;

pub(super) const TRUSTED: MemFlagsData = MemFlagsData::trusted();

/// For a trap that follows a call that never returns.
pub(super) const UNREACHABLE: TrapCode = TrapCode::unwrap_user(1);

fn word_signature(params: usize, results: usize, call_conv: CallConv) -> Signature {
    let word = AbiParam::new(I64);
    Signature { params: vec![word; params], returns: vec![word; results], call_conv }
}

/// The stubs of a cold call and of a last call take a site, and find more words in the context.
pub(super) fn stub_signature(stub: &Unit) -> Signature {
    let call_conv = if *stub == Unit::ColdCall { CallConv::PreserveAll } else { CallConv::Tail };
    word_signature(1, 0, call_conv)
}

/// A helper takes the context, its caller's frame and site, and three words.
pub(super) fn helper_signature(host: CallConv) -> Signature {
    word_signature(6, 1, host)
}

/// A function of one block, which `body` fills in.
fn build(
    signature: Signature,
    body: impl FnOnce(&mut FuncCursor<'_>, &[clif::Value]),
) -> clif::Function {
    let mut function = clif::Function::with_name_signature(Default::default(), signature.clone());
    let block = function.dfg.make_block();
    function.layout.append_block(block);
    let mut params = Vec::new();
    for param in &signature.params {
        params.push(function.dfg.append_block_param(block, param.value_type));
    }
    body(&mut FuncCursor::new(&mut function).at_bottom(block), &params);
    function
}

fn load_word(at: &mut FuncCursor<'_>, address: clif::Value, offset: usize) -> clif::Value {
    at.ins().load(I64, TRUSTED, address, offset as i32)
}

fn store(at: &mut FuncCursor<'_>, value: clif::Value, address: clif::Value, offset: usize) {
    at.ins().store(TRUSTED, value, address, offset as i32);
}

/// Calls the general helper on behalf of its caller, which keeps the cold paths short.
pub(super) fn helper_call(stub: &Unit, host: CallConv) -> clif::Function {
    build(stub_signature(stub), |at, params| {
        let site = params[0];
        let context = at.ins().get_pinned_reg(I64);
        let own_frame = at.ins().get_frame_pointer(I64);
        let callers_frame = load_word(at, own_frame, 0);
        let helper = load_word(at, context, context::HELPERS + 8 * Helper::Any as usize);
        let a = load_word(at, context, context::OPERANDS);
        let b = load_word(at, context, context::OPERANDS + 8);
        let unused = b;
        let signature = at.func.import_signature(helper_signature(host));
        let args = [context, callers_frame, site, a, b, unused];
        let call = at.ins().call_indirect(signature, helper, &args);

        let result = at.func.dfg.first_result(call);
        let context = at.ins().get_pinned_reg(I64);
        store(at, result, context, context::RESULT);
        at.ins().return_(&[]);
    })
}

/// Unpacks the host's arguments for a function of signature `callee`, and packs its results.
pub(super) fn entry(callee: &Signature, is_metered: bool, host: CallConv) -> clif::Function {
    build(word_signature(4, 0, host), |at, params| {
        let &[context, function, words, depth] = params else { unreachable!("there are four") };
        // The host expects the pinned register to be preserved.
        let hosts_register = at.ins().get_pinned_reg(I64);
        at.ins().set_pinned_reg(context);
        let frame = at.ins().get_frame_pointer(I64);
        store(at, frame, context, context::ENTRY_FRAME);

        let given = callee.params.len() - if is_metered { 2 } else { 0 };
        let mut args = Vec::new();
        for (index, param) in callee.params[..given].iter().enumerate() {
            args.push(at.ins().load(param.value_type, TRUSTED, words, 8 * index as i32));
        }
        if is_metered {
            args.push(depth);
            args.push(load_word(at, context, context::FUEL));
        }
        let signature = at.func.import_signature(callee.clone());
        let call = at.ins().call_indirect(signature, function, &args);

        let mut results = at.func.dfg.inst_results(call).to_vec();
        if is_metered {
            let fuel = results.pop().expect("the fuel comes last");
            store(at, fuel, context, context::FUEL);
        }
        let result = to_word(at, results[0], false);
        store(at, result, context, context::OPERANDS);
        let exception = results.get(1).copied().unwrap_or_else(|| at.ins().iconst(I64, 0));
        store(at, exception, context, context::OPERANDS + 8);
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
