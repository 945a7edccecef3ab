//! Finds the likeliest repair for the place where the parser has stopped.
//!
//! Small edits are tried at that token and at a few before it: a habit's cure, or inserting,
//! deleting or replacing one token. The edit after which the parser gets furthest wins, and among
//! equals the likeliest slip. If no small edit helps, a stretch of the statement is dropped. This
//! is Burke and Fisher's method, with indentation as a further clue.

use std::cmp::Reverse;

use super::layout::{closer_of, is_closer, nesting};
use super::lexer::spell;
use super::repair::{Mender, Repair, Slip};
use super::{Habit, Lexeme, Syntax, TokenClass};
use crate::semantics::is_misspelling;

/// How many tokens before the one that stops the parser may be the mistaken one.
const LOOK_BACK: usize = 12;
/// How many tokens after it are parsed to compare edits.
const LOOK_AHEAD: usize = 400;
/// An edit is believed only if the parser then gets this many tokens further.
const PROOF: usize = 3;
/// How many places with odd indentation are tried.
const MOST_SUSPECTS: usize = 40;
/// The most tokens that one repair drops.
const WIDEST_CUT: usize = 300;

/// A repair, and the index of the token that stops the parser after it.
type Rated<T> = (Repair<T>, usize);

impl<T: Syntax> Repair<T> {
    fn new(from: usize, to: usize, tokens: &[T], slip: Slip) -> Self {
        Repair { from, to, tokens: tokens.into(), slip }
    }
}

impl<T: Syntax> Mender<'_, '_, T> {
    pub(super) fn search(&mut self) -> Option<Repair<T>> {
        let small = self.small_repair();
        // Changing the depth of brackets often only puts the trouble off.
        let is_sound = small.as_ref().is_some_and(|(repair, reach)| {
            let is_doubtful = self.depth_change(repair) != 0 || self.on_one_line(self.next, *reach);
            *reach == self.horizon() || !is_doubtful || matches!(repair.slip, Slip::Habit(_))
        });
        let large = if is_sound { None } else { self.large_repair() };
        small
            .into_iter()
            .chain(large)
            .min_by_key(|&(_, reach)| Reverse(reach))
            .map(|(repair, _)| repair)
    }

    fn horizon(&self) -> usize {
        (self.next + LOOK_AHEAD).min(self.input.len() + 1)
    }

    fn depth_change(&self, repair: &Repair<T>) -> i32 {
        let removed = self.input[repair.from..repair.to].iter().map(|lexeme| nesting(lexeme.token));
        repair.tokens.iter().map(|&token| nesting(token)).sum::<i32>() - removed.sum::<i32>()
    }

    /// Tries a repair, and gives it back if the parser gets far enough to believe it.
    fn rate(&mut self, repair: Repair<T>) -> Option<Rated<T>> {
        let rest =
            (repair.to..self.horizon()).map(|at| self.input.get(at).map(|lexeme| lexeme.token));
        let tokens = repair.tokens.iter().copied().map(Some).chain(rest);
        let allowed = self.automaton.trial(self.stack_before(repair.from), tokens);
        let reach = repair.to + allowed.checked_sub(repair.tokens.len())?;
        let proof = match repair.slip {
            Slip::Habit(_) | Slip::Misspelt => 1,
            Slip::Muddle => 2 * PROOF,
            _ => PROOF,
        };
        (reach >= self.horizon().min(self.next.max(repair.to) + proof)).then_some((repair, reach))
    }

    fn best(&mut self, repairs: Vec<Repair<T>>) -> Option<Rated<T>> {
        let rated: Vec<Rated<T>> =
            repairs.into_iter().filter_map(|repair| self.rate(repair)).collect();
        let furthest = rated.iter().map(|&(_, reach)| reach).max()?;
        rated
            .into_iter()
            .filter(|&(_, reach)| reach == furthest)
            .min_by_key(|(repair, _)| self.cost(repair))
    }

    fn small_repair(&mut self) -> Option<Rated<T>> {
        let mut repairs = Vec::new();
        // A block that is closed too late or too early stops the parser far from the mistake.
        let suspects = &self.misaligned[..self.misaligned.partition_point(|&at| at <= self.next)];
        for &at in suspects[suspects.len().saturating_sub(MOST_SUSPECTS)..]
            .iter()
            .filter(|&&at| at >= self.settled)
        {
            if is_closer(self.input[at].token) {
                let terminated =
                    self.input.get(at + 1).is_some_and(|next| next.token == T::TERMINATOR);
                repairs.extend(
                    (at + 1..=at + 1 + usize::from(terminated))
                        .map(|to| Repair::new(at, to, &[], Slip::Extra)),
                );
            }
            self.propose_cures(at, &mut repairs);
            self.propose_closing(at, &mut repairs);
        }
        self.propose_closing(self.next, &mut repairs);
        for at in self.next.saturating_sub(LOOK_BACK).max(self.settled)..=self.next {
            self.propose_edits(at, &mut repairs);
        }
        self.best(repairs)
    }

    fn propose_closing(&self, at: usize, repairs: &mut Vec<Repair<T>>) {
        let opening = self.opening_before(at);
        if let Some(closer) = opening.and_then(|opening| closer_of(opening.token)) {
            repairs.extend(
                [&[closer][..], &[closer, T::TERMINATOR]]
                    .map(|tokens| Repair::new(at, at, tokens, Slip::Missing)),
            );
        }
    }

    fn propose_edits(&mut self, at: usize, repairs: &mut Vec<Repair<T>>) {
        let (stack, found) = (self.stack_before(at), self.input.get(at));
        for (token, spelling) in &self.vocabulary {
            if !self.automaton.allows(stack, Some(*token)) {
                continue;
            }
            repairs.push(Repair::new(at, at, &[*token], Slip::Missing));
            if let Some(found) = found.filter(|found| found.token != *token) {
                let misspelt = found.token == T::NAME
                    && is_misspelling(found.text(self.reader.source.text()), spelling);
                repairs.push(Repair::new(
                    at,
                    at + 1,
                    &[*token],
                    if misspelt { Slip::Misspelt } else { Slip::Wrong },
                ));
            }
        }
        if found.is_some() {
            repairs.push(Repair::new(at, at + 1, &[], Slip::Extra));
            self.propose_cures(at, repairs);
        }
    }

    fn propose_cures(&self, at: usize, repairs: &mut Vec<Repair<T>>) {
        for &habit in T::HABITS {
            repairs.extend(
                self.cure(habit, at)
                    .map(|(to, tokens)| Repair::new(at, to, &tokens, Slip::Habit(habit))),
            );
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
        let is_value = |lexeme: &Lexeme<T>| {
            !matches!(lexeme.class(source), TokenClass::Symbol | TokenClass::Invalid)
        };
        let is_plain =
            |token: T| self.spelling(token).contains(|c: char| c.is_alphabetic() || c == ',');
        let follows_layout = self.misaligned.binary_search(&repair.from).is_ok();
        let distance = self.next - repair.from;
        let slip = match (repair.slip, &repair.tokens[..]) {
            (Slip::Habit(_), _) => return distance.min(5),
            (Slip::Misspelt, _) => return 6,
            (Slip::Missing, &[token, ..]) if is_closer(token) && follows_layout => return 10,
            (Slip::Extra, _) if is_closer(removed[0].token) && follows_layout => return 19,
            (Slip::Missing, &[token]) if token == T::TERMINATOR => {
                if self.starts_line(repair.from) { 8 } else { 24 }
            }
            (Slip::Missing, &[token, ..]) if is_closer(token) => 19 + repair.tokens.len(),
            (Slip::Missing, &[token]) if token == T::NAME => 21,
            (Slip::Missing, &[token]) if is_plain(token) => 23,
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
            (Slip::Muddle, _) => {
                return 2 * removed.len()
                    + repair.tokens.len()
                    + 12 * self.depth_change(repair).unsigned_abs() as usize;
            }
        };
        // Most edits that open a bracket are contradicted later, out of sight.
        slip + 3 * distance + if self.depth_change(repair) > 0 { 8 } else { 0 }
    }

    /// Drops tokens around the mistake, or at the end of the file closes whatever is open.
    fn large_repair(&mut self) -> Option<Rated<T>> {
        if let Some(tokens) = (self.next == self.input.len()).then(|| self.completion()).flatten() {
            return Some((
                Repair::new(self.next, self.next, &tokens, Slip::Missing),
                self.horizon(),
            ));
        }
        let first = self.next.saturating_sub(2 * LOOK_BACK).max(self.settled);
        let openers = T::BRACKETS.iter().map(|(opener, _)| std::slice::from_ref(opener));
        let ending = [T::NAME, T::TERMINATOR];
        let fillers = [&[][..], &ending[..1], &ending[1..], &ending].into_iter().chain(openers);
        let mut starts: Vec<(usize, &[T])> = (first..=self.next)
            .flat_map(|from| fillers.clone().map(move |filler| (from, filler)))
            .collect();
        starts.retain(|&(from, filler)| {
            self.automaton.trial(self.stack_before(from), filler.iter().copied().map(Some))
                == filler.len()
        });

        // Cuts are compared a line at a time, because a wider one could swallow the next mistake.
        let mut repairs = Vec::new();
        let last = (self.next + WIDEST_CUT).min(self.input.len());
        for to in self.next..=last {
            repairs.extend(
                starts.iter().map(|&(from, filler)| Repair::new(from, to, filler, Slip::Muddle)),
            );
            let ends_batch = to == last
                || to > self.next
                    && (self.starts_line(to) || (to - self.next).is_multiple_of(2 * LOOK_BACK));
            if ends_batch && let Some(cut) = self.best(std::mem::take(&mut repairs)) {
                return Some(cut);
            }
        }
        None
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
}
