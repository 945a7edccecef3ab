//! The types of C², interned so that they compare by id, and the conversions between them.

use fourc_common::{Arena, Id, recurse};
use rustc_hash::FxHashMap;

use super::tree::{Enum, Struct};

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
    /// One of the host's objects.
    Object(Box<str>),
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
    /// By type, how deeply it nests.
    depths: Vec<usize>,
}

impl Default for Types {
    fn default() -> Types {
        let mut types =
            Types { kinds: Arena::default(), ids: FxHashMap::default(), depths: vec![] };
        let int = Kind::Int { bits: 32, signed: true };
        let float = Kind::Float { bits: 64 };
        // In the order of the constants above.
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
        use Kind::*;
        !matches!(self.kinds[ty], Tag | Function(..) | Task(_) | Struct(..) | Object(_))
    }

    /// Whether a value that is not optional converts to a type without being asked to.
    pub(crate) fn widens(&self, from: Ty, to: Ty) -> bool {
        if from == to {
            return true;
        }
        if let Some((least, greatest)) = self.range(from)
            && let Some((floor, ceiling)) = self.range(to)
        {
            return floor <= least && greatest <= ceiling;
        }
        // A `float` holds each of these exactly.
        to == FLOAT
            && matches!(self.kinds[from], Kind::Int { bits: ..=32, .. } | Kind::Float { .. })
    }

    /// The type in which two that are not optional meet.
    pub(crate) fn meet(&self, left: Ty, right: Ty) -> Option<Ty> {
        if self.widens(left, right) {
            Some(right)
        } else if self.widens(right, left) {
            Some(left)
        } else {
            None
        }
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
            Kind::Struct(_, name) | Kind::Enum(_, name) | Kind::Object(name) => name.to_string(),
        })
    }
}
