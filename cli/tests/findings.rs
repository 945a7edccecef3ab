//! `fourc fuzz --against` and `fourc reduce`, on stand-ins for a student's compiler.
#![cfg(unix)]

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

const FOURC: &str = env!("CARGO_BIN_EXE_fourc");

/// It refuses every program with a `*`, which is most; takes `<=` for `<`; and crashes on an `else`.
const THREE_BUGS: &str = r#"
if line=$(grep -n -m1 ' \* ' "$1"); then
    echo "$1:${line%%:*}: internal error: no register is free" >&2
    exit 3
fi
grep -q 'else' "$1" && kill -SEGV $$
sed 's/<=/</g' "$1" > "$1.changed"
exec "$FOURC" run --engine interpreter -O0 --lang "$LANGUAGE" "$1.changed"
"#;

/// A folder to work in, with the script `cc` for a compiler.
struct Desk {
    folder: tempfile::TempDir,
    language: &'static str,
}

impl Desk {
    fn new(language: &'static str, script: &str) -> Desk {
        let desk = Desk { folder: tempfile::tempdir().unwrap(), language };
        desk.write("cc", script);
        desk
    }

    /// Gives the status, and both streams as one text. The word `CC` stands for the compiler.
    fn fourc(&self, line: &str) -> (i32, String) {
        let words = line.split(' ').map(|word| if word == "CC" { "sh cc {}" } else { word });
        let mut command = Command::new(FOURC);
        command.current_dir(self.folder.path()).args(words).args(["--lang", self.language]);
        let output = command.env("FOURC", FOURC).env("LANGUAGE", self.language).output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        (output.status.code().unwrap(), text)
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.folder.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.folder.path().join(name)).unwrap()
    }

    /// The programs in a folder of findings.
    fn programs(&self, folder: &str) -> Vec<String> {
        let paths =
            fs::read_dir(self.folder.path().join(folder)).unwrap().map(|it| it.unwrap().path());
        let programs = paths.filter(|path| path.extension().unwrap() != "toml");
        programs.map(|path| fs::read_to_string(path).unwrap()).collect()
    }

    fn summary(&self, name: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }
}

#[test]
fn three_bugs_give_three_short_findings() {
    for language in ["carlos", "chimera"] {
        let desk = Desk::new(language, THREE_BUGS);
        let (status, text) = desk.fourc("fuzz --count 60 --against CC");
        assert!(
            status == 1 && text.contains("> program.") && text.contains("no register"),
            "{text}"
        );
        let programs = desk.programs("findings");
        assert_eq!(programs.len(), 3, "{text}");
        for bug in [" * ", "<=", "else"] {
            assert!(programs.iter().any(|program| program.contains(bug)), "{bug}: {text}");
        }
        assert!(programs.iter().all(|program| program.lines().count() <= 15), "{text}");
    }
}

#[test]
fn a_known_finding_is_not_reported_until_it_is_mended() {
    let desk = Desk::new("chimera", THREE_BUGS);
    assert_eq!(desk.fourc("fuzz --count 60 --against CC --out known").0, 1);
    let (status, text) = desk.fourc("fuzz --seed 100 --count 30 --against CC --known known");
    assert!(status == 0 && text.matches("known: known/").count() == 3, "{text}");

    desk.write("cc", &THREE_BUGS.replace("s/<=/</g", ""));
    let (status, text) = desk.fourc("fuzz --count 1 --against CC --known known");
    assert!(status == 0 && text.matches("fails no more").count() == 1, "{text}");
}

#[test]
fn a_resumed_run_is_like_an_unbroken_one_and_summaries_merge() {
    let desk = Desk::new("chimera", THREE_BUGS);
    desk.fourc("fuzz --count 24 --against CC --summary whole.json");
    desk.fourc("fuzz --count 8 --against CC --summary parts.json");
    desk.fourc("fuzz --count 24 --against CC --summary parts.json --resume");
    assert_eq!(desk.read("parts.json"), desk.read("whole.json"));

    desk.fourc("fuzz --seed 24 --count 24 --against CC --summary other.json");
    let (status, text) =
        desk.fourc("fuzz --merge whole.json other.json --summary all.json --out all");
    assert!(status == 1 && text.contains("met in 2 programs"), "{text}");
    assert_eq!(desk.summary("all.json")["programs"], 48);
    assert!(desk.programs("all").len() <= 3, "{text}");

    let (status, text) = desk.fourc("fuzz --merge all.json other.json");
    assert!(status == 2 && text.contains("seed 24 would be counted twice"), "{text}");
    assert_eq!(desk.fourc("fuzz --merge cc").0, 2);
}

#[test]
fn a_checker_that_misses_a_rule_has_one_finding_for_it() {
    let desk =
        Desk::new("chimera", r#"! "$FOURC" check "$1" 2>&1 | grep -v E0107 | grep -q '^error\['"#);
    let (status, text) = desk.fourc("fuzz --invalid --size 5 --count 100 --against CC --out known");
    assert!(status == 1 && text.contains("planted: exit-outside-loop (E0107)"), "{text}");
    assert_eq!(desk.programs("known"), ["program\n    exit;\nend;\n"]);
    assert_eq!(desk.fourc("fuzz --invalid --size 2 --count 50 --against CC --known known").0, 0);
}

#[test]
fn a_command_that_never_works_is_one_finding() {
    for arguments in ["fuzz --against CC", "fuzz --invalid --against CC"] {
        let desk = Desk::new("carlos", "exit 1");
        let (status, text) = desk.fourc(arguments);
        assert!(status == 1 && text.contains("does it work by itself"), "{text}");
        assert_eq!(desk.programs("findings"), ["print(0);\n"]);
    }
}

#[test]
fn a_reduction_that_runs_out_of_time_says_how_to_go_on() {
    let desk = Desk::new("carlos", THREE_BUGS);
    let (_, text) = desk.fourc("fuzz --max-findings 1 --reduce-for 0 --against CC");
    assert!(text.contains("go on with: fourc reduce findings/carlos-seed-"), "{text}");
}

#[test]
fn a_long_program_shrinks_in_few_runs_and_none_twice() {
    let script = r#"cksum < "$1" >> runs
                    sed 's/>=/>/g' "$1" | "$FOURC" run --engine interpreter -O0 --lang "$LANGUAGE" -"#;
    for language in ["carlos", "carlos-classic", "chimera", "carthage", "csquared"] {
        let desk = Desk::new(language, script);
        let reduces = |seed: &u64| {
            let (_, program) = desk.fourc(&format!("gen --seed {seed} --without garbage"));
            desk.write("big", &program);
            desk.write("runs", "");
            program.lines().count() >= 100 && desk.fourc("reduce big -o small --against CC").0 == 0
        };
        (0..50).find(reduces).expect("a program that shows the bug");
        let (small, runs) = (desk.read("small"), desk.read("runs"));
        assert!(small.lines().count() < 15 && small.contains(">="), "{small}");
        assert!(runs.lines().count() <= 300, "{language}: {} runs", runs.lines().count());
        assert_eq!(BTreeSet::from_iter(runs.lines()).len(), runs.lines().count());
    }
}

#[test]
fn reduction_does_not_slip_to_another_bug() {
    let script = r#"grep -q 'while' "$1" && { echo "error: bad loop" >&2; exit 1; }
                    echo "error: something else" >&2; exit 1"#;
    let desk = Desk::new("carlos", script);
    desk.write("big", "let n = 3; // counts\nprint(n);\nwhile n > 0 {\n  n--;\n}\nprint(n + 1);\n");
    assert_eq!(desk.fourc("reduce big -o small --against CC").0, 0);
    assert_eq!(desk.read("small"), "while false {\n}\n");
}

#[test]
fn any_text_shrinks_while_it_is_interesting() {
    let desk = Desk::new("csquared", r#"grep -q needle "$1""#);
    for (big, small) in [
        ("let a = 1\nputs(a)\nfunc f() { puts(\"needle\") }\nf()\n", "puts(\"needle\")\n"),
        ("let a = 1\nputs(a)\nputs(needle + a)\n", "needle\n"),
        ("let a = (\n}} é\nif needle 3 {\nputs(\n", "needle"),
    ] {
        desk.write("big", big);
        assert_eq!(desk.fourc("reduce big -o small --interesting CC").0, 0);
        assert!(desk.read("small").len() <= small.len() + 1, "{}", desk.read("small"));
    }
    desk.write("big", "puts(1)");
    let (status, text) = desk.fourc("reduce big -o other --interesting CC");
    assert!(status == 1 && text.contains("exits with status 1"), "{text}");
}

#[test]
fn input_and_imports_reach_the_command_and_shrink() {
    let desk = Desk::new("csquared", r#"sed 's/^-//' | "$FOURC" run --engine interpreter "$1""#);
    let (status, text) = desk.fourc("fuzz --with input,imports --max-findings 1 --against CC");
    assert!(status == 1 && text.contains("gets()") && !text.contains("import \""), "{text}");
    assert_eq!(desk.fourc("fuzz --with input,imports --count 3 --size 8").0, 0);
}
