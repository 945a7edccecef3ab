//! The operations of the IR. `typing` has the rule that each one's operands must meet.

use super::{ErrorKind, FuncId, GlobalId, ImportId, TextId};

macro_rules! operations {
    ($($(#[$doc:meta])* $variant:ident $(($immediate:ty))? $name:literal,)*) => {
        /// What an instruction does. Its operands are the instruction's `args`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Op {
            $($(#[$doc])* $variant $(($immediate))?,)*
        }

        /// An [`Op`] without what it names. A `match` on an `Op` needs a wildcard outside this
        /// crate; one on this does not, so a new operation cannot slip through a decision that
        /// memory safety rests on. It gains variants, and is for fourc's own crates.
        #[doc(hidden)]
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum OpKind {
            $($(#[$doc])* $variant,)*
        }

        impl Op {
            /// Which operation this is, for a `match` that lists them all.
            #[doc(hidden)]
            #[inline]
            pub fn kind(self) -> OpKind {
                match self {
                    $(Op::$variant { .. } => OpKind::$variant,)*
                }
            }

            /// One of each operation, with a placeholder for what it names.
            #[doc(hidden)]
            pub const ALL: &[Op] = &[$(Op::$variant $((<$immediate>::PLACEHOLDER))?,)*];

            /// The name in the text and JSON forms.
            pub fn name(self) -> &'static str {
                match self {
                    $(Op::$variant { .. } => $name,)*
                }
            }
        }
    };
}

operations! {
    /// A scalar constant, by its bits: an integer extended to 64 by its signedness (`big` as an
    /// `i64`), a float's IEEE bits, a code point, an enum member's number, 0 or 1 for `bool`.
    Const(u64) "const",
    /// A `str` constant, or a `big` one in decimal.
    Text(TextId) "text",

    /// `a + b` on numbers of one type. Machine integers wrap, here and in the next six.
    Add "add",
    /// `a - b`.
    Sub "sub",
    /// `a * b`.
    Mul "mul",
    /// `a / b`. Integers truncate toward zero, and fail with `division-by-zero`.
    Div "div",
    /// The remainder, with the sign of `a`; C's `fmod` on floats.
    Rem "rem",
    /// `a` to the power `b`. A negative integer exponent is `invalid-argument`.
    Pow "pow",
    /// `-a`.
    Neg "neg",
    /// `add` on machine integers that fails with `overflow` instead of wrapping.
    AddChecked "add.checked",
    /// `sub` that fails with `overflow`.
    SubChecked "sub.checked",
    /// `mul` that fails with `overflow`.
    MulChecked "mul.checked",
    /// `div` that fails with `overflow`.
    DivChecked "div.checked",
    /// `pow` that fails with `overflow`.
    PowChecked "pow.checked",
    /// `neg` that fails with `overflow`.
    NegChecked "neg.checked",
    /// Bitwise and, on integers or `bool`.
    And "and",
    /// Bitwise or, on integers or `bool`.
    Or "or",
    /// Bitwise exclusive or, on integers or `bool`.
    Xor "xor",
    /// The complement of an integer or `bool`.
    Not "not",
    /// `a << b`. On machine integers `b` is taken modulo the width; on `big` a negative `b`
    /// shifts the other way.
    Shl "shl",
    /// `a >> b`, arithmetic for signed types; `b` is as for `shl`.
    Shr "shr",
    /// The square root of an `f64`.
    Sqrt "sqrt",
    /// The sine of an `f64`.
    Sin "sin",
    /// The cosine of an `f64`.
    Cos "cos",
    /// *e* to the power of an `f64`.
    Exp "exp",
    /// The natural logarithm of an `f64`.
    Ln "ln",
    /// The length of the vector `(a, b)`.
    Hypot "hypot",
    /// C's `atan2(a, b)`.
    Atan2 "atan2",

    /// Equality of two values of any one type: by value for scalars and strings, by presence and
    /// content for optionals, by type and value for `any`, by identity for the rest.
    Eq "eq",
    /// The opposite of `eq`.
    Ne "ne",
    /// `a < b` on numbers, `char` or `str`.
    Lt "lt",
    /// `a <= b`.
    Le "le",
    /// `a > b`.
    Gt "gt",
    /// `a >= b`.
    Ge "ge",
    /// `b` if `a` is true, else `c`.
    Select "select",
    /// Converts to the result's type. Between integers it wraps; from a float to a machine
    /// integer it truncates and saturates; from a machine integer or float to a float it rounds;
    /// `bool`, `char` and enums give their number; an `i32` gives a `char` or
    /// `invalid-argument`.
    Convert "convert",

    /// The length of a string, array or map, as an `i32`.
    Length "length",
    /// Two strings joined. Appending to one string again and again takes linear time.
    Concat "str.concat",
    /// The `char` of string `a` at index `b`, of any integer type, or `index-out-of-bounds`.
    StrGet "str.get",
    /// The part of string `a` from `b` up to `c`, both `i32`; `index-out-of-bounds` unless
    /// `0 <= b <= c <= length`.
    StrSlice "str.slice",
    /// A new array, of the result's integer element type, of a string's UTF-8 bytes.
    StrBytes "str.bytes",
    /// A new array, of the result's integer element type, of a string's code points.
    StrCodePoints "str.code_points",
    /// Any value as a string, in the module's [`Style`](super::Style).
    Format "format",
    /// A string as an optional machine integer or float: an optional sign, ASCII digits, and for
    /// floats optionally `.` and digits. Anything else, or a number out of range, gives none.
    Parse "parse",

    /// A new array of the operands.
    ArrayNew "array.new",
    /// A new array of `a` (any integer type) copies of `b`; a negative `a` is `invalid-argument`.
    ArrayFill "array.fill",
    /// The element of array `a` at index `b`, of any integer type, or `index-out-of-bounds`.
    ArrayGet "array.get",
    /// Stores `c` in array `a` at index `b`.
    ArraySet "array.set",
    /// Appends `b` to array `a`.
    ArrayPush "array.push",
    /// Removes and gives the last element, or `index-out-of-bounds`.
    ArrayPop "array.pop",

    /// A new, empty map.
    MapNew "map.new",
    /// The value of key `b` in map `a`, or `key-not-found`.
    MapGet "map.get",
    /// Stores `c` under key `b` of map `a`. A new key goes last; a known one keeps its place.
    MapSet "map.set",
    /// Whether map `a` has key `b`.
    MapHas "map.has",
    /// Removes key `b` from map `a`, if it is there.
    MapRemove "map.remove",
    /// A new array of a map's keys, in order.
    MapKeys "map.keys",

    /// A new struct with the operands as its fields.
    StructNew "struct.new",
    /// The field with this number of struct `a`.
    FieldGet(u32) "field.get",
    /// Stores `b` in the field with this number of struct `a`.
    FieldSet(u32) "field.set",

    /// The empty optional.
    None "none",
    /// The optional that holds `a`.
    Some "some",
    /// Whether an optional holds a value.
    IsSome "is_some",
    /// The content of an optional, or `null-reference`.
    Unwrap "unwrap",
    /// A value of any other type as an `any`.
    AnyNew "any.new",

    /// The value of a global.
    GlobalGet(GlobalId) "global.get",
    /// Stores `a` in a global.
    GlobalSet(GlobalId) "global.set",

    /// A function as a closure that is the same object at every execution.
    Function(FuncId) "function",
    /// A new closure: the function with its first parameters bound to the operands.
    ClosureNew(FuncId) "closure.new",
    /// Like `closure.new`, but the result takes the identity and name of `a`, a closure. This is
    /// how a function value changes type and stays itself.
    ClosureAdapt(FuncId) "closure.adapt",
    /// Calls a function. As the end of a block it has two targets: the first receives the
    /// result, the second an exception. Anywhere else an exception passes on to the caller.
    Call(FuncId) "call",
    /// Calls closure `a` with the other operands. It can end a block as `call` can.
    CallClosure "call.closure",
    /// Calls a function of the host.
    CallImport(ImportId) "call.import",

    /// An exception with message `a` that remembers this place and the call stack.
    ExceptionNew "exception.new",
    /// The message of an exception.
    ExceptionMessage "exception.message",

    /// Writes any value as `format` gives it, with no line break.
    Print "print",
    /// The next line of input without its ending, as a `str?` that is empty when none is left.
    ReadLine "read_line",
    /// A random `i32` from 0 up to `a`, or 0 when `a` is not positive.
    Random "random",
    /// Uses up this much fuel, and lets a timeout or a cancellation strike.
    Fuel(u32) "fuel",

    /// Ends a block by going to its one target.
    Jump "jump",
    /// Ends a block by going to its first target if `a` is true, else to its second.
    Branch "branch",
    /// Leaves the function with result `a`, or with no operand when the result is `unit`.
    Return "return",
    /// Leaves the function with exception `a`.
    Throw "throw",
    /// Stops the program with a run-time error whose message is string `a`.
    Fail(ErrorKind) "fail",
    /// Ends the program with the low 8 bits of `i32` `a` as its status.
    Exit "exit",
}

impl Op {
    /// The operation of that name, with a placeholder for what it names.
    pub(super) fn named(name: &str) -> Option<Op> {
        Op::ALL.iter().copied().find(|op| op.name() == name)
    }

    /// Whether it can stand only at the end of a block.
    pub fn is_terminator(self) -> bool {
        matches!(self, Op::Jump | Op::Branch | Op::Return | Op::Throw | Op::Fail(_) | Op::Exit)
    }

    /// Whether it calls a function of the module, directly or through a closure.
    pub fn is_call(self) -> bool {
        matches!(self, Op::Call(_) | Op::CallClosure)
    }

    /// The function that it calls or makes a closure of.
    pub fn function(self) -> Option<FuncId> {
        match self {
            Op::Call(id) | Op::Function(id) | Op::ClosureNew(id) | Op::ClosureAdapt(id) => Some(id),
            _ => None,
        }
    }
}

trait Immediate {
    const PLACEHOLDER: Self;
}

macro_rules! placeholders {
    ($($ty:ty = $value:expr),*) => {
        $(impl Immediate for $ty { const PLACEHOLDER: Self = $value; })*
    };
}

placeholders!(
    u32 = 0,
    u64 = 0,
    TextId = TextId(0),
    FuncId = FuncId(0),
    GlobalId = GlobalId(0),
    ImportId = ImportId(0),
    ErrorKind = ErrorKind::Overflow
);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_schema_lists_every_operation() {
        let schema: serde_json::Value = serde_json::from_str(crate::ir::JSON_SCHEMA).unwrap();
        let names: Vec<&str> = Op::ALL.iter().map(|op| op.name()).collect();
        assert_eq!(
            schema["$defs"]["instruction"]["properties"]["op"]["enum"],
            serde_json::json!(names)
        );
    }
}
