//! An LR parser that builds nothing, and can go back to any earlier moment at no cost.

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

/// Holds stacks as linked lists that share their tails.
pub(super) struct Automaton<T> {
    cells: Vec<(u16, Stack)>,
    tokens: PhantomData<T>,
}

impl<T: Tables> Automaton<T> {
    /// The default [`Stack`] is the one before the first token.
    pub(super) fn new() -> Self {
        Automaton { cells: vec![(0, Stack(0))], tokens: PhantomData }
    }

    /// The stack after one more token, or after the end of input, if the grammar allows that.
    pub(super) fn step(&mut self, mut stack: Stack, token: Option<T>) -> Option<Stack> {
        let terminal = match token {
            Some(token) => Some(token.terminal()?),
            None => None,
        };
        loop {
            match T::action(self.cells[stack.0 as usize].0, terminal) {
                Action::Shift(state) => return Some(self.push(state, stack)),
                Action::Reduce { length, nonterminal } => {
                    for _ in 0..length {
                        stack = self.cells[stack.0 as usize].1;
                    }
                    stack = self.push(T::goto(self.cells[stack.0 as usize].0, nonterminal), stack);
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
        let allowed =
            tokens.map_while(|token| self.step(stack, token).map(|next| stack = next)).count();
        self.cells.truncate(mark);
        allowed
    }

    pub(super) fn allows(&mut self, stack: Stack, token: Option<T>) -> bool {
        self.trial(stack, std::iter::once(token)) == 1
    }

    fn push(&mut self, state: u16, below: Stack) -> Stack {
        self.cells.push((state, below));
        Stack(self.cells.len() as u32 - 1)
    }
}
