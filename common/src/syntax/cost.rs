//! How unusual a slip each repair undoes. Of two that reach equally far, the cheaper one wins.
//!
//! The numbers have no unit; they only rank guesses. In `f(a b);` the parser gets to the end
//! whether we insert `,` (23), insert `+` (25) or delete `b` (26), so we say that a `,` is missing.
//! The tests in `tests/diagnostics/` show what a change to them does.

use super::layout::is_closer;
use super::mender::Mender;
use super::repair::{Repair, Slip};
use super::{Lexeme, Syntax, TokenClass};

// The text or the indentation speaks for these, however far back they lie.
const DEAREST_HABIT: usize = 5;
const MISSPELT_KEYWORD: usize = 6;
const MISSING_CLOSER_BY_LAYOUT: usize = 10;
const EXTRA_CLOSER_BY_LAYOUT: usize = 19;

// Only the grammar speaks for these, from the likeliest down.
const MISSING_TERMINATOR_AT_LINE_END: usize = 8;
/// It costs one more for each token that is inserted.
const MISSING_CLOSER: usize = 19;
const MISSING_OPERAND: usize = 21;
const EXTRA_SYMBOL: usize = 22;
const WORD_IN_PLACE_OF_NAME: usize = 22;
const MISSING_KEYWORD_OR_COMMA: usize = 23;
const MISSING_TERMINATOR_IN_LINE: usize = 24;
const MISSING_SYMBOL: usize = 25;
const EXTRA_WORD: usize = 26;
const WRONG_TOKEN: usize = 30;

// What is added to those.
const EACH_TOKEN_BACK: usize = 3;
/// For an edit that adds an opening bracket or removes a closing one. Most such edits are
/// contradicted later, beyond the tokens that the search looks at.
const LEAVES_BRACKET_OPEN: usize = 8;

// Cuts are only ever compared with each other.
const EACH_TOKEN_CUT: usize = 2;
const EACH_TOKEN_FILLED: usize = 1;
const EACH_BRACKET_UNBALANCED: usize = 12;

impl<T: Syntax> Mender<'_, '_, T> {
    pub(super) fn cost(&self, repair: &Repair<T>) -> usize {
        let distance = self.next - repair.from;
        let removed = repair.removed(self.input);
        let depth_change = repair.depth_change(self.input);
        let follows_layout = self.misaligned.binary_search(&repair.from).is_ok();
        let mut cost = match repair.slip {
            Slip::Habit(_) => return distance.min(DEAREST_HABIT),
            Slip::Misspelt => return MISSPELT_KEYWORD,
            Slip::Missing if follows_layout && is_closer(repair.tokens[0]) => {
                return MISSING_CLOSER_BY_LAYOUT;
            }
            Slip::Extra if follows_layout && is_closer(removed[0].token) => {
                return EXTRA_CLOSER_BY_LAYOUT;
            }
            Slip::Muddle => {
                return EACH_TOKEN_CUT * removed.len()
                    + EACH_TOKEN_FILLED * repair.tokens.len()
                    + EACH_BRACKET_UNBALANCED * depth_change.unsigned_abs() as usize;
            }
            Slip::Missing => self.cost_of_inserting(repair),
            Slip::Extra if self.is_word(&removed[0]) => EXTRA_WORD,
            Slip::Extra => EXTRA_SYMBOL,
            Slip::Wrong if repair.tokens[0] == T::NAME && self.is_word(&removed[0]) => {
                WORD_IN_PLACE_OF_NAME
            }
            Slip::Wrong => WRONG_TOKEN,
        };
        cost += EACH_TOKEN_BACK * distance;
        if depth_change > 0 {
            cost += LEAVES_BRACKET_OPEN;
        }
        cost
    }

    fn cost_of_inserting(&self, repair: &Repair<T>) -> usize {
        let token = repair.tokens[0];
        if token == T::TERMINATOR && self.starts_line(repair.from) {
            MISSING_TERMINATOR_AT_LINE_END
        } else if token == T::TERMINATOR {
            MISSING_TERMINATOR_IN_LINE
        } else if is_closer(token) {
            MISSING_CLOSER + repair.tokens.len()
        } else if token == T::NAME {
            MISSING_OPERAND
        } else if self.spelling(token).contains(|c: char| c.is_alphabetic() || c == ',') {
            MISSING_KEYWORD_OR_COMMA
        } else {
            MISSING_SYMBOL
        }
    }

    /// Whether it is a keyword, a name or a literal, which nobody types by accident.
    fn is_word(&self, lexeme: &Lexeme<T>) -> bool {
        let class = lexeme.class(self.reader.source.text());
        !matches!(class, TokenClass::Symbol | TokenClass::Invalid)
    }
}
