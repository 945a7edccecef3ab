//! Runs another compiler, within limits of time and output.

mod group;
mod running;
mod words;

use std::ffi::{OsStr, OsString};
use std::io::{self, Read, Seek, Write};
use std::path::Path;
use std::process::{ChildStderr, ChildStdout, ExitStatus, Stdio};
use std::str::FromStr;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};
use std::{fmt, fs, thread};

use self::group::Group;
use self::words::Quoting;
use crate::Job;
use crate::outcome::{diff, with_lf};

/// What stands for the source file's path in a command.
const PLACEHOLDER: &str = "{}";

/// The longest wait between two looks at whether a command has ended.
const LONGEST_NAP: Duration = Duration::from_millis(10);

/// How long an ended command's pipe may stay open, held by a process that left its group.
const LAST_WORDS: Duration = Duration::from_secs(2);

/// Output beyond this many bytes is a flood.
const MOST_OUTPUT: u64 = 16 << 20;

/// Of standard error, only so many bytes are kept.
const MOST_STDERR: u64 = 64 << 10;

/// How long a command may run and how much it may print, before it counts as hung or flooding.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Patience {
    pub(crate) time: Duration,
    pub(crate) bytes: u64,
}

impl From<Duration> for Patience {
    fn from(time: Duration) -> Patience {
        Patience { time, bytes: MOST_OUTPUT }
    }
}

/// A command line that compiles and runs the file that `{}` stands for.
///
/// It is split into words as a POSIX shell would, but no shell runs it. On Windows a backslash is
/// an ordinary character, so that paths can be written as they are there.
///
/// ```
/// let command: fourc_testkit::Command = "python3 'my compiler.py' {}".parse()?;
/// # Ok::<(), fourc_testkit::CommandError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Command {
    words: Vec<String>,
}

/// Why a [`Command`] cannot be used at all.
#[derive(Debug)]
#[non_exhaustive]
pub enum CommandError {
    /// It is empty, or a quote in it is not closed.
    Malformed,
    /// It has no `{}`.
    NoPlaceholder,
    /// Its program, named here, cannot be started.
    NotStarted(String, io::Error),
    /// The files for it cannot be written.
    Files(io::Error),
}

/// How a command ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Exited(i32),
    /// By a signal.
    Crashed(ExitStatus),
    Hung,
    Flooded,
}

pub(crate) struct Run {
    pub(crate) stdout: String,
    /// The start of its standard error. The folder that it ran in is left out of every path.
    pub(crate) stderr: String,
    pub(crate) ending: Ending,
}

impl Run {
    /// How the output differs from the expected one, if it does.
    ///
    /// A compiler on Windows may end its lines with CRLF, which is no fault. If the program
    /// itself prints a CR before a line's end, such a compiler prints two.
    pub(crate) fn output_fault(&self, expected: &str) -> Option<String> {
        let found = with_lf(&self.stdout);
        if found == expected {
            return None;
        }
        let expected = with_lf(expected);
        if found == expected {
            return None;
        }
        Some(diff(&expected, &found))
    }
}

impl FromStr for Command {
    type Err = CommandError;

    fn from_str(line: &str) -> Result<Command, CommandError> {
        Command::new(Quoting::HERE.split(line).ok_or(CommandError::Malformed)?)
    }
}

impl Command {
    /// A command from its words, the program's name first.
    pub fn new(words: impl IntoIterator<Item: Into<String>>) -> Result<Command, CommandError> {
        let words: Vec<String> = words.into_iter().map(Into::into).collect();
        if words.is_empty() {
            return Err(CommandError::Malformed);
        }
        if !words.iter().any(|word| word.contains(PLACEHOLDER)) {
            return Err(CommandError::NoPlaceholder);
        }
        Ok(Command { words })
    }

    /// A command line that may do without `{}`, since it can read standard input.
    pub(crate) fn filter(line: &str) -> Result<Command, CommandError> {
        let words = Quoting::HERE.split(line).filter(|words| !words.is_empty());
        Ok(Command { words: words.ok_or(CommandError::Malformed)? })
    }

    /// Writes a job's files into a new folder, runs the command, and ends all that it started.
    pub(crate) fn run(&self, job: &Job, limit: Patience) -> Result<Run, CommandError> {
        let folder =
            tempfile::Builder::new().prefix("fourc-").tempdir().map_err(CommandError::Files)?;
        write_files(job, folder.path()).map_err(CommandError::Files)?;
        let stdin = input_file(job).map_err(CommandError::Files)?;

        let path = folder.path().join(job.file_name());
        let mut command = std::process::Command::new(fill_in(&self.words[0], &path));
        for word in &self.words[1..] {
            command.arg(fill_in(word, &path));
        }
        command.stdin(stdin).stdout(Stdio::piped()).stderr(Stdio::piped());

        let group = running::start(command, folder.path())
            .map_err(|error| CommandError::NotStarted(self.words[0].clone(), error))?;
        let mut run = watch(group, limit).map_err(CommandError::Files)?;
        let inside = format!("{}{}", folder.path().display(), std::path::MAIN_SEPARATOR);
        run.stderr = run.stderr.replace(&inside, "");
        Ok(run)
    }

    /// Ends every command that this process is running, removes their files, and exits.
    ///
    /// Each command has a process group of its own, which Ctrl-C does not reach. A program that
    /// handles that signal can call this, from any thread but not from within the handler itself.
    pub fn end_all_and_exit(status: i32) -> ! {
        running::end_all_and_exit(status)
    }
}

/// The word with the path in place of each `{}`.
fn fill_in(word: &str, path: &Path) -> OsString {
    let pieces: Vec<&OsStr> = word.split(PLACEHOLDER).map(OsStr::new).collect();
    pieces.join(path.as_os_str())
}

fn write_files(job: &Job, folder: &Path) -> io::Result<()> {
    for (name, text) in &job.files {
        let path = folder.join(name);
        fs::create_dir_all(path.parent().unwrap_or(folder))?;
        fs::write(path, text)?;
    }
    fs::write(folder.join(job.file_name()), &job.source)
}

/// The job's input as a file, which unlike a pipe never blocks its writer.
fn input_file(job: &Job) -> io::Result<fs::File> {
    let mut file = tempfile::tempfile()?;
    file.write_all(job.stdin.as_bytes())?;
    file.rewind()?;
    Ok(file)
}

/// Waits until a command ends, floods or runs out of time, and then ends its whole group.
///
/// The end of the output is the usual sign that it has finished, but not a sure one: a process
/// that it left behind may keep the pipe open, and it may close the pipe and go on.
fn watch(mut group: Group, limit: Patience) -> io::Result<Run> {
    let pipe = group.take_stdout().ok_or(io::ErrorKind::BrokenPipe)?;
    // One byte more than is allowed shows a flood.
    let reader = read_in_background(pipe, limit.bytes + 1);
    let complaints = drain_in_background(group.take_stderr().ok_or(io::ErrorKind::BrokenPipe)?);
    let is_flood = |bytes: &Vec<u8>| bytes.len() as u64 > limit.bytes;

    let start = Instant::now();
    let mut output = None;
    let mut status = None;
    while status.is_none() && start.elapsed() < limit.time {
        match &output {
            None => output = reader.recv_timeout(LONGEST_NAP).ok(),
            Some(bytes) if is_flood(bytes) => break,
            // It is about to exit, most likely. Short naps keep a quick command quick.
            Some(_) => thread::sleep((start.elapsed() / 20).min(LONGEST_NAP)),
        }
        status = group.leader_status()?;
    }
    running::end(group)?;

    let output = match output {
        Some(bytes) => bytes,
        None => reader.recv_timeout(LAST_WORDS).unwrap_or_default(),
    };
    let ending = match status {
        _ if is_flood(&output) => Ending::Flooded,
        Some(status) => status.code().map_or(Ending::Crashed(status), Ending::Exited),
        None => Ending::Hung,
    };
    let stderr = complaints.recv_timeout(LAST_WORDS).unwrap_or_default();
    Ok(Run {
        stdout: String::from_utf8_lossy(&output).into_owned(),
        stderr: String::from_utf8_lossy(&stderr).into_owned(),
        ending,
    })
}

/// The receiver gets one message: all that was read, once the pipe closes or `most` bytes came.
fn read_in_background(pipe: ChildStdout, most: u64) -> Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let mut bytes = Vec::new();
        // What came before a failed read is still the command's output.
        let _ = pipe.take(most).read_to_end(&mut bytes);
        sender.send(bytes)
    });
    receiver
}

/// Like [`read_in_background`], but what is too much is read and dropped, so the writer goes on.
fn drain_in_background(mut pipe: ChildStderr) -> Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let mut bytes = Vec::new();
        let _ = pipe.by_ref().take(MOST_STDERR).read_to_end(&mut bytes);
        let _ = sender.send(bytes);
        io::copy(&mut pipe, &mut io::sink())
    });
    receiver
}

impl fmt::Display for Command {
    /// Writes it so that it reads back as the same words.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&Quoting::HERE.join(&self.words))
    }
}

impl fmt::Display for Ending {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Ending::Exited(status) => write!(formatter, "exits with status {status}"),
            Ending::Crashed(status) => write!(formatter, "crashes ({status})"),
            Ending::Hung => formatter.write_str("does not end within the time limit"),
            Ending::Flooded => write!(formatter, "writes more than {} MB", MOST_OUTPUT >> 20),
        }
    }
}

impl fmt::Display for CommandError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            CommandError::Malformed => {
                formatter.write_str("the command is empty or has an unclosed quote")
            }
            CommandError::NoPlaceholder => {
                formatter.write_str("the command needs a `{}` where the file's path goes")
            }
            CommandError::NotStarted(program, error) => {
                write!(formatter, "cannot start `{program}`: {error}")
            }
            CommandError::Files(error) => {
                write!(formatter, "cannot write the command's files: {error}")
            }
        }
    }
}

impl std::error::Error for CommandError {}

#[cfg(test)]
mod output_tests {
    use super::*;

    fn fault(expected: &str, stdout: &str) -> Option<String> {
        let ending = Ending::Exited(0);
        Run { stdout: stdout.to_owned(), stderr: String::new(), ending }.output_fault(expected)
    }

    #[test]
    fn either_line_end_is_right() {
        for expected in ["a\nb\n", "a\r\nb\n"] {
            assert_eq!(fault(expected, expected), None);
            assert_eq!(fault(expected, "a\nb\n"), None);
            assert_eq!(fault(expected, &expected.replace('\n', "\r\n")), None);
        }
    }

    #[test]
    fn any_other_carriage_return_counts() {
        assert!(fault("a\rb", "ab").is_some());
        assert!(fault("a\n", "a\r").is_some());
        assert!(fault("a\n", "a\r\r\n").is_some());
    }

    #[test]
    fn a_diff_shows_only_the_lines_that_are_wrong() {
        let diff = fault("1\n2\n", "1\r\n3\r\n").unwrap();
        assert!(diff.ends_with("\n 1\n-2\n+3"), "{diff}");
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use crate::Language;

    fn run(line: &str, limit: Duration) -> Run {
        let mut job = Job::new(Language::CSquared, "main;");
        job.stdin = "input;".to_owned();
        job.files.insert("lib/a b.c2p".to_owned(), "other;".to_owned());
        line.parse::<Command>().unwrap().run(&job, limit.into()).unwrap()
    }

    #[test]
    fn the_command_gets_the_source_the_input_and_the_files() {
        let line = r#"sh -c 'cat "$0" - "$(dirname "$0")/lib/a b.c2p"; exit 3' {}"#;
        let run = run(line, Duration::MAX);
        assert_eq!((run.stdout.as_str(), run.ending), ("main;input;other;", Ending::Exited(3)));
    }

    #[test]
    fn the_start_of_standard_error_is_kept() {
        let line = r#"sh -c 'echo "$0: no" >&2; head -c 999999 /dev/zero >&2; echo end' {}"#;
        let run = run(line, Duration::MAX);
        assert!(run.stderr.starts_with("program.c2p: no\n"));
        assert_eq!((run.stderr.len() as u64 <= MOST_STDERR, run.stdout.as_str()), (true, "end\n"));
    }

    #[test]
    fn hangs_floods_and_crashes_are_told_apart() {
        assert_eq!(run("sh -c 'sleep 600' {}", Duration::from_millis(50)).ending, Ending::Hung);
        assert_eq!(run("yes {}", Duration::MAX).ending, Ending::Flooded);
        assert!(matches!(run("sh -c 'kill -9 $$' {}", Duration::MAX).ending, Ending::Crashed(_)));
    }

    #[test]
    fn a_process_left_behind_does_not_hold_up_the_run() {
        let run = run("sh -c 'sleep 600 & echo done' {}", Duration::MAX);
        assert_eq!((run.stdout.as_str(), run.ending), ("done\n", Ending::Exited(0)));
    }

    #[test]
    fn unusable_commands_are_refused() {
        assert!(matches!("cc 'a {}".parse::<Command>(), Err(CommandError::Malformed)));
        assert!(matches!("cc".parse::<Command>(), Err(CommandError::NoPlaceholder)));
        let missing: Command = "./no-such-compiler {}".parse().unwrap();
        let job = Job::new(Language::Carlos, "");
        assert!(matches!(
            missing.run(&job, Duration::MAX.into()),
            Err(CommandError::NotStarted(..))
        ));
    }
}
