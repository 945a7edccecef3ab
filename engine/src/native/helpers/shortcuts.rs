//! The common cases of the helpers that can neither fail nor collect, and so need no frames and no
//! handles. Each gives `None` where the runtime must take over.

use fourc_common::ir::{ImportId, Type};

use super::{Helper, entry_word, outlook_in, type_in, words_at};
use crate::heap::bare::{OptionalForm, pack};
use crate::heap::{Heap, Map, Short, Val, Word};
use crate::native::Context;
use crate::runtime::State;
use crate::runtime::format::short_integer;
use crate::runtime::host::Quick;
use crate::runtime::string::parse_number;

/// Work on a string of at most this length is too short to need a look at the deadline.
const LONGEST_UNTIMED: usize = 256;

/// # Safety
/// The words must be as [`Helper`] describes them.
#[inline(always)]
pub(super) unsafe fn shortcut(helper: Helper, heap: &Heap, [a, b, c]: [Word; 3]) -> Option<Word> {
    // SAFETY: each word is taken for what the caller says that it is.
    let value = |ty, word| unsafe { heap.value(ty, word) };
    let string = |word| value(Type::STR, word);
    let untimed = |word| Some(string(word)).filter(|it| it.as_str().len() <= LONGEST_UNTIMED);
    let map = || value(type_in(c), a).as_map();
    Some(match helper {
        Helper::Concat => heap.try_concat(string(a), string(b), outlook_in(c))?.word(),
        Helper::AppendCharacter => {
            let character = heap.character(u8::try_from(b).ok()?);
            heap.try_concat(string(a), character, outlook_in(c))?.word()
        }
        Helper::AppendInteger => {
            heap.try_append(string(a), Short::of_integer(b as i64)?, outlook_in(c))?.word()
        }
        Helper::Slice => {
            // As a word, a negative index is huge.
            if b > c || c > string(a).as_str().len() as Word {
                return None;
            }
            heap.try_substring(string(a), b as usize..c as usize)?.word()
        }
        Helper::Format => {
            let digits = Short::of_integer(short_integer(value(type_in(b), a))?)?;
            heap.try_new_short(digits)?.word()
        }
        Helper::Parse => {
            let (ty, OptionalForm::Packed) = heap.image().layouts.optional(type_in(b)) else {
                return None;
            };
            parse_number(untimed(a)?.as_str(), ty).map_or(0, pack)
        }
        Helper::FindString => entry_word(map().find(untimed(b)?)),
        Helper::FindScalar | Helper::Remove | Helper::AddKey => {
            // Each branch is compiled knowing which kind of key it has.
            match map().key_type() {
                Type::STR => on_key(helper, map(), untimed(b)?)?,
                ty => on_key(helper, map(), value(ty, b))?,
            }
        }
        Helper::EqualStrings => untimed(a)?.as_str().equals(string(b).as_str()).into(),
        Helper::OrderStrings => untimed(a)?.as_str().compare(string(b).as_str()) as Word,
        _ => return None,
    })
}

#[inline(always)]
fn on_key(helper: Helper, map: Map<'_>, key: Val<'_>) -> Option<Word> {
    match helper {
        Helper::AddKey => Some(map.try_add_key(key)? as Word),
        Helper::Remove => {
            map.remove(key);
            Some(0)
        }
        _ => Some(entry_word(map.find(key))),
    }
}

/// # Safety
/// The words must be those of [`Helper::CallHost`], from generated code.
#[inline(always)]
pub(super) unsafe fn call_host(
    context: &mut Context,
    [address, count, import]: [Word; 3],
) -> Quick {
    let State { heap, meter, world } = &mut context.state;
    let id = ImportId::from_index(import as usize);
    // SAFETY: the caller's promise.
    let words = unsafe { words_at(address, count) };
    let typed = heap.image().module[id].params.iter().zip(words);
    // SAFETY: each word is a value of its parameter's type.
    let args = typed.map(|(&ty, &word)| unsafe { heap.value(ty, word) });
    world.hosts.call_quickly(heap, meter, id, args)
}
