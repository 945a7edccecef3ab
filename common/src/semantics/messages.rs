//! The diagnostics that read the same in every language. Types are passed as they are written.

use super::nearest;
use crate::diagnostic::{codes, enumerate, plural, quote};
use crate::syntax::Name;
use crate::{Diagnostic, Span};

/// A second declaration of a name. With no `first`, the other one is the library's.
pub fn redeclared(name: &Name, first: Option<Span>) -> Diagnostic {
    let text = quote(&name.text);
    match first {
        Some(first) => {
            Diagnostic::new(codes::REDECLARED, name.span, format!("{text} is already declared"))
                .with_label("declared again here")
                .with_related(first, "first declared here")
        }
        None => Diagnostic::new(
            codes::REDECLARED,
            name.span,
            format!("{text} is already a name in the library"),
        )
        .with_help("choose another name"),
    }
}

/// Like [`redeclared`], where declarations are not checked in the order in which they are written.
/// Whichever of the two stands later gets the error.
pub fn declared_twice(name: &Name, other: Span) -> Diagnostic {
    let later = Name { text: name.text.clone(), span: name.span.max(other) };
    redeclared(&later, Some(name.span.min(other)))
}

/// A value of type `found` where `expected` is needed. `reason` points at what needs it.
pub fn mismatch(
    span: Span,
    expected: &str,
    found: &str,
    reason: Option<(Span, &str)>,
) -> Diagnostic {
    let expected = quote(expected);
    let found = quote(found);
    let message = format!("expected a value of type {expected}, but this has type {found}");
    let mut error =
        Diagnostic::new(codes::TYPE_MISMATCH, span, message).with_label(format!("this is {found}"));
    // Two long types may look alike only because they are cut short.
    if expected == found && !found.contains('…') {
        error = error.with_note("two different types have one name here; rename one of them");
    }
    match reason {
        Some((span, reason)) => error.with_related(span, format!("{reason} {expected}")),
        None => error,
    }
}

/// An operator with operands that it does not take. `takes` says which it does, as in "two ints".
pub fn bad_operands(
    operator: (Span, &str),
    operands: &[(Span, String)],
    takes: &str,
) -> Diagnostic {
    let (span, symbol) = operator;
    let types: Vec<String> = operands.iter().map(|(_, ty)| quote(ty)).collect();
    let message = format!("`{symbol}` cannot be used on {}", enumerate(&types, "and"));
    let mut error = Diagnostic::new(codes::BAD_OPERAND, span, message)
        .with_help(format!("`{symbol}` takes {takes}"));
    for (operand, ty) in operands {
        error = error.with_related(*operand, quote(ty));
    }
    error
}

/// A call of `callee` with the wrong number of arguments. `signature` shows how to call it.
pub fn argument_count(
    call: Span,
    callee: &str,
    (takes, given): (usize, usize),
    signature: &str,
) -> Diagnostic {
    let message = format!(
        "{} takes {}, but this call gives {given}",
        quote(callee),
        plural(takes, "argument")
    );
    Diagnostic::new(codes::ARGUMENT_COUNT, call, message)
        .with_note(format!("it is declared as `{signature}`"))
}

/// A field that the type `owner` does not have.
pub fn no_such_field<'a>(
    field: &Name,
    owner: &str,
    fields: impl Iterator<Item = &'a str> + Clone,
) -> Diagnostic {
    let message = format!("{} has no field called {}", quote(owner), quote(&field.text));
    let help = suggest(&field.text, fields, "fields");
    Diagnostic::new(codes::NO_SUCH_FIELD, field.span, message).with_help(help)
}

/// The help for a name that is none of the `known` ones, which are some type's `parts`.
pub(super) fn suggest<'a>(
    written: &str,
    known: impl Iterator<Item = &'a str> + Clone,
    parts: &str,
) -> String {
    const MOST_LISTED: usize = 12;
    const MOST_COMPARED: usize = 1000;
    let names: Vec<String> = known.clone().take(MOST_LISTED).map(quote).collect();
    match nearest(written, known.take(MOST_COMPARED)) {
        Some(meant) => format!("did you mean {}?", quote(meant)),
        None if names.is_empty() => format!("it has no {parts}"),
        None => format!("it has {}", enumerate(&names, "and")),
    }
}

/// A statement such as `break` outside the `construct` that it belongs in, such as "a loop".
pub fn misplaced(span: Span, keyword: &str, construct: &str) -> Diagnostic {
    Diagnostic::new(
        codes::MISPLACED,
        span,
        format!("`{keyword}` can only be used inside {construct}"),
    )
}

/// An integer literal above the largest value of its type.
pub fn too_large(span: Span, ty: &str, largest: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::new(codes::LITERAL_RANGE, span, format!("this number is too large for `{ty}`"))
        .with_label(format!("the largest is {largest}"))
}

/// A `return` with no value, in a function whose `result` type is declared at `declared`.
pub fn return_needs_value(span: Span, result: &str, declared: Span) -> Diagnostic {
    Diagnostic::new(
        codes::RESULT_MISMATCH,
        span,
        format!("this `return` needs a value of type {}", quote(result)),
    )
    .with_related(declared, "the result is declared here")
}

/// A `return` with a value, in a function that has no result.
pub fn return_has_value(value: Span, function: &Name) -> Diagnostic {
    let message =
        format!("{} has no result, so its `return` cannot give a value", quote(&function.text));
    Diagnostic::new(codes::RESULT_MISMATCH, value, message)
        .with_related(function.span, "declared without a result type")
}

/// A call that gives nothing, where a value is needed.
pub fn no_result(call: Span, callee: &str) -> Diagnostic {
    Diagnostic::new(
        codes::RESULT_MISMATCH,
        call,
        format!("{} gives no result, but a value is needed here", quote(callee)),
    )
    .with_help("call it in a statement of its own")
}

/// A call statement whose result would be lost, in a language that forbids that.
pub fn unused_result(call: Span, callee: &str) -> Diagnostic {
    Diagnostic::new(
        codes::RESULT_MISMATCH,
        call,
        format!("the result of {} must be used", quote(callee)),
    )
    .with_help("assign it to a variable")
}

/// A call of a host function whose signature the language has no types for.
pub fn inexpressible(name: &Name) -> Diagnostic {
    let message = format!(
        "the host function {} uses a type that this language does not have",
        quote(&name.text)
    );
    Diagnostic::new(codes::HOST_FUNCTION, name.span, message)
}

/// The warning for a variable that nothing reads.
pub fn unused_variable(name: &str, span: Span) -> Diagnostic {
    Diagnostic::new(codes::UNUSED_VARIABLE, span, format!("{} is never used", quote(name)))
}

/// The warning for the first statement after one that always leaves.
pub fn unreachable(statement: Span, cause: Span) -> Diagnostic {
    Diagnostic::new(codes::UNREACHABLE, statement, "this can never run")
        .with_related(cause, "the program never gets past this")
}

/// The warning for an integer division or remainder by the literal 0.
pub fn divides_by_zero(divisor: Span) -> Diagnostic {
    Diagnostic::new(codes::SURE_TO_FAIL, divisor, "this divides by zero")
        .with_label("the program will stop if it gets here")
}

/// The warning for a subscript that is known to be negative.
pub fn negative_index(index: Span) -> Diagnostic {
    Diagnostic::new(
        codes::SURE_TO_FAIL,
        index,
        "this index is negative, but positions count from 0",
    )
    .with_label("the program will stop if it gets here")
}

/// The warning for a function with a result that can reach its end.
pub fn may_not_return(function: &Name) -> Diagnostic {
    let message = format!("{} can reach its end without returning a value", quote(&function.text));
    Diagnostic::new(codes::MAY_NOT_RETURN, function.span, message)
        .with_help("end every path through it with `return`")
}

/// Something that lies more than `limit` levels deep.
pub fn too_deep(span: Span, limit: usize) -> Diagnostic {
    Diagnostic::new(
        codes::LIMIT,
        span,
        format!("this is nested more deeply than the limit of {limit} levels"),
    )
    .with_help("give the inner parts names of their own")
}
