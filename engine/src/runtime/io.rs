//! A program's input and output, both of which the host hands in.

use std::io::{BufRead, BufReader, Read, Write};

use fourc_common::ir::{ErrorKind, Type};

use super::object::Word;
use super::string::Str;
use super::{Runtime, Trap, Trapped, trap};

const BUFFER: usize = 32 << 10;
/// The limit on captured output, unless the host sets one.
const CAPTURE: usize = 16 << 20;

#[derive(Default)]
pub(crate) struct Streams {
    input: Option<BufReader<Box<dyn Read + Send>>>,
    has_read: bool,
    /// Without a writer, output is captured in `buffer`.
    pub(crate) writer: Option<Box<dyn Write + Send>>,
    pub(crate) buffer: Vec<u8>,
    pub(crate) flushes_lines: bool,
    pub(crate) limit: Option<usize>,
    /// The bytes that the writer has been given.
    flushed: usize,
}

fn failed(what: &str, error: &std::io::Error) -> Trap {
    Trap::new(ErrorKind::HostError, format!("cannot {what}: {error}"))
}

impl Streams {
    pub(crate) fn set_input(&mut self, input: Box<dyn Read + Send>) {
        (self.input, self.has_read) = (Some(BufReader::new(input)), false);
    }

    fn write(&mut self, bytes: &[u8]) -> Trapped<()> {
        let limit = self.limit.unwrap_or(if self.writer.is_none() { CAPTURE } else { usize::MAX });
        let room = limit.saturating_sub(self.flushed + self.buffer.len());
        if bytes.len() > room {
            let fitting = bytes[..room].utf8_chunks().next().map_or("", |chunk| chunk.valid());
            self.buffer.extend_from_slice(fitting.as_bytes());
            let message = format!("the program wrote more than {}", trap::bytes(limit));
            return Err(Trap::new(ErrorKind::OutputLimit, message));
        }
        self.buffer.extend_from_slice(bytes);
        let is_due = self.buffer.len() >= BUFFER || (self.flushes_lines && bytes.contains(&b'\n'));
        if is_due { self.flush() } else { Ok(()) }
    }

    #[inline]
    pub(crate) fn flush(&mut self) -> Trapped<()> {
        let Some(writer) = self.writer.as_mut().filter(|_| !self.buffer.is_empty()) else {
            return Ok(());
        };
        let written = shielded(|| writer.write_all(&self.buffer).and_then(|()| writer.flush()));
        self.flushed += self.buffer.len();
        self.buffer.clear();
        self.buffer.shrink_to(2 * BUFFER);
        written.map_err(|error| failed("write the output", &error))
    }

    /// The next line with its ending, of at most `limit` bytes; empty when none is left.
    fn read_line(&mut self, limit: usize) -> Trapped<Vec<u8>> {
        // A prompt must be seen before the program waits for its answer.
        if self.input.as_ref().is_some_and(|input| !input.buffer().contains(&b'\n')) {
            self.flush()?;
        }
        let mut line = Vec::new();
        if let Some(input) = &mut self.input {
            let read = shielded(|| input.take(limit as u64).read_until(b'\n', &mut line));
            read.map_err(|error| failed("read the input", &error))?;
        }
        if !std::mem::replace(&mut self.has_read, true) && line.starts_with("\u{feff}".as_bytes()) {
            line.drain(..3);
        }
        Ok(line)
    }
}

/// No panic of the host's may unwind through generated code.
fn shielded<T>(io: impl FnOnce() -> std::io::Result<T>) -> std::io::Result<T> {
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(io));
    outcome.unwrap_or_else(|_| Err(std::io::Error::other("the host's stream panicked")))
}

impl Runtime<'_> {
    pub(crate) fn print(&mut self, ty: Type, word: Word) -> Trapped<()> {
        if ty == Type::STR
            && let Some(bytes) = Str::from(word).as_ascii()
        {
            return self.write(bytes);
        }
        self.with_formatted(ty, word, |this, text| this.write(text.as_bytes()))
    }

    fn write(&mut self, bytes: &[u8]) -> Trapped<()> {
        self.state.meter.charge_bytes(bytes.len())?;
        self.state.streams.write(bytes)?;
        // An empty buffer was just flushed, and a slow writer must not outlast the deadline.
        let was_flushed = self.state.streams.buffer.is_empty();
        if was_flushed { self.state.meter.poll(std::time::Duration::ZERO) } else { Ok(()) }
    }

    /// Gives a `str?`. A line that is not UTF-8 is read as Windows-1252, as source files are.
    pub(crate) fn read_line(&mut self) -> Trapped<Word> {
        let limit = self.state.heap.budget / 2;
        let line = self.state.streams.read_line(limit)?;
        self.state.meter.poll(std::time::Duration::ZERO)?;
        self.state.meter.charge_bytes(line.len())?;
        match line.len() {
            0 => return Ok(0),
            length if length == limit => return Err(self.state.heap.exhausted()),
            _ => {}
        }
        let line = line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")).unwrap_or(&line);
        match str::from_utf8(line) {
            Ok(text) => self.new_string(text),
            Err(_) => {
                self.new_string(&encoding_rs::WINDOWS_1252.decode_without_bom_handling(line).0)
            }
        }
    }
}
