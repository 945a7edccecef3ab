//! Every stage, in every format, of every conformance case that compiles.

use std::io::Write;
use std::process::{Command, Stdio};

use fourc::{Analysis, Compiler, Goal, Language, OptLevel, Script};

use super::{code, graph, tokens, tree};

fn valid_cases() -> impl Iterator<Item = Analysis> {
    let jobs = Language::ALL
        .iter()
        .flat_map(|&language| fourc_testkit::cases::suite(language))
        .map(|case| case.job);
    let analyses = jobs.map(|job| {
        let load = move |path: &str| {
            job.files.get(path).map(|text| text.clone().into()).ok_or(String::new())
        };
        Compiler::new()
            .loader(load)
            .analyze(&Script::new(job.language, job.source), Goal::Everything)
            .unwrap()
    });
    analyses.filter(|analysis| analysis.ir().is_some())
}

/// Whether a tool takes the input without a complaint, or `None` if it is not installed.
fn is_accepted(program: &str, arguments: &[&str], input: &str) -> Option<bool> {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(input.as_bytes()).unwrap();
    let output = Command::new(program)
        .args(arguments)
        .arg(file.path())
        .stdout(Stdio::null())
        .output()
        .ok()?;
    eprint!("{}", String::from_utf8_lossy(&output.stderr));
    Some(output.status.success() && output.stderr.is_empty())
}

fn assert_lists(key: &str, json: &str) {
    let value: serde_json::Value = serde_json::from_str(json).unwrap();
    assert!(value[key].is_array(), "{json}");
}

#[test]
fn every_stage_can_be_written() {
    for analysis in valid_cases() {
        let (sources, module) = (analysis.sources(), analysis.ir().unwrap());
        let all_tokens = analysis.tokens().unwrap();
        assert_eq!(tokens::text(all_tokens, sources).lines().count(), all_tokens.len());
        assert_lists("tokens", &tokens::json(all_tokens, sources));
        for shown in [analysis.tree().unwrap(), analysis.typed_tree().unwrap()] {
            assert_eq!(tree::text(shown, sources).lines().count(), shown.nodes().len());
            assert_lists("nodes", &tree::json(shown, sources));
        }
        let graphs = graph::all(module);
        assert_eq!(graph::text(&graphs).matches("; entry\n").count(), module.functions.len());
        assert_lists("functions", &graph::json(&graphs, sources));
        let (clif, assembly) = code::native(module.clone(), OptLevel::O0).unwrap();
        for functions in [clif, assembly] {
            assert!(code::text(&functions, sources).starts_with("; function "));
            assert_lists("functions", &code::json(&functions, sources));
        }
    }
}

#[test]
fn graphviz_accepts_every_graph() {
    let graphs = |analysis: Analysis| {
        tree::dot(analysis.typed_tree().unwrap()) + &graph::dot(&graph::all(analysis.ir().unwrap()))
    };
    match is_accepted("dot", &["-Tcanon"], &valid_cases().map(graphs).collect::<String>()) {
        Some(accepted) => assert!(accepted),
        None => eprintln!("skipped: Graphviz is not installed"),
    }
}

#[test]
fn the_json_of_the_ir_meets_its_schema() {
    const VALIDATE: &str = "import json, sys, jsonschema
schema, *modules = json.load(open(sys.argv[1], encoding='utf-8'))
validator = jsonschema.validators.validator_for(schema)(schema)
for module in modules: validator.validate(module)";
    if !Command::new("python3")
        .args(["-c", "import jsonschema"])
        .output()
        .is_ok_and(|it| it.status.success())
    {
        return eprintln!("skipped: Python's jsonschema is not installed");
    }
    let modules: Vec<String> =
        valid_cases().map(|analysis| analysis.ir().unwrap().to_json()).collect();
    let all = format!("[{}, {}]", fourc::ir::JSON_SCHEMA, modules.join(","));
    assert_eq!(is_accepted("python3", &["-c", VALIDATE], &all), Some(true));
}
