//! Disassembles 64-bit Arm, where every instruction has four bytes.

use std::ops::Range;

use yaxpeax_arch::{Decoder, U8Reader};
use yaxpeax_arm::armv8::a64::{self, InstDecoder, Opcode, Operand, SIMDSizeCode, SizeCode};

use super::{Instruction, Location, jump_table};

pub(super) fn disassemble(code: &[u8], locations: &[Location]) -> Vec<Instruction> {
    // Constants lie among the code, and each comes after an instruction that loads it.
    let mut constants: Vec<Range<u32>> = Vec::new();
    let mut instructions: Vec<Instruction> = Vec::new();
    let (words, _) = code.as_chunks::<4>();
    for (index, word) in words.iter().enumerate() {
        let start = 4 * index as u32;
        if instructions.last().is_some_and(|entry_of_table| entry_of_table.bytes.end > start) {
            continue;
        }
        let bytes = start..start + 4;
        constants.retain(|constant| constant.end > start);
        let is_constant = constants.iter().any(|constant| constant.contains(&start));
        let decoded = InstDecoder::default().decode(&mut U8Reader::new(word)).ok();
        let Some(decoded) = decoded.filter(|_| !is_constant) else {
            let text = format!(".word {:#010x}", u32::from_le_bytes(*word));
            instructions.push(Instruction { bytes, text, target: None });
            continue;
        };

        let mut text = decoded.to_string();
        let target = target_of(&decoded, start);
        if let Some(target) = target {
            // The target is the last operand, and is written as a distance, such as `$+0x1c`.
            text.truncate(text.rfind(' ').unwrap_or(0));
            if decoded.opcode == Opcode::LDR {
                constants.push(target..target + loaded_size(&decoded));
            }
        }
        instructions.push(Instruction { bytes, text, target });
        if decoded.opcode == Opcode::BR {
            instructions.extend(jump_table(code, start + 4, locations));
        }
    }
    instructions
}

fn target_of(instruction: &a64::Instruction, start: u32) -> Option<u32> {
    instruction.operands.iter().find_map(|operand| match *operand {
        Operand::PCOffset(distance) => Some(start.wrapping_add(distance as u32)),
        _ => None,
    })
}

fn loaded_size(load: &a64::Instruction) -> u32 {
    match load.operands[0] {
        Operand::SIMDRegister(SIMDSizeCode::Q, _) => 16,
        Operand::SIMDRegister(SIMDSizeCode::D, _) | Operand::Register(SizeCode::X, _) => 8,
        _ => 4,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn instructions_targets_and_constants_are_told_apart() {
        let words: [u32; 8] = [
            0xd503_237f, // pacibsp
            0x8b01_0000, // add x0, x0, x1
            0xb5ff_ffe0, // cbnz x0, one back
            0x5c00_0060, // ldr d0, three on
            0x9400_0000, // bl, not yet linked
            0xd65f_0fff, // retab
            0x8b01_0000, // the constant, which looks like two instructions
            0xd65f_03c0,
        ];
        let instructions = disassemble(bytemuck::cast_slice(&words), &[]);
        let found: Vec<_> = instructions.iter().map(|it| (it.text.as_str(), it.target)).collect();
        let expected = [
            ("pacibsp", None),
            ("add x0, x0, x1", None),
            ("cbnz x0,", Some(4)),
            ("ldr d0,", Some(24)),
            ("bl", Some(16)),
            ("retab", None),
            (".word 0x8b010000", None),
            (".word 0xd65f03c0", None),
        ];
        assert_eq!(found, expected);
    }
}
