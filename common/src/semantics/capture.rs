//! Which variables each nested function needs from the functions around it.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

/// The free variables `V` of each function `F`, collected while a checker walks the program.
#[derive(Debug)]
pub struct Captures<F, V> {
    /// The functions that the walk is inside, outermost first.
    open: Vec<F>,
    lists: FxHashMap<F, Vec<V>>,
    pairs: FxHashSet<(F, V)>,
    captured: FxHashSet<V>,
}

impl<F, V> Default for Captures<F, V> {
    fn default() -> Self {
        Captures {
            open: Vec::new(),
            lists: FxHashMap::default(),
            pairs: FxHashSet::default(),
            captured: FxHashSet::default(),
        }
    }
}

impl<F: Copy + Eq + Hash, V: Copy + Eq + Hash> Captures<F, V> {
    /// Notes that the walk goes into a function's body.
    pub fn enter(&mut self, function: F) {
        self.open.push(function);
    }

    /// Notes that the walk comes out of it.
    pub fn leave(&mut self) {
        self.open.pop();
    }

    /// How many functions the walk is inside. Keep this with each variable that is declared.
    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// Notes a use of a variable that was declared at `depth`. Each function in between captures
    /// it, so that it can hand it on.
    pub fn note_use(&mut self, variable: V, depth: usize) {
        for &function in self.open.iter().skip(depth).rev() {
            if !self.pairs.insert((function, variable)) {
                break;
            }
            self.lists.entry(function).or_default().push(variable);
            self.captured.insert(variable);
        }
    }

    /// The variables that a function captures, in the order of their first use.
    pub fn of(&self, function: F) -> &[V] {
        self.lists.get(&function).map_or(&[], Vec::as_slice)
    }

    /// Whether any function captures the variable.
    pub fn is_captured(&self, variable: V) -> bool {
        self.captured.contains(&variable)
    }
}

#[cfg(test)]
mod tests {
    use super::Captures;

    #[test]
    fn a_function_in_between_hands_the_variable_on() {
        let mut captures = Captures::default();
        captures.enter("outer");
        let depth = captures.depth();
        captures.note_use('l', depth);
        captures.enter("middle");
        captures.enter("inner");
        captures.note_use('x', depth);
        captures.note_use('x', depth);
        assert_eq!(
            [captures.of("outer"), captures.of("middle"), captures.of("inner")],
            [&[][..], &['x'], &['x']]
        );
        assert!(captures.is_captured('x') && !captures.is_captured('l'));
    }
}
