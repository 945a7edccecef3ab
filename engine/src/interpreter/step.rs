//! The interpreter's own instructions, called *steps* to tell them from those of the IR.
//!
//! A step is the common case of an instruction, for one type, with all looked up that can be
//! known ahead. `choose` says which instruction becomes which step, and `perform` what each does.

use std::cmp::Ordering;

use fourc_common::ir::{BlockId, FuncId, IntType, Op, Type};

use crate::heap::Word;
use crate::heap::bare::{Header, IndexForm};
use crate::runtime::Operation;

/// A word of the running frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Register(pub(super) u32);

/// Where a jump leads: the index of a step. While decoding, it is the number of a label.
#[derive(Clone, Copy, Debug)]
pub(super) struct Address(pub(super) u32);

#[derive(Debug)]
#[repr(u8)]
pub(super) enum Step {
    /// An instruction without a quick form, which is always left to its definition.
    General,

    // Machine integers. The steps for `i64` also serve other types where the bits come out alike.
    AddI32(Binary),
    SubI32(Binary),
    MulI32(Binary),
    AddCheckedI32(Binary),
    SubCheckedI32(Binary),
    MulCheckedI32(Binary),
    DivI32(Binary),
    RemI32(Binary),
    ShlI32(Binary),
    ShrI32(Binary),
    NegI32(Unary),
    AddI64(Binary),
    SubI64(Binary),
    MulI64(Binary),
    AddCheckedI64(Binary),
    SubCheckedI64(Binary),
    MulCheckedI64(Binary),
    DivI64(Binary),
    RemI64(Binary),
    ShlI64(Binary),
    ShrI64(Binary),
    NegI64(Unary),
    And(Binary),
    Or(Binary),
    Xor(Binary),
    NotBool(Unary),

    // Unbounded integers, while they are small.
    AddBig(Binary),
    SubBig(Binary),
    MulBig(Binary),
    DivBig(Binary),
    RemBig(Binary),
    AndBig(Binary),
    OrBig(Binary),
    XorBig(Binary),
    ShlBig(Binary),
    ShrBig(Binary),
    NegBig(Unary),

    AddF64(Binary),
    SubF64(Binary),
    MulF64(Binary),
    DivF64(Binary),
    NegF64(Unary),
    Sqrt(Unary),

    /// Any other operation on machine numbers.
    Scalar(Binary, Box<Operation>),

    CompareI64(Relation, Binary),
    CompareBig(Relation, Binary),
    CompareF64(Relation, Binary),
    OrderStrings(Relation, Binary),
    /// With `false`, it tests that they differ.
    EqualStrings(bool, Binary),
    Select(Register, Binary),

    Move(Unary),
    Wrap(IntType, Unary),
    I64ToI32(Unary),
    I64ToF64(Unary),
    I64ToBig(Unary),
    BigToI32(Unary),
    BigToI64(Unary),
    F64ToI32(Unary),
    F64ToI64(Unary),

    // Elements, by how they lie in an array.
    GetI8(Indexed),
    GetU8(Indexed),
    GetI16(Indexed),
    GetU16(Indexed),
    GetI32(Indexed),
    GetU32(Indexed),
    GetWord(Indexed),
    SetU8(Indexed),
    SetU16(Indexed),
    SetU32(Indexed),
    SetWord(Indexed),
    SetReference(Indexed),
    ArrayLength(Unary),
    GetField(Slot),
    SetField(Slot),
    SetReferenceField(Slot),
    GetGlobal(Register, u32),
    SetGlobal(Register, u32),
    New(Register, Box<Blueprint>),

    // Optionals, by their form. Making a nullable one is a `Move`, and a boxed one a `New`.
    IsSome(Unary),
    Pack(Unary),
    UnwrapNullable(Unary),
    /// With whether the content has a sign.
    UnwrapPacked(bool, Unary),
    UnwrapBoxed(Unary),

    // These go through the heap's views, with the type of their first operand.
    Length(Type, Unary),
    StrGet(IndexForm, Binary),
    Concat(Binary),
    Push(Type, Register, Register),
    Pop(Type, Unary),
    MapGet(Type, Binary),
    MapHas(Type, Binary),
    /// The map, the key and the value.
    MapSet(Type, [Register; 3]),

    Fuel(u32),
    /// Counts an instruction in the profile. Only code that is decoded for that has these.
    Count(FuncId, BlockId, u32),

    Jump(Address),
    /// Tests whether `a` is anything but 0.
    Branch(Fork),
    BranchIfEqual(Fork),
    BranchIfLessI64(Fork),
    BranchIfEqualBig(Fork),
    BranchIfLessBig(Fork),
    BranchIfLessF64(Fork),
    BranchIfAtMostF64(Fork),

    // The steps that leave the frame.
    Call(FuncId, Box<Call>),
    CallClosure(Register, Box<Call>),
    Return(Register),
    Throw(Register),
}

impl Step {
    /// The operands of a branch.
    pub(super) fn fork_mut(&mut self) -> Option<&mut Fork> {
        match self {
            Step::Branch(fork)
            | Step::BranchIfEqual(fork)
            | Step::BranchIfLessI64(fork)
            | Step::BranchIfEqualBig(fork)
            | Step::BranchIfLessBig(fork)
            | Step::BranchIfLessF64(fork)
            | Step::BranchIfAtMostF64(fork) => Some(fork),
            _ => None,
        }
    }
}

/// `to = f(a)`
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Unary {
    pub(super) to: Register,
    pub(super) a: Register,
}

/// `to = f(a, b)`
#[derive(Clone, Copy, Debug)]
pub(super) struct Binary {
    pub(super) to: Register,
    pub(super) a: Register,
    pub(super) b: Register,
}

/// `if test(a, b) goto yes else goto no`
#[derive(Clone, Copy, Debug)]
pub(super) struct Fork {
    pub(super) a: Register,
    pub(super) b: Register,
    pub(super) yes: Address,
    pub(super) no: Address,
}

/// `value = array[index]`, or the other way round.
#[derive(Clone, Copy, Debug)]
pub(super) struct Indexed {
    pub(super) value: Register,
    pub(super) array: Register,
    pub(super) index: Register,
    pub(super) index_form: IndexForm,
    pub(super) is_list: bool,
}

/// `value = object.slot`, or the other way round.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slot {
    pub(super) value: Register,
    pub(super) object: Register,
    pub(super) slot: u32,
}

/// How to make an object that is a row of words, such as a struct.
#[derive(Debug)]
pub(super) struct Blueprint {
    pub(super) header: Header,
    /// The first word, if it is a closure.
    pub(super) code: Option<Word>,
    /// Each other slot, and the register that fills it.
    pub(super) slots: Box<[(u32, Register)]>,
}

#[derive(Debug)]
pub(super) struct Call {
    pub(super) arguments: Box<[Register]>,
    pub(super) result: Register,
    /// How many calls of the source program it stands for: itself, and those inlined around it.
    pub(super) levels: usize,
    pub(super) catch: Option<Catch>,
}

/// Where a call goes on if its callee throws.
#[derive(Clone, Copy, Debug)]
pub(super) struct Catch {
    pub(super) exception: Register,
    pub(super) handler: Address,
}

/// A comparison, as the set of outcomes for which it is true: `le` is {less, equal}. So one step
/// serves all six.
#[derive(Clone, Copy, Debug)]
pub(super) struct Relation(u8);

impl Relation {
    pub(super) fn of(comparison: Op) -> Relation {
        let mut outcomes = 0;
        for sample in [-1.0, 0.0, 1.0, f64::NAN] {
            if comparison.compare(sample, 0.0) == Some(true) {
                outcomes |= Relation::bit(sample.partial_cmp(&0.0));
            }
        }
        Relation(outcomes)
    }

    #[inline(always)]
    pub(super) fn holds(self, outcome: Option<Ordering>) -> bool {
        self.0 & Relation::bit(outcome) != 0
    }

    #[inline(always)]
    fn bit(outcome: Option<Ordering>) -> u8 {
        1 << outcome.map_or(3, |order| order as i8 + 1)
    }
}
