//! Tells a compiler that broke from one that refused a program.
//!
//! Both exit with a status other than 0. But a runtime that meets an uncaught exception says so on
//! standard error, in words that no diagnostic starts with, and a shell turns a fatal signal into
//! a status that no compiler chooses.

use crate::command::{Ending, Run};

/// A line that a runtime writes as a program dies.
struct Trace {
    runtime: &'static str,
    starts_with: &'static str,
    holds: &'static str,
}

const fn trace(runtime: &'static str, starts_with: &'static str, holds: &'static str) -> Trace {
    Trace { runtime, starts_with, holds }
}

const TRACES: &[Trace] = &[
    trace("Python", "Traceback (most recent call last):", ""),
    trace("the JVM", "Exception in thread \"", ""),
    trace(".NET", "Unhandled Exception:", ""),
    trace(".NET", "Unhandled exception. ", ""),
    trace("Mono", "[ERROR] FATAL UNHANDLED EXCEPTION", ""),
    trace("Node", "Node.js v", ""),
    trace("Deno", "error: Uncaught ", ""),
    trace("Bun", "Bun v", ""),
    trace("Rust", "thread '", " panicked at "),
    trace("Go", "goroutine ", "[running]:"),
    trace("C++", "terminate called ", ""),
    trace("C++", "libc++abi: terminating", ""),
    trace("a sanitizer", "==", "==ERROR: "),
    trace("OCaml", "Fatal error: exception ", ""),
    trace("Haskell", "CallStack (from HasCallStack):", ""),
    trace("Haskell", "", ": Non-exhaustive patterns in "),
    trace("Ruby", "\tfrom ", ":in "),
    trace("PHP", "PHP Fatal error:", "Uncaught "),
    trace("Dart", "Unhandled exception:", ""),
];

/// What a shell exits with when its command died of SIGILL, SIGTRAP, SIGABRT, SIGBUS, SIGFPE,
/// SIGKILL or SIGSEGV: 128 and the signal's number.
const SHELL_SIGNALS: [i32; 7] = [132, 133, 134, 135, 136, 137, 139];

/// Windows ends a process that faults with a status such as `0xC0000005`. These are its top bits.
const WINDOWS_FAULT: u32 = 0xC;

/// How a run ended, if that was by a crash, as the rest of a sentence about the command.
pub(super) fn crash_of(run: &Run, allows_traces: bool) -> Option<String> {
    match run.ending {
        Ending::Exited(0) => None,
        Ending::Exited(status) if SHELL_SIGNALS.contains(&status) => Some(format!(
            "crashes (status {status}, which is a shell's for signal {})",
            status - 128
        )),
        Ending::Exited(status) if status as u32 >> 28 == WINDOWS_FAULT => {
            Some(format!("crashes (status {status:#X})"))
        }
        Ending::Exited(_) if allows_traces => None,
        Ending::Exited(_) => {
            let runtime = runtime_in(&run.stderr)?;
            Some(format!("crashes ({runtime} reports an error that nothing caught)"))
        }
        Ending::Crashed(_) | Ending::Hung | Ending::Flooded => Some(run.ending.to_string()),
    }
}

fn runtime_in(stderr: &str) -> Option<&'static str> {
    for line in without_colours(stderr).lines() {
        for trace in TRACES {
            if line.starts_with(trace.starts_with) && line.contains(trace.holds) {
                return Some(trace.runtime);
            }
        }
    }
    None
}

/// The text without a terminal's escape sequences, each of which ends at a letter.
pub(super) fn without_colours(text: &str) -> String {
    let mut plain = String::new();
    let mut is_in_sequence = false;
    for character in text.chars() {
        if character == '\x1b' {
            is_in_sequence = true;
        } else if is_in_sequence {
            is_in_sequence = !character.is_ascii_alphabetic();
        } else {
            plain.push(character);
        }
    }
    plain
}

#[cfg(test)]
mod tests {
    use super::*;

    fn crashes(status: i32, stderr: &str) -> bool {
        let run =
            Run { stdout: String::new(), stderr: stderr.into(), ending: Ending::Exited(status) };
        crash_of(&run, false).is_some()
    }

    #[test]
    fn traces_and_fatal_statuses_are_crashes() {
        for stderr in [
            "Traceback (most recent call last):\n  File \"cc.py\", line 1\nKeyError: 'x'\n",
            "Exception in thread \"main\" java.lang.NullPointerException\n\tat Main.main\n",
            "\nUnhandled Exception:\nSystem.NullReferenceException: no\n",
            "TypeError: x is undefined\n    at f (cc.js:1:1)\n\nNode.js v20.1.0\n",
            "\nthread 'main' (7) panicked at src/main.rs:2:5:\n",
            "panic: no\n\ngoroutine 1 [running]:\n",
            "\x1b[1;31merror\x1b[0m: Uncaught (in promise) TypeError\n",
        ] {
            assert!(crashes(1, stderr), "{stderr}");
            assert!(!crashes(0, stderr), "{stderr}");
        }
        assert!(crashes(139, "") && crashes(0xC000_0005_u32 as i32, ""));
    }

    #[test]
    fn diagnostics_are_not() {
        for stderr in [
            "",
            "SyntaxError: line 3: expected `;`",
            "Fatal error: `x` is not declared",
            "error: unhandled exception in `f`\n 1 | print(\"Traceback (most recent call last):\")",
        ] {
            assert!(!crashes(1, stderr) && !crashes(255, stderr) && !crashes(-1, stderr));
        }
    }
}
