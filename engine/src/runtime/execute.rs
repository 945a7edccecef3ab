//! The one place that says what each operation does, apart from calls, closures and jumps.
//!
//! Both engines do the common cases by themselves, and come here for the rest, failures included.
//! So they give the same errors in the same words.

use fourc_common::ir::{ErrorKind, Function, Inst, Op, Type};

use super::array::{self, checked_index};
use super::{Runtime, big, equality, map, scalar, string};
use crate::heap::{Handle, Handles, Snapshot, Val, Word};
use crate::trap::{Trap, Trapped};

/// How many frames an exception remembers. Throwing stays cheap however deep the stack is.
pub(crate) const EXCEPTION_FRAMES: usize = 64;

/// An instruction with the types that decide what it does. Those that it lacks are `unit`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Operation {
    pub(crate) op: Op,
    /// The first three. Only instructions that make a record or a call can have more.
    pub(crate) operands: [Type; 3],
    pub(crate) result: Type,
    /// Its array is one of the [`Walks`](crate::walks::Walks).
    pub(crate) is_walking: bool,
}

impl Operation {
    #[inline]
    pub(crate) fn of(function: &Function, inst: &Inst) -> Operation {
        let mut operands = [Type::UNIT; 3];
        for (ty, &arg) in operands.iter_mut().zip(&inst.args) {
            *ty = function.type_of(arg);
        }
        let result = inst.result.map_or(Type::UNIT, |result| function.type_of(result));
        Operation { op: inst.op, operands, result, is_walking: false }
    }
}

impl Runtime<'_> {
    /// Performs an operation. One without a result gives the unit value.
    #[inline]
    pub(crate) fn execute(&mut self, operation: &Operation, args: Handles) -> Trapped<Val<'_>> {
        if let Some(bits) = self.on_machine_numbers(operation, args) {
            return Ok(self.heap.scalar(operation.result, bits?));
        }
        let Operation { op, result, .. } = *operation;
        match op {
            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Rem | Op::Pow => {
                self.big_binary(op, args.at(0), args.at(1))
            }
            Op::And | Op::Or | Op::Xor | Op::Shl | Op::Shr => {
                self.big_binary(op, args.at(0), args.at(1))
            }
            Op::Neg | Op::Not => self.big_unary(op, args.at(0)),
            Op::Convert => self.convert(args.at(0), result),

            Op::Concat => self.heap.concat(args.at(0), args.at(1)),
            Op::StrSlice => self.slice(args.at(0), args.at(1), args.at(2)),
            Op::StrBytes => self.utf8_bytes(args.at(0), result),
            Op::StrCodePoints => self.code_points(args.at(0), result),
            Op::Format => self.format(args.at(0)),
            Op::Parse => self.parse(args.at(0), result),

            Op::ArrayNew => self.array_of(result, args),
            Op::ArrayFill => self.filled_array(result, args.at(0), args.at(1)),
            Op::ArrayPush => {
                self.heap.push(args.at(0), args.at(1))?;
                Ok(self.heap.unit())
            }
            Op::MapNew => self.heap.new_map(result),
            Op::MapSet => {
                map::note_lookup(self.meter, self.heap.get(args.at(1)))?;
                self.heap.map_set(args.at(0), args.at(1), args.at(2))?;
                Ok(self.heap.unit())
            }
            Op::MapKeys if operation.is_walking => self.heap.new_walk(args.at(0), result),
            Op::MapKeys => self.map_keys(args.at(0), result),

            Op::StructNew => self.heap.new_struct(result, args),
            Op::Some => self.heap.new_some(result, args.at(0)),
            Op::AnyNew => self.heap.new_any(args.at(0)),
            Op::ExceptionNew => self.new_exception(args.at(0)),

            Op::CallImport(id) => self.call_host(id, args),
            Op::Print => {
                self.print(args.at(0))?;
                Ok(self.heap.unit())
            }
            Op::ReadLine => self.read_line(result),
            Op::Random => Ok(self.random(args.at(0))),
            _ => self.execute_in_place(operation, args),
        }
    }

    #[inline(always)]
    fn on_machine_numbers(&self, operation: &Operation, args: Handles) -> Option<Trapped<Word>> {
        if args.len() == 0 || self.image.layouts.is_reference(operation.operands[0]) {
            return None;
        }
        let a = self.heap.get(args.at(0)).word();
        let b = if args.len() > 1 { self.heap.get(args.at(1)).word() } else { 0 };
        scalar::evaluate(operation, a, b)
    }

    /// The operations that allocate nothing.
    #[inline(always)]
    fn execute_in_place(&self, operation: &Operation, args: Handles) -> Trapped<Val<'_>> {
        let Operation { op, result, .. } = *operation;
        let heap = &*self.heap;
        let meter = self.meter;
        let arg = |index| heap.get(args.at(index));
        Ok(match op {
            Op::Const(_) | Op::Text(_) | Op::None | Op::Function(_) => heap.constant(op, result),
            Op::Eq => heap.truth(equality::are_equal(meter, arg(0), arg(1))?),
            Op::Ne => heap.truth(!equality::are_equal(meter, arg(0), arg(1))?),
            Op::Lt | Op::Le | Op::Gt | Op::Ge => {
                let order = equality::order(meter, arg(0), arg(1))?;
                heap.truth(op.compare(order, std::cmp::Ordering::Equal) == Some(true))
            }
            Op::Select => arg(if arg(0).word() != 0 { 1 } else { 2 }),
            Op::Length => heap.scalar(result, arg(0).length() as Word),

            Op::StrGet => {
                let index = checked_index(arg(0), arg(1))?;
                heap.scalar(result, arg(0).as_str().code_point(index).into())
            }
            Op::ArrayGet if operation.is_walking => {
                map::walk_to(meter, arg(0), checked_index(arg(0), arg(1))?)?
            }
            Op::ArrayGet => arg(0).as_array().get(checked_index(arg(0), arg(1))?),
            Op::ArraySet => {
                let index = checked_index(arg(0), arg(1))?;
                arg(0).as_array().set(index, arg(2));
                heap.unit()
            }
            Op::ArrayPop => array::pop(arg(0))?,

            Op::MapGet => map::get(meter, arg(0), arg(1))?,
            Op::MapHas => {
                map::note_lookup(meter, arg(1))?;
                heap.truth(arg(0).as_map().has(arg(1)))
            }
            Op::MapRemove => {
                map::note_lookup(meter, arg(1))?;
                arg(0).as_map().remove(arg(1));
                heap.unit()
            }

            Op::FieldGet(number) => arg(0).as_struct().field(number as usize),
            Op::FieldSet(number) => {
                arg(0).as_struct().set_field(number as usize, arg(1));
                heap.unit()
            }
            Op::IsSome => heap.truth(arg(0).as_optional().is_some()),
            Op::Unwrap => arg(0).as_optional().ok_or_else(missing_value)?,
            Op::ExceptionMessage => arg(0).as_exception().message,

            Op::GlobalGet(id) => heap.global(id),
            Op::GlobalSet(id) => {
                heap.set_global(id, arg(0));
                heap.unit()
            }
            Op::Fuel(amount) => {
                meter.charge(amount.into())?;
                meter.pause_if_turn_is_over()?;
                heap.unit()
            }
            Op::Fail(kind) => return Err(Trap::new(kind, string::as_message(arg(0)))),
            _ => unreachable!("`{}` is the engine's part", op.name()),
        })
    }

    /// A conversion from or to an unbounded integer, or from an enum.
    fn convert(&mut self, value: Handle, to: Type) -> Trapped<Val<'_>> {
        let from = self.heap.get(value).ty();
        let bits = self.heap.get(value).word();
        match (from.int(), to.int()) {
            (Some(from), _) => self.heap.new_big(from.number(bits)),
            (None, Some(int)) if from == Type::BIG => {
                let low_bits = big::low_bits(self.heap.get(value).as_big());
                Ok(self.heap.scalar(to, int.wrap(low_bits.into())))
            }
            (None, Some(int)) => Ok(self.heap.scalar(to, int.wrap(bits.into()))),
            (None, None) => Ok(self.heap.get(value)),
        }
    }

    fn new_exception(&mut self, message: Handle) -> Trapped<Val<'_>> {
        let mut frames = Snapshot::new();
        self.heap.stack().snapshot(EXCEPTION_FRAMES, &mut frames);
        self.heap.new_exception(message, &frames)
    }

    fn random(&mut self, bound: Handle) -> Val<'_> {
        let bound = (self.heap.get(bound).word() as i64).max(1);
        let mut generator = fastrand::Rng::with_seed(self.world.random_state);
        let number = generator.u64(..bound as u64);
        self.world.random_state = generator.get_seed();
        self.heap.scalar(Type::I32, number)
    }
}

fn missing_value() -> Trap {
    Trap::new(ErrorKind::NullReference, "a value is needed here, but there is none")
}
