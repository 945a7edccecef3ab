//! Direct answers to the syntax errors that are peculiar to Chimera.

use fourc_common::Diagnostic;
use fourc_common::diagnostic::codes;
use fourc_common::syntax::Mistake;

use crate::token::Token::{self, *};

/// Each arm is the token before the one that stopped the parser, and that one.
pub(crate) fn diagnose(mistake: &Mistake<'_, Token>) -> Option<Diagnostic> {
    let here = mistake.span(0);
    let unexpected = |message| Diagnostic::new(codes::UNEXPECTED, here, message);
    Some(match (mistake.token(-1)?, mistake.token(0)?) {
        (Integer | String | Boolean, CloseParen | Comma) if mistake.expects(Semicolon) => {
            let message = "each group of parameters ends in `;`, the last one too";
            Diagnostic::new(codes::MISSING, here, message)
                .with_help("for example `(a, b: integer; s: string;)`")
        }
        (Assign | OpenBrace | Comma, Minus | Name | OpenParen)
            if !mistake.expects(Not) && mistake.expects(True) =>
        {
            unexpected("only a plain literal can stand in a constant or between `{` and `}`")
                .with_help("for a negative or computed value, assign to a variable or an element")
        }
        (Name, _) if mistake.text(-1) == "while" => {
            Diagnostic::new(codes::FOREIGN_SYNTAX, mistake.span(-1), "Chimera has no `while`")
                .with_help("write `loop if not (…) then exit; end; … end;`")
        }
        (Name, Assign) if mistake.expects(In) => {
            unexpected("`for` goes through a list, as in `for n in {1, 2, 3} do`")
                .with_help("to count, use a `loop` with an `exit`")
        }
        (Number, Invalid) if mistake.text(0) == "." => unexpected("Chimera has only whole numbers"),
        (_, Var | Const) if mistake.expects(Exit) => {
            unexpected("declarations cannot stand among statements")
                .with_help("move this above `begin`, or above the procedures and `program`")
        }
        (_, Const) if mistake.expects(Name) => {
            unexpected("there is one `const` section, and it comes before `var`")
        }
        (Name, Semicolon)
            if mistake.expects(Assign)
                && mistake.expects(OpenParen)
                && mistake.text(-1) != "break" =>
        {
            unexpected("a name alone is not a statement")
                .with_help(format!("to call a procedure, write `{}();`", mistake.text(-1)))
        }
        _ => return None,
    })
}
