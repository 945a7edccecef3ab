//! Recognises old and near-miss spellings, says how they are written today, and reads them as that.

use fourc_common::diagnostic::{codes, quote};
use fourc_common::semantics::nearest;
use fourc_common::syntax::{Lexeme, Reader};
use fourc_common::{Code, Diagnostic, Span};
use rustc_hash::FxHashMap;

use crate::token::Token::{self, *};

const OLD_SPELLING: Code = Code::syntax("E0501");
const MISSING_MARK: Code = Code::syntax("E0502");

/// Words that cannot be the name inside a variable's marks.
const RESERVED: [&str; 16] = [
    "VAR", "RUN", "YIELD", "IF", "EL", "WHILE", "DO", "LOOP", "STOP", "Input", "output", "int",
    "dec", "big", "char", "text",
];

/// Each keyword, with other words that people write for it.
const KEYWORDS: [(Token, &str, &[&str]); 20] = [
    (Prime, "#prime#", &["main"]),
    (Var, "#VAR#", &[]),
    (Run, "#RUN#", &[]),
    (Yield, "#YIELD#", &["return"]),
    (If, "#IF#", &[]),
    (El, "#EL#", &["else"]),
    (True, "#TRUE#", &["then"]),
    (While, "#WHILE#", &[]),
    (Do, "#DO#", &[]),
    (Loop, "#LOOP#", &[]),
    (Stop, "#STOP#", &["end"]),
    (Output, "#output#", &["print"]),
    (Input, "#input#", &["read"]),
    (IntWord, "#int#", &["long"]),
    (DecWord, "#dec#", &["float", "double"]),
    (CharWord, "#char#", &[]),
    (TextWord, "#text#", &["string"]),
    (And, "&", &["and"]),
    (Or, "|", &["or"]),
    (Not, "N", &["not"]),
];

struct Filter<'a, 'r> {
    input: &'a [Lexeme<Token>],
    reader: &'a mut Reader<'r>,
    output: Vec<Lexeme<Token>>,
    /// The variables seen so far, by the name between their marks.
    variables: FxHashMap<&'r str, &'r str>,
    has_prime: bool,
}

pub(crate) fn filter(input: &[Lexeme<Token>], reader: &mut Reader<'_>) -> Vec<Lexeme<Token>> {
    let has_prime = input.iter().any(|lexeme| lexeme.token == Prime);
    let mut filter = Filter {
        input,
        reader,
        output: Vec::with_capacity(input.len()),
        variables: FxHashMap::default(),
        has_prime,
    };
    let mut next = 0;
    while next < input.len() {
        next += filter.step(next);
    }
    filter.output
}

/// A word without the marks around it.
pub(crate) fn stem(word: &str) -> &str {
    word.trim_matches(['!', '#', '$', '@', '?'])
}

fn old(span: Span, what: &str, today: &str) -> Diagnostic {
    let message = format!("{} is the old way to write {}", quote(what), quote(today));
    Diagnostic::new(OLD_SPELLING, span, message).with_fix(span, today)
}

impl Filter<'_, '_> {
    /// Deals with the token at `index`, and says how many tokens that took.
    fn step(&mut self, index: usize) -> usize {
        let lexeme = self.input[index];
        let (text, span) = (
            self.reader.text(lexeme.start, lexeme.end),
            self.reader.span(lexeme.start, lexeme.end),
        );
        let previous = self.output.last().map(|last| last.token);
        let (error, token) = match lexeme.token {
            Word => return self.word(index),
            Variable
                if self.variables.insert(stem(text), text).is_none()
                    && RESERVED.contains(&stem(text)) =>
            {
                let message = format!(
                    "`{}` is one of Carthage's own words, so it cannot be a name",
                    stem(text)
                );
                (
                    Diagnostic::new(codes::KEYWORD, span, message)
                        .with_guess(span, text.replacen('!', "!my", 1)),
                    Some(Variable),
                )
            }
            OldSymbol => {
                let (token, today) = match text {
                    "&&" => (And, "&"),
                    "||" => (Or, "|"),
                    ">>" => (Greater, ">"),
                    _ if matches!(previous, Some(OpenParen | And | Or | Not)) => (Not, "N"),
                    _ => (NotEqual, "~"),
                };
                (old(span, text, today), Some(token))
            }
            OldComment => {
                let today = format!("? {} ?", text.trim_matches(['\\', ' ']).replace('?', "."));
                (
                    Diagnostic::new(
                        OLD_SPELLING,
                        span,
                        r"`\\` is the old way to write a note; now it goes between `?` and `?`",
                    )
                    .with_fix(span, today),
                    None,
                )
            }
            NotEqual
                if matches!(
                    previous,
                    Some(Var | Semicolon | IntWord | DecWord | CharWord | TextWord)
                ) =>
            {
                let message = "`~` is the old way to make a constant; now there are only variables";
                (Diagnostic::new(OLD_SPELLING, span, message).with_fix(span, ""), None)
            }
            _ => {
                self.output.push(lexeme);
                return 1;
            }
        };
        self.reader.report(error);
        self.output.extend(token.map(|token| Lexeme::new(token, lexeme.start, lexeme.end)));
        1
    }

    fn word(&mut self, index: usize) -> usize {
        let Lexeme { start, end, .. } = self.input[index];
        let (word, span) = (self.reader.text(start, end), self.reader.span(start, end));
        let next = self.input.get(index + 1).map(|next| next.token);
        let (error, token) = if let Some(found) = self.keyword(word, span) {
            found
        } else if word.starts_with(['#', '$']) && matches!(next, Some(OpenBrace | OpenParen)) {
            let message = "functions are from the old Carthage; now `#prime#` is the only one";
            let error = Diagnostic::new(OLD_SPELLING, span, message);
            if self.has_prime || index > 0 {
                let skipped = self.function_length(index);
                let error = error.with_help("put its commands under `#RUN#` in `#prime#`");
                self.reader.report_garbled(error, start..self.input[index + skipped - 1].end);
                return skipped;
            }
            (error.with_fix(span, "#prime#"), Prime)
        } else {
            (self.variable(word, span), Variable)
        };
        // A variable with no text is one that the checker says nothing more about.
        self.output.push(Lexeme::new(token, start, if token == Variable { start } else { end }));
        self.reader.report_garbled(error, start..end);
        1
    }

    fn keyword(&self, word: &str, span: Span) -> Option<(Diagnostic, Token)> {
        let name = stem(word);
        if word.starts_with('!')
            || self.variables.contains_key(name) && !word.starts_with(['#', '$'])
        {
            return None;
        }
        if name == "big" {
            let message = "`big` is from the old Carthage; now all whole numbers are `#int#`";
            return Some((
                Diagnostic::new(OLD_SPELLING, span, message).with_fix(span, "#int#"),
                IntWord,
            ));
        }
        let misspelt = word
            .starts_with('#')
            .then(|| nearest(name, KEYWORDS.map(|(_, today, _)| stem(today))))
            .flatten();
        let matches = |today: &str, others: &[&str]| {
            others.iter().chain([&stem(today)]).any(|known| known.eq_ignore_ascii_case(name))
                || misspelt == Some(stem(today))
        };
        let &(token, today, _) =
            KEYWORDS.iter().find(|(_, today, others)| matches(today, others))?;
        let is_old = name == stem(today) || name == "Input";
        let new = || {
            Diagnostic::new(
                codes::KEYWORD,
                span,
                format!("Carthage writes `{today}`, not {}", quote(word)),
            )
            .with_fix(span, today)
        };
        Some((if is_old { old(span, word, today) } else { new() }, token))
    }

    fn variable(&self, word: &str, span: Span) -> Diagnostic {
        let name = stem(word);
        if word.len() > name.len() + 1 && word.ends_with('!') {
            let message = "a variable that ends in `!` is from the old Carthage; now whole numbers end in `#`";
            return Diagnostic::new(OLD_SPELLING, span, message)
                .with_fix(span, format!("!{name}#"));
        }
        if word.starts_with(['#', '$']) {
            return Diagnostic::new(
                codes::KEYWORD,
                span,
                format!("{} is not a word that Carthage knows", quote(word)),
            );
        }
        let is_shown = self
            .output
            .iter()
            .rev()
            .take(2)
            .any(|before| matches!(before.token, Output | ThenSpace));
        if is_shown && word == name && !self.variables.contains_key(name) {
            return Diagnostic::new(MISSING_MARK, span, "text goes between `\"` and `\"`")
                .with_guess(span, format!("\"{word}\""));
        }
        let marked = word.ends_with(['#', '$', '@']).then(|| format!("!{word}"));
        let guess = marked
            .or(self.variables.get(name).map(|&known| known.to_owned()))
            .unwrap_or(format!("!{name}#"));
        Diagnostic::new(
            MISSING_MARK,
            span,
            format!("a variable starts with `!` and ends with a mark, like {}", quote(&guess)),
        )
        .with_help("the marks are `#` for an int, `$` for a dec, `@` for text and `?` for a char")
        .with_guess(span, guess)
    }

    /// How many tokens the function, or the call of one, that starts at `index` has.
    fn function_length(&self, index: usize) -> usize {
        let mut depth = 0;
        let rest = &self.input[index..];
        let is_last = |lexeme: &Lexeme<Token>| {
            depth += i32::from(lexeme.token == OpenBrace) - i32::from(lexeme.token == CloseBrace);
            depth <= 0 && matches!(lexeme.token, CloseBrace | Semicolon)
        };
        rest.iter().position(is_last).map_or(rest.len(), |last| last + 1)
    }
}
