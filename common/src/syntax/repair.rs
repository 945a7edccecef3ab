//! Mends a wrong sequence of tokens, one mistake at a time: parse until the parser stops, let
//! `search` find a repair and `message` report it, apply it, and go on.

use smallvec::SmallVec;

use super::automaton::{Automaton, Stack};
use super::layout;
use super::lexer::spell;
use super::{Habit, Lexeme, Reader, Syntax, message};

/// The search gives up after so many mistakes: such a file is in some other language.
pub(super) const MOST_MISTAKES: usize = 1000;

/// Replaces the tokens `from..to` of the input.
#[derive(Clone, Debug)]
pub(super) struct Repair<T> {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) tokens: SmallVec<[T; 8]>,
    pub(super) slip: Slip,
}

/// What a repair takes the mistake to be.
#[derive(Clone, Copy, Debug)]
pub(super) enum Slip {
    Habit(Habit),
    Misspelt,
    Missing,
    Extra,
    Wrong,
    Muddle,
}

#[derive(Clone, Copy, Default)]
struct Moment {
    stack: Stack,
    /// The index in the output of the innermost bracket that is open.
    opening: Option<u32>,
}

pub(super) struct Mender<'a, 'r, T> {
    pub(super) reader: &'a mut Reader<'r>,
    pub(super) input: &'a [Lexeme<T>],
    /// The index in `input` of the next token to parse.
    pub(super) next: usize,
    /// The tokens parsed so far.
    output: Vec<Lexeme<T>>,
    /// The tokens that can be inserted, with their spellings.
    pub(super) vocabulary: Vec<(T, String)>,
    /// The input before this index is not edited again.
    pub(super) settled: usize,
    /// The state before each token of `output`, and after the last.
    moments: Vec<Moment>,
    pub(super) automaton: Automaton<T>,
    /// Where indentation and brackets disagree.
    pub(super) misaligned: Vec<usize>,
    /// The token that stopped the parser the time before.
    pub(super) last_mistake: Option<usize>,
}

/// Reports each mistake, and gives tokens that the grammar accepts if it finds some.
pub(super) fn mend<T: Syntax>(
    reader: &mut Reader<'_>,
    input: &[Lexeme<T>],
) -> Option<Vec<Lexeme<T>>> {
    let mut mender = Mender {
        misaligned: layout::misaligned(reader.source, input),
        reader,
        input,
        next: 0,
        output: Vec::with_capacity(input.len()),
        vocabulary: vocabulary(),
        settled: 0,
        last_mistake: None,
        moments: vec![Moment::default()],
        automaton: Automaton::new(),
    };
    for _ in 0..MOST_MISTAKES {
        if mender.advance() {
            return Some(mender.output);
        }
        let repair = mender.search();
        message::report(&mut mender, repair.as_ref());
        mender.last_mistake = Some(mender.next);
        mender.apply(repair?);
    }
    None
}

fn vocabulary<T: Syntax>() -> Vec<(T, String)> {
    let mut words = vec![(T::NAME, String::new())];
    words.extend(T::VIRTUAL.iter().map(|&(token, spelling)| (token, spelling.to_owned())));
    for terminal in T::TERMINALS {
        if let Some(spelling) = terminal.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'))
            && let [token] = spell::<T>(spelling)[..]
            && token != T::INVALID
            && token != T::NAME
            && token.class().is_none()
        {
            words.push((token, spelling.to_owned()));
        }
    }
    words
}

impl<T: Syntax> Mender<'_, '_, T> {
    /// Parses up to the next mistake. Says whether it got to the end instead.
    fn advance(&mut self) -> bool {
        while let Some(&lexeme) = self.input.get(self.next) {
            if !self.shift(lexeme) {
                return false;
            }
            self.next += 1;
        }
        self.allows(None)
    }

    fn shift(&mut self, lexeme: Lexeme<T>) -> bool {
        let Some(stack) = self.automaton.step(self.stack_before(self.next), Some(lexeme.token))
        else {
            return false;
        };
        let inside = self.moment_before(self.next).opening;
        let opening = match layout::nesting(lexeme.token) {
            1 => Some(self.output.len() as u32),
            -1 => inside.and_then(|closed| self.moments[closed as usize].opening),
            _ => inside,
        };
        self.output.push(lexeme);
        self.moments.push(Moment { stack, opening });
        true
    }

    pub(super) fn allows(&mut self, token: Option<T>) -> bool {
        self.automaton.allows(self.stack_before(self.next), token)
    }

    /// How many tokens were parsed before the input's token `index`, which is not settled yet.
    fn parsed_before(&self, index: usize) -> usize {
        self.output.len() - (self.next - index)
    }

    fn moment_before(&self, index: usize) -> Moment {
        self.moments[self.parsed_before(index)]
    }

    pub(super) fn stack_before(&self, index: usize) -> Stack {
        self.moment_before(index).stack
    }

    /// The innermost bracket that is open at the input's token `index`.
    pub(super) fn opening_before(&self, index: usize) -> Option<Lexeme<T>> {
        self.moment_before(index).opening.map(|at| self.output[at as usize])
    }

    fn apply(&mut self, repair: Repair<T>) {
        let kept = self.parsed_before(repair.from);
        self.output.truncate(kept);
        self.moments.truncate(kept + 1);
        (self.next, self.settled) = (repair.to, repair.to);
        let removed = &self.input[repair.from..repair.to];
        let start =
            removed.first().map(|first| first.start).or(self.output.last().map(|last| last.end));
        let start = start.unwrap_or(0);
        for token in repair.tokens {
            // A made-up name must have no text.
            let end = removed.last().filter(|_| token != T::NAME).map_or(start, |last| last.end);
            self.shift(Lexeme::new(token, start, end));
        }
    }

    pub(super) fn spelling(&self, token: T) -> &str {
        self.vocabulary.iter().find(|(word, _)| *word == token).map_or("", |(_, spelling)| spelling)
    }

    /// Whether the input's token `index` is the first on its line, or is the end of the file.
    pub(super) fn starts_line(&self, index: usize) -> bool {
        match (index.checked_sub(1), self.input.get(index)) {
            (Some(before), Some(lexeme)) => {
                self.reader.text(self.input[before].end, lexeme.start).contains('\n')
            }
            _ => true,
        }
    }

    /// Whether two nearby tokens of the input stand on one line.
    pub(super) fn on_one_line(&self, first: usize, last: usize) -> bool {
        const NEARBY: usize = 40;
        last <= first + NEARBY
            && (first + 1..=last).all(|at| at >= self.input.len() || !self.starts_line(at))
    }
}
