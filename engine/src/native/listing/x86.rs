//! Disassembles x86-64, in Intel's syntax.

use iced_x86::{Decoder, DecoderOptions, Formatter, IntelFormatter, Mnemonic, OpKind};

use super::{Instruction, Location, jump_table};

pub(super) fn disassemble(code: &[u8], locations: &[Location]) -> Vec<Instruction> {
    let mut formatter = IntelFormatter::new();
    let options = formatter.options_mut();
    options.set_hex_prefix("0x");
    options.set_hex_suffix("");
    options.set_uppercase_hex(false);
    options.set_space_after_operand_separator(true);

    let mut decoder = Decoder::new(64, code, DecoderOptions::NONE);
    let mut decoded = Vec::new();
    let mut instructions = Vec::new();
    while decoder.can_decode() {
        let instruction = decoder.decode();
        decoded.push(instruction);
        if instruction.mnemonic() == Mnemonic::Jmp && instruction.op0_kind() == OpKind::Register {
            let table = jump_table(code, instruction.next_ip() as u32, locations);
            let end = instruction.next_ip() as usize + 4 * table.len();
            decoder.set_ip(end as u64);
            decoder.set_position(end).expect("a table lies within the code");
            instructions.extend(table);
        }
    }
    for instruction in without_constants(&decoded) {
        let mut text = String::new();
        let mut target = None;
        if instruction.near_branch_target() != 0 {
            formatter.format_mnemonic(instruction, &mut text);
            target = Some(instruction.near_branch_target() as u32);
        } else if instruction.mnemonic() == Mnemonic::Lea && instruction.is_ip_rel_memory_operand()
        {
            formatter.format(instruction, &mut text);
            text.truncate(text.rfind(' ').unwrap_or(0));
            target = Some(instruction.ip_rel_memory_address() as u32);
        } else {
            formatter.format(instruction, &mut text);
        }
        let bytes = instruction.ip() as u32..instruction.next_ip() as u32;
        instructions.push(Instruction { bytes, text, target });
    }
    instructions.sort_by_key(|instruction| instruction.bytes.start);
    instructions
}

/// Constants follow the code, and decode as nonsense. They start at the lowest address that the
/// code reads, and the code ends with the last way out before that.
fn without_constants(decoded: &[iced_x86::Instruction]) -> &[iced_x86::Instruction] {
    let mut first_constant = u64::MAX;
    for instruction in decoded {
        if instruction.is_ip_rel_memory_operand() && instruction.mnemonic() != Mnemonic::Lea {
            first_constant = first_constant.min(instruction.ip_rel_memory_address());
        }
    }
    let ends_the_code = |instruction: &iced_x86::Instruction| {
        let is_way_out =
            matches!(instruction.mnemonic(), Mnemonic::Ret | Mnemonic::Jmp | Mnemonic::Ud2);
        is_way_out && instruction.next_ip() <= first_constant
    };
    match decoded.iter().rposition(ends_the_code) {
        Some(last) => &decoded[..=last],
        None => &[],
    }
}
