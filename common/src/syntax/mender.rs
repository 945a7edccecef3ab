//! A parser that remembers its state before every token, so that it can go back and try others.
//!
//! ```text
//!               settled            next
//!                  ↓                ↓
//! input:   a = 1   b  =  f  (  2    3  )  ;
//! output:  a = 1 ; b  =  f  (  2
//! ```
//!
//! Here a `;` was inserted earlier, and the parser has now stopped at `3`. From `settled` on,
//! input and output hold the same tokens, so counting back from `next` in one is counting back
//! from the end in the other. A new repair may start anywhere from `settled` to `next`.

use super::automaton::{Automaton, Stack};
use super::layout;
use super::lexer::spell;
use super::repair::Repair;
use super::{Lexeme, Reader, Syntax};

/// The parser's state between two tokens.
#[derive(Clone, Copy, Default)]
struct Moment {
    stack: Stack,
    /// The index in the output of the innermost bracket that is open.
    opening: Option<u32>,
}

/// A token that a repair may insert.
pub(super) struct Word<T> {
    pub(super) token: T,
    /// How it is written; empty for a name, which is made up without any text.
    pub(super) spelling: &'static str,
}

pub(super) struct Mender<'a, 'r, T> {
    pub(super) reader: &'a mut Reader<'r>,
    pub(super) input: &'a [Lexeme<T>],
    /// The index in `input` of the next token to parse. During a search, it is the one that has
    /// stopped the parser. The index `input.len()` stands for the end of the file.
    pub(super) next: usize,
    /// The input before this index is not edited again.
    pub(super) settled: usize,
    /// The tokens parsed so far, repairs included.
    output: Vec<Lexeme<T>>,
    /// The state before each token of `output`, and after the last.
    moments: Vec<Moment>,
    pub(super) automaton: Automaton<T>,
    pub(super) vocabulary: Vec<Word<T>>,
    /// The indices in `input`, in order, at which indentation and brackets disagree.
    pub(super) misaligned: Vec<usize>,
    /// The token that stopped the parser the time before.
    pub(super) last_mistake: Option<usize>,
}

/// A name, and every keyword and symbol that the grammar writes in quotes.
fn vocabulary<T: Syntax>() -> Vec<Word<T>> {
    let mut words = vec![Word { token: T::NAME, spelling: "" }];
    for &(token, spelling) in T::VIRTUAL {
        words.push(Word { token, spelling });
    }
    for terminal in T::TERMINALS {
        // The tables have only the spelling, so the lexer is asked which token that is.
        if let Some(spelling) = terminal.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'))
            && let [token] = spell::<T>(spelling)[..]
            && token != T::INVALID
            && token != T::NAME
            && token.class().is_none()
        {
            words.push(Word { token, spelling });
        }
    }
    words
}

/// Going forwards.
impl<'a, 'r, T: Syntax> Mender<'a, 'r, T> {
    pub(super) fn new(reader: &'a mut Reader<'r>, input: &'a [Lexeme<T>]) -> Self {
        Mender {
            misaligned: layout::misaligned(reader.source, input),
            reader,
            input,
            next: 0,
            settled: 0,
            output: Vec::with_capacity(input.len()),
            moments: vec![Moment::default()],
            automaton: Automaton::new(),
            vocabulary: vocabulary(),
            last_mistake: None,
        }
    }

    pub(super) fn into_output(self) -> Vec<Lexeme<T>> {
        self.output
    }

    /// Parses up to the next mistake. Says whether it got to the end instead.
    pub(super) fn parse_on(&mut self) -> bool {
        while let Some(&lexeme) = self.input.get(self.next) {
            if !self.shift(lexeme) {
                return false;
            }
            self.next += 1;
        }
        self.allows(None)
    }

    /// Adds a token to the output, and says whether the grammar allowed that.
    fn shift(&mut self, lexeme: Lexeme<T>) -> bool {
        let now = self.moment_before(self.next);
        let Some(stack) = self.automaton.step(now.stack, Some(lexeme.token)) else {
            return false;
        };
        let opening = match layout::nesting(lexeme.token) {
            1 => Some(self.output.len() as u32),
            // After a closing, the innermost bracket is the one that was so before its opening.
            -1 => now.opening.and_then(|closed| self.moments[closed as usize].opening),
            _ => now.opening,
        };
        self.output.push(lexeme);
        self.moments.push(Moment { stack, opening });
        true
    }

    /// Goes back to where the repair starts, parses its tokens, and skips those that it removes.
    pub(super) fn apply(&mut self, repair: Repair<T>) {
        let kept = self.parsed_before(repair.from);
        self.output.truncate(kept);
        self.moments.truncate(kept + 1);
        self.last_mistake = Some(self.next);
        self.next = repair.to;
        self.settled = repair.to;

        // New tokens take the place of the removed ones, or else an empty place.
        let (start, end) = match repair.removed(self.input) {
            [] => {
                let after_previous = self.output.last().map_or(0, |previous| previous.end);
                (after_previous, after_previous)
            }
            [only] => (only.start, only.end),
            [first, .., last] => (first.start, last.end),
        };
        for token in repair.tokens {
            // A made-up name must have no text, so that the checker keeps quiet about it.
            let end = if token == T::NAME { start } else { end };
            self.shift(Lexeme::new(token, start, end));
        }
    }
}

/// Looking back. Each `index` is one into the input, from `settled` to `next`.
impl<T: Syntax> Mender<'_, '_, T> {
    /// How many tokens of the output come before the token `index`.
    fn parsed_before(&self, index: usize) -> usize {
        self.output.len() - (self.next - index)
    }

    fn moment_before(&self, index: usize) -> Moment {
        self.moments[self.parsed_before(index)]
    }

    pub(super) fn stack_before(&self, index: usize) -> Stack {
        self.moment_before(index).stack
    }

    /// The innermost bracket that is open at the token `index`.
    pub(super) fn opening_before(&self, index: usize) -> Option<Lexeme<T>> {
        let opening = self.moment_before(index).opening?;
        Some(self.output[opening as usize])
    }
}

/// Questions about tokens.
impl<T: Syntax> Mender<'_, '_, T> {
    /// Whether this token, or with `None` the end of the file, could come next.
    pub(super) fn allows(&mut self, token: Option<T>) -> bool {
        self.automaton.allows(self.stack_before(self.next), token)
    }

    /// How a keyword or a symbol is written. It is empty for any other token.
    pub(super) fn spelling(&self, token: T) -> &'static str {
        let word = self.vocabulary.iter().find(|word| word.token == token);
        word.map_or("", |word| word.spelling)
    }

    /// Whether the token `index` is the first on its line, or is the end of the file.
    pub(super) fn starts_line(&self, index: usize) -> bool {
        if index == 0 || index >= self.input.len() {
            return true;
        }
        let gap = self.reader.text(self.input[index - 1].end, self.input[index].start);
        gap.contains('\n')
    }

    /// Whether two tokens are near each other, and on one line.
    pub(super) fn on_one_line(&self, first: usize, last: usize) -> bool {
        const NEARBY: usize = 40;
        if last > first + NEARBY {
            return false;
        }
        let mut later = first + 1..(last + 1).min(self.input.len());
        !later.any(|index| self.starts_line(index))
    }
}
