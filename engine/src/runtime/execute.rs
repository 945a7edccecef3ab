//! What each operation means, apart from calls and jumps.
//!
//! The interpreter runs every instruction through here. Native code does the common cases inline
//! and comes here for the rest, failures included, so both give the same errors in the same words.

use fourc_common::ir::{ErrorKind, Function, Inst, Op, Type};

use super::array::{checked_index, integer};
use super::layout::Record;
use super::object::{Header, Kind, Object, Word, offset};
use super::string::{self, Str};
use super::{Runtime, Snapshot, Trap, Trapped, big, trap};

/// How many frames an exception remembers. Throwing stays cheap however deep the stack is.
pub(crate) const EXCEPTION_FRAMES: usize = 64;

/// An instruction with the types that decide what it does. Those it lacks are `unit`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Operation {
    pub(crate) op: Op,
    pub(crate) first: Type,
    pub(crate) second: Type,
    pub(crate) result: Type,
}

impl Operation {
    #[inline]
    pub(crate) fn of(function: &Function, inst: &Inst) -> Operation {
        let type_of = |value: Option<&_>| value.map_or(Type::UNIT, |&it| function.type_of(it));
        let (first, second) = (type_of(inst.args.first()), type_of(inst.args.get(1)));
        Operation { op: inst.op, first, second, result: type_of(inst.result.as_ref()) }
    }
}

impl Runtime<'_> {
    /// Performs an operation. One without a result gives 0.
    #[inline]
    pub(crate) fn execute(&mut self, operation: Operation, args: &mut [Word]) -> Trapped<Word> {
        let Operation { op, first, second, result } = operation;
        let [a, b, c] = [0, 1, 2].map(|index| args.get(index).copied().unwrap_or(0));
        if let Some(outcome) = trap::evaluate(op, first, result, a, b) {
            return outcome;
        }
        let (image, layouts) = (self.image, &self.image.layouts);
        let nothing = |()| 0;
        match op {
            Op::Const(_) | Op::Text(_) | Op::None | Op::Function(_) => {
                Ok(image.constants.word(op, result))
            }
            Op::Eq | Op::Ne => self.equal(first, a, b).map(|is| (is == (op == Op::Eq)).into()),
            Op::Lt | Op::Le | Op::Gt | Op::Ge => {
                let order = match first {
                    Type::STR => self.order_strings(a, b)?,
                    _ => {
                        self.state.meter.note_bytes(8 * big::limb_count(a))?;
                        big::compare(a, b)
                    }
                };
                Ok((op.compare(order as i8, 0) == Some(true)).into())
            }
            Op::Select => Ok(if a != 0 { b } else { c }),
            Op::Convert => match (first.int(), result.int()) {
                (Some(from), _) => self.new_big(from.number(a)),
                (_, Some(to)) => Ok(to.wrap(big::low_bits(a).into())),
                _ => Ok(a),
            },
            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Rem | Op::Pow | Op::Neg => {
                self.big_arithmetic(op, a, b)
            }
            Op::And | Op::Or | Op::Xor | Op::Not | Op::Shl | Op::Shr => {
                self.big_arithmetic(op, a, b)
            }

            Op::Length => Ok(Object(a).length() as Word),
            Op::Concat => self.concat(a, b),
            Op::StrGet => Ok(Str::from(a).code_point(checked_index(a, second, b)?).into()),
            Op::StrSlice => self.slice(a, b as i64, c as i64),
            Op::StrBytes | Op::StrCodePoints => {
                self.afford(8 * Str::from(a).len())?;
                let numbers: Vec<u32> = match op {
                    Op::StrBytes => {
                        String::from_iter(Str::from(a).chars()).bytes().map(u32::from).collect()
                    }
                    _ => Str::from(a).chars().map(u32::from).collect(),
                };
                self.integer_array(result, &numbers)
            }
            Op::Format => self.format(first, a),
            Op::Parse => {
                self.state.meter.note_bytes(8 * Str::from(a).len())?;
                let number = string::parse(a.into(), image.content_type(result));
                number.map_or(Ok(0), |number| self.some(result, number))
            }

            Op::ArrayNew => self.array_of(result, args),
            Op::ArrayFill => self.filled_array(result, integer(first, a), b),
            Op::ArrayGet => Ok(layouts.load_element(
                layouts.storage(first, a),
                result,
                checked_index(a, second, b)?,
            )),
            Op::ArraySet => {
                self.set_element(first, a, checked_index(a, second, b)?, c);
                Ok(0)
            }
            Op::ArrayPush => self.push(first, a, b).map(nothing),
            Op::ArrayPop => self.pop(first, a),

            Op::MapNew => self.new_map(),
            Op::MapGet => self.map_get(second, a, b),
            Op::MapSet => self.map_set(self.entry_types(first), [a, b, c]).map(nothing),
            Op::MapHas => Ok(self.find_entry(second, a, b)?.is_some().into()),
            Op::MapRemove => self.map_remove(second, a, b).map(nothing),
            Op::MapKeys => self.map_keys(result, a),

            Op::StructNew => {
                let fields = layouts.fields(result);
                self.new_record(fields.struct_header(), fields, args)
            }
            Op::FieldGet(field) => {
                Ok(Object(a).get(layouts.fields(first).slots[field as usize] as usize))
            }
            Op::FieldSet(field) => {
                self.store(
                    Object(a),
                    layouts.fields(first).slots[field as usize] as usize,
                    second,
                    b,
                );
                Ok(0)
            }
            // Native code makes its own closures; here the code is just the function's number.
            Op::ClosureNew(id) | Op::ClosureAdapt(id) => {
                let captures = layouts.captures(&image.module[id].params[..args.len()]);
                let closure = self.new_record(captures.closure_header(op), &captures, args)?;
                Object(closure).init(0, id.index() as Word);
                Ok(closure)
            }

            Op::Some => self.some(result, a),
            Op::IsSome => Ok((a != 0).into()),
            Op::Unwrap => image.content(first, a).ok_or_else(|| {
                Trap::new(ErrorKind::NullReference, "a value is needed here, but there is none")
            }),
            Op::AnyNew => self.boxed(first, &mut [a, first.index() as Word]),
            Op::ExceptionNew => self.new_exception(a),
            Op::ExceptionMessage => Ok(Object(a).get(0)),

            Op::GlobalGet(id) => Ok(self.state.globals[id.index()]),
            Op::GlobalSet(id) => {
                self.state.globals[id.index()] = a;
                Ok(0)
            }
            Op::CallImport(id) => self.call_host(id, args),
            Op::Print => self.print(first, a).map(nothing),
            Op::ReadLine => self.read_line(),
            Op::Random => {
                let mut random = fastrand::Rng::with_seed(self.state.random_state);
                let number = random.u64(..(a as i64).max(1) as u64);
                self.state.random_state = random.get_seed();
                Ok(number)
            }
            Op::Fuel(amount) => self.state.meter.charge(amount.into()).map(nothing),
            Op::Fail(kind) => Err(Trap::new(kind, message(a))),
            _ => unreachable!("`{}` transfers control, which is the engine's part", op.name()),
        }
    }

    pub(crate) fn new_record(
        &mut self,
        header: Header,
        record: &Record,
        fields: &mut [Word],
    ) -> Trapped<Word> {
        let slot = |field: usize| record.slots[field] as usize;
        let is_reference = |field| header.references().contains(&slot(field));
        let object = self.allocate_among(header, fields, is_reference)?;
        fields.iter().enumerate().for_each(|(field, &word)| object.init(slot(field), word));
        Ok(object.0)
    }

    /// An exception is its message, followed by a snapshot of the frames.
    fn new_exception(&mut self, message: Word) -> Trapped<Word> {
        let (mut frames, mut keep) = (Snapshot::new(), [message]);
        self.stack.snapshot(EXCEPTION_FRAMES, &mut frames);
        let exception = self.allocate(Header::new(Kind::Record, 1 + frames.len(), 1), &mut keep)?;
        exception.init(0, keep[0]);
        exception.blank(offset::BODY + 8, frames.len()).copy_from_slice(&frames);
        Ok(exception.0)
    }
}

/// The message and the snapshot of an exception.
pub(crate) fn read_exception(exception: Word) -> (String, Snapshot) {
    let exception = Object(exception);
    (message(exception.get(0)), exception.slice(offset::BODY + 8, exception.length() - 1).into())
}

/// A program's string, cut to a length that suits an error message.
fn message(text: Word) -> String {
    const LONGEST: usize = 2000;
    let ellipsis = (Str::from(text).len() > LONGEST).then_some('…');
    Str::from(text).chars().take(LONGEST).chain(ellipsis).collect()
}
