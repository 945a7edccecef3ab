//! A program's input and output, both of which the host hands in.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use fourc_common::ir::{ErrorKind, Type};

use super::{Runtime, format};
use crate::heap::{Handle, Val};
use crate::meter::Meter;
use crate::trap::{Trap, Trapped, in_units};

const BUFFER: usize = 32 << 10;
/// The limit on captured output, unless the host sets one.
const CAPTURE: u64 = 16 << 20;
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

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
    flushed: u64,
}

fn failed(what: &str, error: &io::Error) -> Trap {
    Trap::new(ErrorKind::HostError, format!("cannot {what}: {error}"))
}

/// No panic of the host's may unwind through generated code.
fn shielded<T>(action: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    match catch_unwind(AssertUnwindSafe(action)) {
        Ok(outcome) => outcome,
        Err(_) => Err(io::Error::other("the host's stream panicked")),
    }
}

fn append(buffer: &mut Vec<u8>, bytes: &[u8]) -> Trapped<()> {
    buffer.try_reserve(bytes.len()).map_err(|_| Trap::memory_refused())?;
    buffer.extend_from_slice(bytes);
    Ok(())
}

/// Output.
impl Streams {
    fn write(&mut self, meter: &Meter, bytes: &[u8]) -> Trapped<()> {
        meter.charge_bytes(bytes.len() as u64)?;
        let limit = self.output_limit();
        let room = limit.saturating_sub(self.flushed + self.buffer.len() as u64);
        if bytes.len() as u64 > room {
            // As much is written as fits, in whole characters.
            if let Some(chunk) = bytes[..room as usize].utf8_chunks().next() {
                append(&mut self.buffer, chunk.valid().as_bytes())?;
            }
            let message = format!("the program wrote more than {}", in_units(limit));
            return Err(Trap::new(ErrorKind::OutputLimit, message));
        }
        append(&mut self.buffer, bytes)?;
        let ends_a_line = self.flushes_lines && bytes.contains(&b'\n');
        if self.writer.is_some() && (self.buffer.len() >= BUFFER || ends_a_line) {
            self.flush()?;
            // A slow writer must not outlast the deadline.
            meter.poll(Duration::ZERO)?;
        }
        Ok(())
    }

    fn output_limit(&self) -> u64 {
        match self.limit {
            Some(limit) => limit as u64,
            None if self.writer.is_none() => CAPTURE,
            None => u64::MAX,
        }
    }

    #[inline(always)]
    pub(crate) fn flush(&mut self) -> Trapped<()> {
        if self.buffer.is_empty() { Ok(()) } else { self.write_out() }
    }

    fn write_out(&mut self) -> Trapped<()> {
        let Some(writer) = &mut self.writer else { return Ok(()) };
        let written = shielded(|| {
            writer.write_all(&self.buffer)?;
            writer.flush()
        });
        self.flushed += self.buffer.len() as u64;
        self.buffer.clear();
        self.buffer.shrink_to(2 * BUFFER);
        written.map_err(|error| failed("write the output", &error))
    }
}

/// Input.
impl Streams {
    pub(crate) fn set_input(&mut self, input: Box<dyn Read + Send>) {
        self.input = Some(BufReader::new(input));
        self.has_read = false;
    }

    /// The next line with its ending, cut off at `limit` bytes; empty when none is left.
    fn read_line(&mut self, limit: u64) -> Trapped<Vec<u8>> {
        // A prompt must be seen before the program waits for its answer.
        let may_wait = self.input.as_ref().is_some_and(|input| !input.buffer().contains(&b'\n'));
        if may_wait {
            self.flush()?;
        }
        let mut line = Vec::new();
        let Some(input) = &mut self.input else { return Ok(line) };
        // A long line is read in pieces, so that a refusal of memory for it is an error.
        while line.last() != Some(&b'\n') {
            let piece = (limit - line.len() as u64).min(line.len().max(128) as u64);
            line.try_reserve(piece as usize).map_err(|_| Trap::memory_refused())?;
            let read = shielded(|| input.take(piece).read_until(b'\n', &mut line));
            let read = read.map_err(|error| failed("read the input", &error))?;
            if piece == 0 || (read as u64) < piece {
                break;
            }
        }
        if !self.has_read && line.starts_with(BYTE_ORDER_MARK) {
            line.drain(..BYTE_ORDER_MARK.len());
        }
        self.has_read = true;
        Ok(line)
    }
}

impl Runtime<'_> {
    pub(crate) fn print(&mut self, value: Handle) -> Trapped<()> {
        let value = self.heap.get(value);
        let streams = &mut self.world.streams;
        if value.ty() == Type::STR
            && let Some(bytes) = value.as_str().as_ascii()
        {
            return streams.write(self.meter, bytes);
        }
        if value.ty() == Type::CHAR
            && let Some(character) = char::from_u32(value.word() as u32)
        {
            return streams.write(self.meter, character.encode_utf8(&mut [0; 4]).as_bytes());
        }
        if let Some(number) = format::short_integer(value) {
            return streams.write(self.meter, itoa::Buffer::new().format(number).as_bytes());
        }
        let text = &mut self.world.scratch;
        let mut outcome = format::write(self.meter, value, text);
        if outcome.is_ok() {
            outcome = streams.write(self.meter, text.as_bytes());
        }
        format::reset_scratch(text);
        outcome
    }

    /// `ty` is `str?`. A line that is not UTF-8 is read as Windows-1252, as source files are.
    pub(super) fn read_line(&mut self, ty: Type) -> Trapped<Val<'_>> {
        let limit = self.heap.budget() / 2;
        let line = self.world.streams.read_line(limit)?;
        self.meter.poll(Duration::ZERO)?;
        self.meter.charge_bytes(line.len() as u64)?;
        if line.is_empty() {
            return Ok(self.heap.none(ty));
        }
        if line.len() as u64 == limit {
            return Err(self.heap.exhausted());
        }
        let line = line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")).unwrap_or(&line);
        let text = match str::from_utf8(line) {
            Ok(text) => text.into(),
            Err(_) => encoding_rs::WINDOWS_1252.decode_without_bom_handling(line).0,
        };
        let string = self.heap.new_string(&text)?.hold();
        self.heap.new_some(ty, string)
    }
}
