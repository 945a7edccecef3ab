//! What each step does.
//!
//! A step either does all of its instruction, or *gives up* with `None` and has changed nothing.
//! It gives up at whatever is rare: an error, a number that outgrows its word, a full nursery, the
//! end of a slice of fuel. The instruction is then run by its definition in `runtime`. So no step
//! words an error, collects garbage or reads the clock.

use fourc_common::ir::{Type, scalar};

use super::cursor::{Cursor, Small};
use super::step::{Blueprint, Indexed, Step};
use crate::Profile;
use crate::heap::bare::{self, Element};
use crate::heap::{Heap, Map, Outlook, Shape, Val, Word};
use crate::runtime::{Operation, State};

/// Work on a string of at most this length is too short to need a look at the deadline.
const LONGEST_UNTIMED: usize = 256;

/// # Safety
/// `at` must have just fetched `step`, and each register that the step reads must hold a value of
/// its type in the state's heap.
#[inline(always)]
pub(super) unsafe fn perform(
    step: &Step,
    at: &mut Cursor<'_, '_>,
    state: &State,
    profile: &mut Option<&mut Profile>,
) -> Option<()> {
    let heap = &state.heap;
    // SAFETY: `choose` picked the step for the types of its operands and of its result, which the
    // verifier has checked, and took each slot and form from the layout of those types.
    unsafe {
        match step {
            Step::AddI32(it) => at.binary(it, |a: i32, b| Some(a.wrapping_add(b)))?,
            Step::SubI32(it) => at.binary(it, |a: i32, b| Some(a.wrapping_sub(b)))?,
            Step::MulI32(it) => at.binary(it, |a: i32, b| Some(a.wrapping_mul(b)))?,
            Step::AddCheckedI32(it) => at.binary(it, i32::checked_add)?,
            Step::SubCheckedI32(it) => at.binary(it, i32::checked_sub)?,
            Step::MulCheckedI32(it) => at.binary(it, i32::checked_mul)?,
            Step::DivI32(it) => at.binary(it, i32::checked_div)?,
            Step::RemI32(it) => at.binary(it, i32::checked_rem)?,
            Step::ShlI32(it) => at.binary(it, |a: i32, b| Some(a.wrapping_shl(b as u32)))?,
            Step::ShrI32(it) => at.binary(it, |a: i32, b| Some(a.wrapping_shr(b as u32)))?,
            Step::NegI32(it) => at.unary(it, i32::checked_neg)?,
            Step::AddI64(it) => at.binary(it, |a: i64, b| Some(a.wrapping_add(b)))?,
            Step::SubI64(it) => at.binary(it, |a: i64, b| Some(a.wrapping_sub(b)))?,
            Step::MulI64(it) => at.binary(it, |a: i64, b| Some(a.wrapping_mul(b)))?,
            Step::AddCheckedI64(it) => at.binary(it, i64::checked_add)?,
            Step::SubCheckedI64(it) => at.binary(it, i64::checked_sub)?,
            Step::MulCheckedI64(it) => at.binary(it, i64::checked_mul)?,
            Step::DivI64(it) => at.binary(it, i64::checked_div)?,
            Step::RemI64(it) => at.binary(it, i64::checked_rem)?,
            Step::ShlI64(it) => at.binary(it, |a: i64, b| Some(a.wrapping_shl(b as u32)))?,
            Step::ShrI64(it) => at.binary(it, |a: i64, b| Some(a.wrapping_shr(b as u32)))?,
            Step::NegI64(it) => at.unary(it, i64::checked_neg)?,
            Step::And(it) => at.binary(it, |a: Word, b| Some(a & b))?,
            Step::Or(it) => at.binary(it, |a: Word, b| Some(a | b))?,
            Step::Xor(it) => at.binary(it, |a: Word, b| Some(a ^ b))?,
            Step::NotBool(it) => at.unary(it, |a: bool| Some(!a))?,

            // A small number has 63 bits, so a sum or a negation has room in 64.
            Step::AddBig(it) => at.binary(it, |Small(a), Small(b)| Some(Small(a + b)))?,
            Step::SubBig(it) => at.binary(it, |Small(a), Small(b)| Some(Small(a - b)))?,
            Step::MulBig(it) => at.binary(it, |Small(a), Small(b)| a.checked_mul(b).map(Small))?,
            Step::DivBig(it) => at.binary(it, |Small(a), Small(b)| a.checked_div(b).map(Small))?,
            Step::RemBig(it) => at.binary(it, |Small(a), Small(b)| a.checked_rem(b).map(Small))?,
            Step::AndBig(it) => at.binary(it, |Small(a), Small(b)| Some(Small(a & b)))?,
            Step::OrBig(it) => at.binary(it, |Small(a), Small(b)| Some(Small(a | b)))?,
            Step::XorBig(it) => at.binary(it, |Small(a), Small(b)| Some(Small(a ^ b)))?,
            Step::ShlBig(it) => at.binary(it, shift_left)?,
            Step::ShrBig(it) => at.binary(it, shift_right)?,
            Step::NegBig(it) => at.unary(it, |Small(a)| Some(Small(-a)))?,

            Step::AddF64(it) => at.binary(it, |a: f64, b| Some(a + b))?,
            Step::SubF64(it) => at.binary(it, |a: f64, b| Some(a - b))?,
            Step::MulF64(it) => at.binary(it, |a: f64, b| Some(a * b))?,
            Step::DivF64(it) => at.binary(it, |a: f64, b| Some(a / b))?,
            Step::NegF64(it) => at.unary(it, |a: f64| Some(-a))?,
            Step::Sqrt(it) => at.unary(it, |a: f64| Some(a.sqrt()))?,
            Step::Scalar(it, operation) => at.binary(it, |a, b| evaluate(operation, a, b))?,

            Step::CompareI64(relation, it) => {
                at.binary(it, |a: i64, b| Some(relation.holds(a.partial_cmp(&b))))?;
            }
            Step::CompareBig(relation, it) => {
                at.binary(it, |Small(a), Small(b)| Some(relation.holds(a.partial_cmp(&b))))?;
            }
            Step::CompareF64(relation, it) => {
                at.binary(it, |a: f64, b| Some(relation.holds(a.partial_cmp(&b))))?;
            }
            Step::OrderStrings(relation, it) => at.binary(it, |a, b| {
                let a = untimed(heap.value(Type::STR, a))?.as_str();
                Some(relation.holds(Some(a.compare(heap.value(Type::STR, b).as_str()))))
            })?,
            Step::EqualStrings(wanted, it) => at.binary(it, |a, b| {
                let a = untimed(heap.value(Type::STR, a))?.as_str();
                Some(a.equals(heap.value(Type::STR, b).as_str()) == *wanted)
            })?,
            Step::Select(condition, it) => {
                let is_true = at.read(*condition) != 0;
                at.binary(it, |a: Word, b| Some(std::hint::select_unpredictable(is_true, a, b)))?;
            }

            Step::Move(it) => at.unary(it, |a: Word| Some(a))?,
            Step::Wrap(int, it) => at.unary(it, |a: Word| Some(int.wrap(a.into())))?,
            Step::I64ToI32(it) => at.unary(it, |a: i64| Some(a as i32))?,
            Step::I64ToF64(it) => at.unary(it, |a: i64| Some(a as f64))?,
            Step::I64ToBig(it) => at.unary(it, |a: i64| Some(Small(a)))?,
            Step::BigToI32(it) => at.unary(it, |Small(a)| Some(a as i32))?,
            Step::BigToI64(it) => at.unary(it, |Small(a)| Some(a))?,
            Step::F64ToI32(it) => at.unary(it, |a: f64| Some(a as i32))?,
            Step::F64ToI64(it) => at.unary(it, |a: f64| Some(a as i64))?,

            Step::GetI8(it) => at.write(it.value, element(at, it)?.read::<i8>() as Word),
            Step::GetU8(it) => at.write(it.value, element(at, it)?.read::<u8>().into()),
            Step::GetI16(it) => at.write(it.value, element(at, it)?.read::<i16>() as Word),
            Step::GetU16(it) => at.write(it.value, element(at, it)?.read::<u16>().into()),
            Step::GetI32(it) => at.write(it.value, element(at, it)?.read::<i32>() as Word),
            Step::GetU32(it) => at.write(it.value, element(at, it)?.read::<u32>().into()),
            Step::GetWord(it) => at.write(it.value, element(at, it)?.read()),
            Step::SetU8(it) => element(at, it)?.write(at.read(it.value) as u8),
            Step::SetU16(it) => element(at, it)?.write(at.read(it.value) as u16),
            Step::SetU32(it) => element(at, it)?.write(at.read(it.value) as u32),
            Step::SetWord(it) => element(at, it)?.write(at.read(it.value)),
            Step::SetReference(it) => element(at, it)?.write_reference(heap, at.read(it.value)),
            Step::ArrayLength(it) => at.unary(it, |a| Some(bare::array_length(a) as Word))?,
            Step::GetField(it) => at.write(it.value, bare::read_slot(at.read(it.object), it.slot)),
            Step::SetField(it) => bare::write_slot(at.read(it.object), it.slot, at.read(it.value)),
            Step::SetReferenceField(it) => {
                heap.write_reference(at.read(it.object), it.slot, at.read(it.value));
            }
            Step::GetGlobal(value, global) => at.write(*value, heap.global_word(*global)),
            Step::SetGlobal(value, global) => heap.set_global_word(*global, at.read(*value)),
            Step::New(to, blueprint) => at.write(*to, new_object(at, heap, blueprint)?),

            Step::IsSome(it) => at.unary(it, |a: Word| Some(a != 0))?,
            Step::Pack(it) => at.unary(it, |a| Some(bare::pack(a)))?,
            Step::UnwrapNullable(it) => at.unary(it, not_empty)?,
            Step::UnwrapPacked(is_signed, it) => {
                at.unary(it, |a| Some(bare::unpack(not_empty(a)?, *is_signed)))?;
            }
            Step::UnwrapBoxed(it) => at.unary(it, |a| Some(bare::read_slot(not_empty(a)?, 0)))?,

            Step::Length(ty, it) => at.unary(it, |a| Some(heap.value(*ty, a).length() as Word))?,
            Step::StrGet(index_form, it) => at.binary(it, |text, index| {
                let text = heap.value(Type::STR, text).as_str();
                Some(Word::from(text.code_point(index_form.below(index, text.len())?)))
            })?,
            Step::Concat(it) => at.binary(it, |a, b| concat(heap, a, b))?,
            Step::Push(ty, list, value) => push(heap.value(*ty, at.read(*list)), at.read(*value))?,
            Step::Pop(ty, it) => at.unary(it, |list| pop(heap.value(*ty, list)))?,
            Step::MapGet(ty, it) => at.binary(it, |map, key| map_get(heap.value(*ty, map), key))?,
            Step::MapHas(ty, it) => at.binary(it, |map, key| map_has(heap.value(*ty, map), key))?,
            Step::MapSet(ty, [map, key, value]) => {
                map_set(heap.value(*ty, at.read(*map)), at.read(*key), at.read(*value))?;
            }

            Step::Fuel(amount) => state.meter.try_charge(*amount)?,
            Step::Count(function, block, index) => {
                if let Some(profile) = profile {
                    profile.count(*function, *block, *index as usize);
                }
            }

            Step::Jump(address) => at.jump(*address),
            Step::Branch(it) => at.branch(it, |a: bool, _| a)?,
            Step::BranchIfEqual(it) => at.branch(it, |a: Word, b| a == b)?,
            Step::BranchIfLessI64(it) => at.branch(it, |a: i64, b| a < b)?,
            Step::BranchIfEqualBig(it) => at.branch(it, |Small(a), Small(b)| a == b)?,
            Step::BranchIfLessBig(it) => at.branch(it, |Small(a), Small(b)| a < b)?,
            Step::BranchIfLessF64(it) => at.branch(it, |a: f64, b| a < b)?,
            Step::BranchIfAtMostF64(it) => at.branch(it, |a: f64, b| a <= b)?,

            Step::General
            | Step::Call(..)
            | Step::CallClosure(..)
            | Step::Return(_)
            | Step::Throw(_) => return None,
        }
    }
    Some(())
}

#[inline(always)]
fn shift_left(Small(number): Small, Small(count): Small) -> Option<Small> {
    let shifted = number.checked_shl(count.try_into().ok()?)?;
    let lost_nothing = shifted >> count == number;
    if lost_nothing { Some(Small(shifted)) } else { None }
}

#[inline(always)]
fn shift_right(Small(number): Small, Small(count): Small) -> Option<Small> {
    number.checked_shr(count.try_into().ok()?).map(Small)
}

#[inline(always)]
fn not_empty(optional: Word) -> Option<Word> {
    if optional == 0 { None } else { Some(optional) }
}

/// The value, unless it is a string so long that work on it must let the deadline strike.
#[inline(always)]
fn untimed(value: Val<'_>) -> Option<Val<'_>> {
    let is_long = value.ty() == Type::STR && value.as_str().len() > LONGEST_UNTIMED;
    if is_long { None } else { Some(value) }
}

/// # Safety
/// As for `perform`.
#[inline(always)]
unsafe fn element(at: &Cursor<'_, '_>, operands: &Indexed) -> Option<Element> {
    // SAFETY: the caller's promise, and the index has been checked.
    unsafe {
        let array = at.read(operands.array);
        let index =
            operands.index_form.below(at.read(operands.index), bare::array_length(array))?;
        Some(Element::new(array, operands.is_list, index))
    }
}

/// # Safety
/// As for `perform`.
#[inline(always)]
unsafe fn new_object(at: &Cursor<'_, '_>, heap: &Heap, blueprint: &Blueprint) -> Option<Word> {
    let object = heap.try_allocate_bare(blueprint.header)?;
    // SAFETY: the object is new, and the blueprint has a value for each of its slots.
    unsafe {
        if let Some(code) = blueprint.code {
            bare::write_slot(object, 0, code);
        }
        for &(slot, register) in &blueprint.slots {
            bare::write_slot(object, slot, at.read(register));
        }
    }
    Some(object)
}

// The rest are long, and out of line they leave the processor's registers to the loop.

#[inline(never)]
fn evaluate(operation: &Operation, a: Word, b: Word) -> Option<Word> {
    scalar::evaluate(operation.op, operation.operands[0], operation.result, a, b)?.ok()
}

/// # Safety
/// Both words must be strings.
#[inline(never)]
unsafe fn concat(heap: &Heap, left: Word, right: Word) -> Option<Word> {
    // SAFETY: the caller's promise.
    let (left, right) = unsafe { (heap.value(Type::STR, left), heap.value(Type::STR, right)) };
    Some(heap.try_concat(left, right, Outlook::default())?.word())
}

/// # Safety
/// `element` must be a value of the type that the list holds.
#[inline(never)]
unsafe fn push(list: Val<'_>, element: Word) -> Option<()> {
    let heap = list.heap();
    // SAFETY: the caller's promise.
    let element = unsafe { heap.value(heap.image().layouts.element(list.ty()), element) };
    list.as_array().try_push(element)
}

#[inline(never)]
fn pop(list: Val<'_>) -> Option<Word> {
    Some(list.as_array().pop()?.word())
}

/// # Safety
/// `key` must be a value of the type of the map's keys.
#[inline(always)]
unsafe fn map_and_key(map: Val<'_>, key: Word) -> Option<(Map<'_>, Val<'_>)> {
    let view = map.as_map();
    // SAFETY: the caller's promise.
    Some((view, untimed(unsafe { map.heap().value(view.key_type(), key) })?))
}

/// # Safety
/// As for `map_and_key`.
#[inline(never)]
unsafe fn map_get(map: Val<'_>, key: Word) -> Option<Word> {
    // SAFETY: the caller's promise.
    let (map, key) = unsafe { map_and_key(map, key) }?;
    Some(map.get(key)?.word())
}

/// # Safety
/// As for `map_and_key`.
#[inline(never)]
unsafe fn map_has(map: Val<'_>, key: Word) -> Option<bool> {
    // SAFETY: the caller's promise.
    let (map, key) = unsafe { map_and_key(map, key) }?;
    Some(map.has(key))
}

/// # Safety
/// As for `map_and_key`, and `value` must be a value of the type that the map holds.
#[inline(never)]
unsafe fn map_set(map: Val<'_>, key: Word, value: Word) -> Option<()> {
    let Shape::Map { value: value_type, .. } = *map.shape() else { return None };
    // SAFETY: the caller's promise.
    let value = unsafe { map.heap().value(value_type, value) };
    // SAFETY: the caller's promise.
    let (map, key) = unsafe { map_and_key(map, key) }?;
    let entry = map.find(key).or_else(|| map.try_add_key(key))?;
    map.set_value(entry, value);
    Some(())
}
