//! How each IR type is represented. Both engines take their roots and offsets from here.

use fourc_common::ir::{Module, Op, Type, TypeKind};

use super::object::{Header, Kind};

/// How an optional is held in a word. The empty one is always 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OptionalForm {
    /// The content is a reference that is never 0, and stands for itself.
    Nullable,
    /// The content fits in the upper 32 bits, and the lowest bit is set.
    Packed,
    /// The content lies in a record of its own.
    Boxed,
}

/// Where the fields of a struct or the captures of a closure lie: references first.
#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    /// By field, the index of its word.
    pub(crate) slots: smallvec::SmallVec<[u32; 8]>,
    references: usize,
}

impl Record {
    pub(crate) fn struct_header(&self) -> Header {
        Header::new(Kind::Record, self.slots.len(), self.references)
    }

    pub(crate) fn closure_header(&self, op: Op) -> Header {
        let kind = if matches!(op, Op::ClosureAdapt(_)) { Kind::Adapter } else { Kind::Closure };
        Header::new(kind, 1 + self.slots.len(), self.references)
    }
}

#[derive(Debug)]
pub(crate) struct Layouts {
    types: Vec<TypeLayout>,
}

#[derive(Debug, Default)]
struct TypeLayout {
    is_reference: bool,
    /// log2 of the bytes that a value takes in an array.
    shift: usize,
    optional: Option<OptionalForm>,
    is_growable: bool,
    record: Record,
}

impl Layouts {
    pub(crate) fn new(module: &Module) -> Layouts {
        let mut layouts = Layouts { types: Vec::new() };
        for (ty, kind) in module.types.iter() {
            let (is_reference, shift, optional) = match (ty, kind) {
                (_, TypeKind::Optional(content)) => match &layouts.types[content.index()] {
                    TypeLayout { shift: ..3, .. } => (false, 3, Some(OptionalForm::Packed)),
                    TypeLayout { is_reference: true, optional: None, .. } => {
                        (true, 3, Some(OptionalForm::Nullable))
                    }
                    _ => (true, 3, Some(OptionalForm::Boxed)),
                },
                (Type::UNIT | Type::BOOL | Type::I8 | Type::U8, _) => (false, 0, None),
                (Type::I16 | Type::U16, _) => (false, 1, None),
                (Type::I32 | Type::U32 | Type::F32 | Type::CHAR, _) | (_, TypeKind::Enum(_)) => {
                    (false, 2, None)
                }
                (Type::I64 | Type::U64 | Type::F64, _) => (false, 3, None),
                _ => (true, 3, None),
            };
            layouts.types.push(TypeLayout { is_reference, shift, optional, ..Default::default() });
        }
        for (ty, _) in module.types.iter() {
            let fields = module.types.fields(ty).unwrap_or_default();
            layouts.types[ty.index()].record = layouts.arrange(fields.iter().map(|f| f.ty), 0);
        }
        for function in &module.functions {
            for inst in function.insts().filter(|it| matches!(it.op, Op::ArrayPush | Op::ArrayPop))
            {
                layouts.types[function.type_of(inst.args[0]).index()].is_growable = true;
            }
        }
        layouts
    }

    fn arrange(&self, fields: impl Iterator<Item = Type> + Clone, first: u32) -> Record {
        let references = fields.clone().filter(|&ty| self.is_reference(ty)).count();
        let mut next = [first + references as u32, first];
        let slots = fields.map(|ty| {
            let next = &mut next[usize::from(self.is_reference(ty))];
            std::mem::replace(next, *next + 1)
        });
        Record { slots: slots.collect(), references }
    }

    /// Whether the collector must see words of this type.
    pub(crate) fn is_reference(&self, ty: Type) -> bool {
        self.types[ty.index()].is_reference
    }

    /// log2 of the bytes that a value of this type takes in an array.
    pub(crate) fn shift(&self, ty: Type) -> usize {
        self.types[ty.index()].shift
    }

    pub(crate) fn optional(&self, ty: Type) -> OptionalForm {
        self.types[ty.index()].optional.expect("the verifier saw an optional")
    }

    /// Whether arrays of this type are a handle to their elements. Where the program never pushes
    /// or pops, the elements follow the header and cost one load less.
    pub(crate) fn is_growable(&self, array: Type) -> bool {
        self.types[array.index()].is_growable
    }

    pub(crate) fn fields(&self, ty: Type) -> &Record {
        &self.types[ty.index()].record
    }

    /// The captures of a closure, which follow its code.
    pub(crate) fn captures(&self, types: &[Type]) -> Record {
        self.arrange(types.iter().copied(), 1)
    }

    pub(crate) fn elements_header(&self, element: Type, length: usize) -> Header {
        match self.is_reference(element) {
            true => Header::new(Kind::References, length, 0),
            false => Header::new(Kind::Scalars, length, self.shift(element)),
        }
    }

    /// A boxed optional has one word; an `any` has two, the second being the content's type.
    pub(crate) fn box_header(&self, content: Type, words: usize) -> Header {
        Header::new(Kind::Record, words, self.is_reference(content).into())
    }
}
