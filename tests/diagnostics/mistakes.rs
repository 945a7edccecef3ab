//! How beginners' typical mistakes are answered. Each file in `mistakes/` holds one language's,
//! each under a line that starts with `===`.

use fourc::diagnostic::Format;
use fourc::{Goal, Language};

use crate::analyze;

fn mistakes(language: Language) -> Vec<(String, String)> {
    let path = format!("{}/tests/diagnostics/mistakes/{language}.txt", env!("CARGO_MANIFEST_DIR"));
    let file = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    let sections = file.split("=== ").skip(1).map(|section| section.split_once('\n').unwrap());
    sections.map(|(title, source)| (title.to_owned(), source.to_owned())).collect()
}

#[test]
fn each_mistake_reads_well() {
    for &language in Language::ALL {
        let mut rendered = String::new();
        for (title, source) in mistakes(language) {
            let analysis = analyze(language, source, Goal::Check);
            assert!(!analysis.diagnostics().is_empty(), "{language}: {title}");
            rendered += &format!("=== {title}\n{}\n", analysis.diagnostics().render(Format::Human));
        }
        insta::assert_snapshot!(language.name(), rendered);
    }
}

#[test]
fn a_fix_removes_its_error() {
    let mut fixes = 0;
    for &language in Language::ALL {
        for (title, mut source) in mistakes(language) {
            let before = analyze(language, &*source, Goal::Check);
            let Some(first) =
                before.diagnostics().errors().next().filter(|it| !it.diagnostic().fix().is_empty())
            else {
                continue;
            };
            for edit in first.diagnostic().fix().iter().rev() {
                source.replace_range(edit.span.range(), &edit.replacement);
            }
            let after = analyze(language, &*source, Goal::Check);
            assert!(
                after.diagnostics().errors().count() < before.diagnostics().errors().count(),
                "{language}: {title}\n{source}"
            );
            fixes += 1;
        }
    }
    assert!(fixes > 20, "only {fixes} of the mistakes have a fix");
}

#[test]
fn json_holds_the_fix_and_the_labels() {
    let analysis =
        analyze(Language::Carlos, "const é = 1\né = 2;\nlet a = 1;\nlet a = 2;", Goal::Check);
    insta::assert_snapshot!(analysis.diagnostics().render(Format::Json));
}

#[test]
fn only_a_hundred_are_shown() {
    let source: String = (0..150).map(|n| format!("print(unknown{n});\n")).collect();
    let text = analyze(Language::Carlos, source, Goal::Check).diagnostics().render(Format::Short);
    assert_eq!(text.lines().count(), 101);
    assert_eq!(text.lines().last(), Some("50 more problems not shown"));
}

#[test]
fn excerpts_are_cropped_and_safe_for_a_terminal() {
    let far = format!("print(\"{}\" + 1);", "x".repeat(200_000));
    let sources = [&far, "\tprint(\"💀\" + 1); // \x1b[2J \u{202e}", "print(1);\x07", "print(1"];
    let rendered = sources.map(|source| {
        analyze(Language::Carlos, source, Goal::Check).diagnostics().render(Format::Human)
    });
    assert!(!rendered.concat().contains(|c: char| c.is_control() && c != '\n'));
    insta::assert_snapshot!(rendered.join("\n"));
}
