//! The native engine's work as text, for people to read.

use fourc_common::Span;
use fourc_common::ir::Module;

use super::compile::{Compiled, Targets, Worker};
use super::frames::Sites;
use super::plan::{Plan, Unit};
use crate::{BuildError, Settings};

/// One function on its way to machine code.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Listing {
    /// The function's name in the IR. One that is called both directly and as a closure is
    /// compiled, and listed, twice.
    pub name: String,
    /// Cranelift's IR, as it is handed to Cranelift.
    pub clif: Vec<ListingLine>,
    /// The machine code: assembly on x86-64 with the `disassembly` feature, else plain bytes.
    pub assembly: Vec<ListingLine>,
}

/// One line of a [`Listing`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ListingLine {
    /// The text. Instructions are indented, and labels are not.
    pub text: String,
    /// The source that it implements.
    pub span: Option<Span>,
}

/// Compiles a module as [`Executable::new`](crate::Executable::new) would, and lists the result.
pub fn listing(module: Module, settings: Settings) -> Result<Vec<Listing>, BuildError> {
    let image = crate::executable::prepare(module, settings)?;
    let (plan, targets) = (Plan::new(&image, settings), Targets::new()?);
    let mut worker = Worker::new(&plan, &targets);
    let unit_name = |number: usize| match plan.units[number] {
        Unit::Function(id, _) => image.module[id].name.to_string(),
        Unit::ColdCall => "runtime.slow_path".to_owned(),
        _ => "runtime.fail".to_owned(),
    };
    let mut listings = Vec::new();
    for (number, unit) in plan.units.iter().enumerate() {
        if let Unit::Function(id, _) = unit {
            let sites = worker.translate(number, true);
            let clif = clif_lines(&worker.context.func, &sites, &unit_name);
            let assembly = assembly_lines(&worker.generate(number, sites)?, &unit_name);
            listings.push((id, Listing { name: unit_name(number), clif, assembly }));
        }
    }
    listings.sort_by_key(|(id, _)| **id);
    Ok(listings.into_iter().map(|(_, listing)| listing).collect())
}

/// Cranelift starts the line of an instruction with `@` and its location, here a site, in hex.
fn clif_lines(
    function: &cranelift_codegen::ir::Function,
    sites: &Sites,
    unit_name: &dyn Fn(usize) -> String,
) -> Vec<ListingLine> {
    let line = |text: &str| {
        let located = text.strip_prefix('@').and_then(|rest| rest.split_once(' '));
        let site =
            located.and_then(|(hex, _)| sites.sites.get(usize::from_str_radix(hex, 16).ok()?));
        let text = located.map_or(text, |(_, rest)| rest);
        let indent = if text.starts_with(' ') { "    " } else { "" };
        let callee =
            text.split_once("colocated u0:").and_then(|(_, it)| it.split(' ').next()?.parse().ok());
        let comment = callee.map(|number| format!("  ; {}", unit_name(number))).unwrap_or_default();
        ListingLine {
            text: format!("{indent}{}{comment}", text.trim()),
            span: site.map(|it| it.origin.span),
        }
    };
    function.display().to_string().lines().map(line).collect()
}

fn span_at(unit: &Compiled, offset: usize) -> Option<Span> {
    let offset = offset as u32;
    let (range, site) =
        unit.locations.get(unit.locations.partition_point(|it| it.0.end <= offset))?;
    range.contains(&offset).then(|| unit.sites.sites[*site].origin.span)
}

#[cfg(all(feature = "disassembly", target_arch = "x86_64"))]
fn assembly_lines(unit: &Compiled, unit_name: &dyn Fn(usize) -> String) -> Vec<ListingLine> {
    use cranelift_module::ModuleRelocTarget;
    use iced_x86::{Decoder, DecoderOptions, Formatter, IntelFormatter, Mnemonic};

    let callees = unit.relocations.iter().filter_map(|it| match it.name {
        ModuleRelocTarget::User { index, .. } => Some((it.offset as usize + 4, index as usize)),
        _ => None,
    });
    let callees: rustc_hash::FxHashMap<usize, usize> = callees.collect();
    let mut formatter = IntelFormatter::new();
    let options = formatter.options_mut();
    options.set_hex_prefix("0x");
    options.set_hex_suffix("");
    options.set_uppercase_hex(false);
    options.set_space_after_operand_separator(true);
    let mut decoded: Vec<_> =
        Decoder::new(64, &unit.bytes, DecoderOptions::NONE).into_iter().collect();
    // Constants follow the code, from the lowest address that the code reads.
    let reads =
        decoded.iter().filter(|it| it.is_ip_rel_memory_operand() && it.mnemonic() != Mnemonic::Lea);
    let data = reads.map(|it| it.ip_rel_memory_address()).min().unwrap_or(u64::MAX);
    let is_exit = |it: &iced_x86::Instruction| {
        matches!(it.mnemonic(), Mnemonic::Ret | Mnemonic::Jmp | Mnemonic::Ud2)
    };
    decoded.truncate(
        decoded
            .iter()
            .rposition(|it| it.next_ip() <= data && is_exit(it))
            .map_or(0, |last| last + 1),
    );
    let is_jump = |it: &iced_x86::Instruction| {
        it.near_branch_target() != 0 && it.mnemonic() != Mnemonic::Call
    };
    let labels: rustc_hash::FxHashSet<u64> =
        decoded.iter().filter(|it| is_jump(it)).map(|it| it.near_branch_target()).collect();

    let mut lines = Vec::new();
    for instruction in &decoded {
        if labels.contains(&instruction.ip()) {
            lines.push(ListingLine { text: format!(".L{:x}:", instruction.ip()), span: None });
        }
        let mut text = String::from("    ");
        formatter.format(instruction, &mut text);
        let callee =
            callees.get(&(instruction.next_ip() as usize)).map(|&number| unit_name(number));
        let label =
            is_jump(instruction).then(|| format!(".L{:x}", instruction.near_branch_target()));
        if let Some(target) = callee.or(label) {
            text.truncate(text.rfind(' ').unwrap_or(0));
            text =
                format!("{} {target}", text.trim_end_matches(" short").trim_end_matches(" near"));
        }
        lines.push(ListingLine { text, span: span_at(unit, instruction.ip() as usize) });
    }
    lines
}

#[cfg(not(all(feature = "disassembly", target_arch = "x86_64")))]
fn assembly_lines(unit: &Compiled, _: &dyn Fn(usize) -> String) -> Vec<ListingLine> {
    let line = |(index, bytes): (usize, &[u8])| {
        let bytes: Vec<String> = bytes.iter().map(|byte| format!("{byte:#04x}")).collect();
        ListingLine {
            text: format!("    .byte {}", bytes.join(", ")),
            span: span_at(unit, 4 * index),
        }
    };
    unit.bytes.chunks(4).enumerate().map(line).collect()
}
