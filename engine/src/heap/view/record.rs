//! The values that are a fixed set of words: structs, closures, exceptions, and the boxes of
//! optionals and of `any`.

use fourc_common::ir::{FuncId, Type};

use super::Val;
use crate::heap::header::{Header, Kind, Word, offset};
use crate::heap::layout::{OptionalForm, Record};
use crate::heap::object::Object;
use crate::heap::{Handle, Handles, Heap, Mutator, Shape};
use crate::trap::Trapped;

#[derive(Clone, Copy)]
pub(crate) struct Struct<'h> {
    heap: &'h Heap,
    object: Object,
    record: &'h Record,
}

#[derive(Clone, Copy)]
pub(crate) struct Closure<'h> {
    heap: &'h Heap,
    object: Object,
}

/// A thrown message, and where it was thrown.
pub(crate) struct Exception<'h> {
    pub(crate) message: Val<'h>,
    /// What [`CallStack::snapshot`](crate::heap::CallStack::snapshot) wrote.
    pub(crate) snapshot: &'h [Word],
}

impl<'h> Val<'h> {
    #[inline]
    pub(crate) fn as_struct(self) -> Struct<'h> {
        let record = self.heap.layouts().record(self.ty);
        // SAFETY: a struct is an object.
        let object = unsafe { Object(self.word).of_kind(&[Kind::Record]) };
        Struct { heap: self.heap, object, record }
    }

    #[inline]
    pub(crate) fn as_closure(self) -> Closure<'h> {
        assert!(matches!(self.shape(), Shape::Closure), "the value is no closure");
        // SAFETY: a closure is an object.
        let object = unsafe { Object(self.word).of_kind(&[Kind::Closure, Kind::Adapter]) };
        Closure { heap: self.heap, object }
    }

    /// What an optional holds.
    #[inline]
    pub(crate) fn as_optional(self) -> Option<Val<'h>> {
        let (content, form) = self.heap.layouts().optional(self.ty);
        if self.word == 0 {
            return None;
        }
        let word = match form {
            OptionalForm::Nullable => self.word,
            // SAFETY: a boxed optional that is not empty is a record of its content.
            OptionalForm::Boxed => unsafe { Object(self.word).of_kind(&[Kind::Record]).word(0) },
            OptionalForm::Packed => match content.int() {
                Some(int) => int.wrap((self.word >> 32).into()),
                None => self.word >> 32,
            },
        };
        Some(Val { heap: self.heap, ty: content, word })
    }

    /// What an `any` holds.
    #[inline]
    pub(crate) fn as_any(self) -> Val<'h> {
        assert!(self.ty == Type::ANY, "the value is no `any`");
        // SAFETY: an `any` is a record of a value and the number of that value's type.
        unsafe {
            let object = Object(self.word).of_kind(&[Kind::Record]);
            self.heap.value(Type::from_index(object.word(1) as usize), object.word(0))
        }
    }

    pub(crate) fn as_exception(self) -> Exception<'h> {
        assert!(self.ty == Type::EXCEPTION, "the value is no exception");
        // SAFETY: an exception is a record of a string and then scalars, and is never written.
        unsafe {
            let object = Object(self.word).of_kind(&[Kind::Record]);
            Exception {
                message: self.heap.value(Type::STR, object.word(0)),
                snapshot: object.slice(offset::word(1), object.header().length() - 1),
            }
        }
    }
}

impl<'h> Struct<'h> {
    #[inline]
    pub(crate) fn field(self, number: usize) -> Val<'h> {
        let field = self.record.fields[number];
        // SAFETY: the struct's layout has a value of that type in that word.
        unsafe { self.heap.occupant(field.ty, self.object.word(field.slot as usize)) }
    }

    #[inline]
    pub(crate) fn set_field(self, number: usize, value: Val<'_>) {
        let field = self.record.fields[number];
        let word = self.heap.admit(value, field.ty);
        // SAFETY: the struct's layout has a value of that type in that word.
        unsafe {
            if self.heap.layouts().is_reference(field.ty) {
                self.heap.space.store(self.object, field.slot as usize, word);
            } else {
                self.object.set_word(field.slot as usize, word);
            }
        }
    }
}

impl<'h> Closure<'h> {
    /// What its engine calls.
    #[inline]
    pub(crate) fn code(self) -> Word {
        // SAFETY: the code is the first word of every closure.
        unsafe { self.object.word(0) }
    }

    /// The object of the closure that this one is, or adapts.
    fn original(self) -> Closure<'h> {
        let mut object = self.object;
        // SAFETY: an adapter's first capture is a closure, and references come first.
        unsafe {
            while object.header().kind() == Kind::Adapter {
                object = Object(object.word(1));
            }
        }
        Closure { object, ..self }
    }

    pub(crate) fn is_same_as(self, other: Closure<'_>) -> bool {
        self.original().object == other.original().object
    }

    /// The function whose name it goes by.
    pub(crate) fn function(self) -> FuncId {
        self.heap.image.closure_functions[&self.original().code()]
    }
}

impl Heap {
    /// The empty optional of type `ty`.
    #[inline]
    pub(crate) fn none(&self, ty: Type) -> Val<'_> {
        assert!(matches!(self.layouts().shape(ty), Shape::Optional { .. }));
        Val { heap: self, ty, word: 0 }
    }

    /// # Safety
    /// `object` must be new, and have the record's header.
    #[inline]
    unsafe fn fill_record(&self, object: Object, record: &Record, values: Handles) {
        for (number, field) in record.fields.iter().enumerate() {
            let word = self.admit(self.get(values.at(number)), field.ty);
            // SAFETY: the word lies in the object, which is new and so needs no barrier.
            unsafe { object.set_word(field.slot as usize, word) };
        }
    }
}

impl Mutator<'_> {
    #[inline]
    pub(crate) fn new_struct(&mut self, ty: Type, fields: Handles) -> Trapped<Val<'_>> {
        let object = self.allocate(self.layouts().record(ty).header)?;
        // SAFETY: the object is new, and gets every field of its type.
        unsafe {
            self.fill_record(object, self.layouts().record(ty), fields);
            Ok(self.value(ty, object.0))
        }
    }

    /// A struct whose fields are all to be set before any is read.
    pub(crate) fn vacant_struct(&mut self, ty: Type) -> Trapped<Handle> {
        let header = self.layouts().record(ty).header;
        let object = self.allocate(header)?;
        // SAFETY: the object is new, and 0 is a word that the collector passes over.
        unsafe {
            object.blank::<Word>(offset::BODY, header.length()).fill(0);
            Ok(self.value(ty, object.0).hold())
        }
    }

    /// # Safety
    /// `code` must be what the engine calls for a function that takes the captures of `record`
    /// and then has the signature `ty`. The first capture of an adapter must be a closure.
    pub(crate) unsafe fn new_closure(
        &mut self,
        ty: Type,
        code: Word,
        record: &Record,
        captures: Handles,
    ) -> Trapped<Val<'_>> {
        let object = self.allocate(record.header)?;
        // SAFETY: the object is new, and gets its code and every capture.
        unsafe {
            object.set_word(0, code);
            self.fill_record(object, record, captures);
            Ok(self.value(ty, object.0))
        }
    }

    /// The optional of type `ty` that holds `content`.
    #[inline]
    pub(crate) fn new_some(&mut self, ty: Type, content: Handle) -> Trapped<Val<'_>> {
        let (content_type, form) = self.layouts().optional(ty);
        let word = match form {
            OptionalForm::Nullable => self.admit(self.get(content), content_type),
            OptionalForm::Packed => self.admit(self.get(content), content_type) << 32 | 1,
            OptionalForm::Boxed => {
                let object = self.allocate(self.layouts().box_header(content_type))?;
                // SAFETY: the box is new, and has one word for the content.
                unsafe { object.set_word(0, self.admit(self.get(content), content_type)) };
                object.0
            }
        };
        Ok(Val { heap: self, ty, word })
    }

    pub(crate) fn new_any(&mut self, content: Handle) -> Trapped<Val<'_>> {
        let content_type = self.get(content).ty();
        let object = self.allocate(self.layouts().any_header(content_type))?;
        // SAFETY: the box is new, and gets both of its words.
        unsafe {
            object.set_word(0, self.get(content).word());
            object.set_word(1, content_type.index() as Word);
            Ok(self.value(Type::ANY, object.0))
        }
    }

    pub(crate) fn new_exception(&mut self, message: Handle, snapshot: &[Word]) -> Trapped<Val<'_>> {
        let object = self.allocate(Header::new(Kind::Record, 1 + snapshot.len(), 1))?;
        // SAFETY: the record is new, and gets all of its words.
        unsafe {
            object.set_word(0, self.admit(self.get(message), Type::STR));
            object.blank(offset::word(1), snapshot.len()).copy_from_slice(snapshot);
            Ok(self.value(Type::EXCEPTION, object.0))
        }
    }
}
