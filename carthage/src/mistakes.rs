//! Direct answers to the syntax errors that are peculiar to Carthage.

use fourc_common::Diagnostic;
use fourc_common::diagnostic::codes;
use fourc_common::syntax::Mistake;

use crate::token::Token::{self, *};

/// Each arm is the token before the one that stopped the parser, and that one.
pub(crate) fn diagnose(mistake: &Mistake<'_, Token>) -> Option<Diagnostic> {
    let here = mistake.span(0);
    let before = mistake.text(-1);
    let symbol = mistake.text(0);
    let error = |message: &str| Diagnostic::new(codes::UNEXPECTED, here, message);
    Some(match (mistake.token(-1)?, mistake.token(0)?) {
        (Variable, Increment | Decrement)
            if matches!(mistake.token(1), Some(Semicolon | CloseParen)) =>
        {
            error(&format!("`{symbol}` goes before the variable, not after it"))
                .with_fix(mistake.span(-1).to(here), format!("{symbol}{before}"))
        }
        (Variable | Int | Dec | CloseParen, Decrement) if mistake.expects(Star) => {
            error("two `-` in a row need a space between them").with_guess(here, "- -")
        }
        (OpenParen, CloseParen) if mistake.token(-2) == Some(Output) => {
            error("`#output#` needs something to show").with_guess(here, "\"Hello\")")
        }
        (Plus | Minus, Plus | Minus) => {
            error("a value can have only one sign in front").with_guess(here, "")
        }
        (_, CloseParen | And | Or)
            if mistake.expects(Greater) && mistake.token(1) != Some(Semicolon) =>
        {
            error("a test must compare two things")
                .with_help("use one of `=` `~` `<` `>` `<=` `>=`")
                .with_guess(here, format!(" ~ 0{symbol}"))
        }
        (_, El) => error("`#EL#` must come right after an `#IF#` and its `{ }`")
            .with_help("each `#IF#` can have one `#EL#`"),
        (El, If) => error("`#IF#` cannot come right after `#EL#`")
            .with_help("put it inside: `#EL# { #TRUE# #IF#(…) … #STOP# }`"),
        (_, IntWord | DecWord | CharWord | TextWord) if mistake.expects(Output) => {
            error("new variables go under `#VAR#`, not under `#RUN#`")
                .with_help("move this line up, above `#RUN#`")
        }
        (Variable, Plus | Minus | Star) if mistake.token(1) == Some(Equal) => {
            error(&format!("Carthage has no `{symbol}=`"))
                .with_fix(here.to(mistake.span(1)), format!("= {before} {symbol}"))
        }
        _ => return None,
    })
}
