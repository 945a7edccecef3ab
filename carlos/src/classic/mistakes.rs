//! Direct answers to the syntax errors that are peculiar to the classic edition.

use fourc_common::Diagnostic;
use fourc_common::diagnostic::codes;
use fourc_common::syntax::Mistake;

use super::token::Token::{self, *};

/// Each arm is the token before the one that stopped the parser, and that one.
pub(super) fn diagnose(mistake: &Mistake<'_, Token>) -> Option<Diagnostic> {
    let (message, help) = match (mistake.token(-1)?, mistake.token(0)?) {
        (_, Minus | Not | Tilde | Length | Int | Char | String)
            if mistake.expects(Null) && !mistake.expects(Not) =>
        {
            (
                "an operand takes only one prefix operator",
                "put the inner one in parentheses, as in `-(-x)`",
            )
        }
        (_, Less | LessEqual | Greater | GreaterEqual | Equal | NotEqual)
            if mistake.expects(Star) =>
        {
            ("comparisons cannot be chained", "write `a < b && b < c`")
        }
        (Boolean | Char | Int | Real | String, OpenBrace) if mistake.token(-2) == Some(New) => (
            "only a struct or an array can be made with `new … { }`",
            "an array is written `new int[]{1, 2}`",
        ),
        (Name, OpenParen) if mistake.token(-2) == Some(New) => {
            ("the fields of a new struct go in braces", "write `new Point{1, 2}`")
        }
        (Assign, OpenBrace | OpenBracket) => (
            "an array is made with `new`",
            "write `new int[]{1, 2}`, or `new int[10]` for ten zeros",
        ),
        (Name, OpenBracket) if mistake.expects(Semicolon) && mistake.expects(Assign) => {
            ("the brackets of an array belong to its type", "write `int[] a = new int[10];`")
        }
        (Name, Comma)
            if mistake.expects(Semicolon)
                && mistake.expects(OpenParen)
                && !mistake.expects(Dot) =>
        {
            ("each variable needs a declaration of its own", "write `int a; int b;`")
        }
        (Name, Assign) if mistake.token(-3) == Some(For) => (
            "a `for` declares its own iterator",
            "write `for (int i = 0; …)`, or leave the first part empty",
        ),
        (If | While, Name | Not) => {
            ("a condition stands in parentheses", "write `if (x > 0) { … }`")
        }
        (For, Name) => (
            "this is the current edition's `for`",
            "classic Carlos writes `for (int i = 0; i < n; i++) { … }`",
        ),
        (Name | CloseParen, Invalid) if mistake.text(0) == ":" => (
            "classic Carlos does not use `:`",
            "a type comes before its name, as in `int f(int x) { … }`",
        ),
        (CloseBrace, Semicolon) if mistake.expects(While) => {
            ("a block takes no `;` after it", "remove the `;`")
        }
        _ => return None,
    };
    Some(Diagnostic::new(codes::UNEXPECTED, mistake.span(0), message).with_help(help))
}
