//! Each explanation's wrong example gets its code, and its right one gets nothing.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use fourc::diagnostic::{Explanation, Format};
use fourc::{Compiler, Diagnostics, Engine, Limits, Script};

/// All that is said of an example, in the circumstances that its comments describe.
fn diagnostics(language: &str, code: &str, source: &str, is_wrong: bool) -> Diagnostics {
    let mut compiler = Compiler::new()
        .engine(Engine::Interpreter)
        .function("prices", BTreeMap::<String, i32>::new)
        .function(
            "price",
            |item: String| if item == "tea" { Ok(3) } else { Err("it is not for sale") },
        )
        .loader(|path: &str| Err(format!("there is no {path} here")));
    let mut limits = Limits::new().memory(1 << 20).call_depth(1000);
    let mut bytes = source.as_bytes().to_vec();
    match code {
        "E0011" => compiler = compiler.max_nesting(5),
        "W0005" if is_wrong => bytes = source.chars().map(|c| c as u8).collect(),
        "W0007" if is_wrong => compiler = compiler.function("top_price", || 9),
        "R0012" => limits = limits.fuel(100_000),
        "R0013" if is_wrong => limits = limits.timeout(Duration::from_millis(10)),
        "R0016" => limits = limits.output(1024),
        _ => {}
    }
    let program = match compiler.compile(&Script::file("example", bytes).language(language)) {
        Ok(program) if is_wrong && code.starts_with('W') => return program.warnings().clone(),
        Ok(program) => program,
        Err(error) => return error.diagnostics().unwrap(),
    };
    let mut instance = program.instance();
    instance.set_limits(limits).unwrap();
    if code == "R0014" && is_wrong {
        instance.cancel_handle().unwrap().cancel();
    }
    instance.run().map_or_else(|error| error.diagnostics().unwrap(), |_| program.warnings().clone())
}

#[test]
fn examples_show_their_codes() {
    let compiler = Compiler::new();
    let files: BTreeMap<&str, &str> =
        compiler.frontends().map(|it| (it.name(), it.explanations())).collect();
    let mut shown = BTreeSet::new();
    for (&language, file) in &files {
        let mut rendered = String::new();
        for Explanation { code, example, .. } in Explanation::read_all(file) {
            let example = example.unwrap_or_else(|| panic!("{language} has no example for {code}"));
            let wrong = diagnostics(language, code, example.wrong, true);
            let mut codes = wrong.iter().map(|report| report.diagnostic().code().id());
            assert!(codes.any(|found| found == code), "{language} {code}:\n{wrong:?}");
            let right = diagnostics(language, code, example.right, false);
            let is_about_warnings = code.starts_with('W');
            assert!(
                right.is_empty() || !is_about_warnings && !right.has_errors(),
                "{language} {code}:\n{right:?}"
            );
            shown.insert(code);
            rendered += &(wrong.render(Format::Human) + "\n");
        }
        insta::assert_snapshot!(language, rendered);
    }

    let own = files
        .values()
        .flat_map(|file| Explanation::read_all(file))
        .filter(|it| !it.title.is_empty());
    let mut explained: Vec<&str> = Explanation::shared().map(|it| it.code).collect();
    explained.extend(own.map(|it| it.code));
    explained.sort();
    assert_eq!(explained, Vec::from_iter(shown), "each code needs one text and an example");
}
