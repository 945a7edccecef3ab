//! The syntax errors that C² can word better than the general rules do.

use fourc_common::Diagnostic;
use fourc_common::diagnostic::codes;
use fourc_common::syntax::{Mistake, Reader};

use crate::token::Token;

pub(crate) fn diagnose(mistake: &Mistake<'_, Token>) -> Option<Diagnostic> {
    use Token::*;
    let after_line_end = mistake.token(-1) == Some(Semicolon) && mistake.text(-1).is_empty();
    let is_type = |offset| matches!(mistake.token(offset), Some(Int | Float | Bool | String));
    // Each arm is the token before the one that stopped the parser, and that one.
    let (message, help) = match (mistake.token(-1)?, mistake.token(0)?) {
        (_, PlusPlus | MinusMinus) if mistake.expects(Nil) => {
            ("`++` and `--` stand after their variable", "write `x++`, or `x += 1`")
        }
        (_, Plus | Star | Slash | And | Or | AndAnd | BarBar | Arrow) if after_line_end => (
            "the line before has already ended its statement",
            "to go on over two lines, leave the operator at the end of the first",
        ),
        (Name, Semicolon) if is_type(-2) && mistake.expects(Assign) => {
            ("a variable needs a first value", "write it as in `int count = 0`")
        }
        (Name, OpenParen) if mistake.expects(Assign) && !mistake.expects(Dot) => (
            "a function's declaration starts with `func`",
            "write it as in `func twice(n: int) -> int { … }`",
        ),
        (CloseParen, Colon) if mistake.expects(Arrow) => {
            ("a result type stands after `->`", "write it as in `func f() -> int { … }`")
        }
        (Name, Text | TextStart | Integer) if matches!(mistake.text(-1), "print" | "puts") => {
            ("a call's arguments stand in parentheses", "write it as in `puts(\"hello\")`")
        }
        (Name, Comma | CloseParen) if mistake.expects(Colon) && !mistake.expects(Assign) => {
            ("a parameter needs a type", "write it as in `n: int`")
        }
        (Name, OpenBlock) if mistake.expects(Semicolon) && mistake.token(2) == Some(Colon) => {
            ("a struct is made with `new`", "write it as in `new Point(1, 2)`")
        }
        (_, Question) if mistake.expects(Plus) => (
            "C² has no `? :` and no `?.`",
            "use an `if` statement; `?` only marks an optional type",
        ),
        (Catch, Name) => {
            ("the name after `catch` stands in parentheses", "write `catch (why) { … }`")
        }
        (Default, Colon) => ("`default` is followed by a block", "write `default { … }`"),
        (_, Case) if mistake.expects(CloseBrace) && !mistake.expects(While) => {
            ("no `case` can follow `default`", "move `default` to the end of the `switch`")
        }
        (Import, _) => ("`import` takes a plain string", "write it as in `import \"util.c2p\"`"),
        (Case, _) => ("the values of a `case` stand in parentheses", "write `case (1, 2) { … }`"),
        (OpenBrace, Text | Integer) if mistake.token(1) == Some(Colon) => {
            ("the keys of a map stand in brackets", "write it as in `{[\"a\"]: 1}`")
        }
        (OpenBrace, _) if matches!(mistake.token(-2), Some(Semicolon | OpenBlock) | None) => {
            ("a block cannot stand alone", "remove its braces; here a `{` would start a map")
        }
        (CloseParen | CloseBrace, Name)
            if mistake.expects(Semicolon) && mistake.token(1) == Some(OpenParen) =>
        {
            ("a second statement starts here", "put it on a line of its own, or after a `;`")
        }
        (_, Name | Return | Break | Continue)
            if mistake.expects(OpenBlock) && lacks_block(mistake) =>
        {
            ("a block in braces must come here", "even one statement needs its `{ }`")
        }
        (Integer | Decimal, Name) if mistake.span(-1).end == mistake.span(0).start => {
            ("this cannot be part of a number", "C² has no exponents, suffixes or separators")
        }
        _ if mistake.token(-2) == Some(OpenParen) && mistake.token(-3) == Some(For) => {
            return c_style_loop(mistake);
        }
        (OpenParen, Int | Let) if mistake.token(-2) == Some(For) => {
            return c_style_loop(mistake);
        }
        _ => return None,
    };
    let is_left_out = mistake.token(-1) == Some(CloseParen) && mistake.token(0) == Some(Name);
    let code = if is_left_out { codes::MISSING } else { codes::FOREIGN_SYNTAX };
    Some(Diagnostic::new(code, mistake.span(0), message).with_help(help))
}

/// Whether the statement ends before any block opens.
fn lacks_block(mistake: &Mistake<'_, Token>) -> bool {
    let mut ahead = (0..).map_while(|offset| mistake.token(offset));
    ahead.find(|token| matches!(token, Token::OpenBlock | Token::Semicolon))
        == Some(Token::Semicolon)
}

fn c_style_loop(mistake: &Mistake<'_, Token>) -> Option<Diagnostic> {
    const NEARBY: isize = 12;
    let has_three_parts = (0..NEARBY).any(|offset| mistake.text(offset) == ";");
    if !has_three_parts {
        return None;
    }
    let message = "`for` goes through an array, a string, a map or a range";
    let error = Diagnostic::new(codes::FOREIGN_SYNTAX, mistake.span(0), message);
    Some(error.with_help("to count, write `for i in 0..9 { … }`"))
}

/// The `;` of a line break has no text; one that was typed cannot part an enum's members.
pub(crate) fn expect_line_break(reader: &mut Reader<'_>, start: u32, end: u32) {
    if reader.text(start, end) == ";" {
        let span = reader.span(start, end);
        let message = "an enum's members are separated by commas or line breaks";
        reader.report(Diagnostic::new(codes::UNEXPECTED, span, message).with_fix(span, ","));
    }
}
