//! Every stage, in every format, of every conformance case that compiles.

use std::io::Write;
use std::process::{Command, Stdio};

use fourc::{Analysis, Compiler, Goal, Language, OptLevel, Script};

use super::{code, graph, tokens, tree};

/// How many cases compile, at the least.
const VALID_CASES: usize = 395;

fn valid_cases() -> impl Iterator<Item = Analysis> {
    let mut valid = Vec::new();
    for case in Language::ALL.iter().copied().flat_map(fourc_testkit::cases::suite) {
        let files = case.job.files;
        let load = move |path: &str| match files.get(path) {
            Some(text) => Ok(text.clone().into_bytes()),
            None => Err("there is no such file".to_owned()),
        };
        let script = Script::new(case.job.language, case.job.source);
        let analysis = Compiler::new().loader(load).analyze(&script, Goal::Everything).unwrap();
        if analysis.ir().is_some() {
            valid.push(analysis);
        }
    }
    assert!(valid.len() >= VALID_CASES, "only {} cases compile", valid.len());
    valid.into_iter()
}

/// A tool must take the input without a complaint.
fn assert_accepts(program: &str, arguments: &[&str], input: &str) {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(input.as_bytes()).unwrap();
    let mut command = Command::new(program);
    command.args(arguments).arg(file.path()).stdout(Stdio::null());
    let output = command.output().unwrap_or_else(|error| panic!("cannot start {program}: {error}"));
    let complaints = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && complaints.is_empty(), "{complaints}");
}

fn assert_lists(key: &str, json: &str) {
    let value: serde_json::Value = serde_json::from_str(json).unwrap();
    assert!(value[key].is_array(), "{json}");
}

#[test]
fn every_stage_can_be_written() {
    for analysis in valid_cases() {
        let sources = analysis.sources();
        let module = analysis.ir().unwrap();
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
#[ignore = "needs Graphviz"]
fn graphviz_accepts_every_graph() {
    let graphs = |analysis: Analysis| {
        tree::dot(analysis.typed_tree().unwrap()) + &graph::dot(&graph::all(analysis.ir().unwrap()))
    };
    assert_accepts("dot", &["-Tcanon"], &valid_cases().map(graphs).collect::<String>());
}

#[test]
#[ignore = "needs Python with jsonschema"]
fn the_json_of_the_ir_meets_its_schema() {
    const VALIDATE: &str = "import json, sys, jsonschema
schema, *modules = json.load(open(sys.argv[1], encoding='utf-8'))
validator = jsonschema.validators.validator_for(schema)(schema)
for module in modules: validator.validate(module)";
    let modules: Vec<String> =
        valid_cases().map(|analysis| analysis.ir().unwrap().to_json()).collect();
    let all = format!("[{}, {}]", fourc::ir::JSON_SCHEMA, modules.join(","));
    assert_accepts("python3", &["-c", VALIDATE], &all);
}
