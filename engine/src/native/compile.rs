//! Runs Cranelift on every unit, and loads the machine code.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use cranelift_codegen::ir::{self as clif, StackSlot};
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::FunctionBuilderContext;
use cranelift_jit::{ArenaMemoryProvider, JITBuilder, JITModule};
use cranelift_module::{Module as _, ModuleReloc};
use fourc_opt::OptLevel;
use fourc_opt::analysis::may_loop;

use super::call::Stack;
use super::frames::{SiteTable, Sites, Task, site_id};
use super::plan::{HUGE_FUNCTION, Plan, Unit};
use super::{lower, stubs};
use crate::runtime::object::Word;
use crate::runtime::{Image, Place};
use crate::{BuildError, Settings};

/// With fewer instructions than this, starting threads would cost more than it gains.
const PARALLEL_SIZE: usize = 1500;
const FUNCTION_ALIGNMENT: usize = 32;

/// A program's machine code, which is freed when this is dropped.
#[derive(Debug)]
pub(crate) struct Code {
    _memory: Memory,
    pub(super) sites: SiteTable,
    /// By function, for those that the host may call: the entry stub and the function.
    pub(super) entries: Vec<Option<(usize, usize)>>,
    pub(super) largest_recursive_frame: usize,
    pub(super) all_frames: usize,
    pub(super) spare_stack: Mutex<Option<Stack>>,
}

/// The lock is never taken; it makes the module `Sync`.
struct Memory(Mutex<Option<JITModule>>);

impl std::fmt::Debug for Memory {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Memory")
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        if let Some(module) = self.0.get_mut().ok().and_then(Option::take) {
            // SAFETY: a call borrows the `Code` that owns this, so none is under way.
            unsafe { module.free_memory() };
        }
    }
}

/// One unit, compiled.
pub(super) struct Compiled {
    pub(super) bytes: Vec<u8>,
    pub(super) relocations: Vec<ModuleReloc>,
    pub(super) sites: Sites,
    /// Each range of bytes that has a site, and the site's index.
    pub(super) locations: Vec<(std::ops::Range<u32>, usize)>,
    /// The offset of each call's return address, and its site's index.
    calls: Vec<(u32, usize)>,
    frame_size: usize,
}

fn backend(error: impl std::fmt::Display) -> BuildError {
    BuildError::Backend(error.to_string())
}

impl Code {
    pub(crate) fn new(image: &mut Image, settings: Settings) -> Result<Code, BuildError> {
        let plan = Plan::new(image, settings);
        let targets = Targets::new()?;
        let compiled = compile_all(&plan, &targets)?;
        let (memory, addresses) = load(&compiled, targets.quick)?;
        let address = |unit: &Unit| addresses[plan.number(unit)];

        let mut code = Code {
            _memory: memory,
            sites: SiteTable::default(),
            entries: vec![None; image.module.functions.len()],
            largest_recursive_frame: 0,
            all_frames: 0,
            spare_stack: Mutex::default(),
        };
        for id in plan.entry_points() {
            code.entries[id.index()] =
                Some((address(&plan.entry_stub(id)), address(&Unit::Function(id, None))));
        }
        let mut closures = Vec::new();
        for (number, (unit, compiled)) in plan.units.iter().zip(compiled).enumerate() {
            let start = addresses[number] as Word;
            let calls = compiled
                .calls
                .iter()
                .map(|&(at, site)| (start + Word::from(at), site_id(number, site)));
            code.sites.by_return_address.extend(calls);
            code.sites.units.push(compiled.sites);
            code.all_frames += compiled.frame_size;
            if let Unit::Function(id, bound) = *unit {
                let recursive_frame =
                    if plan.graph.is_recursive(id) { compiled.frame_size } else { 0 };
                code.largest_recursive_frame = code.largest_recursive_frame.max(recursive_frame);
                closures.extend(bound.map(|bound| (start, id, bound)));
            }
        }
        let plain =
            closures.iter().filter(|closure| closure.2 == 0).map(|&(code, id, _)| (id, code));
        let plain: rustc_hash::FxHashMap<_, _> = plain.collect();
        image.constants.set_code(|id| plain[&id]);
        image.closure_functions = closures.into_iter().map(|(code, id, _)| (code, id)).collect();
        Ok(code)
    }

    pub(crate) fn places(&self, snapshot: &[Word]) -> Vec<Place> {
        self.sites.places(snapshot)
    }
}

/// Cranelift, set up in three ways.
pub(super) struct Targets {
    /// Optimizes, and allocates registers well.
    tuned: OwnedTargetIsa,
    /// Allocates registers well, which also keeps the frames of a deep recursion small.
    plain: OwnedTargetIsa,
    /// Is quick, for code that runs once.
    quick: OwnedTargetIsa,
}

impl Targets {
    pub(super) fn new() -> Result<Targets, BuildError> {
        let host = cranelift_native::builder().map_err(backend)?;
        let target = |opt_level, allocator| {
            let mut flags = settings::builder();
            for (name, value) in [
                ("opt_level", opt_level),
                ("regalloc_algorithm", allocator),
                ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
                ("enable_pinned_reg", "true"),
                ("preserve_frame_pointers", "true"),
                ("unwind_info", "false"),
                ("enable_probestack", "true"),
                ("probestack_strategy", "inline"),
            ] {
                flags.set(name, value).map_err(backend)?;
            }
            host.finish(settings::Flags::new(flags)).map_err(backend)
        };
        let (tuned, plain) = (target("speed", "backtracking")?, target("none", "backtracking")?);
        Ok(Targets { tuned, plain, quick: target("none", "single_pass")? })
    }

    fn choose(&self, plan: &Plan<'_>, unit: &Unit) -> &OwnedTargetIsa {
        let &Unit::Function(id, _) = unit else { return &self.plain };
        let is_huge = plan.image.module[id].size() > HUGE_FUNCTION;
        let may_repeat = plan.graph.is_recursive(id) || may_loop(&plan.image.module[id]);
        match (is_huge, plan.is_tuned(id), may_repeat || plan.settings.level == OptLevel::O0) {
            (false, true, _) => &self.tuned,
            (false, false, true) => &self.plain,
            _ => &self.quick,
        }
    }
}

/// Compiles units one after another, and reuses its memory.
pub(super) struct Worker<'a> {
    plan: &'a Plan<'a>,
    targets: &'a Targets,
    pub(super) context: cranelift_codegen::Context,
    builder: FunctionBuilderContext,
}

impl<'a> Worker<'a> {
    pub(super) fn new(plan: &'a Plan<'a>, targets: &'a Targets) -> Self {
        Worker {
            plan,
            targets,
            context: cranelift_codegen::Context::new(),
            builder: FunctionBuilderContext::new(),
        }
    }

    /// Leaves a unit's Cranelift IR in the context. With `locates_all`, every instruction in it
    /// has a site, not only the calls.
    pub(super) fn translate(&mut self, number: usize, locates_all: bool) -> Sites {
        let (plan, isa) = (self.plan, &self.targets.plain);
        let host = isa.default_call_conv();
        self.context.clear();
        self.context.func = match &plan.units[number] {
            &Unit::Function(id, bound) => {
                let output = (&mut self.context.func, &mut self.builder);
                return lower::function(
                    plan,
                    (number, id, bound),
                    output,
                    isa.frontend_config(),
                    locates_all,
                );
            }
            Unit::Entry(callee) => stubs::entry(callee, plan.settings.metered, host),
            Unit::ColdCall => stubs::helper_call(true, host),
            Unit::LastCall => stubs::helper_call(false, host),
        };
        Sites {
            function: plan.image.module.entry,
            sites: Vec::new(),
            root_slots: Vec::new(),
            roots_offset: 0,
        }
    }

    /// Compiles what `translate` left in the context.
    pub(super) fn generate(
        &mut self,
        number: usize,
        mut sites: Sites,
    ) -> Result<Compiled, BuildError> {
        let isa = self.targets.choose(self.plan, &self.plan.units[number]);
        let compiled = self.context.compile(&**isa, &mut Default::default());
        compiled.map_err(|error| backend(format_args!("{:?}", error.inner)))?;
        let buffer = &self.context.compiled_code().expect("it was just compiled").buffer;
        let frame = buffer.frame_layout().ok_or_else(|| backend("a function has no frame"))?;
        // The stack slot that holds a function's roots is the first that it makes.
        let root_area = &frame.stackslots[StackSlot::from_u32(0)];
        sites.roots_offset = (frame.frame_to_fp_offset - root_area.offset) as usize;
        let located = buffer.get_srclocs_sorted().iter().filter(|it| !it.loc.is_default());
        let locations: Vec<_> =
            located.map(|it| (it.start..it.end, it.loc.bits() as usize)).collect();
        let calls = buffer.call_sites().filter_map(|call| {
            let (range, site) =
                locations.get(locations.partition_point(|it| it.0.end < call.ret_addr))?;
            let is_call =
                range.start < call.ret_addr && matches!(sites.sites[*site].task, Task::Call);
            is_call.then_some((call.ret_addr, *site))
        });
        let id = cranelift_module::FuncId::from_u32(number as u32);
        let relocate = |it| ModuleReloc::from_mach_reloc(it, &self.context.func, id);
        // Beyond the frame proper lie the two link words and any arguments on the stack.
        let linkage = 16 + 8 * self.context.func.signature.params.len().saturating_sub(6);
        Ok(Compiled {
            bytes: buffer.data().to_vec(),
            relocations: buffer.relocs().iter().map(relocate).collect(),
            calls: calls.collect(),
            frame_size: frame.frame_to_fp_offset as usize + linkage,
            locations,
            sites,
        })
    }
}

fn compile_all(plan: &Plan<'_>, targets: &Targets) -> Result<Vec<Compiled>, BuildError> {
    let size = |number: usize| match plan.units[number] {
        Unit::Function(id, _) => plan.image.module[id].size(),
        _ => 0,
    };
    // The largest go first, so that no thread is left with one at the end.
    let mut queue: Vec<usize> = (0..plan.units.len()).collect();
    queue.sort_by_cached_key(|&number| std::cmp::Reverse(size(number)));
    let next = AtomicUsize::new(0);
    let work = || {
        let mut worker = Worker::new(plan, targets);
        let numbers = std::iter::from_fn(|| queue.get(next.fetch_add(1, Ordering::Relaxed)));
        let compile = |&number| {
            let sites = worker.translate(number, false);
            Ok((number, worker.generate(number, sites)?))
        };
        numbers.map(compile).collect::<Result<Vec<_>, BuildError>>()
    };
    let shares = queue[1..].iter().map(|&number| size(number)).sum::<usize>() / PARALLEL_SIZE;
    let mut compiled = Vec::new();
    for share in fourc_opt::on_cores(1 + shares, work) {
        compiled.extend(share?);
    }
    compiled.sort_by_key(|(number, _)| *number);
    Ok(compiled.into_iter().map(|(_, compiled)| compiled).collect())
}

/// Puts all the code in one arena, so that every call can be a near one.
fn load(units: &[Compiled], isa: OwnedTargetIsa) -> Result<(Memory, Vec<usize>), BuildError> {
    // Each relocation may need a veneer on processors with short calls.
    let room =
        |unit: &Compiled| unit.bytes.len() + FUNCTION_ALIGNMENT + 32 * unit.relocations.len();
    let arena =
        ArenaMemoryProvider::new_with_size(units.iter().map(room).sum::<usize>() + (64 << 10));
    let signature = clif::Signature::new(isa.default_call_conv());
    let mut builder = JITBuilder::with_isa(isa, cranelift_module::default_libcall_names());
    builder.memory_provider(Box::new(arena.map_err(backend)?));
    let mut memory = Memory(Mutex::new(Some(JITModule::new(builder))));
    let module = memory.0.get_mut().ok().and_then(Option::as_mut).expect("it was just put there");
    let mut ids = Vec::new();
    for unit in units {
        let id = module.declare_anonymous_function(&signature).map_err(backend)?;
        module
            .define_function_bytes(id, FUNCTION_ALIGNMENT as u64, &unit.bytes, &unit.relocations)
            .map_err(backend)?;
        ids.push(id);
    }
    module.finalize_definitions().map_err(backend)?;
    let addresses = ids.into_iter().map(|id| module.get_finalized_function(id).expose_provenance());
    let addresses = addresses.collect();
    Ok((memory, addresses))
}
