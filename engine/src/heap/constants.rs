//! The objects that exist before a program runs. All of its instances share them, and none
//! writes them.

use dashu_int::IBig;
use fourc_common::ir::{FuncId, Module, Op, Type};
use rustc_hash::FxHashMap;

use super::header::{Header, Kind, Word};
use super::object::Object;
use super::region::Region;
use super::view::{Hasher, big, string};

/// The bytes of a string of one Latin-1 character. These strings come first, in order.
pub(crate) const CHARACTER_SIZE: usize = 32;
/// The empty string follows them.
const EMPTY_STRING: u64 = 256 * CHARACTER_SIZE as u64;

/// What a constant instruction gives.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Constant {
    /// A word that is no address.
    Plain(Word),
    /// The object this many bytes after [`Constants::base`].
    Object { offset: u64 },
}

#[derive(Debug)]
pub(crate) struct Constants {
    region: Region,
    table: FxHashMap<(Op, Type), Constant>,
    /// Strings hash differently in each program, so that no script can plan collisions.
    pub(super) hasher: Hasher,
}

/// The content of one object.
enum Content {
    Text(String),
    Big(IBig),
    Closure,
}

impl Content {
    fn header(&self) -> Header {
        match self {
            Content::Text(text) => string::header_of(text),
            Content::Big(number) => big::header_of(number),
            Content::Closure => Header::new(Kind::Closure, 1, 0),
        }
    }
}

/// The objects, one after another, before there is memory for them.
#[derive(Default)]
struct Plan {
    objects: Vec<Content>,
    size: u64,
}

impl Plan {
    fn add(&mut self, content: Content) -> Constant {
        let offset = self.size;
        self.size += content.header().size();
        self.objects.push(content);
        Constant::Object { offset }
    }

    fn add_text(&mut self, text: &str) -> Constant {
        match text.parse::<char>().map(u8::try_from) {
            Ok(Ok(code)) => Constant::Object { offset: u64::from(code) * CHARACTER_SIZE as u64 },
            _ => self.add(Content::Text(text.to_owned())),
        }
    }

    fn add_number(&mut self, number: IBig) -> Constant {
        match i128::try_from(&number).ok().and_then(big::tag) {
            Some(word) => Constant::Plain(word),
            None => self.add(Content::Big(number)),
        }
    }
}

impl Constants {
    /// Lays out every constant of `module`. Closures get their code from `set_code`.
    pub(crate) fn new(module: &Module) -> Constants {
        let mut plan = Plan::default();
        for code in 0..=u8::MAX {
            plan.add(Content::Text(char::from(code).to_string()));
        }
        assert_eq!(plan.size, EMPTY_STRING);
        plan.add(Content::Text(String::new()));
        let table = plan_instructions(module, &mut plan);

        let region = Region::new(plan.size).expect("constants are no larger than their source");
        let hasher = Hasher::new();
        let mut address = region.start();
        for content in &plan.objects {
            let header = content.header().with(Header::CONSTANT, true);
            // SAFETY: the region is as large as all the objects together, each is filled in for
            // its own header, and no other thread can see them yet.
            unsafe {
                let object = Object::place(address, header);
                match content {
                    Content::Text(text) => string::fill_constant(object, text, &hasher),
                    Content::Big(number) => big::fill(object, number),
                    Content::Closure => {}
                }
            }
            address += header.size();
        }
        Constants { region, table, hasher }
    }

    /// Gives each constant closure the code that its engine calls.
    pub(crate) fn set_code(&mut self, code_of: impl Fn(FuncId) -> Word) {
        for (&(op, _), &constant) in &self.table {
            if let (Op::Function(id), Constant::Object { offset }) = (op, constant) {
                // SAFETY: this is a closure, whose first word is a scalar, and `self` is not shared.
                unsafe { Object(self.base() + offset).set_word(0, code_of(id)) };
            }
        }
    }

    pub(crate) fn base(&self) -> Word {
        self.region.start()
    }

    pub(super) fn contains(&self, address: Word) -> bool {
        self.region.start() <= address && address < self.region.end()
    }

    /// What a constant instruction of the module gives.
    #[inline]
    pub(crate) fn find(&self, op: Op, ty: Type) -> Constant {
        match op {
            Op::Const(bits) if ty != Type::BIG => Constant::Plain(bits),
            Op::Const(bits) if let Some(word) = big::tag((bits as i64).into()) => {
                Constant::Plain(word)
            }
            Op::None => Constant::Plain(0),
            _ => self.table[&(op, ty)],
        }
    }

    pub(super) fn empty_string(&self) -> Word {
        self.base() + EMPTY_STRING
    }

    pub(super) fn character(&self, code: u8) -> Word {
        self.base() + u64::from(code) * CHARACTER_SIZE as u64
    }
}

/// Plans an object for each distinct instruction that needs one.
fn plan_instructions(module: &Module, plan: &mut Plan) -> FxHashMap<(Op, Type), Constant> {
    let mut table = FxHashMap::default();
    for function in &module.functions {
        for inst in function.insts() {
            let Some(result) = inst.result else { continue };
            let ty = function.type_of(result);
            let is_long = |bits: u64| ty == Type::BIG && big::tag((bits as i64).into()).is_none();
            let needs_table = match inst.op {
                Op::Text(_) | Op::Function(_) => true,
                Op::Const(bits) => is_long(bits),
                _ => false,
            };
            if !needs_table {
                continue;
            }
            table.entry((inst.op, ty)).or_insert_with(|| match inst.op {
                Op::Text(id) if ty == Type::STR => plan.add_text(&module[id]),
                Op::Text(id) => plan.add_number(module[id].parse().unwrap_or_default()),
                Op::Const(bits) => plan.add_number((bits as i64).into()),
                _ => plan.add(Content::Closure),
            });
        }
    }
    table
}
