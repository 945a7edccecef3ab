//! The types of C², interned so that they compare by id, and the conversions between them.

use fourc_common::frontend::Shape;
use fourc_common::{Arena, Id, recurse};
use rustc_hash::FxHashMap;

use crate::checked::{Enum, Struct};

pub(crate) type Ty = Id<Kind>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    /// The type of what has been reported as wrong. It fits everywhere, so one error causes no other.
    Error,
    Void,
    Bool,
    String,
    Tag,
    Int {
        bits: u32,
        signed: bool,
    },
    Float {
        bits: u32,
    },
    Array(Ty),
    Map(Ty, Ty),
    Optional(Ty),
    Function(Vec<Ty>, Ty),
    Task(Ty),
    Struct(Id<Struct>, Box<str>),
    Enum(Id<Enum>, Box<str>),
}

pub(crate) const ERROR: Ty = Id::new(0);
pub(crate) const VOID: Ty = Id::new(1);
pub(crate) const BOOL: Ty = Id::new(2);
pub(crate) const STRING: Ty = Id::new(3);
pub(crate) const TAG: Ty = Id::new(4);
pub(crate) const INT: Ty = Id::new(5);
pub(crate) const FLOAT: Ty = Id::new(6);

pub(crate) struct Types {
    pub(crate) kinds: Arena<Kind>,
    ids: FxHashMap<Kind, Ty>,
    depths: Vec<usize>,
}

impl Default for Types {
    fn default() -> Types {
        let mut types =
            Types { kinds: Arena::default(), ids: FxHashMap::default(), depths: vec![] };
        let (int, float) = (Kind::Int { bits: 32, signed: true }, Kind::Float { bits: 64 });
        for kind in [Kind::Error, Kind::Void, Kind::Bool, Kind::String, Kind::Tag, int, float] {
            types.intern(kind);
        }
        types
    }
}

impl Types {
    /// The id of a type. One with a wrong part is wrong as a whole.
    pub(crate) fn intern(&mut self, kind: Kind) -> Ty {
        if let Some(&id) = self.ids.get(&kind) {
            return id;
        }
        let parts = match &kind {
            Kind::Optional(content) if self.is_optional(*content) => return *content,
            Kind::Array(part) | Kind::Optional(part) | Kind::Task(part) => vec![*part],
            Kind::Map(key, value) => vec![*key, *value],
            Kind::Function(parameters, result) => {
                parameters.iter().chain([result]).copied().collect()
            }
            _ => Vec::new(),
        };
        if parts.contains(&ERROR) {
            return ERROR;
        }
        self.depths.push(parts.iter().map(|&part| self.depth(part) + 1).max().unwrap_or(0));
        let id = self.kinds.add(kind.clone());
        self.ids.insert(kind, id);
        id
    }

    pub(crate) fn depth(&self, ty: Ty) -> usize {
        self.depths[ty.index()]
    }

    /// The type that a host's value has in a script.
    pub(crate) fn of_shape(&mut self, shape: &Shape) -> Option<Ty> {
        let kind = match shape {
            Shape::Unit => Kind::Void,
            Shape::Bool => Kind::Bool,
            Shape::String => Kind::String,
            &Shape::Int { bits: bits @ (8 | 16 | 32 | 64), signed } => {
                Kind::Int { bits: bits.into(), signed }
            }
            &Shape::Float { bits: bits @ (32 | 64) } => Kind::Float { bits: bits.into() },
            Shape::Optional(content) if matches!(**content, Shape::Optional(_)) => return None,
            Shape::Optional(content) => Kind::Optional(self.of_value_shape(content)?),
            Shape::Array(element) => Kind::Array(self.of_value_shape(element)?),
            Shape::Map(key, value) => {
                let key = self.of_shape(key).filter(|&key| self.is_key(key))?;
                Kind::Map(key, self.of_value_shape(value)?)
            }
            _ => return None,
        };
        Some(self.intern(kind))
    }

    pub(crate) fn of_value_shape(&mut self, shape: &Shape) -> Option<Ty> {
        self.of_shape(shape).filter(|&ty| ty != VOID)
    }

    pub(crate) fn is_optional(&self, ty: Ty) -> bool {
        matches!(self.kinds[ty], Kind::Optional(_))
    }

    /// What an optional holds; any other type itself.
    pub(crate) fn content(&self, ty: Ty) -> Ty {
        if let Kind::Optional(content) = self.kinds[ty] { content } else { ty }
    }

    /// The least and the greatest value of an integer type.
    pub(crate) fn range(&self, ty: Ty) -> Option<(i128, i128)> {
        let Kind::Int { bits, signed } = self.kinds[ty] else { return None };
        let least = if signed { -(1 << (bits - 1)) } else { 0 };
        Some((least, least + (1 << bits) - 1))
    }

    pub(crate) fn is_integer(&self, ty: Ty) -> bool {
        matches!(self.kinds[ty], Kind::Int { .. })
    }

    pub(crate) fn is_float(&self, ty: Ty) -> bool {
        matches!(self.kinds[ty], Kind::Float { .. })
    }

    pub(crate) fn is_number(&self, ty: Ty) -> bool {
        self.is_integer(ty) || self.is_float(ty)
    }

    pub(crate) fn is_key(&self, ty: Ty) -> bool {
        use Kind::*;
        matches!(self.kinds[ty], Int { .. } | Bool | String | Tag | Enum(..) | Error)
    }

    pub(crate) fn has_zero(&self, ty: Ty) -> bool {
        !matches!(self.kinds[ty], Kind::Tag | Kind::Function(..) | Kind::Task(_) | Kind::Struct(..))
    }

    /// Whether a value that is not optional converts to a type without being asked to.
    pub(crate) fn widens(&self, from: Ty, to: Ty) -> bool {
        match (self.range(from), self.range(to), &self.kinds[from]) {
            _ if from == to => true,
            (Some(from), Some(to), _) => to.0 <= from.0 && from.1 <= to.1,
            (_, _, Kind::Int { bits: ..=32, .. } | Kind::Float { .. }) => to == FLOAT,
            _ => false,
        }
    }

    /// The type in which two that are not optional meet.
    pub(crate) fn meet(&self, left: Ty, right: Ty) -> Option<Ty> {
        [(left, right), (right, left)]
            .into_iter()
            .find(|&(a, b)| self.widens(a, b))
            .map(|pair| pair.1)
    }

    /// A type as programs write it.
    pub(crate) fn name(&self, ty: Ty) -> String {
        recurse(|| match &self.kinds[ty] {
            _ if ty == INT => "int".to_owned(),
            _ if ty == FLOAT => "float".to_owned(),
            Kind::Error => "?".to_owned(),
            Kind::Void => "void".to_owned(),
            Kind::Bool => "bool".to_owned(),
            Kind::String => "string".to_owned(),
            Kind::Tag => "tag".to_owned(),
            Kind::Int { bits, signed } => format!("{}int{bits}", if *signed { "" } else { "u" }),
            Kind::Float { bits } => format!("float{bits}"),
            Kind::Array(element) => format!("[{}]", self.name(*element)),
            Kind::Map(key, value) => format!("{{{}, {}}}", self.name(*key), self.name(*value)),
            Kind::Optional(content) => match self.kinds[*content] {
                Kind::Function(..) => format!("optional {}", self.name(*content)),
                _ => format!("{}?", self.name(*content)),
            },
            Kind::Function(parameters, result) => {
                let parameters: Vec<String> = parameters.iter().map(|&ty| self.name(ty)).collect();
                format!("({}) {}", parameters.join(", "), self.name(*result))
            }
            Kind::Task(result) => format!("task of {}", self.name(*result)),
            Kind::Struct(_, name) | Kind::Enum(_, name) => name.to_string(),
        })
    }
}
