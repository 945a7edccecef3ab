//! A program's machine code, loaded and ready to be called.

use std::sync::Mutex;

use cranelift_codegen::ir::Signature;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_jit::{ArenaMemoryProvider, JITBuilder, JITModule};
use cranelift_module::Module as _;
use rustc_hash::FxHashMap;

use super::compile::{Compiled, backend_error, compile_all};
use super::plan::{Callee, Plan, Unit};
use super::sites::{SiteId, SiteTable};
use super::stack::Stacks;
use super::targets::Targets;
use crate::heap::Word;
use crate::image::{Image, Place};
use crate::{BuildError, Settings};

const FUNCTION_ALIGNMENT: usize = 32;
/// On processors with short calls, each relocation may need a piece of code this long.
const VENEER: usize = 32;
/// The arena is handed out in whole pages, of up to this size.
const LARGEST_PAGE: usize = 64 << 10;

/// The memory is freed when this is dropped.
#[derive(Debug)]
pub(crate) struct Code {
    _memory: Memory,
    pub(super) sites: SiteTable,
    /// By function, for those that the host may call.
    pub(super) entries: Vec<Option<Entry>>,
    pub(super) largest_recursive_frame: usize,
    /// The bytes of all the units' frames together.
    pub(super) all_frames: usize,
    pub(super) checks_proofs: bool,
    pub(super) stacks: Stacks,
}

/// The addresses that the host needs to call a function.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) stub: usize,
    pub(super) function: usize,
}

impl Code {
    /// Compiles and loads a program, and tells its image where the code of each closure lies.
    pub(crate) fn new(image: &mut Image, settings: Settings) -> Result<Code, BuildError> {
        let plan = Plan::new(image, settings);
        let targets = Targets::new()?;
        let compiled = compile_all(&plan, &targets)?;
        let (memory, addresses) = load(&compiled, targets.plain)?;

        let mut code = Code {
            _memory: memory,
            sites: SiteTable::default(),
            entries: entries(&plan, &addresses),
            largest_recursive_frame: 0,
            all_frames: 0,
            checks_proofs: settings.checks_proofs,
            stacks: Stacks::default(),
        };
        for (number, unit) in compiled.into_iter().enumerate() {
            code.add_unit(&plan, number, unit, addresses[number]);
        }
        let units = plan.units;
        link_closures(image, &units, &addresses);
        Ok(code)
    }

    fn add_unit(&mut self, plan: &Plan<'_>, number: usize, compiled: Compiled, address: usize) {
        for call in &compiled.calls {
            let return_address = address as Word + Word::from(call.return_offset);
            self.sites.by_return_address.insert(return_address, SiteId::new(number, call.site));
        }
        self.sites.units.push(compiled.sites);
        self.all_frames += compiled.frame_size;
        if let Unit::Function(callee) = plan.units[number]
            && plan.graph.is_recursive(callee.id)
        {
            self.largest_recursive_frame = self.largest_recursive_frame.max(compiled.frame_size);
        }
    }

    pub(crate) fn places(&self, snapshot: &[Word]) -> impl Iterator<Item = Place> {
        self.sites.places(snapshot)
    }
}

fn entries(plan: &Plan<'_>, addresses: &[usize]) -> Vec<Option<Entry>> {
    let mut entries = vec![None; plan.image.module.functions.len()];
    for id in plan.entry_points() {
        let stub = addresses[plan.number(&plan.entry_stub(id))];
        let function = addresses[plan.number(&Unit::Function(Callee::direct(id)))];
        entries[id.index()] = Some(Entry { stub, function });
    }
    entries
}

fn link_closures(image: &mut Image, units: &[Unit], addresses: &[usize]) {
    let mut without_captures = FxHashMap::default();
    for (unit, &address) in units.iter().zip(addresses) {
        if let Unit::Function(Callee { id, captures: Some(captures) }) = *unit {
            image.closure_functions.insert(address as Word, id);
            if captures == 0 {
                without_captures.insert(id, address as Word);
            }
        }
    }
    image.constants.set_code(|id| without_captures[&id]);
}

/// Puts all the code in one arena, so that every call can be a near one. Gives each unit's address.
fn load(units: &[Compiled], isa: OwnedTargetIsa) -> Result<(Memory, Vec<usize>), BuildError> {
    let mut size = LARGEST_PAGE;
    for unit in units {
        size += unit.bytes.len() + FUNCTION_ALIGNMENT + VENEER * unit.relocations.len();
    }
    let arena = ArenaMemoryProvider::new_with_size(size).map_err(backend_error)?;
    // The module only places and links bytes, so it need not know their signatures.
    let any_signature = Signature::new(isa.default_call_conv());
    let mut builder = JITBuilder::with_isa(isa, cranelift_module::default_libcall_names());
    builder.memory_provider(Box::new(arena));
    let mut memory = Memory(Mutex::new(Some(JITModule::new(builder))));
    let module = memory.module().as_mut().expect("it was just put there");

    let mut ids = Vec::new();
    for unit in units {
        let id = module.declare_anonymous_function(&any_signature).map_err(backend_error)?;
        let alignment = FUNCTION_ALIGNMENT as u64;
        module
            .define_function_bytes(id, alignment, &unit.bytes, &unit.relocations)
            .map_err(backend_error)?;
        ids.push(id);
    }
    module.finalize_definitions().map_err(backend_error)?;
    let addresses = ids.iter().map(|&id| module.get_finalized_function(id).expose_provenance());
    let addresses = addresses.collect();
    Ok((memory, addresses))
}

/// The lock is never taken; it makes the module `Sync`.
struct Memory(Mutex<Option<JITModule>>);

impl Memory {
    fn module(&mut self) -> &mut Option<JITModule> {
        self.0.get_mut().expect("a lock that is never taken is never poisoned")
    }
}

impl std::fmt::Debug for Memory {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Memory")
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        if let Some(module) = self.module().take() {
            // SAFETY: a call borrows the `Code` that owns this, so none is under way.
            unsafe { module.free_memory() };
        }
    }
}
