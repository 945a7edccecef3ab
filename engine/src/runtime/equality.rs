//! Equality of values of any type, and the optionals and `any` boxes that it looks through.

use fourc_common::ir::{Type, scalar};

use super::layout::OptionalForm;
use super::object::{Kind, Object, Word};
use super::{Image, Runtime, Trapped, big};

/// The closure that `closure` is, or adapts.
pub(crate) fn original(mut closure: Word) -> Word {
    while Object(closure).header().kind() == Kind::Adapter {
        closure = Object(closure).get(1);
    }
    closure
}

/// The type and value inside an `any`.
pub(crate) fn unbox(any: Word) -> (Type, Word) {
    (Type::from_index(Object(any).get(1) as usize), Object(any).get(0))
}

impl Image {
    pub(crate) fn content_type(&self, optional: Type) -> Type {
        self.module.types.content(optional).expect("the verifier saw an optional")
    }

    /// What an optional holds.
    pub(crate) fn content(&self, ty: Type, optional: Word) -> Option<Word> {
        (optional != 0).then(|| match self.layouts.optional(ty) {
            OptionalForm::Nullable => optional,
            OptionalForm::Boxed => Object(optional).get(0),
            OptionalForm::Packed => {
                let bits = optional >> 32;
                self.content_type(ty).int().map_or(bits, |int| int.wrap(bits.into()))
            }
        })
    }
}

impl Runtime<'_> {
    /// The optional of type `ty` that holds `content`.
    pub(crate) fn some(&mut self, ty: Type, content: Word) -> Trapped<Word> {
        match self.image.layouts.optional(ty) {
            OptionalForm::Nullable => Ok(content),
            OptionalForm::Packed => Ok(content << 32 | 1),
            OptionalForm::Boxed => self.boxed(self.image.content_type(ty), &mut [content]),
        }
    }

    /// A record of a value of type `ty`, and of any scalars after it.
    pub(crate) fn boxed(&mut self, ty: Type, words: &mut [Word]) -> Trapped<Word> {
        let header = self.image.layouts.box_header(ty, words.len());
        let record = self.allocate_among(header, words, |at| header.references().contains(&at))?;
        words.iter().enumerate().for_each(|(at, &word)| record.init(at, word));
        Ok(record.0)
    }

    pub(crate) fn equal(&mut self, mut ty: Type, mut a: Word, mut b: Word) -> Trapped<bool> {
        let (image, types) = (self.image, &self.image.module.types);
        // An `any` can hold an optional that holds an `any`, to any depth.
        loop {
            self.state.meter.note_bytes(64)?;
            match ty {
                Type::STR => return self.equal_strings(a, b),
                Type::BIG => {
                    self.state.meter.note_bytes(8 * big::limb_count(a))?;
                    return Ok(big::compare(a, b).is_eq());
                }
                Type::F32 | Type::F64 => {
                    return Ok(scalar::read_float(ty, a) == scalar::read_float(ty, b));
                }
                Type::ANY => {
                    let ((left_type, left), (right_type, right)) = (unbox(a), unbox(b));
                    let is_closure = |ty| types.signature(ty).is_some();
                    if left_type != right_type && !(is_closure(left_type) && is_closure(right_type))
                    {
                        return Ok(false);
                    }
                    (ty, a, b) = (left_type, left, right);
                }
                _ if types.signature(ty).is_some() => return Ok(original(a) == original(b)),
                _ if types.content(ty).is_none() => return Ok(a == b),
                _ => match (image.content(ty, a), image.content(ty, b)) {
                    (Some(left), Some(right)) => (ty, a, b) = (image.content_type(ty), left, right),
                    _ => return Ok(a == b),
                },
            }
        }
    }
}
