//! `fourc run`, `fourc check` and `fourc opt`, as a person runs them.

use std::io::{Read, Write};
use std::process::{Command, Stdio};

/// Gives the status, standard output and standard error.
fn pipe(program: &str, arguments: &str, input: &str) -> std::io::Result<(i32, String, String)> {
    let mut command = Command::new(program);
    command.args(arguments.split(' ')).current_dir(env!("CARGO_MANIFEST_DIR"));
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    // A command that refuses its arguments may be gone before this is written.
    _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output()?;
    let [stdout, stderr] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    Ok((output.status.code().unwrap(), stdout, stderr))
}

fn fourc(arguments: &str, input: &str) -> (i32, String, String) {
    pipe(env!("CARGO_BIN_EXE_fourc"), arguments, input).unwrap()
}

#[test]
fn a_run_time_error_keeps_the_output_and_folds_the_recursion() {
    let source = "function f(n: int): int {\n  return 1 / n + f(n - 1);\n}\nprint(\"before\");\nprint(f(100000));";
    for engine in ["native", "interpreter"] {
        let (status, stdout, stderr) =
            fourc(&format!("run --lang carlos --engine {engine} -"), source);
        assert_eq!((status, &*stdout), (70, "before\n"));
        assert!(stderr.contains("return 1 / n") && stderr.contains("100000 times"), "{stderr}");
        assert!(stderr.lines().count() < 15, "{stderr}");
    }
}

#[test]
fn wrong_usage_gets_one_sentence_and_status_2() {
    for (arguments, words) in [
        ("run nowhere.carlos", "there is no such file"),
        ("check src", "it is a folder"),
        ("check --host Cargo.toml a.carlos", "is no description of a host"),
        ("run Cargo.toml", "cannot tell the language"),
    ] {
        let (status, _, stderr) = fourc(arguments, "");
        assert!(status == 2 && stderr.contains(words) && stderr.lines().count() == 1, "{stderr}");
    }
    let (status, _, stderr) = fourc("opt - --passes inlin", "");
    assert!(status == 2 && stderr.contains("did you mean `inline`"), "{stderr}");
}

#[test]
fn check_reads_the_description_of_a_host() {
    let description = r#"{"format": "fourc-host", "version": 1,
        "functions": [{"name": "score", "parameters": ["str"], "result": "i32"}]}"#;
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("host.json");
    std::fs::write(&path, description).unwrap();
    let script = path.with_extension("carlos");
    for (source, status) in [(r#"print(score("a"));"#, 0), ("print(score(1));", 1)] {
        std::fs::write(&script, source).unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_fourc"));
        let output = command.args(["check", "--host"]).args([&path, &script]).output().unwrap();
        assert_eq!(output.status.code(), Some(status));
    }
}

#[test]
fn each_limit_has_a_flag() {
    for (flag, source, kind) in [
        ("--fuel 1000", "while true {}", "out-of-fuel"),
        ("--timeout 0.05", "while true {}", "timeout"),
        ("--max-memory 1M", "let s = \"x\"; repeat 24 { s = s + s; } print(s);", "out-of-memory"),
        (
            "--max-depth 50",
            "function f(n: int) { if n > 0 { f(n - 1); } } f(99);",
            "stack-overflow",
        ),
        ("--max-output 10", "repeat 9 { print(1); }", "output-limit"),
    ] {
        let (status, _, stderr) =
            fourc(&format!("run --lang carlos --error-format json {flag} -"), source);
        let error: serde_json::Value = serde_json::from_str(&stderr).unwrap();
        assert_eq!((status, error["kind"].as_str()), (70, Some(kind)));
    }
}

#[test]
fn a_seed_repeats_random_choices_on_both_engines() {
    let source = "repeat 40 { print(random [1, 2, 3]); }";
    let run = |flags: &str| fourc(&format!("run --lang carlos {flags} -"), source).1;
    assert_eq!(run("--seed 1"), run("--seed 1 --engine interpreter"));
    assert_ne!(run("--seed 1"), run("--seed 2"));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fourc"));
    command.args(["run", "--lang", "carlos", "-"]);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(b"while true { print(1); }").unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
#[ignore = "needs Python"]
fn the_python_pass_lowers_the_count_and_keeps_the_output() {
    let source = "repeat 10 { const unused = [1 + 2]; } print(7);";
    let before = fourc("emit ir --format json --lang carlos -", source).1;
    let (_, after, _) = pipe("python3", "../examples/passes/dead_code.py", &before).unwrap();
    let counts = [before, after].map(|ir| {
        let (status, stdout, stderr) = fourc("run --lang ir --count -", &ir);
        assert_eq!((status, &*stdout), (0, "7\n"), "{stderr}");
        stderr.split(' ').next().unwrap().parse::<u64>().unwrap()
    });
    assert_eq!(counts[0] - counts[1], 10 * 4);
}

#[test]
fn the_example_in_the_ir_reference_runs_and_can_be_optimized() {
    let reference =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/ir.md")).unwrap();
    let optimized = fourc("opt -", reference.split("```").nth(1).unwrap()).1;
    assert_eq!(fourc("run --lang ir -", &optimized).1, "265252859812191058636308480000000");
}

#[test]
fn the_readme_shows_what_its_program_and_its_mistake_print() {
    let readme = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../README.md"));
    let readme = readme.unwrap().replace("\r\n", "\n");
    let block = |language: &str| {
        let (_, rest) = readme.split_once(&format!("```{language}\n")).unwrap();
        rest.split("```").next().unwrap()
    };
    let (_, answer, _) = fourc("run --lang carlos -", block("carlos"));
    assert!(readme.contains(&format!(" prints {}:", answer.trim_end())), "{answer}");

    let mistaken = block("carlos").replace("return count", "return cuont");
    let (_, _, error) = fourc("run --lang carlos -", &mistaken);
    assert_eq!(error.replace("<stdin>", "collatz.carlos").trim_end(), block("text").trim_end());
}

#[test]
fn each_collection_is_logged_on_request() {
    let source = "let kept = [[0]]; for i in 1...50000 { kept = [[i]]; } print(kept);";
    for engine in ["native", "interpreter"] {
        let (status, stdout, stderr) = fourc(
            &format!("run --lang carlos -O0 --engine {engine} --log-gc --check-proofs -"),
            source,
        );
        assert_eq!((status, &*stdout), (0, "[[50000]]\n"));
        assert!(stderr.starts_with("collection 1, major: roots "), "{stderr}");
        assert!(stderr.contains(", minor: roots "), "{stderr}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn memory_that_the_system_refuses_is_an_error_that_says_so() {
    let recursion = "function f(n: int): int { return f(n + 1) + 1; } print(f(0));";
    let doubling = "let s = \"ab\"; while true { s = s + s; }";
    let folder = tempfile::tempdir().unwrap();
    for engine in ["native", "interpreter"] {
        for (source, flags) in [(recursion, "--max-depth 1000000000"), (doubling, "")] {
            let file = folder.path().join("greedy.carlos");
            std::fs::write(&file, source).unwrap();
            let script =
                format!(r#"ulimit -v 131072 && exec "$0" run --engine {engine} {flags} "$1""#);
            let mut shell = Command::new("sh");
            shell.args(["-c", &script, env!("CARGO_BIN_EXE_fourc")]).arg(&file);
            let output = shell.output().unwrap();
            let stderr = String::from_utf8(output.stderr).unwrap();
            assert_eq!(output.status.code(), Some(70), "{engine} {source}: {stderr}");
            assert!(stderr.contains("the system refused"), "{engine} {source}: {stderr}");
        }
    }
}
