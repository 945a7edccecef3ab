//! A [`HostApi`] as a file. docs/host-description.md defines the format.
//!
//! A named type is defined once, and must be defined before it is mentioned. So a file cannot hold a
//! cycle, and reading it takes one pass.

use std::fmt;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::{
    Definition, HostApi, HostConstant, HostFunction, HostMember, Literal, MemberKind, Part, Shape,
};
use crate::diagnostic::quote;

const FORMAT: &str = "fourc-host";
const VERSION: u64 = 1;
const MOST_BYTES: usize = 8 << 20;
const MOST_TYPES: usize = 2000;
/// How deeply a type may nest, counting through the fields of structs.
const DEEPEST: usize = 32;

/// Why a text is no description of a host.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DescriptionError(String);

impl fmt::Display for DescriptionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for DescriptionError {}

impl HostApi {
    /// The description as indented JSON, docs included.
    ///
    /// ```
    /// use fourc_common::frontend::{HostApi, HostFunction, Shape};
    ///
    /// let mut api = HostApi::default();
    /// api.functions.push(HostFunction::new("isOpen", vec![Shape::String], Shape::Bool));
    /// assert_eq!(HostApi::from_json(&api.to_json()), Ok(api));
    /// ```
    pub fn to_json(&self) -> String {
        let file = Writer::default().file(self);
        serde_json::to_string_pretty(&file).expect("it is made of strings and lists") + "\n"
    }

    /// Reads what [`to_json`](Self::to_json) wrote.
    ///
    /// # Errors
    /// If the text is not in that format, is of a later version, or is past one of its limits.
    pub fn from_json(text: &str) -> Result<HostApi, DescriptionError> {
        read(text).map_err(DescriptionError)
    }
}

/// What every version starts with.
#[derive(Deserialize)]
#[serde(expecting = "an object with a `format` and a `version`")]
struct Header {
    format: String,
    version: u64,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    format: String,
    version: u64,
    #[serde(default)]
    types: Vec<NamedType>,
    #[serde(default)]
    functions: Vec<Function>,
    #[serde(default)]
    members: Vec<Function>,
    #[serde(default)]
    constants: Vec<Constant>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct NamedType {
    name: String,
    kind: TypeKind,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    doc: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    fields: Vec<Field>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    members: Vec<EnumMember>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum TypeKind {
    Object,
    Struct,
    Enum,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Field {
    name: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    doc: String,
    #[serde(rename = "type")]
    ty: Type,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct EnumMember {
    name: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    doc: String,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Function {
    name: String,
    /// Only a member has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    kind: Option<Kind>,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    doc: String,
    parameters: Vec<Type>,
    result: Type,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    throws: bool,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Method,
    Getter,
    Setter,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Constant {
    name: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    doc: String,
    #[serde(rename = "type")]
    ty: Type,
    /// Always text, since JSON's numbers hold neither 128 bits nor an infinity.
    value: String,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
enum Type {
    Optional(Box<Type>),
    Array(Box<Type>),
    Map(Box<Type>, Box<Type>),
    Function {
        parameters: Vec<Type>,
        result: Box<Type>,
    },
    Named(String),
    /// A type without parts, as the IR spells it.
    #[serde(untagged)]
    Plain(String),
}

fn plain_shape(name: &str) -> Option<Shape> {
    let mut shapes = vec![Shape::Unit, Shape::Bool, Shape::Char, Shape::String, Shape::Big];
    shapes.extend([Shape::Float { bits: 32 }, Shape::Float { bits: 64 }]);
    for bits in [8, 16, 32, 64, 128] {
        shapes.extend([Shape::Int { bits, signed: true }, Shape::Int { bits, signed: false }]);
    }
    shapes.into_iter().find(|shape| shape.to_string() == name)
}

/// Defines each named type when it is first mentioned.
#[derive(Default)]
struct Writer {
    types: Vec<NamedType>,
    defined: FxHashSet<String>,
}

impl Writer {
    fn file(mut self, api: &HostApi) -> File {
        for shape in &api.types {
            self.ty(shape);
        }
        let functions = api.functions.iter().map(|it| self.function(it, None)).collect();
        let members = api.members.iter().map(|it| self.member(it)).collect();
        let constants = api.constants.iter().map(|it| self.constant(it)).collect();
        let format = FORMAT.to_owned();
        File { format, version: VERSION, types: self.types, functions, members, constants }
    }

    fn function(&mut self, function: &HostFunction, kind: Option<Kind>) -> Function {
        Function {
            name: function.name.clone(),
            kind,
            doc: function.doc.clone(),
            parameters: function.parameters.iter().map(|shape| self.ty(shape)).collect(),
            result: self.ty(&function.result),
            throws: function.may_throw,
        }
    }

    fn member(&mut self, member: &HostMember) -> Function {
        let kind = match member.kind {
            MemberKind::Method => Kind::Method,
            MemberKind::Getter => Kind::Getter,
            MemberKind::Setter => Kind::Setter,
        };
        self.function(&member.function, Some(kind))
    }

    fn constant(&mut self, constant: &HostConstant) -> Constant {
        let value = match &constant.value {
            Literal::Bool(truth) => truth.to_string(),
            Literal::Int(number) => number.to_string(),
            Literal::Float(number) => format!("{number:?}"),
            Literal::Char(character) => character.to_string(),
            Literal::String(text) => text.clone(),
        };
        let ty = self.ty(&constant.shape);
        Constant { name: constant.name.clone(), doc: constant.doc.clone(), ty, value }
    }

    fn ty(&mut self, shape: &Shape) -> Type {
        match shape {
            Shape::Optional(content) => Type::Optional(self.ty(content).into()),
            Shape::Array(element) => Type::Array(self.ty(element).into()),
            Shape::Map(key, value) => Type::Map(self.ty(key).into(), self.ty(value).into()),
            Shape::Function(parameters, result) => Type::Function {
                parameters: parameters.iter().map(|shape| self.ty(shape)).collect(),
                result: self.ty(result).into(),
            },
            Shape::Object(definition) => self.named(definition, TypeKind::Object),
            Shape::Struct(definition) => self.named(definition, TypeKind::Struct),
            Shape::Enum(definition) => self.named(definition, TypeKind::Enum),
            _ => Type::Plain(shape.to_string()),
        }
    }

    fn named(&mut self, Definition { name, doc, parts }: &Definition, kind: TypeKind) -> Type {
        if self.defined.insert(name.clone()) {
            let mut fields = Vec::new();
            let mut members = Vec::new();
            for Part { name, doc, shape } in parts.iter().cloned() {
                match kind {
                    TypeKind::Enum => members.push(EnumMember { name, doc }),
                    _ => fields.push(Field { name, doc, ty: self.ty(&shape) }),
                }
            }
            self.types.push(NamedType {
                name: name.clone(),
                kind,
                doc: doc.clone(),
                fields,
                members,
            });
        }
        Type::Named(name.clone())
    }
}

fn read(text: &str) -> Result<HostApi, String> {
    if text.len() > MOST_BYTES {
        return Err(format!("it is larger than the limit of {} MB", MOST_BYTES >> 20));
    }
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    // The version comes first, since a later one may have other keys.
    let Header { format, version } = serde_json::from_str(text).map_err(describe)?;
    if format != FORMAT {
        return Err(format!("its `format` is {}, not `{FORMAT}`", quote(&format)));
    }
    if version != VERSION {
        return Err(format!("it has version {version}, but this fourc reads version {VERSION}"));
    }
    let file: File = serde_json::from_str(text).map_err(describe)?;
    if file.types.len() > MOST_TYPES {
        return Err(format!("it has more than the limit of {MOST_TYPES} types"));
    }

    let mut reader = Reader::default();
    let mut api = HostApi::default();
    for it in &file.types {
        api.types.push(reader.define(it).map_err(within("type", &it.name))?);
    }
    for it in &file.functions {
        api.functions.push(reader.plain_function(it).map_err(within("function", &it.name))?);
    }
    for it in &file.members {
        api.members.push(reader.member(it).map_err(within("member", &it.name))?);
    }
    for it in &file.constants {
        api.constants.push(reader.constant(it).map_err(within("constant", &it.name))?);
    }
    require_distinct("function", api.functions.iter().map(|it| it.name.clone()))?;
    require_distinct("member", api.members.iter().map(HostMember::import_name))?;
    require_distinct("constant", api.constants.iter().map(|it| it.name.clone()))?;
    Ok(api)
}

/// Puts serde's complaint into the terms of this format.
fn describe(error: serde_json::Error) -> String {
    let forms = "a type is a string, or an object with one of the keys `named`, `optional`, \
        `array`, `map` and `function`";
    error
        .to_string()
        .replace("data did not match any variant of untagged enum Type", forms)
        .replace("recursion limit exceeded", "it nests too deeply")
}

fn within(noun: &str, name: &str) -> impl FnOnce(String) -> String {
    move |problem| format!("in the {noun} {}, {problem}", quote(name))
}

fn require_distinct(noun: &str, names: impl Iterator<Item = String>) -> Result<(), String> {
    let mut seen = FxHashSet::default();
    for name in names {
        if let Some(twice) = seen.replace(name) {
            return Err(format!("the {noun} {} is defined twice", quote(&twice)));
        }
    }
    Ok(())
}

#[derive(Default)]
struct Reader<'a> {
    /// Each named type so far, with its depth.
    defined: FxHashMap<&'a str, (Shape, usize)>,
}

impl<'a> Reader<'a> {
    fn define(&mut self, ty: &'a NamedType) -> Result<Shape, String> {
        let mut depth = 0;
        let mut parts = Vec::new();
        for field in &ty.fields {
            parts.push(Part::new(&field.name, &field.doc, self.part(&field.ty, &mut depth)?));
        }
        parts.extend(ty.members.iter().map(|it| Part::new(&it.name, &it.doc, Shape::Unit)));
        require_distinct("name", parts.iter().map(|part| part.name.clone()))?;

        let definition = Arc::new(Definition::new(&ty.name, &ty.doc, parts));
        let shape = match (ty.kind, ty.fields.len(), ty.members.len()) {
            (TypeKind::Object, 0, 0) => Shape::Object(definition),
            (TypeKind::Struct, _, 0) => Shape::Struct(definition),
            (TypeKind::Enum, 0, _) => Shape::Enum(definition),
            _ => return Err("only a struct can have `fields`, and only an enum `members`".into()),
        };
        if self.defined.insert(&ty.name, (shape.clone(), depth)).is_some() {
            return Err("another type has the same name".into());
        }
        Ok(shape)
    }

    fn function(&self, written: &Function) -> Result<HostFunction, String> {
        let mut parameters = Vec::new();
        for ty in &written.parameters {
            parameters.push(self.shape(ty)?.0);
        }
        let (result, _) = self.shape(&written.result)?;
        let function = HostFunction::new(&written.name, parameters, result);
        Ok(HostFunction { doc: written.doc.clone(), may_throw: written.throws, ..function })
    }

    fn plain_function(&self, written: &Function) -> Result<HostFunction, String> {
        if written.kind.is_some() {
            return Err("there is a `kind`, which only a member can have".into());
        }
        self.function(written)
    }

    fn member(&self, written: &Function) -> Result<HostMember, String> {
        let (kind, rule) = match written.kind.ok_or("the `kind` is missing")? {
            Kind::Method => (MemberKind::Method, "a method takes an object first"),
            Kind::Getter => {
                (MemberKind::Getter, "a getter takes just an object, and gives a value")
            }
            Kind::Setter => {
                (MemberKind::Setter, "a setter takes an object and a value, and gives `unit`")
            }
        };
        let member = HostMember::new(kind, self.function(written)?);
        if member.is_well_formed() {
            Ok(member)
        } else {
            Err(format!("the types are wrong: {rule}"))
        }
    }

    fn constant(&self, written: &Constant) -> Result<HostConstant, String> {
        let (shape, _) = self.shape(&written.ty)?;
        let text = &written.value;
        let misfit = format!("{} is no value of type {}", quote(text), quote(&shape.to_string()));
        let value = match shape {
            Shape::Bool => text.parse().ok().map(Literal::Bool),
            Shape::Int { .. } | Shape::Big => text.parse().ok().map(Literal::Int),
            Shape::Float { .. } => text.parse().ok().map(Literal::Float),
            Shape::Char => text.parse().ok().map(Literal::Char),
            _ => Some(Literal::String(text.clone())),
        };
        let Some(value) = value else { return Err(misfit) };
        let constant =
            HostConstant { name: written.name.clone(), doc: written.doc.clone(), shape, value };
        if constant.is_well_formed() { Ok(constant) } else { Err(misfit) }
    }

    /// The shape of a type, and how deeply it nests.
    fn shape(&self, ty: &Type) -> Result<(Shape, usize), String> {
        let mut depth = 0;
        let mut part = |ty| self.part(ty, &mut depth);
        let shape = match ty {
            Type::Plain(name) => plain_shape(name).ok_or_else(|| {
                format!(
                    "{} is no built-in type; the host's own are `{{\"named\": …}}`",
                    quote(name)
                )
            })?,
            Type::Named(name) => {
                let undefined = || format!("the type {} is not defined before this", quote(name));
                return self.defined.get(&**name).cloned().ok_or_else(undefined);
            }
            Type::Optional(content) => Shape::Optional(part(content)?.into()),
            Type::Array(element) => Shape::Array(part(element)?.into()),
            Type::Map(key, value) => Shape::Map(part(key)?.into(), part(value)?.into()),
            Type::Function { parameters, result } => {
                let result = part(result)?;
                Shape::Function(
                    parameters.iter().map(part).collect::<Result<_, _>>()?,
                    result.into(),
                )
            }
        };
        Ok((shape, depth))
    }

    /// The shape of a part of another type, whose `depth` it raises.
    fn part(&self, ty: &Type, depth: &mut usize) -> Result<Shape, String> {
        let (shape, own_depth) = self.shape(ty)?;
        if own_depth == DEEPEST {
            return Err(format!("a type nests more deeply than the limit of {DEEPEST} levels"));
        }
        *depth = (*depth).max(own_depth + 1);
        Ok(shape)
    }
}
