//! How each IR type is represented. Both engines take their roots and offsets from here.

use fourc_common::ir::{Module, Op, Type, TypeKind};
use smallvec::SmallVec;

use super::header::{Header, Kind};

/// log2 of the bytes in a word.
pub(crate) const WORD_SHIFT: usize = 3;

/// What a word of some type stands for.
#[derive(Debug)]
pub(crate) enum Shape {
    /// Itself: a number, a truth value, a character or an enum's member.
    Scalar,
    Big,
    Str,
    Any,
    Exception,
    /// Where the program never pushes or pops, the elements follow the header and cost one load
    /// less. A growable array leads to roomier storage.
    Array {
        element: Type,
        is_growable: bool,
    },
    Map {
        key: Type,
        value: Type,
    },
    Struct(Box<Record>),
    Optional {
        content: Type,
        form: OptionalForm,
    },
    Closure,
}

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
#[derive(Clone, Debug)]
pub(crate) struct Record {
    pub(crate) header: Header,
    pub(crate) fields: SmallVec<[Field; 8]>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Field {
    pub(crate) ty: Type,
    /// The index of its word.
    pub(crate) slot: u32,
}

#[derive(Debug)]
pub(crate) struct Layouts {
    types: Vec<TypeLayout>,
}

#[derive(Debug)]
struct TypeLayout {
    shape: Shape,
    is_reference: bool,
    /// log2 of the bytes that a value takes in an array.
    shift: u8,
}

impl TypeLayout {
    fn scalar(shift: u8) -> TypeLayout {
        TypeLayout { shape: Shape::Scalar, is_reference: false, shift }
    }

    fn reference(shape: Shape) -> TypeLayout {
        TypeLayout { shape, is_reference: true, shift: WORD_SHIFT as u8 }
    }
}

impl Layouts {
    pub(crate) fn new(module: &Module) -> Layouts {
        let is_growable = growable_arrays(module);
        let mut layouts = Layouts { types: Vec::new() };
        for (ty, kind) in module.types.iter() {
            let layout = layouts.lay_out(ty, kind, is_growable[ty.index()]);
            layouts.types.push(layout);
        }
        // A field may be of a later type, so structs are arranged when all types are known.
        for (ty, kind) in module.types.iter() {
            if let TypeKind::Struct(def) = kind {
                let types: Vec<Type> = def.fields.iter().map(|field| field.ty).collect();
                let record = layouts.arrange(Kind::Record, &types);
                layouts.types[ty.index()].shape = Shape::Struct(Box::new(record));
            }
        }
        layouts
    }

    fn lay_out(&self, ty: Type, kind: &TypeKind, is_growable: bool) -> TypeLayout {
        match *kind {
            TypeKind::BuiltIn => built_in(ty),
            TypeKind::Enum(_) => TypeLayout::scalar(2),
            TypeKind::Array(element) => {
                TypeLayout::reference(Shape::Array { element, is_growable })
            }
            TypeKind::Map(key, value) => TypeLayout::reference(Shape::Map { key, value }),
            TypeKind::Closure(..) => TypeLayout::reference(Shape::Closure),
            TypeKind::Struct(_) => {
                let no_fields_yet = self.arrange(Kind::Record, &[]);
                TypeLayout::reference(Shape::Struct(Box::new(no_fields_yet)))
            }
            TypeKind::Optional(content) => {
                let form = self.optional_form(content);
                let layout = TypeLayout::reference(Shape::Optional { content, form });
                TypeLayout { is_reference: form != OptionalForm::Packed, ..layout }
            }
            _ => unreachable!("the engine has no layout for {kind:?}"),
        }
    }

    fn optional_form(&self, content: Type) -> OptionalForm {
        if self.shift(content) < WORD_SHIFT {
            OptionalForm::Packed
        } else if self.can_be_zero(content) {
            OptionalForm::Boxed
        } else {
            OptionalForm::Nullable
        }
    }

    fn arrange(&self, kind: Kind, types: &[Type]) -> Record {
        // The first word of a closure is its code.
        let first_slot = if kind == Kind::Record { 0 } else { 1 };
        let references = types.iter().filter(|&&ty| self.is_reference(ty)).count();
        let mut next_reference = first_slot;
        let mut next_scalar = first_slot + references;
        let mut fields = SmallVec::new();
        for &ty in types {
            let next = if self.is_reference(ty) { &mut next_reference } else { &mut next_scalar };
            fields.push(Field { ty, slot: *next as u32 });
            *next += 1;
        }
        Record { header: Header::new(kind, first_slot + types.len(), references), fields }
    }

    #[inline]
    pub(crate) fn shape(&self, ty: Type) -> &Shape {
        &self.types[ty.index()].shape
    }

    /// Whether the collector must see words of this type.
    #[inline]
    pub(crate) fn is_reference(&self, ty: Type) -> bool {
        self.types[ty.index()].is_reference
    }

    /// Whether the word 0 is a value of this type. If it is not, it marks a vacant place.
    #[inline]
    pub(super) fn can_be_zero(&self, ty: Type) -> bool {
        matches!(self.shape(ty), Shape::Scalar | Shape::Optional { .. })
    }

    /// log2 of the bytes that a value of this type takes in an array.
    #[inline]
    pub(crate) fn shift(&self, ty: Type) -> usize {
        self.types[ty.index()].shift.into()
    }

    /// The type of an optional's content, and how it is held.
    #[inline]
    pub(crate) fn optional(&self, ty: Type) -> (Type, OptionalForm) {
        match *self.shape(ty) {
            Shape::Optional { content, form } => (content, form),
            _ => panic!("{ty:?} is no optional"),
        }
    }

    #[inline]
    pub(crate) fn element(&self, array: Type) -> Type {
        match *self.shape(array) {
            Shape::Array { element, .. } => element,
            _ => panic!("{array:?} is no array"),
        }
    }

    #[inline]
    pub(crate) fn is_growable(&self, array: Type) -> bool {
        matches!(self.shape(array), Shape::Array { is_growable: true, .. })
    }

    #[inline]
    pub(crate) fn record(&self, ty: Type) -> &Record {
        match self.shape(ty) {
            Shape::Struct(record) => record,
            _ => panic!("{ty:?} is no struct"),
        }
    }

    /// A closure with captures of these types.
    pub(crate) fn closure(&self, captures: &[Type], is_adapter: bool) -> Record {
        self.arrange(if is_adapter { Kind::Adapter } else { Kind::Closure }, captures)
    }

    /// The header of the object that holds an array's elements.
    #[inline]
    pub(crate) fn elements_header(&self, element: Type, length: usize) -> Header {
        if self.is_reference(element) {
            Header::new(Kind::References, length, 0)
        } else {
            Header::scalars(length, self.shift(element))
        }
    }

    /// The header of a boxed optional, whose one word is the content.
    pub(crate) fn box_header(&self, content: Type) -> Header {
        Header::new(Kind::Record, 1, self.is_reference(content).into())
    }

    /// The header of an `any`, whose words are the content and the number of its type.
    pub(crate) fn any_header(&self, content: Type) -> Header {
        self.box_header(content).with_length(2)
    }
}

fn built_in(ty: Type) -> TypeLayout {
    match ty {
        Type::UNIT | Type::BOOL | Type::I8 | Type::U8 => TypeLayout::scalar(0),
        Type::I16 | Type::U16 => TypeLayout::scalar(1),
        Type::I32 | Type::U32 | Type::F32 | Type::CHAR => TypeLayout::scalar(2),
        Type::I64 | Type::U64 | Type::F64 => TypeLayout::scalar(3),
        Type::BIG => TypeLayout::reference(Shape::Big),
        Type::STR => TypeLayout::reference(Shape::Str),
        Type::ANY => TypeLayout::reference(Shape::Any),
        Type::EXCEPTION => TypeLayout::reference(Shape::Exception),
        _ => unreachable!("the engine has no layout for {ty:?}"),
    }
}

/// By type, whether some instruction pushes to or pops from an array of it.
fn growable_arrays(module: &Module) -> Vec<bool> {
    let mut is_growable = vec![false; module.types.iter().len()];
    for function in &module.functions {
        for inst in function.insts() {
            if let Op::ArrayPush | Op::ArrayPop = inst.op {
                is_growable[function.type_of(inst.args[0]).index()] = true;
            }
        }
    }
    is_growable
}
