//! What an instruction does besides computing its result: what it reads, what it writes, and
//! whether it can fail.

use fourc_common::ir::{Block, FuncId, Function, Inst, Module, Op, Type, Value};

use super::{CallGraph, Loops};

/// A set of places in memory. The IR is typed, so a store to one field, or to the elements of
/// one array type, touches no other. Places share 256 bits, so a set may claim too much.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Places([u64; 4]);

impl Places {
    pub(crate) const NONE: Places = Places([0; 4]);
    pub(crate) const ALL: Places = Places([u64::MAX; 4]);

    fn bit(index: usize) -> Places {
        let mut places = Places::NONE;
        places.0[index / 64] = 1 << (index % 64);
        places
    }

    pub(crate) fn global(index: usize) -> Places {
        Places::bit(index % 128)
    }

    /// A field of a struct type; or the contents (0) or the length (1) of an array or map type.
    fn part(ty: Type, part: u32) -> Places {
        Places::bit(128 + (ty.index() * 13 + part as usize) % 128)
    }

    pub(crate) fn with(self, other: Places) -> Places {
        Places([0, 1, 2, 3].map(|index| self.0[index] | other.0[index]))
    }

    pub(crate) fn meets(self, other: Places) -> bool {
        self.0.iter().zip(other.0).any(|(a, b)| a & b != 0)
    }
}

impl FromIterator<Places> for Places {
    fn from_iter<I: IntoIterator<Item = Places>>(sets: I) -> Places {
        sets.into_iter().fold(Places::NONE, Places::with)
    }
}

/// Sums up what each block writes by loop, inner loops included.
pub(crate) fn writes_by_loop(loops: &Loops, by_block: &[Places]) -> Vec<Places> {
    let mut by_loop: Vec<Places> = Vec::new();
    for it in loops.all() {
        let own = it.own_blocks.iter().map(|block| by_block[block.index()]);
        by_loop.push(own.chain(it.children.iter().map(|&inner| by_loop[inner])).collect());
    }
    by_loop
}

/// How freely an instruction can be moved, repeated or dropped. Each kind is less free than the
/// one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Purity {
    /// A cheap function of its operands and of the places that it reads.
    Pure,
    /// The same, but it may take long, so it must not run where it did not before.
    Costly,
    /// The same, but it may stop the program, so it cannot be dropped either.
    Fallible,
    /// It makes an object with an identity, so two are not one. An unused one can be dropped.
    Fresh,
    /// It must run exactly as often as it is written.
    Effectful,
}

#[derive(Clone, Copy, Debug, Default)]
struct Summary {
    writes: Places,
    throws: bool,
}

/// The effects of a module's instructions and functions.
#[derive(Clone, Debug)]
pub struct Effects {
    functions: Vec<Summary>,
    closures: Summary,
    /// By type: whether some instruction makes arrays or maps of it longer, and shorter.
    resizing: Vec<[bool; 2]>,
    /// Built-ins use fuel by the size of their operands, so a metered module must keep them all.
    is_metered: bool,
}

impl Effects {
    /// Analyses `module`, whose calls are `graph`.
    pub fn new(module: &Module, graph: &CallGraph) -> Effects {
        let mut resizing = vec![[false; 2]; module.types.iter().len()];
        let mut is_metered = false;
        let own = |id: FuncId| {
            let (function, mut summary) = (&module[id], Summary::default());
            for inst in function.insts() {
                summary.writes = summary.writes.with(direct_writes(function, inst));
                summary.throws |= inst.op == Op::Throw;
                is_metered |= matches!(inst.op, Op::Fuel(_));
                if let Op::ArrayPush | Op::MapSet | Op::ArrayPop | Op::MapRemove = inst.op {
                    let shrinks = matches!(inst.op, Op::ArrayPop | Op::MapRemove);
                    resizing[function.type_of(inst.args[0]).index()][usize::from(shrinks)] = true;
                }
            }
            summary
        };
        let (functions, closures) = graph.summarize(own, |all: &mut Summary, one| {
            *all = Summary { writes: all.writes.with(one.writes), throws: all.throws | one.throws };
        });
        Effects { functions, closures, resizing, is_metered }
    }

    fn of_call(&self, op: Op) -> Summary {
        match op {
            Op::Call(callee) => self.functions[callee.index()],
            Op::CallClosure => self.closures,
            _ => Summary::default(),
        }
    }

    /// Whether an exception may come out of this call.
    pub fn may_throw(&self, call: Op) -> bool {
        self.of_call(call).throws
    }

    /// Whether the length of an array or map of this type can change.
    pub fn may_resize(&self, ty: Type) -> bool {
        self.resizing[ty.index()] != [false; 2]
    }

    pub(crate) fn is_metered(&self) -> bool {
        self.is_metered
    }

    pub(crate) fn may_shrink(&self, ty: Type) -> bool {
        self.resizing[ty.index()][1]
    }

    pub(crate) fn writes(&self, function: &Function, inst: &Inst) -> Places {
        if inst.op.is_call() { self.of_call(inst.op).writes } else { direct_writes(function, inst) }
    }

    pub(crate) fn writes_by_block(&self, function: &Function) -> Vec<Places> {
        let writes =
            |block: &Block| block.insts().map(|inst| self.writes(function, inst)).collect();
        function.blocks.iter().map(writes).collect()
    }

    /// What the result of an instruction that is not `Effectful` depends on.
    pub(crate) fn reads(&self, function: &Function, inst: &Inst) -> Places {
        let ty = || function.type_of(inst.args[0]);
        match inst.op {
            Op::GlobalGet(global) => Places::global(global.index()),
            Op::FieldGet(field) => Places::part(ty(), field),
            Op::ArrayGet | Op::MapGet | Op::MapHas => Places::part(ty(), 0),
            Op::Length if self.may_resize(ty()) => Places::part(ty(), 1),
            _ => Places::NONE,
        }
    }

    /// `constant` gives the bits of a value that is known to be constant.
    pub(crate) fn purity(
        &self,
        function: &Function,
        inst: &Inst,
        constant: impl Fn(Value) -> Option<u64>,
    ) -> Purity {
        use Purity::*;
        let ty = inst.args.first().map_or(Type::UNIT, |&arg| function.type_of(arg));
        let result = inst.result.map_or(Type::UNIT, |result| function.type_of(result));
        let divisor = || constant(inst.args[1]).map_or(0, |bits| bits as i64);
        let unless_metered = |purity| if self.is_metered { Effectful } else { purity };
        match inst.op {
            Op::Const(_) | Op::Text(_) | Op::None | Op::Function(_) | Op::Select => Pure,
            Op::Length | Op::IsSome | Op::FieldGet(_) | Op::GlobalGet(_) => Pure,
            Op::ExceptionMessage | Op::Sqrt => Pure,
            Op::Sin | Op::Cos | Op::Exp | Op::Ln | Op::Hypot | Op::Atan2 => Costly,
            Op::Some | Op::AnyNew | Op::Parse | Op::MapHas => Costly,
            Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge => {
                if ty.int().is_some() || ty.is_float() || ty == Type::BOOL || ty == Type::CHAR {
                    Pure
                } else {
                    Costly
                }
            }
            Op::Convert if result == Type::CHAR => Fallible,
            Op::Convert if result == Type::BIG && ty.int().is_none_or(|it| it.bits() == 64) => {
                Costly
            }
            Op::Convert => Pure,

            // A huge power or shift is `out-of-memory` even when its result is unused.
            Op::Div | Op::Rem | Op::Pow | Op::Shl | Op::Shr if ty == Type::BIG => {
                let is_total = matches!(inst.op, Op::Div | Op::Rem | Op::Shr) && divisor() > 0;
                unless_metered(if is_total { Costly } else { Fallible })
            }
            Op::Add | Op::Sub | Op::Mul | Op::Neg | Op::And | Op::Or | Op::Xor | Op::Not => {
                if ty == Type::BIG { unless_metered(Costly) } else { Pure }
            }
            Op::Shl | Op::Shr => Pure,
            Op::Div if ty.is_float() => Pure,
            Op::Rem | Op::Pow if ty.is_float() => Costly,
            Op::Div | Op::Rem | Op::DivChecked if divisor() > 0 => Pure,
            Op::Div | Op::Rem | Op::Pow => Fallible,
            op if op != op.unchecked() => Fallible,
            Op::StrGet | Op::ArrayGet | Op::MapGet | Op::Unwrap => Fallible,

            Op::Concat => unless_metered(Costly),
            Op::StrSlice => unless_metered(Fallible),
            Op::Format if ty == Type::CHAR || ty.int().is_some() => Costly,
            Op::StrBytes | Op::StrCodePoints | Op::MapKeys => unless_metered(Fresh),
            Op::ArrayNew | Op::MapNew | Op::StructNew | Op::ExceptionNew => Fresh,
            Op::ClosureNew(_) | Op::ClosureAdapt(_) => Fresh,
            _ => Effectful,
        }
    }
}

fn direct_writes(function: &Function, inst: &Inst) -> Places {
    let ty = || function.type_of(inst.args[0]);
    match inst.op {
        Op::GlobalSet(global) => Places::global(global.index()),
        Op::FieldSet(field) => Places::part(ty(), field),
        Op::ArraySet => Places::part(ty(), 0),
        Op::ArrayPush => Places::part(ty(), 1),
        Op::ArrayPop | Op::MapSet | Op::MapRemove => {
            Places::part(ty(), 0).with(Places::part(ty(), 1))
        }
        _ => Places::NONE,
    }
}
