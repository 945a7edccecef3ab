//! The objects that exist before a program runs. All of its instances share them.

use fourc_common::ir::{Module, Op, Type};
use rustc_hash::FxHashMap;

use super::object::{Header, Kind, Object, Word, offset};
use super::region::Region;
use super::{big, string};

/// The bytes of a string of one Latin-1 character. These strings come first, in order.
pub(crate) const CHARACTER_SIZE: usize = 24;
const EMPTY_STRING: usize = 256 * CHARACTER_SIZE;

#[derive(Debug)]
pub(crate) struct Constants {
    region: Region,
    offsets: FxHashMap<(Op, Type), usize>,
    /// Strings hash differently in each program, so that no script can plan collisions.
    pub(crate) hasher: string::Hasher,
}

/// The content of one constant.
enum Content<'a> {
    Text(&'a str),
    Big(dashu_int::IBig),
    Closure,
}

impl Constants {
    /// Lays out every constant of `module`. Closures get their code from `set_code`.
    pub(crate) fn new(module: &Module) -> Constants {
        let (mut offsets, mut planned) = (FxHashMap::default(), Vec::new());
        let mut size = EMPTY_STRING + CHARACTER_SIZE;
        for function in &module.functions {
            for inst in function.insts() {
                let Some(ty) = inst.result.map(|result| function.type_of(result)) else { continue };
                if offsets.contains_key(&(inst.op, ty)) {
                    continue;
                }
                let content = match (inst.op, ty) {
                    (Op::Text(id), Type::STR) => Content::Text(&module[id]),
                    (Op::Text(id), _) => Content::Big(module[id].parse().unwrap_or_default()),
                    (Op::Const(bits), Type::BIG) if big::small((bits as i64).into()).is_none() => {
                        Content::Big((bits as i64).into())
                    }
                    (Op::Function(_), _) => Content::Closure,
                    _ => continue,
                };
                let header = match &content {
                    Content::Text(text) => string::header_of(text),
                    Content::Big(number) => big::header_of(number),
                    Content::Closure => Header::new(Kind::Closure, 1, 0),
                };
                offsets.insert((inst.op, ty), size);
                planned.push((size, header, content));
                size += header.size();
            }
        }
        let region = Region::new(size).expect("constants are no larger than their source");
        let constants = Constants { region, offsets, hasher: string::Hasher::new() };
        for code in 0..=u8::MAX {
            let text = char::from(code).to_string();
            let at = usize::from(code) * CHARACTER_SIZE;
            constants.place(at, string::header_of(&text), &Content::Text(&text));
        }
        constants.place(EMPTY_STRING, string::header_of(""), &Content::Text(""));
        planned.iter().for_each(|(at, header, content)| constants.place(*at, *header, content));
        constants
    }

    fn place(&self, at: usize, header: Header, content: &Content<'_>) {
        let object = Object(self.base() + at as Word);
        object.set_header(header.with(Header::CONSTANT, true));
        match content {
            Content::Text(text) => {
                string::fill(object, text);
                object.write(offset::HASH, self.hasher.compute(string::Str(object)));
            }
            Content::Big(number) => big::fill(object, number),
            Content::Closure => {}
        }
    }

    /// Gives each constant closure the code that its engine calls.
    pub(crate) fn set_code(&mut self, code_of: impl Fn(fourc_common::ir::FuncId) -> Word) {
        for (&(op, _), &at) in &self.offsets {
            if let Op::Function(id) = op {
                Object(self.base() + at as Word).init(0, code_of(id));
            }
        }
    }

    pub(crate) fn base(&self) -> Word {
        self.region.start
    }

    /// What a constant instruction gives: an offset from the base, or else the word itself.
    pub(crate) fn find(&self, op: Op, ty: Type) -> Result<usize, Word> {
        match (op, ty) {
            (Op::Const(bits), Type::BIG) => match big::small((bits as i64).into()) {
                Some(small) => Err(small),
                None => Ok(self.offsets[&(op, ty)]),
            },
            (Op::Const(bits), _) => Err(bits),
            (Op::Text(_), Type::BIG) => {
                let at = self.offsets[&(op, ty)];
                big::shrunk(Object(self.base() + at as Word)).map_or(Ok(at), Err)
            }
            (Op::None, _) => Err(0),
            _ => Ok(self.offsets[&(op, ty)]),
        }
    }

    pub(crate) fn word(&self, op: Op, ty: Type) -> Word {
        self.find(op, ty).map_or_else(|word| word, |at| self.base() + at as Word)
    }

    pub(crate) fn empty_string(&self) -> Word {
        self.base() + EMPTY_STRING as Word
    }

    pub(crate) fn character(&self, code: u8) -> Word {
        self.base() + (usize::from(code) * CHARACTER_SIZE) as Word
    }
}
