//! A whole program in IR.

use std::borrow::Cow;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Function, Style, Type, Types, index_type};
use crate::Sources;

index_type! {
    /// A function of a module.
    FuncId
}

index_type! {
    /// A global of a module.
    GlobalId
}

index_type! {
    /// A host function that a module calls.
    ImportId
}

index_type! {
    /// A piece of constant text in a module.
    TextId
}

/// A variable that lives as long as an instance. It starts as its type's zero value.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Global {
    /// Unique among the globals.
    pub name: String,
    /// A type that [has a zero](Types::has_zero).
    pub ty: Type,
}

/// A function that the host must supply.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Import {
    /// The name that the host registers it under.
    pub name: String,
    /// The types of the parameters.
    pub params: Vec<Type>,
    /// The type of the result.
    pub result: Type,
    /// Whether other calls of the module may run before this one returns. The host says so when it
    /// links the module, so the forms of the IR do not hold it.
    pub suspends: bool,
}

/// A global that the host may read, and unless it is constant also write. A front end makes these
/// only on request, and the forms of the IR do not hold them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ExposedGlobal {
    /// The name that the host asks for.
    pub name: String,
    /// The global.
    pub global: GlobalId,
    /// Whether the program sets it only in its declaration.
    pub is_constant: bool,
}

/// A function that the host may call. Overloads share a name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Export {
    /// The name that the host asks for.
    pub name: String,
    /// The function.
    pub function: FuncId,
}

/// A program. Index it with a [`FuncId`], [`GlobalId`], [`ImportId`] or [`TextId`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Module {
    /// The files that spans point into.
    pub sources: Sources,
    /// How values are written.
    pub style: Style,
    /// The types.
    pub types: Types,
    /// The globals.
    pub globals: Vec<Global>,
    /// The host functions that it calls.
    pub imports: Vec<Import>,
    /// The functions that the host may call.
    pub exports: Vec<Export>,
    /// The globals that the host may reach.
    pub exposed: Vec<ExposedGlobal>,
    /// The functions.
    pub functions: Vec<Function>,
    /// What running the program calls. It takes nothing and returns `unit`.
    pub entry: FuncId,
    texts: Vec<Arc<str>>,
    text_ids: FxHashMap<Arc<str>, TextId>,
}

impl Module {
    pub(super) fn empty(sources: Sources) -> Module {
        Module {
            sources,
            style: Style::default(),
            types: Types::default(),
            globals: Vec::new(),
            imports: Vec::new(),
            exports: Vec::new(),
            exposed: Vec::new(),
            functions: Vec::new(),
            entry: FuncId(0),
            texts: Vec::new(),
            text_ids: FxHashMap::default(),
        }
    }

    /// The id of every function.
    pub fn function_ids(&self) -> impl DoubleEndedIterator<Item = FuncId> + use<> {
        (0..self.functions.len()).map(FuncId::from_index)
    }

    /// Lets the host call `function` as `name`.
    pub fn export(&mut self, name: &str, function: FuncId) {
        self.exports.push(Export { name: name.to_owned(), function });
    }

    /// The id of a piece of constant text; equal texts share one.
    pub fn intern(&mut self, text: &str) -> TextId {
        if let Some(&id) = self.text_ids.get(text) {
            return id;
        }
        let id = TextId::from_index(self.texts.len());
        self.texts.push(text.into());
        self.text_ids.insert(self.texts[id.index()].clone(), id);
        id
    }

    pub(super) fn text_count(&self) -> usize {
        self.texts.len()
    }
}

macro_rules! indexed_by {
    ($($id:ty => $table:ident: $entry:ty),*) => {$(
        impl Index<$id> for Module {
            type Output = $entry;

            fn index(&self, id: $id) -> &$entry {
                &self.$table[id.index()]
            }
        }
    )*};
}

indexed_by!(
    FuncId => functions: Function,
    GlobalId => globals: Global,
    ImportId => imports: Import,
    TextId => texts: str
);

impl IndexMut<FuncId> for Module {
    fn index_mut(&mut self, id: FuncId) -> &mut Function {
        &mut self.functions[id.index()]
    }
}

/// A name as the user wrote it. The second `f` of a module is `f.2`, and is shown as `f`.
pub fn shown_name(name: &str) -> &str {
    match name.rsplit_once('.') {
        Some((stem, number)) if number.parse::<u32>().is_ok() => stem,
        _ => name,
    }
}

/// Hands out names that differ from all that it handed out before.
#[derive(Clone, Debug, Default)]
pub(super) struct UniqueNames {
    claims: FxHashMap<String, u32>,
}

impl UniqueNames {
    pub(super) fn claim(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        loop {
            let claims = self.claims.entry(name.clone()).or_insert(0);
            *claims += 1;
            if *claims == 1 {
                return name;
            }
            name = format!("{name}.{claims}");
        }
    }
}

pub(super) fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '.'
}

/// Text as a JSON string, which is also how the text form quotes.
pub(super) fn quote(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

pub(super) fn quote_unless_plain(name: &str) -> Cow<'_, str> {
    let is_plain = !name.is_empty() && name.chars().all(is_name_char);
    if is_plain { name.into() } else { quote(name).into() }
}
