//! Translates one function to Cranelift's IR.
//!
//! Each operation has its common case inline, and leaves the rest, failure included, to the
//! runtime's own definition of it. This is the only place where a check is left out, and only on
//! the word of an analysis; `proofs` can put each such check back.
//!
//! All files here add methods to one [`Lowering`]. `control` walks the blocks, and `instruction`
//! below hands each instruction to the file for its kind. `values`, `paths` and `runtime_calls`
//! are the tools that they share.

mod analyses;
mod arithmetic;
mod arrays;
mod barriers;
mod big;
mod calls;
mod checked;
mod compare;
mod control;
mod convert;
mod division;
mod fill;
mod floats;
mod held;
mod joins;
mod maps;
mod memory;
mod objects;
mod paths;
mod power;
mod proofs;
mod runtime_calls;
mod select;
mod strings;
mod switch;
mod tags;
mod values;
mod vectors;

use cranelift_codegen::ir::{self as clif, SourceLoc, StackSlotData, StackSlotKind};
use cranelift_codegen::isa::TargetFrontendConfig;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Variable};
use fourc_common::ir::{BlockId, Function, Inst, Op, Type, Value};
use fourc_opt::analysis::{Loops, Ranges};
use rustc_hash::FxHashMap;

use self::analyses::Analyses;
use super::helpers::Helper;
use super::joins::Joins;
use super::lookups::Lookups;
use super::plan::{Callee, HUGE_FUNCTION, Plan};
use super::roots::{Position, Roots};
use super::sites::{Sites, Task};
use super::spills::Spills;
use super::switches::Switches;
use super::vectors::VectorLoop;
use crate::heap::Layouts;
use crate::walks::Walks;

/// A value in Cranelift's IR.
type Register = clif::Value;

/// Where an IR value can be had.
#[derive(Clone, Copy)]
enum Source {
    /// In its frame slot, if it has one. Else it is not defined yet.
    Elsewhere,
    Register(Register),
    /// Reloaded by slow paths or defined by a repeated test, so Cranelift builds its SSA.
    Variable(Variable),
    /// Made afresh at each use, so it is never live and never a root.
    Constant(Op),
}

/// What is to be translated.
#[derive(Clone, Copy)]
pub(super) struct Job<'a> {
    pub(super) plan: &'a Plan<'a>,
    pub(super) callee: Callee,
    /// Its number in the plan.
    pub(super) unit: usize,
    pub(super) host: TargetFrontendConfig,
    /// Gives every instruction a site, not only the calls.
    pub(super) is_listing: bool,
}

struct Lowering<'a> {
    b: FunctionBuilder<'a>,
    job: Job<'a>,
    plan: &'a Plan<'a>,
    layouts: &'a Layouts,
    function: &'a Function,

    // What is known of the function. Only one that is worth tuning has ranges and loops.
    ranges: Option<Ranges>,
    loops: Option<Loops>,
    roots: Roots,
    joins: Joins,
    walks: Walks,
    lookups: Lookups,
    spills: Spills,
    switches: Switches,
    /// By header.
    vector_loops: FxHashMap<BlockId, VectorLoop<'a>>,
    /// By loop.
    held: Vec<Vec<held::Held>>,
    /// By block.
    is_loop_test: Vec<bool>,
    /// By value.
    use_counts: Vec<u32>,

    // How far the translation has got.
    inst: &'a Inst,
    at: Position,
    /// A loop's test is being translated a second time.
    is_repeating: bool,
    /// The location of what is not a call.
    location: SourceLoc,
    /// By value.
    sources: Vec<Source>,
    /// Values from frame slots that are still valid in a register.
    loaded: FxHashMap<Value, Register>,
    tags: tags::Tags,

    // What has been made.
    entries: maps::Entries,
    blocks: Vec<clif::Block>,
    /// By header, where a loop that has a vector loop before it is entered.
    vector_entrances: FxHashMap<BlockId, clif::Block>,
    sites: Sites,
    root_area: clif::StackSlot,
    imports: runtime_calls::Imports,
    /// In metered code, the fuel. It stays in a register except while the runtime is called.
    fuel: Option<Variable>,
    /// In metered code, how many more calls may nest.
    depth: Option<Register>,
}

pub(super) fn function(
    job: Job<'_>,
    output: &mut clif::Function,
    context: &mut FunctionBuilderContext,
) -> Sites {
    let plan = job.plan;
    let function = &plan.image.module[job.callee.id];
    let layouts = &plan.image.layouts;
    let sources = initial_sources(function);
    let use_counts = count_uses(function);
    let analyses = if plan.is_tuned(job.callee.id) && function.size() <= HUGE_FUNCTION {
        Analyses::all(plan, function, &sources, &use_counts)
    } else {
        Analyses::least(function)
    };
    let roots = analyses.roots(plan, function, &sources);
    let Analyses { cfg, walks, ranges, loops, joins, lookups, spills, switches, vector_loops } =
        analyses;

    let mut sites = Sites::new(job.callee.id);
    if roots.is_huge {
        sites.root_slots = (0..roots.home_slots).collect();
    }
    // Locations are stored relative to the first, and all are lost if that one is missing.
    output.params.ensure_base_srcloc(SourceLoc::new(0));
    output.signature = plan.function_signature(job.callee);
    let mut b = FunctionBuilder::new(output, context);
    let root_area = b.create_sized_stack_slot(word_slots(roots.home_slots));
    let blocks = function.blocks.iter().map(|_| b.create_block()).collect();

    let mut lowering = Lowering {
        b,
        job,
        plan,
        layouts,
        function,
        is_loop_test: control::loop_tests(function, loops.as_ref(), &switches),
        ranges,
        loops,
        roots,
        spills,
        switches,
        vector_loops,
        vector_entrances: FxHashMap::default(),
        held: Vec::new(),
        joins,
        walks,
        lookups,
        entries: Default::default(),
        use_counts,
        // The prologue is no instruction, so it has a position that none has.
        inst: &function[BlockId::ENTRY].end,
        at: Position { block: BlockId::ENTRY, index: usize::MAX },
        is_repeating: false,
        location: SourceLoc::default(),
        sources,
        loaded: FxHashMap::default(),
        tags: Default::default(),
        blocks,
        sites,
        root_area,
        imports: Default::default(),
        fuel: None,
        depth: None,
    };
    lowering.plan_held(&cfg);
    lowering.prologue();
    lowering.body(&cfg);
    lowering.b.seal_all_blocks();
    lowering.b.finalize(job.host);
    lowering.sites
}

fn is_constant(op: Op) -> bool {
    matches!(op, Op::Const(_) | Op::Text(_) | Op::None | Op::Function(_))
}

fn initial_sources(function: &Function) -> Vec<Source> {
    let mut sources = vec![Source::Elsewhere; function.value_count()];
    for inst in function.insts() {
        if let Some(result) = inst.result
            && is_constant(inst.op)
        {
            sources[result.index()] = Source::Constant(inst.op);
        }
    }
    sources
}

fn count_uses(function: &Function) -> Vec<u32> {
    let mut counts = vec![0; function.value_count()];
    for block in &function.blocks {
        for value in block.uses() {
            counts[value.index()] += 1;
        }
    }
    counts
}

/// Whether a value of a reference type may be the address of an object that the collector moves.
/// A constant is not, and nor is an unbounded integer that is known to be small.
fn may_move(value: Value, sources: &[Source], ranges: Option<&Ranges>) -> bool {
    let is_constant = matches!(sources[value.index()], Source::Constant(_));
    let is_small = ranges.is_some_and(|ranges| big::is_small(ranges.of(value)));
    !is_constant && !is_small
}

/// Room in the frame for this many words.
fn word_slots(count: u32) -> StackSlotData {
    const LOG2_OF_ALIGNMENT: u8 = 3;
    StackSlotData::new(StackSlotKind::ExplicitSlot, 8 * count, LOG2_OF_ALIGNMENT)
}

impl<'a> Lowering<'a> {
    /// Makes an instruction the one that is being translated.
    fn go_to(&mut self, block: BlockId, index: usize, inst: &'a Inst) {
        self.at = Position { block, index };
        self.inst = inst;
        if self.job.is_listing {
            self.location = SourceLoc::new(self.new_site(Task::Listed, None).index());
            self.b.set_srcloc(self.location);
        }
    }

    /// Translates an instruction of a block's body.
    fn instruction(&mut self) {
        match self.inst.op {
            op if is_constant(op) => {}
            Op::Format if self.is_left_to_a_join() => {}
            Op::ArraySet => self.array_set(),
            Op::ArrayPush => self.array_push(),
            Op::MapSet => self.map_set(),
            Op::FieldSet(number) => self.field_set(number),
            Op::GlobalSet(global) => self.global_set(global),
            Op::Fuel(amount) => self.burn(amount),
            _ => {
                let register = self.expression();
                if let Some(result) = self.inst.result {
                    self.define(result, register);
                }
            }
        }
    }

    /// Translates an instruction that gives a register, whether or not it has a result.
    fn expression(&mut self) -> Register {
        match self.inst.op {
            op if arithmetic::is_arithmetic(op) => self.arithmetic(),
            Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge => self.comparison(),
            Op::Convert => self.conversion(),
            Op::Select => self.selection(),
            Op::Length => {
                let [sequence] = self.operands();
                self.length(sequence)
            }

            Op::StrGet => self.code_point(),
            Op::Concat => self.join(),
            Op::StrSlice => self.execute(Helper::Slice),
            Op::Format if self.operand_type(0) == Type::CHAR => self.character_string(),
            Op::Format => self.execute_with_type(Helper::Format, self.operand_type(0)),
            Op::Print => self.execute_with_type(Helper::Print, self.operand_type(0)),
            Op::Parse => self.execute_with_type(Helper::Parse, self.result_type()),

            Op::ArrayNew => self.array_new(),
            Op::ArrayFill => self.array_fill(),
            Op::ArrayGet if self.walks.is_walking(self.inst) => self.next_key(),
            Op::ArrayGet => self.array_get(),
            Op::ArrayPop => self.array_pop(),
            Op::MapGet => self.map_get(),
            Op::MapHas => self.map_has(),
            Op::MapRemove => self.execute_with_type(Helper::Remove, self.operand_type(0)),

            Op::StructNew => self.new_record(self.layouts.record(self.result_type())),
            Op::FieldGet(number) => self.field_get(number),
            Op::GlobalGet(global) => self.global_get(global),
            Op::Some => self.some(),
            Op::IsSome => self.is_some(),
            Op::Unwrap => self.unwrap(),
            Op::AnyNew => self.new_any(),
            Op::ExceptionMessage => self.exception_message(),
            Op::ClosureNew(id) | Op::ClosureAdapt(id) => self.new_closure(id),

            Op::Call(_) | Op::CallClosure => self.call_and_pass_on(),
            Op::CallImport(import) => self.execute_variadic(Helper::CallHost, import.index()),
            _ => self.execute(Helper::Any),
        }
    }
}
