//! Grading another compiler, where each system has its own ways. The probe plays that compiler.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::time::Duration;
use std::{env, process, thread};

use fourc_testkit::cases::{Case, Grader};
use fourc_testkit::fuzz::Fuzzer;
use fourc_testkit::{Command, Generator, Job, Language, Setup};

use crate::{Tally, system};

/// Longer than anything here takes on the slowest machine.
const AGES: Duration = Duration::from_secs(120);

pub(crate) fn check(tally: &mut Tally) {
    tally.trial("cases, against a compiler that prints CRLF", cases_accept_crlf);
    tally.trial("fuzzing, against a compiler that prints CRLF", fuzzing_accepts_crlf);
    tally.trial("a timeout ends a grandchild", a_timeout_ends_a_grandchild);
    tally.end_part("other compilers");
}

/// Plays a compiler that is given `file`.
pub(crate) fn act(role: &str, file: &str) {
    let text = fs::read_to_string(file).expect("the file is text");
    match role {
        "crlf" => run_chimera_with_crlf(text),
        "parent" => start_grandchild(&text),
        "grandchild" => hold_lock(Path::new(file)),
        _ => panic!("there is no role {role}"),
    }
}

/// The probe in a role. The path is parsed as a user's is, with whatever backslashes it has.
fn playing(role: &str) -> Command {
    let probe = env::current_exe().expect("the probe has a path");
    format!("\"{}\" act {role} {{}}", probe.display()).parse().expect("the command is well formed")
}

fn case(source: &str, stdout: &str) -> Case {
    let read = Case::from_comments(Language::Chimera, "// expect status: 0", "probe");
    let mut case = read.expect("the comment is well formed").expect("it expects something");
    case.job.source = source.to_owned();
    case.expected.stdout = stdout.to_owned();
    case
}

fn grade(case: Case, command: Command, time_limit: Duration) -> Vec<String> {
    let cases = [case];
    match Grader::default().against(command).time_limit(time_limit).grade(&cases, |_| ()) {
        Ok(report) => report.grades()[0].faults.clone(),
        Err(error) => vec![error.to_string()],
    }
}

fn cases_accept_crlf() -> Vec<String> {
    let source = "program WrInt(1); WrLn(); WrInt(2); WrLn(); end;";
    let mut faults = grade(case(source, "1\n2\n"), playing("crlf"), AGES);
    if grade(case(source, "1\n3\n"), playing("crlf"), AGES).is_empty() {
        faults.push("wrong output passes too".to_owned());
    }
    faults
}

fn fuzzing_accepts_crlf() -> Vec<String> {
    let fuzzer = Fuzzer::new(Generator::new(Language::Chimera)).against(playing("crlf"));
    match fuzzer.time_limit(AGES).reduction_time(Duration::ZERO).run(0..5, |_| ()) {
        Ok(summary) => summary.findings().iter().map(ToString::to_string).collect(),
        Err(error) => vec![error.to_string()],
    }
}

fn run_chimera_with_crlf(source: String) {
    let mut job = Job::new(Language::Chimera, source);
    job.stdin = system::read_input();
    let outcome = Setup::default().run(&job);
    print!("{}", outcome.stdout.replace('\n', "\r\n"));
    std::io::stdout().flush().expect("the grader is reading");
    process::exit(if outcome.succeeded() { 0 } else { 1 });
}

/// The grandchild locks a file and notes there how far it got. The lock is free once it is gone.
fn a_timeout_ends_a_grandchild() -> Vec<String> {
    let mut time_limit = Duration::from_millis(500);
    while time_limit < AGES {
        let diary = tempfile::NamedTempFile::new().expect("there is a folder for temporary files");
        // The "program" is the file's path.
        let program = diary.path().display().to_string();
        let faults = grade(case(&program, ""), playing("parent"), time_limit);
        if !faults.concat().contains("does not end within the time limit") {
            return vec![format!("expected a timeout, but found {faults:?}")];
        }
        diary.as_file().lock().expect("the file can be locked");
        match std::io::read_to_string(diary.as_file()).expect("the file is text").as_str() {
            "started" => return Vec::new(),
            // The machine is so slow that it never got to start.
            "" => time_limit *= 2,
            other => return vec![format!("the grandchild {other}")],
        }
    }
    vec!["the grandchild never started".to_owned()]
}

fn start_grandchild(diary: &str) {
    let mut grandchild = process::Command::new(env::current_exe().expect("the probe has a path"));
    grandchild.args(["act", "grandchild", diary]).status().expect("the probe can start itself");
}

fn hold_lock(path: &Path) {
    let mut diary = File::options().write(true).open(path).expect("the file exists");
    diary.lock().expect("the file can be locked");
    write!(diary, "started").expect("the file can be written");
    thread::sleep(AGES);
    write!(diary, " and survived").expect("the file can be written");
}
