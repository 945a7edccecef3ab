//! Direct answers to the syntax errors that are peculiar to the current edition.

use fourc_common::diagnostic::{codes, quote};
use fourc_common::syntax::Mistake;
use fourc_common::{Code, Diagnostic};

use crate::token::Token::{self, *};

const NEEDS_PARENTHESES: Code = Code::syntax("E0302");

/// What Carlos and its neighbours call their types.
const TYPE_WORDS: &[&str] =
    &["int", "float", "real", "double", "string", "String", "boolean", "bool", "char", "void"];

pub(crate) fn diagnose(mistake: &Mistake<'_, Token>) -> Option<Diagnostic> {
    parentheses(mistake).or_else(|| habit(mistake))
}

/// Operators that the grammar refuses to combine without parentheses.
fn parentheses(mistake: &Mistake<'_, Token>) -> Option<Diagnostic> {
    let before = mistake.token(-1)?;
    let found = mistake.token(0)?;
    let symbol = mistake.text(0);
    let follows_operand = mistake.expects(Star);
    let starts_operand = matches!(
        found,
        Name | Int | Float | Text | True | False | OpenParen | OpenBracket | Just | No
    );
    let (message, help) = match found {
        _ if before == OptionalMark && starts_operand => (
            "the `?` before this is read as part of the type after `no`".to_owned(),
            "put parentheses around the empty optional: `(no int) ?? 3` or `p == (no T) ? a : b`"
                .to_owned(),
        ),
        Power if follows_operand => (
            "`**` cannot follow a prefix operator without parentheses".to_owned(),
            "write `-(a ** b)` or `(-a) ** b`".to_owned(),
        ),
        Minus | Not | Hash | Just | Random if mistake.expects(Int) && !mistake.expects(Not) => (
            format!(
                "`{}` and `{symbol}` cannot stand in a row without parentheses",
                mistake.text(-1)
            ),
            format!("write `{}({symbol} …)`", mistake.text(-1)),
        ),
        And | Or if follows_operand => (
            "`&&` and `||` cannot be mixed without parentheses".to_owned(),
            "write `(a && b) || c` or `a && (b || c)`".to_owned(),
        ),
        Bar | Caret | Ampersand if follows_operand => (
            "`|`, `^` and `&` cannot be mixed without parentheses".to_owned(),
            "write `(a | b) & c` or `a | (b & c)`".to_owned(),
        ),
        Less | LessEqual | Greater | GreaterEqual | Equal | NotEqual if follows_operand => (
            "comparisons cannot be chained".to_owned(),
            "write `a < b && b < c`, or `(a < b) == c` to compare the result".to_owned(),
        ),
        _ => return None,
    };
    Some(Diagnostic::new(NEEDS_PARENTHESES, mistake.span(0), message).with_help(help))
}

/// The classic edition's way of writing things, and that of other languages.
fn habit(mistake: &Mistake<'_, Token>) -> Option<Diagnostic> {
    let foreign = |message: &str, help: &str| {
        Diagnostic::new(codes::FOREIGN_SYNTAX, mistake.span(0), message).with_help(help)
    };
    let word = mistake.text(-1);
    let here = mistake.text(0);
    let is_type = TYPE_WORDS.contains(&word);
    let starts_statement =
        matches!(mistake.token(-2), None | Some(Semicolon | OpenBrace | CloseBrace));
    Some(match (mistake.token(-2), mistake.token(-1)?, mistake.token(0)?) {
        (_, Name, Name | Text | Int | Float) if word == "print" && starts_statement => foreign(
            "`print` is a function, so what it prints goes in parentheses",
            "write `print(…);`",
        ),
        (_, Name, Name) if is_type && mistake.expects(Colon) && !mistake.expects(Plus) => foreign(
            "the name comes first, and its type after a colon",
            &format!("write `{here}: {word}`"),
        ),
        (_, Name, Name) if is_type && starts_statement && mistake.token(1) == Some(OpenParen) => {
            foreign(
                "a function starts with `function`, not with a type",
                "write `function name(x: int): int { … }`",
            )
        }
        (_, Name, Name) if is_type && starts_statement => foreign(
            "a variable is declared with `let`, not with a type",
            &format!("write `let {here} = …;`"),
        ),
        (Some(Let | Const), Name, Colon) => foreign(
            "a variable takes its type from its first value",
            &format!("write `let {word} = …;`"),
        ),
        (Some(Let | Const), Name, Semicolon) => foreign(
            &format!("{} needs a first value", quote(word)),
            &format!("for example `let {word} = 0;`"),
        ),
        (_, For, OpenParen) => foreign(
            "`for` takes no parentheses",
            "write `for i in 0..<n { … }` or `for x in array { … }`",
        ),
        (_, Name, Comma | CloseParen) if mistake.expects(Colon) && !mistake.expects(Plus) => {
            let message = format!("{} needs a type", quote(word));
            Diagnostic::new(codes::MISSING, mistake.span(-1), message)
                .with_help(format!("for example `{word}: int`"))
        }
        (_, _, Comma | Semicolon)
            if mistake.expects(Name) && mistake.expects(CloseBrace) && !mistake.expects(While) =>
        {
            foreign(
                "nothing stands between the fields of a struct",
                &format!("remove the `{here}`"),
            )
            .with_fix(mistake.span(0), " ")
        }
        (_, CloseBrace, Semicolon) => {
            foreign("a block takes no `;` after it", "remove the `;`").with_fix(mistake.span(0), "")
        }
        _ => return None,
    })
}
