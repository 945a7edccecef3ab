//! The native engine's work as text, for people to read.

#[cfg(any(test, all(feature = "disassembly", target_arch = "aarch64")))]
mod arm;
#[cfg(all(feature = "disassembly", target_arch = "x86_64"))]
mod x86;

use cranelift_module::ModuleRelocTarget;
use fourc_common::Span;
use fourc_common::ir::Module;
use rustc_hash::FxHashSet;

#[cfg(all(feature = "disassembly", target_arch = "aarch64"))]
use self::arm::disassemble;
#[cfg(all(feature = "disassembly", target_arch = "x86_64"))]
use self::x86::disassemble;
use super::compile::{Compiled, Location, Worker, site_at};
use super::plan::{Plan, Unit};
use super::sites::Sites;
use super::targets::Targets;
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
    /// The machine code: assembly on x86-64 and Arm with the `disassembly` feature, else plain
    /// bytes.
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
    let plan = Plan::new(&image, settings);
    let targets = Targets::new()?;
    let mut worker = Worker::new(&plan, &targets);
    worker.is_listing = true;
    let mut listings = Vec::new();
    for (number, unit) in plan.units.iter().enumerate() {
        let Unit::Function(callee) = unit else { continue };
        let sites = worker.translate(number);
        let clif = clif_lines(&plan, &worker.context.func.display().to_string(), &sites);
        let assembly = assembly_lines(&plan, &worker.generate(number, sites)?);
        listings.push((callee.id, Listing { name: unit_name(&plan, number), clif, assembly }));
    }
    listings.sort_by_key(|(id, _)| *id);
    Ok(listings.into_iter().map(|(_, listing)| listing).collect())
}

fn unit_name(plan: &Plan<'_>, number: usize) -> String {
    match plan.units[number] {
        Unit::Function(callee) => plan.image.module[callee.id].name.to_string(),
        Unit::ColdCall => "runtime.slow_path".to_owned(),
        Unit::LastCall => "runtime.fail".to_owned(),
        Unit::Entry(_) => "runtime.entry".to_owned(),
    }
}

fn clif_lines(plan: &Plan<'_>, clif: &str, sites: &Sites) -> Vec<ListingLine> {
    let mut lines = Vec::new();
    for mut line in clif.lines() {
        let mut span = None;
        // Cranelift starts an instruction with `@` and its location, here a site, in hex.
        if let Some((location, rest)) = line.strip_prefix('@').and_then(|it| it.split_once(' ')) {
            let site = usize::from_str_radix(location, 16).ok().and_then(|it| sites.sites.get(it));
            span = site.map(|site| site.origin.span);
            line = rest;
        }
        let indent = if line.starts_with(' ') { "    " } else { "" };
        let mut text = format!("{indent}{}", line.trim());
        if let Some(number) = declared_unit(line) {
            text += &format!("  ; {}", unit_name(plan, number));
        }
        lines.push(ListingLine { text, span });
    }
    lines
}

/// The number in a line such as `fn0 = colocated u0:3 sig0`.
fn declared_unit(line: &str) -> Option<usize> {
    let (_, rest) = line.split_once("colocated u0:")?;
    rest.split(' ').next()?.parse().ok()
}

/// One machine instruction, from any disassembler.
#[derive(Debug)]
struct Instruction {
    bytes: std::ops::Range<u32>,
    /// Without the target, if it has one.
    text: String,
    /// The offset that it jumps to, calls or takes the address of.
    target: Option<u32>,
}

/// A jump table follows the jump through a register, to the end of that jump's location. Each entry
/// is a distance from the start of the table.
#[cfg(any(
    test,
    all(feature = "disassembly", any(target_arch = "x86_64", target_arch = "aarch64"))
))]
fn jump_table(code: &[u8], start: u32, locations: &[Location]) -> Vec<Instruction> {
    let jump = locations.iter().find(|location| location.bytes.contains(&(start - 1)));
    let end = jump.map_or(start, |location| location.bytes.end);
    let mut entries = Vec::new();
    let (distances, _) = code[start as usize..end as usize].as_chunks::<4>();
    for (at, &distance) in (start..).step_by(4).zip(distances) {
        let target = Some(start.wrapping_add(u32::from_le_bytes(distance)));
        entries.push(Instruction { bytes: at..at + 4, text: ".case".to_owned(), target });
    }
    entries
}

fn assembly_lines(plan: &Plan<'_>, unit: &Compiled) -> Vec<ListingLine> {
    let instructions = disassemble(&unit.bytes, &unit.locations);
    let mut labels = FxHashSet::default();
    for instruction in &instructions {
        if linked_unit(unit, instruction).is_none() {
            labels.extend(instruction.target);
        }
    }
    let mut lines = Vec::new();
    for instruction in &instructions {
        let start = instruction.bytes.start;
        if labels.contains(&start) {
            lines.push(ListingLine { text: format!(".L{start:x}:"), span: None });
        }
        let text = &instruction.text;
        let text = match (instruction.target, linked_unit(unit, instruction)) {
            (Some(_), Some(number)) => format!("    {text} {}", unit_name(plan, number)),
            (Some(target), None) => format!("    {text} .L{target:x}"),
            (None, _) => format!("    {text}"),
        };
        let span = site_at(&unit.locations, start).map(|site| unit.sites.sites[site].origin.span);
        lines.push(ListingLine { text, span });
    }
    lines
}

/// The unit whose address will be put into an instruction when the code is loaded.
fn linked_unit(unit: &Compiled, instruction: &Instruction) -> Option<usize> {
    let first = unit.relocations.partition_point(|it| it.offset < instruction.bytes.start);
    let relocation = unit.relocations.get(first)?;
    match relocation.name {
        ModuleRelocTarget::User { index, .. } if relocation.offset < instruction.bytes.end => {
            Some(index as usize)
        }
        _ => None,
    }
}

#[cfg(not(all(feature = "disassembly", any(target_arch = "x86_64", target_arch = "aarch64"))))]
fn disassemble(code: &[u8], _: &[Location]) -> Vec<Instruction> {
    let mut lines = Vec::new();
    for (index, bytes) in code.chunks(4).enumerate() {
        let start = 4 * index as u32;
        let spelled: Vec<String> = bytes.iter().map(|byte| format!("{byte:#04x}")).collect();
        let text = format!(".byte {}", spelled.join(", "));
        lines.push(Instruction { bytes: start..start + 4, text, target: None });
    }
    lines
}
