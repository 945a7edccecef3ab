//! The stable codes that all languages share.
//!
//! `E00xx` are syntax errors, `E01xx` semantic errors, `W00xx` warnings and `R00xx` run-time
//! errors. A language numbers its own codes in a hundred of its own, from `E02xx` on.

use std::fmt;

use super::{Severity, Stage};

/// The stable name of a kind of diagnostic, such as `E0101`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Code {
    id: &'static str,
    severity: Severity,
    stage: Stage,
    kind: Option<&'static str>,
}

impl Code {
    /// The code of a syntax error.
    pub const fn syntax(id: &'static str) -> Code {
        Code { id, severity: Severity::Error, stage: Stage::Syntax, kind: None }
    }

    /// The code of a semantic error.
    pub const fn semantic(id: &'static str) -> Code {
        Code { stage: Stage::Semantic, ..Code::syntax(id) }
    }

    /// The code of a checker's warning.
    pub const fn warning(id: &'static str) -> Code {
        Code { severity: Severity::Warning, ..Code::semantic(id) }
    }

    /// The code of a run-time error of that kind, such as `overflow`.
    pub fn runtime(kind: &str) -> Option<Code> {
        let &(id, kind) = RUNTIME.iter().find(|&&(_, name)| name == kind)?;
        Some(Code { stage: Stage::Runtime, kind: Some(kind), ..Code::syntax(id) })
    }

    /// The code as it is written.
    pub fn id(self) -> &'static str {
        self.id
    }

    /// Whether it is an error or a warning.
    pub fn severity(self) -> Severity {
        self.severity
    }

    /// When it is found.
    pub fn stage(self) -> Stage {
        self.stage
    }

    /// The kind of a run-time error.
    pub fn kind(self) -> Option<&'static str> {
        self.kind
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.id)
    }
}

/// A token that cannot stand where it does.
pub const UNEXPECTED: Code = Code::syntax("E0001");
/// A token that was left out, such as a `;`.
pub const MISSING: Code = Code::syntax("E0002");
/// A bracket or block that is never closed.
pub const UNCLOSED_BRACKET: Code = Code::syntax("E0003");
/// A string or comment that is never closed.
pub const UNCLOSED_TEXT: Code = Code::syntax("E0004");
/// A character that the language has no use for.
pub const STRAY_CHARACTER: Code = Code::syntax("E0005");
/// A typographic character in place of its plain twin.
pub const PASTED_CHARACTER: Code = Code::syntax("E0006");
/// A bad escape or character inside a literal.
pub const BAD_LITERAL: Code = Code::syntax("E0007");
/// Another language's way of writing something.
pub const FOREIGN_SYNTAX: Code = Code::syntax("E0008");
/// A keyword that is misspelt, or used as a name.
pub const KEYWORD: Code = Code::syntax("E0009");
/// A file that is empty or is not text.
pub const NOT_A_PROGRAM: Code = Code::syntax("E0010");
/// A file that is too large or too deeply nested.
pub const LIMIT: Code = Code::syntax("E0011");
/// IR, as text or JSON, that cannot be read.
pub const MALFORMED_IR: Code = Code::syntax("E0012");

/// A name that is not declared.
pub const UNDECLARED: Code = Code::semantic("E0101");
/// A name that is declared twice.
pub const REDECLARED: Code = Code::semantic("E0102");
/// A value of one type where another is needed.
pub const TYPE_MISMATCH: Code = Code::semantic("E0103");
/// An operator, subscript or call applied to a type that it does not take.
pub const BAD_OPERAND: Code = Code::semantic("E0104");
/// A call with too many or too few arguments.
pub const ARGUMENT_COUNT: Code = Code::semantic("E0105");
/// An assignment to something that cannot change.
pub const NOT_ASSIGNABLE: Code = Code::semantic("E0106");
/// A statement outside the construct that it belongs in.
pub const MISPLACED: Code = Code::semantic("E0107");
/// A field or member that the type does not have.
pub const NO_SUCH_FIELD: Code = Code::semantic("E0108");
/// A number that is too large for its type.
pub const LITERAL_RANGE: Code = Code::semantic("E0109");
/// A result that is needed and missing, or given and unwanted.
pub const RESULT_MISMATCH: Code = Code::semantic("E0110");
/// A type where a value is needed, or the like.
pub const WRONG_KIND_OF_NAME: Code = Code::semantic("E0111");
/// An import that is missing, cyclic or clashing.
pub const BAD_IMPORT: Code = Code::semantic("E0112");
/// IR that the verifier refuses.
pub const INVALID_IR: Code = Code::semantic("E0113");
/// A function, constant, property or type of the host with a type that the language cannot express.
pub const HOST_FUNCTION: Code = Code::semantic("E0114");

/// A variable that is never used.
pub const UNUSED_VARIABLE: Code = Code::warning("W0001");
/// Code that can never run.
pub const UNREACHABLE: Code = Code::warning("W0002");
/// An operation that fails whenever it runs.
pub const SURE_TO_FAIL: Code = Code::warning("W0003");
/// A function that can reach its end without giving its result.
pub const MAY_NOT_RETURN: Code = Code::warning("W0004");
/// A file that was read as Windows-1252.
pub const LEGACY_ENCODING: Code = Code { stage: Stage::Syntax, ..Code::warning("W0005") };
/// A file with nothing in it, in a language that allows that.
pub const EMPTY_PROGRAM: Code = Code::warning("W0006");
/// A name of the host that the language cannot spell.
pub const UNSPELLABLE: Code = Code::warning("W0007");

const RUNTIME: &[(&str, &str)] = &[
    ("R0001", "overflow"),
    ("R0002", "division-by-zero"),
    ("R0003", "index-out-of-bounds"),
    ("R0004", "key-not-found"),
    ("R0005", "null-reference"),
    ("R0006", "invalid-argument"),
    ("R0007", "missing-return"),
    ("R0008", "end-of-input"),
    ("R0009", "uncaught-exception"),
    ("R0010", "stack-overflow"),
    ("R0011", "out-of-memory"),
    ("R0012", "out-of-fuel"),
    ("R0013", "timeout"),
    ("R0014", "cancelled"),
    ("R0015", "host-error"),
    ("R0016", "output-limit"),
];
