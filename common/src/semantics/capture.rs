//! Which variables each nested function needs from the functions around it.
//!
//! A function *captures* a variable of an outer function if it uses it, or if it must hand it on:
//!
//! ```text
//! function outer(x) {
//!     function user()   { return x; }          captures x, which it uses
//!     function caller() { return user(); }     captures x, to hand to `user`
//!     function middle() {                      captures x, to hand to `inner`
//!         function inner() { return x; }
//!     }
//! }
//! ```
//!
//! Uses are noted during the checker's walk. Calls are followed only after it, because a callee's
//! body may come after the call. Textbooks call these the function's free variables.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

/// The free variables `V` of each function `F`, collected while a checker walks the program.
#[derive(Debug)]
pub struct Captures<F, V> {
    /// The functions that the walk is inside, outermost first.
    open: Vec<F>,
    /// What each function captures, in order.
    lists: FxHashMap<F, Vec<V>>,
    /// The same as `lists`, for a quick test.
    pairs: FxHashSet<(F, V)>,
    /// The depth at which each captured variable was declared.
    captured: FxHashMap<V, usize>,
    /// The functions that must be able to supply a function's captures, each with its depth.
    suppliers: FxHashMap<F, Vec<(F, usize)>>,
    /// Captures that those functions have not been told of yet.
    pending: Vec<(F, V)>,
}

impl<F, V> Default for Captures<F, V> {
    fn default() -> Self {
        Captures {
            open: Vec::new(),
            lists: FxHashMap::default(),
            pairs: FxHashSet::default(),
            captured: FxHashMap::default(),
            suppliers: FxHashMap::default(),
            pending: Vec::new(),
        }
    }
}

impl<F: Copy + Eq + Hash, V: Copy + Eq + Hash> Captures<F, V> {
    /// Notes that the walk goes into a function's body.
    pub fn enter(&mut self, function: F) {
        self.note_call(function);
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
        for level in (depth..self.open.len()).rev() {
            self.captured.insert(variable, depth);
            let is_new = self.add(self.open[level], variable);
            if !is_new {
                // The functions further out got it when this one did.
                break;
            }
        }
    }

    /// Notes a call that goes straight to `callee`, and so must hand it its captures.
    /// [`settle`](Self::settle) works out what follows from that.
    pub fn note_call(&mut self, callee: F) {
        if let Some(&caller) = self.open.last() {
            self.suppliers.entry(callee).or_default().push((caller, self.open.len()));
        }
    }

    /// After the walk, lets each caller capture what its callees need from further out.
    pub fn settle(&mut self) {
        let suppliers = std::mem::take(&mut self.suppliers);
        while let Some((function, variable)) = self.pending.pop() {
            for &(supplier, depth) in suppliers.get(&function).into_iter().flatten() {
                // Otherwise the supplier declares the variable itself.
                if self.captured[&variable] < depth {
                    self.add(supplier, variable);
                }
            }
        }
    }

    fn add(&mut self, function: F, variable: V) -> bool {
        let is_new = self.pairs.insert((function, variable));
        if is_new {
            self.lists.entry(function).or_default().push(variable);
            self.pending.push((function, variable));
        }
        is_new
    }

    /// The variables that a function captures, in the order of their first use.
    pub fn of(&self, function: F) -> &[V] {
        self.lists.get(&function).map_or(&[], Vec::as_slice)
    }

    /// Whether any function captures the variable.
    pub fn is_captured(&self, variable: V) -> bool {
        self.captured.contains_key(&variable)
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

    #[test]
    fn a_caller_captures_what_a_later_callee_needs() {
        let mut captures = Captures::default();
        captures.enter("caller");
        captures.note_call("callee");
        captures.leave();
        captures.enter("callee");
        captures.note_use('x', 0);
        captures.leave();
        captures.settle();
        assert_eq!(captures.of("caller"), ['x']);
    }
}
