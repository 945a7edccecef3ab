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

struct Keyword {
    token: Token,
    /// How it is written today.
    today: &'static str,
    /// Other words that people write for it.
    others: &'static [&'static str],
}

const KEYWORDS: &[Keyword] = &[
    Keyword { token: Prime, today: "#prime#", others: &["main"] },
    Keyword { token: Var, today: "#VAR#", others: &[] },
    Keyword { token: Run, today: "#RUN#", others: &[] },
    Keyword { token: Yield, today: "#YIELD#", others: &["return"] },
    Keyword { token: If, today: "#IF#", others: &[] },
    Keyword { token: El, today: "#EL#", others: &["else"] },
    Keyword { token: True, today: "#TRUE#", others: &["then"] },
    Keyword { token: While, today: "#WHILE#", others: &[] },
    Keyword { token: Do, today: "#DO#", others: &[] },
    Keyword { token: Loop, today: "#LOOP#", others: &[] },
    Keyword { token: Stop, today: "#STOP#", others: &["end"] },
    Keyword { token: Output, today: "#output#", others: &["print"] },
    Keyword { token: Input, today: "#input#", others: &["read"] },
    Keyword { token: IntWord, today: "#int#", others: &["long"] },
    Keyword { token: DecWord, today: "#dec#", others: &["float", "double"] },
    Keyword { token: CharWord, today: "#char#", others: &[] },
    Keyword { token: TextWord, today: "#text#", others: &["string"] },
    Keyword { token: And, today: "&", others: &["and"] },
    Keyword { token: Or, today: "|", others: &["or"] },
    Keyword { token: Not, today: "N", others: &["not"] },
];

/// The keyword that a word stands for, whatever its marks and its case.
fn meant_keyword(word: &str) -> Option<&'static Keyword> {
    let name = stem(word);
    // Only a word with a keyword's mark is taken for a misspelt one.
    let mut misspelt = None;
    if word.starts_with('#') {
        misspelt = nearest(name, KEYWORDS.iter().map(|keyword| stem(keyword.today)));
    }
    KEYWORDS.iter().find(|keyword| {
        let own = stem(keyword.today);
        own.eq_ignore_ascii_case(name)
            || keyword.others.iter().any(|other| other.eq_ignore_ascii_case(name))
            || misspelt == Some(own)
    })
}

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

fn reserved_name(span: Span, variable: &str) -> Diagnostic {
    let message =
        format!("`{}` is one of Carthage's own words, so it cannot be a name", stem(variable));
    Diagnostic::new(codes::KEYWORD, span, message)
        .with_guess(span, variable.replacen('!', "!my", 1))
}

impl Filter<'_, '_> {
    /// Deals with the token at `index`, and says how many tokens that took.
    fn step(&mut self, index: usize) -> usize {
        let lexeme = self.input[index];
        let text = self.reader.text(lexeme.start, lexeme.end);
        let span = self.reader.span(lexeme.start, lexeme.end);
        let previous = self.output.last().map(|last| last.token);
        let starts_declaration =
            matches!(previous, Some(Var | Semicolon | IntWord | DecWord | CharWord | TextWord));
        match lexeme.token {
            Word => return self.word(index),
            Variable => {
                let is_new = self.variables.insert(stem(text), text).is_none();
                if is_new && RESERVED.contains(&stem(text)) {
                    self.reader.report(reserved_name(span, text));
                }
                self.output.push(lexeme);
            }
            OldSymbol => {
                let (token, today) = match text {
                    "&&" => (And, "&"),
                    "||" => (Or, "|"),
                    ">>" => (Greater, ">"),
                    // What is left is `!!`, which had two meanings.
                    _ if matches!(previous, Some(OpenParen | And | Or | Not)) => (Not, "N"),
                    _ => (NotEqual, "~"),
                };
                self.reader.report(old(span, text, today));
                self.output.push(Lexeme::new(token, lexeme.start, lexeme.end));
            }
            OldComment => {
                let message =
                    r"`\\` is the old way to write a note; now it goes between `?` and `?`";
                let today = format!("? {} ?", text.trim_matches(['\\', ' ']).replace('?', "."));
                self.reader
                    .report(Diagnostic::new(OLD_SPELLING, span, message).with_fix(span, today));
            }
            NotEqual if starts_declaration => {
                let message = "`~` is the old way to make a constant; now there are only variables";
                self.reader.report(Diagnostic::new(OLD_SPELLING, span, message).with_fix(span, ""));
            }
            _ => self.output.push(lexeme),
        }
        1
    }

    /// A word with the wrong marks, which is meant as a keyword, a function or a variable.
    fn word(&mut self, index: usize) -> usize {
        let Lexeme { start, end, .. } = self.input[index];
        let word = self.reader.text(start, end);
        let span = self.reader.span(start, end);
        let next = self.input.get(index + 1).map(|next| next.token);
        if let Some((error, token)) = self.keyword(word, span) {
            self.reader.report_garbled(error, start..end);
            self.output.push(Lexeme::new(token, start, end));
        } else if word.starts_with(['#', '$']) && matches!(next, Some(OpenBrace | OpenParen)) {
            return self.old_function(index, span);
        } else {
            let error = self.variable(word, span);
            self.reader.report_garbled(error, start..end);
            // A variable with no text is one that the checker says nothing more about.
            self.output.push(Lexeme::new(Variable, start, start));
        }
        1
    }

    /// Skips a function or a call of one, unless it can be the program itself under another name.
    fn old_function(&mut self, index: usize, name: Span) -> usize {
        let message = "functions are from the old Carthage; now `#prime#` is the only one";
        let error = Diagnostic::new(OLD_SPELLING, name, message);
        if index == 0 && !self.has_prime {
            self.reader.report_garbled(error.with_fix(name, "#prime#"), name.start..name.end);
            self.output.push(Lexeme::new(Prime, name.start, name.end));
            return 1;
        }
        let skipped = self.function_length(index);
        let error = error.with_help("put its commands under `#RUN#` in `#prime#`");
        self.reader.report_garbled(error, name.start..self.input[index + skipped - 1].end);
        skipped
    }

    /// If the word is meant as a keyword: the error, and the token to read in its place.
    fn keyword(&self, word: &str, span: Span) -> Option<(Diagnostic, Token)> {
        let name = stem(word);
        let is_known_variable = self.variables.contains_key(name) && !word.starts_with(['#', '$']);
        if word.starts_with('!') || is_known_variable {
            return None;
        }
        if name == "big" {
            let message = "`big` is from the old Carthage; now all whole numbers are `#int#`";
            let error = Diagnostic::new(OLD_SPELLING, span, message).with_fix(span, "#int#");
            return Some((error, IntWord));
        }
        let &Keyword { token, today, .. } = meant_keyword(word)?;
        let error = if name == stem(today) || name == "Input" {
            old(span, word, today)
        } else {
            let message = format!("Carthage writes `{today}`, not {}", quote(word));
            Diagnostic::new(codes::KEYWORD, span, message).with_fix(span, today)
        };
        Some((error, token))
    }

    fn variable(&self, word: &str, span: Span) -> Diagnostic {
        let name = stem(word);
        if word.len() > name.len() + 1 && word.ends_with('!') {
            let message = "a variable that ends in `!` is from the old Carthage; \
                           now whole numbers end in `#`";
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
        let guess = if word.ends_with(['#', '$', '@']) {
            format!("!{word}")
        } else if let Some(&known) = self.variables.get(name) {
            known.to_owned()
        } else {
            format!("!{name}#")
        };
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
        let rest = &self.input[index..];
        let mut depth = 0;
        for (position, lexeme) in rest.iter().enumerate() {
            match lexeme.token {
                OpenBrace => depth += 1,
                CloseBrace => depth -= 1,
                _ => {}
            }
            if depth <= 0 && matches!(lexeme.token, CloseBrace | Semicolon) {
                return position + 1;
            }
        }
        rest.len()
    }
}
