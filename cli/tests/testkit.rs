//! `fourc test`, `fourc gen` and `fourc fuzz`, as a student or a teacher runs them.
#![cfg(unix)]

use std::fs;
use std::path::Path;
use std::process::Command;

const FOURC: &str = env!("CARGO_BIN_EXE_fourc");

const CASES: &str = "
[[case]]
name = 'echo'
source = 'program WrInt(RdInt()); end;'
stdin = '7'
stdout = '7'

[[case]]
name = 'refused'
source = 'program'
error = { stage = 'syntax' }
";

/// Gives the status, and both streams as one text.
fn fourc(folder: &Path, args: &[&str]) -> (i32, String) {
    let output =
        Command::new(FOURC).current_dir(folder).args(args).env("FOURC", FOURC).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
    )
}

fn folder_with(name: &str, text: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), text).unwrap();
    folder
}

#[test]
fn the_examples_print_what_their_comments_say() {
    let (status, text) = fourc(Path::new(env!("CARGO_MANIFEST_DIR")), &["test", "../examples"]);
    assert_eq!(status, 0, "{text}");
}

#[test]
fn a_right_compiler_passes_and_a_silent_one_fails() {
    let folder = folder_with("chimera.toml", CASES);
    let right = r#"sh -c '"$FOURC" run "$0"' {}"#;
    assert_eq!(fourc(folder.path(), &["test", ".", "--against", right]).0, 0);

    let (status, text) =
        fourc(folder.path(), &["test", ".", "--against", "true {}", "--junit", "r.xml"]);
    assert_eq!(status, 1);
    assert!(text.contains("-7") && text.ends_with("0 passed, 2 failed\n"), "{text}");
    assert!(
        fs::read_to_string(folder.path().join("r.xml"))
            .unwrap()
            .contains(r#"tests="2" failures="2""#)
    );
}

#[test]
fn bad_input_is_named() {
    let folder = folder_with("chimera.toml", &CASES.replace("stdout", "stdot"));
    for (args, status, words) in [
        (&["test", "chimera.toml"][..], 2, "chimera.toml:6: unknown field `stdot`"),
        (&["test", "absent"], 2, "absent"),
        (&["test", "--lang", "carlos", "--filter", "no such name"], 1, "no case was found"),
        (&["test", "--lang", "carlos", "--against", "./absent {}"], 2, "cannot start `./absent`"),
        (&["fuzz", "--lang", "carlos", "--against", "./absent {}"], 2, "cannot start `./absent`"),
        (&["fuzz", "--lang", "carlos", "--against", "true"], 2, "needs a `{}`"),
        (&["gen", "--lang", "chimera", "--without", "lists"], 2, "there is no feature `lists`"),
    ] {
        let (found, text) = fourc(folder.path(), args);
        assert!(found == status && text.contains(words), "{args:?} gave {found}: {text}");
    }
}

#[test]
fn fourc_agrees_with_itself() {
    let folder = tempfile::tempdir().unwrap();
    let (status, text) = fourc(folder.path(), &["fuzz", "--lang", "csquared", "--count", "3"]);
    assert!(status == 0 && text.contains("no disagreement"), "{text}");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn a_finding_is_saved_as_a_case_that_only_the_wrong_compiler_fails() {
    let folder = folder_with("wrong cc", r#"sed 's/<=/</g' "$1" | "$FOURC" run --lang carthage -"#);
    let against = ["--against", "sh 'wrong cc' {}"];
    let fuzz =
        [&["fuzz", "--lang", "carthage", "--max-findings", "1", "--out", "out"][..], &against]
            .concat();
    let (status, text) = fourc(folder.path(), &fuzz);
    assert!(
        status == 1 && text.contains("repeat with: fourc fuzz --lang carthage --seed"),
        "{text}"
    );
    assert_eq!(fs::read_dir(folder.path().join("out")).unwrap().count(), 2);
    assert_eq!(fourc(folder.path(), &["test", "out"]).0, 0);
    assert_eq!(fourc(folder.path(), &[&["test", "out"][..], &against].concat()).0, 1);
}

/// The command holds a pipe open, and the reader sees its end only once all its processes are gone.
#[cfg(unix)]
#[test]
fn an_interrupt_ends_a_hanging_command_too() {
    use std::io::{BufRead, BufReader, Read};
    let folder = tempfile::tempdir().unwrap();
    let run = |program| {
        let mut command = std::process::Command::new(program);
        command.current_dir(folder.path());
        command
    };
    assert!(run("mkfifo").arg("pipe").status().unwrap().success());
    let against = r#"sh -c 'exec > pipe; echo "$0"; sleep 30; echo survived' {}"#;
    let mut fuzz = run(env!("CARGO_BIN_EXE_fourc"))
        .args(["fuzz", "--lang", "chimera", "--count", "1", "--against", against])
        .spawn()
        .unwrap();
    let mut pipe = BufReader::new(fs::File::open(folder.path().join("pipe")).unwrap());
    let mut source = String::new();
    let mut rest = String::new();
    pipe.read_line(&mut source).unwrap();
    assert!(
        run("sh").args(["-c", &format!("kill -INT {}", fuzz.id())]).status().unwrap().success()
    );
    pipe.read_to_string(&mut rest).unwrap();
    assert_eq!((fuzz.wait().unwrap().code(), &*rest), (Some(130), ""));
    assert!(!fs::exists(source.trim_end()).unwrap());
}
