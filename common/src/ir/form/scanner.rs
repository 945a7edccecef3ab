//! The words, strings and types of the text form. JSON spells types the same way.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::ReadError;
use crate::ir::module::is_name_char;
use crate::ir::types::BUILT_IN;
use crate::ir::{Type, Types};

/// The structs and enums, by name.
pub(super) type TypeNames<'a> = FxHashMap<&'a str, Type>;

/// How deeply a type may nest.
const TYPE_DEPTH: usize = 10_000;

pub(super) struct Scanner<'a> {
    text: &'a str,
    /// The start of the next token.
    pub(super) next: usize,
    /// The end of the token before it.
    pub(super) taken: usize,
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

    /// The text from `start` to the end of the last token taken.
    pub(super) fn since(&self, start: usize) -> (&'a str, Range<usize>) {
        (&self.text[start..self.taken], start..self.taken)
    }

    pub(super) fn is_done(&self) -> bool {
        self.rest().is_empty()
    }

    /// Whether the next token stands on the line of the last one.
    pub(super) fn continues_line(&self) -> bool {
        !self.is_done() && !self.text[self.taken..self.next].contains('\n')
    }

    pub(super) fn expected<T>(&self, what: &str) -> Result<T, ReadError> {
        let length = self.rest().chars().next().map_or(0, char::len_utf8);
        let range = self.next..self.next + length.max(self.run_length(is_name_char));
        Err(ReadError::syntax(range, format!("expected {what}")))
    }

    pub(super) fn finish(&self) -> Result<(), ReadError> {
        if self.is_done() { Ok(()) } else { self.expected("nothing more") }
    }

    pub(super) fn sees(&self, symbol: &str) -> bool {
        self.rest().starts_with(symbol)
    }

    pub(super) fn eat(&mut self, symbol: &str) -> bool {
        self.sees(symbol) && !self.take(symbol.len()).is_empty()
    }

    pub(super) fn eat_word(&mut self, word: &str) -> bool {
        self.run_length(is_name_char) == word.len() && self.eat(word)
    }

    pub(super) fn expect(&mut self, symbol: &str) -> Result<(), ReadError> {
        if self.eat(symbol) { Ok(()) } else { self.expected(&format!("`{symbol}`")) }
    }

    fn run_length(&self, belongs: impl Fn(char) -> bool) -> usize {
        self.rest().find(|c| !belongs(c)).unwrap_or(self.rest().len())
    }

    /// The longest run of characters that `belongs` accepts.
    pub(super) fn run(
        &mut self,
        what: &str,
        belongs: fn(char) -> bool,
    ) -> Result<&'a str, ReadError> {
        match self.run_length(belongs) {
            0 => self.expected(what),
            length => Ok(self.take(length)),
        }
    }

    /// A plain word, or any text in quotes.
    pub(super) fn name(&mut self) -> Result<String, ReadError> {
        if self.sees("\"") { self.json() } else { self.run("a name", is_name_char).map(Into::into) }
    }

    /// A JSON value.
    pub(super) fn json<T: serde::Deserialize<'a>>(&mut self) -> Result<T, ReadError> {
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
        mut item: impl FnMut(&mut Self) -> Result<T, ReadError>,
    ) -> Result<Vec<T>, ReadError> {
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
    pub(super) fn ty(
        &mut self,
        types: &mut Types,
        names: Option<&TypeNames>,
    ) -> Result<Type, ReadError> {
        let outer = self.depth;
        self.deepen()?;
        let mut ty = stacker::maybe_grow(64 << 10, 1 << 20, || self.plain_type(types, names))?;
        while self.eat("?") {
            self.deepen()?;
            ty = types.optional(ty);
        }
        self.depth = outer;
        Ok(ty)
    }

    fn deepen(&mut self) -> Result<(), ReadError> {
        self.depth += 1;
        if self.depth <= TYPE_DEPTH {
            return Ok(());
        }
        self.expected(&format!("a type of at most {TYPE_DEPTH} levels"))
    }

    fn plain_type(
        &mut self,
        types: &mut Types,
        names: Option<&TypeNames>,
    ) -> Result<Type, ReadError> {
        let start = self.next;
        if self.eat("[") {
            let element = self.ty(types, names)?;
            self.expect("]").map(|()| types.array(element))
        } else if self.eat("{") {
            let key = self.ty(types, names)?;
            self.expect(":")?;
            let value = self.ty(types, names)?;
            self.expect("}").map(|()| types.map(key, value))
        } else if self.eat("(") {
            let ty = self.ty(types, names)?;
            self.expect(")").map(|()| ty)
        } else if self.eat_word("fn") {
            self.expect("(")?;
            let params = self.list(")", |this| this.ty(types, names))?;
            self.expect("->")?;
            let result = self.ty(types, names)?;
            Ok(types.closure(&params, result))
        } else if self.eat("%") {
            let name = self.name()?;
            let found = names.map_or(Some(Type::UNIT), |names| names.get(&*name).copied());
            let message = || format!("there is no struct or enum `{name}`");
            found.ok_or_else(|| ReadError::meaning(&(start..self.taken), message()))
        } else if let Some(index) = BUILT_IN.iter().position(|name| self.eat_word(name)) {
            Ok(Type::from_index(index))
        } else {
            self.expected("a type")
        }
    }
}
