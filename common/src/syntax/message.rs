//! Words a repair as a syntax error. The surer we are of the repair, the more we claim.
//!
//! | The repair is | The message |
//! |---|---|
//! | the cure of a habit | names it: "this language writes `=` here, not `:=`" |
//! | anything, where the language knows better | is the language's own, from [`Syntax::diagnose`] |
//! | a common slip | states it: "`;` is missing at the end of this line" |
//! | any other | says only "expected …, but found …", with the repair as a "perhaps" |

use super::layout::{closer_of, is_closer, nesting};
use super::mender::Mender;
use super::repair::{Repair, Slip};
use super::{Habit, Mistake, Syntax, TokenClass};
use crate::diagnostic::{codes, enumerate, quote};
use crate::{Diagnostic, Span};

/// A message lists no more tokens than this as expected.
const MOST_LISTED: usize = 4;

pub(super) struct Wording<'a, 'm, 'r, T> {
    pub(super) mender: &'a Mender<'m, 'r, T>,
    pub(super) mistake: &'a Mistake<'a, T>,
}

impl<T: Syntax> Wording<'_, '_, '_, T> {
    pub(super) fn diagnostic(&self, repair: Option<&Repair<T>>) -> Diagnostic {
        if let Some(repair) = repair
            && let Slip::Habit(habit) = repair.slip
        {
            return self.habit(repair, habit);
        }
        if let Some(error) = T::diagnose(self.mistake) {
            return error;
        }
        let error = match self.mistake.token(0) {
            Some(token) if token == T::INVALID => self.stray_character(),
            _ => match repair.and_then(|repair| self.common_slip(repair)) {
                Some(error) => error,
                None => self.unexpected(repair),
            },
        };
        match repair {
            Some(repair) => self.with_guess(error, repair),
            None => error,
        }
    }

    /// A token in a sentence.
    fn name(&self, token: T) -> String {
        if token == T::NAME { "a name".to_owned() } else { quote(self.mender.spelling(token)) }
    }

    /// Attaches the repair as a guess, if it is a small one that can be written out.
    fn with_guess(&self, error: Diagnostic, repair: &Repair<T>) -> Diagnostic {
        let replaced = self.mistake.span_at(repair.from);
        match (repair.slip, repair.only_token()) {
            (_, Some(token)) if token == T::NAME => error,
            (Slip::Missing, Some(token)) => {
                let spelling = self.mender.spelling(token);
                let is_tight = matches!(spelling, ";" | "," | "(" | ")" | "[" | "]");
                let space = if is_tight { "" } else { " " };
                error.with_guess(self.mistake.gap_before(repair.from), format!("{space}{spelling}"))
            }
            (Slip::Wrong, Some(token)) => error.with_guess(replaced, self.mender.spelling(token)),
            (Slip::Extra, _) => error.with_guess(replaced, ""),
            _ => error,
        }
    }
}

/// Habits from other languages.
impl<T: Syntax> Wording<'_, '_, '_, T> {
    fn habit(&self, repair: &Repair<T>, habit: Habit) -> Diagnostic {
        let span = self.mistake.span_at(repair.from).to(self.mistake.span_at(repair.to - 1));
        let error = |message: String| Diagnostic::new(codes::FOREIGN_SYNTAX, span, message);
        match habit {
            Habit::Spelling(theirs, "") => {
                error(format!("`{theirs}` is not written here in this language"))
                    .with_label("remove this")
                    .with_fix(span, "")
            }
            Habit::Spelling(theirs, ours) => {
                error(format!("this language writes `{ours}` here, not `{theirs}`"))
                    .with_label(format!("write `{ours}`"))
                    .with_fix(span, self.kept_apart(ours, span))
            }
            Habit::Advice(_, _, message) | Habit::Quoted(_, message) => error(message.to_owned()),
            Habit::Comment(opener, _, ours) => {
                error(format!("`{opener}` does not start a comment in this language"))
                    .with_help(format!("write a comment like this: {ours}"))
            }
        }
    }

    /// A replacement for `span` with the spaces that it needs: `a&&b` must not become `aandb`.
    fn kept_apart(&self, replacement: &str, span: Span) -> String {
        let space_between = |left: &str, right: &str| {
            let would_join =
                left.ends_with(char::is_alphanumeric) && right.starts_with(char::is_alphanumeric);
            if would_join { " " } else { "" }
        };
        let source = self.mistake.reader.source.text();
        let before = space_between(&source[..span.start as usize], replacement);
        let after = space_between(replacement, &source[span.end as usize..]);
        format!("{before}{replacement}{after}")
    }
}

/// The repairs that are likely enough to be stated as the mistake.
impl<T: Syntax> Wording<'_, '_, '_, T> {
    fn common_slip(&self, repair: &Repair<T>) -> Option<Diagnostic> {
        let at = repair.from;
        match repair.slip {
            Slip::Misspelt => Some(self.misspelt(at, repair.only_token()?)),
            Slip::Wrong if self.is_keyword_as_name(repair) => Some(self.keyword_as_name(at)),
            Slip::Missing if repair.tokens.first() == Some(&T::NAME) => None,
            Slip::Missing if repair.tokens.iter().any(|&token| is_closer(token)) => {
                self.unclosed(at)
            }
            Slip::Missing => {
                let token = repair.only_token()?;
                if token == T::TERMINATOR || self.is_demanded(at, token) {
                    return Some(self.missing(at, token));
                }
                None
            }
            Slip::Extra if is_closer(self.mender.input[at].token) => Some(self.extra_closer(at)),
            _ => None,
        }
    }

    fn misspelt(&self, at: usize, keyword: T) -> Diagnostic {
        let span = self.mistake.span_at(at);
        let message = format!("{} is not a keyword", quote(self.mistake.text_at(at)));
        Diagnostic::new(codes::KEYWORD, span, message)
            .with_help(format!("did you mean {}?", self.name(keyword)))
            .with_fix(span, self.mender.spelling(keyword))
    }

    fn is_keyword_as_name(&self, repair: &Repair<T>) -> bool {
        let replaced = self.mender.input[repair.from];
        repair.only_token() == Some(T::NAME)
            && replaced.class(self.mistake.reader.source.text()) == TokenClass::Keyword
            && self.mistake.phrase() == Some("a name")
    }

    fn keyword_as_name(&self, at: usize) -> Diagnostic {
        let keyword = quote(self.mistake.text_at(at));
        let message = format!("{keyword} is a keyword, so it cannot be used as a name");
        Diagnostic::new(codes::KEYWORD, self.mistake.span_at(at), message)
            .with_help("choose another name")
    }

    /// Whether an inserted token is one that the grammar demands, rather than one of many.
    fn is_demanded(&self, at: usize, token: T) -> bool {
        if at != self.mistake.at {
            return false;
        }
        let is_keyword = self.mender.spelling(token).contains(char::is_alphabetic);
        let is_opener = nesting(token) > 0;
        self.mistake.expected.len() == 1
            || (self.mistake.phrase().is_none() && (is_keyword || is_opener))
    }

    fn missing(&self, at: usize, token: T) -> Diagnostic {
        let gap = self.mistake.gap_before(at);
        let name = self.name(token);
        let ends_line = at > 0 && self.mender.starts_line(at);
        let message = if at == 0 {
            format!("{name} is missing at the start")
        } else if ends_line {
            format!("{name} is missing at the end of this line")
        } else {
            format!("{name} is missing after {}", quote(self.mistake.text_at(at - 1)))
        };
        let error =
            Diagnostic::new(codes::MISSING, gap, message).with_label(format!("add {name} here"));
        if token == T::TERMINATOR && ends_line {
            return error.with_fix(gap, self.mender.spelling(token));
        }
        error
    }

    fn unclosed(&self, at: usize) -> Option<Diagnostic> {
        let opening = self.mender.opening_before(at)?;
        let closer = self.name(closer_of(opening.token)?);
        let span = self.mistake.reader.span(opening.start, opening.end);
        let message = format!("this {} is never closed", self.name(opening.token));
        let error = Diagnostic::new(codes::UNCLOSED_BRACKET, span, message)
            .with_label("opened here")
            .with_related(self.mistake.gap_before(at), format!("{closer} probably belongs here"));
        Some(error)
    }

    fn extra_closer(&self, at: usize) -> Diagnostic {
        let message = format!("this {} has nothing to close", quote(self.mistake.text_at(at)));
        Diagnostic::new(codes::UNEXPECTED, self.mistake.span_at(at), message)
            .with_help("remove it, or add the opening that it belongs to")
    }
}

/// What can be said when the repair is only a guess.
impl<T: Syntax> Wording<'_, '_, '_, T> {
    fn stray_character(&self) -> Diagnostic {
        let text = self.mistake.text(0);
        let message = match text.chars().next() {
            Some(c) if c.is_control() => {
                format!("there is a control character (U+{:04X}) here", c as u32)
            }
            Some(c) if !c.is_ascii() => {
                format!("`{c}` (U+{:04X}) can only stand in a string or a comment", c as u32)
            }
            _ => format!("{} has no meaning here", quote(text)),
        };
        Diagnostic::new(codes::STRAY_CHARACTER, self.mistake.span(0), message)
    }

    fn unexpected(&self, repair: Option<&Repair<T>>) -> Diagnostic {
        let text = self.mistake.text(0);
        let found = match self.mistake.token(0) {
            None => "the end of the file".to_owned(),
            // A terminator that a filter has made of a line break has no text.
            Some(_) if text.trim().is_empty() => "the end of the line".to_owned(),
            Some(_) => quote(text),
        };
        let message = match self.expectation() {
            Some(expected) => format!("expected {expected}, but found {found}"),
            None => format!("{found} cannot come here"),
        };
        let error = Diagnostic::new(codes::UNEXPECTED, self.mistake.span(0), message);
        match repair {
            Some(repair) if !matches!(repair.slip, Slip::Muddle) => self.with_hint(error, repair),
            _ if self.expects_block() => {
                error.with_help("a block needs its `{` and `}` even around one statement")
            }
            _ => error,
        }
    }

    fn expects_block(&self) -> bool {
        let is_brace = |&token: &T| self.mender.spelling(token) == "{";
        self.mistake.phrase().is_none() && self.mistake.expected.iter().any(is_brace)
    }

    /// What could have come, in a few words.
    fn expectation(&self) -> Option<String> {
        if let Some(phrase) = self.mistake.phrase() {
            return Some(phrase.to_owned());
        }
        let mut tokens = self.mistake.expected.to_vec();
        if tokens.len() > MOST_LISTED {
            // Any operator could follow an operand, but what ends the construct is worth saying.
            tokens.retain(|&token| {
                token == T::TERMINATOR
                    || is_closer(token)
                    || self.mender.delimits_block(token)
                    || self.mender.spelling(token) == ","
            });
        }
        let mut names: Vec<String> = tokens.into_iter().map(|token| self.name(token)).collect();
        names.dedup();
        if names.is_empty() || names.len() > MOST_LISTED {
            return None;
        }
        Some(enumerate(&names, "or"))
    }

    /// Suggests a small repair, under the error itself or at its own place further back.
    fn with_hint(&self, error: Diagnostic, repair: &Repair<T>) -> Diagnostic {
        let is_at_error = repair.from == self.mistake.at;
        let position = if is_at_error { "before this" } else { "here" };
        let hint = match (repair.slip, repair.only_token()) {
            (Slip::Missing, Some(token)) if token == T::NAME => {
                format!("something is missing {position}")
            }
            (Slip::Missing, Some(token)) => {
                format!("perhaps {} is missing {position}", self.name(token))
            }
            (Slip::Extra, _) => "perhaps this should not be here".to_owned(),
            (Slip::Wrong, Some(token)) => format!("perhaps this should be {}", self.name(token)),
            _ => return error,
        };
        if is_at_error {
            error.with_label(hint)
        } else if matches!(repair.slip, Slip::Missing) {
            error.with_related(self.mistake.gap_before(repair.from), hint)
        } else {
            error.with_related(self.mistake.span_at(repair.from), hint)
        }
    }
}
