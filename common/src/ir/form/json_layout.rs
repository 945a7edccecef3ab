//! Where the JSON form breaks its lines.

use std::io::{self, Write};

/// Indents down to the level of instructions, and gives each of those one line.
#[derive(Default)]
pub(super) struct Layout {
    /// For each open array or object, whether it has a member yet.
    open: Vec<bool>,
}

type Written = io::Result<()>;

impl Layout {
    /// The module, its functions, a function, its blocks, a block, its instructions.
    const INSTRUCTION_DEPTH: usize = 6;

    fn begin<W: ?Sized + Write>(&mut self, writer: &mut W, bracket: &[u8]) -> Written {
        self.open.push(false);
        writer.write_all(bracket)
    }

    fn member<W: ?Sized + Write>(&mut self, writer: &mut W, first: bool) -> Written {
        let depth = self.open.len();
        self.open[depth - 1] = true;
        if depth > Self::INSTRUCTION_DEPTH {
            return writer.write_all(if first { b"" } else { b", " });
        }
        if !first {
            writer.write_all(b",")?;
        }
        self.new_line(writer)
    }

    fn new_line<W: ?Sized + Write>(&self, writer: &mut W) -> Written {
        write!(writer, "\n{:indent$}", "", indent = 2 * self.open.len())
    }

    fn end<W: ?Sized + Write>(&mut self, writer: &mut W, bracket: &[u8]) -> Written {
        let has_members = self.open.pop() == Some(true);
        if has_members && self.open.len() < Self::INSTRUCTION_DEPTH {
            self.new_line(writer)?;
        }
        writer.write_all(bracket)
    }
}

impl serde_json::ser::Formatter for Layout {
    fn begin_array<W: ?Sized + Write>(&mut self, writer: &mut W) -> Written {
        self.begin(writer, b"[")
    }

    fn begin_array_value<W: ?Sized + Write>(&mut self, writer: &mut W, first: bool) -> Written {
        self.member(writer, first)
    }

    fn end_array<W: ?Sized + Write>(&mut self, writer: &mut W) -> Written {
        self.end(writer, b"]")
    }

    fn begin_object<W: ?Sized + Write>(&mut self, writer: &mut W) -> Written {
        self.begin(writer, b"{")
    }

    fn begin_object_key<W: ?Sized + Write>(&mut self, writer: &mut W, first: bool) -> Written {
        self.member(writer, first)
    }

    fn begin_object_value<W: ?Sized + Write>(&mut self, writer: &mut W) -> Written {
        writer.write_all(b": ")
    }

    fn end_object<W: ?Sized + Write>(&mut self, writer: &mut W) -> Written {
        self.end(writer, b"}")
    }
}
