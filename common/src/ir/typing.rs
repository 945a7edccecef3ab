//! The type rule of each operation. The verifier enforces it and the builder infers from it.

use super::{FuncId, Module, Op, Type, TypeKind};

/// What an operation gives.
pub(super) enum Gives {
    Nothing,
    Exactly(Type),
    ArrayOf(Type),
    OptionalOf(Type),
    /// A closure of the function, less this many bound parameters.
    ClosureOf(FuncId, usize),
}

type Rule = Result<Gives, String>;

/// Checks the operand types of `op`. `declared` is the type of the result, which some
/// operations cannot do without. Ids in `op` must be in range.
pub(super) fn rule(module: &Module, op: Op, args: &[Type], declared: Option<Type>) -> Rule {
    let operands = Operands { module, args, declared };
    operands.scalar_rule(op).unwrap_or_else(|| operands.object_rule(op))
}

struct Operands<'a> {
    module: &'a Module,
    args: &'a [Type],
    declared: Option<Type>,
}

impl Operands<'_> {
    fn scalar_rule(&self, op: Op) -> Option<Rule> {
        let number = |ty: Type| ty.is_integer() || ty.is_float();
        let machine = |ty: Type| ty.int().is_some();
        let bits = |ty: Type| ty.is_integer() || ty == Type::BOOL;
        let ordered = |ty: Type| number(ty) || ty == Type::CHAR || ty == Type::STR;
        let truth = |_| Gives::Exactly(Type::BOOL);
        Some(match op {
            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Rem | Op::Pow => {
                self.alike(2, "numbers", number)
            }
            Op::Neg => self.alike(1, "numbers", number),
            Op::AddChecked | Op::SubChecked | Op::MulChecked | Op::DivChecked | Op::PowChecked => {
                self.alike(2, "machine integers", machine)
            }
            Op::NegChecked => self.alike(1, "machine integers", machine),
            Op::And | Op::Or | Op::Xor => self.alike(2, "integers or `bool`", bits),
            Op::Not => self.alike(1, "integers or `bool`", bits),
            Op::Shl | Op::Shr => self.alike(2, "integers", Type::is_integer),
            Op::Sqrt | Op::Sin | Op::Cos | Op::Exp | Op::Ln => self.maps(&[Type::F64], Type::F64),
            Op::Hypot | Op::Atan2 => self.maps(&[Type::F64; 2], Type::F64),
            Op::Eq | Op::Ne => self.alike(2, "values", |_| true).map(truth),
            Op::Lt | Op::Le | Op::Gt | Op::Ge => {
                self.alike(2, "numbers, `char` or `str`", ordered).map(truth)
            }
            Op::Select => self.arg(1).and_then(|ty| self.maps(&[Type::BOOL, ty, ty], ty)),
            Op::Const(bits) => self.constant(bits),
            Op::Convert => self.conversion(),
            _ => return None,
        })
    }

    fn object_rule(&self, op: Op) -> Rule {
        let (module, types) = (self.module, &self.module.types);
        let element = || self.part(self.arg(0)?, "an array", |ty| types.element(ty));
        let entry = || self.part(self.arg(0)?, "a map", |ty| types.entry(ty));
        let content = || self.part(self.arg(0)?, "an optional", |ty| types.content(ty));
        let integer = |n| self.part(self.arg(n)?, "an integer", |t| t.is_integer().then_some(t));
        let field = |number: u32| {
            let fields = self.part(self.arg(0)?, "a struct", |ty| types.fields(ty))?;
            fields.get(number as usize).map(|field| field.ty).ok_or("has no such field".to_owned())
        };
        match op {
            Op::Text(id) => {
                let digits = module[id].strip_prefix('-').unwrap_or(&module[id]);
                let is_decimal = !digits.is_empty() && digits.bytes().all(|b| b.is_ascii_digit());
                let fits = |ty| ty == Type::STR || (ty == Type::BIG && is_decimal);
                self.maps(&[], self.result("`str`, or `big` in decimal", fits)?)
            }
            Op::Length => {
                let sized = |ty| ty == Type::STR || types.element(ty).is_some();
                self.alike(1, "strings, arrays or maps", |t| sized(t) || types.entry(t).is_some())?;
                Ok(Gives::Exactly(Type::I32))
            }
            Op::Concat => self.maps(&[Type::STR; 2], Type::STR),
            Op::StrGet => self.maps(&[Type::STR, integer(1)?], Type::CHAR),
            Op::StrSlice => self.maps(&[Type::STR, Type::I32, Type::I32], Type::STR),
            Op::StrBytes | Op::StrCodePoints => {
                let fits = |ty| types.element(ty).is_some_and(Type::is_integer);
                self.maps(&[Type::STR], self.result("an array of integers", fits)?)
            }
            Op::Format => self.maps(&[self.arg(0)?], Type::STR),
            Op::Parse => {
                let fits =
                    |ty| types.content(ty).is_some_and(|n| n.int().is_some() || n.is_float());
                self.maps(&[Type::STR], self.result("an optional machine number", fits)?)
            }
            Op::ArrayNew => {
                let element = self.part(self.declared()?, "an array", |ty| types.element(ty))?;
                self.maps(&vec![element; self.args.len()], self.declared()?)
            }
            Op::ArrayFill => {
                self.acts_on(&[integer(0)?, self.arg(1)?])?;
                Ok(Gives::ArrayOf(self.args[1]))
            }
            Op::ArrayGet => self.maps(&[self.arg(0)?, integer(1)?], element()?),
            Op::ArraySet => self.acts_on(&[self.arg(0)?, integer(1)?, element()?]),
            Op::ArrayPush => self.acts_on(&[self.arg(0)?, element()?]),
            Op::ArrayPop => self.maps(&[self.arg(0)?], element()?),
            Op::MapNew => self.maps(&[], self.result("a map", |ty| types.entry(ty).is_some())?),
            Op::MapGet => self.maps(&[self.arg(0)?, entry()?.0], entry()?.1),
            Op::MapSet => self.acts_on(&[self.arg(0)?, entry()?.0, entry()?.1]),
            Op::MapHas => self.maps(&[self.arg(0)?, entry()?.0], Type::BOOL),
            Op::MapRemove => self.acts_on(&[self.arg(0)?, entry()?.0]),
            Op::MapKeys => self.acts_on(&[self.arg(0)?]).and(Ok(Gives::ArrayOf(entry()?.0))),
            Op::StructNew => {
                let fields = self.part(self.declared()?, "a struct", |ty| types.fields(ty))?;
                let wanted: Vec<Type> = fields.iter().map(|field| field.ty).collect();
                self.maps(&wanted, self.declared()?)
            }
            Op::FieldGet(number) => self.maps(&[self.arg(0)?], field(number)?),
            Op::FieldSet(number) => self.acts_on(&[self.arg(0)?, field(number)?]),
            Op::None => self.maps(&[], self.result("an optional", |t| types.content(t).is_some())?),
            Op::Some => self.acts_on(&[self.arg(0)?]).and(Ok(Gives::OptionalOf(self.arg(0)?))),
            Op::IsSome => content().and(self.maps(&[self.arg(0)?], Type::BOOL)),
            Op::Unwrap => self.maps(&[self.arg(0)?], content()?),
            Op::AnyNew => {
                self.alike(1, "values that are not `any`", |ty| ty != Type::ANY)?;
                Ok(Gives::Exactly(Type::ANY))
            }
            Op::GlobalGet(id) => self.maps(&[], module[id].ty),
            Op::GlobalSet(id) => self.acts_on(&[module[id].ty]),
            Op::Function(id) => self.acts_on(&[]).and(Ok(Gives::ClosureOf(id, 0))),
            Op::ClosureNew(id) => self.binding(id),
            Op::ClosureAdapt(id) => {
                self.part(self.arg(0)?, "a closure", |ty| types.signature(ty))?;
                self.binding(id)
            }
            Op::Call(id) => self.call(&module[id].params, module[id].result),
            Op::CallImport(id) => self.call(&module[id].params, module[id].result),
            Op::CallClosure => {
                let (params, result) =
                    self.part(self.arg(0)?, "a closure", |t| types.signature(t))?;
                self.call(&[&self.args[..1], params].concat(), result)
            }
            Op::ExceptionNew => self.maps(&[Type::STR], Type::EXCEPTION),
            Op::ExceptionMessage => self.maps(&[Type::EXCEPTION], Type::STR),
            Op::Print => self.acts_on(&[self.arg(0)?]),
            Op::ReadLine => self.acts_on(&[]).and(Ok(Gives::OptionalOf(Type::STR))),
            Op::Random => self.maps(&[Type::I32], Type::I32),
            Op::Branch => self.acts_on(&[Type::BOOL]),
            Op::Throw => self.acts_on(&[Type::EXCEPTION]),
            Op::Fail(_) => self.acts_on(&[Type::STR]),
            Op::Exit => self.acts_on(&[Type::I32]),
            // What a `return` takes depends on its function, so the verifier checks that.
            Op::Return => Ok(Gives::Nothing),
            _ => self.acts_on(&[]),
        }
    }

    fn constant(&self, bits: u64) -> Rule {
        let ty = self.declared()?;
        let is_valid = match (ty, self.module.types.kind(ty)) {
            (_, TypeKind::Enum(def)) => bits < def.members.len() as u64,
            (Type::UNIT, _) => bits == 0,
            (Type::BOOL, _) => bits <= 1,
            (Type::BIG | Type::F64, _) => true,
            (Type::F32, _) => u32::try_from(bits).is_ok(),
            (Type::CHAR, _) => u32::try_from(bits).is_ok_and(|n| char::from_u32(n).is_some()),
            _ => ty.int().is_some_and(|int| int.wrap(bits.into()) == bits),
        };
        if is_valid { self.maps(&[], ty) } else { Err(format!("is no `{}`", self.spell(ty))) }
    }

    fn conversion(&self) -> Rule {
        let (from, to) = (self.arg(0)?, self.declared()?);
        let machine = |ty: Type| ty.int().is_some() || ty.is_float();
        let numbered =
            from == Type::BOOL || from == Type::CHAR || self.module.types.members(from).is_some();
        let is_allowed = (machine(from) && machine(to))
            || (from.is_integer() && to.is_integer())
            || (numbered && to.int().is_some())
            || (from == Type::I32 && to == Type::CHAR);
        if !is_allowed {
            return Err(format!("cannot turn `{}` into `{}`", self.spell(from), self.spell(to)));
        }
        self.maps(&[from], to)
    }

    fn binding(&self, function: FuncId) -> Rule {
        let params = &self.module[function].params;
        self.acts_on(&params[..self.args.len().min(params.len())])?;
        Ok(Gives::ClosureOf(function, self.args.len()))
    }

    fn call(&self, params: &[Type], result: Type) -> Rule {
        if result == Type::UNIT { self.acts_on(params) } else { self.maps(params, result) }
    }

    /// `count` operands of one type that `accepts`, giving that type.
    fn alike(&self, count: usize, what: &str, accepts: impl Fn(Type) -> bool) -> Rule {
        let ty = self.arg(0)?;
        if !accepts(ty) {
            return Err(format!("works on {what}, not on `{}`", self.spell(ty)));
        }
        self.maps(&[ty; 2][..count], ty)
    }

    fn maps(&self, wanted: &[Type], result: Type) -> Rule {
        self.acts_on(wanted).map(|_| Gives::Exactly(result))
    }

    fn acts_on(&self, wanted: &[Type]) -> Rule {
        match mismatch(self.module, "operand", wanted, self.args) {
            Some(problem) => Err(problem),
            None => Ok(Gives::Nothing),
        }
    }

    fn arg(&self, index: usize) -> Result<Type, String> {
        self.args.get(index).copied().ok_or_else(|| format!("lacks operand {}", index + 1))
    }

    fn declared(&self) -> Result<Type, String> {
        self.declared.ok_or_else(|| "needs a result with a type".to_owned())
    }

    fn result(&self, what: &str, fits: impl Fn(Type) -> bool) -> Result<Type, String> {
        let ty = self.declared()?;
        if fits(ty) { Ok(ty) } else { Err(format!("gives {what}, not `{}`", self.spell(ty))) }
    }

    fn part<T>(&self, ty: Type, what: &str, of: impl Fn(Type) -> Option<T>) -> Result<T, String> {
        of(ty).ok_or_else(|| format!("needs {what}, not `{}`", self.spell(ty)))
    }

    fn spell(&self, ty: Type) -> String {
        self.module.types.spell(ty)
    }
}

/// Says how a list of types differs from the one wanted, as the rest of a sentence.
pub(super) fn mismatch(
    module: &Module,
    noun: &str,
    wanted: &[Type],
    found: &[Type],
) -> Option<String> {
    if wanted.len() != found.len() {
        let plural = if wanted.len() == 1 { "" } else { "s" };
        return Some(format!("takes {} {noun}{plural}, not {}", wanted.len(), found.len()));
    }
    let index = wanted.iter().zip(found).position(|(wanted, found)| wanted != found)?;
    let (wanted, found) = (module.types.spell(wanted[index]), module.types.spell(found[index]));
    Some(format!("needs `{wanted}` as {noun} {}, not `{found}`", index + 1))
}
