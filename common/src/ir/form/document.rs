//! A module with names in place of indices. Its serde form is the JSON form.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::ir::Style;

/// A part of the document, and where it stood in the text that was read.
#[derive(Clone, Debug)]
pub(super) struct At<T> {
    pub(super) item: T,
    pub(super) range: Range<usize>,
}

impl<T> From<T> for At<T> {
    fn from(item: T) -> Self {
        At { item, range: 0..0 }
    }
}

impl<T> std::ops::Deref for At<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.item
    }
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Document {
    pub(super) version: u64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) style: Style,
    #[serde(default)]
    pub(super) structs: Vec<At<Struct>>,
    #[serde(default)]
    pub(super) enums: Vec<At<Enum>>,
    #[serde(default)]
    pub(super) globals: Vec<At<Typed>>,
    #[serde(default)]
    pub(super) imports: Vec<At<Import>>,
    #[serde(default)]
    pub(super) exports: Vec<At<Export>>,
    #[serde(default)]
    pub(super) entry: Option<At<String>>,
    pub(super) functions: Vec<At<Function>>,
    #[serde(default)]
    pub(super) sources: Vec<SourceText>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Struct {
    pub(super) name: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) opaque: bool,
    pub(super) fields: Vec<Typed>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Enum {
    pub(super) name: String,
    pub(super) members: Vec<String>,
}

/// A field, a global or a block parameter.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Typed {
    pub(super) name: String,
    #[serde(rename = "type")]
    pub(super) ty: String,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Import {
    pub(super) name: String,
    pub(super) params: Vec<String>,
    pub(super) result: String,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Export {
    pub(super) name: String,
    pub(super) function: String,
}

/// Its parameters are those of its first block.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Function {
    pub(super) name: String,
    pub(super) result: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) hidden: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) inlined: Vec<At<Inlined>>,
    pub(super) blocks: Vec<At<Block>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Inlined {
    pub(super) callee: Option<String>,
    pub(super) at: String,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Block {
    pub(super) name: String,
    #[serde(default)]
    pub(super) params: Vec<Typed>,
    pub(super) instructions: Vec<At<Instruction>>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Instruction {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) dest: Option<String>,
    #[serde(default, rename = "type", skip_serializing_if = "Option::is_none")]
    pub(super) ty: Option<String>,
    pub(super) op: String,
    /// The function, global, import, field or error kind that the operation names.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) name: Option<String>,
    /// The constant, or the amount of fuel.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) value: Option<serde_json::Value>,
    #[serde(default)]
    pub(super) args: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) targets: Vec<Target>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) at: Option<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Target {
    pub(super) block: String,
    #[serde(default)]
    pub(super) args: Vec<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SourceText {
    pub(super) name: String,
    pub(super) lines: Vec<String>,
}
