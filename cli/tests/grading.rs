//! `fourc test` and `fourc score`, as a teacher runs them on real commands.
#![cfg(unix)]

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

const FOURC: &str = env!("CARGO_BIN_EXE_fourc");

const CASES: &str = "
[[case]]
name = 'long-loop'
source = 'program loop WrInt(1); exit; end; end;'
stdout = '1'
points = 3

[[case]]
name = 'short'
source = 'program WrInt(2); end;'
stdout = '2'

[[case]]
name = 'open'
source = 'program WrInt(-7 div 2); end;'
stdout = '-3'
ruling = 'how a quotient is rounded'

[[case]]
name = 'secret-name'
source = 'program WrInt(31337); end;'
stdout = '31337'
hidden = true
";

struct Folder(tempfile::TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        Folder(folder)
    }

    /// Runs fourc with some words and then one more argument. Gives the status and standard output.
    fn fourc(&self, words: &str, last: &str) -> (i32, String) {
        let mut command = Command::new(FOURC);
        command.current_dir(&self.0).args(words.split(' ')).arg(last).env("FOURC", FOURC);
        let output = command.output().unwrap();
        (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// The points earned and the points possible.
    fn points(&self, flags: &str, against: &str) -> (f64, f64) {
        self.fourc(&format!("test {flags} --results r.json --against"), against);
        let results: Value = serde_json::from_str(&self.read("r.json")).unwrap();
        let tests = results["tests"].as_array().unwrap();
        let sum = |key: &str| tests.iter().map(|test| test[key].as_f64().unwrap()).sum();
        (sum("score"), sum("max_score"))
    }
}

/// The unit tests of `testkit` have every language and case, with functions for compilers.
#[test]
fn only_a_right_command_earns_points_at_each_stage() {
    let folder = Folder::with(&[
        ("tokens", r#""$FOURC" emit tokens "$1" | cut -c25-"#),
        ("syntax", r#"! "$FOURC" check "$1" 2>&1 | grep -q 'error.E00'"#),
        ("semantic", r#""$FOURC" check "$1""#),
        ("run", r#""$FOURC" run "$1""#),
    ]);
    for stage in ["tokens", "syntax", "semantic", "run"] {
        let flags = format!("--lang chimera --filter const --stage {stage}");
        let (earned, possible) = folder.points(&flags, &format!("sh {stage} {{}}"));
        assert!(earned == possible && earned > 0.0, "{stage}: {earned} of {possible}");
        for idle in ["true {}", "false {}", "sh -c 'kill -KILL $$' {}"] {
            assert_eq!(folder.points(&flags, idle), (0.0, possible), "{stage}: {idle}");
        }
    }
}

#[test]
fn a_trace_is_no_refusal_unless_it_is_allowed() {
    let thrower =
        r#""$FOURC" check "$1" || { echo 'Traceback (most recent call last):' >&2; exit 1; }"#;
    let folder = Folder::with(&[("cc", thrower)]);
    let flags = "--lang chimera --filter missing-semicolon";
    assert_eq!(folder.points(flags, "sh cc {}"), (0.0, 1.0));
    assert_eq!(folder.points(&format!("{flags} --allow-traces"), "sh cc {}"), (1.0, 1.0));
}

#[test]
fn points_follow_the_flags() {
    let folder = Folder::with(&[("chimera.toml", CASES)]);
    for (flags, expected) in [
        (".", (3.0, 5.0)),
        (". --rulings", (3.0, 6.0)),
        (". --total 100", (60.0, 100.0)),
        (". --without loops", (0.0, 2.0)),
        (". --only loops", (3.0, 3.0)),
        (". --weight loops=2", (6.0, 8.0)),
    ] {
        assert_eq!(folder.points(flags, "sh -c 'printf 1' {}"), expected, "{flags}");
    }
    assert_eq!(folder.fourc("test . --without", "lops").0, 2);
}

#[test]
fn the_smallest_failure_comes_first_and_hidden_ones_stay_hidden() {
    let folder = Folder::with(&[
        ("chimera.toml", CASES),
        ("more/secret-file.chimera", "program WrInt(31337); end; // expect text: 31337"),
    ]);
    let echoing = r#"sh -c 'cat "$0" >&2' {}"#;
    let flags = "test . --hidden more --junit r.xml --results r.json";
    let (status, text) = folder.fourc(&format!("{flags} --against"), echoing);
    assert!(status == 1 && text.starts_with("FAIL ./chimera.toml: short\n"), "{text}");
    assert!(text.contains("standard error:\n      | program WrInt(2); end;"), "{text}");
    assert!(text.ends_with("0 passed, 4 failed\n"), "{text}");
    for shown in [text, folder.read("r.xml"), folder.read("r.json")] {
        assert!(!shown.contains("secret") && !shown.contains("31337"), "{shown}");
    }

    let (_, text) = folder.fourc(&format!("{flags} --show-hidden --against"), echoing);
    assert!(text.contains("secret-name") && text.contains("31337"), "{text}");
}

#[test]
fn a_pass_is_counted_only_if_it_keeps_behaviour() {
    let folder = Folder::with(&[("sum.c2p", "let n = int(gets()) // stdin: 4\nputs(n + 2 * 3)")]);
    let row_for = |pass: &str| {
        let (status, text) = folder.fourc("score sum.c2p --format json --pass", pass);
        (status, serde_json::from_str::<Value>(&text).unwrap()["programs"][0].clone())
    };
    let (status, row) = row_for("cat");
    assert_eq!((status, &row["passes"][0]["instructions"]), (0, &row["O0"]));
    let (status, row) = row_for(r#"sh -c '"$FOURC" opt "$0" --passes constants,dead-code' {}"#);
    let count = row["passes"][0]["instructions"].as_u64().unwrap();
    assert!(status == 0 && count < row["O0"].as_u64().unwrap(), "{row}");

    for (pass, verdict) in
        [(r#"sed s/\"mul\"/\"sub\"/"#, "changed"), ("true", "invalid"), ("false", "failed")]
    {
        let (status, row) = row_for(pass);
        assert_eq!((status, row["passes"][0]["status"].as_str()), (1, Some(verdict)));
    }
    let (_, csv) = folder.fourc("score sum.c2p --format csv --pass", "false a,b");
    assert!(csv.lines().nth(1).unwrap().starts_with("sum.c2p,\"false "), "{csv}");
}

#[test]
fn the_built_in_programs_catch_a_pass_that_drops_a_check() {
    let unchecked = r#"sed s/\"add.checked\"/\"add\"/"#;
    let (status, text) = Folder::with(&[]).fourc("score --filter overflow --pass", unchecked);
    assert!(status == 1 && text.contains("expected the error `overflow`"), "{text}");
}

#[test]
fn the_published_operations_are_the_optimizers() {
    let (_, table) = Folder::with(&[]).fourc("score", "--operations");
    let published = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/operations.json");
    let is_current = table == fs::read_to_string(published).unwrap();
    assert!(is_current, "run `fourc score --operations > docs/operations.json`");
}
