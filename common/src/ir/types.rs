//! The types of the IR. They are interned, so two types are equal when their ids are.

use rustc_hash::FxHashMap;

use super::index_type;

index_type! {
    /// A type in a module's [`Types`]. The constants are valid in every module.
    Type
}

/// The width and signedness of a machine integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct IntType {
    bits: u32,
    signed: bool,
}

impl IntType {
    /// 8, 16, 32 or 64.
    #[inline]
    pub fn bits(self) -> u32 {
        self.bits
    }

    /// Whether it holds negative numbers.
    #[inline]
    pub fn is_signed(self) -> bool {
        self.signed
    }

    /// The smallest value.
    #[inline]
    pub fn min(self) -> i128 {
        if self.signed { -(1 << (self.bits - 1)) } else { 0 }
    }

    /// The largest value.
    #[inline]
    pub fn max(self) -> i128 {
        (1 << (self.bits - u32::from(self.signed))) - 1
    }

    /// Whether `number` lies in the range.
    #[inline]
    pub fn holds(self, number: i128) -> bool {
        self.min() <= number && number <= self.max()
    }

    /// Wraps `number` into the range, and gives its bits extended to 64 by the signedness.
    #[inline]
    pub fn wrap(self, number: i128) -> u64 {
        // Shifting up drops the bits that do not fit, and shifting down again extends the rest.
        let unused = 64 - self.bits;
        let top = (number as u64) << unused;
        if self.signed { ((top as i64) >> unused) as u64 } else { top >> unused }
    }

    /// The number that [`wrap`](Self::wrap) gave these bits for.
    #[inline]
    pub fn number(self, bits: u64) -> i128 {
        if self.signed { i128::from(bits as i64) } else { i128::from(bits) }
    }
}

impl Type {
    /// The type with one value: the result of a function that returns nothing.
    pub const UNIT: Type = Type(0);
    /// `true` or `false`.
    pub const BOOL: Type = Type(1);
    /// A signed 8-bit integer.
    pub const I8: Type = Type(2);
    /// A signed 16-bit integer.
    pub const I16: Type = Type(3);
    /// A signed 32-bit integer. Lengths have this type.
    pub const I32: Type = Type(4);
    /// A signed 64-bit integer.
    pub const I64: Type = Type(5);
    /// An unsigned 8-bit integer.
    pub const U8: Type = Type(6);
    /// An unsigned 16-bit integer.
    pub const U16: Type = Type(7);
    /// An unsigned 32-bit integer.
    pub const U32: Type = Type(8);
    /// An unsigned 64-bit integer.
    pub const U64: Type = Type(9);
    /// An unbounded integer.
    pub const BIG: Type = Type(10);
    /// IEEE 754 binary32.
    pub const F32: Type = Type(11);
    /// IEEE 754 binary64.
    pub const F64: Type = Type(12);
    /// A Unicode scalar value.
    pub const CHAR: Type = Type(13);
    /// An immutable sequence of code points.
    pub const STR: Type = Type(14);
    /// A value of any type, together with that type.
    pub const ANY: Type = Type(15);
    /// A thrown message, together with where it was thrown.
    pub const EXCEPTION: Type = Type(16);

    /// The machine integer type of that width (8, 16, 32 or 64) and signedness.
    pub fn integer(bits: u32, signed: bool) -> Option<Type> {
        let step = [8, 16, 32, 64].iter().position(|&known| known == bits)? as u32;
        let narrowest = if signed { Type::I8 } else { Type::U8 };
        Some(Type(narrowest.0 + step))
    }

    /// The width and signedness, if this is a machine integer.
    #[inline]
    pub fn int(self) -> Option<IntType> {
        // The four signed types have ids in a row, from narrow to wide, and then the four unsigned.
        let step = self.0.wrapping_sub(Type::I8.0);
        if step >= 8 {
            return None;
        }
        Some(IntType { bits: 8 << (step % 4), signed: step < 4 })
    }

    /// Whether this is a machine integer or the unbounded one.
    pub fn is_integer(self) -> bool {
        self.int().is_some() || self == Type::BIG
    }

    /// Whether this is `f32` or `f64`.
    #[inline]
    pub fn is_float(self) -> bool {
        self == Type::F32 || self == Type::F64
    }
}

/// The names of the built-in types, in the order of their ids.
pub(super) const BUILT_IN: [&str; 17] = [
    "unit",
    "bool",
    "i8",
    "i16",
    "i32",
    "i64",
    "u8",
    "u16",
    "u32",
    "u64",
    "big",
    "f32",
    "f64",
    "char",
    "str",
    "any",
    "exception",
];

/// What a [`Type`] is made of.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TypeKind {
    /// One of the constants of [`Type`].
    BuiltIn,
    /// A mutable sequence that can grow.
    Array(Type),
    /// A mutable map from keys to values that keeps the order of insertion.
    Map(Type, Type),
    /// A value, or none.
    Optional(Type),
    /// A function value: its parameters and its result.
    Closure(Vec<Type>, Type),
    /// A mutable record.
    Struct(StructDef),
    /// One of a list of names.
    Enum(EnumDef),
}

/// The definition of a struct type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct StructDef {
    /// Unique among the module's structs and enums; see [`shown_name`](super::shown_name).
    pub name: String,
    /// The fields, in order.
    pub fields: Vec<Field>,
    /// Whether a value is written as the bare name, without its fields.
    pub opaque: bool,
}

/// One field of a struct.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Field {
    /// Unique within the struct.
    pub name: String,
    /// What it holds.
    pub ty: Type,
}

/// The definition of an enum type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct EnumDef {
    /// Unique among the module's structs and enums; see [`shown_name`](super::shown_name).
    pub name: String,
    /// How each member is written, numbered from 0.
    pub members: Vec<String>,
}

/// The types of one module.
#[derive(Clone, Debug)]
pub struct Types {
    kinds: Vec<TypeKind>,
    interned: FxHashMap<TypeKind, Type>,
    names: super::module::UniqueNames,
}

const HANDLE_FIELD: &str = "host handle";

impl Default for Types {
    fn default() -> Self {
        let kinds = vec![TypeKind::BuiltIn; BUILT_IN.len()];
        Types { kinds, interned: FxHashMap::default(), names: Default::default() }
    }
}

impl Types {
    /// What `ty` is made of.
    pub fn kind(&self, ty: Type) -> &TypeKind {
        &self.kinds[ty.index()]
    }

    /// Every type. The parts of an array, map, optional or closure come before it.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Type, &TypeKind)> {
        self.kinds.iter().enumerate().map(|(index, kind)| (Type::from_index(index), kind))
    }

    /// `[element]`.
    pub fn array(&mut self, element: Type) -> Type {
        self.intern(TypeKind::Array(element))
    }

    /// `{key: value}`. A key is a machine integer, `bool`, `char`, `str` or an enum.
    pub fn map(&mut self, key: Type, value: Type) -> Type {
        self.intern(TypeKind::Map(key, value))
    }

    /// `content?`. An optional of an optional is a type of its own.
    pub fn optional(&mut self, content: Type) -> Type {
        self.intern(TypeKind::Optional(content))
    }

    /// `fn(params) -> result`.
    pub fn closure(&mut self, params: &[Type], result: Type) -> Type {
        self.intern(TypeKind::Closure(params.to_vec(), result))
    }

    /// A new struct type without fields; add them afterwards, so that they can refer to it.
    pub fn declare_struct(&mut self, name: &str) -> Type {
        let name = self.names.claim(name);
        self.push(TypeKind::Struct(StructDef { name, fields: Vec::new(), opaque: false }))
    }

    /// Adds a field to a struct type and gives its number.
    ///
    /// # Panics
    /// If `owner` is no struct.
    pub fn add_field(&mut self, owner: Type, name: &str, ty: Type) -> u32 {
        let fields = &mut self.struct_mut(owner).fields;
        fields.push(Field { name: name.to_owned(), ty });
        fields.len() as u32 - 1
    }

    /// Has values of a struct type written as its bare name.
    ///
    /// # Panics
    /// If `owner` is no struct.
    pub fn make_opaque(&mut self, owner: Type) {
        self.struct_mut(owner).opaque = true;
    }

    /// A new type for one kind of the host's objects. It is an opaque struct, whose one field has a
    /// name that no language can spell. Only the engine makes values of it that the host accepts.
    pub fn declare_host_object(&mut self, name: &str) -> Type {
        let ty = self.declare_struct(name);
        self.add_field(ty, HANDLE_FIELD, Type::U32);
        self.make_opaque(ty);
        ty
    }

    /// The host's name for a type, if it is one of [its objects](Self::declare_host_object).
    #[inline]
    pub fn host_object(&self, ty: Type) -> Option<&str> {
        let TypeKind::Struct(StructDef { name, fields, opaque: true }) = self.kind(ty) else {
            return None;
        };
        match &fields[..] {
            [only] if only.ty == Type::U32 && only.name == HANDLE_FIELD => {
                Some(super::shown_name(name))
            }
            _ => None,
        }
    }

    /// A new enum type without members. It needs at least one before it is verified.
    pub fn declare_enum(&mut self, name: &str) -> Type {
        let name = self.names.claim(name);
        self.push(TypeKind::Enum(EnumDef { name, members: Vec::new() }))
    }

    /// Adds a member to an enum type and gives its number.
    ///
    /// # Panics
    /// If `owner` is no enum.
    pub fn add_member(&mut self, owner: Type, name: &str) -> u32 {
        let TypeKind::Enum(def) = &mut self.kinds[owner.index()] else { panic!("not an enum") };
        def.members.push(name.to_owned());
        def.members.len() as u32 - 1
    }

    /// The element type, if `ty` is an array.
    pub fn element(&self, ty: Type) -> Option<Type> {
        if let TypeKind::Array(element) = self.kind(ty) { Some(*element) } else { None }
    }

    /// The key and value types, if `ty` is a map.
    pub fn entry(&self, ty: Type) -> Option<(Type, Type)> {
        if let TypeKind::Map(key, value) = self.kind(ty) { Some((*key, *value)) } else { None }
    }

    /// The type of the content, if `ty` is an optional.
    pub fn content(&self, ty: Type) -> Option<Type> {
        if let TypeKind::Optional(content) = self.kind(ty) { Some(*content) } else { None }
    }

    /// The parameters and result, if `ty` is a closure.
    pub fn signature(&self, ty: Type) -> Option<(&[Type], Type)> {
        let TypeKind::Closure(params, result) = self.kind(ty) else { return None };
        Some((params, *result))
    }

    /// The fields, if `ty` is a struct.
    pub fn fields(&self, ty: Type) -> Option<&[Field]> {
        if let TypeKind::Struct(def) = self.kind(ty) { Some(&def.fields) } else { None }
    }

    /// The members, if `ty` is an enum.
    pub fn members(&self, ty: Type) -> Option<&[String]> {
        if let TypeKind::Enum(def) = self.kind(ty) { Some(&def.members) } else { None }
    }

    /// Whether `ty` has a value to start from: zero, false, empty, none, or an enum's first.
    pub fn has_zero(&self, ty: Type) -> bool {
        let is_object = matches!(self.kind(ty), TypeKind::Struct(_) | TypeKind::Closure(..));
        !is_object && ty != Type::ANY && ty != Type::EXCEPTION
    }

    /// The type as the IR's text form spells it.
    pub fn spell(&self, ty: Type) -> String {
        let mut text = String::new();
        self.spell_into(ty, &mut text);
        text
    }

    fn spell_into(&self, ty: Type, text: &mut String) {
        match self.kind(ty) {
            TypeKind::BuiltIn => text.push_str(BUILT_IN[ty.index()]),
            TypeKind::Array(element) => self.spell_between("[", *element, "]", text),
            TypeKind::Map(key, value) => {
                self.spell_between("{", *key, ": ", text);
                self.spell_between("", *value, "}", text);
            }
            // Without parentheses, the `?` would belong to the closure's result.
            TypeKind::Optional(content) if self.signature(*content).is_some() => {
                self.spell_between("(", *content, ")?", text);
            }
            TypeKind::Optional(content) => self.spell_between("", *content, "?", text),
            TypeKind::Closure(params, result) => {
                text.push_str("fn(");
                for (index, param) in params.iter().enumerate() {
                    let comma = if index == 0 { "" } else { ", " };
                    self.spell_between(comma, *param, "", text);
                }
                self.spell_between(") -> ", *result, "", text);
            }
            TypeKind::Struct(StructDef { name, .. }) | TypeKind::Enum(EnumDef { name, .. }) => {
                text.push('%');
                text.push_str(&super::module::quote_unless_plain(name));
            }
        }
    }

    fn spell_between(&self, before: &str, ty: Type, after: &str, text: &mut String) {
        text.push_str(before);
        crate::recurse(|| self.spell_into(ty, text));
        text.push_str(after);
    }

    fn struct_mut(&mut self, ty: Type) -> &mut StructDef {
        let TypeKind::Struct(def) = &mut self.kinds[ty.index()] else { panic!("not a struct") };
        def
    }

    fn intern(&mut self, kind: TypeKind) -> Type {
        if let Some(&known) = self.interned.get(&kind) {
            return known;
        }
        let ty = self.push(kind.clone());
        self.interned.insert(kind, ty);
        ty
    }

    fn push(&mut self, kind: TypeKind) -> Type {
        self.kinds.push(kind);
        Type::from_index(self.kinds.len() - 1)
    }
}
