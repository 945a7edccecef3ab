//! An LR parser that builds nothing, and can go back to any earlier moment at no cost.
//!
//! An LR parser is a stack of states. For its top state and the next token, a table says whether
//! to *shift* (push a state), to *reduce* (pop the states of one grammar rule, push one for the
//! rule, and look again), to accept or to reject.
//!
//! Here a pop destroys nothing. Each cell points to the one below it, and a stack is just the
//! index of its top cell, so every stack that was ever made can still be parsed on from.

use std::marker::PhantomData;

/// An entry of an LR action table.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub enum Action {
    Shift(u16),
    Reduce { length: usize, nonterminal: usize },
    Accept,
    Reject,
}

/// The LR tables of a grammar over this token type. `fourc-grammar` generates the implementation.
pub trait Tables: Copy + 'static {
    #[doc(hidden)]
    const TERMINALS: &'static [&'static str];
    #[doc(hidden)]
    fn terminal(self) -> Option<usize>;
    #[doc(hidden)]
    fn action(state: u16, terminal: Option<usize>) -> Action;
    #[doc(hidden)]
    fn goto(state: u16, nonterminal: usize) -> u16;
}

/// A parser's stack, as the index of its top in an [`Automaton`].
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stack(u32);

/// One state on a stack.
#[derive(Clone, Copy, Default)]
struct Cell {
    state: u16,
    below: Stack,
}

/// Holds stacks as linked lists that share their tails.
pub(super) struct Automaton<T> {
    cells: Vec<Cell>,
    tokens: PhantomData<T>,
}

impl<T: Tables> Automaton<T> {
    /// The default [`Stack`] is the one before the first token.
    pub(super) fn new() -> Self {
        Automaton { cells: vec![Cell::default()], tokens: PhantomData }
    }

    /// The stack after one more token, or after the end of input, if the grammar allows that.
    pub(super) fn step(&mut self, mut stack: Stack, token: Option<T>) -> Option<Stack> {
        let terminal = match token {
            Some(token) => Some(token.terminal()?),
            None => None,
        };
        loop {
            match T::action(self.top(stack).state, terminal) {
                Action::Shift(state) => return Some(self.push(state, stack)),
                Action::Reduce { length, nonterminal } => {
                    for _ in 0..length {
                        stack = self.top(stack).below;
                    }
                    stack = self.push(T::goto(self.top(stack).state, nonterminal), stack);
                }
                Action::Accept => return Some(stack),
                Action::Reject => return None,
            }
        }
    }

    /// How many of the tokens the grammar allows in a row, where `None` is the end of input.
    pub(super) fn trial(
        &mut self,
        mut stack: Stack,
        tokens: impl Iterator<Item = Option<T>>,
    ) -> usize {
        let mark = self.cells.len();
        let mut allowed = 0;
        for token in tokens {
            let Some(next) = self.step(stack, token) else { break };
            stack = next;
            allowed += 1;
        }
        // Nobody has been given the stacks of this trial, so their cells can go.
        self.cells.truncate(mark);
        allowed
    }

    pub(super) fn allows(&mut self, stack: Stack, token: Option<T>) -> bool {
        self.trial(stack, std::iter::once(token)) == 1
    }

    fn top(&self, stack: Stack) -> Cell {
        self.cells[stack.0 as usize]
    }

    fn push(&mut self, state: u16, below: Stack) -> Stack {
        self.cells.push(Cell { state, below });
        Stack(self.cells.len() as u32 - 1)
    }
}
