//! The parts of a language that can be switched off.

use std::fmt;

macro_rules! features {
    ($($variant:ident $name:literal $meaning:literal)*) => {
        /// A group of constructs that a generated program may use.
        ///
        /// Integers, conditions, variables, `if` and printing are always there.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Feature {
            $(#[doc = $meaning] $variant,)*
        }

        impl Feature {
            /// The feature of that [`name`](Self::name).
            pub fn named(name: &str) -> Option<Feature> {
                match name {
                    $($name => Some(Feature::$variant),)*
                    _ => None,
                }
            }

            /// What it covers, in a sentence.
            pub fn meaning(self) -> &'static str {
                match self {
                    $(Feature::$variant => $meaning,)*
                }
            }

            /// The name that `--without` takes.
            pub fn name(self) -> &'static str {
                match self {
                    $(Feature::$variant => $name,)*
                }
            }
        }
    };
}

features! {
    Loops "loops" "Every kind of loop, and the jumps out of them."
    Functions "functions" "Declaring and calling functions or procedures."
    Recursion "recursion" "Functions that call themselves."
    Closures "closures" "Nested functions, and functions as values."
    Overloads "overloads" "Several functions of one name."
    Parameters "parameters" "Default and rest parameters."
    Decorators "decorators" "Functions that wrap others."
    Constants "constants" "Names that cannot be assigned."
    Shadowing "shadowing" "A variable that hides an outer one."
    Floats "floats" "Floating-point numbers."
    BigIntegers "big-integers" "Integers of more than 32 bits, where they are unbounded."
    SizedNumbers "sized-numbers" "Number types of a stated width."
    Bitwise "bitwise" "Bit operators and shifts."
    Power "power" "The power operator."
    Increments "increments" "`++`, `--` and assignments such as `+=`."
    Strings "strings" "Strings and their library."
    Chars "chars" "A type for single characters."
    Unicode "unicode" "Characters outside ASCII."
    Arrays "arrays" "Arrays and lists."
    Maps "maps" "Maps."
    Structs "structs" "Structs."
    Methods "methods" "Functions inside structs."
    Optionals "optionals" "Optionals and null references."
    Any "any" "The type that holds every value."
    Enums "enums" "Enumerations."
    Tags "tags" "Tags."
    Switch "switch" "The `switch` statement."
    Exceptions "exceptions" "`throw`, `try` and `catch`."
    Defer "defer" "Deferred statements."
    Tasks "tasks" "`spawn` and `wait`."
    Garbage "garbage" "A long loop that allocates, so that a collector has to run."
    Errors "errors" "A run-time error on purpose, late in about one program in ten."
    Input "input" "Reading standard input. Only on request."
    Imports "imports" "A second file, which the program imports. Only on request."
}

impl Feature {
    /// Whether a wrapper or a test has to be ready for it, so that it is off unless asked for.
    pub(super) fn is_on_request(self) -> bool {
        matches!(self, Feature::Input | Feature::Imports)
    }
}

impl fmt::Display for Feature {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}
