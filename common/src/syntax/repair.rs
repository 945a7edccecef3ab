//! Mends a wrong sequence of tokens, one mistake at a time.
//!
//! Where the parser stops, small edits are tried at that token and at a few before it: a habit's
//! cure, or inserting, deleting or replacing one token. The edit after which the parser gets
//! furthest wins, and among equals the likeliest slip. If no small edit helps, a stretch of the
//! statement is dropped. This is Burke and Fisher's method, with indentation as a further clue.

use std::cmp::Reverse;

use super::automaton::{Automaton, Stack};
use super::layout::{self, closer_of, is_closer, nesting};
use super::lexer::spell;
use super::{Habit, Lexeme, Reader, Syntax, TokenClass, message};
use crate::semantics::is_misspelling;

/// How many tokens before the one that stops the parser may be the mistaken one.
const LOOK_BACK: usize = 12;
/// How many tokens after it are parsed to compare edits.
const LOOK_AHEAD: usize = 600;
/// An edit is believed only if the parser then gets this many tokens further.
const PROOF: usize = 3;
/// The search gives up after so many mistakes: such a file is in some other language.
const MOST_MISTAKES: usize = 1000;

/// Replaces the tokens `from..to` of the input.
#[derive(Clone, Debug)]
pub(super) struct Repair<T> {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) tokens: Vec<T>,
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

pub(super) struct Mender<'a, 'r, T> {
    pub(super) reader: &'a mut Reader<'r>,
    pub(super) input: &'a [Lexeme<T>],
    /// The index in `input` of the next token to parse.
    pub(super) next: usize,
    /// The tokens parsed so far.
    pub(super) output: Vec<Lexeme<T>>,
    /// The tokens that can be inserted, with their spellings.
    pub(super) vocabulary: Vec<(T, String)>,
    /// The input before this index is not edited again.
    settled: usize,
    /// The stack before each token of `output`, and after the last.
    stacks: Vec<Stack>,
    automaton: Automaton<T>,
    misaligned: Vec<usize>,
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
        stacks: vec![Stack::default()],
        automaton: Automaton::new(),
    };
    for _ in 0..MOST_MISTAKES {
        if mender.advance() {
            return Some(mender.output);
        }
        let repair = mender.repair();
        message::report(&mut mender, repair.as_ref());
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
        self.output.push(lexeme);
        self.stacks.push(stack);
        true
    }

    pub(super) fn allows(&mut self, token: Option<T>) -> bool {
        self.automaton.allows(self.stack_before(self.next), token)
    }

    /// The tokens parsed before the input's token `index`, which is not settled yet.
    pub(super) fn output_before(&self, index: usize) -> &[Lexeme<T>] {
        &self.output[..self.output.len() - (self.next - index)]
    }

    fn stack_before(&self, index: usize) -> Stack {
        self.stacks[self.output_before(index).len()]
    }

    /// The index of the token that stops the parser after a repair, if the repair is believable.
    fn reach(&mut self, repair: &Repair<T>) -> Option<usize> {
        let rest = (repair.to..self.horizon()).map(|at| self.input.get(at).map(|l| l.token));
        let tokens = repair.tokens.iter().copied().map(Some).chain(rest);
        let allowed = self.automaton.trial(self.stack_before(repair.from), tokens);
        let reach = repair.to + allowed.checked_sub(repair.tokens.len())?;
        let proof = match repair.slip {
            Slip::Habit(_) | Slip::Misspelt => (self.next + 1).max(repair.to + 1),
            _ => self.next.max(repair.to) + PROOF,
        };
        (reach >= proof.min(self.input.len() + 1)).then_some(reach)
    }

    fn best(&mut self, repairs: Vec<Repair<T>>) -> Option<Repair<T>> {
        let rated = repairs.into_iter().filter_map(|repair| {
            let reach = self.reach(&repair)?;
            Some(((Reverse(reach), self.cost(&repair)), repair))
        });
        rated.min_by_key(|&(rating, _)| rating).map(|(_, repair)| repair)
    }

    fn repair(&mut self) -> Option<Repair<T>> {
        let Some(small) = self.small_repair() else { return self.large_repair() };
        let reach = self.reach(&small);
        // Changing the depth of brackets often only puts the trouble off.
        let is_doubtful = self.depth_change(&small) != 0 && reach < Some(self.horizon());
        let large = if is_doubtful { self.large_repair() } else { None };
        Some(large.filter(|large| self.reach(large) > reach).unwrap_or(small))
    }

    fn horizon(&self) -> usize {
        (self.next + LOOK_AHEAD).min(self.input.len() + 1)
    }

    fn depth_change(&self, repair: &Repair<T>) -> i32 {
        let removed = self.input[repair.from..repair.to].iter().map(|lexeme| nesting(lexeme.token));
        repair.tokens.iter().map(|&token| nesting(token)).sum::<i32>() - removed.sum::<i32>()
    }

    fn small_repair(&mut self) -> Option<Repair<T>> {
        let first = self.next.saturating_sub(LOOK_BACK).max(self.settled);
        let mut repairs = Vec::new();
        for at in first..=self.next {
            self.propose_at(at, &mut repairs);
        }
        // A block that is closed too late or too early stops the parser far from the mistake.
        let suspects = self.misaligned.partition_point(|&at| at <= self.next);
        for &at in
            self.misaligned[..suspects].iter().rev().take(40).filter(|&&at| at >= self.settled)
        {
            if is_closer(self.input[at].token) {
                repairs.push(Repair { from: at, to: at + 1, tokens: vec![], slip: Slip::Extra });
            }
            self.propose_closing(at, &mut repairs);
        }
        self.propose_closing(self.next, &mut repairs);
        self.best(repairs)
    }

    fn propose_closing(&self, at: usize, repairs: &mut Vec<Repair<T>>) {
        let opening = layout::innermost_open(self.output_before(at));
        if let Some(closer) = opening.and_then(|opening| closer_of(opening.token)) {
            for tokens in [vec![closer], vec![closer, T::TERMINATOR]] {
                repairs.push(Repair { from: at, to: at, tokens, slip: Slip::Missing });
            }
        }
    }

    fn propose_at(&self, from: usize, repairs: &mut Vec<Repair<T>>) {
        let mut propose = |to, tokens, slip| repairs.push(Repair { from, to, tokens, slip });
        for &(token, _) in &self.vocabulary {
            propose(from, vec![token], Slip::Missing);
        }
        let Some(found) = self.input.get(from) else { return };
        propose(from + 1, vec![], Slip::Extra);
        let text = found.text(self.reader.source.text());
        for (token, spelling) in self.vocabulary.iter().filter(|(token, _)| *token != found.token) {
            let misspelt = found.token == T::NAME && is_misspelling(text, spelling);
            propose(from + 1, vec![*token], if misspelt { Slip::Misspelt } else { Slip::Wrong });
        }
        for &habit in T::HABITS {
            if let Some((to, tokens)) = self.cure(habit, from) {
                propose(to, tokens, Slip::Habit(habit));
            }
        }
    }

    /// If the habit shows at the token `from`: the token after it, and what to read instead.
    fn cure(&self, habit: Habit, from: usize) -> Option<(usize, Vec<T>)> {
        let start = self.input[from].start as usize;
        let text = &self.reader.source.text()[start..];
        let line = || text.find('\n').map_or(text, |end| &text[..end]);
        let (length, tokens) = match habit {
            Habit::Spelling(theirs, ours) | Habit::Advice(theirs, ours, _) => {
                text.starts_with(theirs).then(|| (theirs.len(), spell(ours)))?
            }
            Habit::Quoted(quote, _) => {
                text.strip_prefix(quote)?;
                (line()[1..].find(quote)? + 2, vec![T::NAME])
            }
            Habit::Comment(opener, closer, _) => {
                let rest = text.strip_prefix(opener)?;
                let whole = || Some(opener.len() + rest.find(closer)? + closer.len());
                (if closer == "\n" { line().len() } else { whole()? }, vec![])
            }
        };
        let end = (start + length) as u32;
        let to = self.input.partition_point(|lexeme| lexeme.start < end).max(from + 1);
        (self.input[to - 1].end <= end).then_some((to, tokens))
    }

    /// How unlikely it is that the repair undoes what really happened.
    fn cost(&self, repair: &Repair<T>) -> usize {
        let removed = &self.input[repair.from..repair.to];
        let source = self.reader.source.text();
        let is_word = |token: T| self.spelling(token).contains(char::is_alphabetic);
        let is_value = |lexeme: &Lexeme<T>| {
            !matches!(lexeme.class(source), TokenClass::Symbol | TokenClass::Invalid)
        };
        let follows_layout = self.misaligned.binary_search(&repair.from).is_ok();
        let slip = match (repair.slip, &repair.tokens[..]) {
            (Slip::Habit(_), _) => return self.next.abs_diff(repair.from).min(5),
            (Slip::Misspelt, _) => return 6,
            (Slip::Missing, &[token]) if token == T::TERMINATOR => {
                if self.starts_line(repair.from) { 8 } else { 24 }
            }
            (Slip::Missing, &[token, ..]) if is_closer(token) && follows_layout => return 10,
            (Slip::Extra, _) if is_closer(removed[0].token) && follows_layout => return 19,
            (Slip::Missing, &[token, ..]) if is_closer(token) => 19 + repair.tokens.len(),
            (Slip::Missing, &[token]) if token == T::NAME => 21,
            (Slip::Missing, &[token]) if is_word(token) => 23,
            (Slip::Missing, &[token]) if self.spelling(token) == "," => 23,
            (Slip::Missing, _) => 25,
            (Slip::Extra, _) => {
                if is_value(&removed[0]) {
                    26
                } else {
                    22
                }
            }
            (Slip::Wrong, &[token]) if token == T::NAME && is_value(&removed[0]) => 22,
            (Slip::Wrong, _) => 30,
            (Slip::Muddle, _) => 2 * removed.len() + repair.tokens.len(),
        };
        // Most edits that change the depth of brackets are contradicted later, out of sight.
        slip + 3 * (self.next - repair.from) + if self.depth_change(repair) > 0 { 8 } else { 0 }
    }

    /// Drops tokens around the mistake, or at the end of the file closes whatever is open.
    fn large_repair(&mut self) -> Option<Repair<T>> {
        const WINDOW: usize = 30;
        let fillers = [&[][..], &[T::NAME], &[T::TERMINATOR], &[T::NAME, T::TERMINATOR]];
        let first = self.next.saturating_sub(WINDOW).max(self.settled);
        let ends = self.next..(self.next + 10 * WINDOW).min(self.input.len() + 1);
        if let Some(tokens) = (self.next == self.input.len()).then(|| self.completion()).flatten() {
            return Some(Repair { from: self.next, to: self.next, tokens, slip: Slip::Missing });
        }
        for window in ends.clone().step_by(WINDOW) {
            let mut repairs = Vec::new();
            for to in window..(window + WINDOW).min(ends.end) {
                for (from, filler) in
                    (first..=self.next).flat_map(|from| fillers.map(|f| (from, f)))
                {
                    repairs.push(Repair { from, to, tokens: filler.to_vec(), slip: Slip::Muddle });
                }
            }
            if let Some(repair) = self.nearest(repairs) {
                return Some(repair);
            }
        }
        None
    }

    /// The smallest of the repairs that leave the brackets as they were, if there is one. Going
    /// furthest is no merit here, because a wide cut would swallow the next mistake.
    fn nearest(&mut self, mut repairs: Vec<Repair<T>>) -> Option<Repair<T>> {
        repairs.retain(|repair| {
            self.reach(repair)
                .is_some_and(|reach| reach > self.input.len() || reach >= repair.to + 2 * PROOF)
        });
        let imbalance = |repair: &Repair<T>| self.depth_change(repair).unsigned_abs() as usize;
        repairs.into_iter().min_by_key(|repair| self.cost(repair) + 12 * imbalance(repair))
    }

    /// Tokens that finish the program, found by always preferring to close something.
    fn completion(&mut self) -> Option<Vec<T>> {
        let closers = T::BRACKETS.iter().map(|&(_, closer)| closer);
        let choices: Vec<T> = closers.chain([T::TERMINATOR, T::NAME]).collect();
        let mut stack = self.stack_before(self.next);
        let mut tokens = Vec::new();
        while !self.automaton.allows(stack, None) {
            let token;
            (token, stack) =
                choices.iter().find_map(|&t| Some((t, self.automaton.step(stack, Some(t))?)))?;
            tokens.push(token);
            if tokens.len() > 2 * self.input.len() + 8 {
                return None;
            }
        }
        Some(tokens)
    }

    fn apply(&mut self, repair: Repair<T>) {
        let kept = self.output_before(repair.from).len();
        self.output.truncate(kept);
        self.stacks.truncate(kept + 1);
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
}
