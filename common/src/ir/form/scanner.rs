//! The words, strings and types of the text form. JSON spells types the same way.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Read, ReadError};
use crate::ir::module::is_name_char;
use crate::ir::types::BUILT_IN;
use crate::ir::{Type, Types};

/// The structs and enums, by name.
pub(super) type TypeNames<'a> = FxHashMap<&'a str, Type>;

/// How deeply a type may nest.
const TYPE_DEPTH: usize = 10_000;

pub(super) struct Scanner<'a> {
    pub(super) text: &'a str,
    /// The start of the next token.
    pub(super) next: usize,
    /// The end of the token before it.
    taken: usize,
    /// How deep the type that is being read has become.
    depth: usize,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let mut scanner = Scanner { text, next: 0, taken: 0, depth: 0 };
        scanner.take(0);
        scanner
    }

    fn rest(&self) -> &'a str {
        &self.text[self.next..]
    }

    /// Takes a token of `length` bytes, and the white space and comments after it.
    fn take(&mut self, length: usize) -> &'a str {
        let (token, mut rest) = self.rest().split_at(length);
        self.taken = self.next + length;
        while let Some(comment) = rest.trim_start().strip_prefix("//") {
            rest = comment.trim_start_matches(|c| c != '\n');
        }
        self.next = self.text.len() - rest.trim_start().len();
        token
    }

    /// The bytes from `start` to the end of the last token taken.
    pub(super) fn since(&self, start: usize) -> Range<usize> {
        start..self.taken
    }

    pub(super) fn is_done(&self) -> bool {
        self.rest().is_empty()
    }

    /// Whether the next token stands on the line of the last one.
    pub(super) fn continues_line(&self) -> bool {
        !self.is_done() && !self.text[self.taken..self.next].contains('\n')
    }

    pub(super) fn expected<T>(&self, what: &str) -> Read<T> {
        let length = self.rest().chars().next().map_or(0, char::len_utf8);
        let range = self.next..self.next + length.max(self.run_length(is_name_char));
        Err(ReadError::syntax(range, format!("expected {what}")))
    }

    pub(super) fn finish(&self) -> Read<()> {
        if self.is_done() { Ok(()) } else { self.expected("nothing more") }
    }

    pub(super) fn sees(&self, symbol: &str) -> bool {
        self.rest().starts_with(symbol)
    }

    /// Takes the symbol if it comes next, and says whether it did.
    pub(super) fn eat(&mut self, symbol: &str) -> bool {
        if !self.sees(symbol) {
            return false;
        }
        self.take(symbol.len());
        true
    }

    /// Like `eat`, but not for the start of a longer word.
    pub(super) fn eat_word(&mut self, word: &str) -> bool {
        self.run_length(is_name_char) == word.len() && self.eat(word)
    }

    pub(super) fn expect(&mut self, symbol: &str) -> Read<()> {
        if self.eat(symbol) { Ok(()) } else { self.expected(&format!("`{symbol}`")) }
    }

    fn run_length(&self, belongs: impl Fn(char) -> bool) -> usize {
        self.rest().find(|c| !belongs(c)).unwrap_or(self.rest().len())
    }

    /// The longest run of characters that `belongs` accepts.
    pub(super) fn run(&mut self, what: &str, belongs: fn(char) -> bool) -> Read<&'a str> {
        match self.run_length(belongs) {
            0 => self.expected(what),
            length => Ok(self.take(length)),
        }
    }

    /// A plain word, or any text in quotes.
    pub(super) fn name(&mut self) -> Read<String> {
        if self.sees("\"") { self.json() } else { self.run("a name", is_name_char).map(Into::into) }
    }

    /// A JSON value.
    pub(super) fn json<T: serde::Deserialize<'a>>(&mut self) -> Read<T> {
        let mut values = serde_json::Deserializer::from_str(self.rest()).into_iter();
        match values.next() {
            Some(Ok(value)) => {
                self.take(values.byte_offset());
                Ok(value)
            }
            Some(Err(error)) => Err(super::json::error(self.text, self.next, &error)),
            None => self.expected("a value"),
        }
    }

    /// Items parted by commas, up to and including `close`.
    pub(super) fn list<T>(
        &mut self,
        close: &str,
        mut item: impl FnMut(&mut Self) -> Read<T>,
    ) -> Read<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(item(self)?);
            if !self.eat(",") && !self.sees(close) {
                return self.expected(&format!("`,` or `{close}`"));
            }
        }
        Ok(items)
    }

    /// A type. Without `names`, only its syntax is checked.
    pub(super) fn ty(&mut self, types: &mut Types, names: Option<&TypeNames>) -> Read<Type> {
        let outer = self.depth;
        self.deepen()?;
        let mut ty = crate::recurse(|| self.plain_type(types, names))?;
        while self.eat("?") {
            self.deepen()?;
            ty = types.optional(ty);
        }
        self.depth = outer;
        Ok(ty)
    }

    fn deepen(&mut self) -> Read<()> {
        self.depth += 1;
        if self.depth <= TYPE_DEPTH {
            return Ok(());
        }
        self.expected(&format!("a type of at most {TYPE_DEPTH} levels"))
    }

    /// A type without the `?`s after it.
    fn plain_type(&mut self, types: &mut Types, names: Option<&TypeNames>) -> Read<Type> {
        let start = self.next;
        if self.eat("[") {
            let element = self.ty(types, names)?;
            self.expect("]")?;
            Ok(types.array(element))
        } else if self.eat("{") {
            let key = self.ty(types, names)?;
            self.expect(":")?;
            let value = self.ty(types, names)?;
            self.expect("}")?;
            Ok(types.map(key, value))
        } else if self.eat("(") {
            let ty = self.ty(types, names)?;
            self.expect(")")?;
            Ok(ty)
        } else if self.eat_word("fn") {
            self.expect("(")?;
            let params = self.list(")", |this| this.ty(types, names))?;
            self.expect("->")?;
            let result = self.ty(types, names)?;
            Ok(types.closure(&params, result))
        } else if self.eat("%") {
            let name = self.name()?;
            let Some(names) = names else { return Ok(Type::UNIT) };
            names.get(&*name).copied().ok_or_else(|| {
                let message = format!("there is no struct or enum `{name}`");
                ReadError::meaning(&self.since(start), message)
            })
        } else {
            for (index, name) in BUILT_IN.iter().enumerate() {
                if self.eat_word(name) {
                    return Ok(Type::from_index(index));
                }
            }
            self.expected("a type")
        }
    }
}
