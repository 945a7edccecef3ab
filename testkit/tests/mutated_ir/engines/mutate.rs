//! Changes IR at random, and keeps a change only if the verifier accepts it.
//!
//! Nothing here knows the type rules. It makes guesses that are often right, so that what gets
//! through is decided by the verifier alone, holes included.

use fastrand::Rng;
use fourc::ir::{
    self, BlockId, Cfg, Dominators, FuncId, Function, GlobalId, Inst, Module, Op, Target, Type,
    Value,
};

const TRIES: usize = 30;

const EDGES: [i128; 14] = [
    0,
    1,
    -1,
    2,
    7,
    63,
    64,
    255,
    0xd800,
    i32::MAX as i128,
    i32::MIN as i128,
    1 << 62,
    i64::MAX as i128,
    i64::MIN as i128,
];

/// The operations that name nothing, by the number of operands that they usually take.
const NULLARY: [Op; 4] = [Op::None, Op::MapNew, Op::ArrayNew, Op::ReadLine];
#[rustfmt::skip]
const UNARY: [Op; 20] = [
    Op::Neg, Op::NegChecked, Op::Not, Op::Sqrt, Op::Convert, Op::Length, Op::StrBytes,
    Op::StrCodePoints, Op::Format, Op::Parse, Op::ArrayNew, Op::ArrayPop, Op::MapKeys, Op::Some,
    Op::IsSome, Op::Unwrap, Op::AnyNew, Op::ExceptionNew, Op::ExceptionMessage, Op::CallClosure,
];
#[rustfmt::skip]
const BINARY: [Op; 32] = [
    Op::Add, Op::Sub, Op::Mul, Op::Div, Op::Rem, Op::Pow, Op::AddChecked, Op::SubChecked,
    Op::MulChecked, Op::DivChecked, Op::PowChecked, Op::And, Op::Or, Op::Xor, Op::Shl, Op::Shr,
    Op::Eq, Op::Ne, Op::Lt, Op::Le, Op::Gt, Op::Ge, Op::Concat, Op::StrGet, Op::ArrayFill,
    Op::ArrayGet, Op::ArrayPush, Op::MapGet, Op::MapHas, Op::MapRemove, Op::StructNew,
    Op::CallClosure,
];
const TERNARY: [Op; 5] = [Op::Select, Op::StrSlice, Op::ArraySet, Op::MapSet, Op::ArrayNew];

/// Makes one change, and says whether it found one that verifies.
pub(super) fn once(module: &mut Module, seed: u64) -> bool {
    let mut random = Rng::with_seed(seed);
    for _ in 0..TRIES {
        let id = FuncId::from_index(random.usize(..module.functions.len()));
        let original = module[id].clone();
        let mut mutation = Mutation::somewhere_in(module, id, random.fork());
        if mutation.try_one().is_some() && ir::verify(module).is_ok() {
            return true;
        }
        module[id] = original;
    }
    false
}

/// A change at one place: before the instruction with this index, or of that instruction.
struct Mutation<'a> {
    module: &'a mut Module,
    id: FuncId,
    block: BlockId,
    index: usize,
    /// The values that may be used there, the nearest last.
    in_reach: Vec<Value>,
    random: Rng,
}

impl<'a> Mutation<'a> {
    fn somewhere_in(module: &'a mut Module, id: FuncId, mut random: Rng) -> Mutation<'a> {
        let function = &module[id];
        let cfg = Cfg::new(function);
        let block = cfg.order()[random.usize(..cfg.order().len())];
        let index = random.usize(..=function[block].body.len());
        let dominators = Dominators::new(function, &cfg);
        let mut in_reach = Vec::new();
        for &other in cfg.order() {
            if other != block && dominators.dominates(other, block) {
                in_reach.extend(function[other].definitions());
            }
        }
        in_reach.extend(&function[block].params);
        in_reach.extend(function[block].body[..index].iter().filter_map(|inst| inst.result));
        Mutation { module, id, block, index, in_reach, random }
    }

    fn try_one(&mut self) -> Option<()> {
        match self.random.u8(..12) {
            0 | 1 => self.replace_operand(),
            2 => self.replace_operation(),
            3 => self.replace_constant(),
            4 => self.redirect_jump(),
            5 => self.move_or_remove(),
            _ => self.insert_instruction(),
        }
    }

    fn function(&mut self) -> &mut Function {
        &mut self.module[self.id]
    }

    fn inst(&mut self) -> &mut Inst {
        let block = &mut self.module[self.id][self.block];
        block.body.get_mut(self.index).unwrap_or(&mut block.end)
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> Option<T> {
        self.random.choice(choices).copied()
    }

    fn value_of_type(&mut self, ty: Type) -> Option<Value> {
        let function = &self.module[self.id];
        let fitting: Vec<Value> =
            self.in_reach.iter().copied().filter(|&it| function.type_of(it) == ty).collect();
        self.pick(&fitting)
    }

    fn replace_operand(&mut self) -> Option<()> {
        let count = self.inst().args.len();
        let position = self.random.choice(0..count)?;
        let old = self.inst().args[position];
        let ty = self.function().type_of(old);
        self.inst().args[position] = self.value_of_type(ty).filter(|&new| new != old)?;
        Some(())
    }

    fn replace_operation(&mut self) -> Option<()> {
        let count = self.inst().args.len();
        self.inst().op = self.operation_on(count)?;
        Some(())
    }

    fn replace_constant(&mut self) -> Option<()> {
        let Op::Const(_) = self.inst().op else { return None };
        let result = self.inst().result?;
        let ty = self.function().type_of(result);
        self.inst().op = self.constant(ty)?;
        Some(())
    }

    /// Makes loops of any shape, with several entrances too.
    fn redirect_jump(&mut self) -> Option<()> {
        let function = &self.module[self.id];
        let edge = self.random.choice(0..function[self.block].targets.len())?;
        let to = BlockId::from_index(self.random.usize(..function.blocks.len()));
        let types: Vec<Type> = function[to].params.iter().map(|&it| function.type_of(it)).collect();
        let mut args = Vec::new();
        for ty in types {
            args.push(self.value_of_type(ty)?);
        }
        self.module[self.id][self.block].targets[edge] = Target::new(to, &args);
        self.function().renumber();
        Some(())
    }

    fn move_or_remove(&mut self) -> Option<()> {
        let body = &mut self.module[self.id][self.block].body;
        if self.index == body.len() {
            return None;
        }
        let inst = body.remove(self.index);
        if inst.result.is_some() || self.random.bool() {
            body.insert(self.random.usize(..=body.len()), inst);
        }
        Some(())
    }

    /// Adds an instruction, and prints its result so that a wrong one shows.
    fn insert_instruction(&mut self) -> Option<()> {
        let args = self.operands()?;
        let op = if self.random.u8(..4) == 0 {
            self.naming_operation()?
        } else {
            self.operation_on(args.len())?
        };
        let origin = self.inst().origin;
        for result_type in self.result_types(op, &args) {
            let original = self.function().clone();
            let result = result_type.map(|ty| self.function().new_value(ty));
            let mut added = vec![Inst::new(result, op, &args, origin)];
            added.extend(result.map(|result| Inst::new(None, Op::Print, &[result], origin)));
            self.module[self.id][self.block].body.splice(self.index..self.index, added);
            if ir::verify(self.module).is_ok() {
                return Some(());
            }
            *self.function() = original;
        }
        None
    }

    /// Up to three values. The later ones tend to have the first one's type, or that of its parts.
    fn operands(&mut self) -> Option<Vec<Value>> {
        let mut args = Vec::new();
        for _ in 0..self.pick(&[0, 1, 1, 2, 2, 2, 3])? {
            let mut arg = self.random.choice(&self.in_reach).copied()?;
            if let Some(&first) = args.first() {
                let mut types = self.related_types(first);
                types.extend([Type::I32, self.module[self.id].type_of(first)]);
                let ty = self.pick(&types)?;
                arg = self.value_of_type(ty).unwrap_or(arg);
            }
            args.push(arg);
        }
        Some(args)
    }

    /// A value's type, and those that it is made of.
    fn related_types(&self, value: Value) -> Vec<Type> {
        let types = &self.module.types;
        let ty = self.module[self.id].type_of(value);
        let mut related = vec![ty];
        related.extend(types.element(ty));
        related.extend(types.content(ty));
        related.extend(types.fields(ty).unwrap_or_default().iter().map(|field| field.ty));
        if let Some((key, value)) = types.entry(ty) {
            related.extend([key, value]);
        }
        if let Some((params, result)) = types.signature(ty) {
            related.extend(params);
            related.push(result);
        }
        related
    }

    /// The types to try for a new instruction's result. The first is that it has none.
    fn result_types(&mut self, op: Op, args: &[Value]) -> Vec<Option<Type>> {
        let any = Type::from_index(self.random.usize(..self.module.types.iter().len()));
        let mut types = vec![any];
        for &arg in args {
            types.extend(self.related_types(arg));
        }
        for ty in types.clone().into_iter().take(3) {
            match op {
                Op::ArrayNew | Op::ArrayFill | Op::MapKeys | Op::StrBytes | Op::StrCodePoints => {
                    types.push(self.module.types.array(ty));
                }
                Op::None | Op::Some | Op::Parse => types.push(self.module.types.optional(ty)),
                Op::MapNew => {
                    let key = self.pick(&[Type::STR, Type::I32, Type::I64, Type::BOOL]);
                    types.extend(key.map(|key| self.module.types.map(key, ty)));
                }
                _ => {}
            }
        }
        match op {
            Op::Call(id) => types.push(self.module[id].result),
            Op::GlobalGet(id) => types.push(self.module[id].ty),
            Op::ClosureNew(id) | Op::ClosureAdapt(id) | Op::Function(id) => {
                let Function { params, result, .. } = self.module[id].clone();
                let unbound = params.get(args.len()..).unwrap_or_default();
                types.push(self.module.types.closure(unbound, result));
            }
            Op::ReadLine => types.push(self.module.types.optional(Type::STR)),
            _ => types.extend([
                Type::BOOL,
                Type::I32,
                Type::CHAR,
                Type::STR,
                Type::ANY,
                Type::EXCEPTION,
            ]),
        }
        [None].into_iter().chain(types.into_iter().map(Some)).collect()
    }

    fn operation_on(&mut self, operands: usize) -> Option<Op> {
        match operands {
            0 => self.pick(&NULLARY),
            1 => self.pick(&UNARY),
            2 => self.pick(&BINARY),
            _ => self.pick(&TERNARY),
        }
    }

    /// An operation that names a function, a global, a field or a number.
    fn naming_operation(&mut self) -> Option<Op> {
        let function = FuncId::from_index(self.random.usize(..self.module.functions.len()));
        let field = self.random.u32(..3);
        let mut choices = vec![Op::FieldGet(field), Op::FieldSet(field), self.constant(Type::I64)?];
        choices.extend(
            [Op::Call, Op::Function, Op::ClosureNew, Op::ClosureAdapt].map(|op| op(function)),
        );
        if let Some(global) = self.random.choice(0..self.module.globals.len()) {
            let global = GlobalId::from_index(global);
            choices.extend([Op::GlobalGet(global), Op::GlobalSet(global)]);
        }
        self.pick(&choices)
    }

    fn constant(&mut self, ty: Type) -> Option<Op> {
        let number = self.pick(&EDGES)? + i128::from(self.random.i8(-1..=1));
        Some(Op::Const(ty.int().map_or(number as u64, |int| int.wrap(number))))
    }
}
