//! Runs Cranelift on every unit.
//!
//! Cranelift does not know our sites. So `lower` gives each call the number of its site as a source
//! location, and the locations in the finished code say where each call ended up. The collector
//! relies on that, so it is checked for every call.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use cranelift_codegen::ir::StackSlot;
use cranelift_frontend::FunctionBuilderContext;
use cranelift_module::ModuleReloc;

use super::plan::{Plan, Unit};
use super::sites::{Sites, Task};
use super::targets::Targets;
use super::{lower, stubs};
use crate::BuildError;

/// With fewer instructions than this, starting a thread would cost more than it gains.
const SMALLEST_SHARE: usize = 1500;
/// Every convention that we use passes at least this many arguments in registers.
const REGISTER_ARGUMENTS: usize = 6;

/// One unit, compiled.
pub(super) struct Compiled {
    pub(super) bytes: Vec<u8>,
    pub(super) relocations: Vec<ModuleReloc>,
    pub(super) sites: Sites,
    /// In the order of their bytes.
    pub(super) locations: Vec<Location>,
    /// Its calls of generated code.
    pub(super) calls: Vec<Call>,
    pub(super) frame_size: usize,
}

/// Machine code that belongs to a site.
pub(super) struct Location {
    pub(super) bytes: Range<u32>,
    pub(super) site: usize,
}

#[derive(Debug, PartialEq)]
pub(super) struct Call {
    /// The offset of the instruction after it.
    pub(super) return_offset: u32,
    pub(super) site: usize,
}

pub(super) fn backend_error(error: impl std::fmt::Display) -> BuildError {
    BuildError::Backend(error.to_string())
}

/// The site that the byte at this offset belongs to.
pub(super) fn site_at(locations: &[Location], offset: u32) -> Option<usize> {
    let location = locations.get(locations.partition_point(|it| it.bytes.end <= offset))?;
    if location.bytes.contains(&offset) { Some(location.site) } else { None }
}

/// Compiles units one after another, and reuses its memory.
pub(super) struct Worker<'a> {
    plan: &'a Plan<'a>,
    targets: &'a Targets,
    pub(super) context: cranelift_codegen::Context,
    builder: FunctionBuilderContext,
    /// Gives every instruction a site, not only the calls.
    pub(super) is_listing: bool,
}

impl<'a> Worker<'a> {
    pub(super) fn new(plan: &'a Plan<'a>, targets: &'a Targets) -> Self {
        let context = cranelift_codegen::Context::new();
        Worker { plan, targets, context, builder: FunctionBuilderContext::new(), is_listing: false }
    }

    /// Leaves a unit's Cranelift IR in the context.
    pub(super) fn translate(&mut self, number: usize) -> Sites {
        let plan = self.plan;
        let host = self.targets.plain.frontend_config();
        self.context.clear();
        self.context.func = match &plan.units[number] {
            &Unit::Function(callee) => {
                let job =
                    lower::Job { plan, callee, unit: number, host, is_listing: self.is_listing };
                return lower::function(job, &mut self.context.func, &mut self.builder);
            }
            Unit::Entry(callee) => {
                stubs::entry(callee, plan.settings.metered, host.default_call_conv)
            }
            stub @ (Unit::ColdCall | Unit::LastCall) => {
                stubs::helper_call(stub, host.default_call_conv)
            }
        };
        Sites::new(plan.image.module.entry)
    }

    /// Compiles what `translate` left in the context.
    pub(super) fn generate(
        &mut self,
        number: usize,
        mut sites: Sites,
    ) -> Result<Compiled, BuildError> {
        let unit = &self.plan.units[number];
        let isa = self.targets.choose(self.plan, unit);
        if let Err(error) = self.context.compile(&**isa, &mut Default::default()) {
            return Err(backend_error(format_args!("{:?}", error.inner)));
        }
        let function = &self.context.func;
        let buffer = &self.context.compiled_code().expect("it was just compiled").buffer;
        let frame =
            buffer.frame_layout().ok_or_else(|| backend_error("a function has no frame"))?;

        let mut locations = Vec::new();
        for located in buffer.get_srclocs_sorted() {
            if !located.loc.is_default() {
                locations.push(Location {
                    bytes: located.start..located.end,
                    site: located.loc.bits() as usize,
                });
            }
        }
        let mut calls = Vec::new();
        if let Unit::Function(_) = unit {
            // The stack slot that holds a function's roots is the first that it makes.
            let root_area = &frame.stackslots[StackSlot::from_u32(0)];
            sites.roots_offset = (frame.frame_to_fp_offset - root_area.offset) as usize;
            calls = match_calls(buffer.call_sites().map(|call| call.ret_addr), &locations, &sites)?;
        }
        let id = cranelift_module::FuncId::from_u32(number as u32);
        let relocations =
            buffer.relocs().iter().map(|it| ModuleReloc::from_mach_reloc(it, function, id));
        // Beyond the frame proper lie the two link words and any arguments on the stack.
        let linkage = 16 + 8 * function.signature.params.len().saturating_sub(REGISTER_ARGUMENTS);
        Ok(Compiled {
            bytes: buffer.data().to_vec(),
            relocations: relocations.collect(),
            frame_size: frame.frame_to_fp_offset as usize + linkage,
            sites,
            locations,
            calls,
        })
    }
}

/// Makes sure that each call in the machine code has a site of its own, and gives those that call
/// generated code.
fn match_calls(
    return_offsets: impl Iterator<Item = u32>,
    locations: &[Location],
    sites: &Sites,
) -> Result<Vec<Call>, BuildError> {
    let mut is_taken = vec![false; sites.sites.len()];
    let mut calls = Vec::new();
    for return_offset in return_offsets {
        let last_byte_of_call = return_offset - 1;
        let site = site_at(locations, last_byte_of_call);
        let is_own =
            |&site: &usize| !is_taken[site] && !matches!(sites.sites[site].task, Task::Listed);
        let Some(site) = site.filter(is_own) else {
            return Err(backend_error(format_args!(
                "the call before byte {return_offset} has no site"
            )));
        };
        is_taken[site] = true;
        if let Task::Call = sites.sites[site].task {
            calls.push(Call { return_offset, site });
        }
    }
    Ok(calls)
}

/// Compiles every unit, on several threads if the program is large. They come back in order.
pub(super) fn compile_all(plan: &Plan<'_>, targets: &Targets) -> Result<Vec<Compiled>, BuildError> {
    let size = |number: usize| match plan.units[number] {
        Unit::Function(callee) => plan.image.module[callee.id].size(),
        _ => 0,
    };
    // The largest go first, so that no thread is left with one at the end.
    let mut queue: Vec<usize> = (0..plan.units.len()).collect();
    queue.sort_by_cached_key(|&number| std::cmp::Reverse(size(number)));
    let all_but_the_largest: usize = queue[1..].iter().map(|&number| size(number)).sum();
    let threads = 1 + all_but_the_largest / SMALLEST_SHARE;

    let next = AtomicUsize::new(0);
    let take_a_share = || {
        let mut worker = Worker::new(plan, targets);
        let mut share = Vec::new();
        while let Some(&number) = queue.get(next.fetch_add(1, Ordering::Relaxed)) {
            let sites = worker.translate(number);
            share.push((number, worker.generate(number, sites)?));
        }
        Ok::<_, BuildError>(share)
    };
    let mut numbered = Vec::new();
    for share in fourc_opt::on_cores(threads, take_a_share) {
        numbered.extend(share?);
    }
    numbered.sort_by_key(|(number, _)| *number);
    Ok(numbered.into_iter().map(|(_, compiled)| compiled).collect())
}

#[cfg(test)]
mod tests {
    use fourc_common::ir::{FuncId, Origin};

    use super::*;
    use crate::native::sites::Site;

    /// Bytes 10 to 20 call generated code, 20 to 30 a helper, and 40 to 50 are only listed.
    fn matched(return_offsets: &[u32]) -> Option<Vec<Call>> {
        let mut sites = Sites::new(FuncId::from_index(0));
        let mut locations = Vec::new();
        for (task, bytes) in [(Task::Call, 10..20), (Task::Refuel, 20..30), (Task::Listed, 40..50)]
        {
            locations.push(Location { bytes, site: sites.sites.len() });
            sites.sites.push(Site { task, origin: Origin::default(), roots: None });
        }
        match_calls(return_offsets.iter().copied(), &locations, &sites).ok()
    }

    #[test]
    fn a_call_belongs_to_the_site_of_the_bytes_before_its_return_address() {
        assert_eq!(matched(&[20, 30]), Some(vec![Call { return_offset: 20, site: 0 }]));
    }

    #[test]
    fn a_call_without_a_site_of_its_own_is_refused() {
        for return_offsets in [&[10][..], &[35], &[45], &[15, 20], &[60]] {
            assert_eq!(matched(return_offsets), None, "{return_offsets:?}");
        }
    }
}
