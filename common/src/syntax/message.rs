//! Words a repair as a syntax error.

use super::layout::{closer_of, is_closer, nesting};
use super::repair::{Mender, Repair, Slip};
use super::{Habit, Lexeme, Reader, Syntax, TokenClass};
use crate::diagnostic::{codes, enumerate, quote};
use crate::{Diagnostic, Span};

/// The place where a parser had to stop, for [`Syntax::diagnose`].
#[derive(Debug)]
pub struct Mistake<'a, T> {
    reader: &'a Reader<'a>,
    input: &'a [Lexeme<T>],
    at: usize,
    expected: &'a [T],
}

impl<'a, T: Syntax> Mistake<'a, T> {
    fn lexeme(&self, offset: isize) -> Option<&Lexeme<T>> {
        self.input.get(self.at.checked_add_signed(offset)?)
    }

    /// The token at an offset from the one that stopped the parser, which is at 0.
    pub fn token(&self, offset: isize) -> Option<T> {
        self.lexeme(offset).map(|lexeme| lexeme.token)
    }

    /// The span of that token, or the end of the last one if there is none.
    pub fn span(&self, offset: isize) -> Span {
        let end = self.input.last().map_or(0, |last| last.end);
        self.lexeme(offset).map_or(self.reader.span(end, end), |l| self.reader.span(l.start, l.end))
    }

    /// The text of that token.
    pub fn text(&self, offset: isize) -> &'a str {
        self.between(offset, offset)
    }

    /// The text from one token to another, both included.
    pub fn between(&self, first: isize, last: isize) -> &'a str {
        self.reader.text(self.span(first).start, self.span(last).end)
    }

    /// Whether the grammar allows this keyword, symbol or name here.
    pub fn expects(&self, token: T) -> bool {
        self.expected.contains(&token)
    }
}

pub(super) fn report<T: Syntax>(mender: &mut Mender<'_, '_, T>, repair: Option<&Repair<T>>) {
    let known = mender.vocabulary.iter().map(|&(token, _)| token);
    let mut expected: Vec<T> = known.chain(T::PHRASES.iter().map(|&(token, _)| token)).collect();
    expected.retain(|&token| mender.allows(Some(token)));
    let mistake = Mistake {
        reader: mender.reader,
        input: mender.input,
        at: mender.next,
        expected: &expected,
    };
    let wording = Wording { mender, mistake: &mistake };
    let diagnostic = match repair {
        Some(repair @ &Repair { slip: Slip::Habit(habit), .. }) => wording.habit(repair, habit),
        _ => T::diagnose(&mistake).unwrap_or_else(|| {
            let error = repair.and_then(|repair| wording.repair(repair));
            wording.guess(error.unwrap_or_else(|| wording.unexpected(repair)), repair)
        }),
    };

    let (from, to) = repair.map_or((mender.next, mender.next), |repair| (repair.from, repair.to));
    let first = wording.end_before(from).start.min(mistake.span(0).start);
    let last = wording.end_before(to).end.max(mistake.span(0).end);
    let garbled = &mender.reader.garbled;
    let nearby = garbled.get(garbled.partition_point(|bytes| bytes.end < first));
    let was_reported =
        nearby.is_some_and(|bytes| bytes.start <= last || mistake.token(0).is_none());
    // The cure for a habit or a `;` at the end of a line is sure, so the checker can be believed.
    let touched = match diagnostic.fix() {
        [] if from + 30 < mender.next => diagnostic.span().start..diagnostic.span().start,
        [] => first..last,
        _ => diagnostic.span().start..diagnostic.span().end,
    };
    let is_guess = diagnostic.fix().is_empty();
    // A second error on a line, or one about a made-up token, usually comes of a poor repair.
    let is_echo = mender.last_mistake.is_some_and(|last| mender.on_one_line(last, mender.next))
        || diagnostic.code() == codes::UNCLOSED_BRACKET && diagnostic.span().range().is_empty();

    let guess = repair.filter(|_| is_guess);
    let makes_up_name = guess.is_some_and(|repair| repair.tokens.contains(&T::NAME));
    let lost_name =
        makes_up_name && wording.phrase().is_none_or(|phrase| phrase != "an expression");
    let removed = mender.input[from..to].iter().map(|lexeme| lexeme.token);
    let lost_structure = guess.is_some_and(|repair| {
        removed.chain(repair.tokens.iter().copied()).any(|token| wording.delimits_block(token))
    });

    let reader = &mut *mender.reader;
    reader.damage.add_lines(reader.file, reader.source, touched);
    reader.damage.lost_name |= lost_name;
    reader.damage.lost_structure |= lost_structure;
    if !(was_reported || is_guess && is_echo) {
        reader.diagnostics.push(diagnostic);
    }
}

struct Wording<'a, 'm, 'r, T> {
    mender: &'a Mender<'m, 'r, T>,
    mistake: &'a Mistake<'a, T>,
}

impl<T: Syntax> Wording<'_, '_, '_, T> {
    fn span(&self, index: usize) -> Span {
        self.mistake.span(index as isize - self.mistake.at as isize)
    }

    fn text(&self, span: Span) -> &str {
        self.mistake.reader.text(span.start, span.end)
    }

    /// The empty span just after the token before `index`.
    fn end_before(&self, index: usize) -> Span {
        let offset =
            index.checked_sub(1).map_or(self.span(0).start, |before| self.span(before).end);
        self.mistake.reader.span(offset, offset)
    }

    fn delimits_block(&self, token: T) -> bool {
        nesting(token) != 0
            && self
                .mender
                .spelling(token)
                .contains(|c: char| c.is_alphabetic() || c == '{' || c == '}')
    }

    fn name(&self, token: T) -> String {
        if token == T::NAME { "a name".to_owned() } else { quote(self.mender.spelling(token)) }
    }

    fn habit(&self, repair: &Repair<T>, habit: Habit) -> Diagnostic {
        let span = self.span(repair.from).to(self.span(repair.to - 1));
        let error = |message: String| Diagnostic::new(codes::FOREIGN_SYNTAX, span, message);
        match habit {
            Habit::Spelling(theirs, "") => {
                error(format!("`{theirs}` is not written here in this language"))
                    .with_label("remove this")
                    .with_fix(span, "")
            }
            Habit::Spelling(theirs, ours) => {
                let before =
                    self.text(Span { start: 0, ..span }).strip_suffix(theirs).unwrap_or("");
                let after = &self.mistake.reader.source.text()[span.end as usize..];
                let gap = |a: &str, b: &str| {
                    if a.ends_with(char::is_alphanumeric) && b.starts_with(char::is_alphanumeric) {
                        " "
                    } else {
                        ""
                    }
                };
                error(format!("this language writes `{ours}` here, not `{theirs}`"))
                    .with_label(format!("write `{ours}`"))
                    .with_fix(span, [gap(before, ours), ours, gap(ours, after)].concat())
            }
            Habit::Advice(_, _, message) | Habit::Quoted(_, message) => error(message.to_owned()),
            Habit::Comment(opener, _, ours) => {
                error(format!("`{opener}` does not start a comment in this language"))
                    .with_help(format!("write a comment like this: {ours}"))
            }
        }
    }

    /// Attaches the repair as a guess, if it is a small one that can be written out.
    fn guess(&self, error: Diagnostic, repair: Option<&Repair<T>>) -> Diagnostic {
        let Some(repair) = repair else { return error };
        match (repair.slip, &repair.tokens[..]) {
            (_, &[token]) if token == T::NAME => error,
            (Slip::Missing, &[token]) => {
                let spelling = self.mender.spelling(token);
                let is_tight = matches!(spelling, ";" | "," | "(" | ")" | "[" | "]");
                error.with_guess(
                    self.end_before(repair.from),
                    format!("{}{spelling}", if is_tight { "" } else { " " }),
                )
            }
            (Slip::Wrong, &[token]) => {
                error.with_guess(self.span(repair.from), self.mender.spelling(token))
            }
            (Slip::Extra, _) => error.with_guess(self.span(repair.from), ""),
            _ => error,
        }
    }

    /// The repairs that are likely enough to be stated as the mistake.
    fn repair(&self, repair: &Repair<T>) -> Option<Diagnostic> {
        let here = self.span(repair.from);
        let source = self.mistake.reader.source.text();
        let class = self.mender.input.get(repair.from).map(|lexeme| lexeme.class(source));
        match (repair.slip, &repair.tokens[..]) {
            _ if self.mistake.token(0) == Some(T::INVALID) => None,
            (Slip::Misspelt, &[keyword]) => {
                let message = format!("{} is not a keyword", quote(self.text(here)));
                let help = format!("did you mean {}?", self.name(keyword));
                let error = Diagnostic::new(codes::KEYWORD, here, message).with_help(help);
                Some(error.with_fix(here, self.mender.spelling(keyword)))
            }
            (Slip::Wrong, &[token])
                if token == T::NAME
                    && class == Some(TokenClass::Keyword)
                    && self.phrase() == Some("a name") =>
            {
                let message = format!(
                    "{} is a keyword, so it cannot be used as a name",
                    quote(self.text(here))
                );
                Some(
                    Diagnostic::new(codes::KEYWORD, here, message).with_help("choose another name"),
                )
            }
            (Slip::Missing, tokens)
                if tokens.iter().any(|&token| is_closer(token)) && tokens[0] != T::NAME =>
            {
                self.unclosed(repair.from)
            }
            (Slip::Missing, &[token])
                if token != T::NAME && (token == T::TERMINATOR || self.is_clear(repair)) =>
            {
                Some(self.missing(repair.from, token))
            }
            (Slip::Extra, _) if is_closer(self.mender.input[repair.from].token) => {
                let message = format!("this {} has nothing to close", quote(self.text(here)));
                let help = "remove it, or add the opening that it belongs to";
                Some(Diagnostic::new(codes::UNEXPECTED, here, message).with_help(help))
            }
            _ => None,
        }
    }

    /// Whether an inserted token is one that the grammar demands, rather than one of many.
    fn is_clear(&self, repair: &Repair<T>) -> bool {
        let is_word = self.mender.spelling(repair.tokens[0]).contains(char::is_alphabetic);
        repair.from == self.mistake.at
            && (self.mistake.expected.len() == 1
                || self.phrase().is_none() && (is_word || nesting(repair.tokens[0]) > 0))
    }

    fn missing(&self, index: usize, token: T) -> Diagnostic {
        let (place, name) = (self.end_before(index), self.name(token));
        let ends_line = self.mender.starts_line(index) && index > 0;
        let message = match (ends_line, index) {
            (true, _) => format!("{name} is missing at the end of this line"),
            (false, 0) => format!("{name} is missing at the start"),
            (false, _) => {
                format!("{name} is missing after {}", quote(self.text(self.span(index - 1))))
            }
        };
        let error =
            Diagnostic::new(codes::MISSING, place, message).with_label(format!("add {name} here"));
        match token == T::TERMINATOR && ends_line {
            true => error.with_fix(place, self.mender.spelling(token)),
            false => error,
        }
    }

    fn unclosed(&self, index: usize) -> Option<Diagnostic> {
        let opening = self.mender.opening_before(index)?;
        let span = self.mistake.reader.span(opening.start, opening.end);
        let closer = self.name(closer_of(opening.token)?);
        let message = format!("this {} is never closed", self.name(opening.token));
        let error =
            Diagnostic::new(codes::UNCLOSED_BRACKET, span, message).with_label("opened here");
        Some(error.with_related(self.end_before(index), format!("{closer} probably belongs here")))
    }

    fn phrase(&self) -> Option<&'static str> {
        let phrase = T::PHRASES.iter().find(|&&(token, _)| self.mistake.expects(token));
        phrase.map(|&(_, phrase)| phrase).or(self.mistake.expects(T::NAME).then_some("a name"))
    }

    /// What could have come, in a few words.
    fn expectation(&self) -> Option<String> {
        if let Some(phrase) = self.phrase() {
            return Some(phrase.to_owned());
        }
        let mut tokens = self.mistake.expected.to_vec();
        if tokens.len() > 4 {
            // Any operator could follow an operand, but what ends the construct is worth saying.
            tokens.retain(|&token| {
                token == T::TERMINATOR
                    || is_closer(token)
                    || self.delimits_block(token)
                    || self.mender.spelling(token) == ","
            });
        }
        let mut names: Vec<String> = tokens.into_iter().map(|token| self.name(token)).collect();
        names.dedup();
        (1..=4).contains(&names.len()).then(|| enumerate(&names, "or"))
    }

    fn unexpected(&self, repair: Option<&Repair<T>>) -> Diagnostic {
        let span = self.mistake.span(0);
        let text = self.mistake.text(0);
        let found = match self.mistake.token(0) {
            Some(token) if token == T::INVALID => return stray(span, text),
            None => "the end of the file".to_owned(),
            Some(_) if text.trim().is_empty() => "the end of the line".to_owned(),
            Some(_) => quote(text),
        };
        let message = match self.expectation() {
            Some(expected) => format!("expected {expected}, but found {found}"),
            None => format!("{found} cannot come here"),
        };
        let error = Diagnostic::new(codes::UNEXPECTED, span, message);
        let error =
            match self.mistake.expected.iter().find(|&&token| self.mender.spelling(token) == "{") {
                Some(_)
                    if self.phrase().is_none()
                        && repair.is_none_or(|repair| matches!(repair.slip, Slip::Muddle)) =>
                {
                    error.with_help("a block needs its `{` and `}` even around one statement")
                }
                _ => error,
            };
        let Some(repair) = repair else { return error };
        let (place, hint) = match (repair.slip, &repair.tokens[..]) {
            (Slip::Missing, &[token]) if token == T::NAME => {
                (self.end_before(repair.from), "something is missing here".to_owned())
            }
            (Slip::Missing, &[token]) => (
                self.end_before(repair.from),
                format!("perhaps {} is missing here", self.name(token)),
            ),
            (Slip::Extra, _) => {
                (self.span(repair.from), "perhaps this should not be here".to_owned())
            }
            (Slip::Wrong, &[token]) => {
                (self.span(repair.from), format!("perhaps this should be {}", self.name(token)))
            }
            _ => return error,
        };
        match (repair.from == self.mistake.at, repair.slip) {
            (true, Slip::Missing) => error.with_label(hint.replace("here", "before this")),
            (true, _) => error.with_label(hint),
            (false, _) => error.with_related(place, hint),
        }
    }
}

fn stray(span: Span, text: &str) -> Diagnostic {
    let message = match text.chars().next() {
        Some(c) if c.is_control() => {
            format!("there is a control character (U+{:04X}) here", c as u32)
        }
        Some(c) if !c.is_ascii() => {
            format!("`{c}` (U+{:04X}) can only stand in a string or a comment", c as u32)
        }
        _ => format!("{} has no meaning here", quote(text)),
    };
    Diagnostic::new(codes::STRAY_CHARACTER, span, message)
}
