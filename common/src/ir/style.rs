//! How `format` and `print` write values. Each module chooses for itself.

use serde::{Deserialize, Serialize};

/// How floats are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum FloatStyle {
    /// The fewest digits that read back, without an exponent: `5.0`, `0.1`, `inf`, `nan`.
    #[default]
    Shortest,
    /// As JavaScript's `console.log`: `5`, `1e+21`, `-0`, `Infinity`, `NaN`.
    Javascript,
    /// As C's `%f`: `5.000000`, `inf`, `nan`.
    SixDecimals,
    /// As C's `%f`, less trailing zeros after the first decimal: `5.0`, `0.333333`.
    SixDecimalsTrimmed,
}

/// How arrays, maps and structs are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ObjectStyle {
    /// `[1, 2]`, `{["a"]: 1}` and `Point {x: 1}`, with strings quoted inside them and `...` for
    /// an object inside itself.
    #[default]
    Contents,
    /// The type, `@`, and a number that an object gets when it is first written: `Point@1`.
    Identity,
}

/// The words and templates that values are written with. In a template `{}` stands for a part.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Style {
    /// Floats.
    pub floats: FloatStyle,
    /// Arrays, maps and structs.
    pub objects: ObjectStyle,
    /// The unit value, and its type.
    pub unit: String,
    /// An empty optional; the part is the type of the missing content.
    pub none: String,
    /// A function value; the part is its name.
    pub function: String,
    /// The name of `bool` where a type is written.
    pub bool_type: String,
    /// The name of every integer type.
    pub int_type: String,
    /// The name of both float types.
    pub float_type: String,
    /// The name of `str`.
    pub string_type: String,
    /// An array type; the part is the element type.
    pub array_type: String,
    /// An optional type; the part is the type of the content.
    pub optional_type: String,
    /// A function type; the parts are the parameters, joined by commas, and the result.
    pub function_type: String,
}

impl Default for Style {
    fn default() -> Self {
        Style {
            floats: FloatStyle::default(),
            objects: ObjectStyle::default(),
            unit: "void".into(),
            none: "none".into(),
            function: "function {}".into(),
            bool_type: "boolean".into(),
            int_type: "int".into(),
            float_type: "float".into(),
            string_type: "string".into(),
            array_type: "[{}]".into(),
            optional_type: "{}?".into(),
            function_type: "({})->{}".into(),
        }
    }
}
