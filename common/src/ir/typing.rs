//! The type rule of each operation. The verifier enforces it and the builder infers from it.
//!
//! Most rules work out a signature from the operands, and then compare the operands with it. For
//! `array.set a, i, v` where `a` is a `[str]` and `i` an `i64`, the signature is `([str], i64, str)`.
//!
//! A rule that is not met gives the rest of a sentence, such as "needs an array, not `i32`".

use super::{FuncId, Module, Op, TextId, Type, TypeKind};

/// What an operation gives. A rule cannot add a type to the module, so it may only describe one.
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
    Operands { module, args, declared }.rule(op)
}

struct Operands<'a> {
    module: &'a Module,
    args: &'a [Type],
    declared: Option<Type>,
}

fn is_number(ty: Type) -> bool {
    ty.is_integer() || ty.is_float()
}

fn is_machine_integer(ty: Type) -> bool {
    ty.int().is_some()
}

fn is_machine_number(ty: Type) -> bool {
    is_machine_integer(ty) || ty.is_float()
}

fn has_bits(ty: Type) -> bool {
    ty.is_integer() || ty == Type::BOOL
}

fn is_ordered(ty: Type) -> bool {
    is_number(ty) || ty == Type::CHAR || ty == Type::STR
}

/// The rules.
impl Operands<'_> {
    /// There is no wildcard here, so a new operation does not compile until it has a rule.
    fn rule(&self, op: Op) -> Rule {
        let module = self.module;
        let types = &module.types;
        match op {
            Op::Const(bits) => self.constant(bits),
            Op::Text(id) => self.text(id),

            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Rem | Op::Pow => {
                self.alike(2, "numbers", is_number).map(Gives::Exactly)
            }
            Op::Neg => self.alike(1, "numbers", is_number).map(Gives::Exactly),
            Op::AddChecked | Op::SubChecked | Op::MulChecked | Op::DivChecked | Op::PowChecked => {
                self.alike(2, "machine integers", is_machine_integer).map(Gives::Exactly)
            }
            Op::NegChecked => {
                self.alike(1, "machine integers", is_machine_integer).map(Gives::Exactly)
            }
            Op::And | Op::Or | Op::Xor => {
                self.alike(2, "integers or `bool`", has_bits).map(Gives::Exactly)
            }
            Op::Not => self.alike(1, "integers or `bool`", has_bits).map(Gives::Exactly),
            Op::Shl | Op::Shr => self.alike(2, "integers", Type::is_integer).map(Gives::Exactly),
            Op::Sqrt | Op::Sin | Op::Cos | Op::Exp | Op::Ln => {
                self.signature(&[Type::F64], Type::F64)
            }
            Op::Hypot | Op::Atan2 => self.signature(&[Type::F64, Type::F64], Type::F64),

            Op::Eq | Op::Ne => {
                self.alike(2, "values", |_| true)?;
                Ok(Gives::Exactly(Type::BOOL))
            }
            Op::Lt | Op::Le | Op::Gt | Op::Ge => {
                self.alike(2, "numbers, `char` or `str`", is_ordered)?;
                Ok(Gives::Exactly(Type::BOOL))
            }
            Op::Select => {
                let ty = self.arg(1)?;
                self.signature(&[Type::BOOL, ty, ty], ty)
            }
            Op::Convert => self.conversion(),

            Op::Length => {
                let has_length = |ty| {
                    ty == Type::STR || types.element(ty).is_some() || types.entry(ty).is_some()
                };
                self.alike(1, "strings, arrays or maps", has_length)?;
                Ok(Gives::Exactly(Type::I32))
            }
            Op::Concat => self.signature(&[Type::STR, Type::STR], Type::STR),
            Op::StrGet => self.signature(&[Type::STR, self.integer(1)?], Type::CHAR),
            Op::StrSlice => self.signature(&[Type::STR, Type::I32, Type::I32], Type::STR),
            Op::StrBytes | Op::StrCodePoints => {
                let fits = |ty| types.element(ty).is_some_and(Type::is_integer);
                self.signature(&[Type::STR], self.declared_as("an array of integers", fits)?)
            }
            Op::Format => self.signature(&[self.arg(0)?], Type::STR),
            Op::Parse => {
                let fits = |ty| types.content(ty).is_some_and(is_machine_number);
                self.signature(&[Type::STR], self.declared_as("an optional machine number", fits)?)
            }

            Op::ArrayNew => {
                let array = self.declared()?;
                let element = types.element(array).ok_or_else(|| self.needs("an array", array))?;
                self.signature(&vec![element; self.args.len()], array)
            }
            Op::ArrayFill => {
                self.takes(&[self.integer(0)?, self.arg(1)?])?;
                Ok(Gives::ArrayOf(self.arg(1)?))
            }
            Op::ArrayGet => self.signature(&[self.arg(0)?, self.integer(1)?], self.element()?),
            Op::ArraySet => self.takes(&[self.arg(0)?, self.integer(1)?, self.element()?]),
            Op::ArrayPush => self.takes(&[self.arg(0)?, self.element()?]),
            Op::ArrayPop => self.signature(&[self.arg(0)?], self.element()?),

            Op::MapNew => {
                self.signature(&[], self.declared_as("a map", |ty| types.entry(ty).is_some())?)
            }
            Op::MapGet => self.signature(&[self.arg(0)?, self.key()?], self.map_value()?),
            Op::MapSet => self.takes(&[self.arg(0)?, self.key()?, self.map_value()?]),
            Op::MapHas => self.signature(&[self.arg(0)?, self.key()?], Type::BOOL),
            Op::MapRemove => self.takes(&[self.arg(0)?, self.key()?]),
            Op::MapKeys => {
                let key = self.key()?;
                self.takes(&[self.arg(0)?])?;
                Ok(Gives::ArrayOf(key))
            }

            Op::StructNew => {
                let owner = self.declared()?;
                let fields = types.fields(owner).ok_or_else(|| self.needs("a struct", owner))?;
                let wanted: Vec<Type> = fields.iter().map(|field| field.ty).collect();
                self.signature(&wanted, owner)
            }
            Op::FieldGet(number) => self.signature(&[self.arg(0)?], self.field(number)?),
            Op::FieldSet(number) => self.takes(&[self.arg(0)?, self.field(number)?]),

            Op::None => {
                let is_optional = |ty| types.content(ty).is_some();
                self.signature(&[], self.declared_as("an optional", is_optional)?)
            }
            Op::Some => self.alike(1, "values", |_| true).map(Gives::OptionalOf),
            Op::IsSome => {
                self.content()?;
                self.signature(&[self.arg(0)?], Type::BOOL)
            }
            Op::Unwrap => self.signature(&[self.arg(0)?], self.content()?),
            Op::AnyNew => {
                self.alike(1, "values that are not `any`", |ty| ty != Type::ANY)?;
                Ok(Gives::Exactly(Type::ANY))
            }

            Op::GlobalGet(id) => self.signature(&[], module[id].ty),
            Op::GlobalSet(id) => self.takes(&[module[id].ty]),

            Op::Function(id) => {
                self.takes(&[])?;
                Ok(Gives::ClosureOf(id, 0))
            }
            Op::ClosureNew(id) => self.binding(id),
            Op::ClosureAdapt(id) => {
                self.closure()?;
                self.binding(id)
            }
            Op::Call(id) => self.call(&module[id].params, module[id].result),
            Op::CallImport(id) => self.call(&module[id].params, module[id].result),
            Op::CallClosure => {
                let (params, result) = self.closure()?;
                let mut wanted = vec![self.arg(0)?];
                wanted.extend(params);
                self.call(&wanted, result)
            }

            Op::ExceptionNew => self.signature(&[Type::STR], Type::EXCEPTION),
            Op::ExceptionMessage => self.signature(&[Type::EXCEPTION], Type::STR),

            Op::Print => self.takes(&[self.arg(0)?]),
            Op::ReadLine => {
                self.takes(&[])?;
                Ok(Gives::OptionalOf(Type::STR))
            }
            Op::Random => self.signature(&[Type::I32], Type::I32),
            Op::Fuel(_) => self.takes(&[]),

            Op::Jump => self.takes(&[]),
            Op::Branch => self.takes(&[Type::BOOL]),
            // What a `return` takes depends on its function, so the verifier checks that.
            Op::Return => Ok(Gives::Nothing),
            Op::Throw => self.takes(&[Type::EXCEPTION]),
            Op::Fail(_) => self.takes(&[Type::STR]),
            Op::Exit => self.takes(&[Type::I32]),
        }
    }

    fn constant(&self, bits: u64) -> Rule {
        let ty = self.declared()?;
        let is_valid = match ty {
            Type::UNIT => bits == 0,
            Type::BOOL => bits <= 1,
            Type::BIG | Type::F64 => true,
            Type::F32 => u32::try_from(bits).is_ok(),
            Type::CHAR => u32::try_from(bits).is_ok_and(|code| char::from_u32(code).is_some()),
            _ => match self.module.types.kind(ty) {
                TypeKind::Enum(def) => bits < def.members.len() as u64,
                _ => ty.int().is_some_and(|int| int.wrap(bits.into()) == bits),
            },
        };
        if !is_valid {
            return Err(format!("is no `{}`", self.spell(ty)));
        }
        self.signature(&[], ty)
    }

    fn text(&self, id: TextId) -> Rule {
        let text = &self.module[id];
        let digits = text.strip_prefix('-').unwrap_or(text);
        let is_decimal = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
        let fits = |ty| ty == Type::STR || (ty == Type::BIG && is_decimal);
        self.signature(&[], self.declared_as("`str`, or `big` in decimal", fits)?)
    }

    fn conversion(&self) -> Rule {
        let from = self.arg(0)?;
        let to = self.declared()?;
        let is_numbered =
            from == Type::BOOL || from == Type::CHAR || self.module.types.members(from).is_some();
        let is_allowed = (is_machine_number(from) && is_machine_number(to))
            || (from.is_integer() && to.is_integer())
            || (is_numbered && is_machine_integer(to))
            || (from == Type::I32 && to == Type::CHAR);
        if !is_allowed {
            return Err(format!("cannot turn `{}` into `{}`", self.spell(from), self.spell(to)));
        }
        self.signature(&[from], to)
    }

    /// The operands are the first parameters of the function, and a closure takes the rest.
    fn binding(&self, function: FuncId) -> Rule {
        let params = &self.module[function].params;
        let bound = self.args.len().min(params.len());
        self.takes(&params[..bound])?;
        Ok(Gives::ClosureOf(function, bound))
    }

    fn call(&self, params: &[Type], result: Type) -> Rule {
        if result == Type::UNIT { self.takes(params) } else { self.signature(params, result) }
    }
}

/// The words that the rules are written in.
impl Operands<'_> {
    /// Exactly these operands, and no result.
    fn takes(&self, wanted: &[Type]) -> Rule {
        match mismatch(self.module, "operand", wanted, self.args) {
            Some(problem) => Err(problem),
            None => Ok(Gives::Nothing),
        }
    }

    /// Exactly these operands, and this result.
    fn signature(&self, wanted: &[Type], result: Type) -> Rule {
        self.takes(wanted)?;
        Ok(Gives::Exactly(result))
    }

    /// One or two operands of the same type, which `accepts` must accept. Gives that type.
    fn alike(
        &self,
        count: usize,
        what: &str,
        accepts: impl Fn(Type) -> bool,
    ) -> Result<Type, String> {
        let ty = self.arg(0)?;
        if !accepts(ty) {
            return Err(format!("works on {what}, not on `{}`", self.spell(ty)));
        }
        self.takes(&[ty, ty][..count])?;
        Ok(ty)
    }

    /// The type of an operand, whatever it is.
    fn arg(&self, index: usize) -> Result<Type, String> {
        self.args.get(index).copied().ok_or_else(|| format!("lacks operand {}", index + 1))
    }

    /// The type of an operand, which must be some integer.
    fn integer(&self, index: usize) -> Result<Type, String> {
        let ty = self.arg(index)?;
        if ty.is_integer() { Ok(ty) } else { Err(self.needs("an integer", ty)) }
    }

    /// The type that the instruction says its result has.
    fn declared(&self) -> Result<Type, String> {
        self.declared.ok_or_else(|| "needs a result with a type".to_owned())
    }

    /// The same, where it must be of one sort.
    fn declared_as(&self, what: &str, fits: impl Fn(Type) -> bool) -> Result<Type, String> {
        let ty = self.declared()?;
        if fits(ty) { Ok(ty) } else { Err(format!("gives {what}, not `{}`", self.spell(ty))) }
    }

    fn needs(&self, what: &str, found: Type) -> String {
        format!("needs {what}, not `{}`", self.spell(found))
    }

    fn spell(&self, ty: Type) -> String {
        self.module.types.spell(ty)
    }
}

/// The parts of the first operand's type, which must be one that has them.
impl Operands<'_> {
    fn element(&self) -> Result<Type, String> {
        let array = self.arg(0)?;
        self.module.types.element(array).ok_or_else(|| self.needs("an array", array))
    }

    fn entry(&self) -> Result<(Type, Type), String> {
        let map = self.arg(0)?;
        self.module.types.entry(map).ok_or_else(|| self.needs("a map", map))
    }

    fn key(&self) -> Result<Type, String> {
        self.entry().map(|(key, _)| key)
    }

    fn map_value(&self) -> Result<Type, String> {
        self.entry().map(|(_, value)| value)
    }

    fn content(&self) -> Result<Type, String> {
        let optional = self.arg(0)?;
        self.module.types.content(optional).ok_or_else(|| self.needs("an optional", optional))
    }

    fn field(&self, number: u32) -> Result<Type, String> {
        let owner = self.arg(0)?;
        let fields =
            self.module.types.fields(owner).ok_or_else(|| self.needs("a struct", owner))?;
        let field = fields.get(number as usize).ok_or("has no such field")?;
        Ok(field.ty)
    }

    /// The parameters and the result.
    fn closure(&self) -> Result<(&[Type], Type), String> {
        let closure = self.arg(0)?;
        self.module.types.signature(closure).ok_or_else(|| self.needs("a closure", closure))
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
        let takes = crate::diagnostic::plural(wanted.len(), noun);
        return Some(format!("takes {takes}, not {}", found.len()));
    }
    let index = wanted.iter().zip(found).position(|(wanted, found)| wanted != found)?;
    let wanted = module.types.spell(wanted[index]);
    let found = module.types.spell(found[index]);
    Some(format!("needs `{wanted}` as {noun} {}, not `{found}`", index + 1))
}
