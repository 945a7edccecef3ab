//! Runs another compiler, within limits of time and output.

mod running;

use std::ffi::OsString;
use std::io::{self, Read, Seek, Write};
use std::path::Path;
use std::process::{Child, ExitStatus, Stdio};
use std::str::FromStr;
use std::sync::mpsc;
use std::time::{Duration, Instant};
use std::{fmt, fs, thread};

use crate::Job;

/// Output beyond this many bytes is a flood.
const MOST_OUTPUT: u64 = 16 << 20;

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
/// It is split into words as a POSIX shell would, but no shell runs it.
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
    pub(crate) ending: Ending,
}

impl FromStr for Command {
    type Err = CommandError;

    fn from_str(line: &str) -> Result<Command, CommandError> {
        Command::new(shlex::split(line).ok_or(CommandError::Malformed)?)
    }
}

impl Command {
    /// A command from its words, the program's name first.
    pub fn new(words: impl IntoIterator<Item: Into<String>>) -> Result<Command, CommandError> {
        let words: Vec<String> = words.into_iter().map(Into::into).collect();
        match words.iter().any(|word| word.contains("{}")) {
            true => Ok(Command { words }),
            false if words.is_empty() => Err(CommandError::Malformed),
            false => Err(CommandError::NoPlaceholder),
        }
    }

    /// Writes a job's files into a new folder, runs the command, and ends all that it started.
    pub(crate) fn run(&self, job: &Job, limit: Patience) -> Result<Run, CommandError> {
        let folder =
            tempfile::Builder::new().prefix("fourc-").tempdir().map_err(CommandError::Files)?;
        let stdin = write_files(job, folder.path()).map_err(CommandError::Files)?;
        let path = folder.path().join(job.file_name());
        let fill = |word: &String| {
            let pieces: Vec<&std::ffi::OsStr> = word.split("{}").map(AsRef::as_ref).collect();
            pieces.join(path.as_os_str())
        };
        let words: Vec<OsString> = self.words.iter().map(fill).collect();
        let mut command = std::process::Command::new(&words[0]);
        command.args(&words[1..]).stdin(stdin).stdout(Stdio::piped()).stderr(Stdio::null());
        let child = running::start(&mut command, folder.path())
            .map_err(|error| CommandError::NotStarted(self.words[0].clone(), error))?;
        watch(child, limit).map_err(CommandError::Files)
    }

    /// Ends every command that this process is running, removes their files, and exits.
    ///
    /// Each command has a process group of its own, which Ctrl-C does not reach. A program that
    /// handles that signal can call this, from any thread but not from within the handler itself.
    pub fn end_all_and_exit(status: i32) -> ! {
        running::end_all_and_exit(status)
    }
}

/// Gives the job's input as a file, which unlike a pipe never blocks its writer.
fn write_files(job: &Job, folder: &Path) -> io::Result<fs::File> {
    for (name, text) in job.files.iter().chain([(&job.file_name(), &job.source)]) {
        let path = folder.join(name);
        fs::create_dir_all(path.parent().unwrap_or(folder))?;
        fs::write(path, text)?;
    }
    let mut stdin = tempfile::tempfile()?;
    stdin.write_all(job.stdin.as_bytes())?;
    stdin.rewind()?;
    Ok(stdin)
}

fn watch(mut child: Child, limit: Patience) -> io::Result<Run> {
    let (sender, receiver) = mpsc::channel();
    let pipe = child.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?;
    thread::spawn(move || {
        let mut bytes = Vec::new();
        // What came before a failed read is still the command's output.
        let _ = pipe.take(limit.bytes + 1).read_to_end(&mut bytes);
        sender.send(bytes)
    });

    // The end of the output is the usual sign that it has finished, but a process that it left
    // behind may keep the pipe open, and it may close the pipe and go on.
    let (start, mut output) = (Instant::now(), None::<Vec<u8>>);
    let is_flood = |output: &Option<Vec<u8>>| {
        output.as_ref().is_some_and(|bytes| bytes.len() as u64 > limit.bytes)
    };
    let mut status = None;
    while status.is_none() && !is_flood(&output) && start.elapsed() < limit.time {
        match output {
            None => output = receiver.recv_timeout(Duration::from_millis(10)).ok(),
            Some(_) => thread::sleep((start.elapsed() / 20).min(Duration::from_millis(10))),
        }
        status = child.try_wait()?;
    }
    running::end(&mut child);
    child.wait()?;

    let output = output.or_else(|| receiver.recv_timeout(Duration::from_secs(2)).ok());
    let ending = match status {
        _ if is_flood(&output) => Ending::Flooded,
        Some(status) => status.code().map_or(Ending::Crashed(status), Ending::Exited),
        None => Ending::Hung,
    };
    Ok(Run { stdout: String::from_utf8_lossy(&output.unwrap_or_default()).into_owned(), ending })
}

impl fmt::Display for Command {
    /// Writes it so that it reads back as the same words.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let quoted = self.words.iter().map(|word| match word.as_str() {
            "{}" => word.into(),
            _ => shlex::try_quote(word).unwrap_or(word.into()),
        });
        formatter.write_str(&quoted.collect::<Vec<_>>().join(" "))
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
