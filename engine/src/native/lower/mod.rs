//! Translates one function to Cranelift's IR.
//!
//! This is the only place where a check is left out, and only on the word of range analysis.
//! Each operation has its common case inline, and leaves the rest, failure included, to the
//! runtime's own definition of it.

mod arithmetic;
mod big;
mod calls;
mod control;
mod held;
mod maps;
mod memory;
mod objects;
mod power;
mod runtime_calls;
mod strings;

use cranelift_codegen::ir::types::{F32, F64, I32, I64};
use cranelift_codegen::ir::{
    self as clif, InstBuilder, MemFlagsData, StackSlotData, StackSlotKind,
};
use cranelift_codegen::isa::TargetFrontendConfig;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Variable};
use fourc_common::ir::{BlockId, FuncId, Function, Inst, Op, Type, Value};
use fourc_opt::analysis::{Cfg, Flow, Interval, Loops, Ranges};
use rustc_hash::FxHashMap;

use super::context;
use super::frames::{Sites, Task};
use super::helpers::Helper;
use super::plan::{HUGE_FUNCTION, Plan};
use super::roots::{Home, Roots};
use super::stubs::{self, TRUSTED};
use crate::runtime::layout::Layouts;

/// A value in Cranelift's IR.
type Register = clif::Value;

/// Where an IR value can be had.
#[derive(Clone, Copy)]
enum Source {
    NotYet,
    Register(Register),
    /// Reloaded by slow paths or defined by a repeated test, so Cranelift builds its SSA.
    Variable(Variable),
    /// Made afresh at each use, so it is never live and never a root.
    Constant(Op),
}

struct Lowering<'a> {
    b: FunctionBuilder<'a>,
    plan: &'a Plan<'a>,
    layouts: &'a Layouts,
    host: TargetFrontendConfig,
    unit: usize,
    function: &'a Function,
    ranges: Option<Ranges>,
    loops: Option<Loops>,
    /// By loop.
    held: Vec<Vec<held::Held>>,
    is_loop_test: Vec<bool>,
    /// A loop's test is being translated a second time.
    is_repeating: bool,
    roots: Roots,
    sources: Vec<Source>,
    use_counts: Vec<u32>,
    /// Values from frame slots that are still valid in a register.
    loaded: FxHashMap<Value, Register>,
    blocks: Vec<clif::Block>,
    /// The instruction that is being translated, and its place.
    inst: &'a Inst,
    at: (BlockId, usize),
    sites: Sites,
    root_area: clif::StackSlot,
    imports: runtime_calls::Imports,
    /// The fuel, which stays in a register except while the runtime is called.
    fuel: Option<Variable>,
    /// How many more calls may nest, in metered code.
    depth: Option<Register>,
    throws: bool,
    locates_all: bool,
}

/// Translates function `id`, as the code of a closure if it has `bound` captures.
pub(super) fn function(
    plan: &Plan<'_>,
    (unit, id, bound): (usize, FuncId, Option<usize>),
    (output, context): (&mut clif::Function, &mut FunctionBuilderContext),
    host: TargetFrontendConfig,
    locates_all: bool,
) -> Sites {
    let (function, layouts) = (&plan.image.module[id], &plan.image.layouts);
    let flow = (plan.is_tuned(id) && function.size() <= HUGE_FUNCTION).then(|| Flow::new(function));
    let ranges = flow.as_ref().map(|flow| Ranges::new(function, flow, &plan.effects));
    let (cfg, loops) =
        flow.map_or_else(|| (Cfg::new(function), None), |flow| (flow.cfg, Some(flow.loops)));
    let mut sources = vec![Source::NotYet; function.value_count()];
    for inst in function.insts() {
        if let (Op::Const(_) | Op::Text(_) | Op::None | Op::Function(_), Some(result)) =
            (inst.op, inst.result)
        {
            sources[result.index()] = Source::Constant(inst.op);
        }
    }
    let mut use_counts = vec![0; function.value_count()];
    function
        .blocks
        .iter()
        .flat_map(|block| block.uses())
        .for_each(|it| use_counts[it.index()] += 1);
    let roots = Roots::new(plan, function, &cfg, |value| {
        layouts.is_reference(function.type_of(value))
            && !matches!(sources[value.index()], Source::Constant(_))
            && !ranges.as_ref().is_some_and(|ranges| big::is_small(ranges.of(value)))
    });

    // Locations are stored relative to the first, and all are lost if that one is missing.
    output.params.ensure_base_srcloc(clif::SourceLoc::new(0));
    output.signature = plan.function_signature(id, bound);
    let throws = output.signature.returns.len() > 1 + usize::from(plan.settings.metered);
    let mut b = FunctionBuilder::new(output, context);
    let area = StackSlotData::new(StackSlotKind::ExplicitSlot, 8 * roots.home_slots, 3);
    let root_slots =
        if roots.live.is_none() { (0..roots.home_slots).collect() } else { Vec::new() };
    let mut lowering = Lowering {
        root_area: b.create_sized_stack_slot(area),
        blocks: function.blocks.iter().map(|_| b.create_block()).collect(),
        b,
        plan,
        layouts,
        host,
        unit,
        function,
        ranges,
        is_loop_test: control::loop_tests(function, loops.as_ref()),
        is_repeating: false,
        held: Vec::new(),
        loops,
        roots,
        sources,
        use_counts,
        loaded: FxHashMap::default(),
        inst: &function[BlockId::ENTRY].end,
        at: (BlockId::ENTRY, usize::MAX),
        sites: Sites { function: id, sites: Vec::new(), root_slots, roots_offset: 0 },
        imports: Default::default(),
        fuel: None,
        depth: None,
        throws,
        locates_all,
    };
    lowering.plan_held(&cfg);
    lowering.prologue(id, bound);
    lowering.body(&cfg);
    lowering.b.seal_all_blocks();
    lowering.b.finalize(host);
    lowering.sites
}

impl<'a> Lowering<'a> {
    fn go_to(&mut self, block: BlockId, index: usize, inst: &'a Inst) {
        (self.at, self.inst) = ((block, index), inst);
        if self.locates_all {
            self.locate(Task::Remember, 0..0);
        }
    }

    /// Translates an instruction of a block's body.
    fn instruction(&mut self) {
        let inst = self.inst;
        let result = match inst.op {
            Op::Const(_) | Op::Text(_) | Op::None | Op::Function(_) => return,
            Op::Call(_) | Op::CallClosure => Some(self.call_and_pass_on()),
            Op::Fuel(amount) => return self.burn(amount),
            Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge => Some(self.comparison()),
            Op::Select => {
                let [condition, yes, no] = self.operands();
                Some(self.b.ins().select(condition, yes, no))
            }
            Op::Convert => Some(self.conversion()),
            Op::Concat => Some(self.execute(Helper::Concat)),
            Op::Print => Some(self.execute(Helper::Print)),
            Op::MapGet => Some(self.map_get()),
            Op::MapSet => return self.map_set(),
            Op::MapHas => Some(self.map_has()),
            Op::CallImport(_) => Some(self.execute(Helper::CallHost)),
            _ => match self.arithmetic() {
                Some(number) => Some(number),
                None => self.object_operation(),
            },
        };
        if let (Some(value), Some(register)) = (inst.result, result) {
            self.define(value, register);
        }
    }

    fn define(&mut self, value: Value, register: Register) {
        match self.roots.homes[value.index()] {
            Home::Register if !self.is_loop_test[self.at.0.index()] => {
                self.sources[value.index()] = Source::Register(register);
            }
            Home::Register | Home::Saved => {
                let variable = match self.sources[value.index()] {
                    Source::Variable(variable) => variable,
                    _ => self.b.declare_var(self.b.func.dfg.value_type(register)),
                };
                self.b.def_var(variable, register);
                self.sources[value.index()] = Source::Variable(variable);
            }
            Home::Slot(slot) => {
                self.b.ins().stack_store(I64, register, self.root_area, 8 * slot as i32);
                self.loaded.insert(value, register);
            }
        }
    }

    /// A value as it is now. Only the path that every execution of the instruction takes may
    /// call this, because what is loaded here is used again later.
    fn get(&mut self, value: Value) -> Register {
        match (self.sources[value.index()], self.roots.homes[value.index()]) {
            (Source::Register(register), _) => register,
            (Source::Variable(variable), _) => self.b.use_var(variable),
            (Source::Constant(op), _) => self.constant(op, self.function.type_of(value)),
            (_, Home::Slot(slot)) => *self.loaded.entry(value).or_insert_with(|| {
                self.b.ins().stack_load(I64, I64, self.root_area, 8 * slot as i32)
            }),
            _ => unreachable!("the verifier saw every definition dominate its uses"),
        }
    }

    fn operands<const N: usize>(&mut self) -> [Register; N] {
        std::array::from_fn(|index| self.get(self.inst.args[index]))
    }

    fn operand_type(&self, index: usize) -> Type {
        self.function.type_of(self.inst.args[index])
    }

    fn result_type(&self) -> Type {
        self.inst.result.map_or(Type::UNIT, |result| self.function.type_of(result))
    }

    /// What one of the first two operands can be here.
    fn interval(&self, index: usize) -> Interval {
        let (value, ty) = (self.inst.args[index], self.operand_type(index));
        match (self.sources[value.index()], &self.ranges) {
            (_, Some(ranges)) => ranges.before(self.at.0, self.at.1).operands[index],
            (Source::Constant(Op::Const(bits)), _) if ty.is_integer() => {
                Interval::of_constant(ty, bits)
            }
            _ => Interval::of_type(ty),
        }
    }

    fn constant(&mut self, op: Op, ty: Type) -> Register {
        match (self.plan.image.constants.find(op, ty), self.plan.register(ty)) {
            (Ok(offset), _) => {
                let base = self.context_word(context::CONSTANTS);
                self.b.ins().iadd_imm_s(base, offset as i64)
            }
            // Cranelift builds a float constant anew in each block that uses it, but it moves a
            // cast out of the loop.
            (Err(bits), F32 | F64) if bits != 0 && self.is_in_inner_loop() => {
                let word = self.word(bits);
                self.narrow(word, ty)
            }
            (Err(bits), F32) => {
                self.b.ins().f32const(clif::immediates::Ieee32::with_bits(bits as u32))
            }
            (Err(bits), F64) => self.b.ins().f64const(clif::immediates::Ieee64::with_bits(bits)),
            (Err(bits), register) => self.integer(register, bits.into()),
        }
    }

    /// A constant, cut to the register's width.
    fn integer(&mut self, register: clif::Type, number: i128) -> Register {
        self.b.ins().iconst(register, (number as u64 & u64::MAX >> (64 - register.bits())) as i64)
    }

    fn word(&mut self, word: u64) -> Register {
        self.b.ins().iconst(I64, word as i64)
    }

    /// Compares a register with a constant.
    fn test(
        &mut self,
        condition: clif::condcodes::IntCC,
        register: Register,
        number: i128,
    ) -> Register {
        let constant = self.integer(self.b.func.dfg.value_type(register), number);
        self.b.ins().icmp(condition, register, constant)
    }

    fn load(&mut self, register: clif::Type, address: Register, offset: usize) -> Register {
        self.b.ins().load(register, TRUSTED, address, offset as i32)
    }

    fn store(&mut self, value: Register, address: Register, offset: usize) {
        self.b.ins().store(TRUSTED, value, address, offset as i32);
    }

    fn context_word(&mut self, offset: usize) -> Register {
        let state = self.b.ins().get_pinned_reg(I64);
        self.load(I64, state, offset)
    }

    fn set_context_word(&mut self, offset: usize, word: Register) {
        let state = self.b.ins().get_pinned_reg(I64);
        self.store(word, state, offset);
    }

    /// A value as the runtime holds it.
    fn widen(&mut self, register: Register, ty: Type) -> Register {
        stubs::to_word(&mut self.b.cursor(), register, ty.int().is_some_and(|int| int.is_signed()))
    }

    /// The opposite of `widen`.
    fn narrow(&mut self, word: Register, ty: Type) -> Register {
        match self.plan.register(ty) {
            I64 => word,
            F64 => self.b.ins().bitcast(F64, MemFlagsData::new(), word),
            F32 => {
                let bits = self.b.ins().ireduce(I32, word);
                self.b.ins().bitcast(F32, MemFlagsData::new(), bits)
            }
            register => self.b.ins().ireduce(register, word),
        }
    }
}
