//! The text and JSON forms read back exactly, and wrong IR is refused at the right place.

use fourc_common::Source;
use fourc_common::ir::{self, Module};

/// Stored files of each released version. They are never edited: later readers must open them.
const TEXT: &str = include_str!("ir/version-1.fir");
const JSON: &str = include_str!("ir/version-1.json");

fn read(text: &str) -> Module {
    ir::read(&Source::new("test.fir", text)).unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn both_stored_forms_are_the_same_module_and_print_as_they_were_read() {
    // Git may have given the stored files either kind of line end.
    let text = TEXT.replace("\r\n", "\n");
    let json = JSON.replace("\r\n", "\n");
    for stored in [&text, &json] {
        for line_end in ["\n", "\r\n"] {
            let module = read(&stored.replace('\n', line_end));
            assert_eq!(module.to_text(), text);
            assert_eq!(module.to_json(), json);
        }
    }
}

#[test]
fn json_needs_only_the_keys_that_the_docs_name_and_takes_no_others() {
    let json = r#"{"version": 1, "functions": [{"name": "main", "result": "unit", "blocks": [
        {"name": "a", "instructions": [{"op": "jump", "targets": [{"block": "b"}]}]},
        {"name": "b", "instructions": [{"op": "return"}]}]}]}"#;
    assert_eq!(read(json).functions[0].blocks.len(), 2);
    for (offset, _) in json.match_indices('{') {
        let mut with_note = json.to_owned();
        with_note.insert_str(offset + 1, r#""note": 0, "#);
        let (_, message) = refusal(&with_note);
        assert!(message.starts_with("unknown field `note`"), "{message}");
    }
}

fn refusal(text: &str) -> (u32, String) {
    let source = Source::new("test.fir", text);
    let error = ir::read(&source).expect_err(text);
    (source.position(error.range().start as u32).line, error.to_string())
}

#[test]
fn wrong_instructions_are_refused_with_their_line() {
    let cases = [
        ("x: i32 = add one, ghost", "there is no value `ghost`"),
        ("x: i32 = add one", "takes 2 operands, not 1"),
        ("x: i64 = add one, one", "needs `i32` as result 1, not `i64`"),
        ("x: i32 = add x, one", "`x` is not defined on every path here"),
        ("one: i32 = const 2", "value `one` is defined twice"),
        ("x: u8 = const 256", "is no `u8`"),
        ("x: char = const 55296", "is no `char`"),
        ("x: str = const 8", "is no `str`"),
        ("x: big = text \"1e9\"", "`big` in decimal"),
        ("x: str = convert one", "cannot turn `i32` into `str`"),
        ("x: i32 = array.get one, one", "needs an array"),
        ("x: %Ghost? = none", "no struct or enum `Ghost`"),
        ("x: fn(i32) -> unit = function @main", "does not give"),
        ("launch one", "no such operation"),
        ("return", "must be the last of its block"),
        ("x: i32 = add one one", "expected the end of the line"),
    ];
    for (line, expected) in cases {
        let text =
            format!("fourc-ir 1\nfunc @main() {{\nb:\none: i32 = const 1\n{line}\nreturn\n}}");
        let (number, message) = refusal(&text);
        assert!(number == 5 && message.contains(expected), "{line}: line {number}: {message}");
    }
}

#[test]
fn the_result_of_a_call_cannot_be_reached_without_the_call() {
    let (_, message) = refusal(&TEXT.replace("b3(v9), b3(v6)", "b3(v9), b1(v6)"));
    assert!(message.contains("reached from nowhere else"), "{message}");
}

#[test]
fn a_fault_in_json_names_function_block_instruction_and_line() {
    let line_of = |needle| JSON.lines().position(|line| line.contains(needle)).unwrap() as u32 + 1;
    let (line, message) = refusal(&JSON.replace(r#""op": "unwrap""#, r#""op": "is_some""#));
    assert_eq!(line, line_of("unwrap"));
    assert!(message.starts_with("in function `main`, block `b0`, instruction 9 (`is_some`)"));
    let (line, message) = refusal(&JSON.replace(r#""op": "fuel""#, r#""opp": "fuel""#));
    assert_eq!(line, line_of("fuel"));
    assert!(message.starts_with("unknown field `opp`"), "{message}");
}

#[test]
fn newer_versions_and_endless_types_are_refused() {
    assert!(refusal("fourc-ir 2").1.contains("version 2"));
    assert!(refusal(r#"{"version": 2, "novel": 1}"#).1.contains("version 2"));
    assert!(
        refusal(&format!("fourc-ir 1 global @g: {}", "[".repeat(100_000))).1.contains("levels")
    );
}
